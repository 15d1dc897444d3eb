//! Terrain of noise: a shape, under a pattern of biomes.

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos};

use super::blocks::Blocks;
use super::lattice::columns;
use super::layers::SharedChunks;
use super::pattern::Pattern;
use super::surfaces::{Covering, Surfaces};
use crate::chunk::Heightmap;
use crate::generation::noise::Dice;
use crate::generation::{Bare, Terrain};

/// Bedrock thins out over this many layers.
pub const BEDROCK_THICKNESS: i32 = 5;

/// Where the rock and the seas are. It is the same under any biomes.
pub trait Shape: Send + Sync {
    /// As [`Terrain::height`], but over void it may be below the world.
    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32;
    fn sea_level(&self) -> i32;
    /// Lays a chunk's blocks, and has each floor covered.
    fn fill(&self, chunk: ChunkPos, covering: &Covering, blocks: &mut Blocks);
}

pub struct Shaped {
    shape: Box<dyn Shape>,
    pattern: Pattern,
    surfaces: Surfaces,
    void: SharedChunks,
    kind: DimensionKind,
}

impl Shaped {
    pub fn new(shape: Box<dyn Shape>, pattern: Pattern, kind: DimensionKind, seed: i64) -> Self {
        Self {
            shape,
            pattern,
            surfaces: Surfaces::new(seed),
            void: SharedChunks::new(Vec::new(), kind),
            kind,
        }
    }
}

impl Terrain for Shaped {
    fn biome(&self, position: BlockPos) -> u16 {
        let y = position.y.clamp(self.kind.min_y(), self.kind.min_y() + self.kind.height() - 1);
        self.pattern.stack(position.x, position.z).at(y).id()
    }

    fn biomes(&self) -> Vec<u16> {
        self.pattern.ids(true)
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.shape.height(map, x, z).max(self.kind.min_y())
    }

    fn sea_level(&self) -> i32 {
        self.shape.sea_level()
    }

    fn fill(&self, position: ChunkPos) -> Bare {
        let (covering, mut blocks) = (self.surfaces.around(position, &self.pattern), Blocks::new(self.kind));
        self.shape.fill(position, &covering, &mut blocks);
        let stack = |x, z| covering.stacks.get(position.x * 16 + x, position.z * 16 + z);
        let first = stack(0, 0).surface;
        if blocks.is_empty() && (0..16).all(|index| stack(index & 12, index % 4 * 4).is_all(first)) {
            return Bare::Shared(self.void.of(first));
        }
        let mut chunk = blocks.into_chunk(first.id());
        let level_y =
            (0..16).map(|index| stack(index & 12, index % 4 * 4).surface_from()).fold(i32::MIN, i32::max);
        chunk.set_biomes(level_y, |corner| stack(corner.x, corner.z).at(corner.y).id());
        Bare::Own(chunk)
    }
}

/// Fills the first of up to eight layers with a block, and less and less of each that follows.
pub fn fade(blocks: &mut Blocks, dice: Dice, chunk: ChunkPos, state: BlockState, layers: &[i32]) {
    let mut rolls = [[0; 256]; 8];
    for (column, (x, z)) in columns(chunk).enumerate() {
        let own = dice.several_below(layers.len() as i32, x, layers[0], z);
        rolls.iter_mut().zip(own).for_each(|(layer, roll)| layer[column] = roll as u8);
    }
    for ((rolls, &y), number) in rolls.iter().zip(layers).zip(0..) {
        blocks.sprinkle(y, state, |column| rolls[column] >= number);
    }
}

/// Puts bedrock at a height, and less and less of it from there up, or for an `inward` of -1 down.
pub fn lay_bedrock(blocks: &mut Blocks, dice: Dice, chunk: ChunkPos, y: i32, inward: i32) {
    let layers: [_; BEDROCK_THICKNESS as usize] = std::array::from_fn(|layer| y + layer as i32 * inward);
    fade(blocks, dice, chunk, BlockState::BEDROCK, &layers);
}
