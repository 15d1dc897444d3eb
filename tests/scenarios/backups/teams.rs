//! Bringing back one team's island or base while the server runs.

use std::fs;

use skyholm_data::{BlockState, ItemKind};

use super::{back_up, restore, shelf};
use crate::harness::TestServer;

const HOME: [f64; 3] = [8198.5, 67.2, 5.5];
const CHEST: [i32; 3] = [8196, 67, 5];

/// Gives what was logged until the restore had ended.
#[track_caller]
fn try_to_bring_back(server: &mut TestServer, backup: &str, team: &str) -> String {
    let mut log = server.run(&format!("skyholm restore {backup} {team}"));
    for _ in 0..200 {
        if !log.contains("Restoring") || log.contains("Restored") || log.contains("not restored") {
            server.ticks(8);
            return log;
        }
        server.ticks(1);
        log += &server.log();
    }
    panic!("it did not end: {log}");
}

/// Gives the name of what was set aside.
#[track_caller]
fn bring_back(server: &mut TestServer, backup: &str, team: &str) -> String {
    let log = try_to_bring_back(server, backup, team);
    assert!(log.contains("now exists twice"), "{log}");
    log.split_once("To undo that: /skyholm restore ").unwrap().1.split(' ').next().unwrap().to_owned()
}

fn fill_chest(server: &mut TestServer, count: u32) {
    server.run("setblock 8196 67 5 air");
    server.run(&format!("setblock 8196 67 5 chest{{Items:[{{Slot:0b,id:diamond,Count:{count}b}}]}}"));
}

#[test]
fn an_island_comes_back_with_its_entities_and_level_and_the_same_command_undoes_it() {
    let mut server = TestServer::skyblock();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create \"The A Team\"");
    server.command(bo, "skyblock create B");
    fill_chest(&mut server, 5);
    server.run("summon armor_stand 8199 67 5");
    let old_level = server.run("skyblock level \"The A Team\"");
    let backup = back_up(&mut server);

    server.run("kill @e[type=armor_stand]");
    server.run("setblock 8196 67 5 chest{Items:[]}");
    // In chunks, and a region, that the backup does not have.
    server.run("fill 8180 66 -20 8184 66 -16 diamond_block");
    server.run("summon minecart 8181 67 -19");
    server.run("tp Ada 8183 67 -17");
    server.run("give Ada emerald 7");
    server.run("setblock 8198 70 8197 gold_block");
    let (new_level, bo_at) = (server.run("skyblock level \"The A Team\""), server.position(bo));
    assert_ne!(old_level, new_level);

    let aside = bring_back(&mut server, &backup, "the a team");
    assert_eq!((server.position(ada), server.position(bo)), (HOME, bo_at));
    server.crash();
    let [ada, _] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock home");
    server.settle();
    assert_eq!((server.stored(CHEST, ItemKind::Diamond), server.carried(ada, ItemKind::Emerald)), (5, 7));
    assert_eq!((server.number_of("armor_stand"), server.number_of("minecart")), (1, 0));
    server.assert_block([8183, 66, -17], "air");
    server.assert_block([8198, 70, 8197], "gold_block");
    assert_eq!(server.run("skyblock level \"The A Team\""), old_level);

    // What was set aside has nothing of other teams, and is no world.
    assert!(try_to_bring_back(&mut server, &aside, "B").contains("holds nothing that the team has claimed"));
    bring_back(&mut server, &aside, "Ada");
    assert_eq!(server.stored(CHEST, ItemKind::Diamond), 0);
    assert_eq!((server.number_of("armor_stand"), server.number_of("minecart")), (0, 1));
    server.assert_block([8183, 66, -17], "diamond_block");
    assert_eq!(server.run("skyblock level \"The A Team\""), new_level);
    server.stop();
    assert!(restore(&server, &aside, "x.zip").unwrap_err().to_string().contains("not a whole world"));
}

