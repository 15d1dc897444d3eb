//! What each function makes of a stack.

use serde_json::{Value, json};
use skyholm_data::item;
use skyholm_game::loot::apply_modifier;

use crate::harness::{TestServer, snbt};

/// A modifier, the stack that it is given, and the one that it makes, which is empty for none.
fn cases() -> Vec<(Value, &'static str, &'static str)> {
    let count =
        |count: Value, add: bool| json!({"function": "minecraft:set_count", "count": count, "add": add});
    let copy = |source: Value, from: &str, to: &str, op: &str| json!({"function": "copy_nbt", "source": source, "ops": [{"source": from, "target": to, "op": op}]});
    let (stone, sword) = ("{id:stone,Count:3b}", "{id:iron_sword,Count:1b,tag:{Damage:125}}");
    let (shelf, coins) = (
        json!({"type": "storage", "source": "test:shelf"}),
        json!({"type": "score", "target": "this", "score": "coins"}),
    );
    let lore = json!([{"score": {"name": "@s", "objective": "coins"}, "color": "red"}, {"nbt": "word", "storage": "test:shelf"}]);
    vec![
        (count(json!(-1), true), stone, "{id:stone,Count:2b}"),
        (count(json!(-3), true), stone, ""),
        (count(json!(999), false), stone, "{id:stone,Count:64b}"),
        (count(coins.clone(), false), stone, "{id:stone,Count:12b}"),
        (
            json!([count(json!(40), false), {"function": "limit_count", "limit": {"max": coins}}]),
            stone,
            "{id:stone,Count:12b}",
        ),
        (
            json!({"function": "set_count", "count": 9, "conditions": [{"condition": "random_chance", "chance": 0}]}),
            stone,
            stone,
        ),
        (
            json!([count(json!(1), true), {"function": "reference", "name": "test:6"}]),
            stone,
            "{id:stone,Count:4b}",
        ),
        (
            json!({"function": "set_damage", "damage": 0.75}),
            sword,
            "{id:iron_sword,Count:1b,tag:{Damage:62}}",
        ),
        (
            json!({"function": "set_damage", "damage": -0.25, "add": true}),
            sword,
            "{id:iron_sword,Count:1b,tag:{Damage:187}}",
        ),
        (
            json!({"function": "set_nbt", "tag": "{a:{b:1b}}"}),
            "{id:stone,Count:1b,tag:{a:{c:2}}}",
            "{id:stone,Count:1b,tag:{a:{b:1b,c:2}}}",
        ),
        (json!({"function": "furnace_smelt"}), "{id:beef,Count:2b}", "{id:cooked_beef,Count:2b}"),
        (
            json!({"function": "set_enchantments", "enchantments": {"sharpness": 2}}),
            sword,
            "{id:iron_sword,Count:1b,tag:{Damage:125,Enchantments:[{id:'minecraft:sharpness',lvl:2s}]}}",
        ),
        (
            json!({"function": "set_name", "name": {"text": "Rock"}}),
            stone,
            r#"{id:stone,Count:3b,tag:{display:{Name:'{"text":"Rock"}'}}}"#,
        ),
        (
            json!({"function": "copy_name", "source": "this"}),
            stone,
            r#"{id:stone,Count:3b,tag:{display:{Name:'{"text":"Ada"}'}}}"#,
        ),
        (
            json!({"function": "set_lore", "entity": "this", "lore": lore}),
            stone,
            r#"{id:stone,Count:3b,tag:{display:{Lore:['{"color":"red","text":"12"}','{"text":"hi"}']}}}"#,
        ),
        (
            copy(json!("this"), "foodLevel", "a.food", "replace"),
            stone,
            "{id:stone,Count:3b,tag:{a:{food:20}}}",
        ),
        (
            copy(shelf.clone(), "list[]", "all", "append"),
            "{id:stone,Count:1b,tag:{all:[0]}}",
            "{id:stone,Count:1b,tag:{all:[0,1,2]}}",
        ),
        (
            copy(shelf, "box", "own", "merge"),
            "{id:stone,Count:1b,tag:{own:{a:1}}}",
            "{id:stone,Count:1b,tag:{own:{a:1,b:2}}}",
        ),
        (
            json!({"function": "set_attributes", "modifiers": [{"name": "n", "attribute": "generic.armor", "operation": "multiply_base", "amount": 5000, "slot": "head", "id": "00000000-0000-0000-0000-000000000007"}]}),
            stone,
            "{id:stone,Count:3b,tag:{AttributeModifiers:[{AttributeName:'minecraft:generic.armor',Name:n,Amount:5000d,Operation:1,Slot:head,UUID:[I;0,0,0,7]}]}}",
        ),
        (
            json!({"function": "set_banner_pattern", "append": false, "patterns": [{"pattern": "minecraft:creeper", "color": "red"}]}),
            "{id:shield,Count:1b}",
            "{id:shield,Count:1b,tag:{BlockEntityTag:{id:'minecraft:banner',Patterns:[{Pattern:cre,Color:14}]}}}",
        ),
        (
            json!({"function": "set_contents", "type": "chest", "entries": [{"type": "item", "name": "egg", "functions": [count(json!(20), false)]}]}),
            "{id:chest,Count:1b}",
            "{id:chest,Count:1b,tag:{BlockEntityTag:{id:'minecraft:chest',Items:[{id:'minecraft:egg',Count:16b,Slot:0b},{id:'minecraft:egg',Count:4b,Slot:1b}]}}}",
        ),
        (
            json!({"function": "set_loot_table", "type": "chest", "name": "chests/igloo_chest", "seed": 4}),
            "{id:chest,Count:1b}",
            "{id:chest,Count:1b,tag:{BlockEntityTag:{id:'minecraft:chest',LootTable:'minecraft:chests/igloo_chest',LootTableSeed:4L}}}",
        ),
        // No file could hold the first of these, and no client be sent the second.
        (json!({"function": "set_name", "name": "x".repeat(70_000)}), stone, stone),
        (json!({"function": "set_lore", "lore": vec!["x".repeat(1000); 200]}), stone, stone),
    ]
}

#[test]
fn each_function_changes_a_stack_as_in_vanilla() {
    let server = TestServer::with_data(
        "item_modifiers",
        cases().into_iter().enumerate().map(|(index, case)| (index.to_string(), case.0)),
    );
    server.write_data("item_modifiers/head", json!({"function": "fill_player_head", "entity": "this"}));
    assert_eq!(server.problems(), [""; 0]);
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run_at_once(&[
        "scoreboard objectives add coins dummy",
        "scoreboard players set Ada coins 12",
        "data merge storage test:shelf {word:\"hi\",list:[1,2],box:{b:2}}",
    ]);
    let (entity, at) = (server.entity(ada), server.location(ada));
    let stack = |text: &str| item::from_nbt(&snbt(if text.is_empty() { "{}" } else { text }));
    let mut apply =
        |id: &str, given| apply_modifier(server.world(), id, stack(given).unwrap(), Some(entity), at);
    for (index, (modifier, given, made)) in cases().into_iter().enumerate() {
        assert_eq!(apply(&format!("test:{index}"), given), Some(stack(made)), "{modifier:.200}");
    }
    let head = apply("test:head", "{id:player_head,Count:1b}").flatten().unwrap();
    assert!(skyholm_data::nbt::matches(&snbt("{SkullOwner:{Name:Ada}}"), &head.nbt.unwrap()));
    assert_eq!(apply("test:none", "{id:stone,Count:1b}"), None);
}
