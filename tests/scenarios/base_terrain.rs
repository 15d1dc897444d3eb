//! What generates around team bases, and in the dimensions of data packs.

use skyholm_data::{BlockKind, BlockState, BlockStateExt};
use skyholm_world::chunk::Heightmap;

use crate::harness::{Bot, TestServer, structure};

const DATA: &str = "datapacks/test/data/test";
const PAD: &str = "structure_location: 'test:pad'";
const LAYERS: &str = "layers: [{block: 'bedrock', height: 1}, {block: 'stone', height: 99}]";

/// The lobby, not started, with these settings and a private base `test:own` of one block.
fn with_worldgen(worldgen: &str, construction: &str) -> TestServer {
    let server = TestServer::with_lobby(Some(&format!(
        "{{lobby: {{lobby_dimension: 'ftbteambases:lobby'}} worldgen: {{{worldgen}}}}}"
    )));
    server.write(&format!("{DATA}/structures/pad.snbt"), structure([1; 3], &[([0; 3], "target")], ""));
    server.define("own", &format!("construction: {{{PAD}, {construction}}}, dimension: {{private: true}}"));
    server
}

fn add_dimension(server: &TestServer, name: &str, kind: &str, generator: &str) {
    server.write(
        &format!("{DATA}/dimension/{name}.json"),
        format!("{{type: '{kind}', generator: {{{generator}}}}}"),
    );
}

/// Founds that base, and gives its dimension.
fn found(server: TestServer) -> (TestServer, Bot, String) {
    assert_eq!(server.problems(), [""; 0]);
    let mut server = server.started();
    let ada = server.join("Ada");
    server.command(ada, "ftbteambases choose test:own");
    server.ticks_until(|server| server.whereabouts(ada).0.contains("private"));
    let dimension = server.whereabouts(ada).0;
    (server, ada, dimension)
}

#[test]
fn a_private_void_has_the_biomes_that_the_settings_choose() {
    let nether = ["basalt_deltas", "crimson_forest", "nether_wastes", "soul_sand_valley", "warped_forest"];
    for (worldgen, expected) in [
        ("chunk_generator: 'simple_void'", &["the_void"][..]),
        ("custom_biome_param_list: 'minecraft:nether'", &nether),
        ("biome_source_from_dimension: 'test:deep'", &nether),
        ("biome_source_from_dimension: 'minecraft:the_end'", &["the_end"]),
        ("biome_source_from_dimension: 'test:deep' single_biome_id: 'swamp'", &["swamp"]),
    ] {
        let server = with_worldgen(worldgen, "");
        add_dimension(&server, "deep", "the_nether", "type: 'noise', settings: 'nether'");
        let (mut server, _, dimension) = found(server);
        assert_eq!(server.biomes_of(&dimension), expected, "{worldgen}");
        assert!(server.generated(&dimension, [0, 0]).is_empty());
    }
    let (mut server, _, dimension) = found(with_worldgen("chunk_generator: 'multi_biome_void'", ""));
    assert!(server.biomes_of(&dimension).len() > 30 && server.generated(&dimension, [0, 0]).is_empty());
}

#[test]
fn a_custom_base_stands_on_terrain_which_outlasts_a_change_of_the_settings() {
    let (mut server, ada, dimension) =
        found(with_worldgen("chunk_generator: 'custom' feature_gen: 'never'", ""));
    let ground = server.generated(&dimension, [15, 15]).height(Heightmap::WorldSurface, 255, 255);
    assert!(ground >= 63);
    assert_eq!(server.whereabouts(ada).1, [255, ground + 1, 255]);
    assert!(server.block_at(ada, [255, ground, 255]).is(BlockKind::Target));

    server.write("config/ftbteambases-server.snbt", "{lobby: {lobby_dimension: 'ftbteambases:lobby'}}");
    server.restart();
    let deep = server.generated_blocks(&dimension, [90, 90], [-64, -1]);
    assert!(deep.contains("deepslate") && !deep.iter().any(|name| name.ends_with("_ore")), "{deep:?}");
}

#[test]
fn a_base_in_the_nether_s_terrain_has_its_spawn_under_the_roof() {
    let worldgen = "chunk_generator: 'custom' noise_settings: 'minecraft:nether' feature_gen: 'never'";
    let (mut server, ada, _) = found(with_worldgen(worldgen, ""));
    let [x, y, z] = server.whereabouts(ada).1;
    assert!(
        y < 123
            && server.block_at(ada, [x, y, z]).is_air()
            && server.block_at(ada, [x, y - 1, z]).physics().solid
    );
    assert_eq!(server.block_at(ada, [x, 127, z]), BlockState::BEDROCK);
}

