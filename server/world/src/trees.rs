//! The shapes of trees, huge mushrooms and huge fungi, with vanilla's sizes. A sapling and a generator both ask here.

mod crowns;
mod fungi;
mod species;
mod trunks;

use skyholm_data::{BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, PropName, PropValue};

pub use self::crowns::Crown;
pub use self::fungi::{fungus, mushroom_cap, stem_height};
pub use self::species::Tree;
pub use self::trunks::{Fork, Trunk};
use crate::Area;
use crate::generation::providers::{IntProvider, between};
use crate::java_random::JavaRandom;

/// A crown stops growing once this many cells have been tried.
const MAX_LEAF_TRIES: usize = 1 << 15;
/// Leaves this far from a log decay.
const DECAYING: u8 = 7;

/// What a tree looks like, whatever it is made of.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The least height of the trunk, and two dice from zero that are added to it.
    pub heights: [i32; 3],
    /// How the trunk branches.
    pub trunk: Trunk,
    /// How leaves surround the end of each branch.
    pub crown: Crown,
    /// How wide they spread.
    pub radius: IntProvider,
    /// How far above the branch they start.
    pub offset: IntProvider,
}

/// One tree, as offsets from the lowest block of its trunk. A cell may be listed more than once.
#[derive(Default)]
pub struct Sketch {
    /// Each with the axis that it lies along.
    pub logs: Vec<(BlockPos, PropValue)>,
    /// Logs come before them.
    pub leaves: Vec<BlockPos>,
    try_count: usize,
}

/// The end of a branch.
#[derive(Clone, Copy)]
struct Bud {
    at: BlockPos,
    /// What it adds to the crown's radius.
    extra_radius: i32,
    /// That of the wood under it: 1 or 2.
    width: i32,
}

impl Shape {
    /// Rolls the height of a trunk.
    pub fn height(&self, random: &mut JavaRandom) -> i32 {
        self.heights[0] + between(random, 0, self.heights[1]) + between(random, 0, self.heights[2])
    }

    /// Draws one tree with a trunk of this height.
    pub fn sketch(&self, height: i32, random: &mut JavaRandom) -> Sketch {
        let mut sketch = Sketch::default();
        let buds = self.trunk.draw(height, &mut sketch.logs, random);
        let radius = self.radius.draw(random);
        for bud in buds {
            let bud = Bud { at: bud.at + BlockPos::new(0, self.offset.draw(random), 0), ..bud };
            self.crown.draw(&mut sketch, bud, radius, height, random);
        }
        sketch
    }
}

/// Gives each leaf its distance to one of these logs, and leaves out those that would decay at once.
///
/// Of blocks in one cell the first stays, and none where there is a log.
pub fn measure_leaves(logs: &[(BlockPos, BlockState)], leaves: &mut Vec<(BlockPos, BlockState)>) {
    const EMPTY: u8 = u8::MAX;
    let cells = logs.iter().chain(&*leaves).map(|block| Area::around(block.0, 1));
    let Some(Area { min, max }) = cells.reduce(Area::union) else { return };
    let (row, layer) = (max.x - min.x + 1, (max.x - min.x + 1) * (max.z - min.z + 1));
    let index = |at: BlockPos| ((at.y - min.y) * layer + (at.z - min.z) * row + at.x - min.x) as usize;
    let mut distances = vec![EMPTY; index(max) + 1];
    let mut queue = Vec::with_capacity(logs.len() + leaves.len());
    for &(at, log) in logs {
        distances[index(at)] = 0;
        queue.extend(log.is_in(BlockTag::Logs).then_some(at));
    }
    leaves.retain(|&(at, leaf)| {
        let is_first = distances[index(at)] == EMPTY;
        if is_first {
            distances[index(at)] = if leaf.get(PropName::Distance).is_some() { DECAYING } else { 0 };
        }
        is_first
    });
    let mut done_count = 0;
    while let Some(&from) = queue.get(done_count) {
        let distance = distances[index(from)] + 1;
        for at in from.around() {
            if (distance + 1..=DECAYING).contains(&distances[index(at)]) {
                distances[index(at)] = distance;
                queue.push(at);
            }
        }
        done_count += 1;
    }
    leaves.retain_mut(|(at, leaf)| {
        let distance = distances[index(*at)];
        *leaf = leaf.with_number(PropName::Distance, distance.into());
        distance < DECAYING || leaf.flag(PropName::Persistent)
    });
}

fn one_in(random: &mut JavaRandom, odds: usize) -> bool {
    random.below(odds) == 0
}
