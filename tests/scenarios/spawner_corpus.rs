//! Real packs for Lycanites Mobs and Pokécube. Without the corpus these skip.

use serde_json::Value as Json;
use skyholm_formats::pack::Level;

use crate::harness::{Bot, TestServer, corpus, files_under, landmark};

fn with_packs(names: &[&str]) -> Option<TestServer> {
    let server = TestServer::with_wilds(Vec::<(String, Json)>::new());
    names.iter().try_for_each(|name| corpus(name).map(|folder| server.copy(&folder, ""))).map(|()| server)
}

#[test]
fn every_lycanites_pack_loads_with_the_counts_of_its_list() {
    let Some(folder) = corpus("lycanites") else { return };
    let list = std::fs::read_to_string(folder.join("SOURCES.md")).unwrap();
    let rows: Vec<Vec<_>> = list
        .lines()
        .map(|line| line.split(" | ").collect())
        .filter(|row: &Vec<_>| row.len() == 11)
        .skip(1)
        .collect();
    assert_eq!(rows.len(), 11);
    for row in rows {
        let report = with_packs(&[&format!("lycanites/{}", &row[0][2..])]).unwrap().check();
        let (spawners, events) = (&report.loaded["spawners"], report.loaded["mob-events"]["events"]);
        assert_eq!(
            [spawners["spawners"], events, spawners["event_spawners"], spawners["creatures"]]
                .map(|own| own.to_string()),
            row[4..8],
            "{}",
            row[0]
        );
        assert_eq!(Vec::from_iter(report.at(Level::Error).map(ToString::to_string)), [""; 0], "{}", row[0]);
    }
}

#[test]
fn every_pokecube_pack_loads_with_its_counts_and_its_two_undefined_presets() {
    for (names, counts) in [
        (&["defaults-1.20"][..], [117, 121]),
        (&["defaults-1.18"], [91, 60]),
        (&["defaults-1.16"], [800, 0]),
        (&["wiki-new-subbiomes"], [2, 2]),
        (&["examples-old"], [4, 0]),
        (&["wiki-no-spawns", "wiki-config"], [0, 0]),
        (&["fog-of-magic"], [0, 0]),
        (&["ytbm"], [0, 0]),
        (&["nocturne"], [0, 0]),
    ] {
        let names: Vec<_> = names.iter().map(|name| format!("pokecube/{name}")).collect();
        let Some(server) = with_packs(&Vec::from_iter(names.iter().map(String::as_str))) else { return };
        let report = server.check();
        assert_eq!(["rules", "presets"].map(|kind| report.loaded["spawn-rules"][kind]), counts, "{names:?}");
        assert_eq!(Vec::from_iter(report.at(Level::Error).map(ToString::to_string)), [""; 0], "{names:?}");
        let undefined =
            report.problems.iter().filter(|own| own.message.contains("no preset is named")).count();
        assert!(counts[0] != 117 || undefined == 2, "{:#?}", report.problems);
    }
}

#[test]
fn each_age_of_pokecubes_defaults_fills_the_plains() {
    for age in ["1.16", "1.18", "1.20"] {
        let Some(mut server) = with_packs(&[&format!("pokecube/defaults-{age}")]) else { return };
        server.properties = server.properties.replace("mushroom_fields", "plains") + "view-distance=3\n";
        let (mut server, ada) = server.entered();
        server.run("time set noon");
        let answer = server.command(ada, "pokecube here");
        assert!(
            answer.contains("Rattata") && !answer.contains("Magikarp") && !answer.contains("Zubat"),
            "{age}: {answer}"
        );
        server.ticks_until(|server| !server.wild().is_empty());
        assert!(server.wild_kinds()[0].starts_with("pokecube:"));
    }
}

