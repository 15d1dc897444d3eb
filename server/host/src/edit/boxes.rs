//! Work on whole boxes of blocks, as commands do it: at once where that is possible, and else when they have loaded.

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;
use skyholm_world::Area;
use skyholm_world::chunk_map::Unchangeable;

use super::{EditError, MAX_BULK_CHUNKS, check_queue};
use crate::dimension::{DimensionId, Dimensions};
use crate::loading::{Waiting, when_chunks_loaded};

/// The most blocks that a box may hold, whatever limit is asked for.
const MAX_BOX_VOLUME: u64 = 262_144;
/// Once this many blocks have been changed at once in a tick, further edits wait their turn.
const MAX_BLOCKS_AT_ONCE: u64 = 262_144;
/// Light reaches 15 blocks, and stored neighbours must be loaded to be relit.
const LIGHT_MARGIN: i32 = 16;

/// Some blocks of a dimension.
pub type BlockBox = (DimensionId, Area);

/// Finds what rules an edit out, whether or not its chunks are loaded. `limit` is for each box's volume.
pub fn check_boxes(world: &World, boxes: &[BlockBox], limit: u64) -> Result<(), EditError> {
    boxes.iter().try_for_each(|&(dimension, area)| {
        let (chunks, limit, volume) =
            (check_queue(world, dimension)?, limit.min(MAX_BOX_VOLUME), area.volume());
        if !chunks.is_inside_world(area.min) || !chunks.is_inside_world(area.max) {
            Err(Unchangeable::OutsideWorld.into())
        } else if volume > limit {
            Err(EditError::TooLarge { limit, volume })
        } else {
            area.chunks().nth(MAX_BULK_CHUNKS).map_or(Ok(()), |_| Err(EditError::TooWide))
        }
    })
}

/// Whether checked boxes can be changed right now without overtaking an earlier edit. If so, they count against the tick.
pub fn claim_boxes_now(world: &mut World, boxes: &[BlockBox]) -> bool {
    let (dimensions, waiting) = (world.resource::<Dimensions>(), world.resource::<Waiting>());
    let is_ready = |&(dimension, area): &BlockBox| {
        let chunks = &dimensions[dimension].chunks;
        area.grown(LIGHT_MARGIN).chunks().all(|at| chunks.chunk(at).is_some() && !chunks.is_locked(at))
            && !waiting.has_edit_in(dimension, area)
    };
    let is_claimed = waiting.prompt_block_count < MAX_BLOCKS_AT_ONCE
        && boxes.iter().all(is_ready)
        && check_changeable(world, boxes).is_ok();
    if is_claimed {
        world.resource_mut::<Waiting>().prompt_block_count += volume_of(boxes);
    }
    is_claimed
}

/// Loads checked boxes, and runs `work` in its turn among the edits. It is told whether they can all be changed.
pub fn when_changeable(
    world: &mut World,
    boxes: Vec<BlockBox>,
    work: impl FnOnce(&mut World, Result<(), EditError>) + Send + Sync + 'static,
) {
    let chunks_in = |dimension| -> Vec<ChunkPos> {
        let own = boxes.iter().filter(|own| own.0 == dimension);
        own.flat_map(|own| own.1.grown(LIGHT_MARGIN).chunks()).collect()
    };
    let (Some(&(first, _)), Some(&(last, _))) = (boxes.first(), boxes.last()) else {
        return work(world, Ok(()));
    };
    let (here, there, volume) = (chunks_in(first), chunks_in(last), Some(volume_of(&boxes)));
    let finish = move |world: &mut World| {
        let verdict = check_changeable(world, &boxes);
        work(world, verdict);
    };
    if first == last {
        return when_chunks_loaded(world, first, here, volume, finish);
    }
    // A wait holds the chunks of one dimension, so those of the first are held by hand during the second.
    when_chunks_loaded(world, first, here.clone(), volume, move |world| {
        let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[first].chunks;
        here.iter().for_each(|&position| chunks.hold(position));
        when_chunks_loaded(world, last, there, volume, move |world| {
            finish(world);
            let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[first].chunks;
            here.into_iter().for_each(|position| chunks.release(position));
        });
    });
}

fn check_changeable(world: &World, boxes: &[BlockBox]) -> Result<(), EditError> {
    boxes.iter().try_for_each(|&(dimension, area)| {
        let chunks = &world.resource::<Dimensions>().get(dimension).ok_or(EditError::NoDimension)?.chunks;
        Ok(area.chunks().try_for_each(|position| chunks.check_chunk(position))?)
    })
}

fn volume_of(boxes: &[BlockBox]) -> u64 {
    boxes.iter().map(|own| own.1.volume()).max().unwrap_or(0)
}
