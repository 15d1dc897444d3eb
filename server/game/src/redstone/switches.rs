//! Levers and buttons.

use crate::prelude::*;

const STONE_BUTTON_TICKS: u32 = 20;
const WOODEN_BUTTON_TICKS: u32 = 30;

pub fn flip(actor: &mut Actor, position: BlockPos, state: BlockState) -> Outcome {
    actor.check_allowed(ActionKind::Use, position)?;
    if state.is(BlockKind::Lever) {
        actor.on_land(|land| {
            land.set(position, state.with_flag(PropName::Powered, !state.flag(PropName::Powered)));
            land.sound(position, Sound::BlockLeverClick);
        });
    } else if actor.on_land(|land| press(land, position, state)) {
        actor.play_to_others(position, clicks(state)[1]);
    }
    Ok(())
}

/// Says whether the button was up.
pub fn press(land: &mut Land, position: BlockPos, state: BlockState) -> bool {
    land.schedule(position, if is_wooden(state) { WOODEN_BUTTON_TICKS } else { STONE_BUTTON_TICKS });
    land.set(position, state.with_flag(PropName::Powered, true))
}

/// An arrow holds a wooden button down.
pub fn release(land: &mut Land, position: BlockPos, state: BlockState) {
    let bodies = land.bodies_in(Aabb::new(middle_of(position) - 0.25, middle_of(position) + 0.25));
    let is_arrow =
        |entity| matches!(land.world.get(entity), Some(EntityKind("arrow" | "spectral_arrow" | "trident")));
    if is_wooden(state) && bodies.into_iter().any(is_arrow) {
        press(land, position, state);
    } else if land.set(position, state.with_flag(PropName::Powered, false)) {
        land.sound(position, clicks(state)[0]);
    }
}

pub fn is_wooden(state: BlockState) -> bool {
    state.is_in(BlockTag::Buttons) && !state.is_in(BlockTag::StoneButtons)
}

/// Off, and on.
fn clicks(button: BlockState) -> [Sound; 2] {
    match is_wooden(button) {
        true => [Sound::BlockWoodenButtonClickOff, Sound::BlockWoodenButtonClickOn],
        false => [Sound::BlockStoneButtonClickOff, Sound::BlockStoneButtonClickOn],
    }
}
