//! What the criteria count.

use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use super::{result, score};
use crate::harness::TestServer;

#[test]
fn objectives_count_what_players_do() {
    let (mut server, ada) = TestServer::arena();
    let expected = [
        ("used:carrot_on_a_stick", 2),
        ("minecraft.used:minecraft.stone", 1),
        ("used:stick", 0),
        ("mined:dirt", 1),
        ("used:golden_shovel", 1),
        ("broken:golden_shovel", 1),
        ("dropped:apple", 1),
        ("picked_up:diamond", 3),
        ("crafted:oak_planks", 8),
        ("custom:jump", 1),
        ("custom:walk_one_cm", 50),
        ("custom:sneak_time", 5),
        ("custom:damage_dealt", 10),
        ("custom:damage_taken", 70),
        ("killed:pig", 1),
        ("custom:mob_kills", 1),
        ("totalKillCount", 1),
        ("playerKillCount", 0),
        ("health", 13),
        ("food", 20),
        ("air", 300),
        ("armor", 0),
        ("deathCount", 0),
    ];
    let others =
        ["level", "custom:deaths", "custom:leave_game", "custom:play_time", "custom:time_since_death"];
    let name = |criterion: &str| criterion.replace(':', ".");
    let criteria = expected.iter().map(|own| own.0).chain(others);
    server.all(
        &criteria.map(|own| format!("scoreboard objectives add {} {own}", name(own))).collect::<Vec<_>>(),
    );

    for item in ["carrot_on_a_stick", "carrot_on_a_stick", "stick"] {
        server.equip("Ada", &[item]);
        server.use_item(ada);
    }
    server.equip("Ada", &["stone"]);
    server.click(ada, [0, -61, 2], [0.5, 1.0, 0.5]);
    server.equip("Ada", &["golden_shovel{Damage:31}"]);
    server.mine(ada, "dirt");
    server.equip("Ada", &["oak_log 2"]);
    server.click_slot(ada, 36, 0, 0);
    server.click_slot(ada, 1, 0, 0);
    server.shift_click(ada, 0);
    server.equip("Ada", &["apple"]);
    server.send(ada, Intent::Act { action: PlayerAction::DropItem, position: [0; 3].into(), sequence: 0 });
    server.run(r#"summon item 0 -60 0 {Item:{id:"minecraft:diamond",Count:3b}}"#);
    server.walk(ada, [0.5, -60.0, 0.0]);
    server
        .send(ada, Intent::Move { position: Some([0.5, -59.58, 0.0].into()), look: None, on_ground: false });
    server.walk(ada, [0.5, -60.0, 0.0]);
    server.sneak(ada, true);
    server.ticks(4);
    server.sneak(ada, false);
    server.slay(ada, "pig");
    server.fall_ten_blocks(ada);
    let counted = expected.map(|own| (own.0, score(&mut server, "Ada", &name(own.0)).unwrap_or(0)));
    assert_eq!(counted, expected);

    let played = score(&mut server, "Ada", "custom.play_time").unwrap();
    server.all(&["xp set Ada 5 levels", "gamerule keepInventory true", "kill Ada"]);
    assert_eq!(score(&mut server, "Ada", "custom.play_time"), Some(played + 4));
    server.quit(ada);
    let names = ["level", "deathCount", "custom.deaths", "custom.time_since_death", "custom.leave_game"];
    assert_eq!(names.map(|name| score(&mut server, "Ada", name).unwrap()), [5, 1, 1, 0, 1]);
}

#[test]
fn an_entity_that_ends_takes_its_scores_and_its_team_with_it() {
    let (mut server, _) = TestServer::lab();
    server.all(&[
        "scoreboard objectives add n dummy",
        "team add a",
        "summon pig 3 -60 3",
        "summon armor_stand 5 -60 5",
    ]);
    server.all(&[
        "scoreboard players set @e n 1",
        "team join a @e",
        "data merge entity @e[type=pig,limit=1] {Silent:1b}",
    ]);
    assert_eq!(["scoreboard players list", "team list a"].map(|line| result(&mut server, line)), [3; 2]);
    server.run("kill @e");
    server.ticks(20);
    assert_eq!(["scoreboard players list", "team list a"].map(|line| result(&mut server, line)), [1; 2]);
}
