//! Advancements: requirements, rewards, the command, saving, bad files, and vanilla's own.

mod screen;
mod triggers;

use serde_json::{Value, json};
use skyholm_data::ItemKind;
use skyholm_formats::pack::Pack;
use skyholm_game::Experience;
use skyholm_game::advancements::{self, Availability, availability, has_advancement, has_criterion};
use skyholm_net::Profile;

use crate::harness::{Bot, TestServer};

impl TestServer {
    pub fn has_earned(&mut self, bot: Bot, id: &str) -> bool {
        let player = self.entity(bot);
        assert!(advancements::exists(self.world(), id), "there is no {id}");
        has_advancement(self.world(), player, id)
    }

    /// The names of a player's finished advancements in the namespace `test`, in order.
    fn earned(&mut self, bot: Bot) -> String {
        let all = advancements::names(self.world()).into_iter().filter(|id| self.has_earned(bot, id));
        let mut names: Vec<_> = all.filter_map(|id| id.strip_prefix("test:").map(String::from)).collect();
        names.sort();
        names.join(" ")
    }
}

/// One that only a command gives, with these keys too.
fn granted(mut keys: Value) -> Value {
    keys["criteria"] = json!({"given": {"trigger": "minecraft:impossible"}});
    keys
}

fn has_item(item: &str) -> Value {
    json!({"trigger": "inventory_changed", "conditions": {"items": [{"items": [item]}]}})
}

fn tea() -> Value {
    let criteria = json!({"cup": has_item("bowl"), "leaf": has_item("fern"), "bark": has_item("oak_log")});
    json!({"criteria": criteria, "requirements": [["cup"], ["leaf", "bark"]], "rewards": {"experience": 7, "loot": ["test:prize"], "function": "test:cheer", "recipes": ["furnace"]}})
}

fn tea_house() -> TestServer {
    let server = TestServer::with_data("advancements", [("tea", tea())]);
    server.write_data(
        "loot_tables/prize",
        json!({"pools": [{"rolls": 2, "entries": [{"type": "item", "name": "cake"}]}]}),
    );
    server.write("datapacks/test/data/test/functions/cheer.mcfunction", "give @s apple");
    server.started()
}

fn rewards(server: &mut TestServer, bot: Bot) -> (i32, u32, u32) {
    let player = server.entity(bot);
    let level = server.world().get::<Experience>(player).unwrap().level;
    (level, server.carried(bot, ItemKind::Cake), server.carried(bot, ItemKind::Apple))
}

#[test]
fn one_criterion_of_each_group_earns_the_rewards_once_across_a_restart_and_a_crash() {
    let mut server = tea_house();
    let ada = server.join("Ada");
    server.run("give Ada fern");
    assert_eq!((server.earned(ada), rewards(&mut server, ada)), ("".into(), (0, 0, 0)));
    server.run("clear Ada");
    server.restart();
    let ada = server.join("Ada");
    server.run("give Ada bowl");
    assert_eq!((server.earned(ada), rewards(&mut server, ada)), ("tea".into(), (1, 2, 1)));
    server.ticks(110);
    server.crash();
    let ada = server.join("Ada");
    server.run("give Ada oak_log");
    assert_eq!((server.earned(ada), rewards(&mut server, ada)), ("tea".into(), (1, 2, 1)));
    let player = server.entity(ada);
    let criteria =
        ["leaf", "bark", "none"].map(|name| has_criterion(server.world(), player, "test:tea", name));
    assert_eq!(criteria, [Some(true), Some(false), None]);
}

#[test]
fn progress_outlasts_a_reload_and_the_absence_of_its_file() {
    let mut server = tea_house();
    let ada = server.join("Ada");
    server.run("advancement grant Ada only test:tea");
    std::fs::remove_file(server.path("datapacks/test/data/test/advancements/tea.json")).unwrap();
    server.write_data("advancements/new", json!({"criteria": {"at_once": {"trigger": "tick"}}}));
    server.run("reload");
    assert_eq!(server.earned(ada), "new");
    server.restart();
    let ada = server.join("Ada");
    server.write_data("advancements/tea", tea());
    server.run("reload");
    assert_eq!((server.earned(ada), rewards(&mut server, ada)), ("new tea".into(), (1, 2, 1)));
}

