//! Pressure plates and detector rails.

use super::{readings, signal};
use crate::prelude::*;

/// Weighs what is on it, and looks again later for as long as anything is.
pub fn press(land: &mut Land, position: BlockPos) {
    let state = land.block(position);
    let counts = |kind: &str| match state.to_kind() {
        BlockKind::DetectorRail => kind.ends_with("minecart"),
        _ => {
            !state.is_in(BlockTag::StonePressurePlates)
                || matches!(kind, "player" | "armor_stand")
                || !crate::entities::kind_names().any(|name| name == kind)
        }
    };
    let count = weigh(land, position, DVec3::new(0.875, 0.25, 0.875), counts) as i32;
    let power = if state.is(BlockKind::HeavyWeightedPressurePlate) { (count + 9) / 10 } else { count }
        .min(signal::FULL);
    let was_pressed = state.flag(PropName::Powered) || state.number(PropName::Power) > 0;
    land.set(position, state.with_number(PropName::Power, power).with_flag(PropName::Powered, count > 0));
    if count > 0 {
        land.schedule(position, if state.get(PropName::Power).is_some() { 10 } else { 20 });
    }
    if state.is(BlockKind::DetectorRail) {
        readings::tell_comparators(land, position);
    } else if was_pressed != (count > 0) {
        land.sound(
            position,
            if was_pressed {
                Sound::BlockStonePressurePlateClickOff
            } else {
                Sound::BlockStonePressurePlateClickOn
            },
        );
    }
}

/// Counts the bodies of some kinds in a box on a block's floor, but for those that the guards keep off it.
pub fn weigh(land: &mut Land, position: BlockPos, size: DVec3, counts: impl Fn(&str) -> bool) -> usize {
    let bodies = land.bodies_in(Aabb::from_bottom_size(middle_of(position) - DVec3::Y * 0.5, size));
    let presses = |&entity: &Entity| {
        land.world.get::<EntityKind>(entity).is_some_and(|kind| counts(kind.0))
            && land.allows(land.cause_of(entity, Force::Machine), ActionKind::Step, position)
    };
    bodies.into_iter().filter(presses).count()
}
