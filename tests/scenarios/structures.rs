//! Structures of data packs: where they start, how the land takes them, and who can tell that they are there.

use std::collections::BTreeSet;

use skyholm::plugin::bevy_ecs::event::Events;
use skyholm::plugin::*;
use skyholm_data::{CompoundExt, Value};
use skyholm_host::entity::EntityKind;
use skyholm_host::landmarks::landmarks_near;
use skyholm_world::Area;
use skyholm_world::generation::{Recipe, Selection};

use crate::harness::{Built, TestServer, meadow};

/// A server with the structure `test:slab`: a square of bricks, one block thick, with air over it.
fn with_slab(side: i32, keys: &str) -> TestServer {
    let server = TestServer::on_meadow("");
    let cells = Area::between(BlockPos::default(), [side - 1, 1, side - 1].into()).positions();
    let blocks: Vec<_> = cells.map(|at| (at.into(), if at.y == 0 { "bricks" } else { "air" })).collect();
    server.template("slab", [side, 2, side], &blocks, "").pool_of("slab", &["slab"]).site("slab", keys);
    server
}

fn set_of(names: &[&str], placement: &str) -> String {
    let entries: Vec<_> = names.iter().map(|name| format!("{{structure: '{name}', weight: 1}}")).collect();
    format!(
        "{{structures: [{}], placement: {{type: 'random_spread', salt: 1, {placement}}}}}",
        entries.join(",")
    )
}

#[test]
fn a_piece_over_many_chunks_is_whole_and_has_its_entities_and_its_cap_once() {
    let server = TestServer::on_meadow("");
    let chest = "chest {LootTable: 'chests/igloo_chest', LootTableSeed: 7L}";
    let floor = (0..900).map(|cell| ([cell % 30, 0, cell / 30], "bricks"));
    let blocks: Vec<_> = floor.chain([([1, 1, 1], chest), ([28, 1, 28], chest)]).collect();
    let pigs =
        [0.5, 15.99, 16.0, 29.5, 31.0].map(|x| format!("{{pos: [{x:?}, 1.0, 3.5], nbt: {{id: 'pig'}}}}"));
    let rule = "{processor_type: 'rule', rules: [{input_predicate: {predicate_type: 'block_match', block: 'bricks'}, \
                location_predicate: {predicate_type: 'block_match', block: 'grass_block'}, output_state: {Name: 'glass'}}]}";
    let element = format!("hall, processors: [{{processor_type: 'capped', limit: 5, delegate: {rule}}}]");
    server
        .template("hall", [30, 2, 30], &blocks, &pigs.join(","))
        .pool_of("hall", &[&element])
        .site("hall", "");
    assert_eq!(server.problems(), [""; 0]);

    let built = server.built();
    assert_eq!([built.count("bricks"), built.count("glass"), built.entities("pig").len()], [895, 5, 5]);
    assert!(built.find("bricks").iter().all(|at| at.y == -49));
    let seeds: Vec<_> =
        built.find("chest").into_iter().map(|at| built.block_entity(at).long("LootTableSeed")).collect();
    assert!(seeds[0] != seeds[1] && !seeds.contains(&Some(7)) && !seeds.contains(&None), "{seeds:?}");

    let area = Built::area_of(&built.pieces("test:hall")[0]);
    for (at, made) in &built.0 {
        let references = made.chunk.structures().and_then(|own| own.child("References")?.get("test:hall"));
        let is_reached = area.chunks().any(|own| own == *at);
        assert_eq!(references, is_reached.then_some(&Value::LongArray(vec![0])), "{at:?}");
    }
}

#[test]
fn a_recipe_selects_structures_and_sets_and_a_biome_must_fit() {
    let server = with_slab(3, "");
    let count_in = |recipe: Recipe| {
        Built::around(&Built::realm(server.worldgen(), &recipe, DimensionKind::Overworld), 1).count("bricks")
    };
    let changed = |change: fn(&mut Recipe)| {
        let mut recipe = meadow();
        change(&mut recipe);
        count_in(recipe)
    };
    assert_eq!(changed(|own| own.structures = Selection::new(true, ["test:s*"])), 9);
    assert_eq!(changed(|own| own.structures = Selection::new(false, ["test:slab"])), 0);
    assert_eq!(changed(|own| own.structure_sets = Selection::new(true, ["villages"])), 0);
    assert_eq!(changed(|own| own.biome = Some("desert".into())), 0);
}

