//! A chunk as it was before a canvas was laid over it.

use std::sync::{Arc, OnceLock};

use skyholm_data::BlockPos;
use smallvec::SmallVec;

use super::patch::Patch;
use crate::Chunk;
use crate::chunk::Heightmap;

pub(super) struct Backdrop {
    pub bare: Arc<BareChunk>,
    pub earlier: Patches,
}

/// What was done to a chunk, in order.
pub(super) type Patches = SmallVec<[Arc<Patch>; 10]>;

/// A chunk of terrain, with what features ask of it many times.
pub(super) struct BareChunk {
    pub chunk: Arc<Chunk>,
    /// How many sections there are up to the last that holds anything.
    pub filled_count: usize,
    pub biomes: SmallVec<[u16; 8]>,
    /// The ocean floor of each column, and the highest.
    floors: OnceLock<([i16; 256], i16)>,
}

impl BareChunk {
    pub fn new(chunk: Arc<Chunk>) -> Arc<Self> {
        let mut biomes = SmallVec::new();
        chunk.biomes().for_each(|biome| biomes.extend((!biomes.contains(&biome)).then_some(biome)));
        Arc::new(Self { filled_count: chunk.filled_count(), biomes, floors: OnceLock::new(), chunk })
    }

    #[inline]
    pub fn biome(&self, position: BlockPos) -> u16 {
        if let [only] = self.biomes[..] { only } else { self.chunk.biome(position) }
    }

    pub fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        match map {
            Heightmap::OceanFloor => self.floors().0[((z & 15) << 4 | x & 15) as usize].into(),
            _ => self.chunk.height(map, x, z),
        }
    }

    #[inline]
    pub fn highest_floor(&self) -> i32 {
        self.floors().1.into()
    }

    #[inline]
    fn floors(&self) -> &([i16; 256], i16) {
        self.floors.get_or_init(|| {
            let bottom = self.chunk.kind().min_y() as i16;
            let floors =
                self.chunk.column_heights(Heightmap::OceanFloor).map(|height| bottom + height as i16);
            (floors, floors.into_iter().fold(bottom, i16::max))
        })
    }
}
