//! `setblock` and `fill`. Unlike vanilla's, they load the chunks that they need.

use std::sync::{Arc, OnceLock};

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, BlockState, Text};
use skyholm_host::command::{BlockCoordinates, BlockPattern, Call, Command, CommandResult, form};
use skyholm_host::edit::{EditError, EditResult, edit_area};
use skyholm_world::{Area, Block, ChunkMap};

use crate::blocks::shapes::fitted;
use crate::breaking::{drop_everything, settle_neighbours};
use crate::places::{chunks, chunks_mut};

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
        fill = fill.on(
            if word == "replace" { parts.optional::<BlockPattern>("filter") } else { parts },
            move |call| fill_box(call, mode),
        );
    }
    vec![setblock, fill]
}

fn set_block(call: &mut Call, mode: Mode) -> CommandResult {
    let at = position(call, "position");
    let success = move |_| translated("commands.setblock.success", &[&at.x, &at.y, &at.z]);
    submit(call, Area::around(at, 0), mode, success, "commands.setblock.failed")
}

fn fill_box(call: &mut Call, mode: Mode) -> CommandResult {
    let area = Area::between(position(call, "from"), position(call, "to"));
    submit(call, area, mode, |count| translated("commands.fill.success", &[&count]), "commands.fill.failed")
}

fn position(call: &Call, name: &str) -> BlockPos {
    call.arg::<BlockCoordinates>(name).resolve(&call.source.location)
}

fn submit(
    call: &mut Call,
    area: Area,
    mode: Mode,
    success: impl FnOnce(usize) -> Text + Send + Sync + 'static,
    unchanged: &'static str,
) -> CommandResult {
    let (pattern, filter) =
        (call.arg::<BlockPattern>("block").clone(), call.optional::<BlockPattern>("filter").cloned());
    let nbt_size = pattern.block.nbt.as_ref().map_or(0, |nbt| nbt.written_size("") as u64);
    if nbt_size.saturating_mul(area.volume()) > MAX_COPIED_NBT_BYTES {
        return Err(
            format!("That would copy more NBT than the limit of {} MiB", MAX_COPIED_NBT_BYTES >> 20).into()
        );
    }
    // A block whose properties were spelt out gets exactly those.
    let fits_in = pattern.named.is_empty() && !pattern.block.state.to_kind().props().is_empty();
    let (source, dimension) = (call.source.clone(), call.source.location.dimension);
    let old_states = Arc::new(OnceLock::<FxHashMap<_, _>>::new());
    let noted = old_states.clone();
    let plan = move |world: &mut World| {
        let before = area.positions().map(|at| (at, chunks(world, dimension).block(at)));
        noted.get_or_init(|| before.filter(|own| !own.1.is_air()).collect());
        if mode == Mode::Destroy {
            area.positions().for_each(|at| drop_everything(world, dimension, at, None));
        }
        let chunks = chunks(world, dimension);
        let cells =
            area.positions().filter(|&at| filter.as_ref().is_none_or(|filter| passes(filter, chunks, at)));
        let blocks = cells.filter_map(|at| match mode {
            Mode::Keep if !chunks.block(at).is_air() => None,
            Mode::Outline if !area.is_on_surface(at) => None,
            Mode::Hollow if !area.is_on_surface(at) => Some((at, Block::from(BlockState::AIR))),
            // What it held has just been dropped, so even the same block must start empty.
            Mode::Destroy => Some((
                at,
                Block {
                    nbt: pattern.block.nbt.clone().or(chunks.block_entity(at).map(|_| Default::default())),
                    ..pattern.block
                },
            )),
            _ => Some((at, pattern.block.clone())),
        });
        blocks.collect()
    };
    edit_area(call.world, dimension, area, plan, move |world: &mut World, result: EditResult| match result {
        Ok(changed) if changed.is_empty() => source.fail(world, translated(unchanged, &[])),
        Ok(changed) => {
            let chunks = chunks_mut(world, dimension);
            for &at in changed.iter().filter(|_| fits_in) {
                chunks
                    .set_block(at, fitted(chunks, at, chunks.block(at)))
                    .expect("the edit has just set this block");
            }
            source.announce(world, success(changed.len()));
            let old_state =
                |at| old_states.get().and_then(|all| all.get(&at).copied()).unwrap_or(BlockState::AIR);
            settle_neighbours(world, dimension, changed.into_iter().map(|at| (at, old_state(at))).collect());
        }
        Err(EditError::TooLarge { limit, volume }) => {
            source.fail(world, translated("commands.fill.toobig", &[&limit, &volume]))
        }
        Err(error) => source.fail(world, error.to_string()),
    });
    Ok(())
}

fn passes(filter: &BlockPattern, chunks: &ChunkMap, at: BlockPos) -> bool {
    let has =
        |(key, value): (&String, _)| chunks.block_entity(at).and_then(|nbt| nbt.get(key)) == Some(value);
    filter.matches(chunks.block(at)) && filter.block.nbt.iter().flatten().all(has)
}
