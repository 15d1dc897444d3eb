//! Lightning, and the rods that draw it.

use skyholm_data::Difficulty;

use super::top_of;
use crate::entities::Body;
use crate::prelude::*;
use crate::{fire, vitals};

/// In the NBT of a bolt that is only seen and heard.
pub const HARMLESS_KEY: &str = "skyholm:harmless";
const ROD_REACH: i32 = 128;
const ROD_PULSE_TICKS: u32 = 8;
const REACH: f64 = 3.0;
const DAMAGE: f32 = 5.0;
const FLASH_TICKS: u32 = 6;

pub fn strike(land: &mut Land, cause: Cause, position: BlockPos) {
    land.launch("lightning_bolt", cause, middle_of(position) - DVec3::Y * 0.5, DVec3::ZERO, Compound::new());
}

/// At the nearest rod that is the top of its column, or else here.
pub(super) fn strike_near(land: &mut Land, top: BlockPos) {
    let rods = land.chunks().find(Area::around(top, ROD_REACH), |state| state.is(BlockKind::LightningRod));
    let open = rods.map(BlockPos::up).filter(|&tip| top_of(land.chunks(), tip) == Some(tip));
    let position =
        open.min_by_key(|&tip| middle_of(tip).distance_squared(middle_of(top)) as i64).unwrap_or(top);
    strike(land, Cause::Force(Force::Fire, Some(position)), position);
}

/// The client draws the flash and plays the thunder.
pub fn tick_lightning(land: &mut Land, body: &mut Body) -> Option<()> {
    if body.age > 1 || land.saved(body.entity).is_set(HARMLESS_KEY) {
        return (body.age < FLASH_TICKS).then_some(());
    }
    let (cause, cell) = (land.cause_of(body.entity, Force::Fire), BlockPos::from_pos(body.position));
    let under = land.block(cell.down());
    if under.is(BlockKind::LightningRod) && land.set(cell.down(), under.with_flag(PropName::Powered, true)) {
        land.schedule(cell.down(), ROD_PULSE_TICKS);
    }
    if matches!(rules::difficulty(land.world), Difficulty::Normal | Difficulty::Hard)
        && rules::is_on(land.world, "doFireTick")
    {
        for spread in [0, 1, 1, 1, 1] {
            let position = land.near(cell, [spread; 3]);
            fire::start(land, cause, position);
        }
    }
    for entity in land.bodies_in(Aabb::new(body.position - REACH, body.position + REACH + DVec3::Y * 6.0)) {
        if land.may_hurt(cause, entity) && crate::mobs::strike_with_lightning(land.world, entity).is_some() {
            continue;
        }
        land.strike(cause, entity, "lightning_bolt", DAMAGE, None)
            .and_then(|()| vitals::set_on_fire(land.world, entity, 160));
    }
    Some(())
}