/// Runs each of some default spawners alone until a mob comes. Only its chance and its rate are changed, to save time.
fn set_off(server: &mut TestServer, names: &str, setting: &[&str], mut act: impl FnMut(&mut TestServer)) {
    for name in names.split(' ') {
        let path = corpus("lycanites/defaults-1.16/config/lycanitesmobs/spawners")
            .unwrap()
            .join(format!("{name}.json"));
        let mut file: Json = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        file["enabled"] = true.into();
        for trigger in file["triggers"].as_array_mut().unwrap() {
            (trigger["chance"], trigger["tickRate"]) =
                (1.into(), trigger["tickRate"].as_i64().unwrap_or(0).min(4).into());
        }
        server.all(setting);
        server.write("config/lycanitesmobs/spawners/one.json", file.to_string());
        server.take_wild();
        server.run_reload();
        let has_come = (0..40).any(|_| !server.wild().is_empty() || (act(server), false).1);
        assert!(has_come, "{}", server.run_at("Ada", &format!("lm spawner why {name}")));
        std::fs::remove_file(server.path("config/lycanitesmobs/spawners/one.json")).unwrap();
        server.run_reload();
        server.all(&["kill @e[type=!player]"]);
    }
}

/// On Hard, where ranges are shortest.
fn world_of(biome: &str, layers: &[(&str, u32)]) -> Option<(TestServer, Bot)> {
    let mut server = with_packs(&[])?;
    server.copy(
        &corpus("lycanites/defaults-1.16/config/lycanitesmobs/creatures")?,
        "config/lycanitesmobs/creatures",
    );
    let layers: Vec<_> =
        layers.iter().map(|(block, height)| serde_json::json!({"block": block, "height": height})).collect();
    let settings = serde_json::json!({"biome": biome, "layers": layers});
    server.properties += &format!("generator-settings={settings}\ndifficulty=hard\nview-distance=3\n");
    Some(server.entered())
}

const BY_DAY: &str = "land_animal land_surface village temple";
const BY_NIGHT: &str = "land sky lunar fire soulfire lava portal mushroom pumpkin flower";
const IN_CAVES: &str = "land_underground lava_underground mineshaft void darkness";
const IN_THE_NETHER: &str = "land_underground_animal land_deadly sky_deadly fire_nether";
const AT_SEA: &str = "water water_floor";
const BY_DIGGING: [(&str, &str); 6] = [
    ("ore", "iron_ore"),
    ("gem", "diamond_ore"),
    ("glowstone", "glowstone"),
    ("chorus", "chorus_flower"),
    ("crop", "poppy"),
    ("tree", "oak_log"),
];
const BY_KILLING: [(&str, &str); 4] = [
    ("death", "cow"),
    ("undeath", "zombie"),
    ("chaos", "lycanitesmobs:grue"),
    ("disruption", "lycanitesmobs:grue"),
];
const ONE_BY_ONE: &str =
    "water_animal new_moon storm sky_high mix explosion fishing sleep chunk_animal chunk_water_animal";
const NEED_A_MODS_BLOCK: &str = "acid frostfire ooze poison";

fn wait(server: &mut TestServer) {
    server.ticks(4);
}

#[test]
fn the_lists_below_hold_every_default_spawner() {
    let Some(folder) = corpus("lycanites/defaults-1.16/config/lycanitesmobs/spawners") else { return };
    let lists = [BY_DAY, BY_NIGHT, IN_CAVES, IN_THE_NETHER, AT_SEA, ONE_BY_ONE, NEED_A_MODS_BLOCK];
    let mut names: Vec<_> = lists
        .iter()
        .flat_map(|list| list.split(' '))
        .chain(BY_DIGGING.iter().chain(&BY_KILLING).map(|own| own.0))
        .collect();
    names.sort_by_key(|name| format!("{name}.json"));
    assert_eq!(
        names,
        Vec::from_iter(files_under(&folder).keys().map(|path| path.file_stem().unwrap().to_str().unwrap()))
    );
}

