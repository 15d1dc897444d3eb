//! The shapes of trees, huge mushrooms and huge fungi, with vanilla's sizes. A sapling and a generator both ask here.

mod crowns;
mod fungi;
mod shapes;

use std::collections::{BTreeMap, VecDeque};

use rand::Rng;
use rand::rngs::StdRng;
use skyholm_data::{
    BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};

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
    ) -> Option<Vec<(BlockPos, BlockState)>> {
        let mut sketch = Sketch::of(self, rng);
        sketch.draw(self);
        let is_free = |offset: BlockPos| {
            block_at(base + offset)
                .is_some_and(|there| there.is_air() || there.is_in(BlockTag::ReplaceableByTrees))
        };
        let is_wood =
            |offset: BlockPos| block_at(base + offset).is_some_and(|there| there.is_in(BlockTag::Logs));
        sketch.wood.keys().all(|&offset| is_free(offset) || is_wood(offset)).then_some(())?;
        sketch.foliage.retain(|&offset, _| is_free(offset) && !sketch.wood.contains_key(&offset));
        sketch.measure_leaves();
        let blocks = sketch.wood.into_iter().filter(|&(offset, _)| is_free(offset)).chain(sketch.foliage);
        let placed = blocks.map(|(offset, state)| {
            let is_wet = block_at(base + offset).is_some_and(BlockState::has_water_source);
            (base + offset, state.with_flag(PropName::Waterlogged, is_wet))
        });
        Some(placed.collect())
    }
}

/// A tree at the origin.
struct Sketch<'a> {
    rng: &'a mut StdRng,
    log: BlockState,
    leaf: BlockState,
    /// What must have room.
    wood: BTreeMap<BlockPos, BlockState>,
    foliage: BTreeMap<BlockPos, BlockState>,
}

impl<'a> Sketch<'a> {
    fn of(tree: Tree, rng: &'a mut StdRng) -> Self {
        let (log, leaf) = match tree {
            Tree::Oak | Tree::FancyOak => (BlockState::OAK_LOG, BlockState::OAK_LEAVES),
            Tree::Birch => (BlockState::BIRCH_LOG, BlockState::BIRCH_LEAVES),
            Tree::Spruce | Tree::MegaSpruce => (BlockState::SPRUCE_LOG, BlockState::SPRUCE_LEAVES),
            Tree::Jungle | Tree::MegaJungle => (BlockState::JUNGLE_LOG, BlockState::JUNGLE_LEAVES),
            Tree::Acacia => (BlockState::ACACIA_LOG, BlockState::ACACIA_LEAVES),
            Tree::DarkOak => (BlockState::DARK_OAK_LOG, BlockState::DARK_OAK_LEAVES),
            Tree::Cherry => (BlockState::CHERRY_LOG, BlockState::CHERRY_LEAVES),
            Tree::Mangrove => (BlockState::MANGROVE_LOG, BlockState::MANGROVE_LEAVES),
            Tree::Azalea => (BlockState::OAK_LOG, BlockState::AZALEA_LEAVES),
            Tree::RedMushroom => (BlockState::MUSHROOM_STEM, BlockState::RED_MUSHROOM_BLOCK),
            Tree::BrownMushroom => (BlockState::MUSHROOM_STEM, BlockState::BROWN_MUSHROOM_BLOCK),
            Tree::CrimsonFungus => (BlockState::CRIMSON_STEM, BlockState::NETHER_WART_BLOCK),
            Tree::WarpedFungus => (BlockState::WARPED_STEM, BlockState::WARPED_WART_BLOCK),
        };
        Self { rng, log, leaf, wood: BTreeMap::new(), foliage: BTreeMap::new() }
    }

    /// The game's way of rolling a height: a base, and two dice from zero.
    fn height(&mut self, base: i32, first: i32, second: i32) -> i32 {
        base + self.rng.gen_range(0..=first) + self.rng.gen_range(0..=second)
    }

    fn any_side(&mut self) -> Direction {
        Direction::HORIZONTAL[self.rng.gen_range(0..4)]
    }

    /// Upright logs, `width` by `width`. Gives the block above the first column.
    fn trunk(&mut self, from: BlockPos, height: i32, width: i32) -> BlockPos {
        for index in 0..height * width * width {
            self.wood.insert(
                from + BlockPos::new(index % width, index / width / width, index / width % width),
                self.log,
            );
        }
        from.along(Direction::Up, height)
    }

    /// A straight line of logs, each lying along it.
    fn limb(&mut self, from: BlockPos, to: BlockPos) {
        let span: [i32; 3] = (to - from).into();
        let longest = [1, 0, 2].into_iter().min_by_key(|&axis| -span[axis].abs()).unwrap_or(1);
        let log = self.log.set(PropName::Axis, [PropValue::X, PropValue::Y, PropValue::Z][longest]);
        for step in 1..=span[longest].abs() {
            let part = f64::from(step) / f64::from(span[longest].abs());
            self.wood
                .entry(from + span.map(|length| (f64::from(length) * part).round() as i32).into())
                .or_insert(log);
        }
    }

    /// Gives each leaf its distance to a log, and leaves out those that would decay at once.
    fn measure_leaves(&mut self) {
        let logs = self.wood.iter().filter(|(_, state)| state.is_in(BlockTag::Logs));
        let mut queue: VecDeque<_> = logs.map(|(&offset, _)| (offset, 1)).collect();
        while let Some((from, distance)) = queue.pop_front() {
            for offset in from.around() {
                if let Some(leaf) =
                    self.foliage.get_mut(&offset).filter(|leaf| leaf.number(PropName::Distance) > distance)
                {
                    *leaf = leaf.with_number(PropName::Distance, distance);
                    queue.push_back((offset, distance + 1));
                }
            }
        }
        self.foliage.retain(|_, leaf| leaf.number(PropName::Distance) < 7);
    }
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
