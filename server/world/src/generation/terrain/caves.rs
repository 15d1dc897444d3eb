//! Tunnels and caverns.
//!
//! A tunnel runs where two noises are both near 0. Two families of them share one noise, so that they cross.

use std::array::from_fn;

use skyholm_data::{BlockState, ChunkPos};

use super::lattice::{RISE, blend, blend_up};
use crate::generation::noise::{Noise, lerp, ramp};

/// How near 0 a tunnel's noises are.
const TUNNEL_RADIUS: f32 = 0.18;
/// What the caverns' noise exceeds in them, at the least.
const CAVERN_THRESHOLD: f32 = 1.5;
/// Under this much ground, caves no longer shrink from the surface.
const FULL_DEPTH: f32 = 40.0;
/// The layers at the bottom in which nothing is cut, and those up to which caves hold lava.
const FLOOR_THICKNESS: i32 = 5;
const LAVA_DEPTH: i32 = 10;

/// The noises are so smooth that every eighth column of them will do.
const STRIDE: i32 = 8;
/// The most samples that a column has.
const MAX_LEVEL_COUNT: usize = 384 / RISE as usize + 2;
/// How much each noise is flattened. The shared one changes fastest upward, which keeps most tunnels level.
const FLATTENINGS: [f64; 4] = [1.7, 1.0, 1.0, 2.0];

/// The caves of one seed.
pub struct Caves {
    /// The tunnels' shared one, their other two, and the caverns'.
    noises: [Noise; 4],
    /// The y of the ground's lowest block.
    bottom: i32,
}

/// What lies over a column's caves.
#[derive(Clone, Copy)]
pub struct Roof {
    /// The first y over the ground.
    pub ground: i32,
    /// How freely tunnels come up to the surface, from 0 to 1.
    pub openness: f32,
}

impl Caves {
    pub fn new(seed: i64, bottom: i32) -> Self {
        let noises =
            [("sheets", 62.0, 1), ("tunnels", 58.0, 1), ("crossings", 84.0, 1), ("caverns", 90.0, 2)];
        Self {
            noises: noises.map(|(name, wavelength, count)| Noise::new(seed, name, wavelength, count)),
            bottom,
        }
    }

    /// What a cave puts in a block, if one passes there. [`Self::carve`] says the same of a whole chunk.
    pub fn at(&self, x: i32, y: i32, z: i32, roof: Roof) -> Option<BlockState> {
        let level = |y| blend(x, z, |x, z| self.sample(x, y, z));
        let below = y - y.rem_euclid(RISE);
        let values = blend_up(y, level(below), level(below + RISE));
        self.is_hollow(values, y, roof.ground as f32, roof.openness).then(|| self.filling(y, roof.ground))
    }

    /// Calls `cut` with each block of a chunk's caves, upward in each column. No ground is higher than `top`.
    pub fn carve(
        &self,
        chunk: ChunkPos,
        top: i32,
        roof_at: impl Fn(i32, i32) -> Roof,
        mut cut: impl FnMut([i32; 3], BlockState),
    ) {
        let level_count = ((top - self.bottom + RISE - 1) / RISE) as usize + 1;
        let mut samples = [[[0.0; MAX_LEVEL_COUNT]; 4]; 9];
        for (column, index) in samples.iter_mut().zip(0..) {
            let (x, z) = (chunk.x * 16 + index % 3 * STRIDE, chunk.z * 16 + index / 3 * STRIDE);
            for ((noise, levels), flattening) in self.noises.iter().zip(column).zip(FLATTENINGS) {
                let height = |level| f64::from(self.bottom + level as i32 * RISE) * flattening;
                noise.upward(x, z, &mut levels[..level_count], height);
            }
        }
        let mut sheet = [[[0.0; 4]; MAX_LEVEL_COUNT]; 25];
        for (column, index) in sheet.iter_mut().zip(0..) {
            let around = strided(index % 5 * 4, index / 5 * 4)
                .map(|(x, z)| &samples[(z / STRIDE * 3 + x / STRIDE) as usize]);
            for (level, values) in column[..level_count].iter_mut().enumerate() {
                *values = mean(|corner, noise| around[corner][noise][level]);
            }
        }
        // A square of 4 by 4 columns at a time, in loops that the compiler does several columns at once.
        for (x, z) in (0..16).map(|square| (chunk.x * 16 + square % 4 * 4, chunk.z * 16 + square / 4 * 4)) {
            let column = |index: usize| (x + index as i32 % 4, z + index as i32 / 4);
            let roofs: [Roof; 16] = from_fn(|index| roof_at(column(index).0, column(index).1));
            let (grounds, opennesses) =
                (roofs.map(|roof| roof.ground as f32), roofs.map(|roof| roof.openness));
            let first = ((z & 15) / 4 * 5 + (x & 15) / 4) as usize;
            let corners = [&sheet[first], &sheet[first + 1], &sheet[first + 5], &sheet[first + 6]];
            let sample = |level: usize| from_fn(|noise| from_fn(|corner| corners[corner][level][noise]));
            let highest = roofs.iter().map(|roof| roof.ground).fold(self.bottom, i32::max);
            let lowest = grounds.into_iter().fold(f32::MAX, f32::min);
            let mut above = sample(0);
            for (level, start) in (self.bottom..highest).step_by(RISE as usize).enumerate() {
                let below = std::mem::replace(&mut above, sample(level + 1));
                if is_solid_between(&below, &above) {
                    continue;
                }
                let (below, above) = (spread(&below), spread(&above));
                for y in start..highest.min(start + RISE) {
                    let share = (y - start) as f32 / RISE as f32;
                    let values =
                        |index: usize| from_fn(|noise| lerp(below[noise][index], above[noise][index], share));
                    let mut hollow = match y as f32 + FULL_DEPTH <= lowest {
                        true => bits_of(|index| self.is_hollow(values(index), y, lowest, 0.0)),
                        false => bits_of(|index| {
                            self.is_hollow(values(index), y, grounds[index], opennesses[index])
                        }),
                    };
                    while hollow != 0 {
                        let index = hollow.trailing_zeros() as usize;
                        cut([column(index).0, y, column(index).1], self.filling(y, roofs[index].ground));
                        hollow &= hollow - 1;
                    }
                }
            }
        }
    }

