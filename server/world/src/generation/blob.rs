//! The shape of a vein of ore: a row of balls, thickest in the middle.
//!
//! Working one out takes longer than placing it, so each size has a stock of shapes from which one is picked.

use std::f32::consts::PI;
use std::sync::OnceLock;

use skyholm_data::{BlockPos, ChunkPos};

use super::Canvas;
use super::providers::between;
use crate::Area;
use crate::chunk::Heightmap;
use crate::java_random::JavaRandom;

/// The greatest size.
pub const MAX_SIZE: i32 = 128;
/// More would not stay in the processor's cache.
const STOCK_COUNT: usize = 64;
/// So many are drawn for each that is kept. Those kept are spread evenly by bulk, so that they yield the true mean.
const DRAWS_PER_SHAPE: usize = 8;

static STOCKS: [OnceLock<Vec<Blob>>; MAX_SIZE as usize + 1] = [const { OnceLock::new() }; _];

/// Its cells, around the origin.
#[derive(Clone)]
pub struct Blob {
    rows: Vec<([i8; 3], u32)>,
    cell_count: i32,
}

impl Blob {
    /// One of a size, which is brought within 0 and [`MAX_SIZE`].
    pub fn pick(size: i32, random: &mut JavaRandom) -> &'static Self {
        let size = size.clamp(0, MAX_SIZE);
        &STOCKS[size as usize].get_or_init(|| Self::stock(size))[random.below(STOCK_COUNT)]
    }

    /// The box that holds any of a size.
    pub fn bounds(size: i32, origin: BlockPos) -> Area {
        let girth = (size + 15) / 16 + 1;
        let reach = BlockPos::new((size + 7) / 8 + girth, girth + 2, (size + 7) / 8 + girth);
        Area { min: origin - reach, max: origin + reach }
    }

    /// Whether that box reaches down to the bare land anywhere. If not, the game places nothing.
    pub fn touches_ground(size: i32, origin: BlockPos, canvas: &Canvas) -> bool {
        let Area { min, max } = Self::bounds(size, origin);
        let is_under = |at: BlockPos| min.y <= canvas.bare_height(Heightmap::OceanFloor, at.x, at.z);
        // Most blobs are settled by their chunks' highest columns, or by their own.
        let [first, last] = [min, max].map(BlockPos::to_chunk_pos);
        let is_reached = |x, z| min.y <= canvas.highest_bare_floor(ChunkPos::new(x, z));
        (first.z..last.z + 1).any(|z| (first.x..last.x + 1).any(|x| is_reached(x, z)))
            && (is_under(origin) || Area { min, max: BlockPos { y: min.y, ..max } }.positions().any(is_under))
    }

    /// How many cells it has.
    pub fn cell_count(&self) -> i32 {
        self.cell_count
    }

    /// Lines eastward: where each starts, and a bit for each block from there that is a cell.
    #[inline]
    pub fn rows(&self, origin: BlockPos) -> impl Iterator<Item = (BlockPos, u32)> {
        self.rows
            .iter()
            .map(move |&([x, y, z], cells)| (origin + BlockPos::new(x.into(), y.into(), z.into()), cells))
    }

    /// Each cell, once.
    pub fn cells(&self, origin: BlockPos) -> impl Iterator<Item = BlockPos> {
        self.rows(origin).flat_map(|(start, cells)| {
            let within = (0..32 - cells.leading_zeros() as i32).filter(move |x| cells >> x & 1 == 1);
            within.map(move |x| BlockPos { x: start.x + x, ..start })
        })
    }

    fn stock(size: i32) -> Vec<Self> {
        let random = &mut JavaRandom::new(size.into());
        let mut drawn: Vec<_> = (0..STOCK_COUNT * DRAWS_PER_SHAPE).map(|_| Self::new(size, random)).collect();
        drawn.sort_by_key(Self::cell_count);
        drawn.iter().skip(DRAWS_PER_SHAPE / 2).step_by(DRAWS_PER_SHAPE).cloned().collect()
    }

    fn new(size: i32, random: &mut JavaRandom) -> Self {
        let (sine, cosine) = (random.fraction() * PI).sin_cos();
        let (half, ends) = (size as f32 / 8.0, [0; 2].map(|_| between(random, -2, 0) as f32));
        let reach = Self::bounds(size, BlockPos::default()).max;
        // One word for each row along x, which is at most 51 long.
        let row_count = 2 * reach.z + 1;
        let mut words = vec![0u64; ((2 * reach.y + 1) * row_count) as usize];
        for part in (0..size).map(|index| index as f32 / size as f32) {
            let radius = (((PI * part).sin() + 1.0) * random.fraction() * size as f32 / 16.0 + 1.0) / 2.0;
            // From the centre of the box's first cell, so that cells' centres are whole numbers.
            let x = reach.x as f32 - 0.5 + sine * half * (1.0 - 2.0 * part);
            let y = reach.y as f32 - 0.5 + ends[0] + (ends[1] - ends[0]) * part;
            let z = reach.z as f32 - 0.5 + cosine * half * (1.0 - 2.0 * part);
            let within =
                |centre: f32, radius: f32| (centre - radius + 1.0) as i32..(centre + radius + 0.9999) as i32;
            for (row_y, row_z) in within(y, radius).flat_map(|y| within(z, radius).map(move |z| (y, z))) {
                let left = radius * radius - (row_y as f32 - y).powi(2) - (row_z as f32 - z).powi(2);
                if left > 0.0 {
                    let span = within(x, left.sqrt());
                    words[(row_y * row_count + row_z) as usize] |= ((1 << span.len()) - 1) << span.start;
                }
            }
        }
        let (cell_count, mut rows) = (words.iter().map(|word| word.count_ones() as i32).sum(), Vec::new());
        for (mut word, index) in words.into_iter().zip(0..) {
            while word != 0 {
                let x = word.trailing_zeros();
                let start = BlockPos::new(x as i32, index / row_count, index % row_count) - reach;
                rows.push((<[i32; 3]>::from(start).map(|offset| offset as i8), (word >> x) as u32));
                word &= !(u64::from(u32::MAX) << x);
            }
        }
        Self { rows, cell_count }
    }
}

