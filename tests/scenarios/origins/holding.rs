//! Granting and losing powers, and what is saved of them.

use serde_json::json;
use skyholm_data::ItemKind;

use super::{add_to, counter};
use crate::harness::TestServer;

fn health_bonus(value: i32) -> serde_json::Value {
    json!({ "type": "origins:attribute", "modifier": { "attribute": "generic.max_health", "operation": "addition", "value": value } })
}

#[test]
fn a_power_is_held_once_and_is_lost_with_its_last_source() {
    let both = json!({ "type": "origins:multiple", "big": health_bonus(10), "count": counter() });
    let (mut server, ada) = TestServer::with_powers(&[("both", both)]).with_ada();
    server.grant("Ada", "both");
    assert!(server.run("power grant Ada test:both").contains("already"));
    server.run("power grant Ada test:both test:ring");
    assert_eq!((server.attribute_of(ada, "max_health"), server.vitals(ada).health), (30.0, 30.0));
    assert!(server.run("power sources Ada test:both").contains("[apoli:command, test:ring]"));
    assert!(server.run("power list Ada").contains("1 power(s): [test:both]"));
    assert!(server.run("power list Ada true").contains("[test:both, test:both_big, test:both_count]"));
    server.run("power revoke Ada test:both");
    assert!(server.run("power has Ada test:both_big").contains("passed"));
    for line in ["power revokeall Ada test:ring", "power remove Ada test:both", "power clear Ada"] {
        server.run(line);
        assert_eq!(
            (server.attribute_of(ada, "max_health"), server.vitals(ada).health),
            (20.0, 20.0),
            "{line}"
        );
        assert!(server.run("resource has Ada test:both_count").contains("failed"));
        server.run("power grant Ada test:both test:ring");
    }
    assert!(server.run("power grant Ada test:bath").contains("did you mean `test:both`?"));
    assert!(!server.command(ada, "power clear Ada").contains("Took"));
}

#[test]
fn resources_and_cooldowns_outlast_death_travel_reloads_restarts_and_crashes() {
    let cooldown = json!({ "type": "origins:cooldown", "cooldown": 100_000 });
    let (mut server, mut ada) =
        TestServer::with_powers(&[("count", counter()), ("wait", cooldown)]).with_ada();
    ["count", "wait"].into_iter().for_each(|power| server.grant("Ada", power));
    assert_eq!(server.resource("Ada", "wait"), 0);
    server.lines(&["resource set Ada test:count 42", "resource set Ada test:wait 0"]);
    for step in ["death", "travel", "reload", "restart", "crash"] {
        match step {
            "death" => server.respawn_ada(ada),
            "travel" => server.lines(&["execute in the_nether run tp Ada 0 70 0", "gamemode spectator Ada"]),
            "reload" => assert!(server.run("reload").contains("Reloaded")),
            "restart" => (server.restart(), ada = server.join("Ada")).1,
            _ => {
                server.run("resource change Ada test:count 1");
                server.ticks(110);
                server.crash();
                server.join("Ada");
            }
        }
        assert_eq!(server.resource("Ada", "count"), if step == "crash" { 43 } else { 42 }, "{step}");
        assert!((99_500..100_000).contains(&server.resource("Ada", "wait")), "{step}");
    }
}

#[test]
fn health_is_the_same_after_a_relog_whether_the_maximum_is_14_or_30() {
    let (mut server, mut ada) =
        TestServer::with_powers(&[("small", health_bonus(-6)), ("big", health_bonus(10))]).with_ada();
    for (power, most) in [("small", 14.0), ("big", 30.0)] {
        server.run("power clear Ada");
        server.grant("Ada", power);
        server.ticks(60);
        assert_eq!(server.damage_from(ada, "generic"), 4.0);
        server.quit(ada);
        ada = server.join("Ada");
        server.run("reload");
        assert_eq!(server.vitals(ada).health, most - 4.0);
        server.respawn_ada(ada);
        assert_eq!(server.vitals(ada).health, most);
    }
}

