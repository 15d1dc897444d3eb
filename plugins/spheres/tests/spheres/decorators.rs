//! What each type of decorator adds to a sphere.

use crate::harness::*;

/// A ball of radius 13 has 577 columns. In this many it reaches above the centre, and so has a top.
const TOP_COUNT: usize = 577;

fn decorated(host: Value, kind: &str, data: Value) -> Loaded {
    let files = Files::new();
    files.add("sphere_decorators/own", json!({ "type": format!("starry_skies:{kind}"), "type_data": data }));
    files.alone(with(host, json!({ "decorators": { "starry_skies:own": 1 } })))
}

fn on(block: &str, kind: &str, data: Value) -> Scene {
    decorated(simple(block, 13), kind, data).scene(1)
}

pub fn cave(block: &str) -> Value {
    sphere("cave", 10, shelled(2, json!({ "shell_block": block })))
}

pub fn aquarium() -> Value {
    let data = json!({
        "fluid": "water", "shell_block": "clay", "hole_in_bottom_chance": 0, "min_fill_amount": 1, "max_fill_amount": 1,
    });
    sphere("fluid", 10, shelled(2, data))
}

/// The names in each column that stands on a block, or hangs from it, from that block outward.
fn growths(scene: &Scene, ground: &str, way: Direction) -> Vec<Vec<&'static str>> {
    let is_growth = |name: &&str| ![ground, "air", "cave_air", "water"].contains(name);
    let from =
        |root: BlockPos| (1..).map(|step| scene.name(root.along(way, step))).take_while(is_growth).collect();
    scene.all(ground).into_iter().map(from).filter(|own: &Vec<_>| !own.is_empty()).collect()
}

fn heights(growths: &[Vec<&str>]) -> Vec<usize> {
    std::collections::BTreeSet::from_iter(growths.iter().map(Vec::len)).into_iter().collect()
}

#[test]
fn single_blocks_stand_on_tops_replace_them_or_hang_from_undersides() {
    for (kind, way) in [
        ("single_block", Direction::Up),
        ("hanging_block", Direction::Down),
        ("hanging_cave_block", Direction::Down),
    ] {
        let scene = on("oak_leaves", kind, json!({ "block": "glowstone", "chance": 0.3 }));
        let found = growths(&scene, "oak_leaves", way);
        assert_eq!(
            (heights(&found), scene.count("glowstone"), scene.count("oak_leaves")),
            (vec![1], found.len(), 10_395)
        );
        assert_share(found.len(), TOP_COUNT, 0.3);
    }
    let scene = on("dirt", "ground_block", json!({ "block": "podzol", "chance": 0.5 }));
    assert_share(scene.count("podzol"), TOP_COUNT, 0.5);
    assert!(
        scene.blocks.len() == 10_395
            && scene.all("podzol").iter().all(|at| at.y > 0 && distance(at.up()) > 13)
    );
    assert_eq!(on("water", "single_block", json!({ "block": "fern", "chance": 1 })).count("fern"), 0);
}

#[test]
fn a_double_block_has_both_halves() {
    let scene = on("dirt", "double_block", json!({ "block": "large_fern", "chance": 0.2 }));
    assert_share(growths(&scene, "dirt", Direction::Up).len(), TOP_COUNT, 0.2);
    for at in scene.all("large_fern").into_iter().filter(|at| scene.name(at.down()) == "dirt") {
        let halves = [at, at.up()].map(|own| scene.block(own).get(PropName::Half));
        assert_eq!(halves, [Some(PropValue::Lower), Some(PropValue::Upper)]);
    }
}

#[test]
fn stacked_blocks_go_only_where_they_survive() {
    let data = json!({ "block": "cactus", "chance": 0.3, "min_height": 1, "max_height": 3 });
    let scene = on("sand", "stacked_block", data.clone());
    assert_eq!(heights(&growths(&scene, "sand", Direction::Up)), [1, 2, 3]);
    assert!(scene.all("cactus").iter().flat_map(|at| at.beside()).all(|at| scene.name(at) == "air"));
    assert_eq!(on("stone", "stacked_block", data).count("cactus"), 0);
}

#[test]
fn huge_plants_have_their_whole_length_and_their_ends() {
    let data = json!({
        "block": "chain", "first_block": "oak_log", "last_block": "glowstone", "chance": 0.2, "min_height": 3, "max_height": 5,
    });
    for (kind, way) in [("huge_plant", Direction::Up), ("huge_hanging_plant", Direction::Down)] {
        let found = growths(&on("stone", kind, data.clone()), "stone", way);
        assert_share(found.len(), TOP_COUNT, 0.2);
        assert_eq!(heights(&found), [3, 4, 5]);
        assert!(
            found.iter().all(
                |own| *own == [vec!["oak_log"], vec!["chain"; own.len() - 2], vec!["glowstone"]].concat()
            )
        );
    }
}