/// The cells of a boulder, which is three small lumps that overlap. A cell may come more than once.
pub fn boulder(mut centre: BlockPos, random: &mut JavaRandom) -> Vec<BlockPos> {
    let mut cells = Vec::new();
    for _ in 0..3 {
        let reach: BlockPos = [0; 3].map(|_| between(random, 0, 1)).into();
        let radius = (reach.x + reach.y + reach.z) as f32 / 3.0 + 0.5;
        let is_inside = |at: &BlockPos| (at.x * at.x + at.y * at.y + at.z * at.z) as f32 <= radius * radius;
        let offsets = Area::between(BlockPos::default() - reach, reach).positions();
        cells.extend(offsets.filter(is_inside).map(|at| centre + at));
        centre = centre - [0; 3].map(|_| between(random, 0, 1)).into();
    }
    cells
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The game's rule, cell by cell.
    fn plain_cells(size: i32, random: &mut JavaRandom) -> BTreeSet<[i32; 3]> {
        let (angle, ends) = (random.fraction() * PI, [0; 2].map(|_| random.below(3) as f32 - 2.0));
        let balls = Vec::from_iter((0..size).map(|index| index as f32 / size as f32).map(|part| {
            let along = size as f32 / 8.0 * (1.0 - 2.0 * part);
            let centre = [angle.sin() * along, ends[0] + (ends[1] - ends[0]) * part, angle.cos() * along];
            (centre, (((PI * part).sin() + 1.0) * random.fraction() * size as f32 / 16.0 + 1.0) / 2.0)
        }));
        let cells = Blob::bounds(size, BlockPos::default()).positions().map(<[i32; 3]>::from);
        let is_inside = |cell: &[i32; 3]| {
            balls.iter().any(|(centre, radius)| {
                (0..3).map(|axis| (cell[axis] as f32 + 0.5 - centre[axis]).powi(2)).sum::<f32>()
                    < radius * radius
            })
        };
        cells.filter(is_inside).collect()
    }

    #[test]
    fn the_stock_yields_what_the_rule_does() {
        for size in [4, 9, 17] {
            let random = &mut JavaRandom::new(99);
            let plain = (0..2000).map(|_| plain_cells(size, random).len()).sum::<usize>() as f32 / 2000.0;
            let stocked =
                Blob::stock(size).iter().map(Blob::cell_count).sum::<i32>() as f32 / STOCK_COUNT as f32;
            assert!((stocked / plain - 1.0).abs() < 0.05, "{size}: {stocked} {plain}");
        }
    }

    #[test]
    fn it_has_each_cell_whose_centre_is_in_a_ball() {
        for (size, seed) in [0, 3, 9, 33, 64, 128].into_iter().flat_map(|size| [(size, 1), (size, 4000)]) {
            let blob = Blob::new(size, &mut JavaRandom::new(seed));
            let cells = Vec::from_iter(blob.cells(BlockPos::default()).map(<[i32; 3]>::from));
            assert_eq!(cells.len(), blob.cell_count() as usize);
            assert_eq!(BTreeSet::from_iter(cells), plain_cells(size, &mut JavaRandom::new(seed)), "{size}");
        }
    }
}
