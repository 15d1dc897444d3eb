//! The lobby, its portal, and the life of a party. The numbered pitfalls are users' reports about the mod.

use skyholm::plugin::Dimensions;
use skyholm_data::protocol::packet_id::{BOSS_BAR_S2C, OPEN_SCREEN_S2C};
use skyholm_data::{BlockKind, BlockState, BlockStateExt, GameMode, ItemKind};
use skyholm_host::dimension::ChunkAccess;
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, files_under};

pub const BASES: &str = "ftbteambases:bases";
const LOBBY_SPAWN: [i32; 3] = [0, 65, -2];
/// The centre of the first region, moved by the isle's offset, on top of its three layers.
const FIRST_ISLE: [i32; 3] = [256, 67, 256];

fn in_lobby() -> (String, [i32; 3]) {
    ("ftbteambases:lobby".into(), LOBBY_SPAWN)
}

fn on_first_isle() -> (String, [i32; 3]) {
    (BASES.into(), FIRST_ISLE)
}

fn enter_portal(server: &mut TestServer, bot: Bot) {
    (-1..=5).for_each(|z| server.walk(bot, [0.5, 65.0, f64::from(z) + 0.5]));
    server.ticks(8);
}

fn party_of_two(server: &mut TestServer) -> (Bot, Bot) {
    let (ada, bo) = (server.found("Ada", "skyholm:isle"), server.join("Bo"));
    server.command(ada, "ftbteams party invite Bo");
    assert!(server.command(bo, "ftbteams party join Ada_s_Party#00000000").contains("Bo has joined"));
    (ada, bo)
}

fn die_and_respawn(server: &mut TestServer, bot: Bot, name: &str) -> (String, [i32; 3]) {
    server.run(&format!("kill {name}"));
    server.send(bot, Intent::Respawn);
    server.ticks(8);
    server.whereabouts(bot)
}

#[test]
fn the_portal_opens_the_menu_once_and_later_leads_home() {
    let mut server = TestServer::lobby();
    assert_eq!((server.problems(), server.check().first_spawn), (vec![], Some("team-bases")));
    let ada = server.join("Ada");
    assert_eq!((server.whereabouts(ada), server.game_mode(ada)), (in_lobby(), GameMode::Adventure));
    assert_eq!(server.block_at(ada, LOBBY_SPAWN), BlockState::AIR);
    enter_portal(&mut server, ada);
    server.walk(ada, [0.6, 65.0, 5.5]);
    server.ticks(100);
    assert_eq!(server.seen(ada).count(OPEN_SCREEN_S2C), 1);
    assert_eq!(server.whereabouts(ada).0, in_lobby().0);

    server.click_slot(ada, 0, 0, 0);
    server.ticks(24);
    assert!(server.seen(ada).count(BOSS_BAR_S2C) >= 2);
    assert_eq!((server.whereabouts(ada), server.game_mode(ada)), (on_first_isle(), GameMode::Survival));
    assert!(server.choose(ada, "skyholm:isle").contains("in a party already"));

    // Pitfall 1.
    server.restart();
    let ada = server.join("Ada");
    server.command(ada, "ftbteambases lobby");
    assert_eq!((server.whereabouts(ada), server.game_mode(ada)), (in_lobby(), GameMode::Adventure));
    enter_portal(&mut server, ada);
    assert_eq!(server.whereabouts(ada), on_first_isle());
}

#[test]
fn shared_bases_take_places_in_a_row_even_when_chosen_at_once() {
    let server = TestServer::with_lobby(Some("{general: {base_separation: 2}}"));
    server.define("wide", "construction: {structure_location: 'skyholm:isle', y_pos: 64}, extents: {x: 2, z: 3}, dimension: {private: false}");
    server.write("worlds/world/dimensions/ftbteambases/bases/entities/r.3.0.mca", "");
    let mut server = server.started();
    let bots = ["Ada", "Bo", "Cy"].map(|name| server.join(name));
    for (bot, id) in bots.into_iter().zip(["skyholm:cottage", "test:wide", "skyholm:cottage"]) {
        server.push(bot, Intent::Command(format!("ftbteambases choose {id}")));
    }
    server.ticks(60);
    // The place at region 3 has a file, so the wide base takes 7 and 8.
    let expected = [[255, 65, 255], [7 * 512 + 511, 67, 767], [11 * 512 + 255, 65, 255]];
    assert_eq!(bots.map(|bot| server.whereabouts(bot).1), expected);
    assert!(server.run("ftbteambases show Bo").contains("regions 7, 0 to 8, 2"));
}

