//! Chunks in and out of memory, and work that waits for them.

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;
use skyholm_world::Area;
use skyholm_world::chunk_map::Origin;
use skyholm_world::storage::Tract;

use crate::dimension::{DimensionId, Dimensions};
use crate::generation::{self, Generation};
use crate::plugin::{Owner, Phase, Setup};
use crate::profile::charge_chunk;
use crate::regions::Imports;
use crate::saving::Saver;
use crate::workers::{self, Lane};

/// Small enough that the nearest chunks come back first, large enough that void is not all overhead.
const CHUNKS_PER_JOB: usize = 32;
/// A chunk is dozens of allocations, and freeing one may wait for the low-priority thread that made it.
const MAX_FREED_ON_TICK: usize = 16;
/// No further edit starts in a tick once this many blocks have been gone over.
const EDITED_BLOCKS_PER_TICK: u64 = 32_768;

/// Work that waits for its chunks.
#[derive(Default, Resource)]
pub struct Waiting {
    waits: Vec<Wait>,
    /// The edits that are being made off the tick.
    pub running_count: usize,
    /// How many blocks have been edited without waiting, since the last `Edit` phase.
    pub prompt_block_count: u64,
}

/// Areas that are being brought back from a backup. None of their chunks is loaded meanwhile.
#[derive(Default, Resource)]
pub struct Closed(pub Vec<(DimensionId, Tract)>);

struct Wait {
    dimension: DimensionId,
    held: Vec<ChunkPos>,
    /// How many of `held`, from the front, are known to be loaded.
    loaded_count: usize,
    /// The volume, if it is an edit. Edits run in the order in which they were asked for.
    edited_block_count: Option<u64>,
    owner: Owner,
    then: Box<dyn FnOnce(&mut World) + Send + Sync>,
}

impl Waiting {
    /// Whether an edit waits for any chunk of an area.
    pub fn has_edit_in(&self, dimension: DimensionId, area: Area) -> bool {
        let (low, high) = (area.min.to_chunk_pos(), area.max.to_chunk_pos());
        let is_inside = |at: &ChunkPos| (low.x..=high.x).contains(&at.x) && (low.z..=high.z).contains(&at.z);
        let mut edits = self.waits.iter().filter(|wait| wait.edited_block_count.is_some());
        edits.any(|wait| wait.dimension == dimension && wait.held.iter().any(is_inside))
    }

    pub fn edit_count(&self) -> usize {
        self.running_count + self.waits.iter().filter(|wait| wait.edited_block_count.is_some()).count()
    }
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Waiting>();
    setup.world().init_resource::<Closed>();
    setup.system(Phase::Edit, run_ready);
}

/// Loads an area of a dimension that exists, and runs `then` in the first `Edit` phase that has all of it
/// and no lock on any.
/// If the plugin that asked has failed by then, it is not run.
pub fn when_loaded(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    edited_block_count: Option<u64>,
    then: impl FnOnce(&mut World) + Send + Sync + 'static,
) {
    when_chunks_loaded(world, dimension, area.chunks().collect(), edited_block_count, then);
}

pub fn when_chunks_loaded(
    world: &mut World,
    dimension: DimensionId,
    held: Vec<ChunkPos>,
    edited_block_count: Option<u64>,
    then: impl FnOnce(&mut World) + Send + Sync + 'static,
) {
    let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[dimension].chunks;
    held.iter().for_each(|&position| chunks.hold(position));
    let owner = Owner::current(world);
    let wait = Wait { dimension, held, loaded_count: 0, edited_block_count, owner, then: Box::new(then) };
    world.resource_mut::<Waiting>().waits.push(wait);
}

/// Sends the chunks that have been asked for to the workers, and drops those that nothing holds.
pub fn load_and_unload(world: &mut World) {
    let committed = world.resource::<Saver>().committed;
    let to_free = world.resource_mut::<Dimensions>().unload(committed);
    if to_free.len() > MAX_FREED_ON_TICK {
        workers::spawn(world, Lane::Pool, move || drop(to_free), |_, ()| {});
    }
    load(world);
}

