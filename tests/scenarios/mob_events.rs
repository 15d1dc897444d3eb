//! Mob events: starting, running, ending, and their commands.

use serde_json::{Value as Json, json};
use skyholm::plugin::{ItemKind, Level};
use skyholm_data::protocol::packet_id;

use crate::harness::{TestServer, spawner};

const SETTINGS: &str = "config/lycanitesmobs-common.toml";

pub fn event(name: &str, mut keys: Json) -> (String, Json) {
    (keys["type"], keys["name"]) = ("event".into(), name.into());
    (format!("config/lycanitesmobs/mobevents/{name}.json"), keys)
}

fn settings(text: &str) -> (String, Json) {
    (SETTINGS.into(), text.into())
}

/// The events that begin in some ticks.
fn begun(server: &mut TestServer, ticks: u32) -> Vec<String> {
    server.log();
    server.ticks(ticks);
    let log = server.log();
    log.lines()
        .filter_map(|line| Some(line.strip_suffix(" has begun!")?.rsplit(": ").next()?.to_owned()))
        .collect()
}

#[test]
fn an_event_is_announced_feeds_its_spawner_resumes_after_a_crash_and_ends() {
    let mobs = json!({"eventName": "shadow_games", "triggers": [{"type": "player", "tickRate": 100}], "mobSpawns": [{"mobId": "pig"}]});
    let (mut server, ada) = TestServer::wilds([
        event("shadow_games", json!({"duration": 400, "levelBoostMin": 5, "levelBoostMax": 5})),
        spawner("games", mobs),
    ]);
    server.ticks(110);
    assert_eq!(server.wild(), []);
    server.seen(ada);
    assert!(server.run("lm mobevent start SHADOW_GAMES 6").contains("Started shadow_games"));
    server.ticks(96);
    let seen = server.seen(ada);
    assert!(seen.messages().contains(&"Shadow Games has begun!".into()));
    assert!(seen.count(packet_id::TITLE_S2C) == 1 && seen.count(packet_id::PLAY_SOUND_S2C) > 0);
    assert!(
        seen.bodies(packet_id::BOSS_BAR_S2C)
            .any(|body| String::from_utf8_lossy(body).contains("Shadow Games 0:16"))
    );
    assert_eq!(server.only_wild().0, 20.0);

    server.run("save-all");
    server.settle();
    server.crash();
    server.ticks(500);
    let ada = server.join("Ada");
    let ticks = server.ticks_until(|server| server.log().contains("Shadow Games is over."));
    assert!((280..300).contains(&ticks), "{ticks}");
    server.seen(ada);
    let count = server.wild().len();
    server.ticks(110);
    assert!(count >= 3 && server.wild().len() == count);
    assert_eq!(
        server.seen(ada).bodies(packet_id::BOSS_BAR_S2C).map(|body| body[16]).last(),
        Some(1),
        "the bar is removed"
    );
}

#[test]
fn an_events_mobs_go_after_their_time_or_at_the_next_event_unless_a_player_has_kept_them() {
    let brings = |event: &str, mob: &str| {
        spawner(event, json!({"eventName": event, "forceNoDespawn": true, "mobSpawns": [{"mobId": mob}]}))
    };
    let (mut server, ada) = TestServer::wilds([
        event("a", json!({"interuptWorldEvents": true})),
        event("b", json!({"interuptWorldEvents": true})),
        event("c", json!({"channel": "boss"})),
        brings("a", "pig"),
        brings("b", "cow"),
        brings("c", "sheep"),
        settings("[\"Mob Events\"]\nduration = 200"),
    ]);
    server.all(&["lm mobevent start a", "lm mobevent start c"]);
    assert_eq!(["a", "a", "b", "c"].map(|name| server.fire(name)), [1, 1, 0, 1]);
    server.equip("Ada", &["lead"]);
    let pig = server.entities("pig")[0].0;
    server.use_entity(ada, pig);
    assert_eq!(server.carried(ada, ItemKind::Lead), 0);
    assert!(server.run("lm mobevent start b").contains("A is over."));
    server.fire("b");
    server.ticks(21);
    assert_eq!(["pig", "cow", "sheep"].map(|kind| server.number_of(kind)), [1, 1, 1]);
    server.ticks(200);
    assert_eq!(server.wild_kinds(), ["pig", "sheep"]);
}

