//! What the three dimensions of a new world are made of.

use skyholm_data::registry;
use skyholm_data::{full_id, short_id};
use skyholm_formats::pack::Node;
use skyholm_host::dimension::recipes::read_biome;
use skyholm_plugin::*;
use skyholm_world::generation::{Recipe, Selection};

use super::id_list;

const CLASSIC_LAYERS: [(BlockState, u32); 3] =
    [(BlockState::BEDROCK, 1), (BlockState::DIRT, 2), (BlockState::GRASS_BLOCK, 1)];
/// Vanilla's. Any of them gives our caves.
const CARVERS: [&str; 4] = ["cave", "cave_extra_underground", "canyon", "nether_cave"];

/// A dimension that is not set to vanilla's terrain. The values are the mod's three files of these names.
pub fn custom(kind: DimensionKind, world: Node, dimensions: Node, structures: Node) -> Recipe {
    let (mut layers, has_surface) =
        (layers(world.get("surfaceSettings"), kind), world.get("surface").flag(false));
    layers.retain(|_| has_surface);
    let mut recipe = Recipe::flat(&layers, "plains");
    recipe.biome_source = Recipe::natural(kind).biome_source;
    (recipe.biome, recipe.biomes) = biomes(world, kind);

    let carvers = id_list::read(of_dimension(world.get("carvers"), kind)).unwrap_or(Selection::NONE);
    recipe.has_caves = !layers.is_empty() && CARVERS.iter().any(|carver| carvers.allows(carver));
    let allowed = |keys: [&str; 2], usual: &[&str]| {
        id_list::read(structures.any(&keys)).unwrap_or_else(|| Selection::new(true, usual.iter().copied()))
    };
    recipe.structures = allowed(["generationStructures", "structuresToGenerate"], &["fortress"]);
    recipe.features =
        allowed(["generationFeatures", "featuresToGenerate"], &["end_spike", "end_gateway_return"]);
    if kind == DimensionKind::End && dimensions.any(&["End.mainIsland", "End.keepMainIsland"]).flag(true) {
        recipe.terrain = Recipe::END_ISLAND.into();
    }
    recipe
}

pub fn biome_names() -> impl Iterator<Item = &'static str> {
    registry::biomes().iter().map(|id| short_id(id))
}

/// The value for one dimension, in an object whose keys are dimensions' ids.
fn of_dimension(node: Node, kind: DimensionKind) -> Node {
    node.entries().find(|(id, _)| full_id(id) == kind.id()).map_or(node.nothing(), |entry| entry.1)
}

/// The dimension's one biome if it has only one, and those that its pattern may have.
fn biomes(world: Node, kind: DimensionKind) -> (Option<String>, Selection) {
    let (single, is_overworld) = (world.get("SingleBiome"), kind == DimensionKind::Overworld);
    let (named, node) = (single.get("biome"), of_dimension(world.get("biomes"), kind));
    if single.get("enabled").flag(false) && is_overworld {
        return (read_biome(named).or(Some("plains".into())), Selection::ALL);
    }
    let usual = || if is_overworld { Selection::new(false, ["*ocean*"]) } else { Selection::ALL };
    let list = id_list::read(node).unwrap_or_else(usual);
    match biome_names().filter(|name| list.allows(name)).collect::<Vec<_>>()[..] {
        [] => {
            node.warn("this allows none of vanilla's biomes, so it is passed over");
            (None, usual())
        }
        [only] => (Some(full_id(only)), list),
        _ => (None, list),
    }
}

/// As in the mod, one malformed layer voids them all.
fn layers(settings: Node, kind: DimensionKind) -> Vec<(BlockState, u32)> {
    let is_overworld = kind == DimensionKind::Overworld;
    let node = match settings.json() {
        None => return CLASSIC_LAYERS.into_iter().filter(|_| is_overworld).collect(),
        Some(json) if json.is_string() && is_overworld => settings,
        Some(json) if json.is_string() => return Vec::new(),
        Some(_) => of_dimension(settings, kind),
    };
    let layers: Option<_> = match node.json().and_then(|json| json.as_str()) {
        Some(text) => text
            .split(',')
            .filter(|layer| !layer.trim().is_empty())
            .map(|layer| spelt_layer(node, layer))
            .collect(),
        None => {
            let listed = node.items().map(|layer| {
                let (block, height) =
                    (layer.require("block"), layer.get("height").int(0..=4096).unwrap_or(1));
                Some((block.block_named(block.text()?)?, height as u32))
            });
            listed.collect::<Vec<_>>().into_iter().collect()
        }
    };
    layers.unwrap_or_default()
}

fn spelt_layer(node: Node, layer: &str) -> Option<(BlockState, u32)> {
    let (height, block) = layer.split_once('*').unwrap_or(("1", layer));
    let height = height
        .trim()
        .parse()
        .map_err(|_| node.error(format!("`{layer}` is not a block, or a height, `*` and a block")))
        .ok()?;
    Some((node.block_named(block)?, height))
}