#[test]
fn the_command_follows_the_tree() {
    let tree = [("b", "a"), ("c", "b"), ("d", "c"), ("e", "a")]
        .map(|(name, parent)| (name, granted(json!({"parent": format!("test:{parent}")}))));
    let mut server =
        TestServer::with_data("advancements", tree.into_iter().chain([("a", granted(json!({})))])).started();
    let ada = server.join("Ada");
    let steps = [
        ("grant Ada only test:b", "b", "Granted the advancement test:b to Ada"),
        ("grant Ada only test:b", "b", "Nothing was granted"),
        ("grant Ada from test:b", "b c d", "Granted 3 advancements"),
        ("revoke Ada until test:c", "d", "Revoked 3 advancements from Ada"),
        ("grant Ada through test:b", "a b c d", "Granted 4 advancements"),
        ("revoke Ada only test:a given", "b c d", "Revoked the criterion given"),
        ("grant Ada only test:e givn", "b c d", "There is no criterion named givn"),
        ("grant Ada only test:nothing", "b c d", "There is no advancement named test:nothing"),
        ("grant @a everything", "a b c d e", "Granted 116 advancements"),
        ("revoke @a everything", "", "Revoked 116 advancements"),
        ("revoke Ada only test:a", "", "Nothing was revoked"),
    ];
    for (line, earned, answer) in steps {
        let log = server.run(&format!("advancement {line}"));
        assert!(log.contains(answer), "{line}: {log}");
        assert_eq!(server.earned(ada), earned, "{line}");
    }
}

#[test]
fn a_reward_that_revokes_its_advancement_runs_each_tick_and_one_that_grants_it_again_is_stopped() {
    let each_tick = json!({"criteria": {"tick": {"trigger": "tick"}}, "rewards": {"function": "test:count"}});
    let server = TestServer::with_data(
        "advancements",
        [("count", each_tick), ("loop", granted(json!({"rewards": {"function": "test:loop"}})))],
    );
    let again = "advancement revoke @s only test:loop\nadvancement grant @s only test:loop\n";
    server.write("datapacks/test/data/test/functions/loop.mcfunction", again.repeat(2));
    server.write(
        "datapacks/test/data/test/functions/count.mcfunction",
        "advancement revoke @s only test:count\ngive @s stick",
    );
    let mut server = server.started();
    let ada = server.join("Ada");
    let before = server.carried(ada, ItemKind::Stick);
    server.run("advancement grant Ada only test:loop");
    server.expect_warning("test:loop keeps granting itself");
    assert_eq!(server.carried(ada, ItemKind::Stick), before + 4);
}

#[test]
fn a_vanilla_worlds_file_is_taken_over_without_announcements() {
    let mut server = TestServer::stopped("level-type=flat").started();
    server.stop();
    let saved = json!({
        "minecraft:story/mine_diamond": {"criteria": {"renamed": "2023-06-12 10:00:00 +0200"}, "done": true},
        "minecraft:nether/explore_nether": {"criteria": {"minecraft:basalt_deltas": "2023-06-12 10:00:00 +0200"}, "done": false},
        "DataVersion": 3465,
    });
    for (name, text) in [("Ada", saved.to_string()), ("Bo", "{\"minecraft:".into())] {
        let folder = server.world_path("advancements");
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(format!("{}.json", Profile::offline(name).uuid)), text).unwrap();
    }
    server.try_start().unwrap();
    let (ada, bo) = (server.join("Ada"), server.join("Bo"));
    server.expect_warning("Cannot read advancements/");
    server.run("give @a diamond");
    let heard = server.seen(ada).messages().join("\n");
    assert!(heard.contains("Bo has made") && !heard.contains("Ada has made"), "{heard}");
    let player = server.entity(ada);
    assert_eq!(
        has_criterion(server.world(), player, "nether/explore_nether", "minecraft:basalt_deltas"),
        Some(true)
    );
    assert!(server.has_earned(ada, "story/mine_diamond") && server.has_earned(bo, "story/mine_diamond"));

    // It is read only until the player has progress here.
    server.run_at_once(&["clear Ada", "advancement revoke Ada everything"]);
    server.restart();
    let ada = server.join("Ada");
    assert!(!server.has_earned(ada, "story/mine_diamond"));
}

