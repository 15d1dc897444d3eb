//! Repeaters and comparators. Each faces its input.

use super::{pass_on, readings, signal};
use crate::prelude::*;
use crate::simulation::Update;

const COMPARATOR_DELAY: u32 = 2;

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let is_powered = state.flag(PropName::Powered);
    // One that feeds the back or side of another goes first, so that a lock beats the signal that it holds.
    let ahead = land.block(position.step(facing(state).opposite()));
    let leads = is_diode(ahead) && ahead.facing() != Some(facing(state).opposite());
    if state.is(BlockKind::Comparator) {
        let output = compared(land, position, state);
        if output != land.number(position, "OutputSignal") || is_powered != (output > 0) {
            land.schedule_with_priority(position, COMPARATOR_DELAY, -i32::from(leads));
        }
        return;
    }
    let is_locked = side_input(land, position, state) > 0;
    land.set(position, state.with_flag(PropName::Locked, is_locked));
    if !is_locked && is_powered != (input(land, position, state) > 0) {
        land.schedule_with_priority(
            position,
            delay(state),
            if leads { -3 } else { -1 - i32::from(is_powered) },
        );
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) {
    if state.is(BlockKind::Comparator) {
        let (old, output) = (land.number(position, "OutputSignal"), compared(land, position, state));
        land.nbt_mut(position).into_iter().for_each(|nbt| drop(nbt.insert("OutputSignal", output)));
        if !land.set(position, state.with_flag(PropName::Powered, output > 0)) && old != output {
            land.queue(Update::Poke(position.step(facing(state).opposite())));
            pass_on(land, position, state);
        }
    } else if side_input(land, position, state) == 0 {
        // It turns on even if its input has gone, so no pulse is shorter than its delay.
        let is_on = !state.flag(PropName::Powered) || input(land, position, state) > 0;
        land.set(position, state.with_flag(PropName::Powered, is_on));
    }
}

/// A click: the next delay, or the other mode.
pub fn adjust(land: &mut Land, position: BlockPos, state: BlockState) {
    let mode = if state.get(PropName::Mode) == Some(PropValue::Compare) {
        PropValue::Subtract
    } else {
        PropValue::Compare
    };
    land.set(
        position,
        state.set(PropName::Mode, mode).with_number(PropName::Delay, state.number(PropName::Delay) % 4 + 1),
    );
}

fn is_diode(state: BlockState) -> bool {
    matches!(state.to_kind(), BlockKind::Repeater | BlockKind::Comparator)
}

fn facing(state: BlockState) -> Direction {
    state.facing().unwrap_or(Direction::North)
}

fn delay(repeater: BlockState) -> u32 {
    2 * repeater.number(PropName::Delay) as u32
}

/// Wire behind it counts whichever way it points.
fn input(land: &Land, position: BlockPos, state: BlockState) -> i32 {
    let behind = land.block(position.step(facing(state)));
    let wire = if behind.is(BlockKind::RedstoneWire) { behind.number(PropName::Power) } else { 0 };
    signal::from_side(land, position, facing(state), true).max(wire)
}

/// Only another diode locks a repeater.
fn side_input(land: &Land, position: BlockPos, state: BlockState) -> i32 {
    let inputs = [facing(state).clockwise(), facing(state).counter_clockwise()].map(|side| {
        match land.block(position.step(side)) {
            other if state.is(BlockKind::Repeater) && !is_diode(other) => 0,
            BlockState::REDSTONE_BLOCK => signal::FULL,
            other if other.is(BlockKind::RedstoneWire) => other.number(PropName::Power),
            _ => signal::driven_from(land, position, side, false),
        }
    });
    inputs[0].max(inputs[1])
}

fn compared(land: &mut Land, position: BlockPos, state: BlockState) -> i32 {
    let (behind, plain) = (position.step(facing(state)), input(land, position, state));
    let can_see_through = plain < signal::FULL && signal::conducts(land.block(behind));
    let read = readings::of(land, behind)
        .or_else(|| can_see_through.then(|| readings::behind_wall(land, behind, facing(state)))?);
    let (main, side) = (read.unwrap_or(plain), side_input(land, position, state));
    match state.get(PropName::Mode) {
        _ if side > main => 0,
        Some(PropValue::Subtract) => main - side,
        _ => main,
    }
}
