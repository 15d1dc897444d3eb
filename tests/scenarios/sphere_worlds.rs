//! The dimensions of spheres, their config, and the command that finds a sphere.

use std::sync::Arc;

use skyholm::plugin::Dimensions;
use skyholm_data::{BlockPos, ChunkPos};
use skyholm_host::generation;
use skyholm_spheres::Sky;

use crate::harness::{TestServer, corpus};

const MAIN: &str = "starry_skies:overworld";
const NAMES: [&str; 3] = [MAIN, "starry_skies:nether", "starry_skies:end"];

fn sky(server: &mut TestServer, name: &str) -> Arc<Sky> {
    let id = server.world().resource::<Dimensions>().find(name).unwrap();
    Sky::of(&generation::land(server.world(), id)).unwrap()
}

fn centres(server: &mut TestServer, name: &str, [x, z]: [i32; 2]) -> Vec<BlockPos> {
    sky(server, name).system(ChunkPos::new(x, z)).spheres.iter().map(|own| own.centre).collect()
}

fn distance_squared(a: BlockPos, b: BlockPos) -> i32 {
    <[i32; 3]>::from(a - b).map(|part| part * part).iter().sum()
}

fn dimension_names(server: &mut TestServer) -> Vec<String> {
    server.world().resource::<Dimensions>().names().map(String::from).collect()
}

/// The block at the centre of the ball that is nearest to the origin.
fn ball_block(server: &mut TestServer, dimension: &str) -> &'static str {
    let [x, y, z] = server.told_centre(&format!("execute in {dimension} run starryskies_sphere ball"));
    server.generated(dimension, [x >> 4, z >> 4]).block([x, y, z].into()).to_kind().to_str()
}

#[test]
fn with_no_sphere_files_there_is_no_dimension_portal_or_command() {
    let server = TestServer::stopped("level-type=flat\ngamemode=creative");
    server.write("config/StarrySky.json5", "{registerStarryPortal: true}");
    let mut server = server.started();
    let ada = server.join("Ada");
    server.light_frame("packed_ice", [5, -60, 5]);
    assert_eq!(server.blocks_near(ada, skyholm_data::BlockKind::NetherPortal), []);
    assert_eq!(dimension_names(&mut server).len(), 3);
    assert!(!server.run("help").contains("sphere"));

    let problems = TestServer::stopped(&format!("level-type={MAIN}")).problems();
    assert!(problems.len() == 1 && problems[0].contains("--preset spheres"), "{problems:?}");
}

/// StarrySkies 84ab322: the nether generated the end's spheres.
#[test]
fn each_dimension_has_its_own_spheres_beside_vanillas_three_or_in_their_place() {
    let blocks = ["gold_block", "iron_block", "diamond_block"];
    for (level_type, count) in [("flat", 6), (MAIN, 3)] {
        let mut server = TestServer::with_balls(level_type, "").started();
        server.restart();
        assert_eq!(dimension_names(&mut server).len(), count);
        assert_eq!(NAMES.map(|name| ball_block(&mut server, name)), blocks);
        if level_type == MAIN {
            assert_eq!(
                ["overworld", "the_nether", "the_end"].map(|name| ball_block(&mut server, name)),
                blocks
            );
        }
    }
}

#[test]
fn the_spawn_is_on_top_of_the_spawn_sphere_though_others_hang_over_it() {
    let config = "systemSizeChunks: 2, sphereDensityOverworld: 400, minDistanceBetweenSpheresOverworld: 3";
    let mut server = TestServer::with_balls(MAIN, config).started();
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [16.5, 80.0, 16.5]);
    assert!(server.count_blocks([16, 81, 16], [16, 255, 16], "gold_block") > 0);
    assert_eq!(server.check().first_spawn, Some("spheres"));
}

