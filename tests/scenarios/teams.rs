//! Teams on islands: joining, leaving, ranks and what visitors may do.

use skyholm_data::ItemKind;
use skyholm_data::protocol::packets::play::{EntitySpawnS2c, GameMessageS2c, PlayerListS2c};
use skyholm_data::text::to_plain;
use skyholm_host::entity::Tracked;
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use crate::harness::{Bot, TestServer};

const HOME: [f64; 3] = [8198.5, 67.2, 5.5];
const SPAWN: [f64; 3] = [7.5, 68.2, 7.5];
const CHEST: [i32; 3] = [8198, 67, 2];
const TOP: [f32; 3] = [0.5, 1.0, 0.5];

/// Ada owns the island of `Sky High`, and Bo has no team.
fn ada_and_bo(files: &[(&str, &str)]) -> (TestServer, Bot, Bot) {
    let mut server = TestServer::with_islands(files).started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "is create \"Sky High\"");
    (server, ada, bo)
}

fn add_bo(server: &mut TestServer, ada: Bot, bo: Bot) {
    server.command(ada, "skyblock invite Bo");
    server.command(bo, "skyblock accept \"sky high\"");
    assert_eq!(server.position(bo), HOME);
}

fn visiting() -> (TestServer, Bot, Bot) {
    let (mut server, ada, bo) = ada_and_bo(&[]);
    assert_eq!(server.command(bo, "skyblock visit \"Sky High\""), "Sky High does not allow visits");
    server.command(ada, "skyblock team allowVisit");
    server.command(bo, "skyblock visit \"Sky High\"");
    server.run("tp Ada 8200 67 6");
    server.ticks(60);
    (server, ada, bo)
}

#[test]
fn a_visitor_cannot_break_place_open_take_trample_or_hurt() {
    let (mut server, ada, bo) = visiting();
    server.dig(bo, [8197, 66, 5]);
    server.assert_block([8197, 66, 5], "grass_block");
    server.run("give Bo stone");
    server.click(bo, [8196, 66, 5], TOP);
    server.assert_block([8196, 67, 5], "air");
    server.click(bo, CHEST, TOP);
    assert_eq!(server.window(bo), 0);
    assert!(server.seen(bo).messages().contains(&"Sky High does not let visitors open containers".into()));

    server.run("summon item_frame 8197 67 4 {Facing:1b,Item:{id:emerald,Count:1b}}");
    let frame = server.seen(bo).all::<EntitySpawnS2c>()[0].entity_id.0;
    server.send(bo, Intent::Attack(frame));
    server.use_entity(bo, frame);
    assert_eq!(server.dropped(ItemKind::Emerald), 0);

    // What he throws himself he gets back, and it does not carry theirs along.
    server.run("summon item 8198.5 67 5.5 {Item:{id:stone,Count:5b}}");
    server.look(bo, 0.0, 90.0);
    server.send(bo, Intent::Act { action: PlayerAction::DropItem, position: [0; 3].into(), sequence: 0 });
    server.ticks(60);
    assert_eq!((server.carried(bo, ItemKind::Stone), server.dropped(ItemKind::Stone)), (1, 5));

    let [ada_id, bo_id] = [ada, bo]
        .map(|bot| server.entity(bot))
        .map(|entity| server.world().get::<Tracked>(entity).unwrap().id());
    server.send(bo, Intent::Attack(ada_id));
    server.send(ada, Intent::Attack(bo_id));
    assert!(server.vitals(ada).health == 20.0 && server.vitals(bo).health < 20.0);

    server.run("setblock 8198 66 5 farmland");
    for (bot, name, left) in [(bo, "Bo", "farmland"), (ada, "Ada", "dirt")] {
        server.run(&format!("tp {name} 8198 69 5"));
        [68.0, 67.2, 66.9375].into_iter().for_each(|y| server.walk(bot, [8198.5, y, 5.5]));
        server.assert_block([8198, 66, 5], left);
    }
}

#[test]
fn the_owner_changes_a_role_s_rights_in_a_menu() {
    let (mut server, ada, _) = visiting();
    // The visitors' row is the third, and opening is the fourth right.
    server.command(ada, "skyblock team permissions");
    server.click_slot(ada, 21, 0, 0);
    server.restart();
    let bo = server.join("Bo");
    server.click(bo, CHEST, TOP);
    assert_ne!(server.window(bo), 0);
}