#[test]
fn callbacks_run_once_each_and_in_order() {
    let mut power = json!({ "type": "origins:action_on_callback" });
    for moment in ["gained", "lost", "added", "removed", "respawned"] {
        power[format!("entity_action_{moment}")] =
            json!({ "type": "origins:execute_command", "command": format!("say <{moment}>") });
    }
    let mut server = TestServer::with_powers(&[("calls", power)]);
    let (bo, ada) = (server.join("Bo"), server.join("Ada"));
    let heard = |server: &mut TestServer| {
        let messages = server.seen(bo).messages();
        messages
            .iter()
            .filter_map(|own| own.split_once('<')?.1.strip_suffix('>'))
            .collect::<Vec<_>>()
            .join(" ")
    };
    server.grant("Ada", "calls");
    assert_eq!(heard(&mut server), "gained added");
    server.respawn_ada(ada);
    assert_eq!(heard(&mut server), "removed added respawned");
    server.quit(ada);
    assert_eq!(heard(&mut server), "removed");
    server.join("Ada");
    assert_eq!(heard(&mut server), "added");
    server.run("power revoke Ada test:calls");
    assert_eq!(heard(&mut server), "removed lost");
}

#[test]
fn what_a_power_lends_while_its_holder_is_online_is_taken_back_at_a_stop() {
    let command = |line| json!({ "type": "origins:execute_command", "command": line });
    let loan = json!({
        "type": "origins:action_on_callback",
        "entity_action_added": command("give @s diamond"), "entity_action_removed": command("clear @s diamond 1"),
    });
    let mut server = TestServer::with_powers(&[("loan", loan)]);
    server.join("Ada");
    server.grant("Ada", "loan");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.carried(ada, ItemKind::Diamond), 1);
}

#[test]
fn starting_items_are_given_once_unless_they_recur() {
    let kit = |stack, recurrent| json!({ "type": "origins:starting_equipment", "stacks": [stack], "recurrent": recurrent });
    let powers = [
        ("once", kit(json!({ "item": "apple", "amount": 3 }), false)),
        ("again", kit(json!({ "item": "iron_helmet", "slot": 39 }), true)),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    server.run("gamerule keepInventory true");
    ["once", "again"].into_iter().for_each(|power| server.grant("Ada", power));
    assert_eq!(server.attribute_of(ada, "armor"), 2.0);
    server.quit(ada);
    let ada = server.join("Ada");
    server.run("reload");
    assert_eq!([ItemKind::Apple, ItemKind::IronHelmet].map(|item| server.carried(ada, item)), [3, 1]);
    server.respawn_ada(ada);
    assert_eq!([ItemKind::Apple, ItemKind::IronHelmet].map(|item| server.carried(ada, item)), [3, 2]);
}

#[test]
fn a_power_that_revokes_or_calls_itself_stops_and_the_others_go_on() {
    let each_tick =
        |action| json!({ "type": "origins:action_over_time", "interval": 1, "entity_action": action });
    let flip = |change| json!([add_to("*:*", change), add_to("*:*", -change), add_to("*:*", change)]);
    let powers = [
        (
            "quitter",
            each_tick(json!({ "type": "origins:revoke_power", "power": "*:*", "source": "apoli:command" })),
        ),
        ("count", counter()),
        ("ticker", each_tick(add_to("test:count", 1))),
        (
            "loop",
            json!({ "type": "origins:resource", "min": 0, "max": 1, "min_action": flip(1), "max_action": flip(-1) }),
        ),
        (
            "echo",
            json!({ "type": "origins:active_self", "cooldown": 0, "entity_action": { "type": "origins:execute_command", "command": "power use" } }),
        ),
        (
            "mirror",
            json!({ "type": "origins:night_vision", "condition": { "type": "origins:power_active", "power": "*:*" } }),
        ),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    assert!(server.run("power has Ada test:quitter").contains("failed"));
    server.run("resource set Ada test:loop 1");
    server.expect_warning("test:loop");
    server.swap_hands(ada);
    assert!(server.claim_warnings("limit") > 0);
    let before = server.resource("Ada", "count");
    server.ticks(5);
    assert_eq!((server.resource("Ada", "count"), server.effect_level(ada, "night_vision")), (before + 5, 0));
}

#[test]
fn a_mob_keeps_its_powers_and_an_item_lends_them() {
    let (mut server, ada) =
        TestServer::with_powers(&[("big", health_bonus(10)), ("count", counter())]).with_ada();
    server.summon("pig 3 -60 3 {NoAI:1b}");
    let pig = "@e[type=pig,limit=1]";
    ["big", "count"].into_iter().for_each(|power| server.grant(pig, power));
    server.run(&format!("resource set {pig} test:count 5"));
    server.run(r#"give Ada stick{Powers:[{Power:"test:big",Slot:"mainhand"}]}"#);
    assert_eq!(server.attribute_of(ada, "max_health"), 30.0);
    server.restart();
    let ada = server.join("Ada");
    assert_eq!((server.resource(pig, "count"), server.figure("pig", "Health")), (5, 20.0));
    server.run("clear Ada");
    assert_eq!(server.attribute_of(ada, "max_health"), 20.0);
}
