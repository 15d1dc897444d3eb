//! A spawner's own fields, its mob entries, creature files, settings and commands.

use serde_json::{Value as Json, json};
use skyholm::plugin::{ItemKind, mob_kind};
use skyholm_data::protocol::packet_id;

use crate::harness::{TestServer, spawner};

const GRUE: &str = "lycanitesmobs:grue";

/// Many positions on the ground around the trigger.
fn around(mut keys: Json) -> Json {
    keys["locations"] = json!([{"type": "random", "rangeMin": [3, 0, 3], "rangeMax": [12, 2, 12], "solidGround": true, "limit": 200}]);
    keys
}

fn creature(name: &str, mut keys: Json) -> (String, Json) {
    keys["name"] = name.into();
    (format!("config/lycanitesmobs/creatures/{name}.json"), keys)
}

/// A spawner that leaves every check to its creature.
fn strict(name: &str, id: &str, mut keys: Json, mut entry: Json) -> (String, Json) {
    entry["mobId"] = id.into();
    (keys["ignoreMobInstanceConditions"], keys["mobSpawns"]) = (false.into(), json!([entry]));
    spawner(name, keys)
}

#[test]
fn a_count_stops_short_of_its_maximum_and_is_shared_among_players() {
    let (mut server, _) = TestServer::wilds([
        spawner("ranged", around(json!({"mobCountMin": "2", "mobCountMax": 4.9}))),
        spawner("old", around(json!({"mobCount": 5}))),
        spawner("unshared", around(json!({"mobCount": 5, "mobCountPlayerScaling": false}))),
        spawner("narrow", around(json!({"mobCount": 5, "mobCountPlayerRange": 4}))),
    ]);
    let counts: std::collections::BTreeSet<_> =
        (0..20).map(|_| server.fire_and_take("ranged").len()).collect();
    assert_eq!(Vec::from_iter(counts), [2, 3]);
    assert_eq!(server.fire_and_take("old").len(), 5);
    server.join("Bo");
    server.run("tp Bo 10 -60 0");
    assert_eq!(["old", "unshared", "narrow"].map(|name| server.fire_and_take(name).len()), [3, 5, 5]);
}

#[test]
fn weight_chance_and_block_cost_decide_the_pool() {
    let mobs = json!([
        {"mobId": "minecraft.Husk", "weight": 90}, {"mobId": "skeleton", "weight": 10}, {"mobId": "spider", "weight": 0},
        {"mobId": "creeper", "chance": 0}, {"mobId": "witch", "blockCost": 201}, {"weight": 5, "mobId": "mymod:gribble"},
    ]);
    let (mut server, _) =
        TestServer::wilds([spawner("mixed", around(json!({"mobCount": 100, "mobSpawns": mobs})))]);
    assert_eq!(server.fire("mixed"), 100);
    assert_eq!(server.wild_kinds(), ["husk", "skeleton"]);
    assert!((2..22).contains(&server.number_of("skeleton")));
}

#[test]
fn no_spawner_floods_the_world() {
    let flood = around(
        json!({"mobCount": 999, "triggers": [{"type": "player", "tickRate": 1}], "mobSpawns": [{"mobId": "bat"}]}),
    );
    let (mut server, _) = TestServer::wilds([spawner("flood", flood)]);
    server.ticks(40);
    assert_eq!(server.wild().len(), 128);
}

