//! The built-in kinds of terrain. A recipe picks the shape of the land and the pattern of its biomes separately.

mod biome;
mod blocks;
mod caverns;
mod caves;
mod climate;
mod continents;
mod islands;
mod landscape;
mod lattice;
mod layers;
mod main_island;
mod pattern;
mod shaped;
mod surfaces;

use std::sync::Arc;

use skyholm_data::BlockState;
use skyholm_data::registry::DimensionKind;

use self::caverns::Caverns;
use self::continents::Continents;
use self::islands::Archipelago;
use self::landscape::Relief;
use self::layers::Layers;
use self::main_island::MainIsland;
use self::pattern::Pattern;
use self::shaped::{Shape, Shaped};
use super::{Recipe, Terrain};

/// The names of vanilla's noise settings. Each is also that of the terrain which stands for it.
pub const NOISE_SETTINGS: [&str; 7] =
    [Recipe::OVERWORLD, LARGE_BIOMES, AMPLIFIED, Recipe::NETHER, Recipe::END, CAVES, FLOATING_ISLANDS];
const LARGE_BIOMES: &str = "large_biomes";
const AMPLIFIED: &str = "amplified";
const CAVES: &str = "caves";
const FLOATING_ISLANDS: &str = "floating_islands";

/// The terrain that a recipe names, if it is built in.
pub(super) fn built_in(recipe: &Recipe, kind: DimensionKind, seed: i64) -> Option<Arc<dyn Terrain>> {
    let relief = match recipe.terrain.as_str() {
        LARGE_BIOMES => Relief::Wide,
        AMPLIFIED => Relief::Amplified,
        _ => Relief::Usual,
    };
    let pattern = || Pattern::new(recipe, seed, relief);
    let layers = || Layers::new(recipe, pattern(), kind, seed);
    let shape: Box<dyn Shape> = match recipe.terrain.as_str() {
        Recipe::LAYERS => return Some(Arc::new(layers())),
        Recipe::OVERWORLD | LARGE_BIOMES | AMPLIFIED => {
            Box::new(Continents::new(seed, relief, kind, recipe.has_caves))
        }
        Recipe::NETHER => Box::new(Caverns::new(seed, BlockState::NETHERRACK, BlockState::LAVA)),
        CAVES => Box::new(Caverns::new(seed, BlockState::STONE, BlockState::WATER)),
        Recipe::END | Recipe::END_ISLAND => Box::new(Archipelago::end(seed)),
        FLOATING_ISLANDS => Box::new(Archipelago::floating(seed)),
        _ => return None,
    };
    let shaped = Shaped::new(shape, pattern(), kind, seed);
    Some(match recipe.terrain.as_str() {
        Recipe::END_ISLAND => Arc::new(MainIsland { middle: shaped, around: layers() }),
        _ => Arc::new(shaped),
    })
}
