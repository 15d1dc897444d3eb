//! Observers, daylight sensors, targets and lightning rods.

use std::f32::consts::{PI, TAU};

use skyholm_world::collision::Hit;

use super::signal;
use crate::prelude::*;
use crate::simulation::is_scheduled;
use crate::weather;

const OBSERVER_TICKS: u32 = 2;
const DAYLIGHT_PERIOD: u64 = 20;

pub fn observe(land: &mut Land, position: BlockPos, state: BlockState, changed_side: Direction) {
    if state.facing() == Some(changed_side) && !state.flag(PropName::Powered) {
        land.schedule(position, OBSERVER_TICKS);
    }
}

pub fn tick_observer(land: &mut Land, position: BlockPos, state: BlockState) {
    let turns_on = !state.flag(PropName::Powered);
    land.set(position, state.with_flag(PropName::Powered, turns_on));
    if turns_on {
        land.schedule(position, OBSERVER_TICKS);
    }
}

pub fn tick_daylight(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    land.chunks().kind().has_sky_light().then_some(())?;
    if land.now().is_multiple_of(DAYLIGHT_PERIOD) {
        land.set(position, state.with_number(PropName::Power, daylight(land, position, state)));
    }
    Some(())
}

pub fn invert(land: &mut Land, position: BlockPos, state: BlockState) {
    let inverted = state.with_flag(PropName::Inverted, !state.flag(PropName::Inverted));
    land.set(position, inverted.with_number(PropName::Power, daylight(land, position, inverted)));
}

/// The nearer the middle, the stronger.
pub fn hit_target(land: &mut Land, hit: Hit, ticks: u32) {
    let mut offset = (hit.point - middle_of(hit.position)).abs();
    offset[hit.face.axis()] = 0.0;
    let power = (f64::from(signal::FULL) * (1.0 - 2.0 * offset.max_element())).ceil().max(1.0) as i32;
    if !is_scheduled(land, hit.position) {
        land.set(hit.position, BlockState::TARGET.with_number(PropName::Power, power));
        land.schedule(hit.position, ticks);
    }
}

pub fn end_pulse(land: &mut Land, position: BlockPos, state: BlockState) {
    land.set(position, state.with_number(PropName::Power, 0).with_flag(PropName::Powered, false));
}

fn daylight(land: &Land, position: BlockPos, state: BlockState) -> i32 {
    let light = i32::from(
        land.light(Layer::Sky, position).saturating_sub(weather::darkness_in(land.world, land.dimension)),
    );
    if state.flag(PropName::Inverted) {
        return signal::FULL - light;
    }
    // The sun counts as a fifth nearer to noon than it is.
    let angle = weather::sun_angle(land.world, land.dimension);
    let angle = angle + 0.2 * (if angle < PI { 0.0 } else { TAU } - angle);
    ((light as f32 * angle.cos()).round() as i32).max(0)
}
