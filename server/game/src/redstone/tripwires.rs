//! Tripwires between two hooks.

use super::plates::weigh;
use crate::prelude::*;

const MAX_LENGTH: i32 = 41;
const RECHECK_TICKS: u32 = 10;

pub fn press(land: &mut Land, position: BlockPos) {
    let is_pressed = weigh(land, position, DVec3::new(1.0, 0.5, 1.0), |_| true) > 0;
    if land.set(position, land.block(position).with_flag(PropName::Powered, is_pressed)) {
        string_up(land, position);
    }
    if is_pressed {
        land.schedule(position, RECHECK_TICKS);
    }
}

/// Brings up to date the lines that this string or hook is part of.
pub fn string_up(land: &mut Land, position: BlockPos) {
    let hooks = match land.block(position).is(BlockKind::TripwireHook) {
        true => vec![position],
        false => hooks_toward(land, position),
    };
    hooks.into_iter().for_each(|hook| _ = tighten(land, hook));
}

/// A string that is broken sets its hooks off once, unless it was cut with shears.
pub fn cut(land: &mut Land, position: BlockPos, string: BlockState) {
    for hook in hooks_toward(land, position) {
        let state = land.block(hook);
        if state.flag(PropName::Attached) && !string.flag(PropName::Disarmed) {
            land.set(hook, state.with_flag(PropName::Powered, true));
            land.schedule(hook, RECHECK_TICKS);
        } else {
            tighten(land, hook);
        }
    }
}

/// The first block along the string from here.
fn end_of_string(land: &Land, from: BlockPos, direction: Direction) -> BlockPos {
    let length = (1..MAX_LENGTH)
        .take_while(|&steps| land.block(from.along(direction, steps)).is(BlockKind::Tripwire))
        .count();
    from.along(direction, length as i32 + 1)
}

fn hook_toward(land: &Land, from: BlockPos, direction: Direction) -> Option<BlockPos> {
    let end = end_of_string(land, from, direction);
    (land.block(end).is(BlockKind::TripwireHook) && land.block(end).facing() == Some(direction.opposite()))
        .then_some(end)
}

pub fn hooks_toward(land: &Land, position: BlockPos) -> Vec<BlockPos> {
    Direction::HORIZONTAL.into_iter().filter_map(|side| hook_toward(land, position, side)).collect()
}

pub fn tighten(land: &mut Land, hook: BlockPos) -> Option<()> {
    let direction = land.block(hook).facing()?;
    let (end, other) = (end_of_string(land, hook, direction), hook_toward(land, hook, direction));
    let string: Vec<_> = Area::between(hook, end).positions().filter(|&at| at != hook && at != end).collect();
    let is_attached = other.is_some() && !string.is_empty();
    let is_powered = is_attached && string.iter().any(|&at| land.block(at).flag(PropName::Powered));
    for at in string {
        land.set(at, land.block(at).with_flag(PropName::Attached, is_attached));
    }
    for at in [hook].into_iter().chain(other) {
        if land.set(
            at,
            land.block(at)
                .with_flag(PropName::Attached, is_attached)
                .with_flag(PropName::Powered, is_powered),
        ) {
            land.sound(
                at,
                if is_powered { Sound::BlockTripwireClickOn } else { Sound::BlockTripwireClickOff },
            );
        }
    }
    Some(())
}
