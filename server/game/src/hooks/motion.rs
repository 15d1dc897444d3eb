//! A body's speed. A player's client keeps theirs, so the server can only estimate it.

use skyholm_host::clock::Clock;
use skyholm_host::player::{LastMove, Stance, forgive_floating};

use crate::entities::{self, Velocity};
use crate::prelude::*;
use crate::{gliding, vitals};

/// The most that a packet can carry on an axis, in blocks a tick.
const MAX_PLAYER_SPEED: f64 = 3.9;
const GRAVITY: f64 = 0.08;
/// What is left of a speed after a tick in the air, and after one on the ground.
const AIR_DRAG: DVec3 = DVec3::new(0.91, 0.98, 0.91);
const GROUND_DRAG: DVec3 = DVec3::new(0.546, 0.0, 0.546);

/// The speed that a player was given, and in which tick, so that several pushes add up.
#[derive(Component)]
struct Thrown(u64, DVec3);

/// In blocks a tick.
pub fn velocity_of(world: &World, body: Entity) -> DVec3 {
    let Some((&LastMove(moved), stance)) = world.get(body).zip(world.get::<Stance>(body)) else {
        return world.get::<Velocity>(body).map_or(DVec3::ZERO, |velocity| velocity.0);
    };
    match world.get::<Thrown>(body) {
        Some(&Thrown(tick, velocity)) if tick == world.resource::<Clock>().tick => velocity,
        _ if stance.is_gliding || moved == DVec3::ZERO => moved,
        _ if stance.on_ground => moved * GROUND_DRAG,
        _ => (moved - DVec3::Y * GRAVITY) * AIR_DRAG,
    }
}

/// Gives any entity a speed, as far as it can have that. One that is not a number is ignored.
pub fn set_velocity(world: &mut World, body: Entity, velocity: DVec3) {
    if !velocity.is_finite() {
        return;
    }
    if world.get::<Stance>(body).is_none() {
        let change = velocity.clamp_length_max(entities::MAX_SPEED) - velocity_of(world, body);
        return entities::push(world, body, change);
    }
    let velocity = velocity.clamp(DVec3::splat(-MAX_PLAYER_SPEED), DVec3::splat(MAX_PLAYER_SPEED));
    let thrown = Thrown(world.resource::<Clock>().tick, velocity);
    world.entity_mut(body).insert(thrown);
    forgive_floating(world, body);
    gliding::boost(world, body);
    vitals::throw(world, body, velocity);
}
