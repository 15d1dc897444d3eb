//! What bursts on the first thing that it hits: snowballs, eggs, pearls, bottles, potions and fire charges.

use skyholm_host::player::{Stance, teleport};

use super::{Impact, fly, hit_block, is_target, owner_of, stack_of};
use crate::entities::{Body, drop_experience};
use crate::places::show_status;
use crate::prelude::*;
use crate::{fire, potions, vitals};

const BURST_STATUS: u8 = 3;
const PEARL_DAMAGE: f32 = 5.0;
const BOTTLE_COLOUR: i32 = 0x385dc6;
/// A fire charge does not fall, so over the void nothing else would end it.
const FIREBALL_TICKS: u32 = 200;

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    let gravity = match body.kind {
        "experience_bottle" => 0.07,
        "potion" => 0.05,
        "small_fireball" if body.age > FIREBALL_TICKS => return None,
        "small_fireball" => 0.0,
        _ => 0.03,
    };
    let Some(impact) = fly(land, body, gravity, 0.8, is_target) else { return Some(()) };
    let (cause, from) = (land.cause_of(body.entity, Force::Projectile), Some(body.position - body.velocity));
    if let Impact::Block(hit) = impact {
        body.position += hit.face.vector() * 0.01;
        hit_block(land, body, hit, 8);
    }
    match (body.kind, impact) {
        ("ender_pearl", _) => _ = carry_owner(land, body),
        ("experience_bottle", _) => {
            let points = 3 + land.rng().gen_range(0..5) + land.rng().gen_range(0..5);
            land.effect(BlockPos::from_pos(body.position), Effect::Splash, BOTTLE_COLOUR);
            drop_experience(land.world, land.dimension, body.position, points);
        }
        ("potion", impact) => {
            let target = if let Impact::Body(target) = impact { Some(target) } else { None };
            potions::burst(land, cause, &stack_of(land, body)?, body.position, target);
        }
        ("small_fireball", Impact::Block(hit)) => _ = fire::start(land, cause, hit.position.step(hit.face)),
        ("small_fireball", Impact::Body(target)) => {
            land.strike(cause, target, "unattributed_fireball", 5.0, from)
                .and_then(|()| vitals::set_on_fire(land.world, target, 100));
        }
        (_, impact) => {
            show_status(land.world, body.entity, BURST_STATUS);
            if let Impact::Body(target) = impact {
                land.strike(cause, target, "thrown", 0.0, from);
            }
        }
    }
    None
}

/// To where the pearl is, or as near to that as a body fits.
fn carry_owner(land: &mut Land, pearl: &Body) -> Option<()> {
    let owner = owner_of(land, pearl).filter(|&owner| vitals::has_body(land.world, owner))?;
    let from = *land.world.get::<Location>(owner).filter(|at| at.dimension == land.dimension)?;
    let back = -pearl.velocity.normalize_or_zero();
    let mut nearby = (0..8).map(|steps| pearl.position + back * 0.3 * f64::from(steps));
    let position = nearby
        .find(|&feet| collision::is_clear(land.chunks(), Stance::default().body(feet)))
        .unwrap_or(pearl.position);
    teleport(land.world, owner, Location { position, ..from });
    vitals::hurt(land.world, owner, "fall", PEARL_DAMAGE, None)
}
