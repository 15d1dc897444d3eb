//! Every type of trigger, set off as in the game.

use serde_json::{Value as Json, json};
use skyholm::plugin::Level;

use crate::harness::{Bot, TestServer, enchantment, spawner};

/// A spawner for each trigger, which brings the mob of that name.
fn start(triggers: &[(&str, Json)]) -> (TestServer, Bot) {
    let files = triggers.iter().map(|(mob, trigger)| {
        spawner(mob, json!({"triggers": [trigger], "ignoreCollision": true, "mobSpawns": [{"mobId": mob}]}))
    });
    let (mut server, ada) = TestServer::wilds(files.collect::<Vec<_>>());
    server.take_wild();
    (server, ada)
}

/// The kinds that have come, once for each mob. They are removed.
fn came(server: &mut TestServer) -> String {
    server.settle();
    let mut kinds: Vec<_> = server.wild().into_iter().map(|own| own.1).collect();
    server.take_wild();
    kinds.sort();
    kinds.join(" ")
}

#[test]
fn a_world_trigger_fires_once_for_each_group_and_a_player_trigger_for_each_who_is_in_play() {
    let (mut server, _) = start(&[
        ("cow", json!({"type": "world", "tickRate": 50})),
        ("pig", json!({"type": "tick", "tickRate": 50})),
        ("sheep", json!({"type": "player", "tickRate": 50, "creative": true})),
        ("bat", json!({"type": "player", "tickRate": 1, "chance": 0})),
        ("fox", json!({"type": "world", "tickRate": 1, "conditions": [{"type": "player"}]})),
    ]);
    ["Bo", "Cy", "Di", "Ed"].into_iter().for_each(|name| _ = server.join(name));
    server.all(&[
        "tp Bo 20 -60 0",
        "tp Cy 300 -60 0",
        "gamemode creative Cy",
        "tp Di 600 -60 0",
        "gamemode spectator Di",
        "kill Ed",
    ]);
    let round = |server: &mut TestServer| {
        server.take_wild();
        server.ticks(46);
        came(server)
    };
    round(&mut server);
    assert_eq!(round(&mut server), "cow cow pig pig sheep sheep sheep");
    assert!(server.run("lm spawners creative").contains("now include"));
    assert_eq!(round(&mut server), "cow cow pig pig pig sheep sheep sheep");
    assert!(server.run("lm spawners creative disable").contains("no longer"));
    server.write("config/lycanitesmobs-common.toml", "[\"Global Spawning\"]\ndisableAllSpawning = true");
    server.run_reload();
    assert_eq!(round(&mut server), "");
}

#[test]
fn a_timer_can_go_by_the_time_of_day_by_distance_and_by_a_cooldown() {
    let (mut server, _) = start(&[
        ("cow", json!({"type": "world", "tickRate": 500, "useWorldTime": true})),
        (
            "pig",
            json!({"type": "player", "tickRate": 1, "lastTickDistanceMin": 5, "lastTickDistanceMax": 10}),
        ),
    ]);
    for (line, expected) in [
        ("tp Ada 4 -60 0", ""),
        ("tp Ada 12 -60 0", "pig"),
        ("tp Ada 0 -60 0", ""),
        ("time set 24500", "cow"),
    ] {
        server.run(line);
        assert_eq!(came(&mut server), expected, "{line}");
    }
    let (mut server, _) = start(&[("fox", json!({"type": "player", "tickRate": 1, "cooldown": 30}))]);
    server.ticks(56);
    assert_eq!(came(&mut server), "fox fox");
}

#[test]
fn darkness_warns_twice_then_strikes_and_light_clears_the_count() {
    let timer =
        |count, light: Json| json!({"type": "player", "tickRate": 40, "count": count, "conditions": [light]});
    let keys = json!({
        "triggersRequired": 3,
        "triggers": [timer(1, json!({"type": "player", "lightLevelMax": 3})), timer(0, json!({"type": "player", "lightLevelMin": 4}))],
        "triggerCountMessages": [
            {"count": 0, "message": "spawner.darkness.level1.back"}, {"count": 1, "message": "spawner.darkness.level1"},
            {"count": 2, "message": "<b>two"},
        ],
    });
    let (mut server, ada) = TestServer::wilds([spawner("dark", keys)]);
    let hear = |server: &mut TestServer, line: &str| {
        server.seen(ada);
        server.run(line);
        server.ticks(36);
        server.seen(ada).messages().into_iter().filter(|own| !own.contains("Server")).collect::<String>()
    };
    assert_eq!(hear(&mut server, "time set 18000"), "", "moonlight is 4");
    assert_eq!(hear(&mut server, "fill -6 -58 -6 6 -58 6 stone"), "Something stirs in the dark.");
    assert!(hear(&mut server, "setblock 0 -60 1 torch").contains("The light drives the shadows off."));
    assert_eq!(hear(&mut server, "setblock 0 -60 1 air"), "Something stirs in the dark.");
    assert_eq!((hear(&mut server, "time set 18000"), server.wild().len()), ("<b>two".into(), 0));
    hear(&mut server, "time set 18000");
    assert_eq!(came(&mut server), "zombie");
}

