//! The plugin in a real server, with mock players.

use skyholm::plugin::testing::{Bot, TestServer};
use skyholm::plugin::*;

use super::Parkour;
use super::pool::Pool;

const SPAWN: DVec3 = DVec3::new(0.5, -60.0, 0.5);

fn running(course: &str) -> (TestServer, Bot) {
    let properties = "level-type=flat\ngamemode=creative";
    let mut server = TestServer::new(properties, || vec![Box::new(Parkour)]).started();
    let ada = server.join("Ada");
    server.command(ada, &format!("parkour play {course}"));
    server.ticks(10);
    (server, ada)
}

fn block_in_pool(server: &mut TestServer, position: [i32; 3]) -> Option<BlockState> {
    let world = server.world();
    world.resource::<Dimensions>()[world.resource::<Pool>().0].block(position.into())
}

#[test]
fn a_record_survives_a_crash_and_only_an_operator_resets_it() {
    let (mut server, ada) = running("easy");
    for x in [2.5, 4.5, 6.5, 8.5, 10.5] {
        server.walk(ada, [x, -59.0, 0.5]);
    }
    server.ticks(100);
    assert!(server.messages(ada).contains(&"That is a record!".into()));
    assert_eq!(server.location(ada).position, SPAWN);

    server.crash();
    let bo = server.join("Bo");
    server.command(bo, "parkour reset");
    assert!(server.command(bo, "parkour best easy").ends_with(" s by Ada"));
    server.run("parkour reset");
    assert_eq!(server.command(bo, "parkour best easy"), "No record yet");
}

#[test]
fn only_a_builder_breaks_a_stone() {
    let (mut server, ada) = running("easy");
    server.dig(ada, [2, -60, 0]);
    assert_eq!(block_in_pool(&mut server, [2, -60, 0]), Some(BlockState::QUARTZ_BLOCK));
    server.run("op Ada");
    server.dig(ada, [2, -60, 0]);
    assert_eq!(block_in_pool(&mut server, [2, -60, 0]), Some(BlockState::AIR));
}

#[test]
fn the_menu_starts_a_course_and_a_fall_starts_it_again() {
    let (mut server, ada) = running("easy");
    assert!(server.command(ada, "parkour play steep").contains("expected easy or hard"));
    server.command(ada, "parkour");
    server.press_slot(ada, 1);
    server.ticks(10);
    let start = DVec3::new(0.5, -59.0, 8.5);
    assert_eq!(server.location(ada).position, start);
    assert_eq!(block_in_pool(&mut server, [8, -64, 8]), Some(BlockState::SEA_LANTERN));

    server.walk(ada, [2.5, -59.0, 8.5]);
    assert_eq!(server.location(ada).position.x, 2.5);
    server.walk(ada, [2.5, -60.0, 8.5]);
    server.ticks(4);
    assert_eq!(server.location(ada).position, start);
}

#[test]
fn one_mascot_follows_the_runner_and_a_run_ends_at_a_restart() {
    let (mut server, _) = running("easy");
    server.restart();
    let ada = server.join("Ada");
    server.ticks(10);
    assert_eq!(server.location(ada).position, SPAWN);

    server.command(ada, "parkour play hard");
    server.ticks(100);
    // For more than one, the answer would give their count.
    assert_eq!(server.run("execute if entity @e[type=parkour:mascot]"), "Test passed");
    assert!(server.run("execute at Ada if entity @e[type=parkour:mascot,distance=..5]").contains("passed"));
}
