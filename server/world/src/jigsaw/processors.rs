//! Processors: what is done to a template's blocks on their way into the world.

mod ageing;
mod json;

use std::sync::Arc;

use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, Compound, CompoundExt, Direction, DirectionExt, block,
};
use skyholm_formats::upgrade::Upgraded;

pub(super) use self::json::ProcessorLists;
use crate::ChunkMap;
use crate::chunk::Heightmap;
use crate::java_random::JavaRandom;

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

/// Where a template is being placed.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The world as it was before.
    pub chunks: &'a ChunkMap,
    /// What positions are measured from.
    pub origin: BlockPos,
    /// It decides what belongs to the piece as a whole, and not to one block's position.
    pub seed: i64,
}

/// One step.
pub enum Processor {
    /// The first rule that fits changes the block.
    Rules(Vec<Rule>),
    /// Keeps this part of these blocks, or of all.
    Rot(f32, Option<Vec<BlockKind>>),
    /// Lets another change at most a number of blocks, drawn between these two.
    Capped(Arc<Processor>, [i32; 2]),
    /// Leaves these out.
    Ignore(Vec<BlockKind>),
    /// Spares these blocks of the world.
    Protect(Vec<BlockKind>),
    /// Lays the template's lowest layer this far above the first free block of each column.
    Gravity(Heightmap, i32),
    /// Cracks stone, and makes this part of it mossy.
    Age(f32),
    /// Turns each jigsaw block into its `final_state`.
    JigsawReplacement,
    /// Turns stone into blackstone.
    Blackstone,
    /// Leaves lava where a block that is not a full cube would go.
    LavaSubmerged,
}

/// A replacement, and when it is made.
pub struct Rule {
    input: BlockTest,
    location: BlockTest,
    position: Option<PositionTest>,
    output: Upgraded,
    clears_nbt: bool,
    added_nbt: Option<Compound>,
}

#[derive(Default)]
struct BlockTest {
    /// `None` passes every block.
    kinds: Option<Vec<BlockKind>>,
    state: Option<BlockState>,
    /// A modded id that the block must be the stand-in for.
    original: Option<String>,
    probability: Option<f32>,
}

/// A chance that changes with the distance from the origin, on one axis or summed over all.
struct PositionTest {
    axis: Option<usize>,
    distances: [f32; 2],
    chances: [f32; 2],
}

/// Passes blocks through processors, in order.
pub fn run<'a>(
    processors: &'a [Arc<Processor>],
    blocks: impl Iterator<Item = Placing> + 'a,
    site: Site<'a>,
) -> impl Iterator<Item = Placing> + 'a {
    let blocks: Box<dyn Iterator<Item = Placing>> = Box::new(blocks);
    processors.iter().fold(blocks, |blocks, processor| match &**processor {
        Processor::Capped(delegate, limits) => {
            Box::new(capped(delegate, *limits, blocks.collect(), site).into_iter())
        }
        _ => Box::new(blocks.filter_map(move |block| processor.apply(block, site))),
    })
}

fn capped(
    delegate: &Processor,
    [least, most]: [i32; 2],
    mut blocks: Vec<Placing>,
    site: Site,
) -> Vec<Placing> {
    let mut random = JavaRandom::new(site.seed);
    let mut left = least as usize + random.below((most - least).max(0) as usize + 1);
    for index in random.shuffled(0..blocks.len()) {
        if left > 0
            && let Some(changed) =
                delegate.apply(blocks[index].clone(), site).filter(|own| *own != blocks[index])
        {
            (blocks[index], left) = (changed, left - 1);
        }
    }
    blocks
}

impl Processor {
    /// Leaves one kind of block out.
    pub fn ignoring(kind: BlockKind) -> Arc<Self> {
        Self::Ignore(vec![kind]).into()
    }

    /// What takes a builder's markers away: structure blocks become air, and jigsaw blocks their `final_state`.
    pub fn clearing_markers() -> Vec<Arc<Self>> {
        let rule = Rule {
            input: BlockTest { kinds: Some(vec![BlockKind::StructureBlock]), ..BlockTest::default() },
            location: BlockTest::default(),
            position: None,
            output: BlockState::AIR.into(),
            clears_nbt: true,
            added_nbt: None,
        };
        vec![Self::Rules(vec![rule]).into(), Self::JigsawReplacement.into()]
    }