#[test]
fn a_spawner_with_no_mobs_gives_its_messages_only_if_it_asks_to() {
    let silent = |name: &str, runs: bool| {
        let messages = json!([{"count": 1, "message": name}]);
        spawner(
            name,
            json!({"mobSpawns": [], "enableWithoutMobs": runs, "triggersRequired": 2, "triggerCountMessages": messages}),
        )
    };
    let (mut server, ada) = TestServer::wilds([silent("heard", true), silent("unheard", false)]);
    server.seen(ada);
    assert_eq!(["heard", "unheard"].map(|name| server.fire(name)), [0, 0]);
    server.settle();
    assert_eq!(server.seen(ada).messages(), ["heard"]);
}

#[test]
fn block_triggers_go_by_lists_materials_tools_and_what_was_done() {
    let on_break = |mut keys: Json| {
        (keys["type"], keys["onHarvest"]) = ("block".into(), false.into());
        keys
    };
    let (mut server, ada) = start(&[
        ("cow", json!({"type": "block", "blocks": ["minecraft:planks", "mymod:x"]})),
        ("pig", on_break(json!({"blocks": ["planks", "stone", "dirt"], "blocksListType": "blacklist"}))),
        ("fox", on_break(json!({"materials": ["rock"], "silkTouch": "require"}))),
        (
            "bat",
            on_break(
                json!({"blockMaterials": ["rock"], "silkTouch": "deny", "fortuneMin": 2, "fortuneMax": 2}),
            ),
        ),
        (
            "cat",
            json!({"type": "block", "blocks": ["dirt"], "onBreak": false, "onHarvest": false, "onPlace": true}),
        ),
        ("bee", json!({"type": "block", "blocks": ["torch"], "onBreak": false})),
        ("goat", json!({"type": "block", "blocks": ["torch"], "playerOnly": true})),
    ]);
    let tool = |name, level| format!("iron_pickaxe{}", enchantment(name, level));
    for (held, block, expected) in [
        ("stick".into(), "birch_planks", "cow cow"),
        ("stick".into(), "clay", "pig"),
        (tool("silk_touch", 1), "stone", "fox"),
        (tool("fortune", 2), "stone", "bat"),
        (tool("fortune", 3), "stone", ""),
        (tool("silk_touch", 1), "dirt", ""),
    ] {
        server.equip("Ada", &[&held]);
        server.mine(ada, block);
        assert_eq!(came(&mut server), expected, "{held} {block}");
    }
    server.equip("Ada", &["dirt"]);
    server.tap(ada, [2, -61, 0]);
    assert_eq!(came(&mut server), "cat");
    server.build(&["2 -59 0 torch"]);
    server.build(&["2 -60 0 air"]);
    assert_eq!(came(&mut server), "bee");
    server.run("gamemode creative Ada");
    server.mine(ada, "clay");
    assert_eq!(came(&mut server), "");
}

#[test]
fn ores_gems_trees_and_crops_are_told_apart() {
    let (mut server, ada) = start(&[
        ("cow", json!({"type": "ore", "onHarvest": false})),
        ("pig", json!({"type": "ore", "onHarvest": false, "ores": false, "gems": true})),
        ("fox", json!({"type": "tree", "onHarvest": false})),
        ("bat", json!({"type": "crop", "onHarvest": false})),
    ]);
    server.equip("Ada", &["diamond_pickaxe"]);
    let cases = [
        ("deepslate_iron_ore", "cow"),
        ("coal_ore", "cow"),
        ("diamond_ore", "pig"),
        ("stone", ""),
        ("oak_log", ""),
        ("poppy", "bat"),
    ];
    for (block, expected) in cases {
        server.mine(ada, block);
        assert_eq!(came(&mut server), expected, "{block}");
    }
    server.build(&["2 -59 0 2 -57 0 oak_log", "2 -56 0 oak_leaves[persistent=true]"]);
    server.mine(ada, "oak_log");
    assert_eq!(came(&mut server), "fox");
}

