//! Pistons.

use skyholm_data::ItemKind;

use crate::harness::TestServer;

const POWER_ON: [&str; 1] = ["1 -55 2 redstone_block"];
const POWER_OFF: [&str; 1] = ["1 -55 2 air"];

/// A piston in the air at x 2, facing east, with these blocks around it.
fn rig(piston: &str, lines: &[&str]) -> TestServer {
    let (mut server, _) = TestServer::lab();
    server.build(&[format!("2 -55 2 {piston}[facing=east]")]);
    server.build(lines);
    server
}

fn extends(lines: &[&str]) -> bool {
    let mut server = rig("piston", lines);
    server.build(&POWER_ON);
    server.ticks(4);
    server.is([3, -55, 2], "piston_head")
}

#[test]
fn a_piston_moves_twelve_blocks_and_no_more_and_nothing_that_holds_items() {
    assert!(extends(&["3 -55 2 14 -55 2 stone"]));
    assert!(!extends(&["3 -55 2 15 -55 2 stone"]));
    for fixed in ["obsidian", "chest", "bedrock"] {
        assert!(!extends(&["3 -55 2 stone", &format!("4 -55 2 {fixed}")]), "{fixed}");
    }
}

#[test]
fn a_block_is_on_its_way_for_two_ticks_and_a_sticky_piston_brings_it_back() {
    let mut server = rig("sticky_piston", &["3 -55 2 gold_block", "4 -55 2 melon"]);
    server.build(&POWER_ON);
    server.wait_for([4, -55, 2], "moving_piston");
    assert_eq!(server.wait_for([4, -55, 2], "gold_block"), 2);
    assert!(server.dropped(ItemKind::MelonSlice) >= 3);
    server.build(&POWER_OFF);
    server.ticks(1);
    server.restart();
    server.join("Ada");
    assert_eq!(
        [2, 3, 4].map(|x| server.block([x, -55, 2]).to_kind().to_str()),
        ["sticky_piston", "gold_block", "air"]
    );
}

#[test]
fn a_short_pulse_leaves_the_block_behind() {
    let mut server = rig("sticky_piston", &["3 -55 2 gold_block", "1 -55 2 observer[facing=west]"]);
    for resting_x in [4, 3] {
        server.build(&[format!("0 -55 2 {}", ["stone", "air"][4 - resting_x as usize])]);
        server.ticks(12);
        server.assert_block([resting_x, -55, 2], "gold_block");
    }
}

#[test]
fn slime_drags_its_neighbours_but_not_honey_glazed_terracotta_or_obsidian() {
    let mut server = rig(
        "sticky_piston",
        &[
            "3 -55 2 slime_block",
            "3 -54 2 gold_block",
            "3 -56 2 honey_block",
            "3 -55 3 obsidian",
            "3 -55 1 red_glazed_terracotta",
        ],
    );
    for (power, x) in [(POWER_ON, 4), (POWER_OFF, 3)] {
        server.build(&power);
        server.ticks(4);
        server.assert_block([x, -54, 2], "gold_block");
        assert_eq!([[3, -56, 2], [3, -55, 3], [3, -55, 1]].map(|at| server.block(at).is_air()), [false; 3]);
    }
}

#[test]
fn a_flying_machine_flies() {
    let (mut server, _) = TestServer::lab();
    server.build(&[
        "5 -50 5 sticky_piston[facing=east]",
        "6 -50 5 slime_block",
        "6 -50 6 sticky_piston[facing=west]",
        "5 -50 6 slime_block",
        "5 -49 6 observer[facing=up]",
        "6 -49 5 observer[facing=up]",
    ]);
    server.build(&["6 -48 5 glass"]);
    server.ticks(200);
    assert_eq!(server.count_blocks([0, -50, 5], [11, -50, 6], "slime_block"), 0);
}

#[test]
fn breaking_either_part_of_an_extended_piston_drops_one_piston() {
    for x in [2, 3] {
        let (mut server, ada) = TestServer::field();
        server.build(&["2 -60 0 piston[facing=east]", "2 -60 1 redstone_block"]);
        server.ticks(4);
        server.dig(ada, [x, -60, 0]);
        assert_eq!(server.count_blocks([2, -60, 0], [3, -60, 0], "air"), 2);
        assert_eq!(server.dropped(ItemKind::Piston) + server.carried(ada, ItemKind::Piston), 1);
    }
}
