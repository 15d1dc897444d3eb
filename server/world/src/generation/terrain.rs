//! The built-in kinds of terrain.

use std::sync::Arc;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, ChunkPos};

use super::{Bare, Recipe, Terrain};
use crate::chunk::Heightmap;
use crate::{Chunk, Generator};

/// The same layers everywhere.
struct Layers(Arc<Chunk>);

/// The terrain that a recipe names, if it is built in.
pub(super) fn built_in(recipe: &Recipe, kind: DimensionKind, _seed: i64) -> Option<Arc<dyn Terrain>> {
    let biome = recipe.biome.as_deref().unwrap_or("plains");
    (recipe.terrain == Recipe::LAYERS)
        .then(|| Arc::new(Layers(Generator::layered(recipe.layers(), biome).chunk(kind))) as _)
}

impl Terrain for Layers {
    fn biome(&self, position: BlockPos) -> u16 {
        self.0.biome(position)
    }

    fn biomes(&self) -> Vec<u16> {
        vec![self.0.biome(BlockPos::default())]
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.0.height(map, x, z)
    }

    fn sea_level(&self) -> i32 {
        self.0.kind().min_y()
    }

    fn fill(&self, _position: ChunkPos) -> Bare {
        Bare::Shared(self.0.clone())
    }
}
