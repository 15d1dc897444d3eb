//! The built-in template pools and processor lists.

use serde_json::{Value, json};

use super::STYLES;

/// What each style but that of the plains puts in the place of the drawings' blocks.
const MATERIALS: [(&str, &str); 4] = [
    (
        "desert",
        "cobblestone=sandstone cobblestone_wall=sandstone_wall stone_bricks=cut_sandstone oak_log=cut_sandstone \
         oak_planks=smooth_sandstone white_terracotta=smooth_sandstone dirt_path=smooth_sandstone \
         spruce_planks=smooth_red_sandstone spruce_slab=smooth_red_sandstone_slab \
         spruce_stairs=smooth_red_sandstone_stairs oak_*=jungle red_bed=cyan_bed potted_poppy=potted_cactus",
    ),
    (
        "savanna",
        "oak_log=acacia_log oak_planks=acacia_planks white_terracotta=yellow_terracotta spruce_planks=acacia_planks \
         spruce_slab=acacia_slab spruce_stairs=acacia_stairs oak_*=acacia red_bed=orange_bed",
    ),
    (
        "snowy",
        "cobblestone=stone_bricks cobblestone_wall=stone_brick_wall oak_log=stripped_spruce_log \
         oak_planks=spruce_planks white_terracotta=snow_block oak_*=spruce red_bed=blue_bed potted_poppy=potted_fern",
    ),
    (
        "taiga",
        "oak_log=spruce_log oak_planks=spruce_planks white_terracotta=spruce_planks spruce_planks=dark_oak_planks \
         spruce_slab=dark_oak_slab spruce_stairs=dark_oak_stairs oak_*=spruce red_bed=purple_bed \
         potted_poppy=potted_spruce_sapling",
    ),
];
/// What `oak_*` stands for there.
const JOINERY: [&str; 5] = ["door", "fence", "fence_gate", "pressure_plate", "stairs"];

/// Each with its path.
pub fn files() -> Vec<(String, Value)> {
    let mut lists =
        vec![("fortress".to_owned(), vec![sometimes("nether_bricks", 0.06, "cracked_nether_bricks")])];
    for percent in [10, 20, 70] {
        lists.push((format!("mossify_{percent}_percent"), vec![moss(f64::from(percent) / 100.0)]));
    }
    for (style, _) in STYLES {
        lists.push((
            format!("village/{style}"),
            vec![swap(style), moss(if style == "taiga" { 0.3 } else { 0.1 })],
        ));
        // The ground is found first, so that the rule sees what is under each block of the street.
        let settle = json!({ "processor_type": "gravity", "offset": -1 });
        let mut bridge = sometimes("dirt_path", 1.0, "oak_planks");
        bridge["rules"][0]["location_predicate"] =
            json!({ "predicate_type": "block_match", "block": "water" });
        let wear = sometimes("dirt_path", 0.1, if style == "desert" { "sandstone" } else { "coarse_dirt" });
        lists.push((format!("street_{style}"), vec![settle, bridge, wear, swap(style)]));
    }
    let lists = lists
        .into_iter()
        .map(|(id, all)| (format!("worldgen/processor_list/{id}"), json!({ "processors": all })));
    let pools = include_str!("../../content/pools.txt").split("\n@ ").skip(1).flat_map(|text| {
        let count = if text.contains('$') { STYLES.len() } else { 1 };
        STYLES.iter().take(count).filter_map(|style| pool(&text.replace('$', style.0)))
    });
    lists.chain(pools).collect()
}

fn pool(text: &str) -> Option<(String, Value)> {
    let mut lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let [id, fallback, processors, projection] = lines.next()?[..] else { return None };
    let single = |location| json!({ "element_type": "single_pool_element", "location": location, "processors": processors, "projection": projection });
    let elements = lines.filter_map(|words| {
        let element = match words[..] {
            [_, "-"] => json!({ "element_type": "empty_pool_element" }),
            [_, location] => single(location),
            [_, location, limit, count] => {
                let key = if limit == "first" { "forced_count" } else { "max_count" };
                json!({ "element_type": "lithostitched:delegating", "delegate": single(location), key: count })
            }
            _ => return None,
        };
        Some(json!({ "weight": words[0], "element": element }))
    });
    let value = json!({ "fallback": fallback, "elements": elements.collect::<Value>() });
    Some((format!("worldgen/template_pool/{id}"), value))
}

fn swap(style: &str) -> Value {
    let words = MATERIALS.iter().filter(|own| own.0 == style).flat_map(|own| own.1.split_whitespace());
    let pairs = words.filter_map(|word| word.split_once('=')).flat_map(|(from, to)| match from {
        "oak_*" => JOINERY.map(|part| (format!("oak_{part}"), format!("{to}_{part}"))).to_vec(),
        _ => vec![(from.to_owned(), to.to_owned())],
    });
    json!({ "processor_type": "lithostitched:block_swap", "blocks": pairs.collect::<Value>() })
}

fn moss(probability: f64) -> Value {
    sometimes("cobblestone", probability, "mossy_cobblestone")
}

fn sometimes(block: &str, probability: f64, output: &str) -> Value {
    let input = json!({ "predicate_type": "random_block_match", "block": block, "probability": probability });
    json!({ "processor_type": "rule", "rules": [{ "input_predicate": input, "output_state": { "Name": output } }] })
}
