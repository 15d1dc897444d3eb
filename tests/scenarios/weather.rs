//! Rain, snow, lightning and the world border.

use skyholm_data::CompoundExt;
use skyholm_data::protocol::packet_id::{GAME_STATE_CHANGE_S2C, WORLD_BORDER_INITIALIZE_S2C};

use crate::harness::{Bot, TestServer, read_nbt};

/// The protocol's events: 1 is the start of rain, and 2 its end.
fn has_seen(server: &mut TestServer, bot: Bot, event: u8) -> bool {
    server.seen(bot).bodies(GAME_STATE_CHANGE_S2C).any(|body| body[0] == event)
}

#[test]
fn rain_is_shown_saved_and_ends_in_its_time_unless_the_cycle_is_off() {
    let (mut server, ada) = TestServer::lab();
    server.run("weather rain 20s");
    server.ticks_until(|server| has_seen(server, ada, 1));
    server.run("gamerule doWeatherCycle false");
    server.ticks(500);
    server.restart();
    let level = read_nbt(&server.world_path("level.dat")).take_child("Data").unwrap();
    assert!(
        level.is_set("raining")
            && !level.is_set("thundering")
            && (370..400).contains(&level.int("rainTime").unwrap())
    );
    let ada = server.join("Ada");
    assert!(has_seen(&mut server, ada, 1));
    server.run("gamerule doWeatherCycle true");
    assert!((400..500).contains(&server.ticks_until(|server| has_seen(server, ada, 2))));
}

#[test]
fn rain_wets_farmland_fills_cauldrons_and_puts_out_fire() {
    let (mut server, _) = TestServer::lab();
    server.run("weather rain");
    server.ticks(30);
    server.build(&["16 -60 0 31 -60 15 cauldron", "4 -61 4 farmland", "8 -60 8 oak_log", "8 -59 8 fire"]);
    server.wait_for([8, -59, 8], "air");
    server.ticks_until(|server| server.count_blocks([16, -60, 0], [31, -60, 15], "water_cauldron") > 0);
    server.run("gamerule randomTickSpeed 1000");
    server.wait_for([4, -61, 4], "farmland[moisture=7]");
}

#[test]
fn in_a_cold_biome_water_freezes_and_snow_settles() {
    let layers = r#"{"biome":"snowy_plains","layers":[{"block":"stone","height":4}]}"#;
    let mut server = TestServer::stopped(&format!("level-type=flat\ngenerator-settings={layers}")).started();
    server.join("Ada");
    server.build(&["2 -61 2 14 -61 3 water"]);
    server.ticks_until(|server| server.count_blocks([2, -61, 2], [14, -61, 3], "ice") > 2);
    assert_eq!(server.count_blocks([0, -60, 0], [15, -60, 15], "snow"), 0);
    server.run("weather rain");
    server.ticks_until(|server| server.count_blocks([0, -60, 0], [15, -60, 15], "snow") > 5);
}

#[test]
fn lightning_hurts_burns_and_powers_a_rod_for_eight_ticks() {
    let (mut server, ada) = TestServer::field();
    server.run("difficulty normal");
    server.build(&["2 -60 0 lightning_rod"]);
    server.server().run_command("summon lightning_bolt 2.5 -59 0.5");
    server.wait_for([2, -60, 0], "lightning_rod[powered=true]");
    assert!(server.vitals(ada).health == 15.0 && server.vitals(ada).fire > 0);
    assert_eq!(server.wait_for([2, -60, 0], "lightning_rod[powered=false]"), 8);
    server.run("summon lightning_bolt 20.5 -60 0.5");
    server.assert_is([20, -60, 0], "fire");
}

#[test]
fn sleeping_through_a_storm_ends_it() {
    let (mut server, ada) = TestServer::lab();
    server.place(ada, "red_bed", [2, -60, 0]);
    server.run("weather thunder");
    server.ticks(100);
    server.tap(ada, [2, -60, 0]);
    assert!(server.ticks_until(|server| has_seen(server, ada, 2)) < 200);
}

#[test]
fn the_border_shrinks_is_saved_hurts_beyond_its_buffer_and_stops_building() {
    let (mut server, ada) = TestServer::field();
    assert!(server.run("worldborder set 0").contains("1 to 59999968"));
    server.run("worldborder center 0.0 0.0");
    server.run("worldborder set 100");
    server.run("worldborder add -80 10");
    assert_eq!(server.seen(ada).count(WORLD_BORDER_INITIALIZE_S2C), 3);
    server.ticks(96);
    assert!(server.run("worldborder get").contains("60 blocks"));
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.seen(ada).count(WORLD_BORDER_INITIALIZE_S2C), 1);
    server.ticks(100);
    assert!(server.run("worldborder get").contains("20 blocks"));
    server.run("tp Ada 12 -60 0");
    server.equip("Ada", &["stone 2"]);
    [9, 10].into_iter().for_each(|x| server.tap(ada, [x, -61, 0]));
    assert_eq!([9, 10].map(|x| server.is([x, -60, 0], "stone")), [true, false]);
    assert_eq!(server.vitals(ada).health, 20.0);
    // 10.5 blocks beyond the buffer of 5, at 0.2 each.
    server.run("tp Ada 25 -60 0");
    assert_eq!(server.vitals(ada).health, 18.0);
}
