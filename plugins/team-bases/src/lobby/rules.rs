//! What holds in the lobby: its game mode, its claim, and that no mob appears by itself.

use skyholm_data::GameMode;
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::entity::EntityKind;
use skyholm_host::player::{TeleportedEvent, set_game_mode};

use crate::config::Current;
use crate::membership::Resident;
use crate::prelude::*;

/// Operators of this level may build in the claim.
const BYPASS_LEVEL: u8 = 2;

pub fn build(setup: &mut Setup) {
    setup.guard(protect).system(Phase::Edit, follow_arrivals);
    add_spawn_guard(setup, |world, spawn| {
        !matches!(spawn.reason, SpawnReason::Natural | SpawnReason::Forced)
            || !is_in_lobby(world, spawn.location)
    });
}

/// Shared bases may lie in the lobby's dimension.
fn is_in_lobby(world: &World, at: Location) -> bool {
    let dimension = world.resource::<Dimensions>().get(at.dimension);
    dimension.is_some_and(|own| own.name() == world.resource::<Current>().0.lobby.dimension)
        && teams::claimant(world, at.dimension, at.chunk()).is_none()
}

fn follow_arrivals(
    mut joins: EventReader<PlayerJoinedEvent>,
    mut teleports: EventReader<TeleportedEvent>,
    mut commands: Commands,
) {
    for player in joins.iter().map(|join| join.player).chain(teleports.iter().map(|teleport| teleport.0)) {
        commands.add(move |world: &mut World| _ = change_game_mode(world, player));
    }
}

fn change_game_mode(world: &mut World, player: Entity) -> Option<()> {
    let (config, at, mode) =
        (Config::of(world), *world.get::<Location>(player)?, *world.get::<GameMode>(player)?);
    let is_inside = is_in_lobby(world, at);
    let was_inside =
        Resident::update(world, player, |own| std::mem::replace(&mut own.is_in_lobby, is_inside))?;
    let wanted = match (was_inside, is_inside) {
        (false, true) if mode != GameMode::Creative => config.lobby.game_mode,
        (true, false) if mode == config.lobby.game_mode => GameMode::Survival,
        _ => return None,
    };
    set_game_mode(world, player, wanted).then_some(())
}

fn protect(world: &World, action: &Action) -> Verdict {
    let lobby = &world.resource::<Current>().0.lobby;
    let is_claimed = |position: BlockPos| lobby.claim.contains(position.to_chunk_pos());
    if !is_claimed(action.position)
        || world.resource::<Dimensions>()[action.dimension].name() != lobby.dimension
    {
        return Ok(());
    }
    let is_loose =
        matches!(action.entity.and_then(|own| world.get(own)), Some(EntityKind("item" | "experience_orb")));
    let is_allowed = match action.cause {
        _ if is_loose || action.kind == ActionKind::Step || action.is_self_defence(world) => true,
        Cause::Player(player) => {
            action.kind == ActionKind::Use || has_permission(world, player, bypass::LOBBY, BYPASS_LEVEL)
        }
        Cause::Force(Force::Blast | Force::Fire | Force::Mob, _) => false,
        cause => !cause.is_from_outside(is_claimed),
    };
    if is_allowed {
        Ok(())
    } else {
        Err(format!("{} is protected", lobby.claim.name).color(lobby.claim.colour))
    }
}
