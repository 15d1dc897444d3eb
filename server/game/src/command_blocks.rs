//! Command blocks: impulse, repeating and chain. They run only under `enable-command-block`.

use std::borrow::Cow;

use skyholm_data::protocol::packets::play::BlockEntityUpdateS2c;
use skyholm_data::text::to_plain;
use skyholm_data::{BlockEntityKind, Text};
use skyholm_host::Settings;
use skyholm_host::command::{self, Source};
use skyholm_host::functions::last_line_count;
use skyholm_host::level::Level;
use skyholm_host::player::tell;

use crate::containers::{CHUNK_IS_FULL, has_room_for_nbt};
use crate::places::{chunks_mut, send};
use crate::prelude::*;
use crate::redstone::{readings, signal};

/// By the protocol's number for their mode.
const KINDS: [BlockKind; 3] =
    [BlockKind::ChainCommandBlock, BlockKind::RepeatingCommandBlock, BlockKind::CommandBlock];
/// No more of an answer is kept.
const MAX_OUTPUT_BYTES: usize = 2048;
/// What one command counts as in its area's budget.
const COST: u32 = 24;

/// The client opens its editor by itself, and waits for what to fill it with.
pub fn open(actor: &mut Actor, position: BlockPos) -> Option<Outcome> {
    let data = Cow::Owned(actor.chunks().block_entity(position).filter(|_| actor.is_game_master())?.clone());
    send(
        actor.world,
        actor.player,
        &BlockEntityUpdateS2c { position, kind: (BlockEntityKind::CommandBlock.id() as i32).into(), data },
    );
    Some(Ok(()))
}

/// The flags say whether it keeps its output, is conditional, and needs no redstone.
pub fn edit(actor: &mut Actor, position: BlockPos, command: &str, mode: i32, flags: u8) -> Outcome {
    let old = Some(actor.chunks().block(position))
        .filter(|old| KINDS.contains(&old.to_kind()))
        .ok_or(Refusal::Silent)?;
    let kind = *KINDS.get(mode as usize).ok_or(Refusal::Silent)?;
    actor
        .is_game_master()
        .then_some(())
        .ok_or("Only an operator in creative mode can edit a command block")?;
    is_enabled(actor.world)
        .then_some(())
        .ok_or("Command blocks are off. Set enable-command-block=true in server.properties")?;
    actor.check_allowed(ActionKind::Place, position)?;
    has_room_for_nbt(actor.world, actor.location.dimension, position, command.len())
        .then_some(())
        .ok_or(CHUNK_IS_FULL)?;
    let mut nbt = actor.chunks().block_entity(position).cloned().unwrap_or_default();
    // One that needs no redstone runs once for having become so.
    let was_automatic = nbt.is_set("auto");
    nbt.retain(|key, _| key != "LastOutput" && (was_automatic || key != "LastExecution"));
    nbt.extend(compound! { "Command" => command, "TrackOutput" => flags & 1 != 0, "auto" => flags & 4 != 0, "SuccessCount" => 0 });
    actor.set_blocks([(
        position,
        Block {
            state: old.turned_into(kind).with_flag(PropName::Conditional, flags & 2 != 0),
            nbt: Some(nbt),
        },
    )]);
    tell(actor.world, actor.player, format!("Command set: {command}"));
    Ok(())
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let (was_powered, is_powered) =
        (land.number(position, "powered") != 0, signal::received(land, position) > 0);
    if was_powered != is_powered {
        set(land, position, "powered", is_powered);
    }
    let is_due = match state.to_kind() {
        BlockKind::RepeatingCommandBlock => is_active(land, position),
        BlockKind::CommandBlock if land.number(position, "auto") != 0 => {
            land.nbt(position).is_some_and(|nbt| !nbt.contains_key("LastExecution"))
        }
        kind => kind == BlockKind::CommandBlock && is_powered && !was_powered,
    };
    if is_due && is_enabled(land.world) {
        land.schedule(position, 1);
    }
}

/// Runs it, and then the chain that it points into.
pub fn tick(land: &mut Land, first: BlockPos, state: BlockState) {
    if !is_enabled(land.world) {
        return;
    }
    let now = land.world.resource::<Level>().age();
    run(land, first, now);
    let (mut position, mut facing) = (first, state.facing());
    for _ in 0..rules::number(land.world, "maxCommandChainLength") {
        let Some(next) = facing
            .map(|facing| position.step(facing))
            .filter(|&next| land.block(next).is(BlockKind::ChainCommandBlock))
        else {
            break;
        };
        // Each runs once in a tick, which ends a chain that loops.
        if land.nbt(next).is_none_or(|nbt| nbt.long("LastExecution") == Some(now))
            || land.chunks().check_changeable(next).is_err()
        {
            break;
        }
        (position, facing) = (next, land.block(next).facing());
        set(land, position, "LastExecution", now);
        if is_active(land, position) {
            run(land, position, now);
        }
    }
    if land.block(first).is(BlockKind::RepeatingCommandBlock) && is_active(land, first) {
        land.schedule(first, 1);
    }
}

fn is_enabled(world: &World) -> bool {
    world.resource::<Settings>().properties.enable_command_block
}

fn is_active(land: &Land, position: BlockPos) -> bool {
    land.number(position, "powered") != 0 || land.number(position, "auto") != 0
}

fn set(land: &mut Land, position: BlockPos, key: &str, value: impl Into<skyholm_data::Value>) {
    if KINDS.contains(&land.block(position).to_kind()) {
        land.nbt_mut(position).into_iter().next().map(|nbt| nbt.insert(key, value));
    }
}

fn run(land: &mut Land, position: BlockPos, now: i64) -> Option<()> {
    let (state, nbt) = (land.block(position), land.nbt(position)?);
    let is_met = !state.flag(PropName::Conditional)
        || land.number(position.step(state.facing()?.opposite()), "SuccessCount") > 0;
    let (line, old_count) = (nbt.string("Command").unwrap_or("").to_owned(), nbt.int("SuccessCount"));
    let name = nbt
        .string("CustomName")
        .and_then(|json| json.parse().ok())
        .map_or("@".into(), |name: Text| to_plain(&name));
    let place =
        Location { position: middle_of(position), ..Location::at_block(land.dimension, position, 0.0) };
    set(land, position, "LastExecution", now);
    set(land, position, "conditionMet", is_met);
    let count = if is_met && !line.is_empty() {
        let count = command::run(land.world, Source::block(name, place, record_output), &line) as i32;
        land.spend(last_line_count(land.world) as u32);
        count
    } else {
        0
    };
    land.spend(COST * (1 + count as u32) + line.len() as u32 / 16);
    if old_count != Some(count) {
        set(land, position, "SuccessCount", count);
        readings::tell_comparators(land, position);
    }
    Some(())
}

/// An answer may come some ticks later, when the block or its dimension has gone.
fn record_output(world: &mut World, at: Location, message: Text) {
    let (position, json) = (BlockPos::from_pos(at.position), serde_json::json!(message).to_string());
    let is_there = world
        .resource::<skyholm_host::dimension::Dimensions>()
        .get(at.dimension)
        .and_then(|own| own.block(position))
        .is_some_and(|state| KINDS.contains(&state.to_kind()));
    let nbt = is_there.then(|| chunks_mut(world, at.dimension).block_entity_mut(position)).flatten();
    if let Some(nbt) = nbt.filter(|nbt| nbt.int("TrackOutput") != Some(0) && json.len() <= MAX_OUTPUT_BYTES) {
        nbt.insert("LastOutput", json);
    }
}
