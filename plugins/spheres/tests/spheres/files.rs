//! Loading: conditions, overrides, and every kind of fault.

use crate::harness::*;

/// The problems of one sphere in a pack that has another, and whether it has loaded.
fn verdict(sphere: Value, options: Options) -> (Vec<String>, bool) {
    let files = Files::new();
    files.add("weighted_block_groups/modded", json!({ "mod:marble": 1 }));
    files.group("all", "overworld", 1.0).member("good", "all", 1.0, simple("stone", 3));
    let grouped = json!({ "generation_group": "starry_skies:all", "generation_weight": 1 });
    let loaded = files.add("spheres/own", with(grouped, sphere)).load_with(options);
    assert!(!loaded.sky(DimensionKind::Overworld, 1).system(ChunkPos::new(0, 0)).spheres.is_empty());
    (loaded.problems(), loaded.counts()[0] == 2)
}

fn few() -> Options {
    let mut options = Options::default();
    options.dimensions[0].density = 20;
    options
}

#[test]
fn a_fault_is_named_and_costs_only_its_file() {
    let stone = |keys| with(simple("stone", 5), keys);
    let spawn = |kind, least| json!({ "spawns": [{ "type": kind, "chance": 1, "min_count": least, "max_count": 2 }] });
    let core = json!({ "main_block": "stone", "core_block": "ice", "min_core_size": 4, "max_core_size": 2 });
    let cases = [
        (stone(json!({ "min_size": 9 })), "Error own.json: `min_size`: this is above `max_size`"),
        (sphere("core", 5, core), "Error own.json: `type_data.min_core_size`: this is above `max_core_size`"),
        (stone(spawn("cow", 3)), "Error own.json: `spawns.0.min_count`: this is above `max_count`"),
        (stone(spawn("cwo", 1)), "Error own.json: `spawns.0.type`: there is no mob named `cwo`"),
        (
            simple("stone", 128),
            "Error own.json: `max_size`: sizes are radii, and the largest that fits in a system of its world is 127",
        ),
        (simple("stone", i32::MAX), "Error own.json: `max_size`: sizes are radii"),
        (stone(json!({ "min_size": -1 })), "Error own.json: `min_size`: this must be a whole number"),
        (
            stone(json!({ "type": "starry_skies:simpel" })),
            "Error own.json: `type`: there is no sphere type named `simpel`",
        ),
        (
            stone(json!({ "type": "mod:cube" })),
            "Warning own.json: `type`: Skyholm has no sphere type `mod:cube`",
        ),
        (stone(json!({ "type_data": null })), "Error own.json: `type_data` is missing"),
        (stone(json!({ "type_data": {} })), "Error own.json: `type_data`: `block` is missing"),
        (simple("stnoe", 5), "Error own.json: `type_data.block`: there is no block named `stnoe`"),
        (simple("mod:marble", 5), "Warning own.json: `type_data.block`: Skyholm has no block `mod:marble`"),
        (simple("stone[lit=true]", 5), "Error own.json: `type_data.block`: `stone` cannot have `lit=true`"),
        (simple("chest{Items:", 5), "Error own.json: `type_data.block`: this is not valid NBT"),
        (
            simple(&format!("chest{{a:'{}'}}", "x".repeat(5000)), 5),
            "Error own.json: `type_data.block`: a block's NBT is past the limit",
        ),
        (
            sphere("rainbow", 5, json!({ "blocks": [] })),
            "Error own.json: `type_data.blocks`: this must list from 1 to 1024",
        ),
    ];
    for (sphere, expected) in cases {
        let (problems, has_loaded) = verdict(sphere, few());
        assert!(
            problems.len() == 1 && problems[0].starts_with(expected) && !has_loaded,
            "{expected}: {problems:?}"
        );
    }
}

#[test]
fn what_can_be_used_with_a_change_is_warned_of() {
    let stone = |keys| with(simple("stone", 5), keys);
    let chest =
        |table| sphere("cave", 5, shelled(1, json!({ "shell_block": "ice", "treasure_chest": table })));
    let cases = [
        (
            stone(json!({ "generation_weight": 0 })),
            "`generation_weight` is not above 0, so this sphere is never",
        ),
        (
            stone(json!({ "generation_group": null })),
            "`generation_group` is missing, so this sphere is never",
        ),
        (stone(json!({ "generation_group": "a:b" })), "no pack has this group, so this sphere is never"),
        (
            simple("$starry_skies:modded", 5),
            "the block group `starry_skies:modded` is missing or empty, so air is used",
        ),
        (simple("%a:b", 5), "the block group `a:b` is missing or empty"),
        (
            chest("minecraft/chests/end_city_treasure_chest"),
            "so `minecraft:chests/end_city_treasure` is used",
        ),
        (chest("mod:hoard"), "there is no loot table named `mod:hoard`, so the chest is empty"),
    ];
    for (sphere, expected) in cases {
        let (problems, has_loaded) = verdict(sphere, few());
        let is_warned =
            problems.len() == 1 && problems[0].starts_with("Warning") && problems[0].contains(expected);
        assert!(is_warned && has_loaded, "{expected}: {problems:?}");
    }
}