    pub(super) fn following_terrain() -> Arc<Self> {
        Self::Gravity(Heightmap::WorldSurface, -1).into()
    }

    fn apply(&self, mut block: Placing, site: Site) -> Option<Placing> {
        let (state, mut random) = (block.entry.state, JavaRandom::at(block.position));
        let (kind, old) = (state.to_kind(), || site.chunks.block(block.position));
        let changed = match self {
            Self::Rules(rules) => {
                let Some(rule) = rules.iter().find(|rule| rule.fits(&block, site, &mut random)) else {
                    return Some(block);
                };
                let mut nbt = block.nbt.filter(|_| !rule.clears_nbt);
                rule.added_nbt.iter().for_each(|added| nbt.get_or_insert_default().extend(added.clone()));
                return Some(Placing { entry: rule.output.clone(), nbt, ..block });
            }
            Self::Rot(integrity, kinds) => {
                let rots = kinds.as_ref().is_none_or(|kinds| kinds.contains(&kind));
                return (!rots || random.fraction() <= *integrity).then_some(block);
            }
            Self::Capped(delegate, _) => return delegate.apply(block, site),
            Self::Ignore(kinds) => return (!kinds.contains(&kind)).then_some(block),
            Self::Protect(kinds) => return (!kinds.contains(&old().to_kind())).then_some(block),
            Self::Gravity(map, offset) => {
                let BlockPos { x, z, .. } = block.position;
                let height = site.chunks.chunk(block.position.to_chunk_pos())?.height(*map, x, z);
                // Over void there is nothing to follow.
                if height > site.chunks.kind().min_y() {
                    block.position.y = height + offset + block.offset.y;
                }
                return Some(block);
            }
            Self::Age(mossiness) => ageing::aged(state, *mossiness, &mut random),
            Self::JigsawReplacement if kind == BlockKind::Jigsaw => {
                let text = block.nbt.take().and_then(|nbt| nbt.string("final_state").map(str::to_owned));
                let left =
                    text.and_then(|text| block::parse_state(text.trim()).ok()).unwrap_or(BlockState::AIR);
                Some(Some(left).filter(|&left| left != BlockState::STRUCTURE_VOID)?)
            }
            Self::JigsawReplacement => None,
            Self::Blackstone => ageing::blackened(state),
            Self::LavaSubmerged => {
                let is_cube = Direction::ALL.into_iter().all(|face| state.physics().is_sturdy(face));
                (old().is(BlockKind::Lava) && !is_cube).then_some(BlockState::LAVA)
            }
        };
        Some(Placing { entry: changed.map_or(block.entry, Upgraded::from), ..block })
    }
}

impl Rule {
    fn fits(&self, block: &Placing, site: Site, random: &mut JavaRandom) -> bool {
        self.input.passes(&block.entry, random)
            && self.location.passes(&site.chunks.block(block.position).into(), random)
            && self.position.as_ref().is_none_or(|test| test.passes(block.position - site.origin, random))
    }
}

impl BlockTest {
    fn passes(&self, entry: &Upgraded, random: &mut JavaRandom) -> bool {
        let original = entry.original.as_deref().map(|text| block::split_state(text).0);
        self.kinds.as_ref().is_none_or(|kinds| {
            kinds.contains(&entry.state.to_kind()) && original == self.original.as_deref()
        }) && self.state.is_none_or(|state| state == entry.state)
            && self.probability.is_none_or(|probability| random.fraction() < probability)
    }
}

impl PositionTest {
    fn passes(&self, offset: BlockPos, random: &mut JavaRandom) -> bool {
        let lengths = <[i32; 3]>::from(offset).map(i32::abs);
        let distance = self.axis.map_or(lengths.iter().sum(), |axis| lengths[axis]) as f32;
        let ([near, far], [first, last]) = (self.distances, self.chances);
        random.fraction()
            <= first + (last - first) * ((distance - near) / (far - near).max(1.0)).clamp(0.0, 1.0)
    }
}
