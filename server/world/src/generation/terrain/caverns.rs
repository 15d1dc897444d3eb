//! The Nether's blocks: halls and ledges between a floor and a roof of bedrock, over a sea.

use skyholm_data::{BlockState, ChunkPos};
use smallvec::SmallVec;

use super::blocks::Blocks;
use super::lattice::{RISE, Sheet, blend, blend_up, columns};
use super::shaped::{BEDROCK_THICKNESS, Shape, lay_bedrock};
use super::surfaces::{Covering, Floor};
use crate::chunk::Heightmap;
use crate::generation::noise::{Dice, Noise, curve};

/// The first y over the roof, and over the sea.
const TOP: i32 = 128;
const SEA_LEVEL: i32 = 32;
/// What is added to the noise at each height. There is rock where the sum is over 0.
const SOLIDITY: [(f32, f32); 8] = [
    (0.0, 6.0),
    (16.0, 1.6),
    (32.0, 0.15),
    (40.0, -0.45),
    (64.0, -0.4),
    (88.0, -0.2),
    (104.0, 0.7),
    (128.0, 7.0),
];
const LEVEL_COUNT: usize = (TOP / RISE) as usize + 1;

pub struct Caverns {
    halls: Noise,
    dice: Dice,
    rock: BlockState,
    sea: BlockState,
}

impl Caverns {
    pub fn new(seed: i64, rock: BlockState, sea: BlockState) -> Self {
        Self { halls: Noise::new(seed, "halls", 84.0, 3), dice: Dice::new(seed, "strata"), rock, sea }
    }

    fn sample(&self, x: i32, z: i32) -> [f32; LEVEL_COUNT] {
        let (mut levels, height) = ([0.0; LEVEL_COUNT], |level: usize| level as i32 * RISE);
        self.halls.upward(x, z, &mut levels, |level| f64::from(height(level)) * 2.3);
        std::array::from_fn(|level| levels[level] + curve(height(level) as f32, &SOLIDITY))
    }
}

impl Shape for Caverns {
    fn height(&self, _map: Heightmap, _x: i32, _z: i32) -> i32 {
        TOP
    }

    fn sea_level(&self) -> i32 {
        SEA_LEVEL
    }

    fn fill(&self, chunk: ChunkPos, covering: &Covering, blocks: &mut Blocks) {
        let sheet = Sheet::new(chunk, |x, z| self.sample(x, z));
        blocks.reserve(TOP);
        blocks.fill_layers(0..TOP, self.rock);
        lay_bedrock(blocks, self.dice, chunk, 0, 1);
        lay_bedrock(blocks, self.dice, chunk, TOP - 1, -1);
        for (x, z) in columns(chunk) {
            let (levels, mut floors) = (blend(x, z, |x, z| *sheet.get(x, z)), SmallVec::<[i32; 4]>::new());
            let mut is_on_rock = true;
            for y in BEDROCK_THICKNESS..TOP - BEDROCK_THICKNESS {
                let level = (y / RISE) as usize;
                let is_rock = blend_up(y, [levels[level]], [levels[level + 1]])[0] > 0.0;
                if !is_rock {
                    *blocks.at(x, y, z) = if y < SEA_LEVEL { self.sea } else { BlockState::AIR };
                    floors.extend(is_on_rock.then_some(y));
                }
                is_on_rock = is_rock;
            }
            for y in floors {
                covering.cover(
                    blocks,
                    Floor { x, y, z, rock: self.rock, depth: (SEA_LEVEL - y).max(0), slope: 0 },
                );
            }
        }
    }
}