#[test]
fn a_private_dimension_gets_the_features_and_structure_sets_that_are_asked_for() {
    let copy = "copy_generator_from_dimension: 'test:yard'";
    for (worldgen, construction, expected) in [
        ("", "structure_sets: ['ftbteambases:default']", ""),
        (
            "feature_gen: 'always' single_biome_id: 'the_void'",
            "structure_sets: ['test:diamonds']",
            "diamond gold iron",
        ),
        (
            "chunk_generator: 'custom' single_biome_id: 'the_void'",
            "structure_set: 'test:gems'",
            "diamond emerald gold iron",
        ),
        (copy, "", "emerald gold iron"),
        (&format!("{copy} feature_gen: 'never'"), "structure_sets: []", ""),
    ] {
        let server = with_worldgen(worldgen, construction);
        let yard = "type: 'flat', settings: {biome: 'the_void', features: true, structure_overrides: 'test:emeralds'}";
        add_dimension(server.add_markers(), "yard", "overworld", yard);
        let tag = "{values: ['test:diamonds', 'test:emeralds']}";
        server.write(&format!("{DATA}/tags/worldgen/structure_set/gems.json"), tag);
        let (mut server, _, dimension) = found(server);
        assert_eq!(server.markers_in(&dimension), expected, "{worldgen} {construction}");
    }
}

#[test]
fn what_cannot_be_generated_is_reported() {
    let worldgen =
        "chunk_generator: 'custom' noise_settings: 'minecraft:nehter' custom_biome_param_list: 'mod:sky'";
    let server = with_worldgen(worldgen, "structure_sets: ['test:none']");
    server.add_markers().define(
        "shared",
        &format!("construction: {{{PAD}, structure_sets: ['test:diamonds']}}, dimension: {{private: false}}"),
    );
    server
        .write(&format!("{DATA}/worldgen/noise_settings/pit.json"), "{default_block: {Name: 'netherrack'}}");
    add_dimension(
        &server,
        "pit",
        "overworld",
        "type: 'noise', settings: 'test:pit', biome_source: {type: 'mod:ring'}",
    );
    let problems = server.problems();
    let expected = [
        "no noise settings named `minecraft:nehter`",
        "no list of biome parameters `mod:sky`",
        "the structure set `test:none`",
        "a shared dimension has the structures of its own generator",
        "so it uses its `nether` terrain",
        "no biome source `mod:ring`",
    ];
    assert!(expected.iter().all(|text| problems.concat().contains(text)), "{problems:#?}");
    assert_eq!(problems.len(), expected.len(), "{problems:#?}");
}

#[test]
fn a_data_pack_s_noise_dimension_has_the_terrain_and_biomes_that_it_names() {
    let server = TestServer::stopped("level-type=flat");
    for (name, kind, settings, source) in [
        ("dunes", "overworld", "minecraft:overworld", "type: 'minecraft:fixed', biome: 'minecraft:desert'"),
        ("isles", "the_end", "minecraft:end", "type: 'minecraft:the_end'"),
        ("below", "overworld", "caves", "type: 'multi_noise', preset: 'minecraft:nether'"),
        (
            "two",
            "overworld",
            "amplified",
            "type: 'multi_noise', biomes: [{biome: 'taiga'}, {biome: 'jungle'}]",
        ),
    ] {
        let generator =
            format!("type: 'minecraft:noise', settings: '{settings}', biome_source: {{{source}}}");
        add_dimension(&server, name, kind, &generator);
    }
    let problems = server.problems();
    assert!(problems.len() == 1 && problems[0].contains("Skyholm's own climates"), "{problems:#?}");
    let mut server = server.started();
    server.restart();
    assert_eq!(server.biomes_of("test:dunes"), ["desert"]);
    assert_eq!(server.biomes_of("test:two"), ["jungle", "taiga"]);
    assert!(server.biomes_of("test:below").contains(&"crimson_forest"));
    assert!(server.generated_blocks("test:dunes", [0, 0], [0, 255]).contains("sandstone"));
    assert!(server.generated_blocks("test:isles", [0, 0], [0, 63]).contains("end_stone"));
}

#[test]
fn a_data_pack_s_flat_dimension_has_the_features_lakes_and_structures_that_it_asks_for() {
    let server = TestServer::stopped("level-type=flat");
    let cases = [
        ("bare", format!("{LAYERS}, structure_overrides: []"), ""),
        ("all", format!("{LAYERS}, features: true"), "diamond emerald gold iron"),
        ("lakes", format!("{LAYERS}, lakes: true, structure_overrides: ['test:diamonds']"), "diamond"),
        ("void", "layers: []".into(), ""),
    ];
    for (name, settings, _) in &cases {
        add_dimension(&server, name, "overworld", &format!("type: 'flat', settings: {{{settings}}}"));
    }
    // A lake in every chunk, which is one block of lava.
    let lava =
        "{type: 'simple_block', config: {to_place: {type: 'simple_state_provider', state: {Name: 'lava'}}}}";
    server.add_markers().write(
        "datapacks/test/data/minecraft/worldgen/placed_feature/lake_lava_surface.json",
        format!("{{feature: {lava}, placement: [{{type: 'height_range', height: {{absolute: 200}}}}]}}"),
    );
    let mut server = server.started();
    for (name, _, expected) in cases {
        let dimension = format!("test:{name}");
        assert_eq!(server.markers_in(&dimension), expected, "{name}");
        assert_eq!(server.generated_blocks(&dimension, [3, 3], [200, 200]).contains("lava"), name == "lakes");
    }
}
