//! What each condition asks.

use serde_json::{Value, json};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use super::{held, player, reference, this};
use crate::harness::TestServer;

fn seen(predicate: Value) -> Value {
    player(json!({ "looking_at": predicate }))
}

fn place(offset: [i32; 3], predicate: Value) -> Value {
    json!({"condition": "location_check", "offsetX": offset[0], "offsetY": offset[1], "offsetZ": offset[2], "predicate": predicate})
}

/// Each condition, made with a value for which it holds and with one for which it does not.
fn pairs() -> Vec<[Value; 2]> {
    let pair = |make: fn(Value) -> Value, yes: Value, no: Value| [make(yes), make(no)];
    let (yes, no) = (
        json!({"condition": "random_chance", "chance": 1}),
        json!({"condition": "random_chance", "chance": 0}),
    );
    vec![
        [yes.clone(), no.clone()],
        [json!([yes, yes]), json!([yes, no])],
        pair(|terms| json!({"condition": "all_of", "terms": terms}), json!([yes, yes]), json!([yes, no])),
        pair(|terms| json!({"condition": "any_of", "terms": terms}), json!([no, yes]), json!([no, no])),
        pair(|term| json!({"condition": "inverted", "term": term}), no, yes),
        [reference("test:0_true"), reference("test:0_false")],
        pair(
            |value| json!({"condition": "time_check", "period": 24000, "value": value}),
            json!({"min": 5999, "max": 6001}),
            json!(30000),
        ),
        pair(|value| json!({"condition": "time_check", "value": value}), json!(30000), json!(6000)),
        pair(
            |own| json!({"condition": "weather_check", "raining": own, "thundering": false}),
            json!(false),
            json!(true),
        ),
        pair(
            |own| json!({"condition": "entity_scores", "entity": "this", "scores": own}),
            json!({"coins": {"min": 9000}}),
            json!({"coins": 1}),
        ),
        pair(
            |own| json!({"condition": "entity_scores", "entity": "this", "scores": {"coins": {"max": own}}}),
            json!(9000),
            json!({"type": "score", "target": {"type": "fixed", "name": "#limit"}, "score": "coins"}),
        ),
        pair(
            |own| json!({"condition": "value_check", "value": {"type": "score", "target": "this", "score": "coins", "scale": 0.5}, "range": own}),
            json!(4500),
            json!(9000),
        ),
        pair(this, json!({"type": "minecraft:player"}), json!({"type": "#minecraft:raiders"})),
        pair(this, json!({"team": "red"}), json!({"team": "blue"})),
        pair(this, json!({"nbt": "{Tags:[\"vip\"]}"}), json!({"nbt": "{Tags:[\"guest\"]}"})),
        pair(
            this,
            json!({"flags": {"is_sneaking": true, "is_on_fire": false}}),
            json!({"flags": {"is_sprinting": true}}),
        ),
        pair(
            this,
            json!({"effects": {"speed": {"amplifier": 2, "duration": {"min": 100}, "visible": false}}}),
            json!({"effects": {"speed": {"amplifier": {"max": 1}}}}),
        ),
        pair(this, json!({"effects": {"minecraft:speed": {}}}), json!({"effects": {"haste": {}}})),
        pair(
            this,
            json!({"stepping_on": {"block": {"tag": "dirt"}}}),
            json!({"stepping_on": {"block": {"blocks": ["air"]}}}),
        ),
        pair(
            this,
            json!({"location": {"dimension": "overworld", "biome": "plains"}}),
            json!({"location": {"dimension": "the_end"}}),
        ),
        pair(
            this,
            json!({"location": {"position": {"y": {"max": -60}}}}),
            json!({"location": {"position": {"x": 3}}}),
        ),
        pair(player, json!({"gamemode": "survival", "level": 7}), json!({"gamemode": "creative"})),
        pair(
            player,
            json!({"advancements": {"story/mine_diamond": true}}),
            json!({"advancements": {"story/mine_diamond": false}}),
        ),
        pair(
            player,
            json!({"advancements": {"story/shiny_gear": {"diamond_boots": false}}}),
            json!({"advancements": {"story/shiny_gear": {"diamond_boots": true}}}),
        ),
        pair(
            player,
            json!({"recipes": {"minecraft:furnace": true}}),
            json!({"recipes": {"test:none": true}}),
        ),
        pair(
            seen,
            json!({"type": "#skeletons", "distance": {"horizontal": 4, "x": 0}}),
            json!({"distance": {"absolute": {"max": 3}}}),
        ),
        pair(
            seen,
            json!({"passenger": {"type_specific": {"type": "cat", "variant": "jellie"}}}),
            json!({"passenger": {"type_specific": {"type": "cat", "variant": "red"}}}),
        ),
        pair(
            seen,
            json!({"passenger": {"flags": {"is_baby": true}, "vehicle": {"type": "skeleton"}}}),
            json!({"vehicle": {}}),
        ),
        pair(
            seen,
            json!({"equipment": {"head": {"items": ["iron_helmet"]}}}),
            json!({"targeted_entity": {}}),
        ),
        pair(held, json!({"items": ["minecraft:iron_sword"], "count": 1}), json!({"items": ["iron_axe"]})),
        pair(held, json!({"tag": "swords", "durability": 240}), json!({"durability": {"min": 241}})),
        pair(
            held,
            json!({"enchantments": [{"enchantment": "looting", "levels": {"min": 2}}]}),
            json!({"enchantments": [{"enchantment": "looting", "levels": 3}]}),
        ),
        pair(held, json!({"enchantments": [{}]}), json!({"stored_enchantments": [{}]})),
        pair(held, json!({"nbt": "{own:{a:1b}}", "potion": "luck"}), json!({"nbt": "{own:{a:2b}}"})),
        pair(
            |own| place([2, 0, 0], json!({ "block": own })),
            json!({"blocks": ["chest"], "state": {"facing": "east"}, "nbt": "{Lock:\"key\"}"}),
            json!({"state": {"facing": "west"}}),
        ),
        pair(
            |own| place([-3, -2, 0], json!({ "fluid": own })),
            json!({"tag": "water", "state": {"falling": false}}),
            json!({"fluid": "lava"}),
        ),
        pair(|own| place([0; 3], json!({"light": {"light": own}})), json!(15), json!({"max": 14})),
        pair(|own| place([0, 3, -3], json!({ "smokey": own })), json!(true), json!(false)),
        [place([0; 3], json!({})), place([0; 3], json!({"structure": "fortress"}))],
        [
            place([9999, 0, 0], json!({"position": {"x": {"min": 9999}}})),
            place([9999, 0, 0], json!({"block": {"blocks": ["air"]}})),
        ],
    ]
}

