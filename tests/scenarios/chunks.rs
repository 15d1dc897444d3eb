use skyholm::plugin::*;
use skyholm_data::CompoundExt;
use skyholm_data::protocol::Decode;
use skyholm_data::protocol::packet_id::*;
use skyholm_data::protocol::packets::play::{
    ChunkRenderDistanceCenterS2c, PlayerRespawnS2c, UnloadChunkS2c, WorldTimeUpdateS2c,
};
use skyholm_formats::nbt_file;
use skyholm_host::dimension::ChunkAccess;
use skyholm_net::Intent;

use crate::harness::{Seen, TestServer, read_nbt};

fn chunks_in(seen: &Seen) -> Vec<ChunkPos> {
    seen.bodies(CHUNK_DATA_S2C).map(|mut head| ChunkPos::decode(&mut head).unwrap()).collect()
}

#[test]
fn a_join_sends_what_a_vanilla_client_waits_for() {
    let mut server = TestServer::flat();
    server.run("setworldspawn 1000 -60 -1000");
    let ada = server.join("Ada");
    let seen = server.seen(ada);
    assert_eq!(seen.0[0][0], GAME_JOIN_S2C as u8);
    seen.assert_order(&[
        SYNCHRONIZE_TAGS_S2C,
        COMMAND_TREE_S2C,
        PLAYER_LIST_S2C,
        PLAYER_ABILITIES_S2C,
        PLAYER_POSITION_LOOK_S2C,
    ]);
    seen.assert_order(&[
        PLAYER_POSITION_LOOK_S2C,
        WORLD_TIME_UPDATE_S2C,
        PLAYER_SPAWN_POSITION_S2C,
        CHUNK_RENDER_DISTANCE_CENTER_S2C,
        CHUNK_DATA_S2C,
    ]);
    let centre = &seen.all::<ChunkRenderDistanceCenterS2c>()[0];
    assert_eq!([centre.chunk_x.0, centre.chunk_z.0], [62, -63]);
    assert_eq!([INVENTORY_S2C, HEALTH_UPDATE_S2C, SERVER_METADATA_S2C].map(|id| seen.count(id)), [1, 1, 0]);
}

#[test]
fn chunks_are_paced_and_come_nearest_first() {
    let mut server = TestServer::stopped("view-distance=10");
    server.config = "[network]\nchunks-per-tick = 30".into();
    server.try_start().unwrap();
    let (ada, mut all) = (server.connect("Ada"), Vec::new());
    for _ in 0..20 {
        server.ticks(1);
        let chunks = chunks_in(&server.seen(ada));
        assert!(chunks.len() <= 30);
        all.extend(chunks);
    }
    assert_eq!(all.len(), 441);
    assert!(all.is_sorted_by_key(|chunk| chunk.distance_squared(ChunkPos::new(0, 0))));
}

#[test]
fn chunks_wait_for_a_client_that_is_not_reading() {
    let mut server = TestServer::stopped("view-distance=10").started();
    let ada = server.connect("Ada");
    server.set_reading(ada, false);
    server.ticks(40);
    server.set_reading(ada, true);
    server.ticks(1);
    let early_count = chunks_in(&server.seen(ada)).len();
    server.ticks(20);
    assert!((1..100).contains(&early_count));
    assert_eq!(early_count + chunks_in(&server.seen(ada)).len(), 441);
}

#[test]
fn the_view_follows_the_player_and_is_capped_by_the_server() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.send(ada, Intent::Settings { view_distance: 32, skin_parts: 0, is_right_handed: true });
    server.settle();
    assert_eq!(chunks_in(&server.seen(ada)).len(), 25);
    server.walk(ada, [-0.5, -60.0, 0.5]);
    server.settle();
    let seen = server.seen(ada);
    assert_eq!(chunks_in(&seen).iter().map(|chunk| chunk.x).collect::<Vec<_>>(), [-3; 5]);
    assert_eq!(seen.all::<UnloadChunkS2c>().iter().map(|unload| unload.pos.x).collect::<Vec<_>>(), [2; 5]);
}

#[test]
fn nothing_stays_loaded_once_everyone_has_left_and_it_is_saved() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.place(ada, "stone", [2, -60, 0]);
    server.quit(ada);
    assert_eq!(server.chunks().chunk_count(), 1);
    server.ticks(45);
    assert_eq!(server.chunks().chunk_count(), 0);
    server.join("Ada");
    server.assert_block([2, -60, 0], "stone");
}