#[test]
fn a_private_base_is_a_dimension_that_holds_nothing_while_empty() {
    let mut server = TestServer::lobby();
    let (ada, bo) = (server.found("Ada", "skyholm:retreat"), server.found("Bo", "skyholm:retreat"));
    let (name, spawn) = server.whereabouts(ada);
    assert!(
        name.starts_with("ftbteambases:private_for_ada_2") && spawn == [255, 66, 255],
        "{name} {spawn:?}"
    );
    assert_ne!(server.whereabouts(bo).0, name);
    server.run_at("Ada", "setblock ~ ~3 ~ gold_block");
    server.command(ada, "ftbteambases lobby");
    server.ticks(100);
    let dimensions = server.world().resource::<Dimensions>();
    assert_eq!(dimensions[dimensions.find(&name).unwrap()].chunks().chunk_count(), 0);

    server.crash();
    let (ada, bo) = (server.join("Ada"), server.join("Bo"));
    server.command(ada, "ftbteambases home");
    assert_eq!(
        [ada, bo].map(|bot| server.block_at(bot, [255, 69, 255])),
        [BlockState::GOLD_BLOCK, BlockState::AIR]
    );

    // Pitfall 8.
    server.command(ada, "ftbteambases lobby");
    server.stop();
    std::fs::remove_dir_all(server.world_path(&format!("dimensions/{}", name.replace(':', "/")))).unwrap();
    server.try_start().unwrap();
    server.expect_warning("its folder is missing");
    let ada = server.join("Ada");
    assert!(server.command(ada, "ftbteambases home").contains("is missing"));
    assert_eq!(server.whereabouts(ada), in_lobby());
}

#[test]
fn a_base_and_the_lobby_are_protected() {
    let mut server = TestServer::lobby();
    let bo = server.join("Bo");
    // Pitfall 11.
    server.run("gamemode creative Bo");
    server.dig(bo, [0, 64, -1]);
    assert!(server.seen(bo).messages().contains(&"Lobby is protected".into()));
    assert_eq!(server.block_at(bo, [0, 64, -1]), BlockState::SMOOTH_SANDSTONE);
    for (name, id) in [("Ada", "skyholm:isle"), ("Cy", "skyholm:retreat")] {
        server.found(name, id);
        server.run_at("Bo", &format!("ftbteambases visit {name}"));
        let [x, y, z] = server.whereabouts(bo).1;
        server.dig(bo, [x, y - 1, z]);
        assert_eq!(server.block_at(bo, [x, y - 1, z]), BlockState::GRASS_BLOCK, "{id}");
    }
    assert_eq!(server.game_mode(bo), GameMode::Creative);
}

#[test]
fn joining_heals_and_a_leave_that_erases_items_asks_first() {
    let mut server =
        TestServer::with_lobby(Some("{general: {clear_player_inv_on_join: true} lobby: {lobby_y_pos: 64}}"))
            .started();
    let (ada, bo, cy) = (server.join("Ada"), server.join("Bo"), server.join("Cy"));
    server.run("give @a diamond");
    // Pitfall 10.
    assert!(server.command(ada, "ftbteams party create Us").contains("create a base"));
    server.choose(ada, "skyholm:isle");
    assert!(server.command(bo, "ftbteams party join Ada").contains("has not invited you"));
    server.command(ada, "ftbteams party invite Bo");
    server.run("difficulty normal");
    server.ticks(60);
    server.run("effect give Bo instant_damage");
    assert!(server.vitals(bo).health < 20.0);
    assert!(server.command(bo, "ftbteams party join Ada").contains("Joining erases"));
    server.command(bo, "ftbteams party join Ada confirm");
    assert_eq!((server.whereabouts(bo), server.vitals(bo).health), (on_first_isle(), 20.0));
    assert_eq!([ada, bo].map(|bot| server.carried(bot, ItemKind::Diamond)), [1, 0]);

    assert!(server.command(bo, "ftbteams party invite Cy").contains("does not let members invite"));
    server.command(ada, "ftbteams party invite Cy");
    server.command(cy, "ftbteams party decline Ada");
    assert!(server.command(cy, "ftbteams party join Ada").contains("has not invited you"));
    assert!(server.command(ada, "ftbteams party leave confirm").contains("owner leaves last"));
    server.command(ada, "ftbteams party transfer_ownership Bo");
    assert!(server.command(ada, "ftbteams party kick Bo").contains("do not outrank"));
    // Pitfall 7.
    assert!(server.command(ada, "ftbteams party leave").contains("erases all that you carry"));
    assert_eq!((server.whereabouts(ada), server.carried(ada, ItemKind::Diamond)), (on_first_isle(), 1));
    server.command(ada, "ftbteams party leave confirm");
    assert_eq!((server.whereabouts(ada).1, server.carried(ada, ItemKind::Diamond)), (LOBBY_SPAWN, 0));
}

