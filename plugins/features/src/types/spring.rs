//! Springs, and the streams that settled ones are made with.
//!
//! A spring that begins to flow when its chunk runs washes out the plants that grew in its way meanwhile. A settled
//! one is made with its stream, so that plants keep out of it and new land has nothing to do.

use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use skyholm_data::registry::DimensionKind;

use super::{built, room_around};
use crate::prelude::*;

/// The depth of a source and of falling fluid. A block's `level` is this less its depth, or this if it falls.
const FULL: i32 = 8;
/// How far water looks for a hole to flow to. Lava that loses twice as much in a block looks half as far.
const SIGHT: i32 = 4;
const STREAM_REACH: i32 = 16;
const MAX_STREAM_CELLS: usize = 512;

struct Stream {
    fluid: BlockKind,
    /// How much depth it loses in a block.
    loss: i32,
    depths: BTreeMap<[i32; 3], i32>,
    /// The highest first, and of those the deepest, since only they can feed the others.
    waiting: BinaryHeap<(i32, i32, [i32; 3])>,
}

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let fluid = read_state(config.require("state"))?.state.with_number(PropName::Level, 0);
    let (rock, needs_floor) =
        (BlockSet::read(config.require("valid_blocks"))?, config.get("requires_block_below").flag(true));
    let counts = [("rock_count", 4), ("hole_count", 1)]
        .map(|(key, default)| config.get(key).int(0..=5).unwrap_or(default) as usize);
    let is_settled = config.get("skyholm:settled").flag(false) && fluid.is_liquid();
    reader.reach += if is_settled { STREAM_REACH } else { 0 };
    built(move |site, origin| {
        let is_rock = |at| rock.contains(site.block(at));
        let sides = || origin.beside().into_iter().chain([origin.down()]);
        let fits = is_rock(origin.up())
            && (!needs_floor || is_rock(origin.down()))
            && (is_rock(origin) || site.is_air(origin))
            && sides().filter(|&at| site.is_air(at)).count() == counts[1]
            && sides().filter(|&at| is_rock(at)).count() == counts[0];
        if fits && is_settled {
            return settle(site, origin, fluid).is_some();
        }
        let is_built = fits && site.set(origin, fluid);
        if is_built {
            site.canvas.let_flow(origin);
        }
        is_built
    })
}

/// Builds nothing if the stream would wash something away, touch the other fluid, or run too far.
fn settle(site: &mut Site, source: BlockPos, fluid: BlockState) -> Option<()> {
    let is_slow = fluid.is(BlockKind::Lava) && site.canvas.land().kind != DimensionKind::Nether;
    let (depths, waiting) = Default::default();
    let mut stream = Stream { fluid: fluid.to_kind(), loss: 1 + i32::from(is_slow), depths, waiting };
    stream.deepen(source, FULL);
    while let Some((_, depth, at)) = stream.waiting.pop() {
        stream.spread(site, at.into(), depth, BlockPos::from(at) == source)?;
    }
    for (at, depth) in stream.depths.into_iter().map(|(at, depth)| (BlockPos::from(at), depth)) {
        let level = if depth == FULL && at != source { FULL } else { FULL - depth };
        site.set(at, fluid.with_number(PropName::Level, level));
    }
    Some(())
}

impl Stream {
    fn deepen(&mut self, at: BlockPos, depth: i32) {
        if depth > self.depth_at(at) {
            self.depths.insert(at.into(), depth);
            self.waiting.push((at.y, depth, at.into()));
        }
    }

    fn depth_at(&self, at: BlockPos) -> i32 {
        self.depths.get(&<[i32; 3]>::from(at)).copied().unwrap_or(0)
    }

    fn spread(&mut self, site: &Site, at: BlockPos, depth: i32, is_source: bool) -> Option<()> {
        let is_disturbed = |state: BlockState| {
            !state.is_air() && !state.is(self.fluid) && (state.is_liquid() || !state.physics().solid)
        };
        let is_quiet = self.depths.len() <= MAX_STREAM_CELLS
            && site.is_inside_world(at.down())
            && room_around(site, at) > SIGHT
            && !at.around().into_iter().any(|own| is_disturbed(site.block(own)));
        is_quiet.then_some(())?;
        if site.is_air(at.down()) {
            self.deepen(at.down(), FULL);
        }
        let spreads = depth > self.loss && (is_source || site.is_solid(at.down()));
        let distances = at.beside().map(|next| spreads.then(|| self.distance_to_hole(site, at, next))?);
        let nearest = distances.into_iter().flatten().min();
        for (next, distance) in at.beside().into_iter().zip(distances) {
            // What has fluid is fed by its deepest neighbour, whichever it came from.
            if self.depth_at(next) > 0 || (distance.is_some() && distance == nearest && site.is_air(next)) {
                let deepest = next.beside().into_iter().map(|own| self.depth_at(own)).max()?;
                self.deepen(next, deepest - self.loss);
            }
        }
        Some(())
    }

    /// How far it goes from one block through the next before it can fall. `None` if it cannot go there at all.
    fn distance_to_hole(&self, site: &Site, from: BlockPos, next: BlockPos) -> Option<i32> {
        let can_pass = |at| !site.is_solid(at) && site.block(at) != self.fluid.to_state();
        can_pass(next).then_some(())?;
        let bit = |at: BlockPos| 1u128 << ((at.z - next.z + SIGHT) * (2 * SIGHT + 1) + at.x - next.x + SIGHT);
        let (mut seen, mut waiting) = (bit(from) | bit(next), VecDeque::from([(next, 0)]));
        while let Some((at, distance)) = waiting.pop_front() {
            if !site.is_solid(at.down()) {
                return Some(distance);
            }
            for at in at.beside().into_iter().filter(|_| distance < SIGHT / self.loss) {
                if seen & bit(at) == 0 && can_pass(at) {
                    waiting.push_back((at, distance + 1));
                }
                seen |= bit(at);
            }
        }
        Some(i32::MAX)
    }
}
