//! What the commands that change blocks share: their limit, and when they act.

use skyholm_data::Text;
use skyholm_data::text::translated;
use skyholm_host::command::{Call, CommandResult};
use skyholm_host::edit::{BlockBox, EditError, check_boxes, claim_boxes_now, when_changeable};

use super::conclude;
use crate::places::chunks_mut;
use crate::prelude::*;

/// The command's result and what it says, or why it failed.
pub type Edited = Result<(usize, Text), Text>;

/// How many blocks one command may go over.
pub fn volume_limit(world: &World) -> u64 {
    rules::number(world, "commandModificationBlockLimit").max(0) as u64
}

/// Runs `work` once the boxes can be changed. If something waits for the outcome, such as a function's next line, and
/// they are loaded, that is now.
pub fn edit(
    call: &mut Call,
    boxes: Vec<BlockBox>,
    limit: u64,
    work: impl FnOnce(&mut World) -> Edited + Send + Sync + 'static,
) -> CommandResult {
    check_boxes(call.world, &boxes, limit).map_err(explain)?;
    if call.is_awaited() && claim_boxes_now(call.world, &boxes) {
        let (count, message) = work(call.world)?;
        return conclude(call, count, message);
    }
    let source = call.source.clone();
    when_changeable(call.world, boxes, move |world, verdict| {
        match verdict.map_err(explain).and_then(|()| work(world)) {
            Ok((_, message)) => source.announce(world, message),
            Err(message) => source.fail(world, message),
        }
    });
    Ok(())
}

pub fn explain(error: EditError) -> Text {
    match error {
        EditError::TooLarge { limit, volume } => translated("commands.fill.toobig", &[&limit, &volume]),
        other => other.to_string().into(),
    }
}

/// Sets blocks, and gives each cell that changed, with the state that it had.
pub fn write(
    world: &mut World,
    dimension: DimensionId,
    blocks: impl Iterator<Item = (BlockPos, Block)>,
) -> Vec<(BlockPos, BlockState)> {
    let chunks = chunks_mut(world, dimension);
    let set = |(at, block): (BlockPos, Block)| {
        let old = chunks.block(at);
        (chunks.set_block(at, block) == Ok(true)).then_some((at, old))
    };
    blocks.filter_map(set).collect()
}
