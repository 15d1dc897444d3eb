use skyholm_data::protocol::packets::play::GameMessageS2c;
use skyholm_net::Intent;

use crate::harness::TestServer;

const SPAWN: [f64; 3] = [7.5, 68.0, 7.5];
const FIRST_HOME: [f64; 3] = [8198.5, 67.2, 5.5];

#[test]
fn a_player_with_no_island_is_offered_one_with_a_button() {
    let mut server = TestServer::skyblock();
    let has_button = |server: &mut TestServer| {
        let ada = server.join("Ada");
        let messages =
            serde_json::to_string(&server.seen(ada).all::<GameMessageS2c>().last().unwrap().chat).unwrap();
        server.command(ada, "skyblock create");
        messages.contains(r#""clickEvent":{"action":"run_command","value":"/skyblock create"}"#)
    };
    assert_eq!([has_button(&mut server), has_button(&mut server)], [true, false]);
}

#[test]
fn islands_follow_the_spiral_across_restarts() {
    let mut server = TestServer::skyblock();
    for (name, home) in [("Ada", FIRST_HOME), ("Bo", [8198.5, 67.2, 8197.5]), ("Cy", [6.5, 67.2, 8197.5])] {
        let bot = server.join(name);
        assert_eq!(server.position(bot), SPAWN);
        server.command(bot, "skyblock create");
        assert_eq!(server.position(bot), home);
        server.assert_block([home[0] as i32, 66, home[2] as i32], "grass_block");
        server.restart();
    }
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), FIRST_HOME);
    assert!(server.command(ada, "skyblock create").starts_with("You have an island already"));
    server.command(ada, "skyblock spawn");
    assert_eq!(server.position(ada), SPAWN);
    server.command(ada, "skyblock home");
    assert_eq!(server.position(ada), FIRST_HOME);
}

#[test]
fn asking_twice_in_one_tick_and_leaving_gives_one_island() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    (0..2).for_each(|_| server.push(ada, Intent::Command("skyblock create".into())));
    server.quit(ada);
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock home");
    server.command(bo, "skyblock create");
    assert_eq!([server.position(ada), server.position(bo)], [FIRST_HOME, [8198.5, 67.2, 8197.5]]);
}

#[test]
fn after_a_crash_an_island_has_both_its_blocks_and_its_owner_or_neither() {
    let mut outcomes = Vec::new();
    for delay in 26..36 {
        let mut server = TestServer::skyblock();
        let ada = server.join("Ada");
        server.ticks(delay);
        server.command(ada, "skyblock create");
        server.crash();
        let ada = server.join("Ada");
        let is_owned = server.command(ada, "skyblock home") == "Taking you home";
        let is_built = server.run("setblock 8198 64 5 bedrock") == "Could not set the block";
        assert_eq!(is_owned, is_built, "after {delay} ticks");
        outcomes.push(is_owned);
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn with_one_block_left_a_death_in_the_void_ends_on_it() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    server.run("fill 8192 64 0 8207 80 15 air");
    server.run("setblock 8202 65 9 dirt");
    server.run("tp Ada 8198 -130 5");
    server.ticks(60);
    assert!(server.seen(ada).messages().iter().any(|line| line == "Ada fell out of the world"));
    server.send(ada, skyholm_net::Intent::Respawn);
    server.ticks(8);
    assert_eq!(server.position(ada), [8202.5, 66.0, 9.5]);
}

#[test]
fn outside_a_skyblock_world_the_refusal_names_the_setting() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    assert!(server.command(ada, "skyblock create").contains("level-type=skyblockbuilder:skyblock"));
}

#[test]
fn switched_off_it_builds_nothing_and_the_spawn_still_has_ground() {
    let mut server = TestServer::stopped("");
    server.config = "[plugins]\nskyblock = false".into();
    server.try_start().unwrap();
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [0.5, 64.0, 0.5]);
    server.assert_block([0, 63, 0], "stone");
    server.assert_block([7, 67, 7], "air");
}
