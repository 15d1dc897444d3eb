//! Opening and closing doors, trapdoors and gates.

use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName,
};
use skyholm_host::guard::ActionKind;

use super::{Actor, Outcome};
use crate::blocks::{both_halves, sounds};

pub fn swings_by_hand(state: BlockState) -> bool {
    crate::redstone::consumers::swings(state)
        && !matches!(state.to_kind(), BlockKind::IronDoor | BlockKind::IronTrapdoor)
}

pub fn swing(actor: &mut Actor, position: BlockPos) -> Outcome {
    actor.check_allowed(ActionKind::Use, position)?;
    let (is_opening, heading) =
        (!actor.chunks().block(position).flag(PropName::Open), Direction::from_yaw(actor.location.yaw));
    let swung = both_halves(actor.chunks(), position).map(|half| {
        let state = actor.chunks().block(half).with_flag(PropName::Open, is_opening);
        // A gate always opens away from the player.
        let must_turn =
            is_opening && state.is_in(BlockTag::FenceGates) && state.facing() == Some(heading.opposite());
        (half, if must_turn { state.with_facing(heading) } else { state })
    });
    let swung: Vec<_> = swung.collect();
    actor.play_to_others(position, sounds::swinging(swung[0].1));
    actor.set_blocks(swung);
    Ok(())
}