#[test]
fn check_names_each_fault_and_a_bad_file_costs_only_itself() {
    let by = |trigger: &str| json!({"criteria": {"it": {"trigger": trigger}}});
    let shown = |title: Value| {
        granted(json!({"display": {"icon": {"item": "stone"}, "title": title, "description": ""}}))
    };
    // Each says whether it still loads.
    let cases = [
        ("slip", by("minecraft:tik"), "there is no trigger named", true),
        ("modded", by("mod:jumped"), "Skyholm has no trigger `mod:jumped`", true),
        ("never", by("construct_beacon"), "`construct_beacon` never fires", true),
        ("empty", json!({"criteria": {}}), "from 1 to 1024 criteria", false),
        ("bare", json!({}), "`criteria` is missing", false),
        ("unknown", granted(json!({"requirements": [["givn"]]})), "no criterion named `givn`", false),
        ("orphan", granted(json!({"parent": "test:bare"})), "its parent `test:bare` is missing", false),
        ("circle", granted(json!({"parent": "test:circle"})), "does not lead to a root", false),
        ("has space", granted(json!({})), "not an id that clients accept", false),
        ("title", shown(json!({"color": "red"})), "not text that a client can show", true),
        ("long", shown("x".repeat(20_000).into()), "longer than the limit", true),
        ("reward", granted(json!({"rewards": {"function": "test:gone"}})), "no pack has the function", true),
    ];
    let server = TestServer::with_data("advancements", cases.iter().map(|case| (case.0, case.1.clone())));
    let recipe = json!({"parent": "recipes/root", "criteria": {"it": {"trigger": "recipe_unlocked"}}, "rewards": {"recipes": ["furnace"]}});
    server.write_data("advancements/recipe", recipe);
    let problems = server.problems();
    assert_eq!(problems.len(), cases.len(), "{problems:#?}");
    let mut server = server.started();
    server.claim_warnings(".json");
    for (name, _, text, loads) in cases {
        assert!(
            problems.iter().any(|line| line.contains(&format!("/{name}.json")) && line.contains(text)),
            "{name}: {problems:#?}"
        );
        assert_eq!(advancements::exists(server.world(), &format!("test:{name}")), loads, "{name}");
    }
}

#[test]
fn vanillas_ids_are_all_known_and_a_loader_is_told_which_can_be_earned() {
    let server = TestServer::stopped("level-type=flat");
    let easy = json!({"parent": "nether/root", "criteria": {"it": has_item("lodestone")}});
    server.write("datapacks/test/data/minecraft/advancements/nether/use_lodestone.json", easy.to_string());
    let pack = Pack::open(server.folder.path(), &server.world_path(""));
    let cases = [
        ("minecraft:story/enter_the_nether", Availability::Earnable),
        ("nether/use_lodestone", Availability::Earnable),
        ("end/kill_dragon", Availability::OnlyGranted),
        ("nether/create_beacon", Availability::OnlyGranted),
        ("story/nothing", Availability::Missing),
    ];
    cases.into_iter().for_each(|(id, expected)| assert_eq!(availability(&pack, id), expected, "{id}"));

    let mut server = server.started();
    let ada = server.join("Ada");
    let names = advancements::names(server.world());
    let count = |tab| names.iter().filter(|id| id.starts_with(&format!("minecraft:{tab}/"))).count();
    assert_eq!(["story", "nether", "end", "adventure", "husbandry"].map(count), [16, 24, 9, 35, 26]);
    let items = ["lodestone", "blackstone", "netherite_helmet", "netherite_chestplate", "netherite_leggings"];
    server.equip("Ada", &items);
    assert!(server.has_earned(ada, "nether/use_lodestone") && server.has_earned(ada, "story/mine_stone"));
    assert!(!server.has_earned(ada, "nether/netherite_armor"));
    let log = server.run("give Ada netherite_boots");
    assert!(log.contains("Ada has completed the challenge [minecraft:nether/netherite_armor]"), "{log}");
    let dragon = server.summon("ender_dragon 2 -60 0 {NoAI:1b,Health:0.1f}");
    server.run("tp Ada 0 -60 0");
    server.hit(ada, dragon);
    assert!(
        ["end/kill_dragon", "adventure/kill_a_mob", "adventure/root"]
            .into_iter()
            .all(|id| server.has_earned(ada, id))
    );
    let player = server.entity(ada);
    assert_eq!(
        has_criterion(server.world(), player, "adventure/adventuring_time", "minecraft:plains"),
        Some(true)
    );
}

#[test]
fn a_sphere_is_discovered_within_two_blocks_of_its_surface() {
    let server = TestServer::with_balls("starry_skies:overworld", "");
    for (name, id) in [("spawn", "starry_skies:spawn/overworld"), ("other", "test:nether/ball")] {
        let criterion = json!({"trigger": "starry_skies:spheroid_discovered", "conditions": {"ids": [id]}});
        server.write_data(&format!("advancements/{name}"), json!({"criteria": {"found": criterion}}));
    }
    assert!(server.problems().iter().all(|line| !line.contains("advancements")), "{:?}", server.problems());
    let mut server = server.started();
    let ada = server.join("Ada");
    // The sphere has a radius of 9, around y 70.
    for (y, earned) in [(81, ""), (80, "spawn")] {
        server.run(&format!("tp Ada 16 {y} 16"));
        server.run("advancement revoke Ada everything");
        server.ticks(100);
        assert_eq!(server.earned(ada), earned);
    }
}
