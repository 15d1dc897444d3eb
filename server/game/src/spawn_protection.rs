//! `spawn-protection`: near the world spawn, only operators may build.

use bevy_ecs::prelude::*;
use skyholm_host::Settings;
use skyholm_host::access::{has_operators, permission_level};
use skyholm_host::dimension::DimensionId;
use skyholm_host::guard::{Action, Cause, Verdict};
use skyholm_host::level::Level;
use skyholm_host::plugin::Setup;

pub fn build(setup: &mut Setup) {
    setup.guard(protect_spawn);
}

fn protect_spawn(world: &World, action: &Action) -> Verdict {
    let (radius, (spawn, _)) =
        (world.resource::<Settings>().properties.spawn_protection, world.resource::<Level>().spawn());
    let distance = action.position.x.abs_diff(spawn.x).max(action.position.z.abs_diff(spawn.z));
    let is_protected = radius > 0
        && distance <= radius
        && action.dimension == DimensionId::OVERWORLD
        && has_operators(world);
    match action.cause {
        Cause::Player(player) if is_protected && permission_level(world, player) == 0 => {
            Err("Only operators can build this close to the spawn".into())
        }
        _ => Ok(()),
    }
}
