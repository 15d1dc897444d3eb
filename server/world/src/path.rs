//! Where a walking body can stand, and a bounded search for its way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use skyholm_data::{
    BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, ChunkPos, DVec3, Direction,
    PropName,
};

use crate::{Area, Chunk, ChunkMap};

/// One search looks at no more places than this.
const MAX_PLACES: usize = 1024;
/// A search sees this many blocks around its start, and no way is longer than that to begin with.
const REACH: i32 = 32;
const MAX_RISE: f64 = 1.25;
/// A longer fall hurts.
const MAX_DROP: i32 = 3;
/// A block up to this high, such as a bed, is stood in and not on.
const LOW: f64 = 0.5625;
const SIDES: [[i32; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]];

/// Blocks to walk among.
pub trait Ground {
    /// `None` where nothing is loaded.
    fn loaded_block(&self, position: BlockPos) -> Option<BlockState>;
}

/// The chunks around a point as they were, for a search off the tick.
pub struct Snapshot(FxHashMap<ChunkPos, Arc<Chunk>>);

/// The body that a way is found for.
#[derive(Clone, Copy)]
pub struct Walker {
    /// In blocks.
    pub width: f64,
    /// In blocks.
    pub height: f64,
    /// Whether fire and hot floors are nothing to it.
    pub is_fireproof: bool,
    /// Whether a shut door is no wall to it, unless it is of iron.
    pub opens_doors: bool,
}

/// What a search has found.
pub struct Way {
    /// Points to walk to, the last one first.
    pub steps: Vec<DVec3>,
    /// If not, it leads as near as the search came.
    pub arrives: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Open,
    Water,
    /// An open trapdoor. As in vanilla, it is taken for a floor, which mob farms rely on.
    Flap,
    /// With the height of its top.
    Solid(f64),
    Harmful,
}

#[derive(Clone, Copy)]
enum Footing {
    Floor(f64),
    Gap,
    Blocked,
}

/// The cell that the feet are in, and their height.
type Place = (BlockPos, f64);

impl Ground for ChunkMap {
    fn loaded_block(&self, position: BlockPos) -> Option<BlockState> {
        Some(self.chunk(position.to_chunk_pos())?.block(position))
    }
}

impl Ground for Snapshot {
    fn loaded_block(&self, position: BlockPos) -> Option<BlockState> {
        Some(self.0.get(&position.to_chunk_pos())?.block(position))
    }
}

impl Snapshot {
    /// Shares the loaded chunks that a search from this point may look at.
    pub fn around(chunks: &ChunkMap, point: DVec3) -> Self {
        let near = Area::around(BlockPos::from_pos(point), REACH).chunks();
        Self(near.filter_map(|at| Some((at, chunks.chunk(at)?.clone()))).collect())
    }
}

impl Walker {
    /// The height at which it could stand with its feet in this cell, out of any water.
    pub fn floor_at(&self, ground: &impl Ground, cell: BlockPos) -> Option<f64> {
        match self.footing(ground, cell) {
            Footing::Floor(height) if self.cell(ground, cell) != Cell::Water => Some(height),
            _ => None,
        }
    }

    /// Whether feet that come to this point meet a floor, or a wall, with no harm and no long fall.
    pub fn is_safe(&self, ground: &impl Ground, point: DVec3) -> bool {
        let feet = BlockPos::from_pos(point + DVec3::Y * (0.99 - LOW));
        let mut cells = (0..=MAX_DROP + 1).map(|depth| self.cell(ground, feet.along(Direction::Down, depth)));
        cells.find(|&cell| cell != Cell::Open).is_some_and(|cell| cell != Cell::Harmful)
    }

    /// Whether feet at this point are in or on something that harms them.
    pub fn is_in_harm(&self, ground: &impl Ground, point: DVec3) -> bool {
        let feet = BlockPos::from_pos(point);
        [feet, feet.down()].into_iter().any(|cell| self.cell(ground, cell) == Cell::Harmful)
    }

    /// Whether it can simply walk along the line between two points.
    pub fn is_straight(&self, ground: &impl Ground, from: DVec3, to: DVec3) -> bool {
        let (mut place, length) = (self.place_of(ground, from), from.distance(to));
        let step_count = (2.0 * length).ceil().max(1.0) as i32;
        length <= REACH.into()
            && (1..=step_count).all(|step| {
                let next = self.cell_of(from.lerp(to, f64::from(step) / f64::from(step_count)));
                let side = [next.x - place.0.x, next.z - place.0.z];
                side == [0, 0] || self.step(ground, place, side).map(|next| place = next).is_some()
            })
            && (place.1 - to.y).abs() <= MAX_RISE
    }

