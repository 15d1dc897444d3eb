//! Each trigger, by doing what it is about. Every case has conditions that fit, and some that just miss.

use serde_json::{Value, json};
use skyholm_data::CompoundExt;
use skyholm_data::protocol::packets::play::EntityTrackerUpdateS2c;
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

/// Gives Ada some items, and opens a block.
fn open(server: &mut TestServer, ada: Bot, items: &[&str], block: &str) {
    server.equip("Ada", items);
    server.build(&[format!("2 -60 0 {block}")]);
    server.tap(ada, [2, -60, 0]);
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

#[test]
fn the_triggers_of_items_and_blocks() {
    let tool = |name| json!([{"condition": "match_tool", "predicate": item(name)}]);
    let block =
        |name: &str| json!([{"condition": "location_check", "predicate": {"block": {"blocks": [name]}}}]);
    run(vec![
        Case(
            |server, ada| {
                server.equip("Ada", &["golden_apple"]);
                server.use_item(ada);
                server.ticks(32);
            },
            ["using_item", "consume_item"]
                .map(|trigger| by(trigger, "item", item("golden_apple"), item("apple")))
                .into(),
        ),
        Case(
            |server, ada| {
                server.equip("Ada", &["stone"]);
                server.tap(ada, [2, -61, 0]);
            },
            vec![by(
                "placed_block",
                "location",
                json!([block("stone")[0], tool("stone")[0]]),
                block("grass_block"),
            )],
        ),
        Case(
            |server, ada| {
                server.equip("Ada", &["iron_shovel"]);
                server.tap(ada, [3, -61, 0]);
            },
            vec![
                by(
                    "item_used_on_block",
                    "location",
                    json!([block("dirt_path")[0], tool("iron_shovel")[0]]),
                    tool("iron_hoe"),
                ),
                (
                    "item_durability_changed",
                    json!({"delta": -1, "durability": 249}),
                    json!({"durability": 250}),
                ),
            ],
        ),
        Case(
            |server, ada| {
                server.build(&["0 -61 2 water"]);
                server.equip("Ada", &["bucket"]);
                server.look(ada, 0.0, 42.0);
                server.use_item(ada);
            },
            vec![by("filled_bucket", "item", item("water_bucket"), item("lava_bucket"))],
        ),
        Case(
            |server, ada| {
                server.equip("Ada", &["oak_log"]);
                server.click_slot(ada, 1, 0, 2);
                server.shift_click(ada, 0);
            },
            vec![(
                "recipe_crafted",
                json!({"recipe_id": "minecraft:oak_planks", "ingredients": [item("oak_log")]}),
                json!({"recipe_id": "oak_planks", "ingredients": [item("oak_log"), item("oak_log")]}),
            )],
        ),
        Case(
            |server, ada| {
                server.run("xp add Ada 30 levels");
                open(server, ada, &["golden_pickaxe", "lapis_lazuli 5"], "enchanting_table");
                [29, 30].into_iter().for_each(|slot| server.shift_click(ada, slot));
                server.send(ada, Intent::PressButton { window: server.window(ada), button: 2 });
                server.close_window(ada);
            },
            vec![(
                "enchanted_item",
                json!({"levels": 3, "item": {"enchantments": [{}]}}),
                json!({"levels": 1}),
            )],
        ),
        Case(
            |server, ada| {
                open(
                    server,
                    ada,
                    &[],
                    "brewing_stand{Items:[{Slot:1b,id:\"potion\",Count:1b,tag:{Potion:\"minecraft:luck\"}}]}",
                );
                server.shift_click(ada, 1);
                server.close_window(ada);
            },
            vec![by("brewed_potion", "potion", json!("luck"), json!("water"))],
        ),
        Case(
            |server, ada| {
                open(server, ada, &[], "chest{LootTable:\"minecraft:chests/igloo_chest\"}");
                server.close_window(ada);
            },
            vec![by(
                "player_generates_container_loot",
                "loot_table",
                json!("chests/igloo_chest"),
                json!("chests/desert_pyramid"),
            )],
        ),
        Case(
            |server, ada| {
                let uuid = skyholm_data::nbt::uuid_value(skyholm_net::Profile::offline("Ada").uuid);
                let thrower = skyholm_data::nbt::snbt::to_text(&uuid);
                server.run(&format!(
                    "summon item 0.5 -60 0.5 {{Item:{{id:\"bone\",Count:1b}},Thrower:{thrower}}}"
                ));
                server.ticks_until(|server| server.held(ada).is_some());
            },
            vec![(
                "thrown_item_picked_up_by_player",
                json!({"item": item("bone"), "entity": kind("player")}),
                json!({"entity": kind("piglin")}),
            )],
        ),
        Case(
            |server, ada| {
                server.build(&["1 -63 -5 14 -61 5 water"]);
                server.equip("Ada", &[&format!("fishing_rod{}", crate::harness::enchantment("lure", 6))]);
                server.look(ada, -90.0, 10.0);
                server.use_item(ada);
                // The bobber's field 9, a boolean, is true while a fish bites.
                server.ticks_until(|server| {
                    server
                        .seen(ada)
                        .all::<EntityTrackerUpdateS2c>()
                        .iter()
                        .any(|own| own.metadata.0 == [9, 8, 1, 255])
                });
                server.use_item(ada);
            },
            vec![(
                "fishing_rod_hooked",
                json!({"rod": item("fishing_rod"), "item": {"count": {"min": 1}}}),
                json!({"item": item("bedrock")}),
            )],
        ),
    ]);
}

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
