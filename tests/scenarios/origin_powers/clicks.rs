use skyholm::plugin::Level;
use skyholm_data::{Direction, Hand, ItemKind};
use skyholm_host::player::PlayerFile;
use skyholm_net::intent::{BlockClick, ClientCommand, PlayerAction};

use super::*;

fn obtained(server: &mut TestServer, bot: Bot, item: ItemKind) -> u32 {
    server.carried(bot, item) + server.dropped(item)
}

#[test]
fn a_click_at_a_block_is_answered_once_or_prevented() {
    let (mut server, ada) = stage(&[
        (
            "tap",
            of(
                "action_on_block_use",
                json!({
                    "block_condition": is_block("stone"), "directions": ["up"], "entity_action": tally(1),
                    "block_action": of("set_block", json!({"block": "stone"})),
                }),
            ),
        ),
        (
            "cut",
            of(
                "action_on_block_use",
                json!({
                    "item_condition": is_item("stick"), "hands": ["main_hand"], "held_item_action": of("consume", json!({})),
                    "block_action": of("set_block", json!({"block": "gravel"})), "result_stack": {"item": "flint", "amount": 2},
                }),
            ),
        ),
        ("no", of("prevent_block_use", json!({"block_condition": is_block("chest")}))),
    ]);
    server.build(&["1 -60 0 stone", "-1 -60 0 chest"]);
    with(&mut server, "tap", |server| {
        for hand in [Hand::Main, Hand::Off] {
            let click = BlockClick {
                hand,
                position: [1, -60, 0].into(),
                face: Direction::Up,
                cursor: [0.5, 1.0, 0.5].into(),
                sequence: 1,
            };
            server.push(ada, Intent::UseBlock(click));
        }
        server.click(ada, [1, -60, 0], [0.0, 0.5, 0.5]);
        server.tap(ada, [0, -61, 1]);
    });
    assert_eq!(tallied(&mut server), 1);
    server.equip("Ada", &["stick"]);
    with(&mut server, "cut", |server| (0..2).for_each(|_| server.tap(ada, [1, -60, 0])));
    assert_eq!(
        (server.held(ada), server.is([1, -60, 0], "gravel")),
        (Some(ItemStack::new(ItemKind::Flint, 2, None)), true)
    );
    with(&mut server, "no", |server| server.tap(ada, [-1, -60, 0]));
    assert_eq!(server.window(ada), 0);
    server.tap(ada, [-1, -60, 0]);
    assert_ne!(server.window(ada), 0);
}

#[test]
fn a_click_at_an_entity_is_answered_by_priority_or_prevented() {
    let count = |change| of("actor_action", json!({"action": tally(change)}));
    let answer =
        |priority| of("action_on_entity_use", json!({"priority": priority, "bientity_action": count(1)}));
    let at_cow = of("target_condition", json!({"condition": is_kind("cow")}));
    let (mut server, ada) = stage(&[
        ("first", answer(1)),
        ("beside", answer(0)),
        ("last", answer(-1)),
        ("no", of("prevent_entity_use", json!({"bientity_condition": at_cow, "bientity_action": count(10)}))),
        (
            "pat",
            of(
                "action_on_being_used",
                json!({"bientity_action": count(100), "result_stack": {"item": "leather"}}),
            ),
        ),
        ("shy", of("prevent_being_used", json!({"item_condition": is_item("bucket")}))),
    ]);
    let cow = server.summon("cow 0 -60 2 {NoAI:1b}");
    let click = |server: &mut TestServer, item| {
        server.equip("Ada", &[item]);
        server.use_entity(ada, cow);
        (tallied(server), server.carried(ada, ItemKind::MilkBucket))
    };
    for (power, item, expected) in [
        ("first", "bucket", (1, 0)),
        ("beside", "bucket", (1, 1)),
        ("last", "bucket", (0, 1)),
        ("last", "stick", (1, 0)),
        ("no", "bucket", (10, 0)),
    ] {
        assert_eq!(with(&mut server, power, |server| click(server, item)), expected, "{power}");
    }
    server.grant("@e[type=cow]", "pat");
    assert_eq!((click(&mut server, "stick"), server.carried(ada, ItemKind::Leather)), ((100, 0), 1));
    server.grant("@e[type=cow]", "shy");
    assert_eq!(click(&mut server, "bucket"), (0, 0));
}

