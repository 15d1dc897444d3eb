//! The rules of a `rule` processor, and the tests that they are made of.

use skyholm_data::nbt::{compound, snbt};
use skyholm_data::{BlockKind, BlockPos, BlockState, Compound, DATA_VERSION, block, full_id, nbt, short_id};
use skyholm_formats::pack::Node;
use skyholm_formats::upgrade::{Upgrade, Upgraded};

use super::{Placing, Site};
use crate::java_random::JavaRandom;

const BLOCK_TESTS: [&str; 6] = [
    "always_true",
    "block_match",
    "blockstate_match",
    "random_block_match",
    "random_blockstate_match",
    "tag_match",
];

/// A replacement, and when it is made.
pub struct Rule {
    input: RuleTest,
    location: RuleTest,
    position: Option<PositionTest>,
    output: Upgraded,
    nbt: NbtChange,
}

/// A test of one block, as `predicate_type` names it.
#[derive(Clone, Debug, Default)]
pub struct RuleTest {
    /// `None` passes every block.
    kinds: Option<Vec<BlockKind>>,
    state: Option<BlockState>,
    /// A modded id that the block must be the stand-in for.
    original: Option<String>,
    probability: Option<f32>,
}

/// A chance that changes with a distance, on one axis or summed over all.
pub struct PositionTest {
    axis: Option<usize>,
    distances: [f32; 2],
    chances: [f32; 2],
}

/// What becomes of a block entity.
#[derive(Default)]
pub struct NbtChange {
    clears: bool,
    added: Option<Compound>,
}

impl Rule {
    pub(super) fn read(node: Node) -> Option<Self> {
        let (modifier, old) = (node.get("block_entity_modifier"), node.get("output_nbt"));
        Some(Self {
            input: RuleTest::read(node.require("input_predicate"))?,
            location: RuleTest::read(node.get("location_predicate"))?,
            position: PositionTest::read(node.get("position_predicate"))?,
            output: read_state(node.require("output_state"))?,
            // Before 1.20 a rule gave its block `output_nbt`, and no other.
            nbt: if old.exists() && !modifier.exists() {
                NbtChange { clears: true, added: read_nbt(old) }
            } else {
                NbtChange::read(modifier)?
            },
        })
    }

    pub(super) fn clearing(kind: BlockKind) -> Self {
        Self {
            input: RuleTest::of_kinds(vec![kind]),
            location: RuleTest::default(),
            position: None,
            output: BlockState::AIR.into(),
            nbt: NbtChange { clears: true, added: None },
        }
    }

    pub(super) fn fits(&self, block: &Placing, site: Site, random: &mut JavaRandom) -> bool {
        self.input.passes_entry(&block.entry, random)
            && site.old_block(block.position).is_none_or(|old| self.location.passes(old, random))
            && self.position.as_ref().is_none_or(|test| test.passes(block.position - site.pivot, random))
    }

    pub(super) fn applied_to(&self, block: Placing) -> Placing {
        Placing { entry: self.output.clone(), nbt: self.nbt.applied_to(block.nbt), ..block }
    }
}

impl RuleTest {
    /// Reads one. The lack of one passes every block.
    pub fn read(node: Node) -> Option<Self> {
        let kind = node.get("predicate_type");
        let name = short_id(kind.text().unwrap_or("always_true"));
        let test = match name {
            "always_true" => Self::default(),
            "tag_match" => {
                let tag = node.require("tag").text()?.trim_start_matches('#');
                Self::of_kinds(node.pack().tags.blocks(tag).collect())
            }
            "block_match" | "random_block_match" => Self::of_block(&read_state(node.require("block"))?),
            "blockstate_match" | "random_blockstate_match" => {
                let entry = read_state(node.require("block_state"))?;
                Self { state: Some(entry.state), ..Self::of_block(&entry) }
            }
            _ => return kind.unknown_type("rule test", &BLOCK_TESTS),
        };
        let probability = if name.starts_with("random_") {
            Some(node.require("probability").number()? as f32)
        } else {
            None
        };
        Some(Self { probability, ..test })
    }

    /// Whether a block of the world passes.
    pub fn passes(&self, state: BlockState, random: &mut JavaRandom) -> bool {
        self.passes_entry(&state.into(), random)
    }

    /// Whether it always says the same of a state, and draws nothing.
    pub fn is_certain(&self) -> bool {
        self.probability.is_none()
    }

    /// One test for each id or `#tag` of a set of blocks.
    pub(super) fn read_set(node: Node) -> Vec<Self> {
        let test = |own: Node| match own.json()?.as_str().and_then(|text| text.strip_prefix('#')) {
            Some(tag) => Some(Self::of_kinds(own.pack().tags.blocks(tag).collect())),
            None => read_state(own).map(|entry| Self::of_block(&entry)),
        };
        node.one_or_many().filter_map(test).collect()
    }

