//! The loads that no peer can take, which hold Skyholm to a fixed limit or to itself.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use skyholm_data::nbt::compound;
use skyholm_formats::{file, nbt_file};
use tempfile::TempDir;

use crate::bot::Bot;
use crate::crowd::{Crowd, Placing, until_all};
use crate::loads::{SPAN, VIEW_DISTANCE, folder, time_start};
use crate::server::{Ground, Kind, Server, repository, until};

/// Long enough for a checkpoint to be taken of what has just been done.
const CHECKPOINT: Duration = Duration::from_millis(2500);

/// How the making of a folder went.
pub type Made = OnceLock<Result<(), String>>;

pub fn islands() -> Result<(Server, TempDir)> {
    let folder = folder()?;
    Ok((Server::start(Kind::Skyholm, folder.path(), Ground::Islands, VIEW_DISTANCE)?, folder))
}

fn make_islands(server: &mut Server, numbers: Range<usize>) -> Result<()> {
    let lines: Vec<_> = numbers.map(|number| format!("skyblock manage teams create team{number}")).collect();
    server.run_all(&lines, "is ready")
}

pub fn memory_per_player() -> Result<Vec<f64>> {
    let ((mut server, _folder), mut crowd) = (islands()?, Crowd::default());
    let mut memory_with = |count| {
        crowd.grow(&mut server, count, Placing::OnOwnIslands)?;
        sleep(CHECKPOINT);
        server.memory()
    };
    let with_few = memory_with(20)?;
    Ok(vec![(memory_with(220)? - with_few) / 200.0])
}

pub fn with_few_islands() -> Result<Vec<f64>> {
    static IS_MADE: Made = OnceLock::new();
    with_offline_islands(10, &IS_MADE)
}

pub fn with_many_islands() -> Result<Vec<f64>> {
    static IS_MADE: Made = OnceLock::new();
    with_offline_islands(10_000, &IS_MADE)
}

fn with_offline_islands(count: usize, is_made: &Made) -> Result<Vec<f64>> {
    let folder = made_once(&format!("islands-{count}"), is_made, |folder| {
        let mut server = Server::start(Kind::Skyholm, folder, Ground::Islands, VIEW_DISTANCE)?;
        (0..count)
            .step_by(500)
            .try_for_each(|first| make_islands(&mut server, first..count.min(first + 500)))?;
        server.stop()
    })?;
    let (server, start) = time_start(Kind::Skyholm, &folder)?;
    server.stop()?;
    Ok([start].into_iter().chain(idle_figures(&folder)?).collect())
}

/// A server's folder that all the runs of a load share.
pub fn made_once(name: &str, is_made: &Made, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let folder = repository().join("target/bench").join(name);
    let make = || {
        std::fs::remove_dir_all(&folder).ok();
        std::fs::create_dir(&folder)?;
        make(&folder)
    };
    let made = is_made.get_or_init(|| make().map_err(|error| format!("{error:#}")));
    made.clone().map(|()| folder).map_err(|error| anyhow!(error))
}

/// The memory and the mean tick of a server with nobody on it.
pub fn idle_figures(folder: &Path) -> Result<[f64; 2]> {
    let mut server = Server::start(Kind::Skyholm, folder, Ground::Islands, VIEW_DISTANCE)?;
    sleep(SPAN + Duration::from_secs(1));
    let figures = [server.memory()?, server.mean_tick()?];
    server.stop().map(|()| figures)
}

/// The longest tick of a new server, with a player in it, that does this and takes a checkpoint.
pub fn longest_tick_of(
    server: &mut Server,
    work: impl FnOnce(&mut Server, &Bot) -> Result<()>,
) -> Result<Vec<f64>> {
    let mut crowd = Crowd::default();
    crowd.grow(server, 1, Placing::AtTheSpawn)?;
    work(server, &crowd.0[0])?;
    sleep(CHECKPOINT);
    ensure!(server.launched_at.elapsed().as_secs() < 60, "the server remembers only a minute of ticks");
    Ok(vec![server.longest_tick("minute")?])
}

