//! Presets, matchers, the spawn loop, levels, settings and commands of the spawn rules.

use serde_json::{Value as Json, json};

use crate::harness::{Bot, TestServer, landmark};

const DATA: &str = "datapacks/test/data/test";
const COMMON: &str = "config/pokecube/pokecube-common.toml";

pub fn files(presets: Json, rules: Json, settings: &str) -> Vec<(String, Json)> {
    vec![
        (format!("{DATA}/database/spawn_rule_presets/all.json"), json!({"rules": presets})),
        (format!("{DATA}/database/pokemobs/spawns/all.json"), json!({"rules": rules})),
        (COMMON.into(), format!("[spawning]\napplySpawnRateMask = false\n{settings}").into()),
        ("config/pokecube-server.toml".into(), "[spawning]\nminSpawnRadius = 6\nmaxSpawnRadius = 12".into()),
    ]
}

/// With one rule that holds everywhere.
fn anywhere(entries: Json, settings: &str) -> Vec<(String, Json)> {
    files(
        json!([{"preset": "all", "matchers": {"biome": {"sub_biomes": "all"}}}]),
        json!([{"and_preset": "all", "entries": entries}]),
        settings,
    )
}

fn rewrite(server: &mut TestServer, files: Vec<(String, Json)>) {
    for (name, json) in files {
        server.write(&name, json.as_str().map_or_else(|| json.to_string(), String::from));
    }
    let answer = server.run("pokecube reload");
    assert!(answer.contains("Reloaded"), "{answer}");
    server.take_wild();
}

/// Each of the first list of presets must match where Ada stands, and none of the second.
#[track_caller]
fn judge(server: &mut TestServer, ada: Bot, form: &str, matching: Json, failing: Json) {
    let [matching, failing] = [matching, failing].map(|own| own.as_array().unwrap().clone());
    let presets = matching
        .iter()
        .chain(&failing)
        .enumerate()
        .map(|(index, own)| json!({"preset": format!("p{index}"), form: own}));
    rewrite(server, files(presets.collect(), json!([]), ""));
    let names: Vec<_> = (0..matching.len()).map(|index| format!("p{index}")).collect();
    let answer = server.command(ada, "pokecube here");
    assert!(answer.contains(&format!("Presets that match: {}\n", names.join(", "))), "{answer}");
}

fn start() -> (TestServer, Bot) {
    TestServer::wilds(files(json!([]), json!([]), ""))
}

#[test]
fn every_kind_of_matcher_passes_and_fails() {
    let (mut server, ada) = start();
    server.write(
        &format!("{DATA}/tags/worldgen/biome/odd.json"),
        r##"{"values": ["#forge:is_mushroom", "mymod:bog"]}"##,
    );
    landmark(&mut server, "minecraft:village_plains", [-5, -64, -5], [5, -50, 5]);
    let matching = json!([
        {"biome": {"biome_tags": "#test:odd, #minecraft:is_overworld", "sub_biomes": "village"}},
        {"biome": {"biome_tags": "#forge:is_cold,#forge:is_dry", "negate": true}}, {"material": {}}, {"material": {"type": "any"}},
        {"time": {"preset": "night"}}, {"time": {"start": 0.7, "end": 0.1}}, {"light": {"min": 0.2, "max": 0.3}},
        {"weather": {"type": "sun"}}, {"moon_phase": {}}, {"moon_phase": {"phase": -1, "min": 1}}, {"structures": {"names": "#minecraft:village"}},
        {"surface": {"type": "surface"}}, {"terrain": {"type": "flat"}}, {"location": [{"f": "-y"}, {"f": "y + 61"}]},
    ]);
    let failing = json!([
        {"biome": {"biome_tags": "#test:odd,#forge:is_cold"}}, {"biome": {"sub_biomes": "cave"}},
        {"biome": {"biome_tags": "#forge:is_cold,#test:odd", "negate": true}}, {"material": {"type": "minecraft:water"}},
        {"time": {"preset": "dawn"}}, {"time": {"start": 0.8, "end": 0.7}}, {"light": {}}, {"weather": {"type": "rain"}},
        {"weather": {"type": "sun", "outside": false}}, {"moon_phase": {"phase": 1}}, {"moon_phase": {"phase": -1, "max": 0.9}},
        {"structures": {"names": "monument"}}, {"surface": {"type": "underground"}}, {"terrain": {"type": "hills"}},
        {"location": [{"f": "1"}, {"f": "y + 60"}]}, {"surface": {"type": "any", "negate": true}},
    ]);
    judge(&mut server, ada, "matchers", matching, failing);
    server.all(&["weather thunder", "fill -3 -57 -3 3 -57 3 stone", "setblock 0 -60 0 water"]);
    server.ticks(100);
    let matching = json!([
        {"weather": {"type": "none"}}, {"weather": {"type": "rain", "inside": true}}, {"weather": {"type": "thunder", "inside": true}},
        {"surface": {"type": "underground"}}, {"material": {"type": "minecraft:water"}},
    ]);
    judge(
        &mut server,
        ada,
        "matchers",
        matching,
        json!([{"weather": {"type": "rain"}}, {"weather": {"type": "snow", "inside": true}}, {"material": {}}]),
    );
}