#[test]
fn a_packs_dimension_may_have_the_mods_generator_and_a_biome() {
    let mut server = TestServer::with_balls("flat", "");
    let file = |settings, biome| {
        format!(
            "{{type: 'overworld', generator: {{type: 'starry_skies:starry_skies_chunk_generator', settings: {settings},
            biome_source: {{type: 'fixed', biome: '{biome}'}}}}}}"
        )
    };
    server.write("datapacks/balls/data/test/dimension/forge.json", file(1, "desert"));
    assert_eq!(server.problems(), [""; 0]);
    server.try_start().unwrap();
    assert_eq!(
        (ball_block(&mut server, "test:forge"), server.biomes_of("test:forge")),
        ("iron_block", vec!["desert"])
    );

    server.write("datapacks/balls/data/test/dimension/forge.json", file(3, "desert"));
    let problems = server.problems();
    assert!(
        problems.len() == 1 && problems[0].starts_with("Error") && problems[0].contains("settings"),
        "{problems:?}"
    );
}

#[test]
fn the_mods_own_dimension_files_and_both_real_configs_load() {
    let Some(folder) = corpus("spheres") else { return };
    for (name, density) in [("bigger-industrialisation", 2000), ("sky-fabrication-2", 10)] {
        let mut server = TestServer::with_balls(MAIN, "");
        server.copy(&folder.join(name).join("config"), "config");
        for kind in ["dimension", "dimension_type"] {
            let path = format!("datapacks/starry_skies/data/starry_skies/{kind}");
            server.copy(&folder.join("starry-skies-defaults").join(&path), &path);
        }
        // Clients are sent vanilla's types, and those of the Nether and the End have no skylight.
        let problems = server.problems();
        assert!(problems.iter().all(|own| own.contains("has_skylight")), "{problems:?}");
        server.try_start().unwrap();
        assert_eq!(sky(&mut server, "overworld").settings().density, density);
        assert_eq!(
            NAMES.map(|name| ball_block(&mut server, name)),
            ["gold_block", "iron_block", "diamond_block"]
        );
    }
}

#[test]
fn system_size_density_and_distance_shape_each_dimension() {
    let config = "systemSizeChunks: 20,
        sphereDensityOverworld: 5, sphereDensityNether: 9, sphereDensityEnd: 14,
        minDistanceBetweenSpheresOverworld: 0, minDistanceBetweenSpheresNether: 0, minDistanceBetweenSpheresEnd: 0";
    let mut server = TestServer::with_balls("flat", config).started();
    let systems = NAMES.map(|name| centres(&mut server, name, [2, -3]));
    assert_eq!(systems.each_ref().map(Vec::len), [5, 9, 14]);
    assert!(systems.concat().iter().all(|at| (640..960).contains(&at.x) && (-960..-640).contains(&at.z)));

    let config =
        "systemSizeChunks: 20, minDistanceBetweenSpheresOverworld: 30, minDistanceBetweenSpheresNether: 50,
        minDistanceBetweenSpheresEnd: 70";
    let mut server = TestServer::with_balls("flat", config).started();
    for (name, least) in NAMES.into_iter().zip([38_i32, 58, 78]) {
        let all = centres(&mut server, name, [2, -3]);
        let pairs = all.iter().enumerate().flat_map(|(index, a)| all[..index].iter().map(move |b| (*a, *b)));
        let nearest = pairs.map(|(a, b)| distance_squared(a, b)).min().unwrap();
        assert!((least.pow(2)..(least + 3).pow(2)).contains(&nearest), "{name}: {nearest}");
    }
}

#[test]
fn each_dimension_has_the_floor_that_its_keys_give() {
    let heights = "sphereDensityOverworld: 0, sphereDensityNether: 0, sphereDensityEnd: 0,
        floorHeightOverworld: 1, floorHeightNether: 2, floorHeightEnd: 3";
    let blocks = "floorBlockOverworld: 'SAND', floorBlockNether: 'minecraft:soul_sand', floorBlockEnd: 'Ice',
        bottomBlockOverworld: 'STONE', bottomBlockNether: 'BASALT', bottomBlockEnd: 'OBSIDIAN'";
    for (config, expected) in [
        (
            heights.into(),
            ["bedrock water air air air", "bedrock lava lava air air", "bedrock water water water air"],
        ),
        (
            format!("{heights}, {blocks}"),
            ["stone sand air air air", "basalt soul_sand soul_sand air air", "obsidian ice ice ice air"],
        ),
    ] {
        let mut server = TestServer::with_balls("flat", &config).started();
        let columns = NAMES.map(|name| {
            let chunk = server.generated(name, [9, 9]);
            Vec::from_iter((0..5).map(|y| chunk.block([3, y, 3].into()).to_kind().to_str())).join(" ")
        });
        assert_eq!(columns, expected);
    }
}

