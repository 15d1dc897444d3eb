//! Every type of location, by where its mobs appear.

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};

use crate::harness::{TestServer, landmark, spawner};

fn start() -> TestServer {
    TestServer::wilds([spawner("case", json!({}))]).0
}

/// Every position that some locations give, up to 120. A shulker stays where it is put.
fn find_with(server: &mut TestServer, mut keys: Json) -> BTreeSet<[i32; 3]> {
    (keys["ignoreCollision"], keys["mobSpawns"]) = (true.into(), json!([{"mobId": "shulker"}]));
    keys["mobCountMin"] = keys.get("mobCountMin").cloned().unwrap_or(120.into());
    let (name, file) = spawner("case", keys);
    server.write(&name, file.to_string());
    server.run_reload();
    server.fire_and_take("case").into_iter().collect()
}

fn find(server: &mut TestServer, location: Json) -> BTreeSet<[i32; 3]> {
    find_with(server, json!({"locations": [location]}))
}

fn spread(all: &BTreeSet<[i32; 3]>, measure: fn(&[i32; 3]) -> i32) -> [i32; 2] {
    [all.iter().map(measure).min().unwrap(), all.iter().map(measure).max().unwrap()]
}

#[test]
fn a_base_location_is_one_position_off_by_its_range() {
    let mut server = start();
    assert_eq!(find_with(&mut server, json!({})), [[0, -60, 0]].into());
    assert_eq!(find(&mut server, json!({"type": "base", "yMin": 0})), [].into());
    let all = find_with(
        &mut server,
        json!({"locations": vec![json!({"type": "base", "rangeMin": [3, 0, 9], "rangeMax": [5, 0, 2]}); 16]}),
    );
    assert_eq!(all, [-4, -3, 3, 4].map(|x| [x, -60, 0]).into());
}

#[test]
fn a_block_location_finds_every_match_in_its_box() {
    let mut server = start();
    server.build(&[
        "3 -60 0 rail",
        "5 -60 0 rail",
        "-8 -60 0 rail",
        "9 -60 0 rail",
        "-2 -55 0 cobweb",
        "5 -58 0 stone",
    ]);
    server.build(&["0 -61 5 2 -61 5 air", "0 -61 5 water"]);
    server.ticks(20);
    let [open, covered, far, web] = [[3, -60, 0], [5, -60, 0], [-8, -60, 0], [-2, -55, 0]];
    for (keys, expected) in [
        (json!({}), vec![open, covered, far, web]),
        (json!({"yMax": -56, "underground": false}), vec![open, far]),
        (json!({"surface": false}), vec![covered]),
        (json!({"yMin": -56, "offset": [1, 2, 3]}), vec![[-1, -53, 3]]),
        (json!({"blockCost": 5}), vec![]),
        (json!({"blockCost": 4, "requiredBlockTypes": 1}), vec![open, covered, far, web]),
        (json!({"requiredBlockTypes": 2}), vec![]),
        (json!({"blocks": ["water"]}), vec![[0, -61, 5]]),
        (json!({"blocks": ["mymod:ooze"]}), vec![]),
        (json!({"blocks": ["air", "rail", "stone"], "listType": "blacklist", "yMin": -60}), vec![web]),
        (json!({"type": "material", "materials": ["web"]}), vec![web]),
    ] {
        let mut location =
            json!({"type": "block", "blocks": ["minecraft:rail", "minecraft:web"], "rangeMax": [8, 8, 8]});
        location.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        assert_eq!(find(&mut server, location), expected.into_iter().collect(), "{keys}");
    }
    for (difficulty, sorting, expected) in [
        ("easy", "near", open),
        ("hard", "far", far),
        ("easy", "difficulty", far),
        ("hard", "difficulty", open),
    ] {
        server.run(&format!("difficulty {difficulty}"));
        let locations =
            json!([{"type": "block", "blocks": ["rail"], "rangeMax": [8, 8, 8], "sorting": sorting}]);
        assert_eq!(
            find_with(&mut server, json!({"locations": locations, "mobCountMin": 1})),
            [expected].into()
        );
    }
}

