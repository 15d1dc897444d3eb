//! Predicates and item modifiers, and the conditions that loot tables share with them.

mod modifiers;

use serde_json::{Value, json};
use skyholm_data::ItemKind;
use skyholm_formats::pack::Level;
use skyholm_game::advancements::{self, Availability, availability};
use skyholm_game::loot::{modifier_names, predicate_names, test_predicate};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::harness::{Bot, TestServer, corpus};

impl TestServer {
    /// A flat world in survival mode, not started, with files in a folder of the namespace `test`.
    pub fn with_data(folder: &str, files: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Self {
        let server = Self::stopped("level-type=flat\nspawn-protection=0");
        files
            .into_iter()
            .for_each(|(name, json)| server.write_data(&format!("{folder}/{}", name.as_ref()), json));
        server
    }

    pub fn write_data(&self, name: &str, json: Value) {
        self.write(&format!("datapacks/test/data/test/{name}.json"), json.to_string());
    }

    /// Runs console commands in one tick.
    pub fn run_at_once(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.server().run_command(line));
        self.settle();
    }

    fn holds(&mut self, bot: Bot, id: &str) -> Option<bool> {
        let (entity, at) = (self.entity(bot), self.location(bot));
        test_predicate(self.world(), id, Some(entity), at)
    }
}

fn this(predicate: Value) -> Value {
    json!({"condition": "minecraft:entity_properties", "entity": "this", "predicate": predicate})
}

fn player(mut keys: Value) -> Value {
    keys["type"] = "player".into();
    this(json!({ "type_specific": keys }))
}

fn seen(predicate: Value) -> Value {
    player(json!({ "looking_at": predicate }))
}

fn held(predicate: Value) -> Value {
    this(json!({"equipment": {"mainhand": predicate}}))
}

fn place(offset: [i32; 3], predicate: Value) -> Value {
    json!({"condition": "location_check", "offsetX": offset[0], "offsetY": offset[1], "offsetZ": offset[2], "predicate": predicate})
}

