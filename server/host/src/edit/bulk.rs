//! Work on many blocks, done away from the tick.
//!
//! A change is made on copies of its chunks, which stay locked meanwhile, and the copies are swapped in within
//! one tick. So no checkpoint holds half of it, and after a crash there is nothing to finish or undo.

use std::collections::BTreeSet;

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;
use skyholm_world::area::chunks_around;
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::{Area, ChunkMap};

use super::{EditError, MAX_BULK_CHUNKS, check_queue};
use crate::dimension::{DimensionId, Dimensions};
use crate::loading::{Waiting, when_chunks_loaded};
use crate::player::ChunkWatchedEvent;
use crate::plugin::Owner;
use crate::workers::{self, Lane, run_job};

/// What a chunk counts as in the tick's budget for edits. It is the cost of locking and swapping it.
const BLOCKS_PER_CHUNK: u64 = 256;

/// Lets `work` change the chunks under some areas, whole or not at all. `done` runs in the tick of the swap.
pub fn rebuild<T: Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    areas: &[Area],
    work: impl FnOnce(&mut ChunkMap) -> Result<T, EditError> + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, EditError>) + Send + Sync + 'static,
) {
    rebuild_after(world, dimension, areas, |_| Ok(()), |chunks, ()| work(chunks), done);
}

/// The same, where `prepare` runs in the tick in which the chunks are locked, and may refuse.
pub fn rebuild_after<P: Send + 'static, T: Send + 'static, E: From<EditError> + Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    areas: &[Area],
    prepare: impl FnOnce(&mut World) -> Result<P, E> + Send + Sync + 'static,
    work: impl FnOnce(&mut ChunkMap, P) -> Result<T, E> + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, E>) + Send + Sync + 'static,
) {
    let changeable = match chunks_of(world, dimension, areas) {
        Ok(chunks) => chunks,
        Err(error) => return done(world, Err(error.into())),
    };
    // Light reaches into the ring around them.
    let locked: Vec<_> = changeable
        .iter()
        .flat_map(|&chunk| chunks_around(chunk, 1))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let (owner, cost) = (Owner::current(world), locked.len() as u64 * BLOCKS_PER_CHUNK);
    when_chunks_loaded(world, dimension, locked.clone(), Some(cost), move |world| {
        let chunks = &world.resource::<Dimensions>()[dimension].chunks;
        let checked = changeable.iter().try_for_each(|&chunk| chunks.check_chunk(chunk));
        let prepared =
            match checked.map_err(|error| EditError::from(error).into()).and_then(|()| prepare(world)) {
                Ok(prepared) => prepared,
                Err(error) => return done(world, Err(error)),
            };
        let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[dimension].chunks;
        let mut draft = chunks.draft(&locked, |chunk| changeable.contains(&chunk));
        for &chunk in &locked {
            chunks.hold(chunk);
            chunks.set_locked(chunk, true);
        }
        world.resource_mut::<Waiting>().running_count += 1;

        let worker = owner.clone();
        let job = move || {
            worker
                .catch(|| work(&mut draft, prepared))
                .map(|result| result.map(|value| (value, draft.finish_draft())))
        };
        workers::spawn(world, Lane::Bulk, job, move |world, outcome| {
            unlock(world, dimension, &locked);
            let exists = world.resource::<Dimensions>().get(dimension).is_some();
            let Some(outcome) = outcome.filter(|_| !owner.has_failed()) else { return };
            let result = outcome.and_then(|(value, finished)| {
                exists.then_some(()).ok_or(EditError::NoDimension)?;
                world.resource_mut::<Dimensions>()[dimension].chunks.adopt(finished);
                Ok(value)
            });
            owner.run(world, |world| done(world, result));
        });
    });
}

/// Loads an area, and lets `work` read a copy of it. `prepare` runs in the tick in which the copy is taken.
pub fn survey<P: Send + 'static, T: Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    prepare: impl FnOnce(&mut World) -> P + Send + Sync + 'static,
    work: impl FnOnce(&ChunkMap, P) -> T + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, EditError>) + Send + Sync + 'static,
) {
    let held: Vec<_> = match chunks_of(world, dimension, &[area]) {
        Ok(chunks) => chunks.into_iter().collect(),
        Err(error) => return done(world, Err(error)),
    };
    when_chunks_loaded(world, dimension, held.clone(), Some(0), move |world| {
        let (copy, prepared) =
            (world.resource::<Dimensions>()[dimension].chunks.draft(&held, |_| false), prepare(world));
        run_job(world, move || work(&copy, prepared), |world, value| done(world, Ok(value)));
    });
}

fn chunks_of(world: &World, dimension: DimensionId, areas: &[Area]) -> Result<BTreeSet<ChunkPos>, EditError> {
    let (chunks, mut all) = (check_queue(world, dimension)?, BTreeSet::new());
    for area in areas {
        let y = chunks.kind().min_y();
        if [area.min, area.max]
            .into_iter()
            .any(|corner| !chunks.is_inside_world([corner.x, y, corner.z].into()))
        {
            return Err(Unchangeable::OutsideWorld.into());
        }
        all.extend(area.chunks().take(MAX_BULK_CHUNKS + 1));
        if all.len() > MAX_BULK_CHUNKS {
            return Err(EditError::TooWide);
        }
    }
    Ok(all)
}

/// The chunks stay loaded until the end of the tick.
fn unlock(world: &mut World, dimension: DimensionId, locked: &[ChunkPos]) {
    world.resource_mut::<Waiting>().running_count -= 1;
    let own = &mut world.resource_mut::<Dimensions>().into_inner()[dimension];
    for &chunk in locked {
        own.chunks.set_locked(chunk, false);
        own.chunks.release(chunk);
    }
    // What had stopped ticking there, or has just appeared, is found as it is when a chunk comes into view.
    let watched: Vec<_> = locked
        .iter()
        .filter(|chunk| own.viewers.contains_key(chunk))
        .map(|&chunk| ChunkWatchedEvent(dimension, chunk))
        .collect();
    world.send_event_batch(watched);
}