#[test]
fn each_bad_key_is_named_and_pack_creator_mode_tells_what_is_dropped() {
    let problems_with = |config: &str| {
        let server = TestServer::with_balls("flat", config);
        server.write(
            "datapacks/balls/data/test/starry_skies/unique_block_groups/tin.json",
            "['techy:tin_ore', 'stone']",
        );
        server.problems()
    };
    assert_eq!(
        problems_with("cloudHeight: 9, rainbowSkybox: true, starrySkyPortalColor: 1, generateX: true"),
        [""; 0]
    );
    for (config, expected) in [
        ("packCreatorMode: true", "techy:tin_ore"),
        ("systemSizeChunks: 0", "systemSizeChunks"),
        ("sphereDensityEnd: 2000000000", "sphereDensityEnd"),
        ("minDistanceBetweenSpheresNether: -1", "minDistanceBetweenSpheresNether"),
        ("floorHeightOverworld: 300", "floorHeightOverworld"),
        ("floorBlockEnd: 'WATR'", "`water`"),
        ("starrySkyPortalFrameBlock: 'AIR'", "solid"),
        ("sphereCommandRequiredPermissionLevel: 9", "sphereCommandRequiredPermissionLevel"),
        ("sphereDensityOverwold: 9", "`sphereDensityOverworld`"),
    ] {
        let problems = problems_with(config);
        assert!(problems.len() == 1 && problems[0].contains(expected), "{config}: {problems:?}");
    }
}

#[test]
fn the_command_describes_the_sphere_underfoot_in_both_spellings_and_from_the_console() {
    let mut server = TestServer::with_balls(MAIN, "").started();
    let ada = server.join("Ada");
    let expected = "starry_skies:spawn/overworld at [16, 70, 16] (10 blocks away). Type: simple. Radius: 9.0. Blocks: stone";
    for name in ["starryskies_sphere", "starry_skies_sphere"] {
        assert_eq!(server.command(ada, name), format!("The nearest is {expected}"));
        assert!(server.run(name).contains(expected));
    }
    assert!(server.command(ada, "starryskies_sphere bal").contains("did you mean `ball`?"));
    assert!(
        server
            .command(ada, "starryskies_sphere test:end/ball")
            .contains("There is no test:end/ball in this system")
    );
}

/// The mod rounds negative coordinates toward zero, and so looks in the wrong system.
#[test]
fn the_command_finds_the_nearest_of_a_kind_over_a_border_and_at_negative_coordinates() {
    let mut server =
        TestServer::with_balls(MAIN, "systemSizeChunks: 10, sphereDensityOverworld: 6").started();
    let all: Vec<_> = (0..49).flat_map(|at| centres(&mut server, MAIN, [at % 7 - 8, at / 7 - 8])).collect();
    for [x, z] in [[-641, -641], [-799, -799], [-650, -790], [-801, -700], [-955, -955]] {
        let nearest = all.iter().min_by_key(|&&at| distance_squared(at, [x, 100, z].into())).unwrap();
        server.run(&format!("setworldspawn {x} 100 {z}"));
        assert_eq!(BlockPos::from(server.told_centre("starryskies_sphere test:overworld/ball")), *nearest);
    }
}

#[test]
fn the_command_needs_the_configured_level_and_answers_from_outside_the_spheres() {
    let mut server = TestServer::with_balls("flat", "sphereCommandRequiredPermissionLevel: 2").started();
    let ada = server.join("Ada");
    assert!(!server.command(ada, "starryskies_sphere").contains("The nearest"));
    server.run("op Ada");
    assert!(
        server
            .command(ada, "starryskies_sphere spawn/overworld")
            .contains("[16, 70, 16] in starry_skies:overworld.")
    );
}
