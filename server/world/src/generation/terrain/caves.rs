//! Tunnels and caverns.
//!
//! A tunnel runs where two noises are both near 0. Two families of them share one noise, so that they cross.

use skyholm_data::{BlockState, ChunkPos};

use super::lattice::{RISE, Sheet, blend, blend_up, columns};
use crate::generation::noise::{Noise, ramp};

/// How near 0 a tunnel's noises are.
const TUNNEL_RADIUS: f32 = 0.18;
/// What the caverns' noise exceeds in them, at the least.
const CAVERN_THRESHOLD: f32 = 1.5;
/// The layers at the bottom in which nothing is cut, and those up to which caves hold lava.
const FLOOR_THICKNESS: i32 = 5;
const LAVA_DEPTH: i32 = 10;

/// The caves of one seed.
pub struct Caves {
    tunnels: [Noise; 3],
    caverns: Noise,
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
        let tunnels = [("sheets", 62.0), ("tunnels", 58.0), ("crossings", 84.0)];
        Self {
            tunnels: tunnels.map(|(name, wavelength)| Noise::new(seed, name, wavelength, 1)),
            caverns: Noise::new(seed, "caverns", 90.0, 3),
            bottom,
        }
    }

    /// What a cave puts in a block, if one passes there. [`Self::carve`] says the same of a whole chunk.
    pub fn at(&self, x: i32, y: i32, z: i32, roof: Roof) -> Option<BlockState> {
        let level = |y| blend(x, z, |x, z| self.sample(x, y, z));
        let below = y - y.rem_euclid(RISE);
        self.filling(blend_up(y, level(below), level(below + RISE)), y, roof)
    }

    /// Calls `cut` with each block of a chunk's caves, upward in each column. No ground is higher than `top`.
    pub fn carve(
        &self,
        chunk: ChunkPos,
        top: i32,
        roof_at: impl Fn(i32, i32) -> Roof,
        mut cut: impl FnMut([i32; 3], BlockState),
    ) {
        let heights = (self.bottom..top + RISE).step_by(RISE as usize);
        let sheet =
            Sheet::new(chunk, 0, |x, z| heights.clone().map(|y| self.sample(x, y, z)).collect::<Vec<_>>());
        for (x, z) in columns(chunk) {
            let (roof, level) = (roof_at(x, z), |index: usize| blend(x, z, |x, z| sheet.get(x, z)[index]));
            let mut above = level(0);
            for (index, start) in (self.bottom..roof.ground).step_by(RISE as usize).enumerate() {
                let below = std::mem::replace(&mut above, level(index + 1));
                if is_solid_between(below, above) {
                    continue;
                }
                for y in start..roof.ground.min(start + RISE) {
                    if let Some(state) = self.filling(blend_up(y, below, above), y, roof) {
                        cut([x, y, z], state);
                    }
                }
            }
        }
    }

    fn sample(&self, x: i32, y: i32, z: i32) -> [f32; 4] {
        // The shared noise changes fastest upward, which keeps most tunnels level enough to walk.
        let (y, [sheets, tunnels, crossings]) = (f64::from(y), &self.tunnels);
        [
            sheets.in_space(x, y * 1.7, z),
            tunnels.in_space(x, y, z),
            crossings.in_space(x, y, z),
            self.caverns.in_space(x, y * 2.0, z),
        ]
    }

    #[inline]
    fn filling(&self, [sheet, tunnel, crossing, cavern]: [f32; 4], y: i32, roof: Roof) -> Option<BlockState> {
        let (depth, rise) = ((roof.ground - y) as f32, (y - self.bottom - FLOOR_THICKNESS) as f32);
        let radius = TUNNEL_RADIUS * ramp(depth + 6.0 * roof.openness, 3.0, 12.0);
        let is_tunnel =
            0.6 * sheet * sheet + (tunnel * tunnel).min(2.0 * crossing * crossing) < radius * radius;
        let is_cavern = cavern > CAVERN_THRESHOLD + 3.0 * ramp(depth, 40.0, 0.0) + ramp(rise, 5.0, -1.0);
        let has_lava = y < self.bottom + LAVA_DEPTH && roof.ground > self.bottom + 2 * LAVA_DEPTH;
        ((is_tunnel || is_cavern) && rise >= 0.0).then_some(if has_lava {
            BlockState::LAVA
        } else {
            BlockState::AIR
        })
    }
}

/// Most of the rock is passed over by this. Its margins are wider than any rounding.
#[inline]
fn is_solid_between(below: [f32; 4], above: [f32; 4]) -> bool {
    let stays_beyond = |index: usize, limit: f32| {
        below[index].min(above[index]) > limit || below[index].max(above[index]) < -limit
    };
    let limit = TUNNEL_RADIUS * 1.01;
    below[3].max(above[3]) < CAVERN_THRESHOLD * 0.99
        && (stays_beyond(0, limit * 1.3) || stays_beyond(1, limit) && stays_beyond(2, limit))
}
