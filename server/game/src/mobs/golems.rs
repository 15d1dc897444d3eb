//! Golems that players build.

use super::{SpawnReason, spawn_mob};
use crate::advancements::{Fact, trigger};
use crate::prelude::*;

/// Each with the block that it is made of, and where those are: along its arms, and below its head.
const FIGURES: [(&str, BlockState, &[[i32; 2]]); 2] = [
    ("iron_golem", BlockState::IRON_BLOCK, &[[0, 1], [-1, 1], [1, 1], [0, 2]]),
    ("snow_golem", BlockState::SNOW_BLOCK, &[[0, 1], [0, 2]]),
];

/// Brings a figure to life, if the block that has just been placed is its head.
pub fn assemble(actor: &mut Actor, head: BlockPos) -> Option<()> {
    matches!(actor.chunks().block(head).to_kind(), BlockKind::CarvedPumpkin | BlockKind::JackOLantern)
        .then_some(())?;
    let mut figures =
        FIGURES.into_iter().flat_map(|figure| [Direction::East, Direction::South].map(|arms| (figure, arms)));
    let (id, cells) = figures.find_map(|((id, material, parts), arms)| {
        let cells: Vec<_> =
            parts.iter().map(|&[side, depth]| head.along(arms, side).along(Direction::Down, depth)).collect();
        let is_part = |&cell: &BlockPos| {
            actor.chunks().block(cell) == material && actor.check_allowed(ActionKind::Break, cell).is_ok()
        };
        cells.iter().all(is_part).then_some((id, cells))
    })?;
    let feet = Location::at_block(actor.location.dimension, head.along(Direction::Down, 2), 0.0);
    let golem =
        spawn_mob(actor.world, id, feet, compound! { "PlayerCreated" => true }, SpawnReason::Other).ok()?;
    trigger(actor.world, actor.player, "summoned_entity", &[("entity", Fact::Entity(Some(golem)))]);
    actor.set_blocks(cells.into_iter().chain([head]).map(|cell| (cell, BlockState::AIR)));
    Some(())
}