#[test]
fn a_member_who_is_kicked_while_offline_is_moved_at_the_next_login() {
    for (erases, left_count) in [(true, 0), (false, 1)] {
        let config =
            format!("{{general: {{clear_player_inv_on_leave: {erases}}} lobby: {{lobby_y_pos: 64}}}}");
        let mut server = TestServer::with_lobby(Some(&config)).started();
        let (ada, bo) = party_of_two(&mut server);
        server.run("give Bo diamond");
        server.run_at("Bo", "spawnpoint");
        server.quit(bo);
        assert!(server.command(ada, "ftbteams party kick Bo").contains("has removed Bo"));
        server.restart();
        let bo = server.join("Bo");
        assert_eq!(
            (server.whereabouts(bo).1, server.carried(bo, ItemKind::Diamond)),
            (LOBBY_SPAWN, left_count)
        );
        assert_eq!(die_and_respawn(&mut server, bo, "Bo").1, LOBBY_SPAWN);
    }
}

/// Pitfalls 2 and 3.
#[test]
fn a_bed_in_a_base_ends_the_night_and_comes_before_the_spawn() {
    let mut server = TestServer::lobby();
    let (ada, _waiting) = (server.found("Ada", "skyholm:cottage"), server.join("Bo"));
    server.run("time set midnight");
    server.run("weather rain");
    server.tap(ada, [253, 65, 253]);
    server.ticks(110);
    assert!(server.world().resource::<skyholm::plugin::Level>().day_time() >= 24_000);
    assert_ne!(die_and_respawn(&mut server, ada, "Ada").1, [255, 65, 255]);
    assert!(server.position(ada)[0] < 255.0);
    server.run_at("Ada", "fill 253 65 253 253 65 254 air");
    assert_eq!(die_and_respawn(&mut server, ada, "Ada"), (BASES.into(), [255, 65, 255]));
}

/// Pitfalls 5 and 6.
#[test]
fn an_absent_party_is_archived_and_restored_under_its_number() {
    let mut server = TestServer::lobby();
    let (ada, bo) = party_of_two(&mut server);
    server.run_at("Ada", "setblock ~ ~3 ~ gold_block");
    [ada, bo].into_iter().for_each(|bot| server.quit(bot));
    assert!(server.run("ftbteams force-disband Ada_s_Party#00000000").contains("archived as Ada-0"));
    assert!(server.run("ftbteambases list").contains("Live bases: 0"));
    assert!(server.run("ftbteambases archive list_for ada").contains("Ada-0 (since 2"));
    assert!(server.run("ftbteambases archive list_for Bo").contains("Archived bases: 0"));

    let ada = server.found("Ada", "skyholm:cottage");
    server.run("ftbteambases visit");
    server.ticks(20);
    let costs = server.log();
    assert!(costs.contains("Ada_0#00000000 (archived): 0.000 ms [Show] [Visit]"), "{costs}");
    assert!(costs.find("Ada_s_Party#00000001: ").unwrap() < costs.find("Ada_0#").unwrap());
    assert!(server.run("ftbteambases archive restore Ada-0").contains("in a party already"));
    assert!(server.command(ada, "ftbteams party leave").contains("ends the party"));
    server.command(ada, "ftbteams party leave confirm");
    server.restart();
    server.run("ftbteambases purge id Ada-0 confirm");
    server.run("ftbteambases archive restore Ada-0");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.block_at(ada, [256, 70, 256]), BlockState::GOLD_BLOCK);
    assert!(server.run("ftbteambases list").contains("Ada_s_Party#00000000"));
}

#[test]
fn a_purge_asks_first_and_deletes_only_what_the_base_owns() {
    let mut server = TestServer::lobby();
    for (name, id) in [("Ada", "isle"), ("Bo", "isle"), ("Cy", "retreat"), ("Di", "retreat"), ("Ed", "isle")]
    {
        server.found(name, &format!("skyholm:{id}"));
    }
    ["Ada", "Cy", "Ed"]
        .into_iter()
        .for_each(|name| _ = server.run(&format!("ftbteams force-disband {name}")));
    assert!(server.run("ftbteambases purge id Bo").contains("no archived base named Bo"));
    assert!(server.run("ftbteambases purge older 1 confirm").contains("No archived base fits"));
    assert!(server.run("ftbteambases purge id Ada-0 Cy-1 Ed-2").contains("deletes 3 base(s)"));
    server.restart();
    let stored = |server: &TestServer| -> Vec<_> {
        files_under(&server.world_path("dimensions"))
            .into_keys()
            .map(|path| path.to_string_lossy().into_owned())
            .collect()
    };
    let mut expected = stored(&server);
    assert!(server.run("ftbteambases archive list").contains("Archived bases: 3"));

    server.run("ftbteambases purge id Ada-0 Cy-1 Ed-2 confirm");
    assert!(server.run("ftbteambases purge cancel Ed-2").contains("purge of 1 base"));
    server.restart();
    let count = expected.len();
    expected.retain(|path| !path.contains("private_for_cy") && path != "ftbteambases/bases/region/r.0.0.mca");
    assert_eq!((stored(&server), count - 2), (expected.clone(), expected.len()));
    assert!(server.run("ftbteambases archive list").contains("Archived bases: 1"));
    let fay = server.found("Fay", "skyholm:isle");
    assert_eq!(server.whereabouts(fay).1[0], 256 + 3 * 5 * 512);
}