#[test]
fn an_entry_gives_a_name_a_level_a_lifetime_and_a_boss_bar() {
    let entry = json!({"mobId": "zombie", "mobNameTag": "§<b>Bob", "mobLevel": 10, "temporary": 100, "spawnAsBoss": true});
    let (mut server, ada) = TestServer::wilds([
        spawner("bob", json!({"mobSpawns": [entry]})),
        strict("shy", GRUE, json!({}), json!({})),
    ]);
    assert_eq!(server.fire("bob 6"), 1);
    assert_eq!(server.only_wild(), (50.0, r#"{"text":"§<b>Bob"}"#.into()));
    server.seen(ada);
    server.ticks(12);
    assert!(
        server
            .seen(ada)
            .bodies(packet_id::BOSS_BAR_S2C)
            .any(|body| String::from_utf8_lossy(body).contains("Bob"))
    );
    assert_eq!(server.fire("shy"), 0, "a boss is near");
    server.restart();
    server.join("Ada");
    assert_eq!(server.only_wild().0, 50.0);
    assert!((60..110).contains(&server.ticks_until(|server| server.wild().is_empty())));
    assert_eq!(server.fire("shy"), 1);
}

#[test]
fn despawning_follows_the_spawner_then_the_entry_and_a_given_name_does_not_stop_it() {
    let one = |name, id: &str, despawn: Json, forced: bool| {
        spawner(
            name,
            json!({"forceNoDespawn": forced, "mobSpawns": [{"mobId": id, "naturalDespawn": despawn, "mobNameTag": "x"}]}),
        )
    };
    let (mut server, _) = TestServer::wilds([
        one("a", "zombie", json!("default"), false),
        one("b", "husk", json!("false"), false),
        one("c", "skeleton", json!("true"), true),
        one("d", "cow", json!(true), false),
        one("e", "pig", json!("default"), false),
    ]);
    assert_eq!(["a", "b", "c", "d", "e"].map(|name| server.fire(name)), [1; 5]);
    server.all(&["gamemode creative Ada", "tp Ada 0 100 0"]);
    server.ticks(25);
    assert_eq!(server.wild_kinds(), ["husk", "pig", "skeleton"]);
}

#[test]
fn a_fixated_mob_passes_a_nearer_player_and_one_with_a_home_returns() {
    let (mut server, _) = TestServer::wilds([
        spawner("fixed", json!({"mobSpawns": [{"mobId": "husk", "fixate": true}]})),
        spawner("homely", json!({"mobSpawns": [{"mobId": "pig", "home": 2}]})),
    ]);
    server.join("Bo");
    server.all(&["tp Bo 0 -60 3", "effect give Bo resistance infinite 4"]);
    server.fire("fixed");
    server.run("tp Ada 28 -60 0");
    server.ticks_until(|server| server.spot("husk").x > 25.0);
    server.take_wild();
    server.fire("homely");
    server.run("tp @e[type=pig] 16 -60 0");
    assert!(server.ticks_until(|server| server.spot("pig").x > 25.0) < 400);
}

#[test]
fn drops_are_added_and_can_need_a_players_blow() {
    let drops = json!([
        {"item": "minecraft:diamond", "minAmount": 70, "maxAmount": 70, "chance": 1}, {"item": "emerald"},
        {"item": "minecraft:dye", "metadata": 4, "chance": 1}, {"item": "mymod:gem", "chance": 1},
    ]);
    let entry = json!([{"mobId": "bat", "mobDrops": drops}]);
    let (mut server, ada) = TestServer::wilds([
        spawner("free", json!({"mobSpawns": entry})),
        spawner("earned", json!({"mobSpawns": entry, "dropsRequirePlayerDamage": true})),
    ]);
    let mut loot_of = |name, is_hit: bool| {
        server.all(&["kill @e[type=item]", "clear Ada"]);
        server.fire(name);
        let bat = server.entities("bat")[0].0;
        is_hit.then(|| server.send(ada, skyholm_net::Intent::Attack(bat)));
        server.run("kill @e[type=bat]");
        [ItemKind::Diamond, ItemKind::LapisLazuli, ItemKind::Emerald]
            .map(|item| server.dropped(item) + server.carried(ada, item))
    };
    assert_eq!(
        [loot_of("free", false), loot_of("earned", false), loot_of("earned", true)],
        [[70, 1, 0], [0; 3], [70, 1, 0]]
    );
}

#[test]
fn a_mob_clears_room_above_its_floor_but_spares_containers_and_chains_once() {
    let breaker = |name, block: &str, chains: bool| {
        let triggers = json!([{"type": "block", "blocks": [block], "onHarvest": false}]);
        spawner(
            name,
            json!({"blockBreakRadius": 1, "chainSpawning": chains, "ignoreCollision": true, "triggers": triggers}),
        )
    };
    let (mut server, ada) =
        TestServer::wilds([breaker("chained", "dirt", true), breaker("single", "clay", false)]);
    server.build(&[
        "3 -60 0 9 -60 0 dirt",
        "2 -58 0 stone",
        "2 -57 0 stone",
        "2 -60 1 chest",
        "2 -60 -1 obsidian",
    ]);
    server.mine(ada, "dirt");
    assert_eq!(server.take_wild().len(), 2);
    for (at, block) in
        [([4, -60, 0], "air"), ([5, -60, 0], "dirt"), ([2, -58, 0], "air"), ([2, -57, 0], "stone")]
    {
        server.assert_is(at, block);
    }
    for (at, block) in [([2, -61, 0], "grass_block"), ([2, -60, 1], "chest"), ([2, -60, -1], "obsidian")] {
        server.assert_is(at, block);
    }
    server.build(&["3 -60 0 9 -60 0 clay"]);
    server.mine(ada, "clay");
    assert_eq!(server.take_wild().len(), 1);
    server.run("gamerule mobGriefing false");
    server.build(&["3 -60 0 clay"]);
    server.mine(ada, "clay");
    server.assert_is([3, -60, 0], "clay");
}

#[test]
fn a_creature_file_gives_figures_and_drops_and_joins_spawners_by_shared_name() {
    let grue = json!({
        "health": 77, "damage": 9, "speed": 40, "armor": 3, "sight": 30, "experience": 0, "peaceful": true,
        "drops": [{"item": "minecraft:emerald", "chance": 1}, {"item": "minecraft:diamond", "chance": 1, "variant": 3}],
        "spawning": {"spawners": ["Deep"], "ignoreBiome": true},
    });
    let (mut server, _) = TestServer::wilds([
        creature("grue", grue),
        spawner("deep_one", json!({"sharedName": "deep", "mobSpawns": []})),
    ]);
    let kind = mob_kind(server.world(), "elementalmobs:grue").unwrap();
    assert_eq!(
        [kind.health, kind.damage, kind.speed, kind.armour, kind.follow_range],
        [77.0, 9.0, 0.4, 3.0, 30.0]
    );
    assert!(!kind.goals.contains(&"hunt".into()));
    assert_eq!((server.fire("deep_one"), server.wild_kinds(), server.only_wild().0), (1, vec![GRUE], 77.0));
    server.all(&["tp Ada 9 -60 0", "kill @e[type=!player]"]);
    assert_eq!([ItemKind::Emerald, ItemKind::Diamond].map(|item| server.dropped(item)), [1, 0]);
}

#[test]
fn each_check_of_a_creature_stops_it_and_each_flag_lifts_its_own() {
    let (none, fine) = (json!({}), json!({"ignoreBiome": true}));
    let with = |key: &str, value: Json| json!({"ignoreBiome": true, key: value});
    let in_nether = with("dimensionIds", json!([-1]));
    let (sunny, forest) = (
        json!({"ignoreBiome": true, "spawnsInDark": false, "spawnsInLight": true}),
        json!({"biomeTags": ["FOREST"]}),
    );
    // Each is a creature's `spawning`, the spawner's keys, the entry's, and whether it comes.
    let cases = [
        (&fine, none.clone(), none.clone(), 1),
        (&none, none.clone(), none.clone(), 0),
        (
            &with("enabled", json!(false)),
            json!({"ignoreBiomes": true, "blockBreakRadius": 1}),
            none.clone(),
            0,
        ),
        (&with("spawnWeight", json!(0)), none.clone(), none.clone(), 0),
        (&with("spawnWeight", json!(0)), none.clone(), json!({"weight": 1}), 1),
        (&with("worldDayMin", json!(1)), none.clone(), none.clone(), 0),
        (&in_nether, none.clone(), none.clone(), 0),
        (&in_nether, json!({"ignoreDimensions": true}), none.clone(), 1),
        (&in_nether, none.clone(), json!({"ignoreDimension": true}), 1),
        (
            &json!({"ignoreBiome": true, "dimensionIds": [-1], "dimensionListType": "blacklist"}),
            none.clone(),
            none.clone(),
            1,
        ),
        (&forest, none.clone(), none.clone(), 0),
        (&forest, json!({"ignoreBiomes": true}), none.clone(), 1),
        (&forest, none.clone(), json!({"biomeCheck": "ignore"}), 1),
        (&fine, none.clone(), json!({"biomeCheck": "check"}), 0),
        (&json!({"biomes": ["MUSHROOM"]}), none.clone(), none.clone(), 1),
        (&json!({"biomeTags": ["ALL", "-MUSHROOM"]}), none.clone(), none.clone(), 0),
        (&json!({"biomeTags": ["ALL", "-FOREST"]}), none.clone(), none.clone(), 1),
        (&json!({"biomeIds": ["minecraft:mushroom_fields"]}), none.clone(), none.clone(), 1),
        (&sunny, none.clone(), none.clone(), 0),
        (&sunny, json!({"ignoreLightLevel": true}), none.clone(), 1),
        (&sunny, none.clone(), json!({"ignoreLightLevel": true}), 1),
        (&sunny, none.clone(), json!({"ignoreMobInstanceConditions": true}), 1),
        (&with("spawnAreaLimit", json!(2)), around(json!({"mobCount": 9})), none.clone(), 2),
        (
            &with("spawnAreaLimit", json!(2)),
            around(json!({"mobCount": 9, "groupLimitRange": 0})),
            none.clone(),
            9,
        ),
        (
            &with("spawnAreaLimit", json!(2)),
            around(json!({"mobCount": 9, "ignoreGroupLimit": true})),
            none.clone(),
            9,
        ),
        (
            &with("spawnAreaLimit", json!(2)),
            around(json!({"mobCount": 9})),
            json!({"ignoreGroupLimit": true}),
            9,
        ),
    ];
    let (mut server, _) = TestServer::wilds([spawner("case", json!({}))]);
    server.build(&["1 -60 0 dirt"]);
    for (spawning, keys, entry, expected) in cases {
        for (name, file) in [
            creature("grue", json!({"spawning": spawning})),
            strict("case", GRUE, keys.clone(), entry.clone()),
        ] {
            server.write(&name, file.to_string());
        }
        assert!(server.run("lm creatures reload").contains("Reloaded"));
        assert_eq!(server.fire_and_take("case").len(), expected, "{spawning} {keys} {entry}");
    }
    server.assert_is([1, -60, 0], "dirt");
}

#[test]
fn a_vanilla_mob_keeps_its_own_test_and_walls_and_other_plugins_have_their_say() {
    let (mut server, _) = TestServer::wilds([
        strict("cow", "cow", json!({"ignoreLightLevel": true}), json!({})),
        strict("any_cow", "cow", json!({}), json!({"ignoreMobInstanceConditions": true})),
        spawner("tall", json!({"mobSpawns": [{"mobId": "enderman"}]})),
        spawner("squeezed", json!({"mobSpawns": [{"mobId": "enderman"}], "ignoreCollision": true})),
        spawner("forced", json!({"ignoreForgeCanSpawnEvent": true})),
    ]);
    let count = |server: &mut TestServer, name| server.fire_and_take(name).len();
    server.build(&["0 -61 0 stone"]);
    assert_eq!([count(&mut server, "cow"), count(&mut server, "any_cow")], [0, 1]);
    server.all(&["setblock 0 -61 0 grass_block", "setblock 0 -58 0 glass"]);
    assert_eq!(["cow", "tall", "squeezed"].map(|name| count(&mut server, name)), [1, 0, 1]);
    server.run("tp Ada -22 -60 0");
    assert_eq!(["tall", "forced"].map(|name| count(&mut server, name)), [0, 1]);
}

#[test]
fn a_lobby_refuses_even_a_mob_that_disregards_plugins() {
    let mut server = TestServer::with_lobby(None);
    server.properties += "spawn-monsters=true\ndifficulty=normal\n";
    let (name, file) = spawner("forced", json!({"ignoreForgeCanSpawnEvent": true, "ignoreCollision": true}));
    server.write(&name, file.to_string());
    server.try_start().unwrap();
    server.join("Ada");
    assert_eq!(server.fire("forced"), 0);
    assert!(server.run_at("Ada", "lm spawner why forced").contains("That mob may not appear here"));
}

#[test]
fn both_formats_of_the_settings_have_their_effect() {
    let cases = [
        ("B:\"Disable Spawning\"=true", "disableAllSpawning = true", 0),
        ("S:\"Master Spawn Dimensions\"=7,0", "globalDimensionList = \"minecraft:overworld\"", 0),
        (
            "S:\"Master Spawn Dimensions\"=-1\nB:\"Master Spawn Dimensions Whitelist\"=true",
            "globalDimensionList = \"the_end\"\nglobalDimensionWhitelist = true",
            0,
        ),
        ("I:\"Mob Type Limit\"=3", "typeSpawnLimit = 3", 3),
        (
            "I:\"Mob Type Limit\"=3\nD:\"Mob Limit Search Range\"=0.0",
            "typeSpawnLimit = 3\nspawnLimitRange = .1",
            5,
        ),
    ];
    let (mut server, _) =
        TestServer::wilds([strict("five", GRUE, around(json!({"mobCount": 5})), json!({}))]);
    let files = ["config/lycanitesmobs/spawning.cfg", "config/lycanitesmobs-common.toml"];
    for (old, new, expected) in cases {
        for (name, text) in files
            .into_iter()
            .zip([format!("\"global spawning\" {{\n{old}\n}}"), format!("[\"Global Spawning\"]\n{new}")])
        {
            server.write(name, &text);
            server.run_reload();
            assert_eq!(server.fire_and_take("five").len(), expected, "{text}");
            std::fs::remove_file(server.path(name)).unwrap();
        }
    }
    server.run_reload();
    server.run("gamerule doMobSpawning false");
    assert_eq!(server.fire("five"), 0);
}

#[test]
fn a_swimmer_is_judged_by_the_light_at_the_surface_unless_that_is_switched_off() {
    let deep =
        json!({"locations": [{"type": "block", "blocks": ["water"], "rangeMax": [6, 1, 6], "yMax": -60}]});
    let (mut server, _) = TestServer::wilds([strict("deep", "lycanitesmobs:abaia", deep, json!({}))]);
    server.build(&["3 -61 -2 7 -48 2 stone", "4 -60 -1 6 -48 1 water"]);
    server.run("time set noon");
    assert_eq!(server.fire("deep"), 0);
    server.write("config/lycanitesmobs-common.toml", "[\"Global Spawning\"]\nuseSurfaceLightLevel = false");
    server.run_reload();
    assert_eq!(server.fire("deep"), 1);
}

#[test]
fn a_creature_that_asks_spawns_naturally_in_its_groups_unless_the_scale_is_zero() {
    let spawning = json!({"spawners": ["monster"], "biomeTags": ["mushroom"], "spawnGroupMin": 2, "spawnGroupMax": 2, "spawnAreaLimit": 3});
    let scale = (
        "config/lycanitesmobs-common.toml".to_owned(),
        json!("[\"Global Spawning\"]\nspawnWeightScale = 0.0"),
    );
    let (mut server, _) = TestServer::wilds([creature("grue", json!({"spawning": spawning})), scale.clone()]);
    server.ticks(400);
    assert_eq!(server.wild(), []);
    server.write(&scale.0, "[\"Global Spawning\"]");
    server.run_reload();
    server.ticks_until(|server| !server.wild().is_empty());
    assert_eq!(server.wild_kinds(), [GRUE]);
    assert!(server.wild().iter().all(|own| own.2.x.hypot(own.2.z) > 23.0));
    let (name, mut file) = creature("grue", json!({"spawning": spawning}));
    (file["spawning"]["spawnGroupMin"], file["spawning"]["spawnGroupMax"]) = (0.into(), 0.into());
    server.write(&name, file.to_string());
    server.run_reload();
    server.take_wild();
    server.ticks(100);
    assert_eq!(server.wild(), []);
}

#[test]
fn why_shows_each_condition_the_positions_and_the_pool() {
    let keys = json!({
        "conditions": [{"type": "world", "dayTimeMax": 12000, "dimensionIds": [0]}],
        "triggers": [{"type": "player", "tickRate": 50000, "chance": 0.5}],
        "locations": [{"type": "base"}, {"type": "block", "blocks": ["lava"], "rangeMax": [8, 8, 8]}],
        "mobSpawns": [{"mobId": "cow"}, {"mobId": "squid"}, {"mobId": "bat", "weight": 0}],
        "ignoreMobInstanceConditions": false,
    });
    let (mut server, ada) =
        TestServer::wilds([spawner("Dusk", keys), spawner("off", json!({"enabled": false}))]);
    server.run("gamemode creative Ada");
    let answer = server.command(ada, "lm spawner why dusk");
    for line in [
        "passed condition: dimension is overworld, and must be one of [overworld]",
        "FAILED condition: day time is 18000, and must be at most 12000",
        "passed player trigger: a chance of 0.5 every 50000 ticks",
        "FAILED player trigger: you are in creative mode",
        "passed base location: 1 position(s)",
        "FAILED block location: 0 position(s)",
        "passed cow, weight 8: fits 1 of 1 tried",
        "FAILED squid, weight 8: fits 0 of 1 tried; at 1, it would not spawn naturally there",
        "FAILED bat: its weight is 0",
    ] {
        assert!(answer.contains(line), "{line} in {answer}");
    }
    assert_eq!(server.wild(), []);
    assert!(server.command(ada, "lm spawner test off").contains("off did not fire: it is not enabled"));
    assert!(server.command(ada, "lycan spawners list").contains("Dusk, off (off)"));
    assert!(server.command(ada, "lm spawner why dusc").contains("did you mean `dusk`?"));
    assert!(server.run("lm spawner test dusk").contains("player"));
}

#[test]
fn the_debug_log_tells_of_each_firing() {
    let ticking = spawner(
        "ticking",
        json!({"triggers": [{"type": "player", "tickRate": 10}], "mobSpawns": [{"mobId": "bat", "temporary": 1}]}),
    );
    let (mut server, _) = TestServer::wilds([ticking]);
    server.ticks(20);
    assert!(!server.log().contains("JSONSpawners"));
    server.write("config/lycanitesmobs-general.cfg", "debug {\n B:JSONSpawners=true\n}");
    server.run_reload();
    server.ticks(20);
    assert!(
        server.log().contains("[JSONSpawners] ticking: 1 of 1 mobs came, from 1 positions and a pool of 1")
    );
}

#[test]
fn a_fault_costs_only_its_part_and_is_reported_once_with_its_line() {
    let odd = |name| {
        let mobs = json!([{"mobId": "mymod:gribble"}, {"mobId": "zombi"}, {"mobId": "husk"}]);
        spawner(
            name,
            json!({"triggers": [{"type": "addon:moon"}, {"type": "palyer"}], "locations": [{"type": "addon:sky"}, {"type": "base"}], "mobSpawns": mobs}),
        )
    };
    let deep =
        (0..300).fold(json!({"type": "world"}), |inner, _| json!({"type": "group", "conditions": [inner]}));
    let server = TestServer::with_wilds([
        odd("a"),
        odd("b"),
        spawner("c", json!({"conditions": [{"type": "addon:mood"}]})),
        spawner(
            "d",
            json!({"conditions": vec![json!({"type": "world"}); 300], "locations": [{"type": "block", "rangeMax": [9999, 1, 1]}]}),
        ),
        ("config/lycanitesmobs/spawners/deep/e.JSON".into(), json!(format!("{deep}"))),
        ("config/lycanitesmobs/mobevents/f.json".into(), json!("{\n\"type\": \"event\",\n\"name\"}")),
    ]);
    let problems = server.problems().join("\n").replace("config/lycanitesmobs/", "");
    for (text, count) in [
        ("Warning spawners/a.json:7: `mobSpawns.0.mobId`: nothing stands in for `mymod:gribble`", 1),
        ("mymod:gribble", 1),
        ("there is no mob named `zombi` (did you mean `zombie`?)", 1),
        ("addon:moon", 1),
        ("(did you mean `player`?)", 2),
        ("limit of 256", 1),
        ("so 64 is used", 1),
        ("e.JSON: it cannot be read: it nests deeper", 1),
        ("Error mobevents/f.json:3", 1),
    ] {
        assert_eq!(problems.matches(text).count(), count, "{text} in {problems}");
    }
    let (mut server, _) = server.entered();
    assert_eq!(server.claim_warnings("config/lycanitesmobs"), 5);
    assert_eq!(["a", "c", "d"].map(|name| server.fire(name)), [1, 0, 0]);
    assert_eq!(server.wild_kinds(), ["husk"]);
}

#[test]
fn the_default_spawners_load_cleanly_and_leave_a_new_player_alone() {
    let mut server = TestServer::with_islands(&[]);
    server.properties += "spawn-monsters=true\nspawn-animals=true\ndifficulty=hard\n";
    let report = server.check();
    assert_eq!(report.problems, []);
    assert_eq!([report.loaded["spawners"]["spawners"], report.loaded["mob-events"]["events"]], [9, 6]);
    server.try_start().unwrap();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    server.ticks(20);
    server.run("time set 18000");
    let names = ["config/lycanitesmobs/spawners", "config/lycanitesmobs/mobevents"]
        .map(|folder| crate::harness::files_under(&server.path(folder)));
    let files = names
        .iter()
        .flat_map(|files| files.values())
        .map(|bytes| serde_json::from_slice::<Json>(bytes).unwrap());
    for file in files.filter(|file| file["type"] == "spawner" && file["name"] != "barrow_king") {
        let answer = server.run_at("Ada", &format!("lm spawner why {}", file["name"].as_str().unwrap()));
        assert!(
            answer.contains("FAILED condition: ticks played") && answer.contains("at least 72000"),
            "{answer}"
        );
    }
    assert!(server.run("lm mobevent start shambling_night").contains("Started"));
    server.ticks(320);
    assert_eq!(server.wild(), []);
}

impl TestServer {
    #[track_caller]
    pub fn run_reload(&mut self) {
        let answer = self.run("lm spawners reload");
        assert!(answer.contains("Reloaded"), "{answer}");
    }
}
