//! The triggers of fighting, keeping and trading with mobs.

use serde_json::json;
use skyholm_data::CompoundExt;
use skyholm_net::Intent;

use super::{Case, by, item, kind, meet, run};

#[test]
fn the_triggers_of_mobs() {
    let shot = json!({"type": {"direct_entity": kind("arrow"), "tags": [{"id": "is_projectile", "expected": true}]}});
    run(vec![
        Case(
            |server, ada| {
                let pig = meet(server, &["iron_sword"], "pig", "NoAI:1b,Health:1f");
                server.hit(ada, pig);
            },
            vec![
                by(
                    "player_hurt_entity",
                    "damage",
                    json!({"dealt": 6, "source_entity": kind("player")}),
                    shot.clone(),
                ),
                by("player_killed_entity", "entity", kind("pig"), kind("cow")),
            ],
        ),
        Case(
            |server, ada| {
                meet(server, &["crossbow", "arrow"], "pillager", "NoAI:1b,Health:1f");
                server.draw_for(ada, 26);
                server.use_item(ada);
                server.ticks(3);
            },
            vec![
                by("shot_crossbow", "item", item("crossbow"), item("bow")),
                by("player_hurt_entity", "damage", shot, json!({"blocked": true})),
                by(
                    "killed_by_crossbow",
                    "victims",
                    json!([kind("pillager")]),
                    json!([kind("pillager"), kind("pillager")]),
                ),
            ],
        ),
        Case(
            |server, ada| {
                let banner = "ArmorItems:[{},{},{},{id:\"white_banner\",Count:1b}]";
                let captain =
                    meet(server, &[], "pillager", &format!("NoAI:1b,Health:0.1f,PatrolLeader:1b,{banner}"));
                server.hit(ada, captain);
            },
            vec![by("voluntary_exile", "player", kind("player"), kind("pig"))],
        ),
        Case(
            |server, ada| {
                let wolf = meet(server, &["bone 64"], "wolf", "NoAI:1b");
                server.ticks_until(|server| {
                    server.use_entity(ada, wolf);
                    server.saved("wolf")[0].is_set("Sitting")
                });
            },
            vec![
                by("tame_animal", "entity", kind("wolf"), kind("cat")),
                (
                    "player_interacted_with_entity",
                    json!({"item": item("bone"), "entity": kind("wolf")}),
                    json!({"item": item("stick")}),
                ),
            ],
        ),
        Case(
            |server, ada| {
                server.pen([0, 2], 1);
                for _ in 0..2 {
                    let cow = meet(server, &["wheat"], "cow", "");
                    server.use_entity(ada, cow);
                }
                server.ticks_until(|server| server.number_of("cow") == 3);
            },
            vec![(
                "bred_animals",
                json!({"parent": kind("cow"), "child": {"flags": {"is_baby": true}}}),
                json!({"partner": kind("pig")}),
            )],
        ),
        Case(
            |server, ada| {
                let offers =
                    "Offers:{Recipes:[{buy:{id:\"wheat\",Count:1b},sell:{id:\"emerald\",Count:1b}}]}";
                let farmer = meet(server, &["wheat"], "villager", &format!("NoAI:1b,{offers}"));
                server.use_entity(ada, farmer);
                server.send(ada, Intent::ChooseTrade(0));
                server.shift_click(ada, 2);
                server.close_window(ada);
            },
            vec![(
                "villager_trade",
                json!({"villager": kind("villager"), "item": item("emerald")}),
                json!({"item": item("wheat")}),
            )],
        ),
        Case(
            |server, ada| {
                let zombie = meet(server, &["golden_apple"], "zombie_villager", crate::harness::ROOTED);
                server.run("effect give @e[type=zombie_villager] weakness");
                server.use_entity(ada, zombie);
                server.run("data merge entity @e[type=zombie_villager,limit=1] {ConversionTime:1}");
                server.ticks_until(|server| server.number_of("villager") == 1);
            },
            vec![(
                "cured_zombie_villager",
                json!({"zombie": kind("zombie_villager"), "villager": kind("villager")}),
                json!({"zombie": kind("husk")}),
            )],
        ),
        Case(
            |server, ada| {
                server.build(&["2 -60 0 2 -59 0 snow_block"]);
                server.equip("Ada", &["carved_pumpkin"]);
                server.tap(ada, [2, -59, 0]);
            },
            vec![by("summoned_entity", "entity", kind("snow_golem"), kind("iron_golem"))],
        ),
        Case(
            |server, ada| {
                meet(server, &["shield"], "husk", "NoAI:1b");
                server.use_item(ada);
                server.ticks(20);
                server.run("damage Ada 4 mob_attack by @e[type=husk,limit=1]");
            },
            vec![by(
                "entity_hurt_player",
                "damage",
                json!({"blocked": true, "dealt": 4, "taken": 0}),
                json!({"blocked": false}),
            )],
        ),
        Case(
            |server, _| {
                meet(server, &["totem_of_undying"], "husk", "NoAI:1b");
                for amount in [100, 1000] {
                    server.run(&format!("damage Ada {amount} mob_attack by @e[type=husk,limit=1]"));
                }
            },
            vec![
                by("used_totem", "item", item("totem_of_undying"), item("stick")),
                by(
                    "entity_hurt_player",
                    "damage",
                    json!({"taken": 100, "source_entity": kind("husk")}),
                    json!({"blocked": true}),
                ),
                (
                    "entity_killed_player",
                    json!({"entity": kind("husk")}),
                    json!({"killing_blow": {"tags": [{"id": "is_fire", "expected": true}]}}),
                ),
            ],
        ),
    ]);
}
