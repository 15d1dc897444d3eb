//! `/skyholm pregen`: making a square of chunks before anyone goes there.
//!
//! It goes outward in tiles. How many are done is saved in the same checkpoint as their chunks.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use serde::{Deserialize, Serialize};
use skyholm_data::{BlockPos, ChunkPos, WORLD_LIMIT};
use skyholm_formats::state::SavedState;
use skyholm_world::Area;
use skyholm_world::generation::tiles::{TILE_SIDE, tile_corner, tile_count};

use crate::clock::Clock;
use crate::command::{Call, Command, CommandResult, Source, form};
use crate::dimension::{DimensionId, Dimensions};
use crate::plugin::{Phase, Setup};
use crate::prompt::show_progress;

/// The most blocks that it may reach from its middle.
const MAX_RADIUS: i32 = 50_000;
/// It asks for more tiles until it is waiting for this many chunks, or for this many tiles, of which some are empty.
const HELD_CHUNK_COUNT: usize = 192;
const MAX_HELD_TILE_COUNT: usize = 256;
/// It waits while this many chunks have yet to be saved, so that a slow disk cannot fill the memory.
const MAX_UNSAVED_CHUNKS: usize = 4096;
const REPORT_TICKS: u64 = 200;

#[derive(Default, Serialize, Deserialize, Resource)]
struct Pregen {
    task: Option<Task>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Task {
    dimension: String,
    x: i32,
    z: i32,
    radius: i32,
    finished_tile_count: i32,
    finished_chunk_count: i64,
}

/// What need not outlast a restart.
#[derive(Default, Resource)]
struct Running {
    /// The chunks of the next tiles, in order.
    held: VecDeque<(DimensionId, Vec<ChunkPos>)>,
    asker: Option<Source>,
}

impl SavedState for Pregen {
    const KEY: &'static str = "pregen";
    const VERSION: i32 = 1;
}

impl Running {
    fn has_room(&self) -> bool {
        self.held.len() < MAX_HELD_TILE_COUNT
            && self.held.iter().map(|own| own.1.len()).sum::<usize>() < HELD_CHUNK_COUNT
    }
}

impl Task {
    fn area(&self) -> Area {
        let [world, own] = [(0, 0, WORLD_LIMIT - 1), (self.x, self.z, self.radius)]
            .map(|(x, z, radius)| Area::around(BlockPos::new(x, 0, z), radius));
        own.overlap(world).unwrap_or(Area::around(BlockPos::default(), 0))
    }

    fn chunk_count(&self) -> i64 {
        let [min, max] = [self.area().min, self.area().max].map(BlockPos::to_chunk_pos);
        i64::from(max.x - min.x + 1) * i64::from(max.z - min.z + 1)
    }

    /// The chunks of a tile, if there are that many tiles. One at the edge may have none.
    fn tile(&self, number: i32) -> Option<Vec<ChunkPos>> {
        let offset = (number < tile_count(self.radius / 16 + 1)).then(|| tile_corner(number))?;
        let min = BlockPos::new((self.x & !15) + offset.x * 16, 0, (self.z & !15) + offset.z * 16);
        let tile = Area::between(min, min + BlockPos::new(TILE_SIDE * 16 - 1, 0, TILE_SIDE * 16 - 1));
        Some(tile.overlap(self.area()).into_iter().flat_map(Area::chunks).collect())
    }

    fn fraction(&self) -> f64 {
        self.finished_chunk_count as f64 / self.chunk_count() as f64
    }

