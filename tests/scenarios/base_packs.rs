//! Base definitions, FTB's config files, the dimensions of data packs, and the corpus of real ones.

use skyholm_data::protocol::packets::play::WorldTimeUpdateS2c;
use skyholm_data::{BlockKind, BlockState, BlockStateExt, GameMode};
use skyholm_formats::pack::Level;
use skyholm_world::Area;

use crate::harness::{TestServer, corpus, structure};
use crate::team_bases::BASES;

const DATA: &str = "datapacks/test/data/test";
const SHARED: &str = "dimension: {private: false}";

#[track_caller]
fn assert_problems(server: &TestServer, expected: &[&str]) {
    let problems = server.problems();
    assert!(expected.iter().all(|text| problems.iter().any(|own| own.contains(text))), "{problems:#?}");
    assert_eq!(problems.len(), expected.len(), "{problems:#?}");
}

#[test]
fn a_definition_that_names_something_missing_is_reported_and_not_offered() {
    let server = TestServer::with_lobby(None);
    let faults = [
        ("a", "structure_location: 'skyholm:ilse'", "no template named `skyholm:ilse`"),
        (
            "b",
            "template_pool: 'test:none', target: 'a:b', max_gen_depth: 3",
            "no template pool named `test:none`",
        ),
        (
            "c",
            "template_pool: 'skyholm:hamlet/greens', target: 'a:b', max_gen_depth: 3",
            "jigsaw block named `a:b`",
        ),
        ("d", "pregen_template: '../../config'", "no pregen named `../../config`"),
        ("e", "start_structure: 'test:none'", "no template named `test:none`"),
        ("f", "start_structure: 'skyholm:isle', pregen_template: 'a'", "exactly one of"),
        ("g", "template_pool: 'skyholm:hamlet/greens', target: 'a:b', max_gen_depth: 21", "from 1 to 20"),
    ];
    for (name, construction, _) in faults {
        server.define(name, &format!("construction: {{{construction}}}, {SHARED}"));
    }
    server.define("h", "construction: {structure_location: 'skyholm:isle'}, dimension: {private: false, dimension_id: 'a:b'}");
    assert_problems(&server, &[&faults.map(|fault| fault.2)[..], &["dimension named `a:b`"]].concat());
    assert!(
        server.problems().iter().all(|problem| problem.starts_with("Error") && problem.contains(".json:2:"))
    );
    assert_eq!(server.check().loaded["team-bases"]["definitions"], 4 + 6);

    let mut server = server.started();
    server.claim_warnings("ftb_base_definitions");
    let ada = server.join("Ada");
    for name in "abcdefgh".chars() {
        assert!(server.choose(ada, &format!("test:{name}")).contains("no base on offer"));
    }
}