#[test]
fn a_team_moves_back_from_a_reset_and_an_absent_member_is_not_left_over_the_void() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create A");
    let backup = back_up(&mut server);
    server.command(ada, "skyblock reset frost");
    server.command(ada, "skyblock reset confirm");
    server.run("setblock 8300 66 5 stone");
    server.run("tp Ada 8300 67 5");
    server.quit(ada);
    let aside = bring_back(&mut server, &backup, "A");
    server.restart();
    let ada = server.join("Ada");
    server.settle();
    assert_eq!(server.position(ada), HOME);
    bring_back(&mut server, &aside, "A");
    assert_eq!(server.position(ada), [8198.5, 69.2, 8198.5]);
}

#[test]
fn shared_and_private_bases_come_back() {
    let mut server = TestServer::lobby();
    let bots =
        [("Ada", "skyholm:isle"), ("Bo", "skyholm:retreat")].map(|(name, base)| server.found(name, base));
    let homes = bots.map(|bot| server.whereabouts(bot));
    assert!(homes[0].0 == "ftbteambases:bases" && homes[1].0.contains("private_for_bo"), "{homes:?}");
    server.run_at("@a", "setblock ~ ~5 ~ gold_block");
    let backup = back_up(&mut server);
    server.run_at("@a", "fill ~ ~5 ~ ~20 ~5 ~ stone");
    for ((name, bot), home) in ["Ada", "Bo"].into_iter().zip(bots).zip(homes) {
        let [x, y, z] = home.1;
        assert_eq!(server.block_at(bot, [x + 20, y + 5, z]), BlockState::STONE, "before that of {name}");
        bring_back(&mut server, &backup, name);
        assert_eq!(server.whereabouts(bot), home);
        let blocks = [x, x + 20].map(|x| server.block_at(bot, [x, y + 5, z]));
        assert_eq!(blocks, [BlockState::GOLD_BLOCK, BlockState::AIR]);
    }
}

#[test]
fn a_refusal_a_crash_or_a_stop_leaves_the_island_whole() {
    let mut server = TestServer::skyblock();
    let too_early = back_up(&mut server);
    let ada = server.join("Ada");
    server.command(ada, "skyblock create A");
    fill_chest(&mut server, 5);
    let old_level = server.run("skyblock level A");
    let backup = back_up(&mut server);
    server.run("setblock 8196 67 5 chest{Items:[{Slot:0b,id:diamond,Count:9b}]}");
    server.run("fill 8180 66 -20 8184 66 -16 diamond_block");
    let new_level = server.run("skyblock level A");

    server.write("backups/junk.zip", "junk");
    fs::copy(server.path("backups").join(&backup), server.path("beside.zip")).unwrap();
    let before = shelf(&server);
    for (name, team, cause) in [
        (&*backup, "Nobody", "no team named Nobody"),
        ("missing", "A", "no backup named missing"),
        ("../beside.zip", "A", "no backup named"),
        ("junk", "A", "not a whole zip"),
        (&*too_early, "A", "did not exist yet"),
    ] {
        let log = try_to_bring_back(&mut server, name, team);
        assert!(log.contains(cause), "{log}");
    }
    server.run("save-off");
    server.expect_warning("Saving is off");
    assert!(try_to_bring_back(&mut server, &backup, "A").contains("while saving is off"));
    server.run("save-on");
    assert_eq!((shelf(&server), server.position(ada)), (before, HOME));

    // With nobody there it takes a few ticks, and each is tried until one is late enough.
    for tick_count in 0..20 {
        server.restart();
        server.server().run_command(&format!("skyholm restore {backup} A"));
        server.ticks(tick_count);
        if tick_count % 2 == 0 {
            server.crash()
        } else {
            server.restart()
        }
        server.join("Ada");
        server.settle();
        let found = (server.stored(CHEST, ItemKind::Diamond), server.block([8183, 66, -17]));
        let found = (found, server.run("skyblock level A"));
        if found != ((9, BlockState::DIAMOND_BLOCK), new_level.clone()) {
            return assert_eq!(found, ((5, BlockState::AIR), old_level), "after {tick_count} ticks");
        }
    }
    panic!("it never took effect");
}
