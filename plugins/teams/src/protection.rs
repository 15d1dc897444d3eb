//! In a claim, a player may do only what their role there allows, and nothing from outside acts.

use skyholm_host::access::{bypass, has_permission};
use skyholm_plugin::*;

use crate::{Right, claimant, get};

/// Operators of this level may do anything anywhere.
const BYPASS_LEVEL: u8 = 2;

pub fn protect_claims(world: &World, action: &Action) -> Verdict {
    if action.is_self_defence(world) {
        return Ok(());
    }
    let claimant_at = |position: BlockPos| claimant(world, action.dimension, position.to_chunk_pos());
    let Cause::Player(player) = action.cause else {
        let is_inside = |source: BlockPos| {
            source.to_chunk_pos() == action.position.to_chunk_pos()
                || claimant_at(source) == claimant_at(action.position)
        };
        let intrudes = action.cause.is_from_outside(is_inside) && claimant_at(action.position).is_some();
        return if intrudes { Err("This place is claimed".into()) } else { Ok(()) };
    };
    let team = claimant_at(action.position).and_then(|id| get(world, id));
    let Some((team, own)) = team
        .zip(world.get::<Player>(player))
        .filter(|_| !has_permission(world, player, bypass::CLAIMS, BYPASS_LEVEL))
    else {
        return Ok(());
    };
    let right = match action.kind {
        ActionKind::Place | ActionKind::Fertilise => Right::Place,
        ActionKind::Use | ActionKind::Step => Right::Use,
        ActionKind::Open => Right::Open,
        ActionKind::Take => Right::Take,
        ActionKind::Trample => Right::Trample,
        ActionKind::Hurt => Right::Hurt,
        _ => Right::Break,
    };
    Ok(team.check(own.uuid(), right)?)
}
