//! What a comparator reads from a block.

use BlockKind::*;

use super::signal;
use crate::containers::Store;
use crate::fluids::cauldrons;
use crate::prelude::*;
use crate::{entities, menus};

pub fn can_be_read(state: BlockState) -> bool {
    !state.is_air()
        && (state.block_entity_kind().is_some()
            || matches!(state.to_kind(), Cake | Composter | DetectorRail | EndPortalFrame | RespawnAnchor)
            || state.is_in(BlockTag::Cauldrons))
}

pub fn of(land: &mut Land, position: BlockPos) -> Option<i32> {
    let state = land.block(position);
    Some(match state.to_kind() {
        Composter => state.number(PropName::Level),
        Cake => 14 - 2 * state.number(PropName::Bites),
        EndPortalFrame => signal::FULL * i32::from(state.flag(PropName::Eye)),
        RespawnAnchor => state.number(PropName::Charges) * signal::FULL / 4,
        Beehive | BeeNest => state.number(PropName::HoneyLevel),
        CommandBlock | ChainCommandBlock | RepeatingCommandBlock => {
            land.number(position, "SuccessCount").clamp(0, signal::FULL)
        }
        DetectorRail => Store::at(land, position).map_or(0, |cart| cart.fullness()),
        _ if state.is_in(BlockTag::Cauldrons) => cauldrons::level_of(state),
        _ => menus::has_menu(state).then(|| Store::at(land, position))??.fullness(),
    })
}

/// What is read through a solid block: the block beyond it, or a frame that hangs on its far side.
pub fn behind_wall(land: &mut Land, wall: BlockPos, direction: Direction) -> Option<i32> {
    let beyond = wall.step(direction);
    let frames = entities::entities_near(land.world, land.dimension, middle_of(beyond), 0.4);
    let frame = frames
        .into_iter()
        .map(|entity| land.saved(entity))
        .find(|nbt| nbt.int("Facing") == Some(direction as i32));
    let turn = frame
        .map(|nbt| nbt.child("Item").map_or(0, |_| nbt.int("ItemRotation").unwrap_or(0).rem_euclid(8) + 1));
    of(land, beyond).max(turn)
}

pub fn tell_comparators(land: &mut Land, position: BlockPos) {
    for side in Direction::HORIZONTAL {
        let reader = position.along(side, 1 + i32::from(signal::conducts(land.block(position.step(side)))));
        if land.block(reader).is(Comparator) {
            land.poke(reader);
        }
    }
}