#[test]
fn powers_change_what_breaking_a_block_gives_and_does() {
    let table = |entries| json!({"pools": [{"rolls": 1, "entries": [entries]}]});
    let powers = [
        ("strong", of("modify_harvest", json!({"allow": true, "block_condition": is_block("snow_block")}))),
        ("weak", of("modify_harvest", json!({"allow": false}))),
        (
            "tally",
            of(
                "action_on_block_break",
                json!({"block_condition": is_block("snow_block"), "entity_action": tally(1)}),
            ),
        ),
        (
            "any",
            of(
                "action_on_block_break",
                json!({"only_when_harvested": false, "entity_action": tally(10), "block_action": of("set_block", json!({"block": "glass"}))}),
            ),
        ),
        ("luck", of("replace_loot_table", json!({"replace": {"minecraft:blocks/(dirt|sand)": "test:gold"}}))),
        (
            "tool",
            of(
                "replace_loot_table",
                json!({"replace": {"minecraft:blocks/dirt": "test:iron"}, "priority": 1, "item_condition": is_item("stick")}),
            ),
        ),
    ];
    let (mut server, ada) = stage_with(&powers, |server| {
        server.pack_file("test/loot_tables/gold", table(json!({"type": "item", "name": "gold_nugget"})));
        server.pack_file("test/loot_tables/iron", table(json!({"type": "item", "name": "iron_nugget"})));
    });
    let dig = |server: &mut TestServer, block: &str| {
        server.build(&[format!("2 -60 0 {block}")]);
        server.dig_for(ada, [2, -60, 0], 22);
    };
    server.grant("Ada", "tally");
    with(&mut server, "any", |server| dig(server, "snow_block"));
    assert_eq!((tallied(&mut server), obtained(&mut server, ada, ItemKind::Snowball)), (10, 0));
    server.assert_is([2, -60, 0], "glass");
    with(&mut server, "strong", |server| {
        // With the right tool's time, which is 6 ticks, although the client has not finished.
        server.build(&["2 -60 0 snow_block"]);
        let (action, position) = (PlayerAction::StartDestroyBlock, [2, -60, 0].into());
        server.send(ada, Intent::Act { action, position, sequence: 1 });
        assert!((4..7).contains(&server.wait_for([2, -60, 0], "air")));
    });
    assert_eq!((tallied(&mut server), obtained(&mut server, ada, ItemKind::Snowball)), (1, 4));
    with(&mut server, "weak", |server| {
        dig(server, "dirt");
        server.wait_for([2, -60, 0], "air");
    });
    ["luck", "tool"].into_iter().for_each(|power| server.grant("Ada", power));
    dig(&mut server, "dirt");
    let items = [ItemKind::Dirt, ItemKind::GoldNugget, ItemKind::IronNugget];
    assert_eq!(items.map(|item| obtained(&mut server, ada, item)), [0, 1, 0]);
    server.equip("Ada", &["stick"]);
    dig(&mut server, "dirt");
    assert_eq!(obtained(&mut server, ada, ItemKind::IronNugget), 1);
}

#[test]
fn sleep_is_prevented_by_the_bed_and_only_a_whole_night_wakes_a_power() {
    let low = of("height", json!({"comparison": "<", "compare_to": 0}));
    let (mut server, ada) = stage(&[
        ("air", of("prevent_sleep", json!({"block_condition": low, "message": "Too low"}))),
        ("owl", of("prevent_sleep", json!({"set_spawn_point": true}))),
        (
            "lay",
            of(
                "action_on_wake_up",
                json!({"entity_action": tally(1), "block_condition": is_block("red_bed")}),
            ),
        ),
    ]);
    server.equip("Ada", &["red_bed"]);
    server.tap(ada, [2, -61, 0]);
    server.run("time set 14000");
    let player = server.entity(ada);
    for (power, message, has_spawn) in [("air", "Too low", false), ("owl", "You cannot sleep here", true)] {
        server.seen(ada);
        with(&mut server, power, |server| server.tap(ada, [2, -60, 0]));
        assert!(server.seen(ada).messages().contains(&message.to_owned()));
        assert_eq!(
            server.world().get::<PlayerFile>(player).unwrap().root().contains_key("SpawnX"),
            has_spawn
        );
        assert_eq!(server.position(ada)[0], 0.5);
    }
    server.grant("Ada", "lay");
    server.tap(ada, [2, -60, 0]);
    server.send(ada, Intent::Stance(ClientCommand::LeaveBed));
    assert_eq!(tallied(&mut server), 0);
    server.tap(ada, [2, -60, 0]);
    server.ticks(105);
    assert_eq!((tallied(&mut server), server.world().resource::<Level>().day_time() / 1000), (1, 24));
}
