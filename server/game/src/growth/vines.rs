//! The vine that clings to walls.

use super::plant;
use crate::prelude::*;

const FACES: [Direction; 5] =
    [Direction::Up, Direction::North, Direction::South, Direction::West, Direction::East];
/// With this many within four blocks, a vine only grows downward.
const MAX_NEARBY: usize = 5;

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let above = land.block(position.up());
    let is_held = |face: Direction| {
        can_cling(land, position, face)
            || (face.is_horizontal() && above.is(BlockKind::Vine) && above.flag(face.prop_name()))
    };
    let kept = with_faces(|face| state.flag(face.prop_name()) && is_held(face));
    land.set(position, kept.unwrap_or(BlockState::AIR));
}

pub fn spread(land: &mut Land, position: BlockPos, state: BlockState) {
    if !land.one_in(4) || !rules::is_on(land.world, "doVinesSpread") {
        return;
    }
    let (direction, dice) = (Direction::ALL[land.rng().gen_range(0..6)], land.rng().r#gen::<u8>());
    let (next, reach) = (position.step(direction), BlockPos::new(4, 1, 4));
    let nearby = Area::between(position - reach, position + reach)
        .positions()
        .filter(|&other| land.block(other).is(BlockKind::Vine));
    let has = |face: Direction| face.is_horizontal() && state.flag(face.prop_name());
    let is_lucky = |face: Direction| dice >> face as u8 & 1 == 1;
    let (target, grown) = match land.block(next).is_air() {
        true if direction == Direction::Down => (next, with_faces(|face| has(face) && is_lucky(face))),
        _ if direction == Direction::Down || nearby.count() >= MAX_NEARBY => return,
        true => (next, with_faces(|face| has(face) && can_cling(land, next, face))),
        false => (
            position,
            can_cling(land, position, direction).then(|| state.with_flag(direction.prop_name(), true)),
        ),
    };
    grown.into_iter().for_each(|grown| _ = land.set_as(plant(position), target, grown));
}

/// A vine on the faces that pass a test, unless none does.
fn with_faces(has: impl Fn(Direction) -> bool) -> Option<BlockState> {
    Some(FACES.into_iter().fold(BlockState::VINE, |vine, face| vine.with_flag(face.prop_name(), has(face))))
        .filter(|&vine| vine != BlockState::VINE)
}

fn can_cling(land: &Land, position: BlockPos, face: Direction) -> bool {
    let holder = land.block(position.step(face));
    holder.physics().is_sturdy(face.opposite()) || holder.is_in(BlockTag::Leaves)
}