/// A new server's folder, with a solid cube as the template `bench:cube`.
fn folder_with_cube(side: i16) -> Result<TempDir> {
    let folder = folder()?;
    let cube = compound! {
        "Version" => 2, "DataVersion" => 3465, "Width" => side, "Height" => side, "Length" => side,
        "Palette" => compound! { "stone" => 0, "oak_planks" => 1, "glass" => 2, "bricks" => 3 },
        "BlockData" => (0..i32::from(side).pow(3)).map(|cell| (cell % 7 % 4) as i8).collect::<Vec<_>>(),
    };
    let path = folder.path().join("datapacks/bench/data/bench/structures/cube.schem");
    file::replace(&path, &nbt_file::encode_file(&cube)?)?;
    file::replace(
        &folder.path().join("datapacks/bench/pack.mcmeta"),
        br#"{"pack":{"pack_format":15,"description":""}}"#,
    )?;
    Ok(folder)
}

pub fn paste() -> Result<Vec<f64>> {
    let folder = folder_with_cube(100)?;
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Islands, VIEW_DISTANCE)?;
    longest_tick_of(&mut server, |server, _| {
        server.run_all(&["place template bench:cube 30 0 30".into()], "Placed")
    })
}

/// The capsule starts as if it were deployed there, so that its first click captures the cube.
pub fn capsule() -> Result<Vec<f64>> {
    let folder = folder_with_cube(101)?;
    let mut server = Server::start(Kind::Skyholm, folder.path(), Ground::Flat, VIEW_DISTANCE)?;
    longest_tick_of(&mut server, |server, bot| {
        let until_in_state = |server: &mut Server, state: u8| {
            until("the capsule", || {
                sleep(Duration::from_millis(200));
                server.type_line(&format!("data get entity {} Inventory", bot.name))?;
                Ok(server.wait_for("]: [")?.contains(&format!("state: {state}")))
            })
        };
        server.run_all(&["place template bench:cube 30 -60 30".into()], "Placed")?;
        server.run_all(&[format!("op {}", bot.name)], "operator")?;
        server.run_all(&[format!("clear {}", bot.name)], "item")?;
        let item = "capsule:capsule{state:3,size:101,spawnPosition:{x:30,y:-60,z:30}}";
        server.run_all(&[format!("give {} {item}", bot.name)], "Gave")?;
        // It is captured, activated, and thrown.
        for state in [2, 1, 3] {
            bot.record().wants_to_use_item = true;
            until_in_state(server, state)?;
        }
        Ok(())
    })
}

pub fn hundred_islands() -> Result<Vec<f64>> {
    let (mut server, _folder) = islands()?;
    longest_tick_of(&mut server, |server, _| make_islands(server, 0..100))
}

pub fn save() -> Result<Vec<f64>> {
    let (mut server, _folder) = islands()?;
    // With saving off, the changes gather for one checkpoint.
    server.type_line("save-off")?;
    for x in (0..100).step_by(10) {
        let edits = (0..1000)
            .map(|index| format!("setblock {} 0 {} stone", (x + index / 100) * 16, index % 100 * 16));
        server.run_all(&edits.collect::<Vec<_>>(), "Changed the block")?;
    }
    sleep(SPAN);
    let started = Instant::now();
    server.run_all(&["save-all flush".into()], "Saved the game")?;
    // The chunks are unloaded after the save.
    sleep(Duration::from_millis(500));
    let span = if started.elapsed() < SPAN { "5 seconds" } else { "minute" };
    Ok(vec![server.longest_tick(span)?])
}

pub fn after_few_visits() -> Result<Vec<f64>> {
    memory_after_visits(200)
}

pub fn after_many_visits() -> Result<Vec<f64>> {
    memory_after_visits(2000)
}

/// Each visitor is a new player, and twenty come at a time.
fn memory_after_visits(count: usize) -> Result<Vec<f64>> {
    let (mut server, _folder) = islands()?;
    for first in (0..count).step_by(20) {
        let bots: Vec<_> = (first..first + 20).map(|number| Bot::join(server.port, number)).collect();
        until_all(&bots, "the logins", |record| record.chunk_count > 0)?;
        drop(bots);
        (0..20).try_for_each(|_| server.wait_for("left the game").map(drop))?;
    }
    sleep(CHECKPOINT);
    Ok(vec![server.memory()?])
}
