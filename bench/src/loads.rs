//! The loads that Skyholm and a peer both get. Each is one run, and gives its figures in the order of its rows.

use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::bot::{Activity, Bot};
use crate::crowd::{Crowd, Placing, until_all};
use crate::server::{Ground, Kind, Server, repository};

pub const VIEW_DISTANCE: u32 = 10;
/// It covers more than two checkpoints.
pub const SPAN: Duration = Duration::from_secs(5);
const WARM_UP: Duration = Duration::from_secs(1);

/// On the disk of the build, since a system's temporary folder may be in memory.
pub fn folder() -> Result<TempDir> {
    Ok(tempfile::tempdir_in(repository().join("target/bench"))?)
}

pub fn write_preset(folder: &Path, name: &str) -> Result<()> {
    let mut init = Command::new(repository().join("target/release/skyholm"));
    let status = init.args(["init", "--preset", name]).current_dir(folder).stdout(Stdio::null()).status()?;
    ensure!(status.success(), "the {name} preset could not be written");
    Ok(())
}

pub fn milliseconds(span: Duration) -> f64 {
    span.as_secs_f64() * 1000.0
}

/// Starts a server, and gives the time from its launch to a bot's join packet.
pub fn time_start(kind: Kind, folder: &Path) -> Result<(Server, f64)> {
    let server = Server::start(kind, folder, Ground::Islands, VIEW_DISTANCE)?;
    let bot = [Bot::join(server.port, 0)];
    until_all(&bot, "the login", |record| record.joined_at.is_some())?;
    let took = bot[0].record().joined_at.context("it has joined")? - server.launched_at;
    Ok((server, milliseconds(took)))
}

pub fn start_and_idle(kind: Kind) -> Result<Vec<f64>> {
    let folder = folder()?;
    Server::start(kind, folder.path(), Ground::Islands, VIEW_DISTANCE)?.stop()?;
    let (server, start) = time_start(kind, folder.path())?;
    server.stop()?;
    let server = Server::start(kind, folder.path(), Ground::Islands, VIEW_DISTANCE)?;
    sleep(WARM_UP);
    let cpu = server.cpu_over(SPAN)?;
    Ok(vec![start, server.memory()?, cpu])
}

/// Gives the server, and how long a player took to get the solid chunks around the spawn.
fn join_solid_ground(kind: Kind, folder: &Path) -> Result<(Server, f64)> {
    if kind == Kind::Skyholm {
        store_solid_chunks(folder)?;
    }
    let mut server = Server::start(kind, folder, Ground::Solid, VIEW_DISTANCE)?;
    if kind == Kind::Valence {
        // Its first tick makes the world.
        sleep(WARM_UP);
        server.longest_tick("")?;
    }
    // flying-squid sends a square of 20, not 21.
    let wanted = if kind == Kind::FlyingSquid { 400 } else { 441 };
    let (started, bot) = (Instant::now(), [Bot::join(server.port, 0)]);
    until_all(&bot, "the chunks", |record| record.chunk_count >= wanted)?;
    let took = bot[0].record().last_chunk_at.context("it has chunks")? - started;
    Ok((server, milliseconds(took)))
}

/// Generated chunks are all one shared chunk, which is no work. Changed ones must each be read, lit and sent.
fn store_solid_chunks(folder: &Path) -> Result<()> {
    let mut server = Server::start(Kind::Skyholm, folder, Ground::Solid, VIEW_DISTANCE)?;
    let edits = (0..441)
        .map(|index| format!("setblock {} 0 {} sand", (index % 21 - 10) * 16, (index / 21 - 10) * 16));
    server.run_all(&edits.collect::<Vec<_>>(), "Changed the block")?;
    server.stop()?;
    Ok(std::fs::write(folder.join("config/skyholm.toml"), "[network]\nchunks-per-tick = 0\n")?)
}

pub fn join_tick(kind: Kind) -> Result<Vec<f64>> {
    let folder = folder()?;
    Ok(vec![join_solid_ground(kind, folder.path())?.0.longest_tick("minute")?])
}

pub fn join_time(kind: Kind) -> Result<Vec<f64>> {
    let (folder, unpaced) = (folder()?, folder()?);
    let took = join_solid_ground(kind, folder.path())?.1;
    if kind == Kind::Skyholm {
        return Ok(vec![took; 2]);
    }
    std::fs::write(unpaced.path().join("unpaced"), [])?;
    Ok(vec![took, join_solid_ground(kind, unpaced.path())?.1])
}

pub fn groups(kind: Kind) -> Result<Vec<f64>> {
    walking_cpu(kind, 500, Placing::InGroupsOfFour, 3)
}

pub fn lobby(kind: Kind) -> Result<Vec<f64>> {
    walking_cpu(kind, 100, Placing::AtTheSpawn, 99)
}

fn walking_cpu(kind: Kind, count: usize, placing: Placing, others_in_view: u32) -> Result<Vec<f64>> {
    let (folder, mut crowd) = (folder()?, Crowd::default());
    let mut server = Server::start(kind, folder.path(), Ground::Flat, VIEW_DISTANCE)?;
    crowd.grow(&mut server, count, placing)?;
    crowd.start(Activity::Walk);
    sleep(WARM_UP);
    // Vanilla sends a player's move every second tick. A server that sends much less has not done the work.
    let least = others_in_view * 8 * SPAN.as_secs() as u32;
    crowd.watch(|record| record.seen_move_count, least, || Ok(vec![server.cpu_over(SPAN)?]))
}

/// The largest of these crowds at which the server keeps 19 ticks a second and every bot sees its blocks change.
pub fn bots_held(kind: Kind) -> Result<Vec<f64>> {
    let (folder, mut crowd, mut held) = (folder()?, Crowd::default(), 0);
    // At 10, flying-squid would need tens of gigabytes for the chunks alone.
    let mut server = Server::start(kind, folder.path(), Ground::Islands, 4)?;
    for count in [20, 50, 100, 200, 500, 1000] {
        let mut step = || {
            crowd.grow(&mut server, count, Placing::OnOwnIslands)?;
            crowd.start(Activity::WalkAndBuild);
            let rate = crowd.watch(
                |record| record.block_change_count,
                3,
                || {
                    sleep(SPAN);
                    server.ticks_per_second()
                },
            )?;
            anyhow::ensure!(rate >= 19.0, "{rate} ticks a second");
            Ok(())
        };
        match step() {
            Ok(()) => held = count,
            Err(error) if held == 0 => return Err(error),
            Err(error) => {
                crate::progress(format_args!("{kind:?} did not hold {count}: {error:#}"));
                break;
            }
        }
    }
    Ok(vec![held as f64])
}