fn reference(name: &str) -> Value {
    json!({"condition": "reference", "name": name})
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

#[test]
fn chance_is_drawn_anew_for_each_question_of_a_tick() {
    let mut server = TestServer::with_data(
        "predicates",
        [("quarter", json!({"condition": "random_chance", "chance": 0.25}))],
    )
    .started();
    let ada = server.join("Ada");
    let count = (0..1000).filter(|_| server.holds(ada, "test:quarter").unwrap()).count();
    assert!((200..300).contains(&count), "{count}");
}

#[test]
fn references_that_circle_or_multiply_come_to_an_end() {
    // Unbounded, the first of these would follow ten to the twelfth.
    let fans = (0..12).map(|step| {
        (
            format!("fan{step}"),
            json!({"condition": "any_of", "terms": vec![reference(&format!("test:fan{}", step + 1)); 10]}),
        )
    });
    let others = [
        ("fan12", json!({"condition": "random_chance", "chance": 0})),
        ("a", reference("test:b")),
        ("b", reference("test:a")),
    ];
    let mut server =
        TestServer::with_data("predicates", fans.chain(others.map(|own| (own.0.into(), own.1)))).started();
    let ada = server.join("Ada");
    assert_eq!([server.holds(ada, "test:a"), server.holds(ada, "test:fan0")], [Some(false); 2]);
}

#[test]
fn a_loot_table_asks_a_predicate_about_the_killer_and_applies_a_modifier() {
    let armed = json!({"condition": "entity_properties", "entity": "killer_player", "predicate": {"equipment": {"mainhand": {"items": ["stick"]}}}});
    let by_hand = json!({"condition": "damage_source_properties", "predicate": {"direct_entity": {"type": "player"}, "tags": [{"id": "is_fire", "expected": false}]}});
    let server = TestServer::with_data("predicates", [("armed", json!([armed, by_hand]))]);
    server.write_data("item_modifiers/five", json!({"function": "set_count", "count": 5}));
    let entry = json!({"type": "item", "name": "emerald", "functions": [{"function": "reference", "name": "test:five"}]});
    server.write_data(
        "loot_tables/purse",
        json!({"pools": [{"rolls": 1, "conditions": [reference("test:armed")], "entries": [entry]}]}),
    );
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run("tp Ada 0 -60 0");
    for (weapon, count) in [("bone", 0), ("stick", 5)] {
        server.equip("Ada", &[weapon]);
        let pig = server.summon("pig 3 -60 0 {NoAI:1b,Health:0.1f,DeathLootTable:\"test:purse\"}");
        server.hit(ada, pig);
        assert_eq!(server.dropped(ItemKind::Emerald), count);
    }
}

#[test]
fn check_names_each_fault_and_the_other_files_still_work() {
    let cases = [
        (
            "predicates/a",
            json!({"condition": "time_chek"}),
            "Error",
            "there is no loot condition named `time_chek`",
        ),
        (
            "predicates/b",
            json!({"condition": "mod:moon"}),
            "Warning",
            "Skyholm has no loot condition `mod:moon`",
        ),
        ("predicates/c", reference("test:gone"), "Warning", "no pack has the predicate `test:gone`"),
        ("predicates/d", this(json!({"flags": {"is_sneking": true}})), "Warning", "is_sneaking"),
        ("predicates/e", this(json!({"nbt": "{a:"})), "Error", "not valid NBT"),
        ("predicates/f", held(json!({"items": ["minecraft:diamnd"]})), "Error", "no item named"),
        (
            "predicates/g",
            json!({"condition": "entity_scores", "entity": "this"}),
            "Error",
            "`scores` is missing",
        ),
        (
            "predicates/h",
            held(json!({"count": {"min": 3, "max": 1}})),
            "Error",
            "minimum is above its maximum",
        ),
        ("predicates/i", player(json!({"stats": []})), "Warning", "keeps no statistics"),
        ("predicates/j", json!(7), "Error", "must be an object"),
        (
            "item_modifiers/k",
            json!([{"function": "set_cont"}]),
            "Error",
            "there is no loot function named `set_cont`",
        ),
        (
            "item_modifiers/l",
            json!({"function": "exploration_map"}),
            "Warning",
            "Skyholm has no loot function",
        ),
        (
            "item_modifiers/m",
            json!({"function": "copy_nbt", "source": "this", "ops": [{"source": "a[", "target": "b", "op": "replace"}]}),
            "Error",
            "NBT path",
        ),
    ];
    let server = TestServer::with_data("predicates", [("good", this(json!({})))]);
    cases.iter().for_each(|case| server.write_data(case.0, case.1.clone()));
    let problems = server.problems();
    for (file, _, level, text) in &cases {
        let is_it = |line: &String| {
            line.starts_with(level) && line.contains(&format!("{file}.json")) && line.contains(text)
        };
        assert!(problems.iter().any(is_it), "{file}: {problems:#?}");
    }
    assert_eq!(problems.len(), cases.len(), "{problems:#?}");
    let mut server = server.started();
    server.claim_warnings(".json");
    let ada = server.join("Ada");
    assert_eq!(
        ["good", "a", "e", "j"].map(|name| server.holds(ada, &format!("test:{name}")).unwrap()),
        [true, false, false, false]
    );
}

#[test]
fn the_piglin_pack_has_its_predicates_modifiers_and_advancements() {
    let Some(folder) = corpus("origins/piglin/datapacks/piglin/data/efimity") else { return };
    let server = TestServer::stopped("level-type=flat");
    let counts = ["predicates", "item_modifiers", "advancements"].map(|kind| {
        server.copy(&folder.join(kind), &format!("datapacks/piglin/data/efimity/{kind}"));
        crate::harness::files_under(&folder.join(kind)).len()
    });
    assert_eq!(Vec::from_iter(server.check().at(Level::Error).map(ToString::to_string)), [""; 0]);
    let pack = skyholm_formats::pack::Pack::open(server.folder.path(), &server.world_path(""));
    let ids = ["efimity:piglin/hoarder/zooom", "efimity:piglin/brute/enemy"];
    assert_eq!(ids.map(|id| availability(&pack, id)), [Availability::Earnable, Availability::OnlyGranted]);

    let mut server = server.started();
    let ada = server.join("Ada");
    let world = server.world();
    let own = advancements::names(world).iter().filter(|id| id.starts_with("efimity:")).count();
    assert_eq!([predicate_names(world).len(), modifier_names(world).len(), own], counts);
    assert!(server.has_earned(ada, "efimity:root"));
    let answers = ["survival", "creative"]
        .map(|mode| server.holds(ada, &format!("efimity:entity/gamemode/single/{mode}")));
    assert_eq!(answers, [Some(true), Some(false)]);
}