#[test]
fn a_start_is_refused_with_its_reason_unless_it_is_forced() {
    let by_day = json!([{"type": "world", "dayTimeMax": 1000}]);
    let (mut server, ada) = TestServer::wilds([
        event("day", json!({"conditions": by_day, "title": "high_noon"})),
        event("any", json!({})),
        event("off", json!({"enabled": false})),
    ]);
    for (line, answer) in [
        ("start day", "day cannot start: day time is 18000, and must be at most 1000"),
        ("start day 1 -1 true", "High Noon has begun!"),
        ("start day", "High Noon goes on!"),
        ("start any", "any cannot start: day is running"),
        ("start any the_nether", "In minecraft:the_nether: Any has begun!"),
        ("stop -1", "Stopped any"),
        ("start any 1 1 -1 false", "In minecraft:the_end: Any has begun!"),
        ("start off overworld 1 -1 true", "off is not enabled"),
        ("start dya", "did you mean `day`?"),
        ("list", "any (Any), day (High Noon), off (Off, off)"),
        ("stop", "Stopped day"),
        ("stop", "No world event is running"),
        ("random", "No event with a random trigger"),
        ("start any", "Started any"),
    ] {
        let log = server.run(&format!("lm mobevent {line}"));
        assert!(log.contains(answer), "{line}: {log}");
    }
    assert!(server.run("difficulty peaceful").contains("Any is over."));
    server.all(&["difficulty normal", "gamemode creative Ada"]);
    for (line, title_count) in [("creative disable", 0), ("creative", 1)] {
        server.all(&["lm mobevent stop".into(), format!("lm mobevents {line}")]);
        server.seen(ada);
        server.run("lm mobevent start any");
        assert_eq!(server.seen(ada).count(packet_id::TITLE_S2C), title_count);
    }
    server.write("config/lycanitesmobs/globalmobevent.json", json!({"conditions": by_day}).to_string());
    server.all(&["lm mobevent stop", "lm mobevent reload"]);
    assert!(server.run("lm mobevent start any").contains("cannot start: day time"));
}

#[test]
fn the_scheduler_waits_for_its_day_and_picks_by_priority_and_then_weight() {
    let random = |name, weight: i32, priority: i32, conditions: Json| {
        event(
            name,
            json!({"duration": 5, "triggers": [{"type": "random", "weight": weight, "priority": priority, "conditions": conditions}]}),
        )
    };
    let (mut server, _) = TestServer::wilds([
        random("common", 1000, 1, json!([])),
        random("rare", 1, 1, json!([])),
        random("urgent", 1, 2, json!([{"type": "world", "dayTimeMax": 100}])),
        (
            "config/lycanitesmobs/mobevents.cfg".into(),
            json!(
                "global {\nB:\"Random Mob Events Enabled\"=true\nI:\"Default Random Mob Events Day Minimum\"=2\n\
             I:\"Default Min Ticks Until Random Event\"=1\nI:\"Default Max Ticks Until Random Event\"=1\n}"
            ),
        ),
    ]);
    assert!(begun(&mut server, 250).is_empty());
    let ada = server.skip_to_day(2);
    assert_eq!(begun(&mut server, 420), ["Common", "Common"]);
    server.run("time set 0");
    assert_eq!(begun(&mut server, 200), ["Urgent"]);
    server.quit(ada);
    server.ticks(300);
    server.connect("Ada");
    assert!(begun(&mut server, 190).is_empty(), "the time that was missed has lapsed");
    assert!(server.run("lm mobevent random").contains("Started urgent"));
    server.run("lm mobevent disable random");
    assert!(begun(&mut server, 420).is_empty());
    assert!(
        std::fs::read_to_string(server.path("config/lycanitesmobs/mobevents.cfg"))
            .unwrap()
            .contains("Events Enabled\"=false")
    );
}

