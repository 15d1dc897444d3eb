//! The triggers of using, making and finding items.

use serde_json::json;
use skyholm_data::protocol::packets::play::EntityTrackerUpdateS2c;
use skyholm_net::Intent;

use super::{Case, by, item, kind, run};
use crate::harness::{Bot, TestServer};

/// Gives Ada some items, and opens a block.
fn open(server: &mut TestServer, ada: Bot, items: &[&str], block: &str) {
    server.equip("Ada", items);
    server.build(&[format!("2 -60 0 {block}")]);
    server.tap(ada, [2, -60, 0]);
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
                let window = server.window(ada);
                server.send(ada, Intent::PressButton { window, button: 2 });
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
