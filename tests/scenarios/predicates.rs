//! Predicates and item modifiers, and the conditions that loot tables share with them.

mod conditions;
mod modifiers;

use serde_json::{Value, json};
use skyholm_data::ItemKind;
use skyholm_formats::pack::Level;
use skyholm_game::advancements::{self, Availability, availability};
use skyholm_game::loot::{modifier_names, predicate_names, test_predicate};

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

fn held(predicate: Value) -> Value {
    this(json!({"equipment": {"mainhand": predicate}}))
}

fn reference(name: &str) -> Value {
    json!({"condition": "reference", "name": name})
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
fn conditions_nested_beyond_the_limit_fail() {
    let nested = |inner| (0..40).fold(inner, |term, _| json!({"condition": "all_of", "terms": [term]}));
    let chain = (1..5).map(|step| (step.to_string(), nested(reference(&format!("test:{}", step - 1)))));
    let mut server =
        TestServer::with_data("predicates", chain.chain([("0".into(), this(json!({})))])).started();
    let ada = server.join("Ada");
    assert_eq!([server.holds(ada, "test:3"), server.holds(ada, "test:4")], [Some(true), Some(false)]);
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
