//! Signals, by vanilla's distances and delays.

use skyholm_data::protocol::packet_id::{BLOCK_EVENT_S2C, PLAY_SOUND_S2C};
use skyholm_data::{BlockStateExt, PropName};

use crate::harness::TestServer;

#[test]
fn wire_carries_fifteen_blocks_within_the_tick_and_a_lamp_goes_out_four_ticks_late() {
    let (mut server, ada) = TestServer::lab();
    server.build(&[
        "2 -60 2 lever[face=floor]",
        "3 -60 2 18 -60 2 redstone_wire",
        "17 -61 2 18 -61 2 redstone_lamp",
    ]);
    server.tap(ada, [2, -60, 2]);
    assert_eq!(
        (3..=18).map(|x| server.block([x, -60, 2]).number(PropName::Power)).collect::<Vec<_>>(),
        Vec::from_iter((0..=15).rev())
    );
    server.assert_block([17, -61, 2], "redstone_lamp[lit=true]");
    server.tap(ada, [2, -60, 2]);
    assert_eq!(server.count_blocks([3, -60, 2], [18, -60, 2], "redstone_wire[power=0]"), 16);
    assert_eq!(server.wait_for([17, -61, 2], "redstone_lamp[lit=false]"), 4);
}

#[test]
fn wire_climbs_a_step_unless_it_is_cut_and_powers_only_what_it_points_at() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["4 -60 2 stone", "2 -60 2 redstone_block", "3 -60 3 redstone_lamp"]);
    server.place(ada, "redstone", [3, -60, 2]);
    server.place(ada, "redstone", [4, -59, 2]);
    server.assert_block([3, -60, 2], "redstone_wire[west=side,east=up,power=15]");
    server.assert_block([4, -59, 2], "redstone_wire[west=side,east=side,power=14]");
    server.build(&["3 -59 2 stone"]);
    server.assert_is([4, -59, 2], "redstone_wire[power=0]");
    server.ticks(4);
    server.assert_block([3, -60, 3], "redstone_lamp");
}

#[test]
fn a_repeater_delays_by_two_ticks_a_notch_stretches_a_pulse_and_can_be_locked() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["3 -60 2 repeater[facing=west]"]);
    for delay in [2, 4, 6, 8] {
        server.build(&["2 -60 2 redstone_block"]);
        server.build(&["2 -60 2 air"]);
        assert_eq!(1 + server.wait_for([3, -60, 2], "repeater[powered=true]"), delay);
        assert_eq!(server.wait_for([3, -60, 2], "repeater[powered=false]"), delay);
        server.tap(ada, [3, -60, 2]);
    }
    server.build(&["3 -60 3 repeater[facing=south]", "3 -60 4 redstone_block"]);
    server.wait_for([3, -60, 2], "repeater[locked=true]");
    server.build(&["2 -60 2 redstone_block"]);
    server.ticks(10);
    server.assert_is([3, -60, 2], "repeater[powered=false]");
}

#[test]
fn a_torch_inverts_in_two_ticks_and_burns_out_when_it_feeds_itself() {
    let (mut server, ada) = TestServer::lab();
    server.build(&[
        "3 -60 2 stone",
        "4 -60 2 redstone_wall_torch[facing=east]",
        "2 -60 2 lever[facing=west]",
    ]);
    server.tap(ada, [2, -60, 2]);
    assert_eq!(server.wait_for([4, -60, 2], "redstone_wall_torch[lit=false]"), 2);

    server.build(&[
        "3 -60 8 stone",
        "4 -60 8 redstone_wall_torch[facing=east]",
        "4 -59 8 stone",
        "3 -59 8 redstone_wire",
    ]);
    let lit_count = (0..100)
        .filter(|_| (server.ticks(1), server.is([4, -60, 8], "redstone_wall_torch[lit=true]")).1)
        .count();
    // Lit for two ticks before each of its eight turns, less the tick in which it was set.
    assert_eq!(lit_count, 15);
}

#[test]
fn a_clock_keeps_its_period_through_a_restart() {
    let (mut server, _) = TestServer::lab();
    let torch = [4, -60, 2];
    server.build(&[
        "3 -60 2 stone",
        "4 -60 2 redstone_wall_torch[facing=east]",
        "4 -60 3 4 -60 4 redstone_wire",
        "3 -60 4 redstone_wire",
        "3 -60 3 repeater[facing=south,delay=4]",
    ]);
    for _ in 0..2 {
        server.wait_for(torch, "redstone_wall_torch[lit=false]");
        server.wait_for(torch, "redstone_wall_torch[lit=true]");
        assert_eq!(server.wait_for(torch, "redstone_wall_torch[lit=false]"), 10);
        server.ticks(3);
        server.restart();
        server.join("Ada");
    }
}

#[test]
fn a_comparator_reads_a_chest_through_a_block_and_subtracts() {
    let (mut server, ada) = TestServer::lab();
    let stacks = |count: u8| {
        (0..count).map(|slot| format!("{{Slot:{slot}b,id:saddle,Count:1b}}")).collect::<Vec<_>>().join(",")
    };
    server.build(&[
        "1 -60 2 chest",
        "2 -60 2 stone",
        "3 -60 2 comparator[facing=west]",
        "4 -60 2 redstone_wire",
    ]);
    for (count, power) in [(1, 1), (2, 2), (14, 8), (27, 15)] {
        server.server().run_command(&format!("data merge block 1 -60 2 {{Items:[{}]}}", stacks(count)));
        assert!(server.wait_for([4, -60, 2], &format!("redstone_wire[power={power}]")) <= 3);
    }
    server.build(&["3 -60 3 3 -60 6 redstone_wire", "3 -60 7 redstone_block"]);
    server.tap(ada, [3, -60, 2]);
    assert_eq!(server.wait_for([4, -60, 2], "redstone_wire[power=3]"), 2);
}

