//! The blocks of each type of sphere that has no rooms.

use crate::harness::*;

fn is_end(at: BlockPos, way: Direction, radius: i32) -> bool {
    distance(at.step(way)) > radius
}

fn tank(fill: f64, hole_chance: f64) -> Value {
    let keys = json!({
        "fluid": "minecraft:water", "shell_block": "glass", "hole_in_bottom_chance": hole_chance,
        "min_fill_amount": fill, "max_fill_amount": fill,
    });
    shelled(2, keys)
}

#[test]
fn a_ball_has_the_known_numbers_of_blocks_and_of_top_blocks() {
    let grassy =
        |radius| sphere("modular", radius, json!({ "main_block": "dirt", "top_block": "grass_block" }));
    for (radius, count, top_count) in [(3, 179, 37), (5, 739, 97), (8, 2553, 225), (13, 10_395, 577)] {
        assert_eq!(Scene::of(simple("stone", radius)).count("stone"), count);
        let scene = Scene::of(grassy(radius));
        assert_eq!((scene.blocks.len(), scene.count("grass_block")), (count, top_count));
    }
    let loaded = Files::new().alone(with(grassy(5), json!({ "max_size": 6 })));
    let seed = (0..).find(|&seed| loaded.sky(DimensionKind::End, seed).spawn_sphere().unwrap().radius > 5.9);
    let scene = loaded.scene(seed.unwrap());
    assert_eq!((scene.blocks.len(), scene.count("grass_block")), (739, 97));
}

#[test]
fn the_bottom_block_wins_in_a_column_of_one() {
    let data = json!({ "main_block": "dirt", "top_block": "grass_block", "bottom_block": "stone" });
    let scene = Scene::of(sphere("modular", 8, data));
    scene.assert_follows(|at, _| match [Direction::Down, Direction::Up].map(|way| is_end(at, way, 8)) {
        [true, _] => "stone",
        [_, true] => "grass_block",
        _ => "dirt",
    });
    assert_eq!(scene.name([6, 0, 6]), "stone");
}

#[test]
fn a_core_always_has_a_layer_over_it() {
    let data = json!({ "main_block": "stone", "core_block": "iron_ore" });
    for (size, used) in [(3, 3), (9, 5)] {
        let scene = Scene::of(sphere("core", 6, cored(size, data.clone())));
        scene.assert_follows(|_, distance| if distance <= used { "iron_ore" } else { "stone" });
    }
}

#[test]
fn a_shell_has_speckles_with_their_nbt() {
    let speckles =
        json!({ "block": "suspicious_sand{LootTable:\"archaeology/desert_well\"}", "chance": 0.2 });
    let data = json!({ "main_block": "stone", "shell_block": "sandstone", "shell_speckles": speckles });
    let scene = Scene::of(sphere("shell", 8, shelled(3, data)));
    scene.assert_follows(|_, distance| if distance <= 5 { "stone" } else { "sandstone|suspicious_sand" });
    assert_share(scene.count("suspicious_sand"), 2553 - 739, 0.2);
    assert!(scene.all("suspicious_sand").into_iter().all(|at| scene.loot(at) == "archaeology/desert_well"));
}

#[test]
fn a_shell_core_shrinks_a_core_that_would_touch_the_shell() {
    let data =
        shelled(2, json!({ "main_block": "ice", "core_block": "blue_ice", "shell_block": "snow_block" }));
    for (size, used) in [(5, 5), (6, 4)] {
        Scene::of(sphere("shell_core", 8, cored(size, data.clone()))).assert_follows(|_, distance| {
            match distance {
                _ if distance <= used => "blue_ice",
                ..=6 => "ice",
                _ => "snow_block",
            }
        });
    }
}

#[test]
fn only_the_outside_of_a_mushroom_has_skin() {
    let data = json!({ "stem_block": "mushroom_stem", "mushroom_block": "red_mushroom_block" });
    let scene = Scene::of(sphere("mushroom", 7, shelled(3, data)));
    scene.assert_follows(|_, distance| if distance <= 4 { "mushroom_stem" } else { "red_mushroom_block" });
    for at in scene.all("red_mushroom_block") {
        assert_eq!(Direction::ALL.map(|side| scene.block(at).flag(side.prop_name())), [distance(at) == 7; 6]);
    }
}

#[test]
fn layers_are_stacked_from_the_top() {
    let scene = Scene::of(sphere(
        "stacked_horizontal",
        6,
        json!({ "blocks": ["red_wool", "white_wool", "blue_wool"] }),
    ));
    scene.assert_follows(|at, _| match at.y {
        2.. => "red_wool",
        -2.. => "white_wool",
        _ => "blue_wool",
    });
}