#[test]
fn a_change_of_dimension_sends_the_respawn_first_and_everything_again() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.seen(ada);
    server.run("execute in the_nether run tp Ada 0 70 0");
    let seen = server.seen(ada);
    assert_eq!(seen.0[0][0], PLAYER_RESPAWN_S2C as u8);
    seen.assert_order(&[
        ENTITY_STATUS_S2C,
        PLAYER_ABILITIES_S2C,
        PLAYER_POSITION_LOOK_S2C,
        PLAYER_SPAWN_POSITION_S2C,
        CHUNK_RENDER_DISTANCE_CENTER_S2C,
        CHUNK_DATA_S2C,
    ]);
    let resent =
        [INVENTORY_S2C, HEALTH_UPDATE_S2C, EXPERIENCE_BAR_UPDATE_S2C, CHUNK_DATA_S2C, UNLOAD_CHUNK_S2C];
    assert_eq!(resent.map(|id| seen.count(id)), [1, 1, 1, 25, 0]);
}

#[test]
fn a_dimension_made_at_run_time_lasts_until_it_is_dropped() {
    let mut server = TestServer::flat();
    let create = |world: &mut World, name| {
        create_dimension(world, name, DimensionKind::Overworld, Generator::void("plains"))
    };
    create(server.world(), "test:arena").unwrap();
    assert_eq!(create(server.world(), "test:arena"), Err(DimensionError::NameInUse("test:arena".into())));
    assert_eq!(create(server.world(), "test:../x"), Err(DimensionError::BadName("test:../x".into())));
    let ada = server.join("Ada");
    server.run("execute in test:arena run setblock 0 63 0 gold_block");
    server.run("execute in test:arena run tp Ada 0 64 0");
    let seen = server.seen(ada);
    let respawn = &seen.all::<PlayerRespawnS2c>()[0];
    assert_eq!(
        [respawn.dimension_name.as_str(), respawn.dimension_type_name.as_str()],
        ["test:arena", "minecraft:overworld"]
    );

    server.restart();
    let ada = server.join("Ada");
    let arena = server.location(ada).dimension;
    assert_eq!(
        server.world().resource::<Dimensions>()[arena].chunks().block([0, 63, 0].into()),
        BlockState::GOLD_BLOCK
    );
    assert!(server.world_path("dimensions/test/arena/region/r.0.0.mca").exists());

    drop_dimension(server.world(), arena).unwrap();
    assert_eq!(drop_dimension(server.world(), DimensionId::OVERWORLD), Err(DimensionError::NotDroppable));
    server.settle();
    assert_eq!(
        (server.location(ada).dimension, server.position(ada)),
        (DimensionId::OVERWORLD, [0.5, -60.0, 0.5])
    );
    server.restart();
    assert_eq!(server.run("execute in test:arena run say hi"), "There is no dimension named `test:arena`");
}

#[test]
fn the_sun_moves_a_tick_at_a_time_and_is_saved() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.seen(ada);
    assert_eq!(server.run("time set night"), "Set the time to 13000");
    assert_eq!(server.seen(ada).all::<WorldTimeUpdateS2c>()[0].time_of_day, 13_001);
    server.restart();
    assert_eq!(server.run("time add 0.5d"), "Set the time to 1004");
    assert_eq!(server.run("time query day"), "The time is 1");
}

#[test]
fn each_level_type_gives_a_new_player_ground() {
    let layers = r#"generator-settings={"layers":[{"block":"stone","height":70}],"biome":"desert"}"#;
    for (properties, y, ground) in [
        ("level-type=skyholm:void", 64.0, "stone"),
        ("level-type=FLAT", -60.0, "grass_block"),
        (&format!("level-type=minecraft\\:flat\n{layers}"), 6.0, "stone"),
    ] {
        let mut server = TestServer::stopped(properties).started();
        let ada = server.join("Ada");
        assert_eq!(server.position(ada), [0.5, y, 0.5]);
        server.assert_block([0, y as i32 - 1, 0], ground);
    }
}

#[test]
fn a_level_type_that_cannot_be_made_is_refused_before_anything_is_written() {
    let mut server = TestServer::stopped("level-type=minecraft:amplified");
    assert!(
        server.try_start().unwrap_err().to_string().ends_with(
            "It can make: minecraft:normal, minecraft:flat, skyholm:void, skyblockbuilder:skyblock, starry_skies:overworld"
        )
    );
    assert!(!server.path("worlds").exists());
}

#[test]
fn a_world_whose_rule_stops_the_sun_keeps_it_still_on_clients_too() {
    let mut server = TestServer::stopped("level-type=flat\ndifficulty=hard").started();
    server.run("time set noon");
    server.stop();
    let path = server.world_path("level.dat");
    let mut root = read_nbt(&path);
    root.child_mut("Data").child_mut("GameRules").insert("doDaylightCycle", "false");
    std::fs::write(path, nbt_file::encode_file(&root).unwrap()).unwrap();
    server.try_start().unwrap();
    let ada = server.join("Ada");
    server.ticks(20);
    let seen = server.seen(ada);
    assert_eq!(
        seen.all::<WorldTimeUpdateS2c>().iter().map(|time| time.time_of_day).collect::<Vec<_>>(),
        [-6004; 2]
    );
    assert_eq!(seen.bodies(DIFFICULTY_S2C).next().unwrap()[0], 3);
}