#[test]
fn bamboo_has_larger_leaves_higher_up() {
    let data = json!({ "bamboo_block": "bamboo", "sapling_block": "bamboo_sapling", "chance": 0.5, "sapling_chance": 0.2 });
    let scene = on("podzol", "bamboo", data);
    assert_share(scene.count("bamboo_sapling"), TOP_COUNT, 0.1);
    assert_eq!(heights(&growths(&scene, "podzol", Direction::Up)), [1, 2, 3, 4, 5, 6]);
    for at in scene.all("bamboo") {
        let rise = (1..).find(|&depth| scene.name(at.along(Direction::Down, depth)) == "podzol").unwrap();
        let leaves = scene.block(at).get(PropName::Leaves).unwrap().to_str();
        assert_eq!(leaves, ["none", "none", "small", "small", "large", "large"][rise as usize - 1]);
    }
}

#[test]
fn chorus_trees_are_joined_up_and_end_in_flowers() {
    let scene = on("end_stone", "chorus_fruit", Value::Null);
    let trunks = growths(&scene, "end_stone", Direction::Up);
    assert_share(trunks.len(), TOP_COUNT, 0.03);
    assert!(trunks.len() > 3 && scene.count("chorus_flower") > trunks.len());
    for (at, side) in
        scene.all("chorus_plant").into_iter().flat_map(|at| Direction::ALL.map(|side| (at, side)))
    {
        let other = scene.name(at.step(side));
        let is_joined = other.starts_with("chorus") || (other, side) == ("end_stone", Direction::Down);
        assert_eq!(scene.block(at).flag(side.prop_name()), is_joined, "{at:?} {side:?}");
    }
}

#[test]
fn cave_floors_get_what_survives_there() {
    let data = json!({ "block": "poppy", "chance": 1 });
    let scene = decorated(cave("dirt"), "cave_bottom_block", data.clone()).scene(1);
    // The hollow has a radius of 8.
    assert_eq!(scene.count("poppy"), 225);
    assert!(scene.all("poppy").iter().all(|&at| distance(at) <= 8 && scene.name(at.down()) == "dirt"));
    assert_eq!(decorated(cave("stone"), "cave_bottom_block", data.clone()).scene(1).count("poppy"), 0);
    assert_eq!(on("dirt", "cave_bottom_block", data).count("poppy"), 0);
}

#[test]
fn sea_greens_stay_under_water() {
    let scene = decorated(aquarium(), "sea_greens", Value::Null).scene(1);
    let found = growths(&scene, "clay", Direction::Up);
    assert_share(scene.count("seagrass"), 225, 0.25);
    assert_share(scene.count("tall_seagrass") / 2, 221, 0.25);
    assert_share(scene.count("kelp"), 225, 0.25 * 7.0 / 8.0);
    assert!(found.iter().all(|own| own.len() <= 7 && own.last() != Some(&"kelp_plant")));
    assert!(scene.blocks.iter().all(|own| (distance((*own.0).into()) <= 8) == own.1.has_water_source()));
}

#[test]
fn dripleaves_stand_on_clay_by_water() {
    let scene = decorated(cave("moss_block"), "dripleaf", json!({ "tries": 40 })).scene(1);
    let found = growths(&scene, "clay", Direction::Up);
    assert_eq!((heights(&found), scene.count("big_dripleaf")), (vec![1, 2, 3], found.len()));
    assert!(scene.count("water") > 0);
    assert!(scene.all("water").iter().flat_map(|at| at.beside()).all(|at| !scene.block(at).is_air()));
}

#[test]
fn lichen_clings_to_the_listed_blocks_inside() {
    let data = json!({ "block": "glow_lichen", "placeable_on_blocks": ["stone", "tuff"], "chance": 0.4 });
    let scene = decorated(cave("tuff"), "multiface_growth", data.clone()).scene(1);
    assert_share(scene.count("glow_lichen"), 225, 0.4);
    for at in scene.all("glow_lichen") {
        let faces = Direction::ALL.map(|side| scene.block(at).flag(side.prop_name()));
        assert_eq!(
            (distance(at), faces),
            (8, Direction::ALL.map(|side| scene.name(at.step(side)) == "tuff"))
        );
    }
    assert_eq!(decorated(cave("dirt"), "multiface_growth", data).scene(1).count("glow_lichen"), 0);
}

#[test]
fn an_x_on_one_side_or_two_marks_a_chest() {
    let data = json!({ "loot_table": "chests/desert_pyramid", "marking_block": "obsidian" });
    let loaded = decorated(simple("sand", 6), "x_spot", data);
    let counts = (0..8).map(|seed| loaded.scene(seed)).map(|scene| {
        assert_eq!(scene.loot(CENTRE), "minecraft:chests/desert_pyramid");
        for at in scene.all("obsidian") {
            let mut parts = [at.x, at.y, at.z].map(i32::abs);
            parts.sort_unstable();
            assert!(parts[0] == parts[1] && parts[1] <= 2 && distance(at) == 6);
        }
        scene.count("obsidian")
    });
    assert_eq!(std::collections::BTreeSet::from_iter(counts), [9, 18].into());
}

