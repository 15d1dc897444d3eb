//! Bamboo and chorus trees.

use super::spots::{can_hold, firm_top, in_columns};
use super::{Decorator, Room};
use crate::prelude::*;

const MAX_BAMBOO_HEIGHT: i32 = 6;
const CHORUS_CHANCE: f32 = 0.03;
/// How often a chorus tree may fork, and the most that it rises between two forks.
const MAX_FORK_COUNT: i32 = 3;
const MAX_RISE: i32 = 4;

pub fn bamboo(fields: Fields) -> Option<Decorator> {
    let (stalk, sapling) = fields.block("bamboo_block").zip(fields.block("sapling_block"))?;
    let (chance, sapling_chance) = fields.chance("chance").zip(fields.chance("sapling_chance"))?;
    Decorator::needing(Room::Above(MAX_BAMBOO_HEIGHT), move |model| {
        let (stalk, sapling) = (stalk.pick(&mut model.random).state, model.pick(&sapling));
        in_columns(model, chance, firm_top, |model, ground| {
            if !can_hold(model, ground.up(), stalk) {
                return;
            }
            if model.chance(sapling_chance) {
                return model.put(ground.up(), sapling);
            }
            for rise in 1..=model.between(0, MAX_BAMBOO_HEIGHT) {
                let leaves = match rise {
                    ..3 => PropValue::None,
                    3..5 => PropValue::Small,
                    5.. => PropValue::Large,
                };
                model.set(ground.along(Direction::Up, rise), stalk.set(PropName::Leaves, leaves));
            }
        });
    })
}

pub fn chorus(_: Fields) -> Option<Decorator> {
    Decorator::needing(Room::Above(1 + MAX_RISE * (MAX_FORK_COUNT + 1)), |model| {
        in_columns(model, CHORUS_CHANCE, firm_top, |model, ground| {
            // A stem that touches another tree would break, and a crown is no ground.
            if model.is_inside(ground) && sprout(model, ground, Direction::Up) {
                grow(model, ground.up(), 0);
            }
        });
    })
}

/// Carries a stem upward, and then forks it or ends it in a flower.
fn grow(model: &mut Model, base: BlockPos, fork_count: i32) {
    let mut tip = base;
    for _ in 0..model.between(1, MAX_RISE) {
        tip = if sprout(model, tip, Direction::Up) { tip.up() } else { tip };
    }
    // A branch needs air under it, and may not start from another branch's elbow.
    let may_fork = tip != base && fork_count < MAX_FORK_COUNT;
    let mut sides = Direction::HORIZONTAL.to_vec();
    sides.retain(|&side| may_fork && model.chance(0.35) && sprout(model, tip, side));
    if sides.is_empty() && tip == base && fork_count > 0 {
        return;
    }
    if sides.is_empty() {
        model.set(tip, BlockState::CHORUS_FLOWER.with_number(PropName::Age, 5));
    }
    sides.into_iter().for_each(|side| grow(model, tip.step(side), fork_count + 1));
}

/// Joins a new piece of stem to a block, if nothing else touches its cell. Says whether it did.
fn sprout(model: &mut Model, from: BlockPos, side: Direction) -> bool {
    let at = from.step(side);
    let is_clear = |other: BlockPos| other == from || model.is_air(other);
    let is_ground = |other: BlockPos| model.is_inside(from) && model.is_inside(other) && other != at;
    let has_room = model.has_cell(at)
        && is_clear(at)
        && at.around().into_iter().all(|own| is_clear(own) || is_ground(own));
    if has_room {
        model.set(at, BlockState::CHORUS_PLANT.with_flag(side.opposite().prop_name(), true));
        if model.block(from).is(BlockKind::ChorusPlant) {
            model.set(from, model.block(from).with_flag(side.prop_name(), true));
        }
    }
    has_room
}
