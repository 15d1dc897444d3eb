//! Plants that grow a block at a time: sugar cane, cactus, bamboo, kelp, and the vines that have a tip.

use BlockKind::*;

use super::{GROWING_LIGHT, plant};
use crate::blocks::support::has_ground;
use crate::prelude::*;

/// Each tip, the stalk that it leaves behind, the way that it grows, and its odds on a random tick.
const TIPS: [(BlockKind, BlockKind, Direction, f64); 4] = [
    (Kelp, KelpPlant, Direction::Up, 0.14),
    (TwistingVines, TwistingVinesPlant, Direction::Up, 0.1),
    (WeepingVines, WeepingVinesPlant, Direction::Down, 0.1),
    (CaveVines, CaveVinesPlant, Direction::Down, 0.1),
];
const OLDEST_TIP: i32 = 25;
const TALLEST_CANE: i32 = 3;
const TALLEST_BAMBOO: i32 = 16;

pub fn is_stalk(state: BlockState) -> bool {
    tip_of(state).is_some() || state.is(BambooSapling)
}

/// Only the last block of a stalk is its tip.
pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let Some((tip, stalk, direction, _)) = tip_of(state) else {
        if land.block(position.up()).is(Bamboo) {
            land.set(position, BlockState::BAMBOO);
        }
        return;
    };
    let next = land.block(position.step(direction));
    let kind = if next.is(tip) || next.is(stalk) { stalk } else { tip };
    if !state.is(kind) {
        let age = land.rng().gen_range(0..OLDEST_TIP);
        land.set(position, state.turned_into(kind).with_number(PropName::Age, age));
    }
}

pub fn grow_cane(land: &mut Land, position: BlockPos, state: BlockState) {
    if !land.block(position.up()).is_air() || height(land, position, state.to_kind()) >= TALLEST_CANE {
        return;
    }
    let age = (state.number(PropName::Age) + 1) % 16;
    if age > 0 {
        land.set_quietly(position, state.with_number(PropName::Age, age));
    } else if land.set_as(plant(position), position.up(), state.to_kind().to_state()) {
        land.set(position, state.to_kind().to_state());
        // A cactus that grows beside a block breaks off at once, which is how it is farmed.
        if !has_ground(land.chunks(), position.up(), state) {
            land.destroy(position.up());
        }
    }
}

pub fn grow_tip(land: &mut Land, position: BlockPos, state: BlockState) {
    if tip_of(state).is_some_and(|tip| state.number(PropName::Age) < OLDEST_TIP && land.rng().gen_bool(tip.3))
    {
        lengthen(land, plant(position), position);
    }
}

/// Adds a block at the end of the stalk that this is part of, and says whether there was room.
pub fn lengthen(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let Some((tip, stalk, direction, _)) = tip_of(land.block(position)) else { return false };
    let end = end_of(land, position, direction, [tip, stalk]);
    let (room, age) = (land.block(end.step(direction)), land.block(end).number(PropName::Age));
    let new = tip
        .to_state()
        .with_number(PropName::Age, (age + 1).min(OLDEST_TIP))
        .with_flag(PropName::Berries, land.one_in(9));
    (if tip == Kelp { room.is(Water) } else { room.is_air() }) && land.set_as(cause, end.step(direction), new)
}

pub fn grow_bamboo(land: &mut Land, position: BlockPos, _: BlockState) {
    if land.one_in(3) && land.block(position.up()).is_air() && land.brightness(position.up()) >= GROWING_LIGHT
    {
        raise_bamboo(land, plant(position), position);
    }
}

/// Adds a block at the top, and says whether it could. The top three have leaves.
pub fn raise_bamboo(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let top = end_of(land, position, Direction::Up, [Bamboo; 2]);
    let height = height(land, top, Bamboo);
    let is_last = height + 1 == TALLEST_BAMBOO || (height >= 11 && land.one_in(4));
    let stem = BlockState::BAMBOO.with_number(PropName::Age, (height >= 3).into());
    let leaves = if height >= 3 {
        [PropValue::Large, PropValue::Small, PropValue::None]
    } else {
        [PropValue::Small; 3]
    };
    let has_grown = height < TALLEST_BAMBOO
        && land.block(top).number(PropName::Stage) == 0
        && land.block(top.up()).is_air()
        && land.set_as(
            cause,
            top.up(),
            stem.set(PropName::Leaves, leaves[0]).with_number(PropName::Stage, is_last.into()),
        );
    for depth in (0..height).filter(|_| has_grown && height >= 3) {
        land.set(
            top.along(Direction::Down, depth),
            stem.set(PropName::Leaves, leaves[(depth as usize + 1).min(2)]),
        );
    }
    has_grown
}

fn tip_of(state: BlockState) -> Option<(BlockKind, BlockKind, Direction, f64)> {
    TIPS.into_iter().find(|own| state.is(own.0) || state.is(own.1))
}

fn end_of(land: &Land, from: BlockPos, direction: Direction, kinds: [BlockKind; 2]) -> BlockPos {
    let further = (1..).map(|steps| from.along(direction, steps));
    further.take_while(|&next| kinds.contains(&land.block(next).to_kind())).last().unwrap_or(from)
}

/// Of the stalk up to and with this block.
fn height(land: &Land, top: BlockPos, kind: BlockKind) -> i32 {
    top.y - end_of(land, top, Direction::Down, [kind; 2]).y + 1
}
