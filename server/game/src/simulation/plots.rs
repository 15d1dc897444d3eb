//! What each live chunk has to do. A plot keeps its chunk loaded until its scheduled ticks have been written back.

use std::collections::BTreeMap;

use skyholm_data::ChunkPos;
use skyholm_host::clock::Clock;
use skyholm_host::dimension::{ChunkAccess, Dimensions};
use skyholm_host::player::ChunkWatchedEvent;

use super::corner_of;
use super::scheduled::Agenda;
use crate::behaviour::{is_machine, ticks_at_random};
use crate::places::{chunks, chunks_mut, is_watched};
use crate::prelude::*;

pub(super) type PlotKey = (DimensionId, ChunkPos);

#[derive(Default, Resource)]
pub struct Plots(pub(super) BTreeMap<PlotKey, Plot>);

#[derive(Default)]
pub(super) struct Plot {
    pub agenda: Agenda,
    /// A mask of the sections that may hold something that takes random ticks.
    pub growing_sections: u32,
    /// The block entities that are at work, each with the tick in which it last was.
    pub machines: BTreeMap<BlockPos, u64>,
}

/// Wakes the block here, if it is a machine.
pub fn stir(land: &mut Land, position: BlockPos) {
    if is_machine(land.block(position)) {
        open(land.world, (land.dimension, position.to_chunk_pos())).machines.entry(position).or_default();
    }
}

/// Wakes a machine, but not before the next tick.
pub fn rest(land: &mut Land, position: BlockPos) {
    let now = land.now();
    open(land.world, (land.dimension, position.to_chunk_pos())).machines.insert(position, now);
}

pub fn has_ticked(land: &Land, position: BlockPos) -> bool {
    let plot = land.world.resource::<Plots>().0.get(&(land.dimension, position.to_chunk_pos()));
    plot.and_then(|plot| plot.machines.get(&position)) == Some(&land.now())
}

pub(super) fn put_to_sleep(land: &mut Land, position: BlockPos) {
    open(land.world, (land.dimension, position.to_chunk_pos())).machines.remove(&position);
}

/// The plot of a loaded chunk.
pub(super) fn open(world: &mut World, key: PlotKey) -> &mut Plot {
    if !world.resource::<Plots>().0.contains_key(&key) {
        let (now, chunks) = (world.resource::<Clock>().tick, chunks_mut(world, key.0));
        chunks.hold(key.1);
        let agenda = chunks.chunk(key.1).map(|chunk| Agenda::read(chunk.scheduled_ticks(), key.1, now));
        world
            .resource_mut::<Plots>()
            .0
            .insert(key, Plot { agenda: agenda.unwrap_or_default(), ..Plot::default() });
        survey(world, key);
    }
    world.resource_mut::<Plots>().into_inner().0.entry(key).or_default()
}

/// A chunk that nobody has changed is passed over. Its layers of grass have nowhere to spread.
pub(super) fn survey_watched(
    mut watched: EventReader<ChunkWatchedEvent>,
    dimensions: Res<Dimensions>,
    mut commands: Commands,
) {
    for &ChunkWatchedEvent(dimension, at) in &mut watched {
        let chunks =
            dimensions.get(dimension).map(ChunkAccess::chunks).filter(|chunks| !chunks.is_untouched(at));
        if chunks.and_then(|chunks| chunks.chunk(at)).is_some_and(|chunk| !chunk.is_empty()) {
            commands.add(move |world: &mut World| {
                match world.resource::<Plots>().0.contains_key(&(dimension, at)) {
                    true => _ = survey(world, (dimension, at)),
                    false => _ = open(world, (dimension, at)),
                }
            });
        }
    }
}

pub(super) fn take_in_changes(world: &mut World) {
    let mut placed = Vec::new();
    world.resource_mut::<Dimensions>().for_each_active(|dimension, own| {
        let positions = own
            .chunks_mut()
            .take_placed()
            .into_iter()
            .filter(|position| own.is_watched(position.to_chunk_pos()));
        placed.extend(positions.map(|position| (dimension, position, own.chunks().block(position))));
    });
    for (dimension, position, state) in placed {
        let section = (position.y - chunks(world, dimension).kind().min_y()) >> 4;
        let plot = open(world, (dimension, position.to_chunk_pos()));
        plot.growing_sections |= u32::from(ticks_at_random(state)) << section;
        if is_machine(state) {
            plot.machines.entry(position).or_default();
        }
    }
}

/// A locked chunk is about to be swapped for a copy that lacks what is written now, so its plot waits.
pub(super) fn close_idle(world: &mut World) {
    let is_idle = |&&(dimension, chunk): &&PlotKey| {
        !is_watched(world, dimension, corner_of(chunk)) && !chunks(world, dimension).is_locked(chunk)
    };
    for key in world.resource::<Plots>().0.keys().filter(is_idle).copied().collect::<Vec<_>>() {
        record(world, key);
        world.resource_mut::<Plots>().0.remove(&key);
        chunks_mut(world, key.0).release(key.1);
    }
}

pub(super) fn record_all(world: &mut World) {
    for key in world.resource::<Plots>().0.keys().copied().collect::<Vec<_>>() {
        record(world, key);
    }
}

fn record(world: &mut World, key: PlotKey) {
    let ticks =
        world.resource::<Plots>().0[&key].agenda.write(chunks(world, key.0), world.resource::<Clock>().tick);
    chunks_mut(world, key.0).set_scheduled_ticks(key.1, ticks);
}

fn survey(world: &mut World, key @ (dimension, at): PlotKey) -> Option<()> {
    let chunk = chunks(world, dimension).chunk(at)?.clone();
    let plot = world.resource_mut::<Plots>().into_inner().0.get_mut(&key)?;
    plot.growing_sections =
        chunk.sections_that_may_hold(ticks_at_random).map(|y| 1 << ((y - chunk.kind().min_y()) >> 4)).sum();
    for position in chunk.block_entity_positions(at).filter(|&position| is_machine(chunk.block(position))) {
        plot.machines.entry(position).or_default();
    }
    Some(())
}