#[test]
fn an_observer_answers_after_two_ticks_for_two_ticks() {
    let (mut server, _) = TestServer::lab();
    server.build(&["3 -60 2 observer[facing=west]", "4 -60 2 redstone_wire"]);
    server.build(&["2 -60 2 stone"]);
    assert_eq!(
        [15, 0].map(|power| server.wait_for([4, -60, 2], &format!("redstone_wire[power={power}]"))),
        [2, 2]
    );
}

#[test]
fn buttons_hold_an_iron_door_open_for_twenty_or_thirty_ticks() {
    for (button, ticks) in [("stone_button", 20), ("oak_button", 30)] {
        let (mut server, ada) = TestServer::lab();
        server.build(&["3 -60 2 stone".into(), format!("2 -60 2 {button}[facing=west]")]);
        server.place(ada, "iron_door", [3, -60, 3]);
        server.tap(ada, [2, -60, 2]);
        server.assert_is([3, -59, 3], "iron_door[open=true]");
        assert_eq!(server.wait_for([3, -60, 3], "iron_door[open=false]"), ticks);
    }
}

#[test]
fn plates_feel_feet_and_all_but_stone_feel_items() {
    let (mut server, ada) = TestServer::lab();
    server.build(&[
        "1 -60 0 stone_pressure_plate",
        "4 -60 0 stone_pressure_plate",
        "6 -60 0 oak_pressure_plate",
        "8 -60 0 light_weighted_pressure_plate",
    ]);
    for (x, item) in [(4, "apple"), (6, "apple"), (8, "apple"), (8, "bread")] {
        server.run(&format!("summon item {x}.5 -60 0.5 {{Item:{{id:{item},Count:1b}}}}"));
    }
    server.wait_for([8, -60, 0], "light_weighted_pressure_plate[power=2]");
    server.assert_block([4, -60, 0], "stone_pressure_plate");
    server.assert_block([6, -60, 0], "oak_pressure_plate[powered=true]");
    server.walk(ada, [1.5, -60.0, 0.5]);
    server.assert_block([1, -60, 0], "stone_pressure_plate[powered=true]");
    server.walk(ada, [0.5, -60.0, 0.5]);
    assert_eq!(1 + server.wait_for([1, -60, 0], "stone_pressure_plate[powered=false]"), 20);
}

#[test]
fn a_tripwire_is_tripped_by_a_walker_or_by_being_broken_but_not_by_shears() {
    for (tool, is_tripped) in [("stick", true), ("shears", false)] {
        let (mut server, ada) = TestServer::field();
        let hook = [1, -60, -2];
        server.build(&[
            "1 -60 -3 stone",
            "1 -60 3 stone",
            "1 -60 -2 tripwire_hook[facing=south]",
            "1 -60 2 tripwire_hook[facing=north]",
            "1 -60 -1 1 -60 1 tripwire",
        ]);
        server.assert_is(hook, "tripwire_hook[attached=true,powered=false]");
        server.walk(ada, [1.5, -60.0, 0.5]);
        server.assert_is(hook, "tripwire_hook[powered=true]");
        server.walk(ada, [0.5, -60.0, 0.5]);
        server.wait_for(hook, "tripwire_hook[powered=false]");
        server.equip("Ada", &[tool]);
        server.dig_for(ada, [1, -60, 0], 0);
        assert_eq!(server.is(hook, "tripwire_hook[powered=true]"), is_tripped);
        server.wait_for(hook, "tripwire_hook[attached=false,powered=false]");
    }
}

#[test]
fn a_daylight_sensor_follows_the_sun_and_can_be_inverted() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["2 -60 0 daylight_detector"]);
    server.run("time set noon");
    server.wait_for([2, -60, 0], "daylight_detector[power=15]");
    server.run("time set midnight");
    server.wait_for([2, -60, 0], "daylight_detector[power=0]");
    server.tap(ada, [2, -60, 0]);
    server.assert_block([2, -60, 0], "daylight_detector[power=11,inverted=true]");
}

#[test]
fn a_note_block_takes_its_instrument_from_below_and_sounds_on_a_rising_signal() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["2 -61 0 gold_block", "2 -60 0 note_block"]);
    server.tap(ada, [2, -60, 0]);
    server.assert_block([2, -60, 0], "note_block[instrument=bell,note=1]");
    server.seen(ada);
    server.build(&["3 -60 0 redstone_block"]);
    server.build(&["2 -60 1 redstone_block"]);
    let seen = server.seen(ada);
    assert_eq!([BLOCK_EVENT_S2C, PLAY_SOUND_S2C].map(|id| seen.count(id)), [1, 1]);
}

#[test]
fn a_trapped_chest_gives_a_signal_while_it_is_open() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["2 -60 0 trapped_chest", "3 -60 0 redstone_wire"]);
    server.tap(ada, [2, -60, 0]);
    server.assert_is([3, -60, 0], "redstone_wire[power=1]");
    server.close_window(ada);
    server.assert_is([3, -60, 0], "redstone_wire[power=0]");
}
