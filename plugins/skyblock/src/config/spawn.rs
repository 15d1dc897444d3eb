//! Where islands lie, how far footing is looked for, and what is forbidden around the spawn.

use skyholm_data::full_id;
use skyholm_formats::pack::{Node, Pack};
use skyholm_host::arrival::MAX_SEARCH_RADIUS;
use skyholm_plugin::DimensionKind;
use skyholm_world::generation::Selection;

use super::id_list;

/// The block tag whose members count as ground under a spawn point.
const GROUND_TAG: &str = "skyblockbuilder:additional_valid_spawn";
/// The spelling in the mod's manual.
const GROUND_TAG_PLURAL: &str = "skyblockbuilder:additional_valid_spawns";

const EVENTS: [(&str, Event); 10] = [
    ("interact_entities", Event::Entities),
    ("interact_blocks", Event::Blocks),
    ("damage", Event::Damage),
    ("healing", Event::Healing),
    ("mob_griefing", Event::Griefing),
    ("explosions", Event::Explosions),
    ("crop_grow", Event::Growth),
    ("apply_bonemeal", Event::BoneMeal),
    ("mobs_spawn", Event::Spawning),
    ("mobs_spawn_egg", Event::SpawnEggs),
];

pub struct SpawnConfig {
    pub dimension: String,
    pub search_radius: i32,
    pub skips_centre: bool,
    pub height: Height,
    /// What else a spawn point may stand on.
    pub ground: Vec<skyholm_data::BlockKind>,
    pub protection: Protection,
}

#[derive(Clone, Copy)]
pub enum Height {
    Set(i32),
    /// The highest footing between two heights, or else `fallback`, and then an offset.
    Scanned {
        bottom: i32,
        top: i32,
        fallback: i32,
        offset: i32,
    },
}

pub struct Protection {
    /// In chunks. Those nearer to chunk 0, 0 than this on both axes are covered.
    pub radius: u32,
    pub events: Vec<Event>,
    pub free_entities: Selection,
    pub free_blocks: Selection,
    pub free_items: Selection,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Entities,
    Blocks,
    Damage,
    Healing,
    Explosions,
    Growth,
    BoneMeal,
    Griefing,
    Spawning,
    SpawnEggs,
}

impl SpawnConfig {
    pub fn read(root: Node, pack: &Pack) -> Self {
        let named = root.any(&["dimension", "spawnDimension"]);
        let mut dimension = full_id(named.text().unwrap_or("overworld"));
        if DimensionKind::from_id(&dimension).id() != dimension {
            named.warn(format!("there is no dimension named `{dimension}`, so the overworld is used"));
            dimension = full_id("overworld");
        }
        let radius = root.any(&["radius", "radiusToFindValidSpawn"]);
        let search_radius = radius.int(0..=i32::MAX).unwrap_or(50);
        if search_radius > MAX_SEARCH_RADIUS {
            radius.warn(format!("footing is looked for within the limit of {MAX_SEARCH_RADIUS} blocks"));
        }
        let mut ground: Vec<_> =
            [GROUND_TAG, GROUND_TAG_PLURAL].into_iter().flat_map(|tag| pack.tags.blocks(tag)).collect();
        if pack.tags.members(skyholm_data::tags::Registry::Block, GROUND_TAG).is_none() {
            ground.push(skyholm_data::BlockKind::Water);
        }
        let skips_centre = root.get("skipCenterIslandCreation").flag(false);
        Self {
            dimension,
            search_radius,
            skips_centre,
            height: read_height(root),
            ground,
            protection: read_protection(root),
        }
    }
}

fn read_height(root: Node) -> Height {
    let number = |node: Node, default| node.int(-4096..=4096).unwrap_or(default);
    let bottom = number(root.any(&["Height.range.bottom", "height"]), 64);
    let (top, offset) = (number(root.get("Height.range.top"), 319), number(root.get("Height.offset"), 0));
    let scanned = |fallback| Height::Scanned { bottom, top, fallback, offset };
    let kinds =
        [("set", Height::Set(bottom)), ("range_top", scanned(top)), ("range_bottom", scanned(bottom))];
    root.any(&["Height.spawnType", "Height.heightCalculationType"])
        .choice(&kinds)
        .unwrap_or(Height::Set(bottom))
}

fn read_protection(root: Node) -> Protection {
    let (size, listed) = (root.get("spawnProtectionRadius"), root.get("spawnProtectionEvents"));
    let radius = size.int(0..=i32::MAX).unwrap_or(0) as u32;
    let events: Vec<_> = if listed.exists() {
        listed.items().filter_map(|event| event.choice(&EVENTS)).collect()
    } else {
        EVENTS.map(|event| event.1).into()
    };
    let free = |what| {
        id_list::read(root.get(&format!("interaction{what}InSpawnProtection"))).unwrap_or(Selection::NONE)
    };
    Protection {
        radius,
        events,
        free_entities: free("Entities"),
        free_blocks: free("Blocks"),
        free_items: free("Items"),
    }
}
