//! What each sapling, mushroom and fungus grows into.

use rand::Rng;
use rand::rngs::StdRng;
use skyholm_data::{
    BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName,
};

use super::{Crown, Fork, Shape, Trunk, fungus, measure_leaves, mushroom_cap, one_in, stem_height};
use crate::generation::providers::IntProvider::{Constant, Uniform};
use crate::generation::providers::between;
use crate::java_random::JavaRandom;

type Blocks = Vec<(BlockPos, BlockState)>;

/// A kind of tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Tree {
    Oak,
    FancyOak,
    Birch,
    Spruce,
    MegaSpruce,
    Jungle,
    MegaJungle,
    Acacia,
    DarkOak,
    Cherry,
    Mangrove,
    Azalea,
    RedMushroom,
    BrownMushroom,
    CrimsonFungus,
    WarpedFungus,
}

impl Tree {
    /// Its blocks, if its wood has room. Leaves give way to what is there.
    ///
    /// `base` is the lowest block of the trunk, and of a thick one the north-west corner. `block_at` gives the
    /// world as it would be with no sapling, or `None` where nothing may be put.
    pub fn grow(
        self,
        base: BlockPos,
        rng: &mut StdRng,
        block_at: impl Fn(BlockPos) -> Option<BlockState>,
    ) -> Option<Blocks> {
        let random = &mut JavaRandom::new(rng.r#gen());
        let (mut wood, mut foliage) = self.draw(random);
        let is_free = |offset: BlockPos| {
            block_at(base + offset)
                .is_some_and(|there| there.is_air() || there.is_in(BlockTag::ReplaceableByTrees))
        };
        let is_wood =
            |offset: BlockPos| block_at(base + offset).is_some_and(|there| there.is_in(BlockTag::Logs));
        wood.iter().all(|log| is_free(log.0) || is_wood(log.0)).then_some(())?;
        foliage.retain(|leaf| is_free(leaf.0));
        measure_leaves(&wood, &mut foliage);
        if self == Self::Mangrove {
            let seedlings = propagules(&wood, &foliage, random);
            foliage.extend(seedlings.into_iter().filter(|seedling| is_free(seedling.0)));
        }
        wood.retain(|log| is_free(log.0));
        let placed = wood.into_iter().chain(foliage).map(|(offset, state)| {
            let is_wet = block_at(base + offset).is_some_and(BlockState::has_water_source);
            (base + offset, state.with_flag(PropName::Waterlogged, is_wet))
        });
        Some(placed.collect())
    }

    /// What must have room, and the rest.
    fn draw(self, random: &mut JavaRandom) -> (Blocks, Blocks) {
        let (log, leaf) = self.materials();
        let Some(shape) = self.shape(random) else {
            let is_mushroom = matches!(self, Self::RedMushroom | Self::BrownMushroom);
            let height = stem_height(if is_mushroom { 2 } else { 9 }, random);
            let stem = log.with_flag(PropName::Up, false).with_flag(PropName::Down, false);
            let cap = match self {
                Self::RedMushroom => mushroom_cap(leaf, true, 2, height),
                Self::BrownMushroom => mushroom_cap(leaf, false, 3, height),
                _ => fungus([leaf, BlockState::SHROOMLIGHT], height, random),
            };
            return ((0..height).map(|y| (BlockPos::new(0, y, 0), stem)).collect(), cap);
        };
        let foot = BlockPos::new(0, if self == Self::Mangrove { between(random, 1, 3) } else { 0 }, 0);
        let sketch = shape.sketch(shape.height(random), random);
        let leaves = sketch.leaves.into_iter().map(|at| {
            let flowers = self == Self::Azalea && one_in(random, 4);
            (foot + at, if flowers { BlockState::FLOWERING_AZALEA_LEAVES } else { leaf })
        });
        let logs = sketch.logs.into_iter().map(|(at, axis)| (foot + at, log.set(PropName::Axis, axis)));
        (logs.collect(), stilts(foot).map(|at| (at, BlockState::MANGROVE_ROOTS)).chain(leaves).collect())
    }

    fn materials(self) -> (BlockState, BlockState) {
        match self {
            Self::Oak | Self::FancyOak => (BlockState::OAK_LOG, BlockState::OAK_LEAVES),
            Self::Birch => (BlockState::BIRCH_LOG, BlockState::BIRCH_LEAVES),
            Self::Spruce | Self::MegaSpruce => (BlockState::SPRUCE_LOG, BlockState::SPRUCE_LEAVES),
            Self::Jungle | Self::MegaJungle => (BlockState::JUNGLE_LOG, BlockState::JUNGLE_LEAVES),
            Self::Acacia => (BlockState::ACACIA_LOG, BlockState::ACACIA_LEAVES),
            Self::DarkOak => (BlockState::DARK_OAK_LOG, BlockState::DARK_OAK_LEAVES),
            Self::Cherry => (BlockState::CHERRY_LOG, BlockState::CHERRY_LEAVES),
            Self::Mangrove => (BlockState::MANGROVE_LOG, BlockState::MANGROVE_LEAVES),
            Self::Azalea => (BlockState::OAK_LOG, BlockState::AZALEA_LEAVES),
            Self::RedMushroom => (BlockState::MUSHROOM_STEM, BlockState::RED_MUSHROOM_BLOCK),
            Self::BrownMushroom => (BlockState::MUSHROOM_STEM, BlockState::BROWN_MUSHROOM_BLOCK),
            Self::CrimsonFungus => (BlockState::CRIMSON_STEM, BlockState::NETHER_WART_BLOCK),
            Self::WarpedFungus => (BlockState::WARPED_STEM, BlockState::WARPED_WART_BLOCK),
        }
    }

    fn shape(self, random: &mut JavaRandom) -> Option<Shape> {
        let (heights, trunk, crown, radius, offset) = match self {
            Self::Oak => ([4, 2, 0], Trunk::Straight, Crown::Blob(3), Constant(2), Constant(0)),
            Self::Birch => ([5, 2, 0], Trunk::Straight, Crown::Blob(3), Constant(2), Constant(0)),
            Self::Jungle => ([4, 8, 0], Trunk::Straight, Crown::Blob(3), Constant(2), Constant(0)),
            Self::FancyOak => ([3, 11, 0], Trunk::Fancy, Crown::Fancy(4), Constant(2), Constant(4)),
            Self::Spruce => {
                ([5, 2, 1], Trunk::Straight, Crown::Spruce(Uniform(1, 2)), Uniform(2, 3), Uniform(0, 2))
            }
            Self::MegaSpruce => {
                let depth = if one_in(random, 2) { Uniform(13, 17) } else { Uniform(3, 7) };
                ([13, 2, 14], Trunk::Giant, Crown::MegaPine(depth), Constant(0), Constant(0))
            }
            Self::MegaJungle => ([10, 2, 19], Trunk::MegaJungle, Crown::Jungle(2), Constant(2), Constant(0)),
            Self::Acacia => ([5, 2, 2], Trunk::Forking, Crown::Acacia, Constant(2), Constant(0)),
            Self::DarkOak => ([6, 2, 1], Trunk::DarkOak, Crown::DarkOak, Constant(0), Constant(0)),
            Self::Cherry => {
                let (count, length) = (Uniform(1, 3), Uniform(2, 4));
                let fork = Fork { count, length, start: Uniform(-4, -3), end: Uniform(-1, 0) };
                let (hole_chances, hanging_chances) = ([0.25, 0.25], [1.0 / 6.0, 1.0 / 3.0]);
                let crown = Crown::Cherry { height: Constant(5), hole_chances, hanging_chances };
                ([7, 1, 0], Trunk::Cherry(fork.into()), crown, Constant(4), Constant(0))
            }
            Self::Mangrove => {
                let trunk =
                    Trunk::UpwardsBranching { chance: 0.5, lift: Uniform(0, 1), steps: Uniform(1, 4) };
                ([2, 1, 4], trunk, Crown::RandomSpread(70, Constant(2)), Constant(3), Constant(0))
            }
            Self::Azalea => {
                let trunk = Trunk::Bending { bare_height: 3, length: Uniform(1, 2) };
                ([4, 2, 0], trunk, Crown::RandomSpread(50, Constant(2)), Constant(3), Constant(0))
            }
            Self::RedMushroom | Self::BrownMushroom | Self::CrimsonFungus | Self::WarpedFungus => {
                return None;
            }
        };
        Some(Shape { heights, trunk, crown, radius, offset })
    }
}

/// The roots that hold up a trunk whose lowest log is off the ground.
fn stilts(foot: BlockPos) -> impl Iterator<Item = BlockPos> {
    let legs = Direction::HORIZONTAL.into_iter().filter(move |_| foot.y > 0).flat_map(move |side| {
        (0..=foot.y).flat_map(move |depth| {
            let reaches = 1 + (depth - 1).max(0) / 2..=1 + depth / 2;
            reaches.map(move |reach| foot.along(side, reach).along(Direction::Down, depth))
        })
    });
    legs.chain((0..foot.y).map(|y| BlockPos::new(0, y, 0)))
}

fn propagules(wood: &Blocks, foliage: &Blocks, random: &mut JavaRandom) -> Blocks {
    let seedling = BlockState::MANGROVE_PROPAGULE.with_flag(PropName::Hanging, true);
    let under = foliage.iter().filter(|leaf| leaf.1.is_in(BlockTag::Leaves)).map(|leaf| leaf.0.down());
    let bare = under.filter(|&at| at.y > 1 && wood.iter().chain(foliage).all(|block| block.0 != at));
    let chosen: Vec<_> = bare.filter(|_| one_in(random, 7)).collect();
    chosen.into_iter().map(|at| (at, seedling.with_number(PropName::Age, between(random, 0, 4)))).collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn grown(tree: Tree, seed: u64, ceiling: i32) -> Option<Vec<(BlockPos, BlockState)>> {
        let block_at = |at: BlockPos| {
            Some(if (0..ceiling).contains(&at.y) { BlockState::AIR } else { BlockState::STONE })
        };
        tree.grow(BlockPos::default(), &mut StdRng::seed_from_u64(seed), block_at)
    }

    #[test]
    fn trunks_have_vanillas_heights_and_need_room() {
        for (tree, heights) in [(Tree::Oak, 4..=6), (Tree::Birch, 5..=7), (Tree::Jungle, 4..=12)] {
            let counts = (0..200).map(|seed| {
                grown(tree, seed, 99).unwrap().iter().filter(|block| block.1.is_in(BlockTag::Logs)).count()
            });
            assert_eq!(counts.clone().min().unwrap()..=counts.max().unwrap(), heights, "{tree:?}");
            assert_eq!(grown(tree, 1, 3), None);
        }
    }

    #[test]
    fn every_tree_has_a_crown_that_lasts() {
        use Tree::*;
        let trees = [
            Oak, FancyOak, Birch, Spruce, MegaSpruce, Jungle, MegaJungle, Acacia, DarkOak, Cherry, Mangrove,
            Azalea,
        ];
        for (tree, seed) in trees.into_iter().flat_map(|tree| (0..30).map(move |seed| (tree, seed))) {
            let leaves: Vec<_> = grown(tree, seed, 99)
                .unwrap()
                .into_iter()
                .filter(|block| block.1.is_in(BlockTag::Leaves))
                .collect();
            assert!(leaves.len() >= 20, "{tree:?} {seed} has {} leaves", leaves.len());
            assert!(leaves.iter().all(|leaf| leaf.1.number(PropName::Distance) < 7));
        }
    }
}
