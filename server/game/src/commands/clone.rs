//! `clone`.

use std::collections::BTreeMap;

use skyholm_data::ChunkPos;
use skyholm_host::command::{
    BlockCoordinates, Call, Command, CommandError, CommandResult, DimensionName, Form, form,
};
use skyholm_host::dimension::Dimensions;
use skyholm_host::edit::BlockBox;

use super::arguments::names;
use super::edits::{Edited, edit, volume_limit, write};
use super::filters::BlockTest;
use crate::breaking::{is_of_a_mod, settle_neighbours};
use crate::containers::{CHUNK_IS_FULL, has_room_for_nbt};
use crate::places::chunks;
use crate::prelude::*;

names! {
    ModeName, "force, move or normal", ["force", "move", "normal"].into_iter();
}

/// Which of the source's blocks are copied.
enum Mask {
    All,
    NotAir,
    Only(BlockTest),
}

pub fn commands() -> Vec<Command> {
    let with_dimension =
        |start: Form, word, name| [start.clone(), start.words(word).arg::<DimensionName>(name)];
    let sources = with_dimension(form(""), "from", "source")
        .map(|start| start.arg::<BlockCoordinates>("begin").arg::<BlockCoordinates>("end"));
    let mut command = Command::new("clone", 2, "Copies or moves a box of blocks.");
    for start in sources.into_iter().flat_map(|source| with_dimension(source, "to", "target")) {
        let start = start.arg::<BlockCoordinates>("destination");
        let with_mode = |mask: Form| mask.optional::<ModeName>("mode");
        command = command
            .on(start.clone(), |call| submit(call, Mask::All))
            .on(with_mode(start.clone().words("replace")), |call| submit(call, Mask::All))
            .on(with_mode(start.clone().words("masked")), |call| submit(call, Mask::NotAir))
            .on(with_mode(start.words("filtered").arg::<BlockTest>("filter")), |call| {
                submit(call, Mask::Only(call.arg::<BlockTest>("filter").checked()?.clone()))
            });
    }
    vec![command]
}

fn submit(call: &mut Call, mask: Mask) -> CommandResult {
    let from = (dimension(call, "source")?, Area::between(call.block("begin"), call.block("end")));
    let corner = call.block("destination");
    let to = (dimension(call, "target")?, Area::between(corner, corner + (from.1.max - from.1.min)));
    let mode = call.optional::<ModeName>("mode").map_or("normal", |mode| mode.0);
    if mode == "normal" && from.0 == to.0 && from.1.overlap(to.1).is_some() {
        return Err("The source and the destination overlap, which needs `force` or `move`".into());
    }
    edit(call, vec![from, to], volume_limit(call.world), move |world| {
        copy(world, from, to, &mask, mode == "move")
    })
}

fn dimension(call: &Call, argument: &str) -> Result<DimensionId, CommandError> {
    let Some(DimensionName(name)) = call.optional(argument) else {
        return Ok(call.source.location.dimension);
    };
    Ok(call
        .world
        .resource::<Dimensions>()
        .find(name)
        .ok_or_else(|| format!("There is no dimension named `{name}`"))?)
}

/// All is read before anything is written, and a moved block leaves its place in the same step. So no item is in both.
fn copy(world: &mut World, from: BlockBox, to: BlockBox, mask: &Mask, is_move: bool) -> Edited {
    let (source, offset) = (chunks(world, from.0), to.1.min - from.1.min);
    let is_picked = |&at: &BlockPos| match mask {
        Mask::All => true,
        Mask::NotAir => !source.block(at).is_air(),
        Mask::Only(test) => test.passes(source, at),
    };
    let cells: Vec<_> = from.1.positions().filter(is_picked).collect();
    if cells.is_empty() {
        return Err("No blocks were cloned".into());
    }
    if let Some(BlockPos { x, y, z }) = cells.iter().find(|&&at| is_move && is_of_a_mod(source, at)) {
        return Err(format!("The block at {x}, {y}, {z} is a mod's, and would lose what it holds").into());
    }
    check_room(world, from.0, to.0, &cells, offset, is_move)?;
    let read = |&at: &BlockPos| {
        let state = source.block(at);
        // Even a block with no data must replace that of its like at the destination.
        let nbt = state.block_entity_kind().map(|_| source.block_entity(at).cloned().unwrap_or_default());
        (at + offset, Block { state, nbt })
    };
    let copies: Vec<_> = cells.iter().map(read).collect();
    let emptied = cells.iter().filter(|_| is_move).map(|&at| (at, BlockState::AIR.into()));
    let (mut left, mut arrived) = (write(world, from.0, emptied), write(world, to.0, copies.into_iter()));
    if from.0 == to.0 {
        arrived.append(&mut left);
    }
    settle_neighbours(world, to.0, arrived);
    settle_neighbours(world, from.0, left);
    Ok((cells.len(), format!("Cloned {} block(s)", cells.len()).into()))
}

/// Whether each chunk can take the NBT that it gains.
fn check_room(
    world: &World,
    from: DimensionId,
    to: DimensionId,
    cells: &[BlockPos],
    offset: BlockPos,
    is_move: bool,
) -> Result<(), &'static str> {
    let size = |dimension, at| {
        chunks(world, dimension).block_entity(at).map_or(0, |nbt| nbt.written_size("") as i64)
    };
    // What is both moved away and overwritten frees its room only once.
    let mut freed: rustc_hash::FxHashSet<_> = cells.iter().map(|&at| at + offset).collect();
    freed.extend(cells.iter().filter(|_| is_move && from == to));
    let gains = cells.iter().map(|&at| (at + offset, size(from, at)));
    let mut growths = BTreeMap::<ChunkPos, (BlockPos, i64)>::new();
    for (at, change) in gains.chain(freed.into_iter().map(|at| (at, -size(to, at)))).filter(|own| own.1 != 0)
    {
        growths.entry(at.to_chunk_pos()).or_insert((at, 0)).1 += change;
    }
    let fits = |(at, growth): (BlockPos, i64)| has_room_for_nbt(world, to, at, growth.max(0) as usize);
    growths.into_values().all(fits).then_some(()).ok_or(CHUNK_IS_FULL)
}