#[test]
fn every_key_of_the_old_form_passes_and_fails() {
    let (mut server, ada) = start();
    let matching = json!([
        {"types": "#forge:is_cold, mushroom"}, {"types": "all"}, {"types": "mushroom,all", "typesBlacklist": "wet,cave"}, {"day": "true"},
        {"night": true, "day": false}, {"air": true, "water": true}, {"minLight": "0.2", "maxLight": 0.3}, {"weather": "rain,sun"},
        {"noWeather": "rain"}, {"terrain": "flat"}, {"category": "mushroom"}, {"biomes": "minecraft:mushroom_fields"}, {"noStructures": "igloo"},
    ]);
    let failing = json!([
        {"types": "forest"}, {"types": "mushroom,route_1"}, {"types": "none"}, {"types": "all", "typesBlacklist": "mushroom"}, {"night": "false"},
        {"air": "false"}, {"minLight": 0.3}, {"maxLight": 0.2}, {"weather": "rain"}, {"noWeather": "sun"}, {"terrain": "hills"},
        {"category": "desert"}, {"biomesBlacklist": "mushroom_fields"}, {"structures": "igloo"}, {},
    ]);
    judge(&mut server, ada, "values", matching, failing);
    server.run("fill -3 -57 -3 3 -57 3 deepslate");
    judge(
        &mut server,
        ada,
        "values",
        json!([{"types": "mushroom,cave"}]),
        json!([{"types": "mushroom"}, {"types": "forest,cave"}]),
    );
}

#[test]
fn presets_combine_and_faults_among_them_are_found_at_load() {
    let time = |name: &str| json!({"time": {"preset": name}});
    let mut presets = vec![
        json!({"preset": "yes", "matchers": time("day")}),
        json!({"preset": "yes", "matchers": time("night")}),
        json!({"preset": "no", "matchers": time("day")}),
        json!({"preset": "both", "and_preset": "yes, no"}),
        json!({"values": {"preset": "either", "or_preset": "no,yes"}}),
        json!({"preset": "own", "or_preset": "no", "matchers": time("night")}),
        json!({"preset": "barred", "and_preset": "yes", "not_preset": "either"}),
        json!({"preset": "widened", "and_preset": "yes,yess"}),
        json!({"preset": "hollow", "and_preset": "yess", "not_preset": "no"}),
        json!({"preset": "ping", "and_preset": "pong"}),
        json!({"preset": "pong", "or_preset": "ping,yes"}),
        json!({"preset": "slip", "matchers": {"biome": {"biome_tags": "#forge:is_plain"}, "aura": {}}}),
    ];
    presets.extend((0..5000).map(
        |link| json!({"preset": format!("link{link}"), "and_preset": format!("link{}", (link + 1) % 5000)}),
    ));
    let rules = json!([
        {"and_preset": "both", "entries": [{"key": "Mr. Mime", "rate": 1}, {"key": "pidgy", "rate": "lots"}]},
        {"and_preset": "yes", "not_preset": "own", "entries": [{"key": "minecraft:fox", "rate": 1, "variance": "x +"}]},
    ]);
    let server = TestServer::with_wilds(files(presets.into(), rules, ""));
    let problems = server.problems().join("\n");
    for text in [
        "no preset is named `yess`, so it is left out: did you mean `yes`?",
        "these presets contain each other: ping > pong > ping, so `pong` never matches",
        "there is no biome tag named `forge:is_plain` (did you mean `forge:is_plains`?)",
        "Skyholm has no matcher `aura`",
        "spawns/all.json:11: `rules.0.entries.1.key`: there is no species or mob named `pidgy` (did you mean `pidgey`?)",
        "this formula needs a number at its end",
    ] {
        assert_eq!(problems.matches(text).count(), 1, "{text} in {problems}");
    }
    assert!(problems.contains("presets nest deeper than the limit of 64"));
    let (mut server, ada) = server.entered();
    server.claim_warnings(DATA);
    let answer = server.command(ada, "pokecube here");
    for line in [
        "Biome mushroom_fields, subbiome none, level 1; in air, on the surface; light 4, day time 18000",
        "Presets that match: yes, either, own, widened\n",
        "FAILED test:all rule 1: both: no: it needs day time 1200 to 10800",
        "FAILED test:all rule 2: it bars own",
        "In the pool, with their rates: none",
    ] {
        assert!(answer.contains(line), "{line} in {answer}");
    }
    assert!(!server.command(ada, "pokecube here mr_mime").contains("rule 2"));
}

