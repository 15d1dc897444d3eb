//! Our own village, outpost and fortress, as a pack beneath all others. They have vanilla's ids, so that packs can
//! replace them, add to their pools or keep away from them.

mod drawings;
mod pools;

use serde_json::{Value, json};
use skyholm_formats::pack::{BuiltInFile, BuiltInPack};

use crate::prelude::*;

pub const PACK: BuiltInPack = BuiltInPack {
    folders: &[
        "structure",
        "tags/worldgen/structure",
        "worldgen/processor_list",
        "worldgen/structure",
        "worldgen/structure_set",
        "worldgen/template_pool",
    ],
    list,
};

/// The styles of village, each with the type of its villagers.
const STYLES: [(&str, &str); 5] = [
    ("plains", "plains"),
    ("desert", "desert"),
    ("savanna", "savanna"),
    ("snowy", "snow"),
    ("taiga", "taiga"),
];

/// Whether a land allows one of these structures and has a biome for it, as long as no pack has a say.
pub fn may_be_in(land: &Land) -> bool {
    let biomes = land.terrain.biomes();
    let homes = skyholm_data::tags::all().filter(|tag| tag.registry == "worldgen/biome");
    homes.filter(|tag| tag.ids().any(|own| biomes.contains(&own))).any(|tag| {
        match tag.name.strip_prefix("has_structure/").unwrap_or("") {
            "nether_fortress" => land.recipe.structures.allows("fortress"),
            id => {
                (id == "pillager_outpost" || id.starts_with("village_")) && land.recipe.structures.allows(id)
            }
        }
    })
}

/// The fortress's file. Its height is not taken from the ground, so it stands in a void Nether too.
pub fn fortress() -> String {
    let spawns = [
        ("blaze", 10, 2, 3),
        ("zombified_piglin", 5, 4, 4),
        ("wither_skeleton", 8, 5, 5),
        ("skeleton", 2, 5, 5),
        ("magma_cube", 3, 4, 4),
    ];
    let text = json!({
        "type": "jigsaw", "biomes": "#has_structure/nether_fortress", "step": "underground_decoration",
        "start_pool": "fortress/halls", "size": 5, "max_distance_from_center": 64,
        "start_height": { "type": "uniform", "min_inclusive": { "absolute": 48 }, "max_inclusive": { "absolute": 70 } },
        "spawn_overrides": monsters("piece", &spawns),
    });
    text.to_string()
}

fn list() -> Vec<(String, BuiltInFile)> {
    let villages = STYLES.map(|(style, _)| format!("village_{style}"));
    let mut files = vec![("tags/worldgen/structure/village".to_owned(), json!({ "values": villages }))];
    for (id, (style, _)) in villages.iter().zip(STYLES) {
        files.push(on_surface(id, &format!("village/{style}/town_centers"), 4, json!({})));
    }
    let guards = monsters("full", &[("pillager", 1, 1, 1)]);
    files.push(on_surface("pillager_outpost", "pillager_outpost/base_plates", 3, guards));
    files.extend(sets().chain(pools::files()));
    let texts = files.into_iter().map(|(path, value)| (path, value.to_string()));
    let texts = texts.chain([("worldgen/structure/fortress".into(), fortress())]);
    texts.map(|(path, text)| (path, BuiltInFile::Text(text.into()))).chain(drawings::files()).collect()
}

fn on_surface(id: &str, pool: &str, depth: i32, overrides: Value) -> (String, Value) {
    let value = json!({
        "type": "jigsaw", "biomes": format!("#has_structure/{id}"), "step": "surface_structures",
        "start_pool": pool, "size": depth, "max_distance_from_center": 64, "use_expansion_hack": true,
        "start_height": { "absolute": 0 }, "project_start_to_heightmap": "WORLD_SURFACE_WG",
        "cannot_spawn_in_liquid": true, "terrain_height_radius_check": 2, "allowed_terrain_height_range": 26,
        "terrain_adaptation": "beard_thin", "spawn_overrides": overrides,
    });
    (format!("worldgen/structure/{id}"), value)
}

fn monsters(bounding_box: &str, spawns: &[(&str, u32, u32, u32)]) -> Value {
    let entry = |&(kind, weight, least, most): &(&str, u32, u32, u32)| json!({ "type": kind, "weight": weight, "minCount": least, "maxCount": most });
    json!({ "monster": { "bounding_box": bounding_box, "spawns": spawns.iter().map(entry).collect::<Value>() } })
}

fn sets() -> impl Iterator<Item = (String, Value)> {
    let lines = include_str!("../content/sets.txt").lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| {
        let (names, placement) = line.split_at(line.find('{')?);
        let mut words = names.split_whitespace();
        let path = format!("worldgen/structure_set/{}", words.next()?);
        let entries = words.map(|word| {
            let (id, weight) = word.split_once(':').unwrap_or((word, "1"));
            json!({ "structure": id, "weight": weight })
        });
        let mut placement: Value = serde_json::from_str(placement).ok()?;
        placement.as_object_mut()?.entry("type").or_insert("random_spread".into());
        Some((path, json!({ "structures": entries.collect::<Value>(), "placement": placement })))
    })
}