pub fn load(world: &mut World) {
    let storage = world.resource::<Saver>().storage.clone();
    let reserved = world.resource::<Imports>().reserved.clone();
    let closed = world.resource::<Closed>().0.clone();
    let worldgen = world.resource::<Generation>().worldgen.clone();
    let mut dimensions = world.resource_mut::<Dimensions>();
    let mut jobs = Vec::new();
    dimensions.for_each_active(|id, dimension| {
        let is_reserved = |at| {
            reserved.iter().any(|own| own.0 == id && own.1.contains(at))
                || closed.iter().any(|own| own.0 == id && own.1.contains(at))
        };
        for batch in dimension.chunks.take_load_requests(is_reserved).chunks(CHUNKS_PER_JOB) {
            let (folder, generator) = (dimension.folder.clone(), dimension.generator.clone());
            let (storage, kind, batch) = (storage.clone(), dimension.chunks.kind(), batch.to_vec());
            let is_decorated = worldgen.is_needed_for(&generator);
            let load = move |position| {
                let found = storage.load_chunk(&folder, kind, &generator, position);
                let found = found.filter(|found| !(is_decorated && found.1 == Origin::Generated));
                match storage.load_entities(&folder, position) {
                    Ok(entities) => (position, found, entities),
                    Err(_) => {
                        let chunk = found.map_or_else(|| generator.placeholder(kind), |found| found.0);
                        (position, Some((chunk, Origin::Placeholder)), None)
                    }
                }
            };
            jobs.push((id, move || batch.into_iter().map(load).collect::<Vec<_>>()));
        }
    });
    for (id, job) in jobs {
        workers::spawn(world, Lane::Pool, job, move |world, loaded| {
            for (position, found, entities) in loaded {
                let _charge = charge_chunk(id, position);
                let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[id].chunks;
                chunks.insert_entities(position, entities);
                match found {
                    Some((chunk, origin)) => chunks.insert(position, chunk, origin),
                    None => world.resource_mut::<Generation>().request(id, position),
                }
            }
        });
    }
    generation::dispatch(world);
}

/// Blocks until no job is running and nothing waits. It is for start-up and shutdown, when there is no tick.
pub fn settle(world: &mut World) {
    loop {
        run_ready(world);
        load_and_unload(world);
        // With no tick a closed area never opens, so what waits for it would wait for ever.
        let is_stuck = !world.resource::<Closed>().0.is_empty();
        if !workers::wait_for_a_job(world) && (is_stuck || world.resource::<Waiting>().waits.is_empty()) {
            return;
        }
    }
}

fn run_ready(world: &mut World) {
    let (mut unready, mut edit_budget) = (Vec::new(), EDITED_BLOCKS_PER_TICK);
    world.resource_mut::<Waiting>().prompt_block_count = 0;
    for mut wait in std::mem::take(&mut world.resource_mut::<Waiting>().waits) {
        let chunks = &world.resource::<Dimensions>()[wait.dimension].chunks;
        wait.loaded_count +=
            wait.held[wait.loaded_count..].iter().take_while(|&&at| chunks.chunk(at).is_some()).count();
        let mut is_ready =
            wait.loaded_count == wait.held.len() && !wait.held.iter().any(|&at| chunks.is_locked(at));
        if let Some(block_count) = wait.edited_block_count {
            is_ready &= edit_budget > 0;
            edit_budget = if is_ready { edit_budget.saturating_sub(block_count) } else { 0 };
        }
        if !is_ready {
            unready.push(wait);
            continue;
        }
        let _charge = wait.held.first().map(|&first| charge_chunk(wait.dimension, first));
        wait.owner.run(world, wait.then);
        let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[wait.dimension].chunks;
        wait.held.into_iter().for_each(|position| chunks.release(position));
    }
    // What was asked for just now goes behind what has been waiting.
    world.resource_mut::<Waiting>().waits.splice(0..0, unready);
}