#[test]
fn groups_come_within_the_radii_up_to_the_density_with_their_level_in_name_and_health() {
    let entries = json!([{"key": "pidgey", "rate": 1, "min": 2, "max": 3, "level": 11, "variance": "x + 10.9"}, {"key": "cow", "rate": 0}]);
    let (mut server, _) =
        TestServer::wilds(anywhere(entries, "mobSpawnNumber = 4\nmobDensityMultiplier = 0.5"));
    server.take_wild();
    server.ticks_until(|server| !server.wild().is_empty());
    let first = server.wild();
    assert!(
        first.len() == 2 && first.iter().any(|own| (5.5..13.0).contains(&own.2.x.hypot(own.2.z))),
        "{first:?}"
    );
    skyholm_game::wild::dismiss(server.world(), first[0].0);
    let usual = skyholm::plugin::mob_kind(server.world(), "pokecube:pidgey").unwrap().health as f32;
    assert_eq!(server.only_wild(), (2.0 * usual, r#"{"text":"Pidgey Lv. 21"}"#.into()));
    server.ticks(40);
    assert!((2..=5).contains(&server.wild().len()));
}

#[test]
fn the_level_follows_the_dimensions_formula_its_variance_and_the_cap() {
    let (mut server, ada) = start();
    let formula = |text: &str, is_central: bool| {
        let levels =
            json!({"dim": "overworld", "func": text, "radial": true, "central": is_central}).to_string();
        format!("spawnLevelVariance = \"x\"\ndimensionSpawnLevels = [{}]\n", json!(levels))
    };
    server.run("setworldspawn 3000 -60 0");
    for (settings, level) in [
        (formula("r/1000 + 0.5", false), 3),
        (formula("r/1000", true), 1),
        (formula("99", true), 50),
        (formula("99", true) + "levelCap = 70", 70),
        (formula("99", true) + "shouldCap = false", 99),
        (formula("7", true).replace("\"x\"", "\"x * 2\""), 14),
    ] {
        rewrite(
            &mut server,
            anywhere(json!([{"key": "minecraft:fox", "rate": 1, "min": 1, "max": 1}]), &settings),
        );
        server.ticks_until(|server| !server.wild().is_empty());
        assert_eq!(server.only_wild().1, format!(r#"{{"text":"Fox Lv. {level}"}}"#), "{settings}");
    }
    rewrite(&mut server, anywhere(json!([]), ""));
    // 25 × |sin³(-1.5)| is 24.8.
    server.run("setworldspawn 1500 -60 0");
    assert!(server.command(ada, "pokecube here").contains("level 24;"));
}

#[test]
fn settings_game_rules_and_repels_each_stop_all_spawning() {
    let (mut server, ada) = start();
    let entries = json!([{"key": "mewtwo", "rate": 1}]);
    for (settings, line, reason) in [
        ("pokemonSpawn = false", "", "pokemonSpawn is false"),
        ("spawnDimBlacklist = [\"minecraft:overworld\"]", "", "bar this dimension"),
        ("spawnWhitelisted = true\nspawnDimWhitelist = [\"the_end\"]", "", "bar this dimension"),
        ("minLegendLevel = 2", "", "below minLegendLevel"),
        ("spawnRate = 100000", "", "Mewtwo 1.000"),
        ("", "difficulty peaceful", "it is Peaceful"),
        ("", "gamerule pokecube:pokemobs_spawn false", "pokecube:pokemobs_spawn is false"),
        ("", "setblock 0 -61 0 lodestone", "a repel is within"),
    ] {
        rewrite(&mut server, anywhere(entries.clone(), settings));
        server.all(&["difficulty normal", "gamerule pokecube:pokemobs_spawn true", line]);
        server.take_wild();
        server.ticks(40);
        assert!(
            server.wild().is_empty() && server.command(ada, "pokecube here").contains(reason),
            "{settings} {line}"
        );
    }
    assert!(server.command(ada, "pokesettings repelradius 2").contains("Set repelRadius to 2"));
    server.ticks_until(|server| !server.wild().is_empty());
    assert!(std::fs::read_to_string(server.path(COMMON)).unwrap().contains("repelRadius = 2"));
    assert!(server.command(ada, "pokesettings levelCap lots").contains("levelCap is a number from 0"));
    let bo = server.join("Bo");
    assert_eq!(server.command(bo, "pokesettings repelRadius"), "repelRadius is 2");
    assert!(!server.command(bo, "pokesettings repelRadius 3").contains("Set"));
}

#[test]
fn the_mask_makes_a_rate_differ_from_place_to_place() {
    let mut all = anywhere(json!([{"key": "pidgey", "rate": 0.4}]), "");
    all.retain(|own| own.0 != COMMON);
    let (mut server, ada) = TestServer::wilds(all);
    let rates = [0, 100, 200, 300].map(|x| {
        server.run(&format!("setworldspawn {x} -60 0"));
        server.command(ada, "pokecube here").rsplit(' ').next().unwrap().parse::<f64>().unwrap()
    });
    assert!(
        rates.iter().all(|rate| *rate <= 0.8) && rates.iter().any(|rate| (rate - rates[0]).abs() > 0.05),
        "{rates:?}"
    );
}

#[test]
fn swimmers_keep_to_water_and_walkers_stand_on_the_shape_of_their_floor() {
    let (mut server, _) = start();
    server.build(&["-16 -61 -16 16 -61 0 dirt_path", "-16 -63 1 16 -61 16 water"]);
    for (key, is_right) in [
        ("magikarp", (|[y, z]| y < -60.0 && z >= 1.0) as fn([f64; 2]) -> bool),
        ("rattata", |[y, z]| z < 1.0 && y == -60.0625),
    ] {
        rewrite(
            &mut server,
            anywhere(json!([{"key": key, "rate": 1, "min": 8, "max": 8, "command": "{NoAI:1b}"}]), ""),
        );
        server.ticks_until(|server| !server.wild().is_empty());
        assert!(server.wild().iter().all(|own| is_right([own.2.y, own.2.z])), "{:?}", server.wild());
    }
}

#[test]
fn the_per_species_layouts_are_read_and_a_file_that_needs_a_mod_is_not() {
    let rule = |values: Json| json!([{"values": values}]);
    let old = json!({"pokemon": [
        {"name": "Rattata", "stats": {"spawnRules": rule(json!({"types": "mushroom", "rate": "0.5", "maxY": -60}))}},
        {"name": "Zubat", "stats": {"spawnRules": rule(json!({"types": "mushroom", "rate": "0.5", "minY": 0}))}},
    ]});
    let mut all = anywhere(json!([]), "pokemonSpawn = false");
    all.extend([
        (format!("{DATA}/database/pokemobs/pokemobs_spawns.json"), old),
        (format!("{DATA}/database/pokemobs/pokedex_entries/abra.json"), json!({"name": "abra", "spawn_rules": rule(json!({"and_preset": "all", "rate": 0.25}))})),
        (format!("{DATA}/database/pokemobs/spawns/mod.json"), json!({"required_mods": ["create"], "rules": [{"and_preset": "all", "entries": [{"key": "onix", "rate": 1}]}]})),
    ]);
    let (mut server, ada) = TestServer::wilds(all);
    assert!(server.command(ada, "pokecube here").ends_with("with their rates: Abra 0.250, Rattata 0.500"));
}

#[test]
fn wild_mobs_despawn_are_culled_and_are_killed_by_command_but_a_named_one_stays() {
    let (mut server, ada) = TestServer::wilds(anywhere(
        json!([{"key": "rattata", "rate": 1, "min": 3, "max": 3, "command": "{NoAI:1b}"}]),
        "mobSpawnNumber = 1",
    ));
    let refill = |server: &mut TestServer| {
        server.all(&["tp Ada 0 -60 0", "pokecube kill_all", "gamerule pokecube:pokemobs_spawn true"]);
        server.ticks_until(|server| server.wild().len() >= 3);
        server.all(&[
            "gamerule pokecube:pokemobs_spawn false",
            "data merge entity @e[type=!player,limit=1] {CustomName:'\"Rex\"'}",
        ]);
        server.all(&["gamemode creative Ada", "tp Ada 0 40 0"]);
        server.wild().len() - 1
    };
    let count = refill(&mut server);
    assert_eq!(server.command(ada, "pokecube count"), format!("{count} wild and 1 kept mob(s) are loaded"));
    assert!((2000..2100).contains(&server.ticks_until(|server| server.wild().len() == 1)));
    for line in ["pokecube kill", "pokecube cull", "gamerule pokecube:pokemobs_cull true"] {
        refill(&mut server);
        server.run(line);
        server.ticks(40);
        assert!(server.only_wild().1.contains("Rex"), "{line}");
    }
    server.run("gamerule pokecube:pokemob_cull_distance 200");
    refill(&mut server);
    server.ticks(40);
    assert!(server.wild().len() > 1);
}
