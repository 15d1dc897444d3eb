//! The three dimensions: beside vanilla's, or in their place as the main world.

use skyholm_formats::pack::{Level, Problem};
use skyholm_host::dimension::recipes::read_biome;
use skyholm_host::packs::{Loaded, SpawnRank};
use skyholm_plugin::{DimensionId, Dimensions, Generator, World};
use skyholm_world::generation::{Land, Recipe};

use crate::config::Config;
use crate::prelude::*;
use crate::sky::{Sky, TERRAINS, recipe};

pub const LEVEL_TYPE: &str = TERRAINS[0].0;
const GENERATOR: &str = "starry_skies:starry_skies_chunk_generator";
/// Where players arrive in an overworld with no spawn sphere.
const BARE_ARRIVAL: BlockPos = BlockPos::new(16, 85, 16);

pub fn load(pack: &Pack, loaded: &mut Loaded, config: Config, has_spheres: bool) {
    loaded.dimensions.read_generators(pack, GENERATOR, read_generator);
    loaded.spawn_finders.push(arrival_in);
    if loaded.level_type == LEVEL_TYPE {
        loaded.claim_first_spawn(SpawnRank::WorldType);
        if !has_spheres {
            let message = format!(
                "`level-type` is {LEVEL_TYPE}, but no data pack has a sphere, so that world is empty"
            );
            let help = Some("`skyholm init --preset spheres` writes some".into());
            pack.add(Problem { help, ..Problem::new(Level::Error, "server.properties".into(), message) });
        }
    } else if !has_spheres {
        return;
    }
    for (name, kind) in TERRAINS {
        let usual = || (kind.into(), Generator::from_recipe(recipe(kind)));
        let generator = loaded.dimensions.dimensions.entry(name.into()).or_insert_with(usual).1.clone();
        let is_vanillas = kind == DimensionKind::End && !config.has_end_portals;
        let generator = if is_vanillas { Generator::from_recipe(Recipe::natural(kind)) } else { generator };
        loaded.set_generator(LEVEL_TYPE, kind, generator);
        loaded.dimensions.second_names.insert(name.into());
    }
}

/// One of the three, which may be vanilla's under a second name.
pub fn find(world: &World, kind: DimensionKind) -> Option<DimensionId> {
    world.resource::<Dimensions>().find(TERRAINS[kind as usize].0)
}

/// The top of the spawn sphere, if a land is one of spheres.
///
/// It is not the top of that column, which another sphere may hang over.
pub fn arrival_in(land: &Land) -> Option<BlockPos> {
    let top = Sky::of(land)?.spawn_sphere().map(|own| own.centre.along(Direction::Up, own.radius as i32 + 1));
    Some(top.unwrap_or(BARE_ARRIVAL))
}

fn read_generator(generator: Node) -> Option<Recipe> {
    let mut recipe = recipe(TERRAINS[generator.require("settings").int(0..=2)? as usize].1);
    let biome = generator.get("biome_source.biome");
    if biome.text().is_some_and(|id| TERRAINS.iter().all(|own| own.0 != id)) {
        recipe.biome = read_biome(biome).or(recipe.biome);
    }
    Some(recipe)
}
