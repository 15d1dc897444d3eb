//! Pistons. A block on its way is inside a `moving_piston`, saved as vanilla saves it, so it is always somewhere.

mod load;

use skyholm_data::block;

use self::load::Load;
use super::signal;
use crate::blocks::shapes::fitted;
use crate::blocks::support::has_ground;
use crate::entities;
use crate::prelude::*;

/// A piston acts in the tick that powers it, but after every other block.
const LAST: i32 = 3;

/// The protocol's numbers for what a piston does.
enum Stroke {
    Push,
    Pull,
    /// Back, leaving the block that it has only just pushed.
    Drop,
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    if is_powered(land, position, state) != state.flag(PropName::Extended) {
        land.schedule_with_priority(position, 0, LAST);
    }
}

pub fn poke_head(land: &mut Land, position: BlockPos, head: BlockState) {
    let base = position.step(facing(head).opposite());
    let behind = land.block(base);
    if behind.facing() == head.facing()
        && (behind.flag(PropName::Extended) || behind.is(BlockKind::MovingPiston))
    {
        land.poke(base);
    } else {
        land.set(position, BlockState::AIR);
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) {
    match (is_powered(land, position, state), state.flag(PropName::Extended)) {
        (true, false) => extend(land, position, state),
        (false, true) => retract(land, position, state),
        _ => None,
    };
}

/// Half of the way in each of two ticks, and in the third it is a block again.
pub fn advance(land: &mut Land, position: BlockPos) -> Option<()> {
    let progress = land.nbt(position)?.float("progress").unwrap_or(1.0);
    if progress >= 1.0 {
        finish(land, position);
        return None;
    }
    land.nbt_mut(position)?.insert("progress", progress.max(0.0) + 0.5);
    Some(())
}

/// The block inside a `moving_piston`.
pub fn carried(nbt: &Compound) -> Option<BlockState> {
    nbt.child("blockState").and_then(block::from_nbt)
}

fn facing(state: BlockState) -> Direction {
    state.facing().unwrap_or(Direction::North)
}

/// As in vanilla, what would power the block above it counts too.
fn is_powered(land: &Land, position: BlockPos, state: BlockState) -> bool {
    [(position, facing(state)), (position.up(), Direction::Down)].into_iter().any(|(at, deaf_side)| {
        Direction::ALL
            .into_iter()
            .any(|side| side != deaf_side && signal::from_side(land, at, side, true) > 0)
    })
}

fn extend(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let (direction, front) = (facing(state), position.step(facing(state)));
    let load = Load::find(land, position, direction, true)?;
    land.block_event(position, Stroke::Push as u8, direction as u8);
    land.sound(position, Sound::BlockPistonExtend);
    shift(land, load, state, true);
    let head = BlockState::PISTON_HEAD.with_facing(direction).set(PropName::Type, head_type(state));
    land.set(front, moving(head, state, true, true));
    land.set(position, state.with_flag(PropName::Extended, true));
    shove(land, position, front, direction, false);
    Some(())
}

fn retract(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let (direction, front) = (facing(state), position.step(facing(state)));
    land.chunks().check_changeable(front).ok()?;
    let is_on_its_way = |at| {
        land.block(at).is(BlockKind::MovingPiston)
            && land.block(at).facing() == Some(direction)
            && land.number(at, "extending") != 0
    };
    let (has_head, is_early) = (
        is_on_its_way(front) || land.block(front).is(BlockKind::PistonHead),
        is_on_its_way(front.step(direction)),
    );
    land.block_event(position, if is_early { Stroke::Drop } else { Stroke::Pull } as u8, direction as u8);
    land.sound(position, Sound::BlockPistonContract);
    land.set(position, moving(state.with_flag(PropName::Extended, false), state, false, true));
    (has_head && land.set(front, BlockState::AIR) && state.is(BlockKind::StickyPiston)).then_some(())?;
    if is_early {
        finish(land, front.step(direction));
    } else {
        let load = Load::find(land, position, direction, false)?;
        shift(land, load, state, false);
    }
    Some(())
}

fn shift(land: &mut Land, load: Load, piston: BlockState, is_extending: bool) {
    let direction = if is_extending { facing(piston) } else { facing(piston).opposite() };
    for position in load.crushed {
        if !land.block(position).is_liquid() {
            land.destroy(position);
        }
    }
    load.moved.iter().for_each(|&(position, _)| _ = land.set(position, BlockState::AIR));
    for (position, state) in load.moved {
        land.set(position.step(direction), moving(state, piston, is_extending, false));
        shove(land, load.piston, position.step(direction), direction, state.is(BlockKind::SlimeBlock));
    }
}

/// Moves bodies out of a block that is about to be filled. A player's client does that itself.
fn shove(land: &mut Land, piston: BlockPos, cell: BlockPos, direction: Direction, is_slime: bool) {
    let space = Aabb::new(middle_of(cell) - 0.5, middle_of(cell) + 0.5);
    for entity in land.bodies_in(space) {
        let body = entities::body_of(land.world, entity).filter(|_| {
            land.allows(Cause::Force(Force::Machine, Some(piston)), ActionKind::Place, cell.step(direction))
        });
        if let Some(body) = body {
            let gaps =
                [space.max() - body.min(), space.min() - body.max()].map(|gap| gap.dot(direction.vector()));
            entities::displace(
                land.world,
                entity,
                direction.vector() * (gaps[0].max(gaps[1]) + 0.01).min(1.01),
            );
            entities::push(land.world, entity, direction.vector() * f64::from(u8::from(is_slime)));
        }
    }
}

fn head_type(piston: BlockState) -> PropValue {
    if piston.is(BlockKind::StickyPiston) { PropValue::Sticky } else { PropValue::Normal }
}

/// `is_source` is true for the piston's own parts.
fn moving(inside: BlockState, piston: BlockState, is_extending: bool, is_source: bool) -> Block {
    let nbt = compound! {
        "blockState" => block::to_nbt(inside), "facing" => facing(piston) as i32, "progress" => 0f32,
        "extending" => is_extending, "source" => is_source,
    };
    let state = BlockState::MOVING_PISTON.with_facing(facing(piston));
    Block {
        state: if is_source { state.set(PropName::Type, head_type(piston)) } else { state },
        nbt: Some(nbt),
    }
}

fn finish(land: &mut Land, position: BlockPos) {
    let state = land
        .nbt(position)
        .and_then(carried)
        .unwrap_or(BlockState::AIR)
        .with_flag(PropName::Waterlogged, false);
    land.set(position, fitted(land.chunks(), position, state));
    if state.is(BlockKind::Observer) {
        land.set(position, state.with_flag(PropName::Powered, false));
        land.schedule(position, 2);
    } else if !has_ground(land.chunks(), position, state) {
        land.destroy(position);
    }
}