#[test]
fn rainbows_follow_the_worlds_coordinates() {
    let (wools, tops, bottoms) = (["red_wool", "lime_wool", "blue_wool"], ["ice", "glass"], ["stone"]);
    let stripe =
        |at: BlockPos, all: &[&'static str]| all[(at.x.abs() + at.y + 30 + at.z.abs()) as usize % all.len()];
    for kind in ["rainbow", "modular_rainbow"] {
        Scene::of(sphere(kind, 5, json!({ "blocks": wools }))).assert_follows(|at, _| stripe(at, &wools));
    }
    let data = json!({ "blocks": wools, "top_blocks": tops, "bottom_blocks": bottoms });
    Scene::of(sphere("modular_rainbow", 5, data)).assert_follows(|at, _| match at {
        _ if is_end(at, Direction::Down, 5) => "stone",
        _ if is_end(at, Direction::Up, 5) => stripe(at, &tops),
        _ => stripe(at, &wools),
    });
}

#[test]
fn a_cave_has_its_floor_and_chest_whatever_the_fraction_of_its_radius() {
    let data = json!({
        "shell_block": "dirt", "top_block": "grass_block", "bottom_block": "stone", "cave_floor_block": "moss_block",
        "treasure_chest": { "loot_table": "chests/igloo_chest", "chance": 1 },
    });
    let scene = Scene::of(with(sphere("cave", 8, shelled(3, data)), json!({ "max_size": 9 })));
    assert_ne!(scene.sphere.radius.fract(), 0.0);
    scene.assert_follows(|at, own| match own {
        _ if at == [0, -5, 0].into() => "chest",
        ..=5 => "cave_air",
        _ if distance(at.up()) <= 5 => "moss_block",
        _ if is_end(at, Direction::Down, 8) => "stone",
        _ if is_end(at, Direction::Up, 8) => "grass_block",
        _ => "dirt",
    });
    assert_eq!((scene.count("moss_block"), scene.loot([0, -5, 0])), (97, "minecraft:chests/igloo_chest"));
}

#[test]
fn a_dungeon_has_its_spawner_and_chests_whatever_the_fraction_of_its_radius() {
    let data = shelled(2, json!({ "entity_type": "husk", "shell_block": "cobblestone" }));
    let loaded = Files::new().alone(with(sphere("dungeon", 10, data), json!({ "max_size": 11 })));
    let is_spot = |at: BlockPos| distance(at) == 7 && distance(at.down()) == 8;
    let mut chest_count = 0;
    for scene in (0..6).map(|seed| loaded.scene(seed)) {
        scene.assert_follows(|at, distance| match distance {
            0 => "spawner",
            _ if is_spot(at) => "cave_air|chest",
            ..=8 => "cave_air",
            _ => "cobblestone",
        });
        assert_eq!(scene.spawned_by(CENTRE), "minecraft:husk");
        assert!(scene.all("chest").into_iter().all(|at| scene.loot(at) == "minecraft:chests/simple_dungeon"));
        chest_count += scene.count("chest");
    }
    assert!(chest_count > 0);
    assert_share(
        chest_count,
        6 * Area::around(CENTRE, 8).positions().filter(|&at| is_spot(at)).count(),
        1.0 / 80.0,
    );
}

#[test]
fn a_fluid_stands_at_its_level_and_runs_out_of_a_hole() {
    for has_hole in [false, true] {
        let scene = Scene::of(sphere("fluid", 8, tank(0.75, has_hole.into())));
        scene.assert_follows(|at, distance| match distance {
            ..=6 if at.y <= 3 => "water",
            ..=6 => "cave_air",
            _ if has_hole && at.y < 0 && (at.x, at.z) == (0, 0) => "water",
            _ => "glass",
        });
        let saved = scene.chunks[&ChunkPos::new(0, 0)].to_nbt(ChunkPos::new(0, 0), false);
        let ticks: Vec<_> = saved.children("fluid_ticks").iter().map(|own| own.int("y").unwrap()).collect();
        assert_eq!(ticks, Vec::from_iter(has_hole.then_some(22)));
    }
}

#[test]
fn a_core_in_fluid_keeps_clear_of_the_shell() {
    for (size, used) in [(3, 3), (5, 4)] {
        let data = cored(size, with(tank(1.0, 0.0), json!({ "fluid": "lava", "core_block": "magma_block" })));
        Scene::of(sphere("fluid_core", 8, data)).assert_follows(|_, distance| match distance {
            _ if distance <= used => "magma_block",
            ..=6 => "lava",
            _ => "glass",
        });
    }
}

#[test]
fn corals_grow_in_water_and_hide_a_chest() {
    let chest = json!({ "loot_table": "chests/buried_treasure", "chance": 1 });
    let scene = Scene::of(sphere(
        "corals",
        11,
        shelled(2, json!({ "shell_block": "glass", "treasure_chest": chest })),
    ));
    let named =
        |end: &str| scene.blocks.iter().filter(|own| name_of(*own.1).ends_with(end)).collect::<Vec<_>>();
    assert_share(named("coral_block").len(), 2553, 2.0 / 7.0);
    for growths in ["coral", "fan", "pickle"].map(named) {
        assert!(!growths.is_empty());
        let is_rooted = |at: BlockPos| scene.name(at.down()).ends_with("coral_block");
        assert!(growths.iter().all(|own| own.1.has_water_source() && is_rooted((*own.0).into())));
    }
    assert!(scene.blocks.iter().all(|own| (distance((*own.0).into()) > 9) == (name_of(*own.1) == "glass")));
    assert!(scene.block([0, -9, 0]).has_water_source());
    assert_eq!(scene.loot([0, -9, 0]), "minecraft:chests/buried_treasure");
}

#[test]
fn a_geode_has_three_layers_and_leaves_the_last_empty() {
    let data = json!({
        "inner_block": "amethyst_block", "inner_speckles_block": "budding_amethyst",
        "inner_speckles_block_chance": 0.25, "middle_block": "calcite", "outer_block": "basalt",
    });
    for (radius, most) in [(10, 10), (9, 10)] {
        let scene = Scene::of(with(sphere("geode", radius, data.clone()), json!({ "max_size": most })));
        scene.assert_follows(|_, distance| match distance {
            6 => "amethyst_block|budding_amethyst",
            7 => "calcite",
            8 => "basalt",
            _ => "air",
        });
        let speckle_count = scene.count("budding_amethyst");
        assert_share(speckle_count, speckle_count + scene.count("amethyst_block"), 0.25);
    }
}

#[test]
fn a_hive_has_outward_nests_whatever_the_fraction_of_its_radius_and_a_ring_of_flowers() {
    let files = Files::new();
    files.add("weighted_block_groups/flowers", json!({ "poppy": 1 }));
    files.add("weighted_block_groups/tall_flowers", json!({ "lilac": 1 }));
    let ring = json!({
        "min_flower_ring_size": 3, "max_flower_ring_size": 3, "min_flower_ring_spacing": 2, "max_flower_ring_spacing": 2,
    });
    let scene =
        files.alone(with(sphere("bee_hive", 15, shelled(3, ring)), json!({ "max_size": 16 }))).scene(1);
    for (&at, &state) in &scene.blocks {
        let at = BlockPos::from(at);
        let allowed = match (distance(at), at.y) {
            (0, _) => "bee_nest",
            (7, _) => "honey_block",
            (10, 0) => "honeycomb_block|honey_block|bee_nest",
            (8..=10, _) => "honeycomb_block|honey_block",
            (13..=15, 0) => "grass_block",
            (13.., 1 | 2) => "poppy|lilac",
            _ => "",
        };
        assert!(allowed.split('|').any(|name| name == name_of(state)), "{at:?} is {state:?}");
    }
    assert_share(scene.count("poppy"), scene.count("grass_block"), 0.25);
    assert_share(scene.count("lilac") / 2, scene.count("grass_block"), 0.25);
    assert!(scene.count("bee_nest") > 1);
    for at in scene.all("bee_nest") {
        let bee_count = scene.nbt(at).children("Bees").len();
        assert!(if at == CENTRE { bee_count == 1 } else { (2..=3).contains(&bee_count) });
        assert!(at == CENTRE || distance(at.along(scene.block(at).facing().unwrap(), 2)) > 10);
    }
}

#[test]
fn a_block_is_chosen_once_for_a_sphere_by_its_weight() {
    let files = Files::new();
    files.add("weighted_block_groups/rock", json!({ "granite": 3, "mod:marble": 50, "diorite": 1.0 }));
    files.add("unique_block_groups/ore", json!(["mod:tin_ore", "gold_ore", "iron_ore"]));
    let choices = [
        (json!("$starry_skies:rock"), 0.75),
        (json!({ "granite": 0.1, "diorite": 0.4 }), 0.2),
        (json!(["granite", "diorite"]), 0.5),
    ];
    for (choice, share) in choices {
        let data = cored(1, json!({ "main_block": choice, "core_block": "%starry_skies:ore" }));
        let spheres =
            files.group("all", "end", 1.0).member("ore", "all", 1.0, sphere("core", 2, data)).load();
        let system = spheres.sky(DimensionKind::End, 1).system(ChunkPos::new(0, 0));
        let blocks = system.spheres[..300]
            .iter()
            .map(|own| Vec::from_iter(own.blocks().iter().map(|kind| kind.to_str())));
        let (granite, others): (Vec<_>, Vec<_>) = blocks.partition(|own| own == &["granite", "gold_ore"]);
        assert!(others.iter().all(|own| own == &["diorite", "gold_ore"]));
        assert_share(granite.len(), 300, share);
    }
}

#[test]
fn mobs_spawn_once_on_top_unless_that_would_burn_them() {
    let spawn = |kind, chance| json!({ "type": kind, "chance": chance, "min_count": 3, "max_count": 3 });
    let spawns = json!({ "spawns": [spawn("cow", 1), spawn("pig", 0), spawn("minecraft:strider", 1)] });
    let scene = Scene::of(with(simple("grass_block", 5), spawns.clone()));
    assert_eq!((scene.mobs("cow"), scene.entities.len()), (vec![[0, 6, 0].into(); 3], 6));
    let scene = Scene::of(with(simple("magma_block", 5), spawns));
    assert_eq!((scene.mobs("strider").len(), scene.entities.len()), (3, 3));
}
