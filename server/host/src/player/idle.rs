//! `player-idle-timeout`: kicking those who do nothing.

use bevy_ecs::prelude::*;
use skyholm_data::DVec3;
use skyholm_data::text::translated;
use skyholm_net::Intent;

use super::{Players, kick};
use crate::Settings;
use crate::clock::Clock;
use crate::permissions::{NOBODY, bypass, has_permission};
use crate::plugin::{CoreSetup, Phase, Setup};

const TICKS_PER_MINUTE: u64 = 1200;
const TICKS_BETWEEN_CHECKS: u64 = 20;

/// When a player last did something, and the last place and look that their client sent.
#[derive(Default, Component)]
struct Activity {
    tick: u64,
    position: Option<DVec3>,
    look: Option<[f32; 2]>,
}

pub fn build(setup: &mut Setup) {
    if setup.world().resource::<Settings>().properties.player_idle_timeout > 0 {
        setup.on_intent(note_activity).system(Phase::Simulate, kick_the_idle);
    }
}

fn note_activity(world: &mut World, player: Entity, intent: &Intent) {
    let now = world.resource::<Clock>().tick;
    let Some(mut activity) = world.get_mut::<Activity>(player) else { return };
    let is_active = match *intent {
        // A client that stands still repeats its position every second.
        Intent::Move { position, look, .. } => {
            let before = (activity.position, activity.look);
            (activity.position, activity.look) = (position.or(before.0), look.or(before.1));
            before != (activity.position, activity.look)
        }
        Intent::Steer { left, ahead, wants_off } => left != 0.0 || ahead != 0.0 || wants_off,
        Intent::Stance(_)
        | Intent::Swing(_)
        | Intent::Act { .. }
        | Intent::UseBlock(_)
        | Intent::UseItem { .. }
        | Intent::UseEntity { .. }
        | Intent::Attack(_)
        | Intent::SelectSlot(_)
        | Intent::CreativeSet { .. }
        | Intent::Click(_)
        | Intent::PressButton { .. }
        | Intent::PlaceRecipe { .. }
        | Intent::Respawn
        | Intent::WriteSign { .. }
        | Intent::Chat(_)
        | Intent::Command(_) => true,
        _ => false,
    };
    if is_active {
        activity.tick = now;
    }
}

fn kick_the_idle(world: &mut World) {
    let now = world.resource::<Clock>().tick;
    if !now.is_multiple_of(TICKS_BETWEEN_CHECKS) {
        return;
    }
    let limit = u64::from(world.resource::<Settings>().properties.player_idle_timeout) * TICKS_PER_MINUTE;
    for player in world.resource::<Players>().all().to_vec() {
        let Some(active_at) = world.get::<Activity>(player).map(|activity| activity.tick) else {
            world.entity_mut(player).insert(Activity { tick: now, ..Activity::default() });
            continue;
        };
        if now - active_at >= limit && !has_permission(world, player, bypass::IDLE_TIMEOUT, NOBODY) {
            kick(world, player, translated("multiplayer.disconnect.idling", &[]));
        }
    }
}