    /// A* with a bound on its work.
    pub fn search(&self, ground: &impl Ground, from: DVec3, to: DVec3) -> Way {
        let (start, end) = (self.place_of(ground, from), self.place_of(ground, to));
        let left = |place: Place| self.point_of(place).distance(self.point_of(end));
        // Each place that has been reached, with the index of the one before it and the cost of getting there.
        let mut reached = vec![(start, 0, 0.0)];
        let mut cheapest = FxHashMap::from_iter([(start.0, 0.0)]);
        let (mut open, mut nearest) = (BinaryHeap::from([Reverse((0, 0))]), 0);
        for _ in 0..MAX_PLACES {
            let Some(Reverse((_, index))) = open.pop() else { break };
            let (place, _, cost) = reached[index];
            if left(place) < left(reached[nearest].0) {
                nearest = index;
            }
            if place.0 == end.0 {
                break;
            }
            for next in SIDES.into_iter().filter_map(|side| self.step(ground, place, side)) {
                let wading = if self.cell(ground, next.0) == Cell::Water { 3.0 } else { 0.0 };
                let cost = cost + self.point_of(place).distance(self.point_of(next)) + wading;
                if cheapest.get(&next.0).is_none_or(|&known| cost < known - 0.1) {
                    cheapest.insert(next.0, cost);
                    // Overrating what is left finds a way sooner, which is seldom much longer.
                    open.push(Reverse((((cost + 1.3 * left(next)) * 64.0) as u64, reached.len())));
                    reached.push((next, index, cost));
                }
            }
        }
        let back = std::iter::successors(Some(nearest), |&index| Some(reached[index].1));
        let steps = back.take_while(|&index| index != 0).map(|index| self.point_of(reached[index].0));
        Way { steps: steps.collect(), arrives: left(reached[nearest].0) < 1.5 }
    }

    /// How many cells it covers along x and along z.
    fn span(&self) -> i32 {
        (self.width.ceil() as i32).clamp(1, 3)
    }

    fn cell_of(&self, point: DVec3) -> BlockPos {
        let inset = f64::from(self.span() - 1) / 2.0;
        BlockPos::from_pos(point + DVec3::new(-inset, 0.99 - LOW, -inset))
    }

    fn point_of(&self, (cell, height): Place) -> DVec3 {
        let half = f64::from(self.span()) / 2.0;
        DVec3::new(f64::from(cell.x) + half, height, f64::from(cell.z) + half)
    }

    fn place_of(&self, ground: &impl Ground, point: DVec3) -> Place {
        self.landing(ground, self.cell_of(point)).unwrap_or((self.cell_of(point), point.y))
    }

    fn step(&self, ground: &impl Ground, (from, height): Place, [x, z]: [i32; 2]) -> Option<Place> {
        let to = from + BlockPos::new(x, 0, z);
        let is_floor =
            |x, z| matches!(self.footing(ground, from + BlockPos::new(x, 0, z)), Footing::Floor(_));
        (x == 0 || z == 0 || (is_floor(x, 0) && is_floor(0, z))).then_some(())?;
        let up = || match (self.footing(ground, to.up()), self.footing(ground, from.up())) {
            (Footing::Floor(top), Footing::Gap | Footing::Floor(_)) => Some((to.up(), top)),
            _ => None,
        };
        self.landing(ground, to).or_else(up).filter(|next| next.1 - height <= MAX_RISE)
    }

    fn landing(&self, ground: &impl Ground, top: BlockPos) -> Option<Place> {
        for cell in (0..=MAX_DROP).map(|depth| top.along(Direction::Down, depth)) {
            match self.footing(ground, cell) {
                Footing::Floor(height) => return Some((cell, height)),
                Footing::Blocked => return None,
                Footing::Gap => {}
            }
        }
        None
    }

    fn footing(&self, ground: &impl Ground, corner: BlockPos) -> Footing {
        let span = self.span();
        let mut best = Footing::Gap;
        for column in 0..span * span {
            best = match (best, self.column(ground, corner + BlockPos::new(column % span, 0, column / span)))
            {
                (_, Footing::Blocked) => return Footing::Blocked,
                (Footing::Floor(one), Footing::Floor(other)) => Footing::Floor(one.max(other)),
                (Footing::Gap, other) | (other, _) => other,
            };
        }
        best
    }

