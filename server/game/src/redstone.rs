//! Redstone: what gives a signal, what carries it, and what it sets to work.

pub mod consumers;
pub mod diodes;
pub mod dispensers;
pub mod hoppers;
pub mod note_blocks;
pub mod pistons;
pub mod plates;
pub mod rails;
pub mod readings;
pub mod sensors;
pub mod signal;
pub mod switches;
pub mod torches;
pub mod tripwires;
pub mod wire;

use crate::prelude::*;

/// Tells the blocks that a change here reaches through a block between.
pub fn pass_on(land: &mut Land, position: BlockPos, old: BlockState) {
    let new = land.block(position);
    for state in [old, new].into_iter().skip(usize::from(old.is(new.to_kind()))) {
        let is_all_round = matches!(
            state.to_kind(),
            BlockKind::RedstoneWire | BlockKind::RedstoneTorch | BlockKind::RedstoneWallTorch
        );
        let driven = signal::driven_side(state);
        for side in Direction::ALL.into_iter().filter(|&side| is_all_round || driven == Some(side)) {
            position
                .step(side)
                .around()
                .into_iter()
                .filter(|&other| other != position)
                .for_each(|other| land.poke(other));
        }
    }
    if readings::can_be_read(old) || readings::can_be_read(new) {
        readings::tell_comparators(land, position);
    }
}