#[test]
fn kills_and_spawns_are_filtered_by_family_and_by_a_stand_ins_own_id() {
    let (mut server, ada) = start(&[
        ("cow", json!({"type": "kill", "entityTypes": ["UNDEAD"], "entityIds": ["minecraft.husk"]})),
        (
            "pig",
            json!({"type": "kill", "entityIds": ["elementalmobs:grue"], "entityIdsListType": "whitelist"}),
        ),
        (
            "fox",
            json!({"type": "entitySpawned", "entityTypes": ["undead", "undefined"], "entityTypesListType": "blacklist"}),
        ),
    ]);
    for (kind, expected) in
        [("zombie", "cow"), ("husk", ""), ("enderman", ""), ("lycanitesmobs:grue", "pig"), ("spider", "fox")]
    {
        server.slay(ada, kind);
        assert_eq!(came(&mut server), expected, "{kind}");
    }
    server.all(&["summon zombie 5 -60 5", "kill @e[type=zombie]"]);
    assert_eq!(came(&mut server), "");
}

#[test]
fn obsidian_blasts_and_catches_fire_where_they_happen() {
    let (mut server, ada) = start(&[
        ("bat", json!({"type": "mix"})),
        ("cow", json!({"type": "explosion"})),
        (
            "pig",
            json!({"type": "explosion", "strength": 3, "entityIds": ["creeper"], "entityIdsListType": "whitelist"}),
        ),
        ("fox", json!({"type": "explosion", "playerOnly": true})),
        ("cod", json!({"type": "fishing"})),
    ]);
    server.build(&["-9 -61 0 lava", "-10 -61 0 water"]);
    server.ticks_until(|server| !server.wild().is_empty());
    assert_eq!(server.take_wild(), [[-9, -60, 0]]);
    for (line, expected) in
        [("tnt 0 -60 20 {Fuse:1}", "cow"), ("creeper 0 -60 -20 {ignited:1b,Fuse:1}", "pig")]
    {
        server.run(&format!("summon {line}"));
        assert_eq!(came(&mut server), expected);
    }
    server.build(&["1 -63 -5 14 -61 5 water"]);
    server.catch_a_fish(ada);
    assert!(server.spot("cod").x > 3.0);
}

#[test]
fn sleep_is_refused_only_if_a_mob_came_and_then_not_again_for_a_while() {
    let nowhere = spawner(
        "nowhere",
        json!({"triggers": [{"type": "sleep", "cooldown": 0}], "locations": [{"type": "block", "blocks": ["lava"]}]}),
    );
    let (mut server, ada) =
        TestServer::wilds([spawner("dream", json!({"triggers": [{"type": "sleep"}]})), nowhere]);
    server.all(&["gamerule doDaylightCycle true", "give Ada red_bed"]);
    server.click(ada, [2, -61, 0], [0.5, 1.0, 0.5]);
    for (expected, day) in [(1, 0), (0, 1)] {
        server.click(ada, [2, -60, 0], [0.5, 0.5, 0.0]);
        assert_eq!(server.take_wild().len(), expected);
        server.ticks(105);
        assert_eq!(server.world().resource::<Level>().day_time() / 24_000, day);
    }
}

#[test]
fn a_new_chunk_has_its_mobs_once_and_within_itself() {
    let location = json!({"type": "random", "rangeMax": [20, 128, 20], "solidGround": true, "limit": 64});
    let keys = json!({"triggers": [{"type": "chunk", "chance": 0.3}], "locations": [location], "mobSpawns": [{"mobId": "shulker"}]});
    let (mut server, _) = TestServer::wilds([spawner("settlers", keys)]);
    server.ticks(10);
    let homes: Vec<_> = server.take_wild().into_iter().map(|[x, _, z]| [x >> 4, z >> 4]).collect();
    assert!(
        (2..20).contains(&homes.len()) && homes.len() == std::collections::BTreeSet::from_iter(&homes).len(),
        "{homes:?}"
    );
    server.restart();
    server.join("Ada");
    assert_eq!(came(&mut server), "");
}

#[test]
fn terrain_that_was_made_ahead_has_its_mobs_when_it_is_first_seen() {
    let location = json!({"type": "random", "rangeMax": [20, 128, 20], "solidGround": true, "limit": 64});
    let keys = json!({"triggers": [{"type": "chunk", "chance": 0.5}], "locations": [location], "mobSpawns": [{"mobId": "shulker"}]});
    let mut server = TestServer::with_wilds([spawner("settlers", keys)]);
    server.properties += "level-type=normal\n";
    let mut server = server.started();
    server.run("gamerule doMobSpawning true");
    let reply = server.run("skyholm pregen 48");
    server.ticks_until(|server| reply.contains("Generated") || server.log().contains("Generated"));
    for is_first in [true, false] {
        server.restart();
        server.join("Ada");
        server.ticks(10);
        assert_eq!(server.wild_kinds().contains(&"shulker"), is_first);
        server.take_wild();
    }
}
