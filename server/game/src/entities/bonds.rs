//! Who an entity has to do with: its owner, its attacker, and the like.

use skyholm_data::Uuid;
use skyholm_data::nbt::uuid;
use skyholm_host::clock::Clock;
use skyholm_host::entity::Tracked;
use skyholm_host::player::Players;

use super::{DroppedItem, Shooter, saved};
use crate::mobs::Mob;
use crate::prelude::*;
use crate::vitals::{Dead, Vitals};

/// For how long someone remembers who hurt them.
const MEMORY_TICKS: u64 = 100;

/// Who hurt a player or mob last, if that was within five seconds and they live.
pub fn attacker_of(world: &World, entity: Entity) -> Option<Entity> {
    let (attacker, tick) = world.get::<Vitals>(entity)?.quarrels.attacker?;
    let is_recent = world.resource::<Clock>().tick - tick <= MEMORY_TICKS;
    (is_recent && world.get_entity(attacker).is_some_and(|own| !own.contains::<Dead>())).then_some(attacker)
}

/// Who has tamed or conjured a mob, or has shot, thrown or dropped anything else, if they are there.
pub fn owner_of(world: &World, entity: Entity) -> Option<Entity> {
    let shooter =
        world.get::<Shooter>(entity).map(|own| own.0).filter(|&own| world.get_entity(own).is_some());
    let identity = match (world.get::<Mob>(entity), world.get::<DroppedItem>(entity)) {
        (Some(mob), _) => mob.facts.owner.or(mob.facts.master),
        (_, Some(item)) => item.thrower(),
        _ => uuid(saved(world, entity).get("Owner")),
    };
    shooter.or_else(|| with_uuid(world, identity?))
}

/// The player or live entity with this identity.
pub fn with_uuid(world: &World, uuid: Uuid) -> Option<Entity> {
    world.resource::<Players>().find(uuid).or_else(|| {
        let mut all = world.iter_entities();
        all.find(|own| own.get::<Tracked>().is_some_and(|own| own.uuid() == uuid)).map(|own| own.id())
    })
}
