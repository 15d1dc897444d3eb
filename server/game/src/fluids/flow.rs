//! One step of a flow: the level that a block should have, and where it spreads.

use super::{Fluid, is_water};
use crate::blocks::placement::soaked;
use crate::prelude::*;
use crate::simulation::{self, Subject};

pub fn flow(land: &mut Land, position: BlockPos) {
    let Some(mut fluid) = Fluid::of(land.block(position)) else { return };
    land.spend(4);
    if fluid.level > 0 {
        let Some(fed) = fed_level(land, position, fluid) else {
            land.set(position, BlockState::AIR);
            return;
        };
        if fed != fluid {
            let is_rising =
                fed.level < Fluid::FALLING && fluid.level < Fluid::FALLING && fed.depth() > fluid.depth();
            let slowness = if fluid.is_lava && is_rising && !land.one_in(4) { 4 } else { 1 };
            land.set(position, fed.block());
            simulation::schedule(land, position, Subject::Fluid, fluid.delay(land) * slowness, 0);
            fluid = fed;
        }
    }
    let has_fallen = enter(land, position, Direction::Down, fluid);
    let spreads = match has_fallen {
        true => source_count(land.chunks(), position, fluid) >= 3,
        false => fluid.level == 0 || !is_over_hole(land.chunks(), position, fluid),
    };
    if spreads && fluid.depth() > loss(land, fluid) {
        let distances = Direction::HORIZONTAL.map(|side| distance_to_hole(land, position, side, fluid));
        let nearest = distances.into_iter().flatten().min();
        for (side, _) in
            Direction::HORIZONTAL.into_iter().zip(distances).filter(|own| own.1.is_some() && own.1 == nearest)
        {
            enter(land, position, side, fluid);
        }
    }
}

/// How many levels it loses in a block.
fn loss(land: &Land, fluid: Fluid) -> i32 {
    if fluid.is_lava && !land.is_nether() { 2 } else { 1 }
}

/// What a block's neighbours give it of one fluid.
fn fed_level(land: &Land, position: BlockPos, fluid: Fluid) -> Option<Fluid> {
    let chunks = land.chunks();
    let feeder =
        |side| fluid.alike_in(chunks.block(position.step(side))).filter(|_| is_open(chunks, position, side));
    let sides = Direction::HORIZONTAL.map(feeder);
    let is_source = |other: &Fluid| other.level == 0;
    let has_bed = || {
        let under = chunks.block(position.down());
        under.physics().solid || fluid.alike_in(under).as_ref().is_some_and(is_source)
    };
    let rule = if fluid.is_lava { "lavaSourceConversion" } else { "waterSourceConversion" };
    let level = if sides.into_iter().flatten().filter(is_source).count() >= 2
        && has_bed()
        && rules::is_on(land.world, rule)
    {
        0
    } else if feeder(Direction::Up).is_some() {
        Fluid::FALLING
    } else {
        Some(8 - sides.into_iter().flatten().map(Fluid::depth).max()? + loss(land, fluid))
            .filter(|&level| level < 8)?
    };
    Some(Fluid { level, ..fluid })
}

/// Flows into a neighbour, and says whether it did.
fn enter(land: &mut Land, from: BlockPos, side: Direction, fluid: Fluid) -> bool {
    let position = from.step(side);
    let there = land.block(position);
    let is_quenched = fluid.is_lava && side == Direction::Down && there.is(BlockKind::Water);
    if !is_open(land.chunks(), from, side) || (there.has_fluid() && !is_quenched) {
        return false;
    }
    let Some(fed) = fed_level(land, position, fluid) else { return false };
    let made = match soaked(there, BlockState::WATER) {
        _ if is_quenched => BlockState::STONE,
        wet if wet != there && fed.block() == BlockState::WATER => wet,
        _ if gives_way(there) => fed.block(),
        _ => return false,
    };
    if !land.allows(Cause::Force(Force::Fluid, Some(from)), ActionKind::Place, position) {
        return false;
    }
    if !there.is_air() && made.is(BlockKind::Water) {
        land.destroy(position);
    } else if !there.is_air() && fluid.is_lava {
        land.effect(position, Effect::Fizz, 0);
    }
    land.set(position, made)
}

/// How far a flow that starts toward a side goes before it can fall. `None` if it cannot go that way at all.
fn distance_to_hole(land: &mut Land, from: BlockPos, side: Direction, fluid: Fluid) -> Option<i32> {
    let (chunks, reach) = (land.chunks(), 4 / loss(land, fluid));
    let can_pass = |from: BlockPos, side| {
        let there = chunks.block(from.step(side));
        gives_way(there)
            && is_open(chunks, from, side)
            && fluid.alike_in(there).is_none_or(|other| other.level > 0)
    };
    // Only a new source can waterlog a block, and that is not sought out.
    if !can_pass(from, side) {
        let is_dry = chunks.block(from.step(side)).get(PropName::Waterlogged) == Some(PropValue::False);
        return (is_dry && !fluid.is_lava).then_some(i32::MAX);
    }
    let (mut found, mut next) = (vec![(from, 0), (from.step(side), 0)], 1);
    while let Some(&(position, distance)) = found.get(next).filter(|own| !is_over_hole(chunks, own.0, fluid))
    {
        for side in Direction::HORIZONTAL.into_iter().filter(|_| distance < reach) {
            if found.iter().all(|own| own.0 != position.step(side)) && can_pass(position, side) {
                found.push((position.step(side), distance + 1));
            }
        }
        next += 1;
    }
    land.spend(next as u32 / 4);
    Some(found.get(next).map_or(i32::MAX, |hole| hole.1))
}

fn is_over_hole(chunks: &ChunkMap, position: BlockPos, fluid: Fluid) -> bool {
    let under = chunks.block(position.down());
    (gives_way(under) || fluid.alike_in(under).is_some()) && is_open(chunks, position, Direction::Down)
}

fn source_count(chunks: &ChunkMap, position: BlockPos, fluid: Fluid) -> usize {
    position
        .beside()
        .into_iter()
        .filter_map(|other| fluid.alike_in(chunks.block(other)))
        .filter(|other| other.level == 0)
        .count()
}

/// Whether neither block closes the face between them.
fn is_open(chunks: &ChunkMap, position: BlockPos, side: Direction) -> bool {
    [(position, side), (position.step(side), side.opposite())].into_iter().all(|(position, face)| {
        let state = chunks.block(position);
        !state.physics().is_sturdy(face) && !state.is_in(BlockTag::Leaves)
    })
}

/// Whether a flow washes a block away.
pub(super) fn gives_way(state: BlockState) -> bool {
    use BlockKind::{
        BambooSapling, Cobweb, EndGateway, EndPortal, NetherPortal, PowderSnow, StructureVoid, SugarCane,
    };
    state.is_air()
        || state.is_liquid()
        || ((!state.physics().solid || matches!(state.to_kind(), Cobweb | BambooSapling))
            && state.get(PropName::Waterlogged).is_none()
            && !is_water(state)
            && !matches!(
                state.to_kind(),
                EndGateway | EndPortal | NetherPortal | PowderSnow | StructureVoid | SugarCane
            ))
}