    /// The blocks of 1.20.1 in such a set.
    pub(super) fn read_kinds(node: Node) -> Vec<BlockKind> {
        let vanilla = Self::read_set(node).into_iter().filter(|own| own.original.is_none());
        vanilla.filter_map(|own| own.kinds).flatten().collect()
    }

    pub(super) fn of_block(entry: &Upgraded) -> Self {
        Self { original: modded_id(entry).map(String::from), ..Self::of_kinds(vec![entry.state.to_kind()]) }
    }

    pub(super) fn passes_entry(&self, entry: &Upgraded, random: &mut JavaRandom) -> bool {
        let is_among = |kinds: &Vec<_>| {
            kinds.contains(&entry.state.to_kind()) && modded_id(entry) == self.original.as_deref()
        };
        self.kinds.as_ref().is_none_or(is_among)
            && self.state.is_none_or(|state| state == entry.state)
            && self.probability.is_none_or(|probability| random.fraction() < probability)
    }

    fn of_kinds(kinds: Vec<BlockKind>) -> Self {
        Self { kinds: Some(kinds), ..Self::default() }
    }
}

impl PositionTest {
    /// The outer `None` is a test that cannot be used, and the inner one a test that always passes.
    pub fn read(node: Node) -> Option<Option<Self>> {
        let kind = node.get("predicate_type");
        let axis = match short_id(kind.text().unwrap_or("always_true")) {
            "always_true" => return Some(None),
            "linear_pos" => None,
            "axis_aligned_linear_pos" => {
                Some(node.get("axis").choice(&[("x", 0), ("y", 1), ("z", 2)]).unwrap_or(1))
            }
            _ => return kind.unknown_type("position test", &["linear_pos", "axis_aligned_linear_pos"]),
        };
        let pair = |keys: [&str; 2]| keys.map(|key| node.get(key).number().unwrap_or(0.0) as f32);
        let (distances, chances) = (pair(["min_dist", "max_dist"]), pair(["min_chance", "max_chance"]));
        Some(Some(Self { axis, distances, chances }))
    }

    pub fn passes(&self, offset: BlockPos, random: &mut JavaRandom) -> bool {
        let lengths = <[i32; 3]>::from(offset).map(i32::abs);
        let distance = self.axis.map_or(lengths.iter().sum(), |axis| lengths[axis]) as f32;
        let ([near, far], [first, last]) = (self.distances, self.chances);
        random.fraction()
            <= first + (last - first) * ((distance - near) / (far - near).max(1.0)).clamp(0.0, 1.0)
    }
}

impl NbtChange {
    /// Reads a `block_entity_modifier`, or the lack of one.
    pub fn read(node: Node) -> Option<Self> {
        let kind = node.get("type");
        let added = match kind.text().map(short_id) {
            None | Some("passthrough") => None,
            Some("clear") => return Some(Self { clears: true, added: None }),
            Some("append_static") => read_nbt(node.require("data")),
            Some("append_loot") => {
                Some(compound! { "LootTable" => full_id(node.require("loot_table").text()?) })
            }
            Some(_) => {
                let known = ["passthrough", "clear", "append_static", "append_loot"];
                return kind.unknown_type("block entity modifier", &known);
            }
        };
        Some(Self { clears: false, added })
    }

    pub fn applied_to(&self, nbt: Option<Compound>) -> Option<Compound> {
        let mut nbt = nbt.filter(|_| !self.clears);
        self.added.iter().for_each(|added| nbt.get_or_insert_default().extend(added.clone()));
        nbt
    }
}

/// A block, given as text or as `{Name, Properties}`. A mod's gets its stand-in.
pub fn read_state(node: Node) -> Option<Upgraded> {
    let text = match node.json()?.as_str() {
        Some(id) => id.to_owned(),
        None => {
            let properties = node.get("Properties").entries().filter_map(|(name, value)| {
                Some(format!("{name}={}", value.json()?.to_string().trim_matches('"')))
            });
            format!("{}[{}]", node.require("Name").text()?, properties.collect::<Vec<_>>().join(","))
        }
    };
    state_named(node, &text)
}

/// NBT, given as text or as an object.
pub fn read_nbt(node: Node) -> Option<Compound> {
    match node.json()? {
        value if value.is_string() => node.snbt(),
        // JSON is valid SNBT too.
        value => snbt::parse(&value.to_string())
            .map_err(|error| node.error(format!("this is not valid NBT: {error}")))
            .ok()
            .filter(|own| nbt::depth(own) <= nbt::MAX_STORED_DEPTH),
    }
}

pub(super) fn state_named(node: Node, text: &str) -> Option<Upgraded> {
    let entry = Upgrade::new(DATA_VERSION, &node.pack().stand_ins).block(text.trim());
    // What 1.20.1 lacks is a slip, or has a stand-in to report.
    (entry.original.is_none() || node.block_named(text).is_some()).then_some(entry)
}

fn modded_id(entry: &Upgraded) -> Option<&str> {
    entry.original.as_deref().map(|text| block::split_state(text).0)
}
