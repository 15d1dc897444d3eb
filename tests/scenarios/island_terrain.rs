//! Skyblock Builder's settings for biomes, terrain, features and structures.

use std::sync::Arc;

use skyholm::plugin::Dimensions;
use skyholm_data::BlockState;
use skyholm_world::chunk::Heightmap;

use crate::harness::{TestServer, files_under};

const DIMENSIONS: [&str; 3] = ["overworld", "the_nether", "the_end"];

fn started(files: &[(&str, &str)]) -> TestServer {
    let server = TestServer::with_islands(files);
    assert_eq!(server.problems(), [""; 0]);
    server.started()
}

#[test]
fn the_default_set_up_and_the_lobby_preset_have_one_chunk_for_each_dimension() {
    let mut lobby = TestServer::lobby();
    lobby.found("Ada", "skyholm:retreat");
    for mut server in [TestServer::skyblock(), lobby, TestServer::stopped("").started()] {
        let dimensions = server.world().resource::<Dimensions>();
        for name in dimensions.names() {
            assert!(!dimensions[dimensions.find(name).unwrap()].generator().varies(), "{name}");
        }
    }
}

#[test]
fn a_void_has_every_biome_but_the_oceans_unless_told_and_is_still_not_written() {
    let mut server = started(&[("world.json5", "{}"), ("structures.json5", "{}")]);
    let found = server.biomes_of("overworld");
    assert!(found.len() > 20 && !found.concat().contains("ocean"), "{found:?}");
    assert_eq!(DIMENSIONS.map(|name| server.biomes_of(name).len())[1..], [5, 5]);

    let ada = server.join("Ada");
    server.run("gamemode spectator Ada");
    server.run("tp Ada 2000 100 2000");
    server.ticks(12);
    let seen = server.chunks_at(ada).chunk((125, 125).into()).unwrap().clone();
    assert!(seen.is_empty() && Arc::ptr_eq(&seen, &server.generated("overworld", [125, 125])));
    server.stop();
    assert_eq!(files_under(&server.world_path("region")).len(), 1, "only the spawn island is stored");
}

#[test]
fn the_lists_of_biomes_are_fixed_when_the_world_is_made() {
    let lists =
        "{biomes: {overworld: {allow_list: true, elements: ['desert', 'minecraft:snowy_p*', 'mod:bog']},
        the_nether: {allow_list: false, elements: ['*forest']}}}";
    let mut server = started(&[("world.json5", lists)]);
    server.write("config/skyblockbuilder/world.json5", "{biomes: {overworld: {elements: ['mod:bog']}}}");
    assert!(server.problems().concat().contains("allows none of vanilla's biomes"));
    server.restart();
    assert_eq!(server.biomes_of("overworld"), ["desert", "snowy_plains"]);
    assert_eq!(server.biomes_of("the_nether"), ["basalt_deltas", "nether_wastes", "soul_sand_valley"]);
}

#[test]
fn a_dimension_that_is_set_to_default_has_terrain_and_an_island_can_stand_on_it() {
    let mut server = started(&[
        (
            "dimensions.json5",
            "{Overworld: {isCustom: true}, Nether: {Default: true}, End: {isCustom: false}}",
        ),
        (
            "spawn.json5",
            "{dimension: 'the_nether', Height: {spawnType: 'range_top', range: {bottom: 32, top: 110}}}",
        ),
    ]);
    assert!(server.generated("overworld", [9, 9]).is_empty());
    assert!(server.generated_blocks("the_nether", [0, 0], [0, 127]).contains("netherrack"));
    assert_eq!(server.generated("the_end", [0, 0]).block([8, 50, 8].into()), BlockState::END_STONE);
    let ada = server.join("Ada");
    let (dimension, [x, y, z]) = server.whereabouts(ada);
    assert!(dimension == "minecraft:the_nether" && y < 127);
    assert!(server.block_at(ada, [x, y + 1, z]).is_air() && !server.block_at(ada, [x, y - 1, z]).is_air());

    let mut server = started(&[("dimensions.json5", "{Overworld: {Default: true}}")]);
    assert!(server.generated_blocks("overworld", [0, 0], [-64, 0]).contains("deepslate"));
    assert!(server.generated("the_nether", [0, 0]).is_empty());
}

#[test]
fn the_end_keeps_its_main_island_unless_told_and_its_layers_lie_beyond() {
    let world = ("world.json5", "{surface: true, surfaceSettings: {the_end: 'obsidian'}}");
    for (dimensions, near) in [
        ("{}", BlockState::END_STONE),
        ("{End: {mainIsland: false}}", BlockState::AIR),
        ("{End: {keepMainIsland: false}}", BlockState::AIR),
    ] {
        let mut server = started(&[("dimensions.json5", dimensions), world]);
        assert_eq!(server.generated("the_end", [1, 1]).block([0, 50, 0].into()), near);
        assert_eq!(server.generated("the_end", [16, 0]).is_empty(), !near.is_air());
        for far in [[17, 0], [100, 100]] {
            assert_eq!(server.generated("the_end", far).height(Heightmap::WorldSurface, 0, 0), 1);
        }
    }
}

#[test]
fn carvers_cut_caves_into_the_layers_of_their_dimension() {
    let world = "{surface: true, surfaceSettings: {overworld: 'bedrock,99*stone', the_nether: 'bedrock,99*netherrack'},
        carvers: {the_nether: {allow_list: true, elements: ['minecraft:nether_cave']}}}";
    let mut server = started(&[("world.json5", world)]);
    let mut has_caves = |dimension, heights| {
        (5..9).any(|x| server.generated_blocks(dimension, [x, 5], heights).contains("air"))
    };
    assert_eq!((has_caves("overworld", [-64, 35]), has_caves("the_nether", [0, 99])), (false, true));
}

#[test]
fn a_void_gets_only_the_features_and_structures_that_are_allowed() {
    for (lists, expected) in [
        ("{}", ""),
        (
            "{generationFeatures: {elements: ['test:gold']}, generationStructures: {elements: ['test:em*']}}",
            "emerald gold",
        ),
        ("{structuresToGenerate: {allow_list: false, elements: ['test:emerald', 'minecraft:*']}}", "diamond"),
    ] {
        let server = TestServer::with_islands(&[("structures.json5", lists)]);
        server.add_markers();
        let mut server = server.started();
        assert_eq!(DIMENSIONS.map(|name| server.markers_in(name)), [expected; 3], "{lists}");
    }
}
