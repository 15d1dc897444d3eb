//! The End's blocks: the main island, a gap, and the outer islands.

use std::ops::Range;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockState, ChunkPos};

use super::biome::Biome;
use super::blocks::Blocks;
use super::lattice::{Sheet, blend, columns};
use super::shaped::Shape;
use super::surfaces::{Covering, Floor};
use crate::chunk::Heightmap;
use crate::generation::noise::{Noise, curve, lerp, ramp};

/// About how far the main island reaches. The platform of arrival, at x 100, is just off its shore.
const MAIN_RADIUS: f32 = 90.0;
/// Where the outer islands begin.
const GAP_RADIUS: f32 = 1024.0;
/// The first y over the main island's middle, and over the shores.
const SUMMIT: f32 = 64.5;
const SHORE: f32 = 57.0;
/// How far the top is above the shore, and the bottom below it, by [`Archipelago::inland`].
const TOPS: [(f32, f32); 4] = [(-1.0, -20.0), (0.0, 0.0), (0.2, 4.5), (0.7, SUMMIT - SHORE)];
const BOTTOMS: [(f32, f32); 4] = [(-1.0, -20.0), (0.0, 0.0), (0.15, 16.0), (1.0, 46.0)];

/// The islands of one seed.
pub struct Archipelago {
    islands: Noise,
    shores: Noise,
    bumps: Noise,
    has_main: bool,
}

impl Archipelago {
    pub fn end(seed: i64) -> Self {
        Self {
            islands: Noise::new(seed, "islands", 230.0, 4),
            shores: Noise::new(seed, "shores", 60.0, 2),
            bumps: Noise::new(seed, "bumps", 18.0, 2),
            has_main: true,
        }
    }

    /// Islands of stone, with no gap.
    pub fn floating(seed: i64) -> Self {
        Self { has_main: false, ..Self::end(seed) }
    }

    /// The End's biome, which is the same throughout a chunk.
    pub fn biome(&self, x: i32, z: i32) -> Biome {
        let (x, z) = (x & !15 | 8, z & !15 | 8);
        match self.inland(x, z) {
            _ if distance_from_middle(x, z) < GAP_RADIUS => Biome::TheEnd,
            0.3.. => Biome::EndHighlands,
            0.05.. => Biome::EndMidlands,
            -0.2.. => Biome::EndBarrens,
            _ => Biome::SmallEndIslands,
        }
    }

    /// 0 at a shore, and about 1 in the middle of a large island.
    fn inland(&self, x: i32, z: i32) -> f32 {
        let distance = if self.has_main { distance_from_middle(x, z) } else { f32::MAX };
        if distance < 2.0 * MAIN_RADIUS {
            1.0 - distance / (MAIN_RADIUS - 5.0 + 3.5 * self.shores.at(x, z).clamp(-3.0, 3.0))
        } else if distance > GAP_RADIUS {
            lerp(-1.0, 0.55 * (self.islands.at(x, z) - 0.55), ramp(distance - GAP_RADIUS, 0.0, 80.0))
        } else {
            -1.0
        }
    }

    /// The bottom and the top of the rock. Off an island the bottom is the higher.
    fn sample(&self, x: i32, z: i32) -> [f32; 2] {
        let inland = self.inland(x, z);
        let is_level = self.has_main && distance_from_middle(x, z) < 2.0 * MAIN_RADIUS;
        let swell = if is_level { 0.0 } else { 2.5 * self.shores.at(x, z) };
        let roughness = 1.0 + 0.12 * self.bumps.at(x, z);
        [(SHORE + swell - curve(inland, &BOTTOMS) * roughness).max(2.0), SHORE + swell + curve(inland, &TOPS)]
    }
}

impl Shape for Archipelago {
    fn height(&self, _map: Heightmap, x: i32, z: i32) -> i32 {
        let rock = rock_in(blend(x, z, |x, z| self.sample(x, z)));
        // The caller raises this to the bottom of its dimension.
        if rock.is_empty() { DimensionKind::Overworld.min_y() } else { rock.end }
    }

    fn sea_level(&self) -> i32 {
        0
    }

    fn fill(&self, chunk: ChunkPos, covering: &Covering, blocks: &mut Blocks) {
        let sheet = Sheet::new(chunk, |x, z| self.sample(x, z));
        let rock = if self.has_main { BlockState::END_STONE } else { BlockState::STONE };
        for (x, z) in columns(chunk) {
            let heights = rock_in(blend(x, z, |x, z| *sheet.get(x, z)));
            if !heights.is_empty() {
                blocks.reserve(heights.end);
                blocks.fill_column(x, heights.clone(), z, rock);
                covering.cover(blocks, Floor { x, y: heights.end, z, rock, depth: 0, slope: 0 });
            }
        }
    }
}

fn rock_in([bottom, top]: [f32; 2]) -> Range<i32> {
    bottom as i32..top as i32
}

fn distance_from_middle(x: i32, z: i32) -> f32 {
    (f64::from(x) * f64::from(x) + f64::from(z) * f64::from(z)).sqrt() as f32
}
