//! The ground: farmland that wets and dries, and grass, mycelium and mushrooms that spread.

use super::{GROWING_LIGHT, plant};
use crate::blocks::support::has_ground;
use crate::prelude::*;
use crate::{fluids, weather};

const WET: i32 = 7;
/// How many of a kind may stand within four blocks before they stop spreading.
const MAX_MUSHROOMS: usize = 5;

pub fn moisten(land: &mut Land, position: BlockPos, state: BlockState) {
    let mut near =
        Area::between(position - BlockPos::new(4, 0, 4), position + BlockPos::new(4, 1, 4)).positions();
    let chunks = land.chunks();
    let is_wet =
        near.any(|other| fluids::is_water(chunks.block(other))) || weather::rains_on(land, position.up());
    let moisture = if is_wet { WET } else { state.number(PropName::Moisture) - 1 };
    land.spend(4);
    if moisture >= 0 {
        land.set(position, state.with_number(PropName::Moisture, moisture));
    } else if !land.block(position.up()).is_in(BlockTag::MaintainsFarmland) {
        land.set_as(Cause::Force(Force::Weather, Some(position)), position, BlockState::DIRT);
    }
}

/// Farmland and paths do not last under a solid block.
pub fn poke(land: &mut Land, position: BlockPos) {
    let above = land.block(position.up());
    if above.physics().solid && !above.is_in(BlockTag::FenceGates) && !above.is(BlockKind::MovingPiston) {
        land.set(position, BlockState::DIRT);
    }
}

pub fn spread(land: &mut Land, position: BlockPos, state: BlockState) {
    if is_smothered(land, position) {
        land.set_as(plant(position), position, BlockState::DIRT);
        return;
    }
    for _ in 0..4 {
        let other = land.near(position.down(), [1, 2, 1]);
        if land.block(other) == BlockState::DIRT
            && !is_smothered(land, other)
            && !land.block(other.up()).has_fluid()
            && land.brightness_now(position.up()) >= GROWING_LIGHT
        {
            land.set_as(
                plant(position),
                other,
                state.with_flag(PropName::Snowy, land.block(other.up()).is(BlockKind::Snow)),
            );
        }
    }
}

pub fn smother(land: &mut Land, position: BlockPos, _: BlockState) {
    if land.block(position.up()).physics().opacity == 15 {
        land.set_as(plant(position), position, BlockState::NETHERRACK);
    }
}

pub fn spread_mushroom(land: &mut Land, position: BlockPos, state: BlockState) {
    let reach = BlockPos::new(4, 1, 4);
    if !land.one_in(25)
        || Area::between(position - reach, position + reach)
            .positions()
            .filter(|&other| land.block(other) == state)
            .count()
            >= MAX_MUSHROOMS
    {
        return;
    }
    // It wanders up to four steps, over places where it could stand.
    let mut reached = position;
    for _ in 0..4 {
        let next = land.near(reached, [1; 3]);
        if land.block(next).is_air() && has_ground(land.chunks(), next, state) {
            reached = next;
        }
    }
    land.set_as(plant(position), reached, state);
}

fn is_smothered(land: &Land, position: BlockPos) -> bool {
    let above = land.block(position.up());
    let is_shut = above.physics().opacity == 15
        || BlockState::AIR.physics().seals_light(Direction::Up, above.physics());
    (is_shut && above != BlockState::SNOW) || above.has_water_source()
}
