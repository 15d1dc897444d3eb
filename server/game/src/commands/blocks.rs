//! `setblock` and `fill`. Unlike vanilla's, they load the chunks that they need.

use skyholm_data::Text;
use skyholm_data::text::translated;
use skyholm_host::command::{BlockCoordinates, BlockPattern, Call, Command, CommandResult, form};

use super::edits::{edit, volume_limit, write};
use super::filters::BlockTest;
use crate::blocks::shapes::fitted;
use crate::breaking::{drop_everything, settle_neighbours};
use crate::places::{chunks, chunks_mut};
use crate::prelude::*;

/// How much NBT one command may copy into the world.
const MAX_COPIED_NBT_BYTES: u64 = 16 << 20;

/// Which cells of the box are set.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Replace,
    /// All, and what was there drops.
    Destroy,
    /// Only air.
    Keep,
    /// Only the surface.
    Outline,
    /// The surface, with air inside.
    Hollow,
}

pub fn commands() -> Vec<Command> {
    let modes =
        [("", Mode::Replace), ("replace", Mode::Replace), ("destroy", Mode::Destroy), ("keep", Mode::Keep)];
    let mut setblock = Command::new("setblock", 2, "Sets one block.");
    for (word, mode) in modes {
        let parts = form("").arg::<BlockCoordinates>("position").arg::<BlockPattern>("block").words(word);
        setblock = setblock.on(parts, move |call| set_block(call, mode));
    }

    let corners = || {
        form("").arg::<BlockCoordinates>("from").arg::<BlockCoordinates>("to").arg::<BlockPattern>("block")
    };
    let mut fill = Command::new("fill", 2, "Sets a box of blocks.");
    for (word, mode) in modes.into_iter().chain([("outline", Mode::Outline), ("hollow", Mode::Hollow)]) {
        let parts = corners().words(word);
        fill = fill
            .on(if word == "replace" { parts.optional::<BlockTest>("filter") } else { parts }, move |call| {
                fill_box(call, mode)
            });
    }
    vec![setblock, fill]
}

fn set_block(call: &mut Call, mode: Mode) -> CommandResult {
    let at = call.block("position");
    let success = move |_| translated("commands.setblock.success", &[&at.x, &at.y, &at.z]);
    submit(call, Area::around(at, 0), 1, mode, success, "commands.setblock.failed")
}

fn fill_box(call: &mut Call, mode: Mode) -> CommandResult {
    let (area, limit) = (Area::between(call.block("from"), call.block("to")), volume_limit(call.world));
    submit(
        call,
        area,
        limit,
        mode,
        |count| translated("commands.fill.success", &[&count]),
        "commands.fill.failed",
    )
}

fn submit(
    call: &mut Call,
    area: Area,
    limit: u64,
    mode: Mode,
    success: impl FnOnce(usize) -> Text + Send + Sync + 'static,
    unchanged: &'static str,
) -> CommandResult {
    let (pattern, dimension) = (call.arg::<BlockPattern>("block").clone(), call.source.location.dimension);
    let filter = call.optional("filter").map(BlockTest::checked).transpose()?.cloned();
    let nbt_size = pattern.block.nbt.as_ref().map_or(0, |nbt| nbt.written_size("") as u64);
    if nbt_size.saturating_mul(area.volume()) > MAX_COPIED_NBT_BYTES {
        return Err(
            format!("That would copy more NBT than the limit of {} MiB", MAX_COPIED_NBT_BYTES >> 20).into()
        );
    }
    // A block whose properties were spelt out gets exactly those.
    let fits_in = pattern.named.is_empty() && !pattern.block.state.to_kind().props().is_empty();
    edit(call, vec![(dimension, area)], limit, move |world| {
        if mode == Mode::Destroy {
            area.positions().for_each(|at| drop_everything(world, dimension, at, None));
        }
        let chunks = chunks(world, dimension);
        let cells =
            area.positions().filter(|&at| filter.as_ref().is_none_or(|filter| filter.passes(chunks, at)));
        let blocks: Vec<_> =
            cells.filter_map(|at| Some((at, block_for(chunks, area, at, mode, &pattern.block)?))).collect();
        let changed = write(world, dimension, blocks.into_iter());
        let (chunks, count) = (chunks_mut(world, dimension), changed.len());
        for &(at, _) in changed.iter().filter(|_| fits_in) {
            chunks
                .set_block(at, fitted(chunks, at, chunks.block(at)))
                .expect("the edit has just set this block");
        }
        if count == 0 {
            return Err(translated(unchanged, &[]));
        }
        settle_neighbours(world, dimension, changed);
        Ok((count, success(count)))
    })
}

fn block_for(chunks: &ChunkMap, area: Area, at: BlockPos, mode: Mode, block: &Block) -> Option<Block> {
    match mode {
        Mode::Keep if !chunks.block(at).is_air() => None,
        Mode::Outline if !area.is_on_surface(at) => None,
        Mode::Hollow if !area.is_on_surface(at) => Some(BlockState::AIR.into()),
        // What it held has just been dropped, so even the same block must start empty.
        Mode::Destroy => Some(Block {
            nbt: block.nbt.clone().or(chunks.block_entity(at).map(|_| Compound::new())),
            ..*block
        }),
        _ => Some(block.clone()),
    }
}
