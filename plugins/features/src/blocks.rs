//! Sets of blocks, and what each plant may stand on.

use skyholm_data::block;
use skyholm_data::tags::Registry;
use skyholm_game::{hangs_toward, suits_ground};

use crate::prelude::*;

/// A bit for each kind of block.
#[derive(Clone, Default)]
pub struct BlockSet([u64; BlockKind::ALL.len().div_ceil(64)]);

impl BlockSet {
    /// An id, a `#tag`, or a list of them. A mod's block is in no world, so it is left out.
    pub fn read(node: Node) -> Option<Self> {
        let mut all = Vec::new();
        for (own, text) in node.one_or_many().filter_map(|own| Some((own, own.text()?))) {
            match (text.strip_prefix('#'), block::by_name(text)) {
                (Some(tag), _) => all.extend(tagged(own, tag)),
                (None, Ok(state)) => all.push(state.to_kind()),
                (None, Err(_)) if own.pack().tags.members(Registry::Block, text).is_some() => {
                    all.extend(tagged(own, text));
                }
                (None, Err(_)) if !short_id(text).contains(':') => {
                    own.foreign::<()>("block", text, BlockKind::ALL.map(BlockKind::to_str));
                }
                (None, Err(_)) => {
                    if own.pack().is_first_mention(&format!("tested block {text}")) {
                        own.warn(format!("1.20.1 has no `{text}`, so no block passes for it"));
                    }
                }
            }
        }
        node.exists().then(|| Self::of(all))
    }

    /// A tag, with or without `#`.
    pub fn read_tag(node: Node) -> Option<Self> {
        Some(Self::of(tagged(node, node.text()?.trim_start_matches('#'))))
    }

    /// One of vanilla's tags.
    pub fn of_tag(pack: &Pack, tag: &str) -> Self {
        Self::of(pack.tags.blocks(tag))
    }

    pub fn of(kinds: impl IntoIterator<Item = BlockKind>) -> Self {
        let mut set = Self::default();
        kinds
            .into_iter()
            .map(|kind| usize::from(kind.to_raw()))
            .for_each(|id| set.0[id / 64] |= 1 << (id % 64));
        set
    }

    #[inline]
    pub fn contains(&self, state: BlockState) -> bool {
        let id = usize::from(state.to_kind().to_raw());
        self.0[id / 64] >> (id % 64) & 1 == 1
    }
}

/// The blocks of a tag that a value names. A tag that no pack has is reported once.
pub fn tagged(node: Node, tag: &str) -> Vec<BlockKind> {
    let pack = node.pack();
    if pack.tags.members(Registry::Block, tag).is_none() && pack.is_first_mention(&format!("#{tag}")) {
        node.warn(format!("no data pack has the block tag `{}`, so it holds nothing", full_id(tag)));
    }
    pack.tags.blocks(tag).collect()
}

/// What a site can say of the ground.
pub trait Ground {
    /// Whether a block would stay here.
    fn can_hold(&self, position: BlockPos, state: BlockState) -> bool;
    /// Places a block if it would stay, and of a tall plant both halves.
    fn plant(&mut self, position: BlockPos, entry: Upgraded) -> bool;
}

impl Ground for Site<'_, '_> {
    fn can_hold(&self, position: BlockPos, state: BlockState) -> bool {
        use BlockKind::*;
        let (ground, is_on_floor) =
            (self.block(position.down()), || self.has_face(position, Direction::Down));
        match state.to_kind() {
            DeadBush => {
                let name = ground.to_kind().to_str();
                let is_clay = name.ends_with("terracotta") && !name.contains("glazed");
                is_clay || ground.is_in(BlockTag::Sand) || ground.is_in(BlockTag::Dirt)
            }
            SmallDripleaf | BigDripleaf => {
                let takes_dirt = state.is(BigDripleaf) || self.is_water(position);
                ground.is(Clay) || ground.is(MossBlock) || (takes_dirt && ground.is_in(BlockTag::Dirt))
            }
            Kelp | KelpPlant | Seagrass | TallSeagrass => is_on_floor() && !ground.is(MagmaBlock),
            Fire | SeaPickle => is_on_floor(),
            SoulFire => ground.is_in(BlockTag::SoulFireBaseBlocks),
            _ if let Some(side) = hangs_toward(state) => self.is_solid(position.step(side)),
            _ => {
                // There is no light yet. What has anything over it counts as dim.
                let is_dim = || {
                    !self.canvas.land().kind.has_sky_light()
                        || position.y < self.top(Heightmap::MotionBlocking, position).y
                };
                suits_ground(
                    position,
                    state.set(PropName::Half, PropValue::Lower),
                    |at| self.block(at),
                    is_dim,
                )
            }
        }
    }

    fn plant(&mut self, position: BlockPos, entry: Upgraded) -> bool {
        let is_tall = matches!(entry.state.get(PropName::Half), Some(PropValue::Lower | PropValue::Upper));
        if !self.can_hold(position, entry.state) || (is_tall && !self.is_air(position.up())) {
            return false;
        }
        if !is_tall {
            return self.set(position, entry);
        }
        let is_wet = self.is_water(position);
        [(position, PropValue::Lower, is_wet), (position.up(), PropValue::Upper, false)].into_iter().all(
            |(at, half, is_wet)| {
                let state = entry.state.set(PropName::Half, half).with_flag(PropName::Waterlogged, is_wet);
                self.set(at, Upgraded { state, ..entry.clone() })
            },
        )
    }
}
