//! Rails: joining their neighbours, switching at a junction, and passing power along.

use Direction::{East, North, South, West};

use super::signal;
use crate::prelude::*;

/// How many rails beyond a powered one are on too.
const POWER_REACH: usize = 8;
/// Each shape with its two ends. A slope rises toward its first. Of the curves, an unpowered junction takes the first.
const SHAPES: [(PropValue, [Direction; 2]); 10] = [
    (PropValue::NorthSouth, [North, South]),
    (PropValue::EastWest, [East, West]),
    (PropValue::SouthEast, [South, East]),
    (PropValue::SouthWest, [South, West]),
    (PropValue::NorthEast, [North, East]),
    (PropValue::NorthWest, [North, West]),
    (PropValue::AscendingNorth, [North, South]),
    (PropValue::AscendingSouth, [South, North]),
    (PropValue::AscendingEast, [East, West]),
    (PropValue::AscendingWest, [West, East]),
];
const CURVES: std::ops::Range<usize> = 2..6;

/// A rail's two ends, and whether it rises toward the first.
pub fn ends_of(state: BlockState) -> Option<([Direction; 2], bool)> {
    let index = SHAPES.iter().position(|own| state.get(PropName::Shape) == Some(own.0))?;
    Some((SHAPES[index].1, index >= CURVES.end))
}

/// The rail in a column, at this height or one off it.
pub fn rail_near(land: &Land, position: BlockPos) -> Option<BlockPos> {
    [position, position.up(), position.down()].into_iter().find(|&at| land.block(at).is_in(BlockTag::Rails))
}

/// Turns a new rail toward those that have an end to spare, and them toward it.
pub fn join(land: &mut Land, position: BlockPos) {
    turn(land, position, &willing_sides(land, position));
    for side in ends_of(land.block(position)).into_iter().flat_map(|ends| ends.0) {
        if let Some(other) = rail_near(land, position.step(side)) {
            let mut sides = linked_sides(land, other);
            if sides.len() < 2 || sides.contains(&side.opposite()) {
                sides.push(side.opposite());
                turn(land, other, &sides);
            }
        }
    }
}

/// A junction of three takes its other curve while it is powered.
pub fn switch(land: &mut Land, position: BlockPos, _: BlockState) {
    let sides = willing_sides(land, position);
    if sides.len() == 3 {
        turn(land, position, &sides);
    }
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let ends = ends_of(state).into_iter().flat_map(|ends| ends.0);
    let next = |from: BlockPos, side: Direction| {
        rail_near(land, from.step(side)).filter(|&other| {
            land.block(other).is(state.to_kind()) && points_toward(land, other, side.opposite())
        })
    };
    let mut line = ends.clone().flat_map(|side| {
        std::iter::successors(Some(position), move |&at| next(at, side)).take(POWER_REACH + 1)
    });
    let is_powered = line.any(|rail| signal::received(land, rail) > 0);
    let neighbours: Vec<_> = ends.filter_map(|side| next(position, side)).collect();
    land.spend(8);
    if land.set(position, state.with_flag(PropName::Powered, is_powered)) {
        neighbours.into_iter().for_each(|other| land.poke(other));
    }
}

fn points_toward(land: &Land, rail: BlockPos, side: Direction) -> bool {
    ends_of(land.block(rail)).is_some_and(|ends| ends.0.contains(&side))
}

/// The ends of a rail that meet the end of another.
fn linked_sides(land: &Land, rail: BlockPos) -> Vec<Direction> {
    let ends = ends_of(land.block(rail)).into_iter().flat_map(|ends| ends.0);
    ends.filter(|side| {
        rail_near(land, rail.step(*side)).is_some_and(|other| points_toward(land, other, side.opposite()))
    })
    .collect()
}

fn willing_sides(land: &Land, position: BlockPos) -> Vec<Direction> {
    let is_willing = |side: &Direction| {
        rail_near(land, position.step(*side)).is_some_and(|other| {
            points_toward(land, other, side.opposite()) || linked_sides(land, other).len() < 2
        })
    };
    Direction::HORIZONTAL.into_iter().filter(is_willing).collect()
}

fn turn(land: &mut Land, position: BlockPos, sides: &[Direction]) {
    let state = land.block(position);
    let mut curves = SHAPES[CURVES]
        .iter()
        .filter(|curve| state.is(BlockKind::Rail) && curve.1.iter().all(|end| sides.contains(end)));
    let curve = if signal::received(land, position) > 0 { curves.next_back() } else { curves.next() };
    let straights =
        SHAPES[..CURVES.start].iter().filter(|straight| straight.1.iter().any(|end| sides.contains(end)));
    let straight = straights.max_by_key(|straight| {
        (straight.1.iter().all(|end| sides.contains(end)), points_toward(land, position, straight.1[0]))
    });
    let sloped = straight.map(|straight| {
        let rises = |slope: &&(PropValue, [Direction; 2])| {
            straight.1.contains(&slope.1[0])
                && land.block(position.step(slope.1[0]).up()).is_in(BlockTag::Rails)
        };
        SHAPES[CURVES.end..].iter().find(rises).unwrap_or(straight)
    });
    if let Some(&(shape, _)) = curve.or(sloped) {
        land.set(position, state.set(PropName::Shape, shape));
    }
}
