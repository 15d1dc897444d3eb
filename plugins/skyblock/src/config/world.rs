//! The grid, and which of the three dimensions have terrain.

use skyholm_data::registry::biome_id;
use skyholm_formats::pack::Node;
use skyholm_host::packs::Loaded;
use skyholm_plugin::*;
use skyholm_world::generation::Recipe;

use super::dimensions::{biome_names, custom};
use super::{FOLDER, MAX_DISTANCE};
use crate::LEVEL_TYPE;

/// How far an island's rings of biomes may reach together.
const MAX_RINGS_RADIUS: i32 = 256;
const DIMENSIONS: [(DimensionKind, &str); 3] =
    [(DimensionKind::Overworld, "Overworld"), (DimensionKind::Nether, "Nether"), (DimensionKind::End, "End")];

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
        // Without the mod's folder its defaults do not apply, and the world is plain void.
        let (is_present, mut rings) = (world.pack().find_config(FOLDER).is_some(), Vec::new());
        let is_vanilla = DIMENSIONS.map(|(kind, group)| {
            let (group, own) = (dimensions.get(group), custom(kind, world, dimensions, structures));
            let own_rings = read_rings(group.get("centeredBiomes"));
            rings.extend(own_rings.into_iter().filter(|_| kind.id() == island_dimension));
            let is_vanilla = group.get("Default").flag(!group.get("isCustom").flag(true));
            if is_present {
                let recipe = if is_vanilla { Recipe::natural(kind) } else { own };
                loaded.set_generator(LEVEL_TYPE, kind, Generator::from_recipe(recipe));
            }
            is_vanilla
        });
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