#[test]
fn the_two_switches_are_written_to_the_settings_and_stay_apart() {
    let ticking = event("tick", json!({"duration": 5, "triggers": [{"type": "tick", "tickRate": 50}]}));
    let never = event(
        "never",
        json!({"channel": "player", "triggers": [{"type": "tick", "tickRate": 1, "chance": 0}]}),
    );
    let (mut server, _) =
        TestServer::wilds([ticking, never, settings("# mine\n[\"Mob Events\".random]\nenabled = true\n")]);
    assert_eq!(begun(&mut server, 100), ["Tick", "Tick"]);
    server.all(&["lm mobevent disable", "lm mobevent disable random"]);
    server.restart();
    server.join("Ada");
    assert!(begun(&mut server, 100).is_empty());
    server.run("lm mobevent start tick");
    let text = std::fs::read_to_string(server.path(SETTINGS)).unwrap();
    let read: Json = skyholm_formats::text_file::parse_toml(&text).unwrap();
    assert!(
        text.starts_with("# mine")
            && read == json!({"Mob Events": {"enabled": true, "random": {"enabled": false}}}),
        "{text}"
    );
}

#[test]
fn a_schedule_fires_once_even_if_its_time_is_slept_past_or_stands_still() {
    let schedules = json!({"schedules": [
        {"eventName": "planned", "worldDay": 0, "dayTime": 19000, "dimensionId": 0},
        {"eventName": "planned", "worldDay": 1, "dayTime": 20000},
        {"eventName": "planned", "dayTime": 20000, "dimensionId": "minecraft:the_nether"},
        {"dayTime": 22000},
    ]});
    let (mut server, _) = TestServer::wilds([
        event("planned", json!({"duration": 2, "enabled": false, "channel": "boss"})),
        event("picked", json!({"duration": 2, "triggers": [{"type": "random"}]})),
        ("config/lycanitesmobs/mobeventschedule.json".into(), schedules),
    ]);
    for (time, expected) in [(19000, &["Planned"][..]), (20000, &[]), (24000, &["Picked"])] {
        server.server().run_command(&format!("time set {time}"));
        assert_eq!(begun(&mut server, 20), expected, "{time}");
    }
}

#[test]
fn effects_change_the_weather_move_time_forward_and_run_commands() {
    let effects = json!([
        {"type": "world", "rain": "start", "thunder": "start", "dayTime": 1000},
        {"type": "command", "command": "/give Ada diamond", "eventTicksMin": 10, "eventTicksMax": 30, "eventTicksN": 10},
        {"type": "command", "command": "give Ada stick"},
    ]);
    let midway = json!({"triggers": [{"type": "mobEvent", "eventName": "storm", "eventTime": 0.5}], "mobSpawns": [{"mobId": "pig"}]});
    let (mut server, ada) = TestServer::wilds([
        event("storm", json!({"duration": 60, "effects": effects})),
        event("calm", json!({"effects": [{"type": "world", "rain": "stop"}]})),
        spawner("midway", midway),
        spawner("thunder", json!({"conditions": [{"type": "world", "weather": "storm"}]})),
    ]);
    server.run("lm mobevent start storm");
    assert_eq!(server.ticks_until(|server| !server.wild().is_empty()), 27);
    server.ticks(100);
    assert_eq!(server.world().resource::<Level>().day_time(), 25_000);
    assert_eq!([ItemKind::Diamond, ItemKind::Stick].map(|item| server.carried(ada, item)), [3, 60]);
    assert_eq!((server.take_wild().len(), server.fire("thunder")), (1, 1));
    server.run("lm mobevent start calm");
    server.ticks(20);
    assert_eq!(server.fire("thunder"), 0);
}