#[test]
fn a_pond_is_whole_across_chunk_borders_and_holds_its_water() {
    let data = json!({
        "beach_block": "sand", "fluid_block": "water", "loot_table": "chests/shipwreck_map", "loot_table_chance": 1,
    });
    let scene = decorated(simple("dirt", 15), "center_pond", data.clone()).scene(1);
    let from_pole = |at: BlockPos| f64::from(at.x).hypot((at.y - 15).into()).hypot(at.z.into());
    let water = scene.all("water");
    assert!(
        water.len() > 100
            && water.iter().all(|at| from_pole(*at) <= 6.6 && water.contains(&[-at.x, at.y, -at.z].into()))
    );
    assert!(
        water
            .iter()
            .flat_map(|at| [at.beside().to_vec(), vec![at.down()]].concat())
            .all(|at| scene.name(at) != "air")
    );
    assert!(scene.count("sand") > 100 && scene.all("sand").into_iter().all(|at| from_pole(at) <= 10.2));
    assert_eq!(scene.blocks.keys().map(|at| at[1]).max(), water.iter().map(|at| at.y).max());
    assert_eq!((scene.loot([0, 9, 0]), scene.name([0, 8, 0])), ("minecraft:chests/shipwreck_map", "sand"));
    assert_eq!(decorated(simple("dirt", 9), "center_pond", data).scene(1).count("water"), 0);
}

#[test]
fn sugar_cane_grows_around_enclosed_puddles() {
    let scene = decorated(simple("sand", 25), "plant_around_pond", Value::Null).scene(1);
    let (puddles, canes) = (scene.all("water"), scene.all("sugar_cane"));
    assert!(
        !canes.is_empty() && puddles.iter().flat_map(|at| at.beside()).all(|at| scene.name(at) == "sand")
    );
    assert!(heights(&growths(&scene, "sand", Direction::Up)).iter().all(|height| (2..=4).contains(height)));
    let mut roots = canes.iter().map(|at| at.down()).filter(|&at| scene.name(at) == "sand");
    assert!(roots.all(|root| root.beside().iter().any(|at| puddles.contains(at))));
}

#[test]
fn a_ruined_portal_has_most_of_its_frame_a_chest_and_scorched_ground() {
    let scene = on("stone", "ruined_portal", json!({ "loot_table": "chests/ruined_portal" }));
    let frame = scene.all("obsidian");
    assert!((13..=18).contains(&frame.len()));
    assert!(frame.iter().all(|at| at.z == 0 && (at.x.abs() == 2 || at.y == 13 || at.y == 18)));
    let [rack, magma, lava] = ["netherrack", "magma_block", "lava"].map(|name| scene.count(name));
    assert!(rack > 50);
    [magma, lava].into_iter().for_each(|count| assert_share(count, rack + magma + lava, 1.0 / 6.0));
    assert_eq!(scene.loot(scene.all("chest")[0]), "minecraft:chests/ruined_portal");
}

#[test]
fn cocoa_hangs_ripe_in_a_hollow() {
    let scene = on("jungle_log", "cocoa", Value::Null);
    assert_eq!((scene.count("cocoa"), scene.count("cave_air")), (8, 117));
    for (at, pod) in scene.all("cocoa").into_iter().map(|at| (at, scene.block(at))) {
        assert_eq!(
            (pod.number(PropName::Age), scene.name(at.step(pod.facing().unwrap()))),
            (2, "jungle_log")
        );
    }
}

#[test]
fn the_end_has_a_lit_fountain_at_its_place_and_gateways_that_lead_there() {
    let scene = on("end_stone", "end_portal", Value::Null);
    let portal = scene.all("end_portal");
    assert!(
        portal.len() == 20 && portal.iter().all(|at| at.y + 30 == 64 && scene.name(at.down()) == "bedrock")
    );
    assert_eq!((scene.count("wall_torch"), scene.name([0, 37, 0]), scene.entities.len()), (4, "bedrock", 0));

    let scene = on("glass", "end_gateway", Value::Null);
    let exit = scene.nbt(CENTRE).child("ExitPortal").unwrap();
    assert_eq!(
        (scene.name(CENTRE), ["X", "Y", "Z"].map(|key| exit.int(key).unwrap())),
        ("end_gateway", [10, 64, 0])
    );
    assert_eq!(scene.count("bedrock"), 12);
}

#[test]
fn each_decorator_is_rolled_once_for_a_sphere_in_the_files_order() {
    let (files, mut decorators) = (Files::new(), json!({}));
    for (block, chance) in [("torch", 0.3), ("fern", 1.0)] {
        let own =
            json!({ "type": "starry_skies:single_block", "type_data": { "block": block, "chance": 1 } });
        files.add(&format!("sphere_decorators/{block}"), own);
        decorators[format!("starry_skies:{block}")] = chance.into();
    }
    let ball = with(simple("dirt", 2), json!({ "decorators": decorators }));
    let sky =
        files.group("all", "end", 1.0).member("ball", "all", 1.0, ball).load().sky(DimensionKind::End, 1);
    let all: Vec<_> = sky.system(ChunkPos::new(0, 0)).spheres[..300].iter().map(Sphere::blocks).collect();
    assert!(all.iter().all(|blocks| blocks.len() == 2));
    assert_share(all.iter().filter(|blocks| blocks[1].to_str() == "torch").count(), 300, 0.3);
}
