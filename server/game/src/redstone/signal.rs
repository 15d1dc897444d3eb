//! How strong a signal each block gives, and what a block receives.

use BlockKind::*;

use crate::blocks::support::hangs_toward;
use crate::menus;
use crate::prelude::*;

pub const FULL: i32 = 15;

/// Whether a signal that is driven into a block comes out on its other sides.
pub fn conducts(state: BlockState) -> bool {
    match state.to_kind() {
        Air | Glowstone | Observer | Piston | RedstoneBlock | SeaLantern | StickyPiston | TintedGlass
        | Tnt => false,
        Barrier | MangroveRoots | SlimeBlock | Spawner => true,
        _ => state.physics().opacity == 15 || state.is_in(BlockTag::ShulkerBoxes),
    }
}

/// Whether it ever gives a signal.
pub fn is_source(state: BlockState) -> bool {
    matches!(state.to_kind(), DaylightDetector | RedstoneBlock | RedstoneWire | Target)
        || driven_side(state).is_some()
}

/// The side whose block it powers through.
pub fn driven_side(state: BlockState) -> Option<Direction> {
    match state.to_kind() {
        Air => None,
        RedstoneTorch | RedstoneWallTorch => Some(Direction::Up),
        Comparator | LightningRod | Observer | Repeater | TripwireHook => {
            state.facing().map(Direction::opposite)
        }
        DetectorRail | TrappedChest => Some(Direction::Down),
        kind if kind == Lever || state.is_in(BlockTag::Buttons) => hangs_toward(state),
        _ => state.is_in(BlockTag::PressurePlates).then_some(Direction::Down),
    }
}

/// The strongest signal from any side.
pub fn received(land: &Land, position: BlockPos) -> i32 {
    Direction::ALL.into_iter().map(|side| from_side(land, position, side, true)).max().unwrap_or(0)
}

/// The signal that comes from one neighbour. Wire does not hear wire through a block, so it asks without.
pub fn from_side(land: &Land, position: BlockPos, side: Direction, counts_wire: bool) -> i32 {
    let neighbour = position.step(side);
    let state = land.block(neighbour);
    let own = if counts_wire || !state.is(RedstoneWire) {
        given(land, neighbour, state, side.opposite())
    } else {
        0
    };
    let through = Direction::ALL
        .into_iter()
        .filter(|_| conducts(state))
        .map(|further| driven_from(land, neighbour, further, counts_wire));
    through.fold(own, i32::max)
}

/// What one neighbour drives into a block.
pub fn driven_from(land: &Land, position: BlockPos, side: Direction, counts_wire: bool) -> i32 {
    let (source, toward) = (position.step(side), side.opposite());
    let state = land.block(source);
    let drives = if state.is(RedstoneWire) { counts_wire } else { driven_side(state) == Some(toward) };
    if drives { given(land, source, state, toward) } else { 0 }
}

/// What a block gives to its neighbour on one side.
fn given(land: &Land, position: BlockPos, state: BlockState, toward: Direction) -> i32 {
    let full_if = |is_on: bool| FULL * i32::from(is_on);
    match state.to_kind() {
        _ if !is_source(state) => 0,
        RedstoneBlock => FULL,
        RedstoneWire if toward == Direction::Up || state.get(toward.prop_name()) == Some(PropValue::None) => {
            0
        }
        RedstoneTorch | RedstoneWallTorch => {
            full_if(state.flag(PropName::Lit) && hangs_toward(state) != Some(toward))
        }
        Comparator | Observer | Repeater if driven_side(state) != Some(toward) => 0,
        Comparator if state.flag(PropName::Powered) => land.number(position, "OutputSignal").clamp(0, FULL),
        TrappedChest => (menus::viewer_count(land.world, land.dimension, position) as i32).min(FULL),
        _ => state.number(PropName::Power).max(full_if(state.flag(PropName::Powered))),
    }
}
