//! Finding positions among loaded chunks. A large search runs off the tick, on a copy of them.

use std::collections::BTreeSet;

use rand::rngs::StdRng;
use skyholm_data::{Difficulty, Direction, PropName, PropValue};
use skyholm_game::{difficulty, own_chance, sees_sky};
use skyholm_host::landmarks::landmarks_near;

use super::{Choice, Filter, Finder, Method, Sorting};
use crate::prelude::*;

/// The most positions that are kept of one location.
const MAX_KEPT: usize = 256;
/// Fits above this win three times in four.
const HIGH_Y: i32 = 64;

/// All that a search needs but the chunks.
pub struct Search {
    spawner: Arc<Spawner>,
    /// Where each location starts from. One that has no landmark has nowhere.
    origins: Vec<Option<BlockPos>>,
    /// Positions must lie in it.
    only_chunk: Option<ChunkPos>,
    difficulty: Difficulty,
    rng: StdRng,
}

#[derive(Default)]
pub struct Found {
    /// In the order in which they are tried.
    pub positions: Vec<BlockPos>,
    /// With those that were not kept.
    pub count: usize,
    /// How many each location found.
    pub counts: Vec<usize>,
}

impl Search {
    pub fn new(
        world: &mut World,
        spawner: Arc<Spawner>,
        occasion: Occasion,
        only_chunk: Option<ChunkPos>,
    ) -> Self {
        let position = occasion.position.unwrap_or_default();
        let origins = spawner.locations.iter().map(|finder| {
            let Some((names, range)) = &finder.around else { return Some(position) };
            let mut near = landmarks_near(world, occasion.dimension, position, *range).into_iter();
            near.find(|own| names.iter().any(|name| own.is(name))).map(|own| own.centre())
        });
        Self {
            origins: origins.collect(),
            spawner,
            only_chunk,
            difficulty: difficulty(world),
            rng: own_chance(world),
        }
    }

    /// The most blocks that it looks at.
    pub fn cost(&self) -> u64 {
        let costs = self.parts().map(|(finder, area)| match finder.method {
            Method::Base => 1,
            Method::Scan { .. } => area.volume(),
            Method::Columns { limit, .. } => limit as u64 * (area.max.y - area.min.y + 1) as u64,
        });
        costs.sum()
    }

    /// A copy of the loaded chunks that it can reach.
    pub fn copy(&self, chunks: &ChunkMap) -> ChunkMap {
        let reached = self.parts().flat_map(|own| own.1.chunks()).filter(|&at| chunks.chunk(at).is_some());
        chunks.draft(&Vec::from_iter(reached.collect::<BTreeSet<_>>()), |_| false)
    }

    pub fn run(mut self, chunks: &ChunkMap) -> Found {
        let (spawner, mut lists) = (self.spawner.clone(), Vec::new());
        for (finder, origin) in spawner.locations.iter().zip(self.origins.clone()) {
            let mut all = origin.map_or(Vec::new(), |origin| self.find(finder, origin, chunks));
            all.retain(|&at| {
                let chunk = at.to_chunk_pos();
                chunks.is_inside_world(at)
                    && chunks.chunk(chunk).is_some()
                    && self.only_chunk.is_none_or(|own| own == chunk)
            });
            let count = all.len();
            self.sort(finder.sorting, origin.unwrap_or_default(), &mut all);
            lists.push((all, count));
        }
        let counts = lists.iter().map(|own| own.1).collect();
        lists.retain(|own| own.1 > 0);
        match spawner.choice {
            Choice::Combine => {}
            Choice::First => lists.truncate(1),
            Choice::Any => lists = lists.choose(&mut self.rng).cloned().into_iter().collect(),
        }
        // Taking from each list in turn lets every location have its share of a wave.
        let positions =
            (0..MAX_KEPT).flat_map(|index| lists.iter().filter_map(move |own| own.0.get(index).copied()));
        Found {
            positions: positions.take(MAX_KEPT).collect(),
            count: lists.iter().map(|own| own.1).sum(),
            counts,
        }
    }

    /// Each location that has somewhere to start, with the box that it can reach.
    fn parts(&self) -> impl Iterator<Item = (&Finder, Area)> {
        self.spawner.locations.iter().zip(&self.origins).filter_map(|(finder, &origin)| {
            let [least, most] = self.ranges(finder);
            let reach = match finder.method {
                Method::Base => most,
                Method::Scan { offset, .. } => [most[0] + offset.x.abs(), most[1], most[2] + offset.z.abs()],
                Method::Columns { .. } => [least[0] + most[0], most[1], least[2] + most[2]],
            };
            Some((finder, Area::between(origin? - reach.into(), origin? + reach.into())))
        })
    }

    fn ranges(&self, finder: &Finder) -> [[i32; 3]; 2] {
        let Method::Columns { scales, .. } = finder.method else { return finder.ranges };
        let scale = scales[(self.difficulty as usize).max(1) - 1];
        finder.ranges.map(|range| range.map(|length| (f64::from(length) * scale).round() as i32))
    }