#[test]
fn nothing_starts_over_void_or_out_of_the_world() {
    let mut void = Recipe::flat(&[], "plains");
    void.structures = Selection::ALL;
    let absolute = |y| format!("project_start_to_heightmap: null, start_height: {{absolute: {y}}}");
    for (keys, count) in [
        (String::new(), 0),
        (absolute(0), 9),
        (absolute(-63), 9),
        (absolute(-64), 0),
        (absolute(320), 0),
        (absolute(-60) + ", dimension_padding: 10", 0),
        (absolute(-60) + ", dimension_padding: {top: 10}", 9),
    ] {
        let realm = Built::realm(with_slab(3, &keys).worldgen(), &void, DimensionKind::Overworld);
        assert_eq!(Built::around(&realm, 1).count("bricks"), count, "{keys}");
    }
}

#[test]
fn land_is_heaped_under_a_piece_and_cut_away_over_it() {
    let raised = |adaptation, y| {
        let built =
            with_slab(5, &format!("terrain_adaptation: '{adaptation}', start_height: {{absolute: {y}}}"))
                .built();
        let Area { min, max } = Built::area_of(&built.pieces("test:slab")[0]);
        let top = |step| (-64..0).rfind(|&y| !built.block([max.x + step, y, min.z]).is_air()).unwrap();
        let tops: Vec<_> = (0..=12).map(top).collect();
        let surface = built.block([max.x + 3, tops[3], min.z]);
        (tops, surface, (-64..min.y).all(|y| !built.block([min.x, y, min.z]).is_air()))
    };
    assert_eq!(raised("none", 4), ([vec![-45], vec![-49; 12]].concat(), BlockState::GRASS_BLOCK, false));
    for (y, level) in [(4i32, -45), (-5, -54)] {
        let (tops, surface, is_founded) = raised("beard_thin", y);
        assert_eq!(
            (tops[0], tops[1], tops[12], surface, is_founded),
            (level, level, -49, BlockState::GRASS_BLOCK, true)
        );
        assert!(
            tops.windows(2).all(|pair| (0..=3).contains(&((pair[0] - pair[1]) * y.signum()))),
            "{tops:?}"
        );
    }
    // So high up it gets a base that floats with it.
    let (tops, _, is_founded) = raised("beard_thin", 40);
    assert_eq!((tops[1], tops[6], is_founded), (-9, -49, false));
    for adaptation in ["bury", "encapsulate"] {
        let (tops, ..) = raised(adaptation, 0);
        assert!(tops[1] > -47 && tops[5] == -49, "{tops:?}");
    }
}

#[test]
fn an_upper_floor_and_a_cellar_leave_the_land_as_it_is() {
    let server = TestServer::on_meadow("");
    let joint = |side, pool| {
        format!(
            "jigsaw{{orientation:{side}_north}} {{name: 'j', target: 'j', pool: '{pool}', final_state: 'bricks'}}"
        )
    };
    server.template(
        "shaft",
        [1, 9, 1],
        &[([0, 0, 0], &joint("down", "test:floor")), ([0, 8, 0], &joint("up", "test:floor"))],
        "",
    );
    server.template(
        "floor",
        [3, 5, 3],
        &[([1, 0, 1], &joint("down", "empty")), ([1, 4, 1], &joint("up", "empty"))],
        "",
    );
    server
        .pool_of("shaft", &["shaft"])
        .pool_of("floor", &["floor"])
        .site("shaft", "terrain_adaptation: 'beard_thin'");
    let built = server.built();
    assert_eq!(built.count("bricks"), 6);
    assert_eq!(built.count("grass_block"), 25 * 256 - 1);
    assert!(
        built.find("grass_block").iter().all(|at| at.y == -49)
            && built.find("dirt").iter().all(|at| at.y < -49)
    );
}

#[test]
fn a_structure_on_a_lake_stands_on_ground_and_its_rooms_flood_only_if_it_lets_them() {
    let mut lake = Recipe::flat(&[(BlockState::STONE, 10), (BlockState::WATER, 6)], "plains");
    lake.structures = Selection::ALL;
    let on_lake = |keys| {
        let server = TestServer::on_meadow("");
        server
            .template("step", [1; 3], &[([0; 3], "oak_stairs")], "")
            .pool_of("step", &["step"])
            .site("step", keys);
        Built::around(&Built::realm(server.worldgen(), &lake, DimensionKind::Overworld), 0)
    };
    assert_eq!(on_lake("").count("oak_stairs[waterlogged=true]"), 1);
    assert_eq!(on_lake("liquid_settings: 'ignore_waterlogging'").count("oak_stairs[waterlogged=false]"), 1);
    assert_eq!(
        on_lake("project_start_to_heightmap: 'OCEAN_FLOOR_WG'").find("oak_stairs"),
        [[0, -55, 0].into()]
    );
    assert_eq!(on_lake("type: 'mod:dry', cannot_spawn_in_liquid: true").count("oak_stairs"), 0);
    let island = on_lake("terrain_adaptation: 'beard_thin'");
    assert!((-55..=-50).all(|y| island.block([0, y, 0]) != BlockState::WATER));
}