fn light_portal(server: &mut TestServer, name: &str) {
    server.run_at(name, "fill ~-1 ~-1 ~2 ~2 ~3 ~2 obsidian");
    server.run_at(name, "fill ~ ~ ~2 ~1 ~2 ~2 air");
    server.run_at(name, "setblock ~ ~ ~2 fire");
}

/// Pitfall 4.
#[test]
fn each_team_has_its_own_way_into_the_nether_and_back() {
    let config = "{nether: {min_dist_from_origin: 3000 max_dist_from_origin: 4000 use_custom_portal_y: true portal_y_pos: 40}}";
    let mut server = TestServer::with_lobby(Some(config)).started();
    let mut entries = Vec::new();
    for name in ["Ada", "Bo"] {
        let bot = server.found(name, "skyholm:retreat");
        let home = server.whereabouts(bot).0;
        light_portal(&mut server, name);
        server.run_at(name, "tp @s ~ ~ ~2");
        server.ticks(100);
        let (dimension, [x, y, z]) = server.whereabouts(bot);
        assert_eq!((&*dimension, y), ("minecraft:the_nether", 40));
        assert!((2999.0..4001.0).contains(&f64::from(x).hypot(z.into())));
        entries.push([x, z]);

        server.run_at(name, "tp @s ~ ~5 ~");
        server.run_at(name, &format!("tp @s {x} {y} {z}"));
        server.ticks(200);
        assert_eq!(server.whereabouts(bot), (home, [255, 66, 257]));
        server.run_at(name, "ftbteambases nether-visit");
        assert_eq!(server.whereabouts(bot), (dimension, [x, y, z]));
    }
    assert!(entries[0][0].abs_diff(entries[1][0]) + entries[0][1].abs_diff(entries[1][1]) > 100);

    server.write("config/ftbteambases-server.snbt", "{nether: {allow_nether_portals: false}}");
    server.run("reload");
    let cy = server.found("Cy", "skyholm:retreat");
    light_portal(&mut server, "Cy");
    assert!(server.block_at(cy, [255, 66, 257]).is(BlockKind::Fire));
}

#[test]
fn portals_from_the_item_and_the_command_need_no_frame() {
    let config = "{general: {home_cmd_permission_level: 4} lobby: {lobby_y_pos: 64 lobby_player_yaw: 90}}";
    let mut server = TestServer::with_lobby(Some(config)).started();
    let ada = server.join("Ada");
    assert_eq!(server.location(ada).yaw, 90.0);
    server.run("gamemode survival Ada");
    server.equip("Ada", &["ftbteambases:portal 2"]);
    server.tap(ada, [-2, 64, -2]);
    assert_eq!(server.held(ada).unwrap().count(), 1);
    assert!(server.run_at("Ada", "ftbteambases portal 2 65 -3 2 66 -2").contains("Placed 4 block(s)"));
    server.build(&["-2 66 -2 stone", "2 67 -2 stone"]);
    server.restart();

    let ada = server.join("Ada");
    for (mode, x, menu_count) in [("survival", -2, 1), ("survival", 2, 1), ("spectator", -2, 0)] {
        server.assert_is([x, 65, -2], "nether_portal[axis=z]");
        server.run(&format!("gamemode {mode} Ada"));
        server.run("tp Ada 0 65 -2");
        server.seen(ada);
        server.run(&format!("tp Ada {x} 65 -2"));
        server.ticks(100);
        assert_eq!(
            (server.seen(ada).count(OPEN_SCREEN_S2C), server.whereabouts(ada).1),
            (menu_count, [x, 65, -2])
        );
    }
    server.choose(ada, "skyholm:isle");
    assert!(server.command(ada, "ftbteambases home").contains("the lobby's portal"));
    server.run("ftbteambases setlobbypos 3 65 0");
    let bo = server.join("Bo");
    assert_eq!(server.whereabouts(bo).1, [3, 65, 0]);
}

#[test]
fn a_founder_who_leaves_meanwhile_still_gets_the_base() {
    let mut server = TestServer::lobby();
    let ada = server.join("Ada");
    server.send(ada, Intent::Command("ftbteambases choose skyholm:isle".into()));
    server.quit(ada);
    server.ticks(20);
    let ada = server.join("Ada");
    assert_eq!(server.whereabouts(ada), on_first_isle());
}
