//! The generators by themselves, with no saving and no clients. Skyholm's runs in this process.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use skyholm_data::ChunkPos;
use skyholm_data::registry::DimensionKind;
use skyholm_host::{Settings, packs};
use skyholm_world::generation::tiles::{TILE_SIDE, tile_corner};
use skyholm_world::generation::{Realm, Recipe};

use crate::loads::{folder, write_preset};
use crate::server::{Kind, repository};

/// Of the square that is made, in chunks. It is wide enough to hold both land and sea.
const SIDE: i32 = 96;

/// Each with all the threads that it can use here.
pub fn chunks_a_second(kind: Kind) -> Result<Vec<f64>> {
    if kind == Kind::Skyholm {
        return on_two_threads();
    }
    let script = repository().join("bench/peers/flying-squid/generate.js");
    let output = Command::new("node").arg(script).arg((SIDE / 3).to_string()).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(vec![String::from_utf8(output.stdout)?.trim().parse()?])
}

pub fn on_two_threads() -> Result<Vec<f64>> {
    terrain(2)
}

pub fn on_one_thread() -> Result<Vec<f64>> {
    terrain(1)
}

pub fn spheres() -> Result<Vec<f64>> {
    let folder = folder()?;
    write_preset(folder.path(), "spheres")?;
    rate(folder.path(), &skyholm_spheres::recipe(DimensionKind::Overworld), 2)
}

fn terrain(thread_count: usize) -> Result<Vec<f64>> {
    rate(folder()?.path(), &Recipe::natural(DimensionKind::Overworld), thread_count)
}

fn rate(folder: &Path, recipe: &Recipe, thread_count: usize) -> Result<Vec<f64>> {
    let settings =
        Settings { folder: folder.into(), properties: Default::default(), config: Default::default() };
    let loaders = packs::loaders(&settings, skyholm_game::GAME.load, &skyholm_app::built_in_plugins());
    let (worldgen, kind) = (packs::load(&settings, &loaders, false).worldgen, DimensionKind::Overworld);
    let land = worldgen.land(recipe, kind, 1).context("there is no terrain")?;
    let realm = Realm::new(worldgen.into(), land);
    // The built-in features and structures are read for the first chunk.
    ensure!((0..100).any(|x| !realm.make(ChunkPos::new(x, -1000)).chunk.is_empty()), "the land is empty");

    let (next, started) = (AtomicI32::new(0), Instant::now());
    let work = || {
        // A thread takes a tile at a time, in the order of `skyholm pregen`.
        let tiles = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for corner in tiles.take_while(|&tile| tile < (SIDE / TILE_SIDE).pow(2)).map(tile_corner) {
            for index in 0..TILE_SIDE.pow(2) {
                let at = ChunkPos::new(
                    SIDE / 2 + corner.x + index % TILE_SIDE,
                    SIDE / 2 + corner.z + index / TILE_SIDE,
                );
                std::hint::black_box(realm.make(at));
            }
        }
    };
    std::thread::scope(|scope| (0..thread_count).for_each(|_| drop(scope.spawn(work))));
    Ok(vec![f64::from(SIDE * SIDE) / started.elapsed().as_secs_f64()])
}