#[test]
fn the_config_is_read_in_ftbs_dialect_wherever_the_mod_keeps_it() {
    let server = TestServer::with_lobby(None);
    std::fs::remove_file(server.path("config/ftbteambases-server.snbt")).unwrap();
    let text = "# Café\r\n{\r\n lobby = {\r\n lobby_game_mode: 'survival'\r\n lobby_structure_location: \"\"\r\n lobby_spawn_pos: [I;\r\n 1\r\n 2\r\n 3\r\n ]\r\n }\r\n\
                general: { base_separation: 17\r\n show_dev_mode: true heal_player_on_jion: true }\r\n\
                worldgen: { chunk_generator: \"custom\" feature_gen: \"always\" }\r\n}";
    server.write(
        "defaultconfigs/ftbteambases/ftbteambases-server.snbt",
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    server.write(
        "config/ftbteambases-startup.snbt",
        "{lobby_dimension: 'ftbteambases:lobby' lobby_spawn_pos: [I; 7 70 9]}",
    );
    server.define(
        "hidden",
        &format!("dev_mode: true, construction: {{structure_location: 'skyholm:isle'}}, {SHARED}"),
    );
    let expected = [":12: `general.base_separation`", ":13: `general.heal_player_on_jion`"];
    assert_problems(&server, &expected);
    let mut server = server.started();
    server.expect_warning("base_separation");
    let ada = server.join("Ada");
    assert_eq!(
        (server.whereabouts(ada), server.game_mode(ada)),
        (("ftbteambases:lobby".into(), [7, 70, 9]), GameMode::Survival)
    );
    assert!(server.choose(ada, "test:hidden").contains("ready"));

    server.write("defaultconfigs/ftbteambases/ftbteambases-server.snbt", "{}");
    server.run("reload");
    let bo = server.join("Bo");
    assert!(server.choose(bo, "test:hidden").contains("no base on offer"));
    server.command(bo, "ftbteambases create test:hidden");
    assert!(server.command(bo, "ftbteambases home").contains("no party"));
    assert!(server.run_at("Bo", "ftbteambases create test:hidden").contains("Bo has founded"));
}

#[test]
fn markers_are_cleared_and_a_prebuilt_base_has_its_spawn_on_one() {
    let server = TestServer::with_lobby(None);
    let blocks = [
        ([0, 0, 0], "gold_block"),
        ([4, 0, 1], "stone"),
        ([4, 1, 1], "structure_block {mode: 'DATA', metadata: 'Spawn_Point'}"),
        ([1, 0, 0], "jigsaw {final_state: 'minecraft:oak_log[axis=x]'}"),
    ];
    let stand = "{pos: [0.5d, 1d, 0.5d], nbt: {id: 'armor_stand'}}";
    server.write(&format!("{DATA}/structures/hut.snbt"), structure([5, 2, 3], &blocks, stand));
    server
        .define("single", &format!("construction: {{structure_location: 'test:hut', y_pos: 10}}, {SHARED}"));
    server
        .define("own", "construction: {start_structure: 'test:hut', height: 80}, dimension: {private: true}");
    server.define("far", "construction: {structure_location: 'test:hut'}, spawn_offset: [100, 0, 0], dimension: {private: true}");
    server.define("fixed", "construction: {structure_location: 'test:hut'}, absolute_spawn: [257, 65, 255], dimension: {private: true}");
    let mut server = server.started();

    // The centre's own column is empty, so the one nearest to the north-west is taken.
    let ada = server.found("Ada", "test:single");
    assert_eq!(server.whereabouts(ada), (BASES.into(), [253, 11, 254]));
    let found = [[254, 10, 254], [257, 11, 255]].map(|at| server.block_at(ada, at).to_string());
    assert_eq!((found, server.entities("armor_stand").len()), (["oak_log[axis=x]".into(), "air".into()], 0));

    let bo = server.found("Bo", "test:own");
    assert_eq!(
        (server.whereabouts(bo).1, server.block_at(bo, [-4, 79, -1])),
        ([0, 80, 0], BlockState::GOLD_BLOCK)
    );
    assert_eq!(server.entities("armor_stand").len(), 1);
    let cy = server.found("Cy", "test:far");
    assert_eq!(
        (server.whereabouts(cy).1, server.block_at(cy, [355, 64, 255])),
        ([355, 65, 255], BlockState::STONE)
    );
    let di = server.found("Di", "test:fixed");
    assert_eq!(server.whereabouts(di).1, [257, 65, 255]);
}

#[test]
fn a_jigsaw_base_gets_all_its_pieces_and_keeps_no_jigsaw_block() {
    let server = TestServer::with_lobby(None);
    let structure = "{type: 'jigsaw', start_pool: 'skyholm:hamlet/greens', start_jigsaw_name: 'skyholm:green', size: 1, \
         biomes: [], step: 'surface_structures', start_height: {absolute: 0}}";
    server.write(&format!("{DATA}/worldgen/structure/hamlet.json"), structure);
    server.define("town", &format!("construction: {{start_structure: 'test:hamlet', height: 65}}, {SHARED}"));
    let mut server = server.started();
    for (name, id, plot_count) in [("Ada", "skyholm:hamlet", 4), ("Bo", "test:town", 0)] {
        let bot = server.found(name, id);
        let [x, y, z] = server.whereabouts(bot).1;
        let chunks = server.chunks_at(bot);
        let count =
            |kind| chunks.find(Area::around([x, y, z].into(), 24), move |state| state.is(kind)).count();
        assert_eq!((y, count(BlockKind::OakPlanks), count(BlockKind::Jigsaw)), (66, 4 * 15, 0));
        let middles = [[11, 0], [-11, 0], [0, 11], [0, -11]]
            .map(|[east, south]| chunks.block([x + east, 64, z + south].into()));
        assert_eq!(middles.iter().filter(|state| !state.is_air()).count(), plot_count);
    }
}

#[test]
fn a_failed_build_leaves_no_party_and_uses_up_no_place() {
    let server = TestServer::with_lobby(None);
    for (name, is_private) in [("high", false), ("own", true)] {
        server.define(name, &format!("construction: {{structure_location: 'skyholm:isle', y_pos: 900}}, dimension: {{private: {is_private}}}"));
    }
    let mut server = server.started();
    let ada = server.join("Ada");
    for id in ["test:high", "test:own"] {
        assert!(server.choose(ada, id).contains("could not be built"));
        server.expect_warning("outside the world");
        assert_eq!(server.whereabouts(ada).0, "ftbteambases:lobby");
        assert!(server.command(ada, "ftbteambases home").contains("no party"));
    }
    assert!(
        server
            .world()
            .resource::<skyholm::plugin::Dimensions>()
            .names()
            .all(|name| !name.contains("private"))
    );
    server.choose(ada, "skyholm:cottage");
    assert_eq!(server.whereabouts(ada).1, [255, 65, 255]);
}

#[test]
fn a_data_pack_defines_flat_dimensions_and_their_types() {
    let server = TestServer::with_lobby(Some(
        "{worldgen: {copy_generator_from_dimension: 'test:yard' single_biome_id: 'desert'}}",
    ));
    server.write(
        &format!("{DATA}/dimension_type/noon.json"),
        "{min_y: 0, height: 256, fixed_time: 6000, bed_works: false, ultrawarm: true}",
    );
    let layers = "[{block: 'bedrock', height: 1}, {block: 'sand', height: 9}]";
    server.write(
        &format!("{DATA}/dimension/yard.json"),
        format!("{{type: 'test:noon', generator: {{type: 'flat', settings: {{layers: {layers}}}}}}}"),
    );
    server.write(&format!("{DATA}/dimension/hills.json"), "{type: 'overworld', generator: {type: 'debug'}}");
    let house = "construction: {structure_location: 'village/plains/houses/plains_medium_house_1'}, spawn_offset: [0, -6, 0]";
    server.define("yard", &format!("{house}, dimension: {{private: false, dimension_id: 'test:yard'}}"));
    server.define("own", &format!("{house}, dimension: {{private: true, dimension_type: 'test:noon'}}"));
    assert_problems(&server, &["`ultrawarm`: this has no effect", "no generator `debug`"]);
    let mut server = server.started();
    server.found("Ada", "test:yard");
    server.found("Bo", "test:own");
    server.restart();
    for (name, biome) in [("Ada", "plains"), ("Bo", "desert")] {
        let bot = server.join(name);
        assert_eq!(
            (server.whereabouts(bot).1, server.block_at(bot, [240, 0, 240])),
            ([255, 11, 255], BlockState::BEDROCK)
        );
        let chunk = server.chunks_at(bot).chunk(skyholm_data::ChunkPos::new(15, 15)).unwrap();
        assert_eq!(Some(chunk.biome([240, 0, 240].into())), skyholm_data::registry::biome_id(biome));
        assert_eq!(server.seen(bot).all::<WorldTimeUpdateS2c>().last().unwrap().time_of_day, -6000);
        server.tap(bot, [253, 11, 253]);
        assert!(!server.block_at(bot, [253, 11, 253]).is(BlockKind::BlueBed));
    }
}

#[test]
fn a_lobby_is_not_pasted_over_what_a_world_holds() {
    let mut server = TestServer::skyblock();
    server.stop();
    server.define("any", &format!("construction: {{structure_location: 'ftbteambases:lobby'}}, {SHARED}"));
    server.write("config/ftbteambases-server.snbt", "{lobby: {lobby_y_pos: 64}}");
    server.try_start().unwrap();
    server.expect_warning("there are blocks in its place");
    let ada = server.join("Ada");
    assert!(server.block([0, 64, 0]) != BlockState::CHISELED_STONE_BRICKS);
    assert!(server.command(ada, "skyblock create").contains("team bases in place of islands"));
}

#[test]
fn every_definition_of_the_corpus_builds_or_is_reported() {
    let Some(folder) = corpus("team-bases") else { return };
    let of_the_mod = (5, &["ftbteambases:default_prebuilt", "ftbteambases:default_single"][..], 3);
    for (name, (count, built, error_count)) in [
        ("defaults", of_the_mod),
        ("defaults-1.21", of_the_mod),
        ("1000x-mekanism", (3, &["mek1000:normal", "mek1000:sky_small", "mek1000:sky_large"], 0)),
        ("ftb-skies-2", (8, &["ftbteambases:amethyst_isles"], 7)),
        ("corrupted-stoneblock", (1, &[], 3)),
    ] {
        let server = TestServer::stopped("");
        server.copy(&folder.join(name), "");
        let report = server.check();
        let errors: Vec<_> = report.at(Level::Error).map(ToString::to_string).collect();
        assert_eq!(
            (report.loaded["team-bases"]["definitions"], errors.len()),
            (count, error_count),
            "{name}: {errors:#?}"
        );
        assert!(errors.iter().all(|error| error.contains("there is no")), "{errors:#?}");
        assert!(!server.problems().concat().contains("no setting has this name"), "{name}");
        let mut server = server.started();
        server.claim_warnings("there is no");
        for (index, id) in built.iter().enumerate() {
            let bot = server.join(&format!("Bot{index}"));
            let (lobby, [x, y, z]) = server.whereabouts(bot);
            assert!(!server.block_at(bot, [x, y - 1, z]).is_air());
            // Pitfall 9.
            assert!(server.chunks_at(bot).chunk(skyholm_data::ChunkPos::new(2, 1)).unwrap().is_empty());
            server.run_at(&format!("Bot{index}"), &format!("ftbteambases create {id}"));
            server.ticks(16);
            let (dimension, [x, y, z]) = server.whereabouts(bot);
            assert!(dimension != lobby && !server.block_at(bot, [x, y - 1, z]).is_air(), "{id}");
        }
    }
}
