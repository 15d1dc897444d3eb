//! What deciding on mobs costs: a real pack of spawners and one of spawn rules, and ten raids at once.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::corpus;
use crate::crowd::{Crowd, Placing};
use crate::loads::{SPAN, VIEW_DISTANCE, folder};
use crate::server::{Ground, Kind, Server, number_after};

/// The largest of each kind in the corpus.
const PACKS: [&str; 2] = ["lycanites/rlcraft-parasited", "pokecube/defaults-1.20"];
/// The longest period of the usual spawners.
const PROFILE_SECONDS: u32 = 30;
const RAID_COUNT: usize = 10;
/// What makes the first wave of Grandmaster the same as its seventh and largest.
const LAST_WAVE: [(&str, i32); 13] = [
    ("VINDICATOR", 1),
    ("WITCH", 2),
    ("RAVAGER", 2),
    ("EVOKER", 2),
    ("ILLUSIONER", 3),
    ("WARRIOR_ILLAGER", 1),
    ("TANK_ILLAGER", 2),
    ("DART_ILLAGER", 4),
    ("ELECTRO_ILLAGER", 2),
    ("NECROMANCER_ILLAGER", 2),
    ("FROST_ILLAGER", 2),
    ("ASHENMANCER_ILLAGER", 2),
    ("SHAMAN_ILLAGER", 1),
];

pub fn packs() -> Result<Vec<f64>> {
    let (folder, mut crowd) = (folder()?, Crowd::default());
    for pack in PACKS {
        corpus::copy(&corpus::folder(pack)?, folder.path())?;
    }
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Wild, VIEW_DISTANCE)?;
    crowd.grow(&mut server, 100, Placing::InGroupsOfFour)?;
    for line in [
        "time set midnight",
        "effect give @a resistance infinite 4",
        "gamemode survival @a",
        "lm mobevent start shadowgames 1 -1 true",
    ] {
        server.type_line(line)?;
    }
    server.wait_for("Started")?;
    server.type_line(&format!("skyholm profile {PROFILE_SECONDS}"))?;
    sleep(Duration::from_secs(PROFILE_SECONDS.into()));
    let line = server.wait_for("By plugin")?;
    ensure!(count_of(&mut server, "type=!player")? >= 500.0, "too few mobs have spawned");
    // Only the ten largest are listed.
    let others = ["mob-events ", "spawn-rules "].map(|name| number_after(&line, name).unwrap_or(0.0));
    Ok(vec![number_after(&line, "spawners ")? + others.iter().sum::<f64>()])
}

pub fn raids() -> Result<Vec<f64>> {
    let (folder, mut crowd) = (folder()?, Crowd::default());
    let rows = LAST_WAVE
        .iter()
        .map(|(name, count)| format!(r#"{{"raider_type":"{name}","wave_counts":[0,{count}]}}"#));
    let path = folder.path().join("datapacks/bench/data/bench/raids");
    fs::create_dir_all(&path)?;
    fs::write(
        path.join("last.json"),
        format!(r#"{{"difficulty":"GRANDMASTER","values":[{}]}}"#, rows.collect::<Vec<_>>().join(",")),
    )?;
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Flat, VIEW_DISTANCE)?;
    crowd.grow(&mut server, RAID_COUNT, Placing::FarApart)?;
    for line in [
        "difficulty hard",
        "effect give @a resistance infinite 4",
        "gamemode survival @a",
        "effect give @a bad_omen 600 4",
    ] {
        server.type_line(line)?;
    }
    for bot in &crowd.0 {
        let [x, y, z] = bot.record().anchor.map(|axis| axis.floor() as i64);
        let bed = [(4, "foot"), (3, "head")]
            .map(|(gap, part)| format!("setblock {x} {y} {} red_bed[facing=north,part={part}]", z + gap));
        server.run_all(&bed, "Changed")?;
        server.run_all(&[format!("summon villager {} {y} {z} {{Invulnerable:1b}}", x + 2)], "Summoned")?;
    }
    // The claim, the countdown, and the march into the village.
    sleep(Duration::from_secs(45) + SPAN);
    let mean_tick = server.mean_tick()?;
    ensure!(count_of(&mut server, "type=ravager")? == 3.0 * RAID_COUNT as f64, "some raid has not come");
    ensure!(count_of(&mut server, "type=vex")? >= RAID_COUNT as f64, "the fighting has not begun");
    Ok(vec![mean_tick])
}

fn count_of(server: &mut Server, filter: &str) -> Result<f64> {
    server.type_line(&format!("effect give @e[{filter}] luck"))?;
    number_after(&server.wait_for("Gave luck")?, "luck to ")
}
