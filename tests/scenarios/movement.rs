use skyholm_data::protocol::packet_id::{PLAYER_ABILITIES_S2C, PLAYER_POSITION_LOOK_S2C};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::harness::{Bot, TestServer};

const START: [f64; 3] = [0.5, -60.0, 0.5];

fn walker() -> (TestServer, Bot) {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.seen(ada);
    (server, ada)
}

#[test]
fn a_move_that_is_too_fast_is_set_back() {
    for far in [10.6, 1e300] {
        let (mut server, ada) = walker();
        server.walk(ada, [far, -60.0, 0.5]);
        server.expect_warning("Ada moved too quickly!");
        assert_eq!((server.position(ada), server.seen(ada).count(PLAYER_POSITION_LOOK_S2C)), (START, 1));
        server.walk(ada, [10.4, -60.0, 0.5]);
        assert_eq!(server.position(ada), [10.4, -60.0, 0.5]);
    }
}

#[test]
fn many_packets_in_one_tick_buy_no_speed() {
    let (mut server, ada) = walker();
    for step in 1..=20 {
        server.push(
            ada,
            Intent::Move {
                position: Some([0.5 + f64::from(step) * 2.0, -60.0, 0.5].into()),
                look: None,
                on_ground: true,
            },
        );
    }
    server.ticks(1);
    server.expect_warning("moved too quickly!");
    assert_eq!(server.position(ada), [10.5, -60.0, 0.5]);
}

#[test]
fn nobody_passes_through_a_wall_or_floor_but_a_spectator() {
    for target in [[2.5, -60.0, 0.5], [1.0, -60.0, 0.5], [0.5, -67.0, 0.5]] {
        let (mut server, ada) = walker();
        server.run("fill 1 -60 -2 1 -58 2 stone");
        server.walk(ada, target);
        server.expect_warning("Ada moved wrongly!");
        assert_eq!(server.position(ada), START);
        server.run("gamemode spectator Ada");
        server.walk(ada, target);
        assert_eq!(server.position(ada), target);
    }
}

#[test]
fn steps_low_gaps_and_leaving_a_block_are_all_allowed() {
    let (mut server, ada) = walker();
    server.run("setblock 1 -60 0 stone_slab");
    server.run("setblock 2 -59 0 stone_slab[type=top]");
    server.run("setblock 2 -60 0 air");
    server.walk(ada, [0.9, -59.5, 0.5]);
    server.run("tp Ada 3.5 -60 0.5");
    server.send(ada, Intent::Stance(ClientCommand::StartSneaking));
    server.walk(ada, [3.0, -60.0, 0.5]);
    server.send(ada, Intent::Stance(ClientCommand::StopSneaking));
    server.walk(ada, [2.6, -60.0, 0.5]);
    server.run("setblock 2 -60 0 stone");
    server.walk(ada, [2.9, -60.0, 0.5]);
    assert_eq!(server.position(ada), [2.9, -60.0, 0.5]);
}

#[test]
fn moves_are_ignored_until_the_teleport_is_confirmed() {
    let (mut server, ada) = walker();
    server.set_reading(ada, false);
    server.run("tp Ada 5 -60 5");
    server.send(ada, Intent::ConfirmTeleport(1));
    server.walk(ada, START);
    assert_eq!(server.position(ada), [5.5, -60.0, 5.5]);
}

#[test]
fn hovering_ends_in_a_kick_unless_it_is_allowed() {
    for (properties, is_kicked) in [("", true), ("allow-flight=true", false), ("gamemode=creative", false)] {
        let mut server = TestServer::stopped(&format!("level-type=flat\n{properties}")).started();
        let ada = server.join("Ada");
        (0..80).for_each(|_| server.walk(ada, [0.5, -55.0, 0.5]));
        assert_eq!(server.close_reason(ada), None);
        (0..2).for_each(|_| server.walk(ada, [0.5, -55.0, 0.5]));
        assert_eq!(server.close_reason(ada).is_some(), is_kicked, "{properties}");
    }
}

#[test]
fn a_survival_player_who_asks_to_fly_is_told_no() {
    let (mut server, ada) = walker();
    server.send(ada, Intent::Fly(true));
    assert_eq!(server.seen(ada).bodies(PLAYER_ABILITIES_S2C).map(|body| body[0]).collect::<Vec<_>>(), [0]);
}
