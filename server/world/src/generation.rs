//! Making chunks: terrain, then vanilla's eleven steps, then light.
//!
//! A chunk depends only on the seed and its position. Structures are built into each chunk by itself. Features
//! may reach over a border, so the world is made as if its chunks were decorated one after another in a fixed
//! order, whichever is asked for first. [`Realm`] has that order.

mod backdrop;
pub mod blob;
mod canvas;
pub mod geode;
mod memo;
pub mod noise;
mod page;
mod patch;
pub mod providers;
mod realm;
mod recipe;
pub mod terrain;
pub mod tiles;

use std::any::Any;
use std::sync::Arc;

use rand::rngs::StdRng;
use skyholm_data::registry::DimensionKind;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, ChunkPos};

pub use self::canvas::Canvas;
pub use self::memo::Memo;
pub use self::patch::Leftovers;
pub use self::realm::{Made, Realm};
pub use self::recipe::{Recipe, Selection};
use crate::chunk::Heightmap;
use crate::{Chunk, Generator};

/// The furthest, in chunks, that a feature may reach from the chunk in which it starts.
pub const MAX_REACH: i32 = 2;

/// Vanilla's steps, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Step {
    RawGeneration,
    Lakes,
    LocalModifications,
    UndergroundStructures,
    SurfaceStructures,
    Strongholds,
    UndergroundOres,
    UndergroundDecoration,
    FluidSprings,
    VegetalDecoration,
    TopLayerModification,
}

impl Step {
    /// Each with its name in a data pack.
    #[doc(hidden)]
    pub const ALL: [(&str, Self); 11] = [
        ("raw_generation", Self::RawGeneration),
        ("lakes", Self::Lakes),
        ("local_modifications", Self::LocalModifications),
        ("underground_structures", Self::UndergroundStructures),
        ("surface_structures", Self::SurfaceStructures),
        ("strongholds", Self::Strongholds),
        ("underground_ores", Self::UndergroundOres),
        ("underground_decoration", Self::UndergroundDecoration),
        ("fluid_springs", Self::FluidSprings),
        ("vegetal_decoration", Self::VegetalDecoration),
        ("top_layer_modification", Self::TopLayerModification),
    ];
}

/// Bare land and its biomes. Each answer depends only on the seed and the question, and only `fill` makes a chunk.
pub trait Terrain: Any + Send + Sync {
    /// The id of the biome that `fill` puts here.
    fn biome(&self, position: BlockPos) -> u16;
    /// The id of every biome that it can have.
    fn biomes(&self) -> Vec<u16>;
    /// What [`Chunk::height`] would say of the chunk that `fill` makes.
    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32;
    /// The first y above its seas.
    fn sea_level(&self) -> i32;
    /// Makes a chunk.
    fn fill(&self, position: ChunkPos) -> Bare;
    /// Frees what it has kept for the next chunks.
    fn rest(&self) {}
}

/// A chunk of bare terrain.
pub enum Bare {
    /// One of a few lit chunks that stand for many. While nothing is added to it, it is not saved.
    Shared(Arc<Chunk>),
    /// Made for its position, with no light.
    Own(Chunk),
}

/// What a dimension is like before anything is built on it.
#[non_exhaustive]
pub struct Land {
    /// The world's seed.
    pub seed: i64,
    /// The dimension's type.
    pub kind: DimensionKind,
    /// What it may have.
    #[doc(hidden)]
    pub recipe: Recipe,
    /// Its ground.
    #[doc(hidden)]
    pub terrain: Arc<dyn Terrain>,
    /// Patterns of the placed features that a plugin has taken out of every biome.
    #[doc(hidden)]
    pub removed_features: Vec<String>,
}

/// What one plugin adds to generated land.
pub trait Decorations: Send + Sync {
    /// What it adds to one dimension, if anything. It is asked once, off the tick.
    fn for_land(&self, land: &Arc<Land>) -> Option<Box<dyn Decorator>>;

    /// Whether it may add to a land of plain layers, whose chunks are otherwise never decorated.
    #[doc(hidden)]
    fn changes_plain_land(&self, _generator: &Generator) -> bool {
        false
    }

    /// The ids of the features that it offers to `/place feature`, beside those of the data packs.
    #[doc(hidden)]
    fn own_feature_ids(&self) -> Vec<String> {
        Vec::new()
    }

    /// Puts the placed feature with this id on a canvas, and says whether that worked. `None` if it has no such one.
    #[doc(hidden)]
    fn place_feature(
        &self,
        _id: &str,
        _canvas: &mut Canvas,
        _origin: BlockPos,
        _rng: &mut StdRng,
    ) -> Option<bool> {
        None
    }

    /// Acts on a structure's data marker whose word no data pack knows, and says whether it knows it.
    ///
    /// `turn` is that of the marker's piece. Only the marker's own chunk is sure to be on the canvas.
    fn read_marker(&self, _word: &str, _canvas: &mut Canvas, _position: BlockPos, _turn: Turn) -> bool {
        false
    }
}

/// What one plugin adds to one dimension. What it does may depend only on the land and on what the canvas shows.
pub trait Decorator: Any + Send + Sync {
    /// Builds the part of its structures that lies in the canvas's own chunk. No other chunk is on this canvas.
    ///
    /// Every step is built before any is decorated. [`Canvas::claim`] keeps the features of earlier steps out.
    fn build(&self, _step: Step, _canvas: &mut Canvas) {}

    /// Places the features that start in the canvas's own chunk.
    fn decorate(&self, _step: Step, _canvas: &mut Canvas) {}

    /// How many chunks outward its features need, up to 2. Each one makes a first chunk slower.
    fn reach(&self) -> i32 {
        1
    }
}

/// Makes the terrain that a recipe names, from the seed.
pub type TerrainMaker = Arc<dyn Fn(&Recipe, DimensionKind, i64) -> Arc<dyn Terrain> + Send + Sync>;

/// All that the plugins add to generation.
#[derive(Clone, Default)]
pub struct Worldgen {
    /// Kinds of terrain beside the built-in ones, by the name that a recipe gives.
    pub terrains: Vec<(&'static str, TerrainMaker)>,
    /// Within a step they take their turns in this order.
    pub decorations: Vec<Arc<dyn Decorations>>,
    /// Patterns of the placed features that no biome places.
    pub removed_features: Vec<String>,
}

impl Worldgen {
    /// The land of a recipe, unless nothing here makes its terrain.
    pub fn land(&self, recipe: &Recipe, kind: DimensionKind, seed: i64) -> Option<Land> {
        let added = self.terrains.iter().find(|own| own.0 == recipe.terrain);
        let terrain =
            added.map(|own| own.1(recipe, kind, seed)).or_else(|| terrain::built_in(recipe, kind, seed))?;
        Some(Land {
            seed,
            kind,
            recipe: recipe.clone(),
            terrain,
            removed_features: self.removed_features.clone(),
        })
    }

    /// Whether it takes a [`Realm`] to make a generator's chunks.
    pub fn is_needed_for(&self, generator: &Generator) -> bool {
        generator.varies() || self.decorations.iter().any(|own| own.changes_plain_land(generator))
    }
}