#[test]
fn a_random_location_picks_columns_in_a_ring_that_the_difficulty_scales() {
    let mut server = start();
    let ring = json!({"type": "random", "rangeMin": [8, 0, 8], "rangeMax": [4, 4, 4], "solidGround": true, "limit": 100});
    for (difficulty, expected) in [("easy", [12, 17]), ("hard", [4, 5]), ("normal", [8, 11])] {
        server.run(&format!("difficulty {difficulty}"));
        let all = find(&mut server, ring.clone());
        assert_eq!(
            [spread(&all, |at| at[0].abs()), spread(&all, |at| at[1])],
            [expected, [-60, -60]],
            "{difficulty}"
        );
    }
    let mut changed = |keys: Json| {
        let mut location = ring.clone();
        location.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        find(&mut server, location)
    };
    assert_eq!(changed(json!({"limit": 1})).len(), 1);
    assert_eq!(spread(&changed(json!({"normalDifficultyRangeScale": 0.5})), |at| at[2].abs()), [4, 5]);
    assert_eq!(spread(&changed(json!({"solidGround": false})), |at| at[1]), [-60, -56]);
    assert_eq!(
        spread(&changed(json!({"blocks": [], "solidGround": false, "surface": false})), |at| at[1]),
        [-64, -61]
    );
    assert_eq!(changed(json!({"rangeMin": [120, 0, 120]})), [].into(), "no chunk is loaded for it");
}

#[test]
fn a_surface_spawner_puts_nothing_under_a_roof() {
    let mut server = start();
    server.build(&["-14 -57 -14 14 -57 14 stone"]);
    for (key, y) in [("underground", -56), ("surface", -60)] {
        let all = find(
            &mut server,
            json!({"type": "random", "rangeMax": [8, 8, 8], "solidGround": true, key: false}),
        );
        assert_eq!(spread(&all, |at| at[1]), [y, y]);
    }
}

#[test]
fn several_locations_are_combined_or_the_first_or_any_is_taken() {
    let mut server = start();
    server.build(&["3 -60 0 rail", "5 -60 0 torch"]);
    let locations = ["lava", "rail", "torch"]
        .map(|block| json!({"type": "block", "blocks": [block], "rangeMax": [6, 1, 1]}));
    let mut find = |how| find_with(&mut server, json!({"locations": locations, "multipleLocations": how}));
    assert_eq!((find("combine").len(), find("order")), (2, [[3, -60, 0]].into()));
    let picks: BTreeSet<_> = (0..10).map(|_| find("random")).collect();
    assert_eq!(picks, [[[3, -60, 0]].into(), [[5, -60, 0]].into()].into());
}

#[test]
fn a_village_or_structure_location_goes_to_the_nearest_in_range_or_nowhere() {
    let mut server = start();
    let at = |server: &mut TestServer, mut keys: Json| {
        (keys["rangeMax"], keys["solidGround"]) = (json!([1, 9, 1]), true.into());
        Vec::from_iter(find(server, keys))
    };
    assert!(at(&mut server, json!({"type": "village"})).is_empty());
    landmark(&mut server, "village", [18, -62, -2], [22, -58, 2]);
    landmark(&mut server, "village", [28, -62, -2], [32, -58, 2]);
    landmark(&mut server, "minecraft:desert_pyramid", [-2, -62, 8], [2, -58, 12]);
    for (keys, expected) in [
        (json!({"type": "village"}), vec![[20, -60, 0]]),
        (json!({"type": "village", "villageRange": 10}), vec![]),
        (json!({"type": "structure", "structureType": "Temple"}), vec![[0, -60, 10]]),
        (json!({"type": "structure", "structureIds": ["minecraft:village"]}), vec![[20, -60, 0]]),
        (json!({"type": "structure", "structureIds": ["desert_pyramid"], "structureRange": 4}), vec![]),
        (json!({"type": "structure", "structureType": "Stronghold"}), vec![]),
    ] {
        assert_eq!(at(&mut server, keys.clone()), expected, "{keys}");
    }
}
