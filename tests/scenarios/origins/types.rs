//! The types of power that need no hook in the game. The default origins' scenarios have the rest.

use serde_json::json;
use skyholm_data::protocol::packet_id::BOSS_BAR_S2C;
use skyholm_data::{BlockPos, ItemKind};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand::{StartSneaking, StopSneaking};

use super::{add_to, counter, when};
use crate::harness::TestServer;

#[test]
fn each_key_fires_its_own_powers_and_only_then_are_hands_not_swapped() {
    let on = |key, change| json!({ "type": "origins:active_self", "key": key, "entity_action": add_to("test:count", change) });
    let powers = [
        ("count", counter()),
        ("first", on(json!("none"), 1)),
        ("second", on(json!({ "key": "key.origins.secondary_active" }), 10)),
        ("third", on(json!("key.origins.tertiary_active"), 100)),
        ("use", on(json!("key.use"), 200)),
        ("held", on(json!({ "key": "key.sneak", "continuous": true }), 1)),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    server.grant("Ada", "count");
    server.run("give Ada stick");
    server.swap_hands(ada);
    assert_eq!(server.held(ada), None);
    server.swap_hands(ada);
    ["first", "second", "third", "use"].into_iter().for_each(|power| server.grant("Ada", power));
    server.swap_hands(ada);
    assert_eq!((server.resource("Ada", "count"), server.held(ada).unwrap().item), (1, ItemKind::Stick));
    server.stance(ada, StartSneaking);
    server.swap_hands(ada);
    server.command(ada, "power use tertiary");
    server.use_item(ada);
    assert_eq!(server.resource("Ada", "count"), 311);
    assert!(server.command(ada, "power use fourth").contains("no power on the key fourth"));
    server.grant("Ada", "held");
    let before = server.resource("Ada", "count");
    server.ticks(5);
    assert_eq!(server.resource("Ada", "count"), before + 5);
}

#[test]
fn a_cooldown_holds_its_power_back_and_fills_a_bar_that_then_goes() {
    let power = json!({ "type": "origins:active_self", "name": "Dash", "cooldown": 40, "hud_render": {}, "entity_action": add_to("test:count", 1) });
    let (mut server, ada) = TestServer::with_powers(&[("count", counter()), ("dash", power)]).with_ada();
    ["count", "dash"].into_iter().for_each(|power| server.grant("Ada", power));
    assert_eq!(server.seen(ada).count(BOSS_BAR_S2C), 0);
    (0..3).for_each(|_| server.swap_hands(ada));
    assert_eq!((server.resource("Ada", "count"), server.resource("Ada", "dash")), (1, 37));
    // Adding lengthens it, and setting says how much of it has passed.
    assert!(server.run("resource change Ada test:dash 100").contains("has 40"));
    assert!(server.run("resource set Ada test:dash 10").contains("has 30"));
    server.ticks(45);
    let seen = server.seen(ada);
    let bars: Vec<_> = seen.bodies(BOSS_BAR_S2C).map(|body| &body[16..]).collect();
    assert!(bars[0][0] == 0 && String::from_utf8_lossy(bars[0]).contains("Dash"));
    assert!(bars.iter().any(|bar| bar[0] == 2 && f32::from_be_bytes(bar[1..].try_into().unwrap()) > 0.85));
    assert_eq!(bars.last(), Some(&&[1][..]));
    server.swap_hands(ada);
    assert_eq!(server.resource("Ada", "count"), 2);
}

#[test]
fn a_resource_is_clamped_and_acts_on_arriving_at_a_bound() {
    let mana = json!({
        "type": "origins:resource", "min": -5, "max": 5, "start_value": 2,
        "min_action": add_to("test:count", 10), "max_action": add_to("test:count", 1),
    });
    let (mut server, _) = TestServer::with_powers(&[("count", counter()), ("mana", mana)]).with_ada();
    ["count", "mana"].into_iter().for_each(|power| server.grant("Ada", power));
    server.lines(&["scoreboard objectives add n dummy", "scoreboard players set two n 2"]);
    for (line, mana, count) in [
        ("get Ada test:mana", 2, 0),
        ("change Ada test:mana 9", 5, 1),
        ("change Ada test:mana 1", 5, 1),
        ("operation Ada test:mana /= two n", 2, 1),
        ("set Ada test:mana -2147483648", -5, 11),
        ("operation Ada test:mana >< two n", 2, 11),
    ] {
        server.run(&format!("resource {line}"));
        assert_eq!(["mana", "count"].map(|own| server.resource("Ada", own)), [mana, count], "{line}");
    }
    assert!(server.run("scoreboard players get two n").contains("-5"));
    server.run("execute store result score two n run resource get Ada test:count");
    assert!(server.run("scoreboard players get two n").contains("11"));
}

#[test]
fn modifiers_apply_in_the_mods_order() {
    let cases: [(&[(&str, f64)], f64); 8] = [
        (&[("multiply_base", 0.5), ("addition", 2.0)], 17.0),
        (
            &[
                ("add_base_late", 1.0),
                ("multiply_base_multiplicative", 1.0),
                ("multiply_base_multiplicative", 0.5),
            ],
            31.0,
        ),
        (&[("multiply_total_additive", 0.5), ("multiply_total_additive", 0.5), ("min_base", 12.0)], 24.0),
        (&[("max_base", 4.0), ("multiply_total", 1.0), ("multiply_total_multiplicative", 1.0)], 16.0),
        (&[("add_total_late", 3.0), ("set_base", 1.0), ("set_base", 2.0)], 5.0),
        (&[("min_total", 15.0)], 15.0),
        (&[("max_total", 6.0), ("addition", 1.0)], 6.0),
        (&[("set_total", 9.0), ("max_total", 6.0)], 9.0),
    ];
    let server = TestServer::stopped("level-type=flat");
    let luck = |modifiers| json!({ "type": "origins:modify_attribute", "attribute": "generic.luck", "modifiers": modifiers });
    for (index, (steps, _)) in cases.iter().enumerate() {
        let modifiers =
            steps.iter().map(|(operation, value)| json!({ "operation": operation, "value": value }));
        server.power_files(&[(&index.to_string(), luck(modifiers.collect()))]);
    }
    let doubled = json!([{ "operation": "addition", "value": 1, "resource": "test:count", "modifier": { "operation": "multiply_total", "value": 1 } }]);
    server.power_files(&[("count", counter()), ("scaled", luck(doubled))]);
    let (mut server, ada) = server.started().with_ada();
    server.run("attribute Ada generic.luck base set 10");
    for (index, (steps, expected)) in cases.iter().enumerate() {
        server.grant("Ada", &index.to_string());
        assert_eq!(server.attribute_of(ada, "luck"), *expected, "{steps:?}");
        server.run("power clear Ada");
    }
    server.grant("Ada", "scaled");
    assert_eq!(server.attribute_of(ada, "luck"), 12.0);
    server.grant("Ada", "count");
    server.run("resource set Ada test:count 4");
    assert_eq!(server.attribute_of(ada, "luck"), 18.0);
}

#[test]
fn conditions_switch_powers_on_and_off() {
    let armour = json!({ "attribute": "generic.armor", "operation": "addition", "value": 3 });
    let edges = json!({
        "type": "origins:action_over_time", "interval": 5, "entity_action": add_to("test:count", 1),
        "rising_action": add_to("test:count", 100), "falling_action": add_to("test:count", 500),
    });
    let powers = [
        ("count", counter()),
        ("edges", when(edges, "sneaking")),
        (
            "crouch",
            when(
                json!({ "type": "origins:conditioned_attribute", "tick_rate": 1, "modifier": armour }),
                "sneaking",
            ),
        ),
        ("always", when(json!({ "type": "origins:attribute", "modifier": armour }), "sneaking")),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    assert_eq!((server.resource("Ada", "count"), server.attribute_of(ada, "armor")), (0, 3.0));
    server.stance(ada, StartSneaking);
    server.ticks(13);
    assert_eq!((server.resource("Ada", "count"), server.attribute_of(ada, "armor")), (103, 6.0));
    server.stance(ada, StopSneaking);
    server.ticks(10);
    assert_eq!((server.resource("Ada", "count"), server.attribute_of(ada, "armor")), (603, 3.0));
}

#[test]
fn actions_and_conditions_reach_other_powers() {
    let act = |kind: &str, mut fields: serde_json::Value| {
        fields["type"] = format!("origins:{kind}").into();
        fields
    };
    let count =
        |value| act("resource", json!({ "resource": "test:count", "comparison": "==", "compare_to": value }));
    let mark = json!({ "power": "test:mark", "source": "test:gift" });
    let not = |mut condition: serde_json::Value| (condition["inverted"] = true.into(), condition).1;
    let steps = [
        (act("set_resource", json!({ "resource": "test:count", "value": 4 })), count(4)),
        (
            act(
                "modify_resource",
                json!({ "resource": "test:count", "modifier": { "operation": "multiply_total", "value": 1 } }),
            ),
            count(8),
        ),
        (
            act("change_resource", json!({ "resource": "test:count", "change": 3, "operation": "set" })),
            count(3),
        ),
        (
            act("trigger_cooldown", json!({ "power": "test:wait" })),
            act("resource", json!({ "resource": "test:wait", "comparison": ">", "compare_to": 90 })),
        ),
        (
            act("toggle", json!({ "power": "test:switch" })),
            act("power_active", json!({ "power": "test:switch" })),
        ),
        (act("grant_power", mark.clone()), act("power", mark.clone())),
        (act("revoke_power", mark.clone()), not(act("power", mark.clone()))),
        (act("grant_power", mark.clone()), act("power_type", json!({ "power_type": "apoli:simple" }))),
        (act("revoke_all_powers", mark.clone()), not(act("power", mark.clone()))),
        (
            act("remove_power", json!({ "power": "test:switch" })),
            not(act("power_type", json!({ "power_type": "origins:toggle" }))),
        ),
    ];
    // Each condition must fail before its action, and hold after it.
    let score = |condition, change| {
        act("if_else", json!({ "condition": condition, "if_action": add_to("test:score", change) }))
    };
    let actions: Vec<_> = steps
        .iter()
        .flat_map(|(action, condition)| [score(condition, 100), action.clone(), score(condition, 1)])
        .collect();
    let powers = [
        ("count", counter()),
        ("score", counter()),
        ("wait", act("cooldown", json!({ "cooldown": 100 }))),
        ("switch", act("toggle", json!({ "active_by_default": false, "key": "other" }))),
        ("run", act("active_self", json!({ "entity_action": actions }))),
        ("mark", act("simple", json!({}))),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    powers[..5].iter().for_each(|power| server.grant("Ada", power.0));
    server.swap_hands(ada);
    assert_eq!(server.resource("Ada", "score"), 10);
}

#[test]
fn a_volley_waits_and_comes_one_by_one() {
    let volley = json!({ "type": "origins:fire_projectile", "entity_type": "arrow", "count": 3, "start_delay": 5, "interval": 4, "tag": "{damage:7d}" });
    let (mut server, ada) = TestServer::with_powers(&[("volley", volley)]).with_ada();
    server.grant("Ada", "volley");
    server.look(ada, 0.0, -90.0);
    server.swap_hands(ada);
    let counts = [3, 4, 4, 4, 4].map(|ticks| (server.ticks(ticks), server.number_of("arrow")).1);
    assert_eq!(counts, [0, 1, 2, 3, 3]);
    assert!(server.saved("arrow").iter().all(|arrow| arrow.get("damage") == Some(&7.0.into())));
}

#[test]
fn effects_stand_in_for_slower_digging_lower_jumps_and_faster_swimming() {
    let by = |kind: &str, value| json!({ "type": format!("origins:modify_{kind}"), "modifier": { "operation": "multiply_total", "value": value } });
    let mut jump = by("jump", -0.5);
    jump["entity_action"] = add_to("test:count", 1);
    let powers = [
        ("count", counter()),
        ("dig", by("break_speed", -0.4)),
        ("jump", jump),
        ("swim", by("swim_speed", 1.0)),
    ];
    let (mut server, ada) = TestServer::with_powers(&powers).with_ada();
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    let levels = |server: &mut TestServer| {
        ["mining_fatigue", "haste", "jump_boost", "dolphins_grace"].map(|name| server.effect_level(ada, name))
    };
    // Level -2 is the amplifier -3, as an unsigned byte.
    assert_eq!(levels(&mut server), [0, 0, 254, 0]);
    server.hang_at(ada, [0.5, -59.6, 0.5]);
    server.walk(ada, [0.5, -60.0, 0.5]);
    assert_eq!(server.resource("Ada", "count"), 1);
    server.build(&["0 -60 0 water", "2 -60 0 stone"]);
    server.start_digging(ada, BlockPos::new(2, -60, 0));
    server.settle();
    // 0.3 for the fatigue, times 2 for five levels of haste.
    assert_eq!(levels(&mut server), [1, 5, 254, 1]);
    server.run("power clear Ada");
    assert_eq!(levels(&mut server), [0; 4]);
}

#[test]
fn a_spawn_can_be_in_a_biome_and_leads_nowhere_in_a_void() {
    let home = |dimension| json!({ "type": "origins:modify_player_spawn", "dimension": dimension, "biome": "desert" });
    let server = TestServer::stopped("level-type=normal\ngenerate-structures=false");
    server.power_files(&[("desert", home("overworld")), ("lost", home("mod:moon"))]);
    let mut server = server.started();
    let ada = server.join("Ada");
    ["lost", "desert"].into_iter().for_each(|power| server.grant("Ada", power));
    server.ticks(10);
    server.respawn_ada(ada);
    assert!(server.run("execute at Ada run locate biome desert").contains("desert"));
    let near = "execute at Ada if biome ~ ~ ~ desert";
    assert!(server.run(near).contains("passed"), "{:?}", server.position(ada));

    let server = TestServer::stopped("level-type=skyholm:void");
    server.power_files(&[("void", home("the_nether"))]);
    let mut server = server.started();
    let ada = server.join("Ada");
    server.grant("Ada", "void");
    server.ticks(10);
    server.respawn_ada(ada);
    server.send(ada, Intent::Respawn);
    assert_eq!(server.whereabouts(ada).0, "minecraft:overworld");
}
