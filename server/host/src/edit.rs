//! Changes to many blocks, loaded or not. An edit is applied within one tick, whole or not at all.

mod boxes;
mod bulk;

use bevy_ecs::prelude::*;
use skyholm_data::BlockPos;
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::{Area, Block, ChunkMap};

pub use self::boxes::{BlockBox, check_boxes, claim_boxes_now, when_changeable};
pub use self::bulk::{rebuild, rebuild_after, survey};
use crate::dimension::{DimensionId, Dimensions};
use crate::loading::{Waiting, when_loaded};

/// The most blocks that an edit's box may hold.
pub const MAX_EDIT_VOLUME: u64 = 32_768;
/// The most chunks that an edit off the tick may lie in.
pub const MAX_BULK_CHUNKS: usize = 4096;
/// The most edits that may wait at once.
pub const MAX_WAITING_EDITS: usize = 1024;

/// Why an edit was not made. The world is unchanged in every case.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// One of its blocks cannot be changed.
    #[error(transparent)]
    Unchangeable(#[from] Unchangeable),
    /// Its box holds too many blocks.
    #[error("The limit is {limit} blocks, and that area has {volume}")]
    TooLarge {
        /// How many are allowed.
        limit: u64,
        /// How many it has.
        volume: u64,
    },
    /// It lies in too many chunks.
    #[error("That lies in more chunks than the limit of {MAX_BULK_CHUNKS}")]
    TooWide,
    /// A chunk would hold more NBT than can be read back.
    #[error("That would put more NBT in a chunk than the limit of 6 MiB")]
    TooMuchNbt,
    /// Too many edits wait already.
    #[error("{MAX_WAITING_EDITS} edits are waiting already, which is the limit")]
    Busy,
    /// Its dimension has been dropped.
    #[error("That dimension no longer exists")]
    NoDimension,
}

/// The blocks that an edit changed, or why it changed none.
pub type EditResult = Result<Vec<BlockPos>, EditError>;

/// Loads what is needed and puts blocks in the world, with no effect on their neighbours.
///
/// `done` runs in the same tick as the change, so what it saves is in the same checkpoint. If the edit
/// is refused outright, it runs before this returns.
pub fn place_blocks(
    world: &mut World,
    dimension: DimensionId,
    blocks: Vec<(BlockPos, Block)>,
    done: impl FnOnce(&mut World, EditResult) + Send + Sync + 'static,
) {
    let cells = blocks.iter().map(|&(position, _)| Area::around(position, 0));
    match cells.reduce(Area::union) {
        Some(area) => edit_area(world, dimension, area, |_| blocks, done),
        None => done(world, Ok(Vec::new())),
    }
}

/// Like [`place_blocks`], but `plan` chooses the blocks, all within `area`, once that has loaded and is
/// known to be changeable.
pub fn edit_area(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    plan: impl FnOnce(&mut World) -> Vec<(BlockPos, Block)> + Send + Sync + 'static,
    done: impl FnOnce(&mut World, EditResult) + Send + Sync + 'static,
) {
    if let Err(error) = check(world, dimension, area) {
        return done(world, Err(error));
    }
    // Light reaches 15 blocks, and stored neighbours must be loaded to be relit.
    when_loaded(world, dimension, area.grown(16), Some(area.volume()), move |world| {
        let result = apply(world, dimension, area, plan);
        done(world, result);
    });
}

fn check(world: &World, dimension: DimensionId, area: Area) -> Result<(), EditError> {
    let chunks = check_queue(world, dimension)?;
    if !chunks.is_inside_world(area.min) || !chunks.is_inside_world(area.max) {
        return Err(Unchangeable::OutsideWorld.into());
    }
    let (limit, volume) = (MAX_EDIT_VOLUME, area.volume());
    if volume > limit { Err(EditError::TooLarge { limit, volume }) } else { Ok(()) }
}

fn check_queue(world: &World, dimension: DimensionId) -> Result<&ChunkMap, EditError> {
    let chunks = &world.resource::<Dimensions>().get(dimension).ok_or(EditError::NoDimension)?.chunks;
    if world.resource::<Waiting>().edit_count() >= MAX_WAITING_EDITS {
        Err(EditError::Busy)
    } else {
        Ok(chunks)
    }
}

fn apply(
    world: &mut World,
    id: DimensionId,
    area: Area,
    plan: impl FnOnce(&mut World) -> Vec<(BlockPos, Block)>,
) -> EditResult {
    let chunks = &world.resource::<Dimensions>().get(id).ok_or(EditError::NoDimension)?.chunks;
    area.chunks().try_for_each(|position| chunks.check_chunk(position))?;
    let blocks = plan(world);
    let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[id].chunks;
    let changed = blocks
        .into_iter()
        .filter_map(|(position, block)| (chunks.set_block(position, block) == Ok(true)).then_some(position));
    Ok(changed.collect())
}
