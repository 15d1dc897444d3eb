//! The grid, and what the three dimensions are made of.

use skyholm_data::registry::{self, biome_id};
use skyholm_data::{full_id, short_id};
use skyholm_formats::pack::Node;
use skyholm_host::packs::Loaded;
use skyholm_plugin::*;

use super::id_list::IdList;
use super::{MAX_DISTANCE, warn_of_missing};
use crate::LEVEL_TYPE;

/// How far an island's rings of biomes may reach together.
const MAX_RINGS_RADIUS: i32 = 256;
const CLASSIC_LAYERS: [(BlockState, u32); 3] =
    [(BlockState::BEDROCK, 1), (BlockState::DIRT, 2), (BlockState::GRASS_BLOCK, 1)];
const DIMENSIONS: [(DimensionKind, &str, &str); 3] = [
    (DimensionKind::Overworld, "Overworld", "plains"),
    (DimensionKind::Nether, "Nether", "nether_wastes"),
    (DimensionKind::End, "End", "the_end"),
];

pub struct WorldConfig {
    pub island_distance: i32,
    pub sea_height: i32,
    pub leaves_to_overworld: bool,
    /// Around each island, from the middle out: a biome's id, and how far from the middle it ends.
    pub rings: Vec<(u16, i32)>,
    /// Whether the mod would leave the End empty.
    pub is_end_void: bool,
    /// Whether a new island's sand and gravel fall if nothing is under them.
    pub lets_fall: bool,
    is_all_vanilla: bool,
    is_forced: bool,
}

impl WorldConfig {
    pub fn read(
        world: Node,
        dimensions: Node,
        structures: Node,
        force: Node,
        island_dimension: &str,
        loaded: &mut Loaded,
    ) -> Self {
        let (has_surface, mut rings) = (world.get("surface").flag(false), Vec::new());
        let is_vanilla = DIMENSIONS.map(|(kind, group, usual_biome)| {
            let layers =
                layers(world.get("surfaceSettings"), kind).into_iter().filter(|_| has_surface).collect();
            loaded.set_generator(
                LEVEL_TYPE,
                kind,
                Generator::layered(layers, &biome(world, kind, usual_biome)),
            );
            let carvers = of_dimension(world.get("carvers"), kind);
            warn_of_missing(carvers, IdList::read(carvers, false).allows_any() && has_surface, "caves");

            let group = dimensions.get(group);
            let own_rings = read_rings(group.get("centeredBiomes"));
            rings.extend(own_rings.into_iter().filter(|_| kind.id() == island_dimension));
            let (default, custom) = (group.get("Default"), group.get("isCustom"));
            let is_vanilla = default.flag(!custom.flag(true));
            warn_of_missing(default.or(custom), is_vanilla, "vanilla terrain");
            is_vanilla
        });

        let main_island = dimensions.any(&["End.mainIsland", "End.keepMainIsland"]);
        warn_of_missing(main_island, main_island.flag(true) && !is_vanilla[2], "terrain in the End");
        for keys in
            [["generationStructures", "structuresToGenerate"], ["generationFeatures", "featuresToGenerate"]]
        {
            let list = structures.any(&keys);
            warn_of_missing(list, IdList::read(list, false).allows_any(), "generated structures or features");
        }
        Self {
            island_distance: world.get("islandDistance").int(64..=MAX_DISTANCE).unwrap_or(8192),
            sea_height: world.get("seaHeight").int(-4096..=4096).unwrap_or(63),
            leaves_to_overworld: world.get("leaveToOverworld").flag(false),
            rings,
            lets_fall: !world.get("preventScheduledTicks").flag(true),
            is_end_void: !is_vanilla[2],
            is_all_vanilla: is_vanilla == [true; 3],
            is_forced: force.flag(false),
        }
    }

    pub fn acts_in(&self, level_type: Option<&str>) -> bool {
        self.is_forced || (level_type == Some(LEVEL_TYPE) && !self.is_all_vanilla)
    }
}

/// The value for one dimension, in an object whose keys are dimensions' ids.
fn of_dimension(node: Node, kind: DimensionKind) -> Node {
    node.entries().find(|(id, _)| full_id(id) == kind.id()).map_or(node.nothing(), |entry| entry.1)
}

/// A dimension has one biome: its usual one, or if the list forbids that the first that it allows.
fn biome(world: Node, kind: DimensionKind, usual: &str) -> String {
    let single = world.get("SingleBiome");
    let (name, is_single) =
        (single.get("biome").text().unwrap_or("plains"), single.get("enabled").flag(false));
    if is_single && kind == DimensionKind::Overworld {
        return biome_id(name)
            .map(|_| name)
            .or_else(|| single.get("biome").foreign("biome", name, biome_names()))
            .unwrap_or(usual)
            .into();
    }
    let node = of_dimension(world.get("biomes"), kind);
    let list = IdList::read(node, true);
    let allowed: Vec<_> = biome_names().filter(|name| list.allows(name)).collect();
    let chosen = allowed.first().filter(|_| !list.allows(usual)).unwrap_or(&usual);
    if node.exists() && allowed.len() != 1 {
        node.warn(format!(
            "all of this dimension is {chosen}, since Skyholm has no terrain with several biomes yet"
        ));
    }
    (*chosen).into()
}

fn biome_names() -> impl Iterator<Item = &'static str> {
    registry::biomes().iter().map(|id| short_id(id))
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

fn read_rings(node: Node) -> Vec<(u16, i32)> {
    let mut reach = 0;
    let rings = node.items().filter_map(|ring| {
        let (id, width) = (ring.require("id"), ring.require("radius").int(1..=MAX_DISTANCE));
        let name = id.text()?;
        let biome = biome_id(name).or_else(|| id.foreign("biome", name, biome_names()))?;
        if reach + width? > MAX_RINGS_RADIUS {
            ring.warn(format!("the rings end at the limit of {MAX_RINGS_RADIUS} blocks"));
        }
        reach = (reach + width?).min(MAX_RINGS_RADIUS);
        Some((biome, reach))
    });
    rings.collect()
}
