//! What a body is, has and is doing.

use skyholm_data::recipe::Cooker;
use skyholm_host::clock::Clock;
use skyholm_host::entity::{Riding, riders_of};
use skyholm_host::player::Stance;

use super::{Fluids, Ray, Shapes, depth_in};
use crate::commands::SlotId;
use crate::entities::{eyes_of, space_of};
use crate::inventory::{BACKPACK, HOTBAR};
use crate::mobs::Mob;
use crate::prelude::*;
use crate::recipes::Recipes;
use crate::vitals::{Effects, Vitals, gear_of};
use crate::{Spot, hands};

/// No stack of riders is followed further than this.
const MAX_RIDERS: usize = 256;
/// How far one body can see another, in blocks.
const MAX_SIGHT: f64 = 128.0;
/// For how long a body knows who last struck it.
const GRUDGE_TICKS: u64 = 100;

/// An entity's kind, as [`EntityKind`] spells it. Unlike that, a corpse still has one.
pub fn kind_of(world: &World, entity: Entity) -> Option<&'static str> {
    world
        .get::<EntityKind>(entity)
        .map(|kind| kind.0)
        .or_else(|| Some(world.get::<Mob>(entity)?.breed.lasting_id))
}

/// The place in a player's hotbar that is their main hand.
pub fn selected_slot(world: &World, player: Entity) -> Option<usize> {
    Some(world.get::<crate::Inventory>(player)?.selected)
}

/// What a player has in each slot. Their main hand is one of the hotbar's, and their ender chest is left out.
pub fn carried(world: &World, player: Entity) -> impl Iterator<Item = (SlotId, Option<&ItemStack>)> {
    world.get::<crate::Inventory>(player).into_iter().flat_map(move |inventory| {
        let stored = HOTBAR.chain(BACKPACK).map(|index| inventory.slots[index].as_ref());
        let gear = (SlotId::MAIN_HAND.0..).map(SlotId).zip(gear_of(world, player)).skip(1);
        (0..).map(SlotId).zip(stored).chain(gear)
    })
}

/// The box of any entity. One that cannot be touched has a tiny one.
pub fn space(world: &World, entity: Entity) -> Option<Aabb> {
    let speck = || Some(Aabb::from_bottom_size(world.get::<Location>(entity)?.position, DVec3::splat(0.01)));
    space_of(world, entity).or_else(speck)
}

/// Where any entity looks from.
pub fn eyes(world: &World, entity: Entity) -> Option<DVec3> {
    eyes_of(world, entity).or_else(|| {
        let body = space(world, entity)?;
        Some(world.get::<Location>(entity)?.position + DVec3::Y * 0.85 * (body.max().y - body.min().y))
    })
}

/// The way that an entity's body faces. That of a player or mob is level.
pub fn look_of_body(world: &World, entity: Entity) -> Option<DVec3> {
    let at = *world.get::<Location>(entity)?;
    let pitch = if world.get::<Vitals>(entity).is_some() { 0.0 } else { at.pitch };
    Some(Location { pitch, ..at }.direction())
}

/// Whether a player sprints through water, and so lies flat in it.
pub fn is_swimming(world: &World, entity: Entity) -> bool {
    world.get::<Stance>(entity).is_some_and(|stance| stance.is_sprinting && !stance.is_gliding)
        && depth_in(world, entity, |fluid| !fluid.is_lava) > 0.0
        && space(world, entity).is_some_and(|body| body.max().y - body.min().y < 1.0)
}

/// What a player or mob has in one place, in the order of [`skyholm_host::entity::Equipment`].
pub fn worn_or_held(world: &World, entity: Entity, place: usize) -> Option<&ItemStack> {
    *gear_of(world, entity).get(place)?
}

/// The amplifier of an effect on a body, and the ticks that are left of it: -1 if it has no end.
pub fn effect_on(world: &World, entity: Entity, name: &str) -> Option<(u8, i32)> {
    world.get::<Effects>(entity)?.potion(name)
}

/// Whether a player is digging a block that will drop something for what they hold.
pub fn uses_right_tool(world: &World, player: Entity) -> bool {
    hands::dug_block(world, player).zip(world.get::<Location>(player)).is_some_and(|(cell, &at)| {
        let state = Spot { cell, ..Spot::at(world, at) }.block();
        skyholm_data::gear::can_harvest(acts_as(worn_or_held(world, player, 0)), state)
    })
}

/// Whether a furnace has a recipe for an item.
pub fn is_smeltable(world: &World, stack: &ItemStack) -> bool {
    world.resource::<Recipes>().cooking(Cooker::Furnace, acts_as(stack)).is_some()
}

/// Whether a mob has an owner.
pub fn is_pet(world: &World, entity: Entity) -> bool {
    world.get::<Mob>(entity).is_some_and(|mob| mob.facts.owner.is_some())
}

/// Whom a mob is after.
pub fn target_of(world: &World, mob: Entity) -> Option<Entity> {
    world.get::<Mob>(mob)?.target
}

/// Whether the last blow at a body was this attacker's, within five seconds.
pub fn was_struck_by(world: &World, victim: Entity, attacker: Entity) -> bool {
    let last = world.get::<Vitals>(victim).and_then(|vitals| vitals.quarrels.attacker);
    last.is_some_and(|(own, tick)| own == attacker && world.resource::<Clock>().tick <= tick + GRUDGE_TICKS)
}

/// What an entity rides, and then what that rides, and so on.
pub fn chain_under(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let below = |&rider: &Entity| Some(world.get::<Riding>(rider)?.0);
    std::iter::successors(below(&entity), below).take(MAX_RIDERS)
}

/// Those who ride an entity, and perhaps those who ride them.
pub fn passengers(world: &World, entity: Entity, is_recursive: bool) -> Vec<Entity> {
    let (mut all, mut next) = (riders_of(world, entity), 0);
    while is_recursive && next < all.len().min(MAX_RIDERS) {
        all.extend(riders_of(world, all[next]));
        next += 1;
    }
    all
}

/// Whether no block is between the eyes of two entities.
pub fn has_line_with(world: &World, one: Entity, other: Entity, shapes: Shapes, fluids: Fluids) -> bool {
    let ray = || {
        let dimension = world.get::<Location>(one)?.dimension;
        let (from, to) = (eyes(world, one)?, eyes(world, other)?);
        (world.get::<Location>(other)?.dimension == dimension && from.distance(to) <= MAX_SIGHT)
            .then_some(Ray { dimension, from, to })
    };
    ray().is_some_and(|ray| ray.first_block(world, shapes, fluids).is_none())
}
