//! `spawn-protection`: near the world spawn, only operators may build.

use bevy_ecs::prelude::*;
use skyholm_data::BlockPos;
use skyholm_host::Settings;
use skyholm_host::access::{bypass, has_operators, has_permission};
use skyholm_host::dimension::DimensionId;
use skyholm_host::guard::{Action, ActionKind, Cause, Verdict};
use skyholm_host::level::Level;
use skyholm_host::plugin::Setup;

pub fn build(setup: &mut Setup) {
    setup.guard(protect_spawn);
}

fn protect_spawn(world: &World, action: &Action) -> Verdict {
    let radius = world.resource::<Settings>().properties.spawn_protection;
    let applies = radius > 0
        && action.dimension == DimensionId::OVERWORLD
        && action.kind != ActionKind::Step
        && !action.is_self_defence(world)
        && has_operators(world);
    if !applies {
        return Ok(());
    }
    let (spawn, _) = world.resource::<Level>().spawn();
    let is_inside = |at: BlockPos| at.x.abs_diff(spawn.x).max(at.z.abs_diff(spawn.z)) <= radius;
    let is_stranger = || match action.cause {
        Cause::Player(player) => !has_permission(world, player, bypass::SPAWN_PROTECTION, 1),
        cause => cause.is_from_outside(is_inside),
    };
    if is_inside(action.position) && is_stranger() {
        Err("Only operators can build this close to the spawn".into())
    } else {
        Ok(())
    }
}
