use skyholm_data::protocol::packets::play::GameMessageS2c;
use skyholm_net::Intent;

use skyholm_data::ItemKind;

use crate::harness::{TestServer, structure};

const SPAWN: [f64; 3] = [7.5, 68.2, 7.5];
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

#[test]
fn the_default_set_up_is_clean_and_each_island_has_a_stocked_chest() {
    let mut server = TestServer::skyblock();
    assert_eq!(server.problems(), [""; 0]);
    for (slot, name, home, chest) in [
        (0, "Ada", FIRST_HOME, "8198 67 2"),
        (1, "Bo", [8197.5, 69.2, 8198.5], "8197 69 8195"),
        (2, "Cy", [6.5, 69.2, 8198.5], "6 69 8195"),
    ] {
        let bot = server.join(name);
        server.command(bot, "is");
        server.click_slot(bot, slot, 0, 0);
        server.ticks(12);
        assert_eq!(server.position(bot), home);
        assert!(server.run(&format!("data get block {chest} Items")).contains("lava_bucket"));
        // Now it is the island's menu, whose second icon leads to the spawn.
        server.command(bot, "is");
        server.click_slot(bot, 1, 0, 0);
        server.settle();
        assert_eq!(server.position(bot), SPAWN);
    }
}

#[test]
fn a_slip_in_a_subcommand_gets_a_guess_and_not_a_flood() {
    assert_eq!(
        TestServer::skyblock().run("skyblock creat"),
        "That is not a form of /skyblock: did you mean `create`? /help skyblock lists them"
    );
}

#[test]
fn each_island_s_loot_chest_is_rolled_for_itself() {
    let chest = "chest {LootTable:'minecraft:chests/simple_dungeon',LootTableSeed:5L}";
    let island = structure([8, 3, 8], &[([6, 2, 5], "stone"), ([7, 2, 5], chest)], "");
    let mut server = TestServer::with_islands(&[("templates/meadow.snbt", &island)]).started();
    let [first, second] = [("Ada", 5), ("Bo", 8197)].map(|(name, z)| {
        let bot = server.join(name);
        server.command(bot, "skyblock create");
        server.click(bot, [8199, 66, z], [0.5, 1.0, 0.5]);
        server.run(&format!("data get block 8199 66 {z} Items"))
    });
    assert!(first != second && first.contains("Count"), "{first}");
}

#[test]
fn a_visit_does_not_move_a_bed_s_respawn() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.run("skyblock manage teams create Other");
    server.command(ada, "skyblock create");
    server.run("give Ada red_bed");
    server.click(ada, [8196, 66, 8197], [0.5, 1.0, 0.5]);
    server.click(ada, [8196, 67, 8197], [0.5, 0.5, 0.5]);
    server.run("execute as Ada run skyblock visit Other");
    server.run("kill Ada");
    server.send(ada, Intent::Respawn);
    server.ticks(8);
    assert_eq!(server.position(ada), [8196.5, 67.5625, 8198.5]);
}

#[test]
fn spawn_points_are_edited_within_range_and_reset_on_the_team_s_own_island() {
    let mut server = TestServer::skyblock();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create A");
    assert!(server.command(ada, "skyblock team spawns add 8300 67 5").contains("within 50 blocks"));
    assert_eq!(server.command(ada, "skyblock team spawns remove"), "The last spawn point must stay");
    server.command(ada, "skyblock team spawns add 8199 67 6");
    server.run("setblock 8198 66 5 air");
    for _ in 0..4 {
        server.command(ada, "skyblock home");
        assert_eq!(server.position(ada), [8199.5, 67.2, 6.5]);
    }
    assert!(server.command(bo, "skyblock team spawns reset A").contains("permission level 2"));
    server.run("skyblock team spawns reset A");
    assert_eq!(server.command(ada, "skyblock spawns"), "Spawn points: 8198 67 5");
}

#[test]
fn the_level_follows_each_change_and_a_crash() {
    let mut server = TestServer::with_islands(&[(
        "levels.json5",
        "{otherBlocks: 0, pointsPerLevel: 10, blocks: {'*_block': 7, grass_block: 0, '#logs': 1}}",
    )])
    .started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create A");
    server.command(bo, "skyblock create B");
    server.run("fill 9000 0 8000 9000 0 8009 gold_block");
    server.run("setblock 9000 0 8000 air");
    server.run("give Ada iron_block");
    server.click(ada, [8196, 66, 5], [0.5, 1.0, 0.5]);
    server.ticks(50);
    server.crash();
    // The tree has five logs.
    assert_eq!(
        server.run("skyblock top"),
        "1. B is at level 6, with 68 points\n2. A is at level 1, with 12 points"
    );
    server.write("config/skyblockbuilder/levels.json5", "{otherBlocks: 0, blocks: {iron_block: 500}}");
    server.run("reload");
    assert!(server.run("skyblock top").starts_with("1. A is at level 5,"));
}

#[test]
fn a_reset_needs_confirming_and_an_operator_can_undo_it() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create A");
    server.run("setblock 8196 67 5 diamond_block");
    server.run("give Ada emerald");
    let level = server.run("skyblock level A");
    assert!(server.command(ada, "skyblock reset confirm").starts_with("There is no reset"));
    server.command(ada, "skyblock reset frost");
    assert_eq!(server.position(ada), FIRST_HOME);
    server.command(ada, "skyblock reset confirm");
    assert_eq!((server.position(ada), server.carried(ada, ItemKind::Emerald)), ([8198.5, 69.2, 8198.5], 0));
    assert_ne!(server.run("skyblock level A"), level);

    server.restart();
    let ada = server.join("Ada");
    server.run("skyblock manage restore A");
    server.settle();
    assert_eq!((server.position(ada), server.run("skyblock level A")), (FIRST_HOME, level));
    server.assert_block([8196, 67, 5], "diamond_block");
    assert_eq!(server.dropped(ItemKind::Emerald) + server.carried(ada, ItemKind::Emerald), 1);
}