#[test]
fn the_default_spawners_of_the_land_are_set_off() {
    let Some((mut server, ada)) = world_of("plains", &[("stone", 3), ("grass_block", 1)]) else { return };
    landmark(&mut server, "village_plains", [0, -62, 0], [20, -50, 20]);
    landmark(&mut server, "stronghold", [0, -62, 0], [20, -50, 20]);
    set_off(&mut server, BY_DAY, &["time set noon"], wait);
    server.build(&[
        "8 -61 8 11 -61 11 netherrack",
        "8 -61 14 11 -61 17 soul_sand",
        "14 -61 8 17 -61 11 lava",
        "8 -61 -11 11 -61 -8 mycelium",
    ]);
    server.build(&[
        "8 -60 8 11 -60 11 fire",
        "8 -60 14 11 -60 17 soul_fire",
        "8 -60 -11 11 -60 -8 red_mushroom",
    ]);
    server.build(&[
        "-11 -60 -11 -8 -60 -8 pumpkin",
        "-17 -60 -11 -14 -60 -8 poppy",
        "-12 -61 8 -9 -56 8 obsidian",
    ]);
    server.build(&["-11 -60 8 -10 -57 8 air"]);
    server.build(&["-11 -60 8 fire"]);
    set_off(&mut server, &BY_NIGHT.replace(" flower", ""), &["time set 18000"], wait);
    set_off(&mut server, "flower", &["time set noon"], wait);
    set_off(&mut server, "new_moon", &["time set 114000"], wait);
    server.equip("Ada", &["diamond_pickaxe"]);
    for (name, block) in BY_DIGGING {
        let floor = if name == "chorus" { "setblock 2 -61 0 end_stone" } else { "setblock 2 -61 0 dirt" };
        set_off(
            &mut server,
            name,
            &["tp Ada 0 -60 0", floor, "setblock 2 -59 0 oak_leaves[persistent=true]"],
            |server| server.mine(ada, block),
        );
    }
    for (name, kind) in BY_KILLING {
        set_off(&mut server, name, &["tp Ada 0 -60 0"], |server| server.slay(ada, kind));
    }
    server.equip("Ada", &["red_bed"]);
    server.click(ada, [2, -61, 0], [0.5, 1.0, 0.5]);
    set_off(&mut server, "sleep", &[], |server| server.click(ada, [2, -60, 0], [0.5, 0.5, 0.0]));
    set_off(&mut server, "mix", &[], |server| server.all(&["setblock 14 -60 8 water"]));
    set_off(&mut server, "explosion", &[], |server| server.all(&["summon tnt 0 -60 -25 {Fuse:1}"]));
    set_off(&mut server, "storm", &["weather thunder"], wait);
    set_off(&mut server, "sky_high", &["setblock 0 219 0 stone", "tp Ada 0 220 0"], wait);
}

#[test]
fn the_default_spawners_of_caves_and_the_nether_are_set_off() {
    let Some((mut server, _)) = world_of("plains", &[("stone", 4), ("air", 6), ("stone", 1)]) else { return };
    server.build(&["14 -61 8 18 -61 12 lava", "-18 -60 0 -12 -60 0 rail", "-18 -60 2 -12 -60 2 cobweb"]);
    set_off(&mut server, IN_CAVES, &[], wait);
    server.all(&["gamemode creative Ada", "execute in the_nether run tp Ada 0 60 0"]);
    server.ticks(20);
    let built = ["-40 59 -40 40 59 40 netherrack", "-40 80 -40 40 80 40 netherrack", "8 60 8 11 60 11 fire"]
        .map(|own| format!("execute in the_nether run fill {own}"));
    built.iter().for_each(|line| assert!(server.run(line).contains("filled")));
    set_off(&mut server, IN_THE_NETHER, &[], wait);
}

#[test]
fn the_default_spawners_of_the_sea_and_of_new_chunks_are_set_off() {
    let travel = |y: i32| {
        let mut x = 0;
        move |server: &mut TestServer| {
            x += 200;
            server.all(&["gamemode creative Ada".into(), format!("tp Ada {x} {y} 0")]);
            server.ticks(12);
        }
    };
    let Some((mut server, ada)) = world_of("ocean", &[("stone", 1), ("water", 8)]) else { return };
    set_off(&mut server, AT_SEA, &["setblock 0 -56 0 stone", "tp Ada 0 -55 0"], wait);
    set_off(&mut server, "water_animal", &["time set noon"], wait);
    set_off(&mut server, "fishing", &[], |server| server.catch_a_fish(ada));
    set_off(&mut server, "chunk_water_animal", &[], travel(-50));
    let Some((mut server, _)) = world_of("plains", &[("stone", 3), ("grass_block", 1)]) else { return };
    set_off(&mut server, "chunk_animal", &[], travel(-60));
}
