//! Processors: what is done to a template's blocks on their way into the world.

mod ageing;
mod conditions;
mod json;
mod lists;
mod lithostitched;
mod rules;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, Compound, CompoundExt, DATA_VERSION, Direction,
    DirectionExt, block,
};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::upgrade::{Upgrade, Upgraded};

pub use self::json::read_heightmap;
pub use self::lists::ProcessorLists;
pub use self::lithostitched::Extension;
pub use self::rules::{Rule, RuleTest, read_nbt, read_state};
use crate::ChunkMap;
use crate::chunk::Heightmap;
use crate::generation::providers::IntProvider;
use crate::java_random::JavaRandom;

const NESTING_COST: usize = 8;

/// One block of a template. Its state has not been turned yet.
#[derive(Clone, PartialEq)]
pub struct Placing {
    /// Its place in the template.
    pub offset: BlockPos,
    /// Its place in the world.
    pub position: BlockPos,
    /// The block.
    pub entry: Upgraded,
    /// Its block entity.
    pub nbt: Option<Compound>,
}

/// What processors see of the world.
pub trait Ground {
    /// The block here.
    fn block(&self, position: BlockPos) -> BlockState;
    /// The first free y over a position's column. Over void there is none.
    fn surface(&self, map: Heightmap, position: BlockPos) -> Option<i32>;
}

/// Where a template is being placed.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The world as it was before. With none, every test of it passes.
    pub ground: Option<&'a dyn Ground>,
    /// Where the template's origin goes.
    pub origin: BlockPos,
    /// What distances are measured from: the foot of a structure's first piece.
    pub pivot: BlockPos,
    /// It decides what is not left to a block's position alone.
    pub seed: i64,
}

/// Processors, in order, readied for one piece.
pub struct Run<'a> {
    /// Each capped one comes with the offsets of the blocks that it may change.
    steps: Vec<(&'a Processor, FxHashSet<BlockPos>)>,
}

/// One step.
pub enum Processor {
    /// The first rule that fits changes the block.
    Rules(Vec<Rule>),
    /// Keeps this part of these blocks, or of all.
    Rot(f32, Option<Vec<BlockKind>>),
    /// Lets another change at most a number of blocks.
    Capped(Arc<Processor>, IntProvider),
    /// Leaves these out.
    Ignore(Vec<BlockKind>),
    /// Spares these blocks of the world.
    Protect(Vec<BlockKind>),
    /// Lays the template's lowest layer this far above the first free block of each column.
    Gravity(Heightmap, i32),
    /// Cracks stone, and makes this part of it mossy.
    Age(f32),
    /// Turns each jigsaw block into its `final_state`, which is upgraded from this data version.
    JigsawReplacement(i32, Arc<StandIns>),
    /// Turns stone into blackstone.
    Blackstone,
    /// Leaves lava where a block that is not a full cube would go.
    LavaSubmerged,
    /// One of Lithostitched's.
    Extension(Extension),
}

impl Ground for ChunkMap {
    fn block(&self, position: BlockPos) -> BlockState {
        self.block(position)
    }

    fn surface(&self, map: Heightmap, position: BlockPos) -> Option<i32> {
        let height = self.chunk(position.to_chunk_pos())?.height(map, position.x, position.z);
        (height > self.kind().min_y()).then_some(height)
    }
}

impl<'a> Run<'a> {
    /// `whole` is all of the piece. It is gone over only if a processor is capped, since a cap is the piece's.
    pub fn new(processors: &'a [Arc<Processor>], whole: impl Iterator<Item = Placing>, site: Site) -> Self {
        let mut steps: Vec<_> = processors.iter().map(|own| (&**own, FxHashSet::default())).collect();
        let Some(last) = steps.iter().rposition(|step| matches!(step.0, Processor::Capped(..))) else {
            return Self { steps };
        };
        let (mut blocks, mut random) = (Vec::from_iter(whole), site.random_at(site.origin));
        for (processor, chosen) in &mut steps[..=last] {
            let Processor::Capped(delegate, limit) = processor else {
                blocks = blocks.into_iter().filter_map(|block| processor.apply(block, site)).collect();
                continue;
            };
            let limit = limit.draw(&mut random) as usize;
            for index in random.shuffled(0..blocks.len()) {
                if chosen.len() < limit
                    && let Some(changed) =
                        delegate.apply(blocks[index].clone(), site).filter(|own| *own != blocks[index])
                {
                    chosen.insert(changed.offset);
                    blocks[index] = changed;
                }
            }
        }
        Self { steps }
    }

