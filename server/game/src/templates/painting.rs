//! Putting in the live world what generation would make.

use bevy_ecs::prelude::*;
use skyholm_data::BlockPos;
use skyholm_host::dimension::DimensionId;
use skyholm_host::edit::{EditError, rebuild};
use skyholm_host::generation::{self, LatestWorldgen};
use skyholm_world::generation::Canvas;
use skyholm_world::{Area, ChunkMap};

use crate::containers::MAX_CHUNK_NBT_BYTES;

/// Lets `work` change a canvas that reaches `radius` chunks from that of `origin`, off the tick and whole or not at all.
pub fn paint<T: Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    origin: BlockPos,
    radius: i32,
    work: impl FnOnce(&mut Canvas) -> T + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, EditError>) + Send + Sync + 'static,
) {
    let (worldgen, land) = (world.resource::<LatestWorldgen>().0.clone(), generation::land(world, dimension));
    let area = Area::around(origin, radius * 16);
    let work = move |chunks: &mut ChunkMap| {
        let painted = Canvas::paint(&worldgen, &land, chunks, origin.to_chunk_pos(), radius, work);
        let mut all = area.chunks().filter_map(|at| chunks.chunk(at));
        let is_too_full = all.any(|chunk| chunk.block_entity_byte_count() > MAX_CHUNK_NBT_BYTES);
        if is_too_full { Err(EditError::TooMuchNbt) } else { Ok(painted) }
    };
    rebuild(world, dimension, &[area], work, move |world, result| {
        let result = result.map(|(value, leftovers)| {
            super::bring_to_life(world, dimension, &leftovers.springs, leftovers.entities);
            value
        });
        done(world, result);
    });
}
