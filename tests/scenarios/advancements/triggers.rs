//! Each trigger, by doing what it is about. Every case has conditions that fit, and some that just miss.

mod items;
mod mobs;

use serde_json::{Value, json};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer};

/// One deed, with each trigger that it fires, conditions that it meets, and conditions that it does not.
struct Case(fn(&mut TestServer, Bot), Vec<(&'static str, Value, Value)>);

fn item(name: &str) -> Value {
    json!({ "items": [name] })
}

fn kind(name: &str) -> Value {
    json!({ "type": name })
}

/// Two sets of conditions that differ in one key.
fn by(trigger: &'static str, key: &str, yes: Value, no: Value) -> (&'static str, Value, Value) {
    (trigger, json!({ key: yes }), json!({ key: no }))
}

fn run(cases: Vec<Case>) {
    let names = |index: usize, trigger: &str| ["yes", "no"].map(|end| format!("{index}_{trigger}_{end}"));
    let files = cases.iter().enumerate().flat_map(|(index, case)| {
        case.1.iter().flat_map(move |(trigger, yes, no)| {
            let file =
                |conditions| json!({"criteria": {"it": {"trigger": trigger, "conditions": conditions}}});
            names(index, trigger).into_iter().zip([file(yes), file(no)])
        })
    });
    let server = TestServer::with_data("advancements", files);
    assert_eq!(server.problems(), [""; 0]);
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run_at_once(&[
        "difficulty normal",
        "time set midnight",
        "gamerule doDaylightCycle false",
        "gamerule doMobLoot false",
    ]);
    server.ticks(60);
    let mut wrong = Vec::new();
    for (index, Case(act, triggers)) in cases.iter().enumerate() {
        server.run_at_once(&[
            "kill @e[type=!player]",
            "clear Ada",
            "effect clear Ada",
            "fill -4 -60 -4 4 -57 4 air",
            "tp Ada 0 -60 0 0 0",
        ]);
        server.run("advancement revoke Ada everything");
        let states = |server: &mut TestServer| {
            let state = |own: &(&str, _, _)| {
                names(index, own.0).map(|name| server.has_earned(ada, &format!("test:{name}")))
            };
            triggers.iter().map(state).collect::<Vec<_>>()
        };
        let before = states(&mut server);
        act(&mut server, ada);
        server.ticks(2);
        let outcomes = triggers.iter().zip(before.into_iter().zip(states(&mut server)));
        wrong.extend(
            outcomes
                .filter(|own| own.1 != ([false; 2], [true, false]))
                .map(|own| format!("{index} {}: {:?}", own.0.0, own.1)),
        );
    }
    assert_eq!(wrong, [""; 0]);
}

/// Gives Ada some items, summons a mob beside her, and gives its id.
fn meet(server: &mut TestServer, items: &[&str], mob: &str, nbt: &str) -> i32 {
    server.equip("Ada", items);
    server.summon(&format!("{mob} 0.5 -60 2.5 {{{nbt}}}"))
}

#[test]
fn the_triggers_of_where_a_player_is_and_how() {
    let above = |y: i32| json!({"location": {"position": {"y": {"min": y}}}});
    let at_x = |x: i32| json!({"location": {"biome": "plains", "position": {"x": {"min": x}}}});
    let tagged = |tag: &str| json!([{"condition": "entity_properties", "entity": "this", "predicate": {"nbt": format!("{{Tags:[{tag}]}}")}}]);
    run(vec![
        Case(
            |server, _| _ = server.run("tag Ada add a"),
            vec![by("tick", "player", tagged("a"), tagged("b"))],
        ),
        Case(
            |server, _| {
                server.run("tp Ada 9 -60 0");
                server.ticks(20);
            },
            vec![by("location", "player", at_x(9), at_x(10))],
        ),
        Case(
            |server, _| _ = server.run("setblock 0 -60 0 sugar_cane[age=3]"),
            vec![(
                "enter_block",
                json!({"block": "sugar_cane", "state": {"age": {"min": 3}}}),
                json!({"block": "sugar_cane", "state": {"age": "0"}}),
            )],
        ),
        Case(
            |server, _| server.equip("Ada", &["stick 5"]),
            vec![by(
                "inventory_changed",
                "items",
                json!([{"items": ["stick"], "count": 5}]),
                json!([item("stick"), item("bone")]),
            )],
        ),
        Case(
            |server, _| server.equip("Ada", &["egg 20"]),
            vec![by(
                "inventory_changed",
                "slots",
                json!({"occupied": 2, "full": 1, "empty": 39}),
                json!({"full": 2}),
            )],
        ),
        Case(
            |server, ada| {
                server.run("effect give Ada levitation 9 1");
                server.send(
                    ada,
                    Intent::Move { position: Some([0.5, -59.0, 0.5].into()), look: None, on_ground: false },
                );
            },
            vec![
                by(
                    "effects_changed",
                    "effects",
                    json!({"levitation": {"amplifier": 1}}),
                    json!({"levitation": {}, "speed": {}}),
                ),
                (
                    "levitation",
                    json!({"distance": {"y": 1}, "duration": {"min": 3}}),
                    json!({"duration": {"min": 20}}),
                ),
            ],
        ),
        Case(
            |server, ada| server.fall_ten_blocks(ada),
            vec![(
                "fall_from_height",
                json!({"distance": {"y": {"min": 9}}, "start_position": above(-51)["location"]}),
                json!({"distance": {"y": {"min": 11}}}),
            )],
        ),
        Case(
            |server, ada| {
                let boat = meet(server, &[], "boat", "");
                server.use_entity(ada, boat);
            },
            vec![by(
                "started_riding",
                "player",
                json!({"vehicle": kind("boat")}),
                json!({"vehicle": kind("minecart")}),
            )],
        ),
        Case(
            |server, _| {
                server.run("execute in the_nether run tp Ada 0 130 0");
                server.ticks(8);
                server.run("execute in overworld run tp Ada 30 -60 0");
                server.ticks(8);
            },
            vec![
                (
                    "changed_dimension",
                    json!({"from": "overworld", "to": "the_nether"}),
                    json!({"to": "the_end"}),
                ),
                by(
                    "nether_travel",
                    "distance",
                    json!({"horizontal": 30}),
                    json!({"horizontal": {"min": 31}}),
                ),
            ],
        ),
        Case(
            |server, ada| {
                server.add_bed([2, -60, 0]);
                server.tap(ada, [2, -60, 0]);
            },
            vec![by("slept_in_bed", "player", above(-61), above(0))],
        ),
    ]);
}
