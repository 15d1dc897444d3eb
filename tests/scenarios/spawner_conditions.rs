//! Every field of every type of condition.

use serde_json::{Value as Json, json};
use skyholm_data::CompoundExt;
use skyholm_host::clock::Clock;

use crate::harness::{Bot, TestServer, read_nbt, spawner};

/// Each of the first list must hold, and each of the second must fail.
#[track_caller]
fn judge(server: &mut TestServer, kind: &str, holding: Json, failing: Json) {
    let lists = [(holding, 1), (failing, 0)];
    let all: Vec<_> = lists
        .iter()
        .flat_map(|(list, count)| list.as_array().unwrap().iter().map(move |own| (own.clone(), *count)))
        .collect();
    for (index, (mut condition, _)) in all.iter().cloned().enumerate() {
        condition["type"] = kind.into();
        let (name, file) =
            spawner(&format!("case{index}"), json!({"conditions": [condition], "ignoreCollision": true}));
        server.write(&name, file.to_string());
    }
    server.run_reload();
    for (index, (condition, count)) in all.iter().enumerate() {
        assert_eq!(server.fire_and_take(&format!("case{index}")).len(), *count, "{condition}");
    }
}

fn start() -> (TestServer, Bot) {
    TestServer::wilds([spawner("case0", json!({}))])
}

impl TestServer {
    /// Restarts on this day of the world's age, with Ada back in.
    pub fn skip_to_day(&mut self, day: i64) -> Bot {
        self.skip_to_tick(day * 24_000)
    }

    pub fn skip_to_tick(&mut self, tick: i64) -> Bot {
        self.stop();
        let path = self.world_path("level.dat");
        let mut root = read_nbt(&path);
        root.child_mut("Data").insert("Time", tick);
        std::fs::write(path, skyholm_formats::nbt_file::encode_file(&root).unwrap()).unwrap();
        self.try_start().unwrap();
        self.join("Ada")
    }
}

#[test]
fn world_conditions_test_the_dimension_the_biome_the_clock_and_the_difficulty() {
    let (mut server, _) = start();
    let holding = json!([
        {}, {"dimensionIds": [0, 7]}, {"dimensionIds": ["minecraft:the_end"], "dimensionListType": "BLACKLIST"},
        {"dayTimeMin": 18000, "dayTimeMax": 18000}, {"worldDayMax": 0}, {"moonPhase": 0}, {"dayTimeMin": -1, "moonPhase": -1},
        {"difficultyMin": 2, "difficultyMax": 2}, {"biomeTags": ["mushroom"]}, {"biomes": ["forest"], "biomeTagListType": "blacklist"},
        {"biomeIds": ["minecraft:mushroom_fields"]},
    ]);
    let failing = json!([
        {"dimensionIds": [-1]}, {"dimensionIds": [0], "dimensionListType": "blacklist"}, {"dayTimeMin": 18001},
        {"dayTimeMin": 17000, "dayTimeMax": 1000}, {"worldDayMin": 1}, {"worldDayN": 3}, {"moonPhase": 4}, {"difficultyMin": 3},
        {"difficultyMax": 1}, {"biomeTags": ["forest"]}, {"biomeIds": ["mushroom_fields"], "biomeIdListType": "blacklist"},
    ]);
    judge(&mut server, "world", holding, failing);
    server.skip_to_day(6);
    server.run("time set 114000");
    let holding = json!([{"worldDayN": 3}, {"worldDayMin": 6}, {"moonPhase": 4}]);
    judge(&mut server, "world", holding, json!([{"worldDayN": 4}, {"worldDayMax": 5}]));
}

#[test]
fn rain_excludes_thunder() {
    let (mut server, _) = start();
    for (weather, holding) in
        [("clear", "any clear"), ("rain", "any rain notclear"), ("thunder", "any storm rainstorm notclear")]
    {
        server.run(&format!("weather {weather}"));
        server.ticks(100);
        let names = ["any", "clear", "rain", "storm", "rainstorm", "notclear"].into_iter();
        let (yes, no): (Vec<_>, Vec<_>) = names.partition(|name| holding.split(' ').any(|own| own == *name));
        let [yes, no] =
            [yes, no].map(|names| names.into_iter().map(|name| json!({"weather": name})).collect());
        judge(&mut server, "world", yes, no);
    }
}