    /// What becomes of one block, unless it is left out.
    pub fn apply(&self, block: Placing, site: Site) -> Option<Placing> {
        self.steps.iter().try_fold(block, |block, (processor, chosen)| match processor {
            Processor::Capped(delegate, _) if chosen.contains(&block.offset) => delegate.apply(block, site),
            Processor::Capped(..) => Some(block),
            _ => processor.apply(block, site),
        })
    }
}

impl Site<'_> {
    fn random_at(self, position: BlockPos) -> JavaRandom {
        JavaRandom::at_in(self.seed, position)
    }

    fn old_block(self, position: BlockPos) -> Option<BlockState> {
        self.ground.map(|ground| ground.block(position))
    }
}

impl Processor {
    /// Leaves one kind of block out.
    pub fn ignoring(kind: BlockKind) -> Arc<Self> {
        Self::Ignore(vec![kind]).into()
    }

    /// What takes a builder's markers away: structure blocks become air, and jigsaw blocks their `final_state`.
    pub fn clearing_markers() -> Vec<Arc<Self>> {
        let rule = Rule::clearing(BlockKind::StructureBlock);
        vec![Self::Rules(vec![rule]).into(), Self::JigsawReplacement(DATA_VERSION, Arc::default()).into()]
    }

    pub(super) fn following_terrain() -> Arc<Self> {
        Self::Gravity(Heightmap::WorldSurface, -1).into()
    }

    fn apply(&self, mut block: Placing, site: Site) -> Option<Placing> {
        let (state, mut random) = (block.entry.state, JavaRandom::at(block.position));
        let (kind, old) = (state.to_kind(), || site.old_block(block.position));
        let changed = match self {
            Self::Rules(rules) => {
                let Some(rule) = rules.iter().find(|rule| rule.fits(&block, site, &mut random)) else {
                    return Some(block);
                };
                return Some(rule.applied_to(block));
            }
            Self::Rot(integrity, kinds) => {
                let rots = kinds.as_ref().is_none_or(|kinds| kinds.contains(&kind));
                return (!rots || random.fraction() <= *integrity).then_some(block);
            }
            // A cap is the whole piece's, so within another processor it has no blocks to pick from.
            Self::Capped(..) => None,
            Self::Ignore(kinds) => return (!kinds.contains(&kind)).then_some(block),
            Self::Protect(kinds) => {
                return old().is_none_or(|old| !kinds.contains(&old.to_kind())).then_some(block);
            }
            Self::Gravity(map, offset) => {
                if let Some(height) = site.ground.and_then(|ground| ground.surface(*map, block.position)) {
                    block.position.y = height + offset + block.offset.y;
                }
                return Some(block);
            }
            Self::Age(mossiness) => ageing::aged(state, *mossiness, &mut random),
            Self::JigsawReplacement(version, stand_ins) if kind == BlockKind::Jigsaw => {
                let text = block.nbt.as_ref().and_then(|nbt| nbt.string("final_state")).map(str::trim);
                let text = text.filter(|text| !text.is_empty()).unwrap_or("air");
                let entry = block::parse_state(text)
                    .map_or_else(|_| Upgrade::new(*version, stand_ins).block(text), Upgraded::from);
                return (entry.state != BlockState::STRUCTURE_VOID).then_some(Placing {
                    entry,
                    nbt: None,
                    ..block
                });
            }
            Self::JigsawReplacement(..) => None,
            Self::Blackstone => ageing::blackened(state),
            Self::LavaSubmerged => {
                let is_cube = Direction::ALL.into_iter().all(|face| state.physics().is_sturdy(face));
                (old().is_some_and(|old| old.is(BlockKind::Lava)) && !is_cube).then_some(BlockState::LAVA)
            }
            Self::Extension(extension) => return extension.apply(block, site),
        };
        Some(Placing { entry: changed.map_or(block.entry, Upgraded::from), ..block })
    }

    /// Whether a capped one lies directly within it.
    fn holds_cap(&self) -> bool {
        let is_capped = |own: &Arc<Self>| matches!(**own, Self::Capped(..));
        match self {
            Self::Capped(delegate, _) => is_capped(delegate),
            Self::Extension(extension) => extension.inner().into_iter().any(is_capped),
            _ => false,
        }
    }

    /// How much work it is for one block. Since nesting counts heavily, a limit on this bounds the depth too.
    fn cost(&self) -> usize {
        match self {
            Self::Capped(delegate, _) => NESTING_COST + delegate.cost(),
            Self::Extension(extension) => extension.cost(),
            _ => 1,
        }
    }
}