    fn find(&mut self, finder: &Finder, origin: BlockPos, chunks: &ChunkMap) -> Vec<BlockPos> {
        let ([least, most], floor) = (self.ranges(finder), chunks.kind().min_y());
        let bottom = (origin.y - most[1]).max(floor).max(*finder.heights.start());
        let top = (origin.y + most[1]).min(floor + chunks.kind().height() - 1).min(*finder.heights.end());
        match &finder.method {
            Method::Base => {
                let offset = [0, 1, 2].map(|axis| {
                    if most[axis] > least[axis] { self.signed(least[axis], most[axis]) } else { 0 }
                });
                Vec::from_iter(Some(origin + offset.into()).filter(|at| finder.heights.contains(&at.y)))
            }
            _ if bottom > top => Vec::new(),
            Method::Scan { filter, block_cost, each_count, offset } => {
                let corner =
                    |sign: i32, y| BlockPos::new(origin.x + sign * most[0], y, origin.z + sign * most[2]);
                let found =
                    chunks.find(Area::between(corner(-1, bottom), corner(1, top)), |state| filter.has(state));
                let found: Vec<_> = found.filter(|&at| filter.suits_sky(chunks, at)).collect();
                let mut tally = vec![0; filter.blocks.entry_count];
                found
                    .iter()
                    .filter_map(|&at| filter.blocks.place_of(chunks.block(at)))
                    .for_each(|place| tally[place] += 1);
                let is_enough = found.len() >= *block_cost && tally.iter().all(|count| count >= each_count);
                found.into_iter().filter(|_| is_enough).map(|at| at + *offset).collect()
            }
            Method::Columns { filter, limit, needs_ground, .. } => {
                let found = (0..*limit).filter_map(|_| {
                    let [x, z] = [0, 2].map(|axis| self.signed(least[axis], least[axis] + most[axis].max(1)));
                    self.in_column(
                        chunks,
                        filter,
                        *needs_ground,
                        BlockPos::new(origin.x + x, bottom, origin.z + z),
                        top,
                    )
                });
                found.collect()
            }
        }
    }

    fn in_column(
        &mut self,
        chunks: &ChunkMap,
        filter: &Filter,
        needs_ground: bool,
        start: BlockPos,
        top: i32,
    ) -> Option<BlockPos> {
        let (chunk, mut fits) = (chunks.chunk(start.to_chunk_pos())?, Vec::new());
        let has_room = |at: BlockPos| filter.has(chunk.block(at)) && filter.has(chunk.block(at.up()));
        for at in (start.y..=top).map(|y| BlockPos { y, ..start }) {
            let has_ground = || chunk.block(at.down()).physics().is_sturdy(Direction::Up);
            if !has_room(at) || (needs_ground && !has_ground()) {
                continue;
            }
            if !sees_sky(chunks, at) {
                fits.extend(filter.allows_underground.then_some(at));
                continue;
            }
            let lifted =
                BlockPos { y: if needs_ground { at.y } else { self.rng.gen_range(at.y..=top) }, ..at };
            fits.extend(filter.allows_surface.then(|| if has_room(lifted) { lifted } else { at }));
            break;
        }
        let (high, low): (Vec<_>, Vec<_>) = fits.into_iter().partition(|at| at.y > HIGH_Y);
        let is_high = low.is_empty() || (!high.is_empty() && self.rng.gen_ratio(3, 4));
        (if is_high { high } else { low }).choose(&mut self.rng).copied()
    }

    fn signed(&mut self, least: i32, past: i32) -> i32 {
        self.rng.gen_range(least..past) * if self.rng.r#gen() { 1 } else { -1 }
    }

    fn sort(&mut self, sorting: Sorting, origin: BlockPos, all: &mut Vec<BlockPos>) {
        let sign = match (sorting, self.difficulty) {
            (Sorting::Near, _) | (Sorting::ByDifficulty, Difficulty::Hard) => 1,
            (Sorting::Far, _) | (Sorting::ByDifficulty, Difficulty::Peaceful | Difficulty::Easy) => -1,
            _ => 0,
        };
        if sign == 0 {
            *all = all.partial_shuffle(&mut self.rng, MAX_KEPT).0.to_vec();
        } else {
            all.sort_by_key(|&at| {
                sign * <[i32; 3]>::from(at - origin).iter().map(|gap| gap * gap).sum::<i32>()
            });
            all.truncate(MAX_KEPT);
        }
    }
}

impl Filter {
    /// A liquid counts only as a source.
    fn has(&self, state: BlockState) -> bool {
        self.blocks.allows(state) && (!state.is_liquid() || state.get(PropName::Level) == Some(PropValue::_0))
    }

    fn suits_sky(&self, chunks: &ChunkMap, at: BlockPos) -> bool {
        // A solid block is dark inside, and sees the sky if the space on it does.
        (self.allows_surface && self.allows_underground)
            || if sees_sky(chunks, at.up()) { self.allows_surface } else { self.allows_underground }
    }
}