#[test]
fn an_invitation_is_clickable_outlasts_a_restart_and_accepting_ends_the_others() {
    let (mut server, ada, bo) = ada_and_bo(&[]);
    let cy = server.join("Cy");
    server.command(cy, "skyblock create Other");
    server.command(cy, "skyblock invite Bo");
    assert_eq!(server.command(bo, "skyblock accept \"Sky High\""), "Sky High has not invited you");
    server.command(ada, "skyblock invite Bo");
    let invitation =
        serde_json::to_string(&server.seen(bo).all::<GameMessageS2c>().last().unwrap().chat).unwrap();
    assert!(invitation.contains(r#""value":"/skyblock accept \"Sky High\"""#), "{invitation}");

    server.restart();
    let bo = server.join("Bo");
    server.command(bo, "skyblock accept \"Sky High\"");
    let seen = server.seen(bo);
    let listed = seen.all::<PlayerListS2c>();
    assert_eq!(to_plain(listed.last().unwrap().entries[0].display_name.as_ref().unwrap()), "[Sky High] Bo");
    server.dig(bo, [8197, 66, 5]);
    server.assert_block([8197, 66, 5], "air");
    server.command(bo, "skyblock leave");
    assert_eq!(server.command(bo, "skyblock accept Other"), "Other has not invited you");
}

#[test]
fn a_request_needs_the_team_s_switch_and_only_a_request_can_be_accepted() {
    let (mut server, ada, bo) = ada_and_bo(&[]);
    assert_eq!(server.command(ada, "skyblock team accept Bo"), "Bo has not asked to join");
    assert!(server.command(bo, "skyblock join \"Sky High\"").contains("does not take requests"));
    server.command(ada, "skyblock team allowRequests true");
    server.command(bo, "skyblock join \"Sky High\"");
    server.command(ada, "skyblock team deny Bo");
    server.command(bo, "skyblock join \"Sky High\"");
    server.quit(bo);
    server.command(ada, "skyblock team accept bo");
    let bo = server.join("Bo");
    server.settle();
    assert_eq!(server.position(bo), HOME);
}

#[test]
fn ranks_decide_who_may_kick_and_an_owner_who_leaves_is_succeeded() {
    let (mut server, ada, bo) = ada_and_bo(&[]);
    add_bo(&mut server, ada, bo);
    let cy = server.join("Cy");
    server.run("skyblock manage addPlayer Cy \"Sky High\"");
    assert_eq!(server.command(bo, "teams kick Cy"), "You do not outrank Cy");
    assert_eq!(server.command(bo, "teams permissions"), "Only the team's owner may do that");
    server.command(ada, "teams promote Cy");
    server.command(ada, "skyblock leave");
    assert_eq!(server.command(ada, "skyblock list \"Sky High\""), "Sky High: Bo (member), Cy (owner)");
    server.command(cy, "teams transfer Bo");
    assert_eq!(server.command(cy, "teams members"), "Sky High: Bo (owner), Cy (officer)");
    server.command(bo, "skyblock team kick Cy");
    assert_eq!(server.position(cy), SPAWN);
}

#[test]
fn team_chat_reaches_only_the_team_and_names_stay_text() {
    let (mut server, ada, bo) = ada_and_bo(&[]);
    server.command(ada, r#"skyblock team rename "../{\"text\":\"%s\"}""#);
    server.seen(bo);
    assert_eq!(server.command(ada, "tc hello"), r#"[../{"text":"%s"}] <Ada> hello"#);
    assert_eq!(server.seen(bo).messages(), [""; 0]);
    server.command(bo, "skyblock create Mine");
    for (name, refusal) in
        [("MINE", "is taken"), ("spawn", "is taken"), ("\" \"", "1 to 64"), (&"x".repeat(65), "1 to 64")]
    {
        assert!(server.command(ada, &format!("skyblock team rename {name}")).contains(refusal), "{name}");
    }
}

#[test]
fn starter_items_come_once_for_each_team_and_leaving_drops_everything_once() {
    let kit = "{items: [{item: 'apple', count: 3}, {item: 'iron_helmet', Slot: 'head', nbt: '{Damage:7}'}]}";
    let (mut server, ada, bo) = ada_and_bo(&[("starter_inventory.json5", kit)]);
    assert_eq!([ada, bo].map(|bot| server.carried(bot, ItemKind::Apple)), [3, 0]);
    assert_eq!(
        server.run("data get entity Ada Inventory[-1]"),
        r#"{Count: 1b, Slot: 103b, id: "minecraft:iron_helmet", tag: {Damage: 7}}"#
    );
    add_bo(&mut server, ada, bo);
    server.run("tp Bo 8200 67 6");
    server.quit(bo);
    let bo = server.join("Bo");
    server.settle();
    assert_eq!((server.carried(bo, ItemKind::Apple), server.position(bo)), (3, [8200.5, 67.0, 6.5]));

    server.quit(bo);
    server.run("skyblock manage kickPlayer Bo");
    let bo = server.join("Bo");
    server.settle();
    assert_eq!(
        (server.carried(bo, ItemKind::Apple), server.dropped(ItemKind::Apple), server.position(bo)),
        (0, 3, SPAWN)
    );
    server.run("kill @e[type=item]");
    add_bo(&mut server, ada, bo);
    assert_eq!(server.carried(bo, ItemKind::Apple), 0);
}

#[test]
fn a_deleted_team_s_members_stay_connected_and_its_blocks_stay() {
    let (mut server, ada, bo) = ada_and_bo(&[("customization.json5", "{deleteTeamsAutomatically: true}")]);
    server.run("skyblock manage teams delete \"Sky High\"");
    server.settle();
    assert_eq!((server.close_reason(ada), server.position(ada)), (None, SPAWN));
    assert_eq!(server.run("setblock 8198 64 5 bedrock"), "Could not set the block");
    server.command(bo, "skyblock create");
    server.command(bo, "skyblock leave");
    server.run("skyblock manage teams create Empty");
    server.restart();
    assert_eq!(server.run("skyblock list"), "1 team(s): Empty (0)");
    assert_eq!(server.run("skyblock manage teams clear"), "Deleted 1 empty team(s)");
}

#[test]
fn many_teams_come_back_after_a_crash_each_with_its_own_claim() {
    let mut server =
        TestServer::with_islands(&[("world.json5", "{islandDistance: 70}"), ("spawn.json5", "{}")]).started();
    (0..70)
        .for_each(|number| server.server().run_command(&format!("skyblock manage teams create t{number}")));
    server.ticks(200);
    server.crash();
    assert!(server.run("skyblock list").starts_with("70 team(s)"));
    // Every island holds the same blocks, so one that reached into another's claim would stand out.
    let levels: Vec<_> = (0..70)
        .map(|number| server.run(&format!("skyblock level t{number}")).split_once(' ').unwrap().1.to_owned())
        .collect();
    assert!(levels.iter().all(|level| *level == levels[0] && level.contains("level 1")), "{levels:?}");
}

#[test]
fn the_cache_of_many_teams_follows_changes_and_may_be_damaged() {
    let mut server = TestServer::skyblock();
    (0..260).for_each(|number| {
        server.server().run_command(&format!("skyblock manage teams create team{number}"))
    });
    server.restart();
    let (cache, top) = (server.path("cache/teams-1.bin"), server.run("skyblock top"));
    let first = std::fs::read(&cache).unwrap();
    server.restart();
    assert_eq!((server.run("skyblock top"), &std::fs::read(&cache).unwrap()), (top, &first));

    server.run("skyblock manage teams delete team100");
    server.ticks(50);
    let damaged = |bytes: &[u8]| [&bytes[..bytes.len() - 1], &[!bytes[bytes.len() - 1]]].concat();
    for contents in [first.clone(), damaged(&first), Vec::new()] {
        server.crash_with(|| std::fs::write(&cache, contents).unwrap());
        assert!(server.run("skyblock list").contains("259 team(s)"));
        assert!(server.run("skyblock manage teams create TEAM259").contains("is taken"));
    }

    server.stop();
    std::fs::write(server.world_path("data/skyholm/teams/3.dat"), "damage").unwrap();
    assert!(
        format!("{:#}", server.try_start().unwrap_err()).contains("cannot read data/skyholm/teams/3.dat")
    );
}

#[test]
fn teams_that_stay_packed_after_a_restart_keep_their_names_and_rank() {
    let mut server = TestServer::skyblock();
    (0..40).for_each(|number| drop(server.run(&format!("skyblock manage teams create team{number}"))));
    server.ticks(20);
    let top = server.run("skyblock top");
    server.restart();
    assert_eq!(server.run("skyblock top"), top);
    assert!(server.run("skyblock manage teams create TEAM39").contains("is taken"));
    server.run("skyblock manage teams delete team35");
    server.restart();
    let list = server.run("skyblock list");
    assert!(list.contains("39 team(s)") && list.contains("team39") && !list.contains("team35"), "{list}");
}