#[test]
fn a_sphere_must_fit_between_the_floor_and_the_top_and_within_a_system() {
    for (system_size, floor_height, limit) in [(2, 0, 15), (50, 200, 27)] {
        let mut options = few();
        (options.dimensions[0].system_size, options.dimensions[0].floor_height) = (system_size, floor_height);
        assert_eq!(verdict(simple("stone", limit), options.clone()), (vec![], true));
        let (problems, has_loaded) = verdict(simple("stone", limit + 1), options);
        assert!(!has_loaded && problems[0].ends_with(&format!("is {limit}")), "{problems:?}");
    }
}

#[test]
fn load_conditions_skip_a_file_in_silence_unless_drops_are_to_be_reported() {
    let condition = |name: &str, values: &[&str]| json!({ "condition": name, "values": values });
    let modded = condition("fabric:all_mods_loaded", &["minecraft", "byg"]);
    let cases = [
        (modded.clone(), false),
        (json!({ "condition": "fabric:not", "value": modded }), true),
        (condition("fabric:any_mod_loaded", &["byg", "starry_skies"]), true),
        (
            condition("starry_skies:unique_block_group_exist", &["starry_skies:iron", "starry_skies:tin"]),
            true,
        ),
        (
            condition("starry_skies:unique_block_group_exist", &["starry_skies:tin", "starry_skies:iron"]),
            false,
        ),
        (condition("starry_skies:weighted_block_group_exist", &["starry_skies:rock"]), true),
        (condition("starry_skies:weighted_block_group_exist", &["starry_skies:iron"]), false),
    ];
    let files = Files::new();
    files
        .add("unique_block_groups/iron", json!(["iron_ore"]))
        .add("unique_block_groups/tin", json!(["mod:tin"]));
    files.add("weighted_block_groups/rock", json!({ "stone": 1 }));
    for (condition, holds) in cases {
        let keys = json!({ "fabric:load_conditions": [condition], "decorators": { "mod:vines": 1 } });
        assert_eq!(files.alone(with(simple("stone", 3), keys)).counts(), [holds.into(), 0]);
        let problems = files.load_with(Options { reports_drops: true, ..few() }).problems();
        let expected = if holds { "no such decorator has loaded" } else { "its load conditions do not hold" };
        assert!(
            problems.len() == 2 && problems[0].contains("`mod:tin`") && problems[1].contains(expected),
            "{problems:?}"
        );
    }
}

#[test]
fn a_later_pack_replaces_a_file() {
    let files = Files::new();
    files.add_to("b", "spheres/spawn/end", simple("ice", 3));
    assert_eq!(files.alone(simple("stone", 5)).scene(1).count("ice"), 179);
}

#[test]
fn faults_in_the_other_kinds_of_file_are_reported() {
    let files = Files::new();
    files.group("odd", "moon", 1.0).member("own", "odd", 1.0, simple("stone", 3));
    files.add("distributions/broken", "{\"dimension\": ").add("unique_block_groups/object", json!({}));
    let data = json!({ "block": "cactus", "chance": 1, "min_height": 3, "max_height": 1 });
    files.add(
        "sphere_decorators/upside_down",
        json!({ "type": "starry_skies:stacked_block", "type_data": data }),
    );
    files.add("configured_sphere/new", json!({})).add("generation_group/new", json!({}));
    let loaded = files.load_with(few());
    let expected = [
        "Warning starry_skies: this is the format of Starry Skies 3",
        "Error object.json: this must be a list",
        "Error upside_down.json: `type_data.min_height`: this is above `max_height`",
        "Error broken.json: ",
        "Warning odd.json: `dimension`: `moon` is not one of overworld, nether, end, so the overworld is used",
    ];
    let problems = loaded.problems();
    assert!(
        problems.len() == 5 && problems.iter().zip(expected).all(|own| own.0.starts_with(own.1)),
        "{problems:?}"
    );
    assert_eq!(loaded.counts(), [1, 0]);
    assert!(!loaded.sky(DimensionKind::Overworld, 1).system(ChunkPos::new(0, 0)).spheres.is_empty());
}

#[test]
fn a_ball_of_containers_has_a_bounded_number_of_block_entities() {
    let scene = Scene::of(simple(&format!("barrel{{Lock:'{}'}}", "x".repeat(3000)), 13));
    let counts = Vec::from_iter(scene.chunks.values().map(|chunk| chunk.block_entity_count()));
    assert_eq!(scene.count("barrel"), 10_395);
    assert!(counts.iter().max().is_some_and(|most| (500..(2 << 20) / 3000).contains(most)), "{counts:?}");
}