    fn column(&self, ground: &impl Ground, feet: BlockPos) -> Footing {
        let base = match self.cell(ground, feet) {
            Cell::Solid(top) if top <= LOW => Some(top),
            Cell::Water => Some(0.0),
            Cell::Open | Cell::Flap => match self.cell(ground, feet.down()) {
                Cell::Solid(top) if top > 1.0 => return Footing::Blocked,
                Cell::Solid(top) if top > LOW => Some(top - 1.0),
                Cell::Flap => Some(0.0),
                Cell::Harmful => return Footing::Blocked,
                _ => None,
            },
            Cell::Solid(_) | Cell::Harmful => return Footing::Blocked,
        };
        let is_free = |rise| {
            matches!(
                self.cell(ground, feet.along(Direction::Up, rise)),
                Cell::Open | Cell::Water | Cell::Flap
            )
        };
        // A carpet in a doorway does not stop what only just fits.
        match (1..(base.unwrap_or(0.0) + self.height - 0.07).ceil() as i32).all(is_free) {
            true => base.map_or(Footing::Gap, |base| Footing::Floor(f64::from(feet.y) + base)),
            false => Footing::Blocked,
        }
    }

    fn cell(&self, ground: &impl Ground, position: BlockPos) -> Cell {
        use BlockKind::*;
        let Some(state) = ground.loaded_block(position) else { return Cell::Harmful };
        match state.to_kind() {
            Air => return Cell::Open,
            Cactus | Lava | PowderSnow | SweetBerryBush | WitherRose => return Cell::Harmful,
            Campfire | Fire | MagmaBlock | SoulCampfire | SoulFire if !self.is_fireproof => {
                return Cell::Harmful;
            }
            Ladder | Scaffolding => return Cell::Open,
            Barrel => {}
            kind if self.opens_doors && kind != IronDoor && state.is_in(BlockTag::Doors) => {
                return Cell::Open;
            }
            _ if state.flag(PropName::Open) && state.is_in(BlockTag::Trapdoors) => return Cell::Flap,
            _ if state.flag(PropName::Open) => return Cell::Open,
            _ => {}
        }
        match state.collision_shapes().map(|shape| shape.max().y).reduce(f64::max) {
            Some(top) => Cell::Solid(top),
            None if state.has_fluid() => Cell::Water,
            None => Cell::Open,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ZOMBIE: Walker = Walker { width: 0.6, height: 1.95, is_fireproof: false, opens_doors: false };

    /// Seen from above, with z going down: stone this many blocks high, a fence on stone, or lava.
    struct Plan(&'static [&'static str]);

    impl Ground for Plan {
        fn loaded_block(&self, at: BlockPos) -> Option<BlockState> {
            let sign = self.0.get(usize::try_from(at.z).ok()?)?.chars().nth(usize::try_from(at.x).ok()?)?;
            Some(match (sign, at.y) {
                ('f', 1) => BlockState::OAK_FENCE,
                ('f', 0) => BlockState::STONE,
                ('l', 0) => BlockState::LAVA,
                _ if (0..sign.to_digit(10).unwrap_or(0) as i32).contains(&at.y) => BlockState::STONE,
                _ => BlockState::AIR,
            })
        }
    }

    /// From the first cell of the first row to its last.
    fn length(walker: Walker, rows: &'static [&'static str]) -> Option<usize> {
        let top = |x: usize| {
            DVec3::new(x as f64 + 0.5, (rows[0].as_bytes()[x] - b'0').into(), 0.5)
                + DVec3::new(1.0, 0.0, 1.0) * f64::from(walker.span() - 1) / 2.0
        };
        let way = walker.search(&Plan(rows), top(0), top(rows[0].len() - walker.span() as usize));
        way.arrives.then_some(way.steps.len())
    }

    #[test]
    fn a_way_climbs_one_block_and_drops_three() {
        assert_eq!(length(ZOMBIE, &["123411"]), Some(5));
        assert_eq!(length(ZOMBIE, &["11311"]), None);
        assert_eq!(length(ZOMBIE, &["5111"]), None);
    }

    #[test]
    fn a_way_goes_round_walls_fences_lava_and_holes_and_cuts_no_corner() {
        for rows in [&["131", "111"], &["1f1", "111"], &["1l1", "111"], &["101", "111"]] {
            assert_eq!(length(ZOMBIE, rows), Some(4), "{rows:?}");
            assert!(!ZOMBIE.is_straight(&Plan(rows), [0.5, 1.0, 0.5].into(), [2.5, 1.0, 0.5].into()));
        }
    }

    #[test]
    fn a_spider_needs_a_gap_of_two() {
        let spider = Walker { width: 1.4, height: 0.9, ..ZOMBIE };
        assert_eq!(length(spider, &["11411", "11111", "11411"]), None);
        assert!(length(spider, &["11411", "11111", "11111"]).is_some());
    }
}
