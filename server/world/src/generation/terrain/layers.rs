//! The same layers everywhere, or with none the void. Each chunk is in one biome, so that a few stand for all.

use std::sync::{Arc, OnceLock};

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, ChunkPos};

use super::biome::Biome;
use super::blocks::Blocks;
use super::caves::{Caves, Roof};
use super::landscape::SEA_LEVEL;
use super::pattern::Pattern;
use crate::chunk::Heightmap;
use crate::generation::{Bare, Recipe, Terrain};
use crate::{Chunk, Generator};

pub struct Layers {
    chunks: SharedChunks,
    pattern: Pattern,
    /// The block of each y, from the bottom up to the last that is not air.
    column: Vec<BlockState>,
    caves: Option<Caves>,
    kind: DimensionKind,
}

/// A lit chunk of some layers in each biome, which is made when it is first asked for.
pub struct SharedChunks {
    layers: Vec<(BlockState, u32)>,
    kind: DimensionKind,
    by_biome: Vec<OnceLock<Arc<Chunk>>>,
}

impl Layers {
    pub fn new(recipe: &Recipe, pattern: Pattern, kind: DimensionKind, seed: i64) -> Self {
        let blocks = recipe.layers().into_iter().flat_map(|(state, height)| (0..height).map(move |_| state));
        let mut column: Vec<_> = blocks.take(kind.height() as usize).collect();
        column.truncate(column.iter().rposition(|state| !state.is_air()).map_or(0, |last| last + 1));
        let caves = (recipe.has_caves && !column.is_empty()).then(|| Caves::new(seed, kind.min_y()));
        Self { chunks: SharedChunks::new(recipe.layers(), kind), pattern, column, caves, kind }
    }

    fn biome_of(&self, chunk: ChunkPos) -> Biome {
        self.pattern.stack(chunk.x * 16 + 8, chunk.z * 16 + 8).surface
    }

    fn roof(&self) -> Roof {
        Roof { ground: self.kind.min_y() + self.column.len() as i32, openness: 1.0 }
    }

    /// Caves pass only through solid layers, and leave those under a fluid or a block that would fall.
    fn may_be_cut(&self, y: i32) -> bool {
        let index = (y - self.kind.min_y()) as usize;
        let would_fall = |state: &BlockState| state.has_fluid() || super::surfaces::held_up(*state) != *state;
        self.column[index].physics().solid
            && self.column[index] != BlockState::BEDROCK
            && !self.column.get(index + 1).is_some_and(would_fall)
    }
}

impl Terrain for Layers {
    fn biome(&self, position: BlockPos) -> u16 {
        self.biome_of(position.to_chunk_pos()).id()
    }

    fn biomes(&self) -> Vec<u16> {
        self.pattern.ids(false)
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        let mut layers = self.column.iter().zip(self.kind.min_y()..self.roof().ground).rev();
        let top = layers.find(|&(&state, y)| {
            let caves = self.caves.as_ref().filter(|_| self.may_be_cut(y));
            map.counts(caves.and_then(|caves| caves.at(x, y, z, self.roof())).unwrap_or(state))
        });
        top.map_or(self.kind.min_y(), |(_, y)| y + 1)
    }

    /// Over its highest water, if it has any. Otherwise vanilla's, unless that would be in the air.
    fn sea_level(&self) -> i32 {
        let water = self.column.iter().rposition(|&state| state == BlockState::WATER);
        water.map_or(SEA_LEVEL.min(self.roof().ground), |index| self.kind.min_y() + index as i32 + 1)
    }

    fn fill(&self, position: ChunkPos) -> Bare {
        let biome = self.biome_of(position);
        let Some(caves) = &self.caves else { return Bare::Shared(self.chunks.of(biome)) };
        let (mut blocks, roof) = (Blocks::new(self.kind), self.roof());
        blocks.reserve(roof.ground);
        self.column
            .iter()
            .zip(self.kind.min_y()..)
            .for_each(|(&state, y)| blocks.fill_layers(y..y + 1, state));
        caves.carve(
            position,
            roof.ground,
            |_, _| roof,
            |[x, y, z], state| {
                if self.may_be_cut(y) {
                    *blocks.at(x, y, z) = state;
                }
            },
        );
        Bare::Own(blocks.into_chunk(biome.id()))
    }
}

impl SharedChunks {
    pub fn new(layers: Vec<(BlockState, u32)>, kind: DimensionKind) -> Self {
        Self { layers, kind, by_biome: vec![OnceLock::new(); Biome::ALL.len()] }
    }

    pub fn of(&self, biome: Biome) -> Arc<Chunk> {
        let make = || Generator::layered(self.layers.clone(), biome.name()).chunk(self.kind);
        self.by_biome[biome as usize].get_or_init(make).clone()
    }
}
