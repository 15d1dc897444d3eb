//! Blocks as files name them: singly, or as a choice among several.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use skyholm_data::block::{self, BlockError};
use skyholm_data::nbt::{self, snbt};

use crate::catalogue::Reader;
use crate::conditions;
use crate::prelude::*;

/// Every block of a sphere may have a copy of it.
const MAX_NBT_BYTES: usize = 4096;

/// The two kinds of block group, by id.
#[derive(Default)]
pub struct Groups {
    pub unique: BTreeMap<String, Choice>,
    pub weighted: BTreeMap<String, Choice>,
}

/// Blocks to draw one from. With none it gives air.
#[derive(Clone, Default)]
pub struct Choice(Arc<Odds<Block>>);

/// Things with weights that need not be whole.
pub struct Odds<T> {
    /// Each with the sum of the weights up to and with its own.
    entries: Vec<(T, f64)>,
}

impl Choice {
    /// A block, a list, an object of weights, `$` and a weighted group, or `%` and a unique one.
    pub fn read(node: Node, groups: &Groups) -> Option<Self> {
        let mut odds = Odds::default();
        if node.json()?.is_object() {
            for (text, weight) in node.entries() {
                odds.add(required_block(weight, text)?, weight.float(Odds::<()>::WEIGHTS)?);
            }
        } else if let Some(text) = node.json()?.as_str().filter(|text| text.starts_with(['$', '%'])) {
            let all = if text.starts_with('$') { &groups.weighted } else { &groups.unique };
            return Some(Self::of_group(node, all, &text[1..]));
        } else {
            for own in node.one_or_many() {
                odds.add(required_block(own, own.text()?)?, 1.0);
            }
        }
        if odds.is_empty() {
            node.warn("there is no block to choose, so air is used");
        }
        Some(Self(odds.into()))
    }

    /// The group with an id, which a value has need of.
    pub fn of_group(node: Node, all: &BTreeMap<String, Self>, id: &str) -> Self {
        let group = all.get(&full_id(id)).filter(|own| own.has_any()).cloned();
        group.unwrap_or_else(|| {
            node.warn(format!("the block group `{id}` is missing or empty, so air is used"));
            Self::default()
        })
    }

    /// The first block of a list that there is.
    pub fn unique(root: Node, reader: &Reader) -> Self {
        let mut blocks = root.items().filter_map(|own| optional_block(own, own.text()?, reader));
        let mut odds = Odds::default();
        blocks.next().into_iter().for_each(|first| odds.add(first, 1.0));
        Self(odds.into())
    }

    /// Those blocks of an object of weights that there are.
    pub fn weighted(root: Node, reader: &Reader) -> Self {
        let mut odds = Odds::default();
        for (text, node) in root.entries().filter(|own| own.0 != conditions::KEY) {
            let entry = optional_block(node, text, reader).zip(node.float(Odds::<()>::WEIGHTS));
            entry.into_iter().for_each(|(block, weight)| odds.add(block, weight));
        }
        Self(odds.into())
    }

    pub fn has_any(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn kinds(&self) -> impl Iterator<Item = BlockKind> {
        self.0.entries.iter().map(|own| own.0.state.to_kind())
    }

    pub fn pick(&self, random: &mut JavaRandom) -> Block {
        self.0.pick(random).cloned().unwrap_or(BlockState::AIR.into())
    }
}

impl<T> Default for Odds<T> {
    fn default() -> Self {
        Self { entries: Vec::new() }
    }
}

impl<T> Odds<T> {
    pub const WEIGHTS: RangeInclusive<f32> = 0.0..=1e9;

    /// What has no weight is left out.
    pub fn add(&mut self, value: T, weight: f32) {
        let total = self.total() + f64::from(weight.min(*Self::WEIGHTS.end()));
        self.entries.extend((weight > 0.0).then_some((value, total)));
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn pick(&self, random: &mut JavaRandom) -> Option<&T> {
        let drawn = random.fine_fraction() * self.total();
        let place = self.entries.partition_point(|own| own.1 <= drawn);
        self.entries.get(place).or(self.entries.last()).map(|own| &own.0)
    }

    fn total(&self) -> f64 {
        self.entries.last().map_or(0.0, |last| last.1)
    }
}

/// A block without which the file cannot be used.
fn required_block(node: Node, text: &str) -> Option<Block> {
    parse(node, text, |id| node.foreign("block", id, BlockKind::ALL.map(BlockKind::to_str)))
}

/// A block of a group, which may well be a mod's.
fn optional_block(node: Node, text: &str, reader: &Reader) -> Option<Block> {
    parse(node, text, |id| {
        if short_id(id).contains(':') {
            reader.dropped(node, || format!("1.20.1 has no `{id}`, so it is left out of the group"));
            return None;
        }
        node.lenient().foreign("block", id, BlockKind::ALL.map(BlockKind::to_str))
    })
}

/// Reads `name[property=value]{nbt}`.
fn parse(node: Node, text: &str, unknown: impl FnOnce(&str) -> Option<Block>) -> Option<Block> {
    let (state, nbt) = text.find('{').map_or((text, ""), |start| text.split_at(start));
    let state = match block::parse_state(state.trim()) {
        Ok(state) => state,
        Err(BlockError::UnknownBlock(id)) => return unknown(&id),
        Err(error) => {
            node.error(error.to_string());
            return None;
        }
    };
    if nbt.is_empty() {
        return Some(state.into());
    }
    let nbt = snbt::parse(nbt).map_err(|error| node.error(format!("this is not valid NBT: {error}"))).ok()?;
    if nbt::depth(&nbt) > nbt::MAX_STORED_DEPTH || nbt.written_size("") > MAX_NBT_BYTES {
        node.error(format!("a block's NBT is past the limit of {MAX_NBT_BYTES} bytes, or nests too deep"));
        return None;
    }
    Some(Block { state, nbt: state.block_entity_kind().map(|_| nbt) })
}
