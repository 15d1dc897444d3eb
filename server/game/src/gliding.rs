//! Gliding on an elytra. The client flies; the server wears the wings, and ends a glide that cannot be.

use skyholm_host::player::{LastMove, Stance};
use skyholm_net::Intent;

use crate::hooks::has_quirk;
use crate::inventory::{CHEST, wear_out};
use crate::prelude::*;
use crate::{Inventory, vitals};

const TICKS_PER_WEAR: u32 = 20;
/// The fastest dive or rocket is spent within about half of this many moves of climbing.
const MAX_MOVES_WITHOUT_SINKING: u32 = 200;
/// A level glide sinks several times as fast as this, in blocks a move.
const LEAST_SINK: f64 = 0.03;

#[derive(Clone, Copy, Default, Component)]
struct Glide {
    ticks: u32,
    unsinking_count: u32,
    /// Over the ground, in the last move.
    speed: f64,
}

pub fn build(setup: &mut Setup) {
    setup.on_intent(follow_move).system(Phase::Simulate, wear_wings);
}

/// Takes in that a rocket or a trident is pushing a player.
pub fn boost(world: &mut World, player: Entity) {
    world.get_mut::<Glide>(player).iter_mut().for_each(|glide| glide.unsinking_count = 0);
}

/// Whether a player has an elytra that works, or wings of their own.
pub fn can_glide(world: &World, player: Entity) -> bool {
    let worn = world.get::<Inventory>(player).and_then(|own| own.slots[CHEST].as_ref());
    (worn.is_some_and(Stance::can_glide_on) || has_quirk(world, player, |quirks| quirks.has_wings))
        && !has_quirk(world, player, |quirks| quirks.cannot_glide)
}

fn follow_move(world: &mut World, player: Entity, intent: &Intent) {
    if let Intent::Move { position: Some(_), .. } = intent {
        check_move(world, player);
    }
}

fn check_move(world: &mut World, player: Entity) -> Option<()> {
    let (before, at, stance) =
        (*world.get::<Glide>(player)?, *world.get::<Location>(player)?, *world.get::<Stance>(player)?);
    let moved = Some(world.get::<LastMove>(player)?.0).filter(|_| stance.is_gliding)?;
    let (speed, body) = (moved.x.hypot(moved.z), stance.body(at.position));
    let unsinking_count = if moved.y < -LEAST_SINK { 0 } else { before.unsinking_count + 1 };
    *world.get_mut::<Glide>(player)? = Glide { speed, unsinking_count, ..before };
    let margin = DVec3::new(0.01, 0.0, 0.01);
    if !collision::is_clear(
        crate::places::chunks(world, at.dimension),
        Aabb::new(body.min() - margin, body.max() + margin),
    ) {
        vitals::hurt(world, player, "fly_into_wall", (before.speed - speed) as f32 * 10.0 - 3.0, None);
    }
    if unsinking_count > MAX_MOVES_WITHOUT_SINKING && !rules::is_on(world, "disableElytraMovementCheck") {
        world.get_mut::<Stance>(player)?.is_gliding = false;
    }
    Some(())
}

fn wear_wings(world: &mut World, players: &mut QueryState<(Entity, &Stance, Option<&Glide>)>) {
    let gliders = players.iter(world).filter(|(_, stance, glide)| stance.is_gliding || glide.is_some());
    for player in gliders.map(|own| own.0).collect::<Vec<_>>() {
        if glide_on(world, player).is_none() {
            world
                .entity_mut(player)
                .remove::<Glide>()
                .get_mut::<Stance>()
                .iter_mut()
                .for_each(|stance| stance.is_gliding = false);
        }
    }
}

fn glide_on(world: &mut World, player: Entity) -> Option<()> {
    (can_glide(world, player)
        && world.get::<Stance>(player)?.is_gliding
        && !vitals::is_grounded(world, player))
    .then_some(())?;
    let mut glide = world.get::<Glide>(player).copied().unwrap_or_default();
    glide.ticks = glide.ticks.wrapping_add(1);
    world.entity_mut(player).insert(glide);
    if glide.ticks.is_multiple_of(TICKS_PER_WEAR) && !has_quirk(world, player, |quirks| quirks.has_wings) {
        wear_out(world, player, CHEST, 1);
    }
    Some(())
}
