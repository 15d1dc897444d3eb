//! The overworld's blocks: rock up to the landscape's height, the sea over what is lower, and caves within.

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockState, ChunkPos};

use super::blocks::Blocks;
use super::caves::{Caves, Roof};
use super::landscape::{Landscape, Relief, SEA_LEVEL};
use super::lattice::{Sheet, blend, columns};
use super::shaped::{Shape, fade, lay_bedrock};
use super::surfaces::{Covering, Floor, held_up};
use crate::chunk::Heightmap;
use crate::generation::noise::{Dice, ramp};

/// Where deepslate gives way to stone. No ground is this low.
const DEEPSLATE_LAYERS: [i32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];
/// How much is left between water and any cave under it.
const SEA_BED_THICKNESS: i32 = 3;

pub struct Continents {
    landscape: Landscape,
    caves: Option<Caves>,
    dice: Dice,
    kind: DimensionKind,
}

/// The first y over the ground, in a chunk and in the ring of columns around it.
struct Grounds {
    corner: (i32, i32),
    heights: [i32; 18 * 18],
}

impl Continents {
    pub fn new(seed: i64, relief: Relief, kind: DimensionKind, has_caves: bool) -> Self {
        Self {
            landscape: Landscape::new(seed, relief),
            caves: has_caves.then(|| Caves::new(seed, kind.min_y())),
            dice: Dice::new(seed, "strata"),
            kind,
        }
    }

    /// The landscape is sampled where the biomes are, in the middle of each 4 by 4 columns.
    fn sample(&self, x: i32, z: i32) -> [f32; 1] {
        [self.landscape.site(x + 2, z + 2).height]
    }

    fn ground(&self, x: i32, z: i32, sample: impl Fn(i32, i32) -> [f32; 1]) -> i32 {
        (blend(x - 2, z - 2, sample)[0] as i32).min(self.kind.min_y() + self.kind.height())
    }

    fn grounds(&self, chunk: ChunkPos, covering: &Covering) -> Grounds {
        let sheet = Sheet::of_middles(chunk, |middles| {
            match middles.map(|(x, z)| covering.stacks.get(x, z).height) {
                known if known[0].is_some() => known.map(|height| [height.unwrap_or_default()]),
                _ => self.landscape.sites(middles).map(|site| [site.height]),
            }
        });
        let corner = (chunk.x * 16 - 1, chunk.z * 16 - 1);
        let heights = std::array::from_fn(|index| {
            self.ground(corner.0 + index as i32 % 18, corner.1 + index as i32 / 18, |x, z| *sheet.get(x, z))
        });
        Grounds { corner, heights }
    }

    fn carve(caves: &Caves, chunk: ChunkPos, grounds: &Grounds, top: i32, blocks: &mut Blocks) {
        let (ground_at, mut dry_tops) = (|x, z| grounds.at(x, z), [0; 256]);
        dry_tops.iter_mut().zip(columns(chunk)).for_each(|(top, (x, z))| *top = dry_top(x, z, ground_at));
        caves.carve(
            chunk,
            top,
            |x, z| roof_over(ground_at(x, z)),
            |[x, y, z], state| {
                if !(dry_tops[((z & 15) << 4 | x & 15) as usize]..SEA_LEVEL).contains(&y) {
                    *blocks.at(x, y, z) = state;
                    if y + 1 < ground_at(x, z) {
                        *blocks.at(x, y + 1, z) = held_up(*blocks.at(x, y + 1, z));
                    }
                }
            },
        );
    }
}

impl Shape for Continents {
    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        let ground_at = |x, z| self.ground(x, z, |x, z| self.sample(x, z));
        let ground = ground_at(x, z);
        if ground < SEA_LEVEL {
            return if map == Heightmap::OceanFloor { ground } else { SEA_LEVEL };
        }
        let is_open = |&y: &i32| {
            let cave = self.caves.as_ref().and_then(|caves| caves.at(x, y, z, roof_over(ground)));
            cave.is_some_and(|state| state.is_air() || map == Heightmap::OceanFloor)
                && (y >= SEA_LEVEL || y < dry_top(x, z, ground_at))
        };
        (self.kind.min_y()..ground).rev().take_while(is_open).last().unwrap_or(ground)
    }

    fn sea_level(&self) -> i32 {
        SEA_LEVEL
    }

    fn fill(&self, chunk: ChunkPos, covering: &Covering, blocks: &mut Blocks) {
        let (grounds, bottom) = (self.grounds(chunk, covering), self.kind.min_y());
        let (lowest, highest) =
            grounds.heights.iter().fold((i32::MAX, i32::MIN), |(low, high), &y| (low.min(y), high.max(y)));
        blocks.reserve(highest.max(SEA_LEVEL));
        blocks.fill_layers(bottom..0, BlockState::DEEPSLATE);
        blocks.fill_layers(0..lowest, BlockState::STONE);
        blocks.fill_layers(highest..SEA_LEVEL, BlockState::WATER);
        fade(blocks, self.dice, chunk, BlockState::DEEPSLATE, &DEEPSLATE_LAYERS);
        lay_bedrock(blocks, self.dice, chunk, bottom, 1);
        for (x, z) in columns(chunk) {
            let y = grounds.at(x, z);
            blocks.fill_column(x, lowest..y, z, BlockState::STONE);
            blocks.fill_column(x, y..highest.min(SEA_LEVEL), z, BlockState::WATER);
            let across = |dx, dz| (grounds.at(x + dx, z + dz) - grounds.at(x - dx, z - dz)).abs();
            let slope = across(1, 0).max(across(0, 1));
            covering.cover(
                blocks,
                Floor { x, y, z, rock: BlockState::STONE, depth: (SEA_LEVEL - y).max(0), slope },
            );
        }
        if let Some(caves) = &self.caves {
            Self::carve(caves, chunk, &grounds, highest, blocks);
        }
    }
}

impl Grounds {
    #[inline]
    fn at(&self, x: i32, z: i32) -> i32 {
        self.heights[((z - self.corner.1) * 18 + x - self.corner.0) as usize]
    }
}

/// Caves open only well above the sea.
fn roof_over(ground: i32) -> Roof {
    Roof { ground, openness: ramp((ground - SEA_LEVEL) as f32, 2.0, 8.0) }
}

/// From this y up to the sea's level, a column's blocks hold back its own water or that of one beside it.
#[inline]
fn dry_top(x: i32, z: i32, ground_at: impl Fn(i32, i32) -> i32) -> i32 {
    let grounds = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)].map(|(dx, dz)| ground_at(x + dx, z + dz));
    let lowest = grounds.into_iter().fold(SEA_LEVEL, i32::min);
    if lowest < SEA_LEVEL { lowest - SEA_BED_THICKNESS } else { SEA_LEVEL }
}