#[test]
fn each_condition_holds_of_what_it_describes_and_of_nothing_else() {
    let named = |(index, [yes, no]): (usize, [Value; 2])| {
        [(format!("{index}_true"), yes), (format!("{index}_false"), no)]
    };
    let files: Vec<_> = pairs().into_iter().enumerate().flat_map(named).collect();
    let mut server = TestServer::with_data("predicates", files.clone()).started();
    assert_eq!(server.problems(), [""; 0]);
    let ada = server.join("Ada");
    server.run_at_once(&[
        "gamerule doDaylightCycle false",
        "time set 30000",
        "tp Ada 0 -60 0 0 0",
        "scoreboard objectives add coins dummy",
        "scoreboard players set Ada coins 9000",
        "scoreboard players set #limit coins 8999",
        "team add red",
        "team join red Ada",
        "tag Ada add vip",
        "xp add Ada 7 levels",
        "effect give Ada speed 100 2 true",
        "advancement grant Ada only story/mine_diamond",
        "give Ada iron_sword{Damage:10,own:{a:1b,b:2},Potion:\"minecraft:luck\",Enchantments:[{id:\"minecraft:looting\",lvl:2s}]}",
        "setblock 2 -60 0 chest[facing=east]{Lock:\"key\"}",
        "setblock -3 -62 0 water",
        "setblock 0 -60 -3 campfire",
        "summon skeleton 0.5 -60 4.5 {NoAI:1b,ArmorItems:[{},{},{},{id:\"iron_helmet\",Count:1b}],Passengers:[{id:\"cat\",Age:-9999,NoAI:1b,variant:\"minecraft:jellie\"}]}",
    ]);
    server.send(ada, Intent::Stance(ClientCommand::StartSneaking));
    let wrong = files
        .iter()
        .filter(|own| server.holds(ada, &format!("test:{}", own.0)) != Some(own.0.ends_with("true")));
    assert_eq!(Vec::from_iter(wrong.map(|own| format!("{} {}", own.0, own.1))), [""; 0]);
    assert_eq!(server.holds(ada, "test:none"), None);
}
