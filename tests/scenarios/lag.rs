//! A machine that does too much is slowed, within its own area.

use crate::harness::TestServer;

#[test]
fn a_lag_machine_is_slowed_and_named_while_a_flow_elsewhere_keeps_its_time() {
    let (mut server, _) = TestServer::lab();
    server.join("Bo");
    server.run("tp Bo 1000 -60 0");
    // Observers that face each other are each a clock.
    let rows = (0..16).flat_map(|pair| [("east", 2 * pair), ("west", 2 * pair + 1)]);
    rows.for_each(|(facing, x)| server.build(&[format!("{x} -50 0 {x} -43 31 observer[facing={facing}]")]));
    server.ticks(60);
    server.expect_warning("in minecraft:overworld do more than a tick allows, and are slowed");

    server.build(&["1005 -60 5 water"]);
    assert_eq!(server.wait_for([1012, -60, 5], "water"), 35);
    // Slowed, not stopped: its last part still runs, and so does a hopper beside it.
    server.wait_for([31, -43, 31], "observer[powered=true]");
    server.build(&["5 -59 5 hopper{Items:[{Slot:0b,id:apple,Count:3b}]}", "5 -60 5 chest"]);
    assert!(
        server.ticks_until(|server| server.stored([5, -60, 5], skyholm_data::ItemKind::Apple) == 3) <= 17
    );
}

#[test]
fn a_chain_of_thirty_thousand_updates_needs_no_stack() {
    let (mut server, _) = TestServer::lab();
    server.run("gamerule doTileDrops false");
    server.build(&["1 -40 5 1 319 5 obsidian"]);
    server.build(&["-30 -40 10 40 319 10 nether_portal[axis=x]"]);
    server.build(&["0 0 10 stone"]);
    assert_eq!(server.count_blocks([-30, -40, 10], [40, 319, 10], "nether_portal"), 0);
}