#[test]
fn bad_files_cost_only_their_own_part_and_are_reported_once() {
    let server = with_slab(3, "");
    let lost = "jigsaw{orientation:up_north} {pool: 'test:lost', final_state: 'gold_block'}";
    server.template("lost", [2, 1, 1], &[([0; 3], lost), ([1, 0, 0], lost)], "");
    server.pool_of("a", &["lost"]).pool_of("b", &["lost"]).pool_of("nothing", &[]);
    server
        .site("a", "start_height: {absolute: 9}")
        .site("nothing", "")
        .site("shallow", "start_pool: 'test:a', size: 0");
    server.data("worldgen/structure/coded", "{type: 'mod:maze', biomes: 'plains'}");
    server.data("worldgen/structure_set/tight", &set_of(&["test:slab"], "spacing: 4, separation: 4"));
    for (name, other) in [("north", "south"), ("south", "north")] {
        let zone = format!(
            "spacing: 1, separation: 0, exclusion_zone: {{other_set: 'test:{other}', chunk_count: 16}}"
        );
        server.data(&format!("worldgen/structure_set/{name}"), &set_of(&["test:slab", "test:gone"], &zone));
    }
    let problems = server.problems();
    for (text, count) in [
        ("pool `test:lost`", 1),
        ("`test:nothing` has nothing to start with", 1),
        ("a depth of 0", 1),
        ("structure type `mod:maze`", 1),
        ("more than the `separation` of 4", 1),
        ("structure `test:gone`", 1),
        ("exclusion zones lead back", 2),
    ] {
        assert_eq!(
            problems.iter().filter(|line| line.contains(text)).count(),
            count,
            "{text}: {problems:#?}"
        );
    }
    assert_eq!(problems.len(), 8, "{problems:#?}");
    let counts = &server.check().loaded["structures"];
    assert_eq!(["structures", "structure_sets", "template_pools"].map(|kind| counts[kind]), [4, 6, 4]);
    let built = server.built();
    assert_eq!(["bricks", "gold_block", "jigsaw"].map(|name| built.count(name)), [9, 2, 0]);
}

#[test]
fn locate_names_the_nearest_start_that_generates_and_loads_no_chunk() {
    let server = with_slab(3, "");
    server.site("dune", "start_pool: 'test:slab', biomes: 'desert'");
    server.site("sunk", "start_pool: 'test:slab', start_height: {absolute: -30}");
    let placement = "spacing: 32, separation: 31, locate_offset: [3, 0, 4]";
    server.data("worldgen/structure_set/slab", &set_of(&["test:dune", "test:sunk", "test:slab"], placement));
    server.data("tags/worldgen/structure/flat", "{values: ['test:slab', 'test:dune']}");
    let mut server = server.started();
    server.join("Ada");
    server.run("tp Ada 1403 -48 -996");
    let log = server.run("execute as Ada at @s run locate structure #test:flat");
    assert!(
        log.contains("The nearest #test:flat (test:slab) is at [1539, ~, -1020] (138 blocks away)"),
        "{log}"
    );
    assert!(server.chunks().chunk(ChunkPos::new(96, -64)).is_none());
    for (line, answer) in [
        ("structure test:dune", "cannot generate in this dimension"),
        ("structure fortress", "cannot generate in this dimension"),
        ("structure test:slap", "did you mean `test:slab`"),
        ("structure test:sunk", "within reasonable distance"),
        ("biome desert", "cannot generate in this dimension"),
        ("biome #is_overworld", "(minecraft:plains) is at"),
        ("biome plain", "did you mean `minecraft:plains`"),
    ] {
        let log = server.run(&format!("locate {line}"));
        assert!(log.contains(answer), "{line}: {log}");
    }
}