    fn sample(&self, x: i32, y: i32, z: i32) -> [f32; 4] {
        let around = strided(x, z);
        mean(|corner, noise| {
            self.noises[noise].in_space(around[corner].0, f64::from(y) * FLATTENINGS[noise], around[corner].1)
        })
    }

    /// It has no branches, for the sake of [`Self::carve`].
    #[inline(always)]
    fn is_hollow(
        &self,
        [sheet, tunnel, crossing, cavern]: [f32; 4],
        y: i32,
        ground: f32,
        openness: f32,
    ) -> bool {
        let (depth, rise) = (ground - y as f32, (y - self.bottom - FLOOR_THICKNESS) as f32);
        let radius = TUNNEL_RADIUS * ramp(depth + 6.0 * openness, 3.0, 12.0);
        let room = radius * radius - 0.6 * sheet * sheet;
        let is_tunnel = (tunnel * tunnel < room) | (2.0 * crossing * crossing < room);
        let is_cavern =
            cavern > CAVERN_THRESHOLD + 3.0 * ramp(depth, FULL_DEPTH, 0.0) + ramp(rise, 5.0, -1.0);
        (is_tunnel | is_cavern) & (rise >= 0.0) & (depth > 0.0)
    }

    #[inline]
    fn filling(&self, y: i32, ground: i32) -> BlockState {
        let has_lava = y < self.bottom + LAVA_DEPTH && ground > self.bottom + 2 * LAVA_DEPTH;
        if has_lava { BlockState::LAVA } else { BlockState::AIR }
    }
}

/// The sampled columns around one that is a multiple of 4. It lies on them, or halfway between.
#[inline]
fn strided(x: i32, z: i32) -> [(i32, i32); 4] {
    let [(west, east), (north, south)] = [x, z].map(|own| (own & -STRIDE, (own + STRIDE / 2) & -STRIDE));
    [(west, north), (east, north), (west, south), (east, south)]
}

/// That of four corners, for each noise.
#[inline(always)]
fn mean(value: impl Fn(usize, usize) -> f32) -> [f32; 4] {
    from_fn(|noise| ((value(0, noise) + value(1, noise)) + (value(2, noise) + value(3, noise))) / 4.0)
}

#[inline(always)]
fn bits_of(test: impl Fn(usize) -> bool) -> u32 {
    let mut bits = 0;
    for index in 0..16 {
        bits |= u32::from(test(index)) << index;
    }
    bits
}

/// Each noise in the columns of a square, from its corners. It gives exactly what [`blend`] gives.
#[inline]
fn spread(noises: &[[f32; 4]; 4]) -> [[f32; 16]; 4] {
    let mut all = [[0.0; 16]; 4];
    for (values, corners) in all.iter_mut().zip(noises) {
        for (index, value) in values.iter_mut().enumerate() {
            let row = |start: usize| lerp(corners[start], corners[start + 1], (index % 4) as f32 / 4.0);
            *value = lerp(row(0), row(2), (index / 4) as f32 / 4.0);
        }
    }
    all
}

/// Most of the rock is passed over by this. Its margins are wider than any rounding.
#[inline]
fn is_solid_between(below: &[[f32; 4]; 4], above: &[[f32; 4]; 4]) -> bool {
    let all = |noise: usize, test: &dyn Fn(f32) -> bool| {
        (0..4).fold(true, |all, corner| all & test(below[noise][corner]) & test(above[noise][corner]))
    };
    let stays_beyond =
        |noise, limit: f32| all(noise, &|value| value > limit) | all(noise, &|value| value < -limit);
    let limit = TUNNEL_RADIUS * 1.01;
    all(3, &|value| value < CAVERN_THRESHOLD * 0.99)
        & (stays_beyond(0, limit * 1.3) | stays_beyond(1, limit) & stays_beyond(2, limit * 0.71))
}
