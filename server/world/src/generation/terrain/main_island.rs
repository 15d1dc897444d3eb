//! The End's main island, in a dimension that is otherwise void or layers.

use skyholm_data::{BlockPos, ChunkPos};

use super::layers::Layers;
use super::shaped::Shaped;
use crate::chunk::Heightmap;
use crate::generation::{Bare, Terrain};

/// In chunks.
const RADIUS: i64 = 16;

pub struct MainIsland {
    pub middle: Shaped,
    pub around: Layers,
}

impl MainIsland {
    fn part(&self, chunk: ChunkPos) -> &dyn Terrain {
        let is_near = i64::from(chunk.x).pow(2) + i64::from(chunk.z).pow(2) <= RADIUS.pow(2);
        if is_near { &self.middle } else { &self.around }
    }
}

impl Terrain for MainIsland {
    fn biome(&self, position: BlockPos) -> u16 {
        self.part(position.to_chunk_pos()).biome(position)
    }

    fn biomes(&self) -> Vec<u16> {
        self.middle.biomes()
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.part(ChunkPos::new(x >> 4, z >> 4)).height(map, x, z)
    }

    fn sea_level(&self) -> i32 {
        self.around.sea_level()
    }

    fn fill(&self, position: ChunkPos) -> Bare {
        self.part(position).fill(position)
    }
}