#[test]
fn a_saved_structure_is_a_landmark_and_has_its_own_spawns() {
    let overrides = "spawn_overrides: {monster: {bounding_box: 'piece', spawns: [{type: 'minecraft:witch', weight: 1, minCount: 1, maxCount: 1}]}}";
    let mut server = with_slab(45, overrides);
    server.data("tags/worldgen/structure/flat", "{values: ['test:slab']}");
    let area = Built::area_of(&server.built().pieces("test:slab")[0]);
    server.properties += "spawn-monsters=true\ndifficulty=normal\ngamemode=creative\nview-distance=3\n";
    server = server.started();
    server.join("Ada");
    server.restart();
    server.join("Ada");
    // From the far corner, the chunk with the start is at the edge of her view.
    let corner = [area.min, area.max].map(|own| [own.x, own.z]);
    let [x, z] = [0, 1].map(|axis| if corner[0][axis] == 0 { corner[1][axis] } else { corner[0][axis] });
    server.all(&[&format!("tp Ada {x} -48 {z}"), "time set midnight", "gamerule doDaylightCycle false"]);
    server.ticks(10);
    let near = |server: &mut TestServer, y, range| {
        landmarks_near(server.world(), DimensionId::OVERWORLD, BlockPos::new(x, y, z), range)
    };
    let [found] = &near(&mut server, -48, 0)[..] else { panic!() };
    assert!(found.is("test:slab") && found.is("#test:flat") && found.area == area);
    assert_eq!([near(&mut server, -40, 0).len(), near(&mut server, -40, 40).len()], [0, 1]);

    // The rest of a group may stray four blocks at a time from its first.
    let core = Area { min: area.min + BlockPos::new(12, 0, 12), max: area.max - BlockPos::new(12, 0, 12) };
    let (mut inside, mut outside) = (BTreeSet::new(), BTreeSet::new());
    for _ in 0..300 {
        server.ticks(1);
        let events = server.world().resource_mut::<Events<MobSpawnedEvent>>().drain().collect::<Vec<_>>();
        for MobSpawnedEvent { entity: mob, .. } in events {
            let (kind, at) =
                server.world().query::<(&EntityKind, &Location)>().get(server.world(), mob).unwrap();
            let (kind, cell) = (kind.0, BlockPos::from_pos(at.position));
            inside.extend(core.contains(cell).then_some(kind));
            outside.extend((!area.contains(cell)).then_some(kind));
        }
        server.server().run_command("kill @e[type=!player]");
    }
    assert!(inside == ["witch"].into() && outside.contains("zombie"), "{inside:?} {outside:?}");
}

#[test]
fn place_builds_a_structure_anywhere_and_says_why_a_connector_stayed_empty() {
    let server = TestServer::stopped("level-type=skyholm:void");
    let joint = |target| {
        format!(
            "jigsaw{{orientation:up_north}} {{target: '{target}', pool: 'test:posts', final_state: 'bricks'}}"
        )
    };
    let pig = "{pos: [0.5, 1.0, 0.5], nbt: {id: 'pig'}}";
    server.template("yard", [2, 2, 1], &[([0; 3], &joint("foot")), ([1, 0, 0], &joint("toe"))], pig);
    server.template("post", [1, 2, 1], &[([0; 3], "jigsaw{orientation:down_north} {name: 'foot'}")], "");
    server.pool_of("yard", &["yard"]).pool_of("posts", &["post"]).site("yard", "biomes: 'desert'");
    let mut server = server.started();
    server.join("Ada");
    let mut log = server.run("place structure test:yard 5 100 5");
    server.ticks(8);
    log += &server.log();
    for text in [
        "Placed test:yard at 0, 100, 0",
        "no piece of `test:posts` fits wholly inside",
        "named `minecraft:toe`",
    ] {
        assert!(log.contains(text), "{log}");
    }
    assert_eq!((server.count_blocks([-1, 99, -1], [1, 99, 1], "bricks"), server.saved("pig").len()), (2, 1));
    assert!(server.run("place structure test:yart").contains("did you mean `test:yard`"));
}

#[test]
fn exclusion_zones_that_would_multiply_are_cut() {
    let server = with_slab(3, "");
    for (name, other) in [("a", "b"), ("b", "c"), ("c", "slab")] {
        let zone = format!(
            "spacing: 1, separation: 0, exclusion_zone: {{other_set: 'test:{other}', chunk_count: 16}}"
        );
        server.data(&format!("worldgen/structure_set/{name}"), &set_of(&[], &zone));
    }
    let problems = server.problems();
    assert!(problems[0].contains("a.json") && problems[0].contains("4096 candidates"), "{problems:#?}");
}
