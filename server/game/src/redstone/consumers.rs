//! Lamps, doors, trapdoors and gates.

use super::signal;
use crate::blocks::{both_halves, sounds};
use crate::prelude::*;

const LAMP_OFF_TICKS: u32 = 4;

pub fn poke_lamp(land: &mut Land, position: BlockPos, state: BlockState) {
    if signal::received(land, position) > 0 {
        land.set(position, state.with_flag(PropName::Lit, true));
    } else if state.flag(PropName::Lit) {
        land.schedule(position, LAMP_OFF_TICKS);
    }
}

pub fn tick_lamp(land: &mut Land, position: BlockPos, state: BlockState) {
    land.set(position, state.with_flag(PropName::Lit, signal::received(land, position) > 0));
}

pub fn swings(state: BlockState) -> bool {
    [BlockTag::Doors, BlockTag::Trapdoors, BlockTag::FenceGates].into_iter().any(|tag| state.is_in(tag))
}

/// Only a change of the signal moves it, so a hand can still shut one that is powered.
pub fn poke_door(land: &mut Land, position: BlockPos, state: BlockState) {
    let is_powered = both_halves(land.chunks(), position).any(|half| signal::received(land, half) > 0);
    if is_powered == state.flag(PropName::Powered) {
        return;
    }
    for half in both_halves(land.chunks(), position) {
        land.set(
            half,
            land.block(half).with_flag(PropName::Powered, is_powered).with_flag(PropName::Open, is_powered),
        );
    }
    if is_powered != state.flag(PropName::Open) {
        land.sound(position, sounds::swinging(land.block(position)));
    }
}
