//! Hoppers. One with nothing to move sleeps until something beside it changes.

use skyholm_host::guard::ask_guards_about;

use super::signal;
use crate::containers::Store;
use crate::entities::{self, DroppedItem};
use crate::growth::composters;
use crate::prelude::*;
use crate::simulation::{rest, stir};

const COOLDOWN_KEY: &str = "TransferCooldown";
const COOLDOWN_TICKS: i32 = 8;

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    land.set(position, state.with_flag(PropName::Enabled, signal::received(land, position) == 0));
    stir(land, position);
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let old = land.number(position, COOLDOWN_KEY).max(0);
    let has_moved = old <= 1 && state.flag(PropName::Enabled) && work(land, position, state.facing()?)?;
    let cooldown = if has_moved { COOLDOWN_TICKS } else { (old - 1).max(0) };
    if cooldown != old {
        set_cooldown(land, position, cooldown);
    }
    (cooldown > 0).then_some(())
}

/// Moves one of the items in these slots into the container or composter ahead. `None` if there is neither.
pub fn feed(
    land: &mut Land,
    cause: Cause,
    from: &mut Store,
    slots: std::ops::Range<usize>,
    target: BlockPos,
    direction: Direction,
) -> Option<bool> {
    if land.block(target).is(BlockKind::Composter) {
        let is_open = direction == Direction::Down && land.allows(cause, ActionKind::Open, target);
        let taken = slots
            .filter(|_| is_open)
            .find(|&slot| composters::fill(land, target, acts_as(from.slots[slot].as_ref())));
        return Some(taken.is_some_and(|slot| from.remove_one(land, slot)));
    }
    let mut into = Store::at(land, target)?;
    let was_empty = into.slots.iter().all(Option::is_none);
    let has_moved =
        into.is_open_to(land, cause) && from.move_one(land, slots, &mut into, direction.opposite());
    // So that an item rests as long in each hopper of a line, whichever of them ticks first.
    if has_moved && was_empty && land.block(target).is(BlockKind::Hopper) {
        set_cooldown(land, target, COOLDOWN_TICKS - 1);
        rest(land, target);
    }
    Some(has_moved)
}

/// Takes one item from the container in a block, or else a stack that lies in `mouth`. Says whether it did.
pub fn draw(land: &mut Land, cause: Cause, hopper: &mut Store, above: BlockPos, mouth: Aabb) -> bool {
    if composters::is_ready(land.block(above)) && land.allows(cause, ActionKind::Open, above) {
        let has_moved =
            hopper.add(land, &mut Some(ItemStack::new(ItemKind::BoneMeal, 1, None)), Direction::Up);
        has_moved.then(|| composters::empty(land, above));
        return has_moved;
    }
    if let Some(mut source) = Store::at(land, above) {
        let outlets = source.outlets();
        return source.is_open_to(land, cause) && source.move_one(land, outlets, hopper, Direction::Up);
    }
    land.bodies_in(mouth).into_iter().any(|entity| {
        let lying = land
            .world
            .get::<DroppedItem>(entity)
            .filter(|_| ask_guards_about(land.world, cause, ActionKind::Take, entity).is_ok());
        let mut rest = lying.map(|item| item.stack.clone());
        let has_moved = hopper.add(land, &mut rest, Direction::Up);
        has_moved.then(|| entities::set_stack(land.world, entity, rest));
        has_moved
    })
}

fn work(land: &mut Land, position: BlockPos, facing: Direction) -> Option<bool> {
    let (cause, mut own) = (Cause::Force(Force::Machine, Some(position)), Store::at(land, position)?);
    let has_fed = own.slots.iter().any(Option::is_some)
        && feed(land, cause, &mut own, 0..5, position.step(facing), facing) == Some(true);
    let mouth = Aabb::from_bottom_size(middle_of(position) + DVec3::Y * 0.125, DVec3::new(1.0, 1.375, 1.0));
    Some(draw(land, cause, &mut own, position.up(), mouth) || has_fed)
}

fn set_cooldown(land: &mut Land, position: BlockPos, ticks: i32) {
    land.nbt_mut(position).into_iter().for_each(|nbt| drop(nbt.insert(COOLDOWN_KEY, ticks)));
}
