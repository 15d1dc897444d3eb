//! In a claim, a player may do only what their role there allows.

use skyholm_host::access::permission_level;
use skyholm_plugin::*;

use crate::{Right, claimant, get};

/// Operators of this level may do anything anywhere.
const BYPASS_LEVEL: u8 = 2;

pub fn protect_claims(world: &World, action: &Action) -> Verdict {
    let Cause::Player(player) = action.cause else { return Ok(()) };
    let team =
        claimant(world, action.dimension, action.position.to_chunk_pos()).and_then(|id| get(world, id));
    let Some((team, own)) =
        team.zip(world.get::<Player>(player)).filter(|_| permission_level(world, player) < BYPASS_LEVEL)
    else {
        return Ok(());
    };
    let right = match action.kind {
        ActionKind::Place => Right::Place,
        ActionKind::Use => Right::Use,
        ActionKind::Open => Right::Open,
        ActionKind::Take => Right::Take,
        ActionKind::Trample => Right::Trample,
        ActionKind::Hurt => Right::Hurt,
        _ => Right::Break,
    };
    Ok(team.check(own.uuid(), right)?)
}
