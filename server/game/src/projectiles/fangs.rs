//! An evoker's fangs, which rise out of the ground and bite once.

use crate::entities::Body;
use crate::mobs::is_raider;
use crate::places::show_status;
use crate::prelude::*;
use crate::vitals::Blow;

/// Each is what `Warmup` has counted down to.
const BITE: i32 = -8;
const END: i32 = -22;
const RISE_STATUS: u8 = 4;

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    match land.add_to(body.entity, "Warmup", -1) {
        -1 => _ = show_status(land.world, body.entity, RISE_STATUS),
        BITE => {
            let (cause, attacker) = (land.cause_of(body.entity, Force::Mob), land.shooter_of(body.entity));
            let (amount, reach) =
                (land.saved(body.entity).float("damage").unwrap_or(6.0), DVec3::new(0.45, 0.0, 0.45));
            for victim in
                land.living_in(Aabb::new(body.position - reach, body.position + reach + DVec3::Y * 0.8))
            {
                if !is_raider(land.world, victim) {
                    land.deal(victim, Blow { kind: "indirect_magic", amount, cause, attacker, from: None });
                }
            }
        }
        ..=END => return None,
        _ => {}
    }
    Some(())
}