#[test]
fn player_conditions_test_who_they_are_what_they_hold_and_where_they_stand() {
    let (mut server, ada) = start();
    server.all(&[
        "xp set Ada 5 levels",
        "give Ada stick",
        "setblock 0 -60 2 torch",
        "setworldspawn 30 -60 0",
    ]);
    server.walk(ada, [0.5, -60.0, 0.6]);
    let uuid = skyholm_net::Profile::offline("Ada").uuid.to_string();
    let holding = json!([
        {"username": "ada"}, {"uuid": uuid}, {"levelMin": 5, "levelMax": 5}, {"timeMin": 10, "timeMax": 1000},
        {"lightLevelMin": 12, "lightLevelMax": 12}, {"grounded": true, "notInWater": true}, {"heldItems": ["minecraft:bow"]},
        {"heldItems": ["minecraft:stick"], "heldItemsListType": "whitelist"}, {"difficultyMin": 1.5, "difficultyMax": 1.5},
        {"spawnDistanceMin": 29, "spawnDistanceMax": 31}, {"position": [0, -60, 100], "positionDistanceMin": 99, "positionDistanceMax": 101},
    ]);
    let failing = json!([
        {"username": "Bo"}, {"uuid": "0"}, {"levelMin": 6}, {"levelMax": 4}, {"timeMin": 1000}, {"timeMax": 10}, {"lightLevelMin": 13},
        {"lightLevelMax": 11}, {"notGrounded": true}, {"inWater": true}, {"heldItems": ["stick"]}, {"difficultyMin": 2},
        {"heldItems": ["bow"], "heldItemsListType": "whitelist"}, {"spawnDistanceMin": 32}, {"spawnDistanceMax": 28},
        {"position": [0, -60, 100], "positionDistanceMax": 98},
    ]);
    judge(&mut server, "player", holding, failing);
    server.all(&["fill -1 -60 -1 1 -55 1 water", "tp Ada 0 -57 0"]);
    judge(
        &mut server,
        "player",
        json!([{"inWater": true, "notGrounded": true}]),
        json!([{"notInWater": true}, {"grounded": true}]),
    );
}

#[test]
fn the_time_played_outlasts_a_restart() {
    let (mut server, _) = start();
    server.ticks(600);
    server.restart();
    server.join("Ada");
    judge(&mut server, "player", json!([{"timeMin": 600}]), json!([{"timeMin": 1200}]));
}

#[test]
fn dates_and_seasons_go_by_the_servers_calendar() {
    let (mut server, _) = start();
    let seasons = [
        ("2027-02-14", "valentines"),
        ("2027-03-22", "easter"),
        ("2027-07-10", "midsummer"),
        ("2027-11-01", "halloween"),
        ("2027-12-25", "yuletide"),
        ("2027-01-01", "newyear"),
    ];
    for (date, season) in seasons {
        server.world().resource_mut::<Clock>().pretended_date = date.parse().ok();
        let others = seasons.iter().filter(|own| own.1 != season).map(|own| json!({"season": own.1}));
        judge(&mut server, "date", json!([{"season": season}]), others.collect());
    }
    let holding = json!([{"monthMin": 1, "monthMax": 1, "dayMin": 1, "dayMax": 1}]);
    judge(
        &mut server,
        "date",
        holding,
        json!([{"monthMin": 2}, {"monthMax": 0}, {"dayMin": 2}, {"dayMax": 0}]),
    );
}

#[test]
fn groups_count_their_conditions_and_global_ones_bind_every_spawner() {
    let (mut server, _) = start();
    let (yes, no) = (json!({"type": "world"}), json!({"type": "world", "worldDayMin": 9}));
    let holding = json!([{"conditions": [yes, yes]}, {"conditions": [no, yes], "conditionsRequired": 1}]);
    judge(
        &mut server,
        "group",
        holding,
        json!([{}, {"conditions": [no, yes]}, {"conditions": [no, yes, no], "conditionsRequired": 2}]),
    );
    server.write("config/lycanitesmobs/globalspawner.json", json!({"conditions": [no]}).to_string());
    judge(&mut server, "world", json!([]), json!([{}]));
}

#[test]
fn an_event_condition_goes_by_the_running_world_event_and_its_ticks() {
    let (mut server, _) = TestServer::wilds([(
        "config/lycanitesmobs/mobevents/e.json",
        json!({"type": "event", "name": "fog"}),
    )]);
    judge(
        &mut server,
        "event",
        json!([{"eventName": ""}]),
        json!([{"eventName": "fog"}, {"eventTimeMin": 0}]),
    );
    server.run("lm mobevent start fog");
    server.ticks(50);
    let holding = json!([{"eventName": "fog", "eventTimeMin": 50, "eventTimeMax": 100}]);
    judge(
        &mut server,
        "event",
        holding,
        json!([{"eventName": "mist"}, {"eventTimeMin": 100}, {"eventTimeMax": 50}]),
    );
}