    fn progress(&self) -> String {
        let (done, all, percent) = (self.finished_chunk_count, self.chunk_count(), self.fraction() * 100.0);
        format!("Generating {}: {done} of {all} chunks ({percent:.0}%)", self.dimension)
    }
}

pub(crate) fn commands() -> Vec<Command> {
    let command = Command::new("skyholm", 2, "Shows how the server is doing.")
        .on(form("pregen"), status)
        .on(form("pregen stop"), stop)
        .on(form("pregen").arg::<i32>("radius"), start);
    vec![command]
}

pub(crate) fn build(setup: &mut Setup) -> anyhow::Result<()> {
    setup.world().init_resource::<Running>();
    setup.saved_resource::<Pregen>()?.system(Phase::Edit, advance);
    Ok(())
}

fn start(call: &mut Call) -> CommandResult {
    if let Some(task) = &call.world.resource::<Pregen>().task {
        return Err(format!("{}. End that first, with `skyholm pregen stop`", task.progress()).into());
    }
    let (radius, at) = (*call.arg::<i32>("radius"), call.source.location);
    if !(1..=MAX_RADIUS).contains(&radius) {
        return Err(format!("The radius must be from 1 to the limit of {MAX_RADIUS} blocks").into());
    }
    let dimension = call.world.resource::<Dimensions>().get(at.dimension).ok_or("That dimension has gone")?;
    if !call.world.resource::<super::Generation>().worldgen.is_needed_for(&dimension.generator) {
        return Err(format!("{} has no terrain that Skyholm generates", dimension.name()).into());
    }
    let BlockPos { x, z, .. } = BlockPos::from_pos(at.position);
    let dimension = dimension.name().to_owned();
    let task = Task { dimension, x, z, radius, finished_tile_count: 0, finished_chunk_count: 0 };
    let progress = task.progress();
    call.world.resource_mut::<Pregen>().task = Some(task);
    call.world.resource_mut::<Running>().asker = Some(call.source.for_long_work());
    call.reply(progress)
}

fn status(call: &mut Call) -> CommandResult {
    let task = call.world.resource::<Pregen>().task.as_ref();
    call.reply(task.map_or("Nothing is being generated ahead".into(), Task::progress))
}

fn stop(call: &mut Call) -> CommandResult {
    let task = call.world.resource::<Pregen>().task.clone().ok_or("Nothing is being generated ahead")?;
    end(call.world);
    call.reply(format!("Stopped after {} of {} chunks", task.finished_chunk_count, task.chunk_count()))
}

fn advance(world: &mut World) {
    let Some(mut task) = world.resource::<Pregen>().task.clone() else { return };
    let Some(id) = world.resource::<Dimensions>().find(&task.dimension) else {
        tracing::warn!("{} has gone, so it is no longer being generated ahead", task.dimension);
        return drop(end(world));
    };
    let is_done = world.resource_scope(|world, mut running: Mut<Running>| {
        let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[id].chunks;
        while let Some((_, tile)) =
            running.held.pop_front_if(|own| own.1.iter().all(|&at| chunks.chunk(at).is_some()))
        {
            task.finished_tile_count += 1;
            task.finished_chunk_count += tile.len() as i64;
            tile.into_iter().for_each(|at| chunks.release(at));
        }
        while running.has_room() && chunks.released_count() < MAX_UNSAVED_CHUNKS {
            let Some(tile) = task.tile(task.finished_tile_count + running.held.len() as i32) else {
                return running.held.is_empty();
            };
            tile.iter().for_each(|&at| chunks.hold(at));
            running.held.push_back((id, tile));
        }
        false
    });
    if is_done {
        let message = format!("Generated {} chunks of {}", task.finished_chunk_count, task.dimension);
        return end(world)
            .unwrap_or_else(|| Source::console(world))
            .conclude(world, Ok::<_, String>(message));
    }
    let tick = world.resource::<Clock>().tick;
    if tick.is_multiple_of(REPORT_TICKS) {
        tracing::info!("{}", task.progress());
    }
    if let Some(player) = asking_player(world).filter(|_| tick.is_multiple_of(20)) {
        show_progress(world, player, Some((task.progress().into(), task.fraction() as f32)));
    }
    world.resource_mut::<Pregen>().task = Some(task);
}

fn asking_player(world: &World) -> Option<Entity> {
    let entity = world.resource::<Running>().asker.as_ref()?.player?;
    world.get::<crate::player::Player>(entity).map(|_| entity)
}

/// Gives whoever asked for it, if that was since the start.
fn end(world: &mut World) -> Option<Source> {
    asking_player(world).into_iter().for_each(|player| show_progress(world, player, None));
    world.resource_mut::<Pregen>().task = None;
    let Running { held, asker } = std::mem::take(&mut *world.resource_mut::<Running>());
    for (id, tile) in held {
        tile.into_iter().for_each(|at| world.resource_mut::<Dimensions>()[id].chunks.release(at));
    }
    asker
}
