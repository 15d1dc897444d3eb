//! Redstone wire. All the wire that a change can reach takes its new levels in one pass, and never flickers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{sensors, signal};
use crate::prelude::*;

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    land.set(position, shaped(land.chunks(), position, state));
    let (power, fed) = (
        state.number(PropName::Power),
        feeders(land.chunks(), position).map(|other| power_at(land, other) - 1),
    );
    let wanted = fed.fold(outside_power(land, position), i32::max);
    land.spend(4);
    if wanted != power {
        repower(land, position, wanted.max(power));
    }
}

/// Whether it joins nothing, so that a click makes it a dot or a cross.
pub fn is_alone(chunks: &ChunkMap, position: BlockPos) -> bool {
    Direction::HORIZONTAL.into_iter().all(|side| joint(chunks, position, side) == PropValue::None)
}

pub fn toggle_dot(land: &mut Land, position: BlockPos, state: BlockState) {
    land.set(position, with_arms(state, if is_dot(state) { PropValue::Side } else { PropValue::None }));
}

pub fn with_arms(state: BlockState, arm: PropValue) -> BlockState {
    Direction::HORIZONTAL.into_iter().fold(state, |state, side| state.set(side.prop_name(), arm))
}

fn is_dot(state: BlockState) -> bool {
    with_arms(state, PropValue::None) == state
}

/// It runs on through a block where it joins nothing across.
fn shaped(chunks: &ChunkMap, position: BlockPos, state: BlockState) -> BlockState {
    let joints = Direction::HORIZONTAL.map(|side| joint(chunks, position, side));
    if is_dot(state) && joints == [PropValue::None; 4] {
        return state;
    }
    Direction::HORIZONTAL.into_iter().enumerate().fold(state, |state, (index, side)| {
        let runs_on = [0, 1, 3].into_iter().all(|turn| joints[(index + turn) % 4] == PropValue::None);
        state.set(side.prop_name(), if runs_on { PropValue::Side } else { joints[index] })
    })
}

fn joint(chunks: &ChunkMap, position: BlockPos, side: Direction) -> PropValue {
    let (beside, is_wire) = (position.step(side), |at| chunks.block(at).is(BlockKind::RedstoneWire));
    let neighbour = chunks.block(beside);
    let climbs = is_wire(beside.up()) && !signal::conducts(chunks.block(position.up()));
    let is_joined = match neighbour.to_kind() {
        BlockKind::Repeater => neighbour.facing().is_some_and(|facing| facing.axis() == side.axis()),
        BlockKind::Observer => neighbour.facing() == Some(side),
        _ => signal::is_source(neighbour) || (is_wire(beside.down()) && !signal::conducts(neighbour)),
    };
    match (climbs, is_joined) {
        (true, _) if neighbour.physics().is_sturdy(side.opposite()) => PropValue::Up,
        (false, false) => PropValue::None,
        _ => PropValue::Side,
    }
}

/// The wires whose signal runs into this one. It climbs glass, but does not come down it.
fn feeders(chunks: &ChunkMap, position: BlockPos) -> impl Iterator<Item = BlockPos> {
    let is_covered = signal::conducts(chunks.block(position.up()));
    let candidates =
        position.beside().into_iter().flat_map(move |beside| match signal::conducts(chunks.block(beside)) {
            true => [(!is_covered).then(|| beside.up()), None],
            false => [Some(beside), Some(beside.down())],
        });
    candidates.flatten().filter(|&other| chunks.block(other).is(BlockKind::RedstoneWire))
}

fn power_at(land: &Land, position: BlockPos) -> i32 {
    land.block(position).number(PropName::Power)
}

fn outside_power(land: &Land, position: BlockPos) -> i32 {
    Direction::ALL.into_iter().map(|side| signal::from_side(land, position, side, false)).max().unwrap_or(0)
}

/// Works out again the level of every wire within `reach` steps.
fn repower(land: &mut Land, start: BlockPos, reach: i32) {
    let (mut wires, mut places, mut next) = (vec![(start, 0)], FxHashMap::from_iter([(start, 0)]), 0);
    while let Some(&(from, distance)) = wires.get(next).filter(|wire| wire.1 < reach) {
        for other in from.beside().into_iter().flat_map(|beside| [beside, beside.up(), beside.down()]) {
            if !places.contains_key(&other) && land.block(other).is(BlockKind::RedstoneWire) {
                places.insert(other, wires.len());
                wires.push((other, distance + 1));
            }
        }
        next += 1;
    }
    let (mut levels, mut links) = (vec![0; wires.len()], Vec::new());
    for (index, &(position, _)) in wires.iter().enumerate() {
        levels[index] = outside_power(land, position);
        for feeder in feeders(land.chunks(), position) {
            match places.get(&feeder) {
                Some(&place) => links.push((place, index)),
                None => levels[index] = levels[index].max(power_at(land, feeder) - 1),
            }
        }
    }
    for level in (2..=signal::FULL).rev() {
        for &(from, to) in &links {
            levels[to] = levels[to].max(if levels[from] == level { level - 1 } else { 0 });
        }
    }
    land.spend(6 * wires.len() as u32);
    let mut told: FxHashSet<_> = places.into_keys().collect();
    for ((position, _), level) in wires.into_iter().zip(levels) {
        if land.set_quietly(position, land.block(position).with_number(PropName::Power, level)) {
            tell_neighbours(land, position, &mut told);
        }
    }
}

fn tell_neighbours(land: &mut Land, wire: BlockPos, told: &mut FxHashSet<BlockPos>) {
    for side in Direction::ALL {
        let (neighbour, state) = (wire.step(side), land.block(wire.step(side)));
        if state.is(BlockKind::Observer) {
            sensors::observe(land, neighbour, state, side.opposite());
        }
        for other in [neighbour].into_iter().chain(neighbour.around()) {
            if told.insert(other) && !land.block(other).is_air() {
                land.poke(other);
            }
        }
    }
}
