//! What commands need of a mob beyond its NBT: taking in changes to that, and its kind's attributes.

use super::{Mob, appearance, state, villages};
use crate::entities::saved;
use crate::prelude::*;
use crate::vitals::{Effects, Vitals, hurt};

/// Has a live mob follow its NBT, of which some keys have changed. What it is in the middle of goes on.
pub fn reload(world: &mut World, entity: Entity, is_changed: &dyn Fn(&str) -> bool) -> Option<()> {
    let nbt = saved(world, entity);
    let (given, effects) = (Vitals::of_mob(nbt), is_changed("ActiveEffects").then(|| Effects::read(nbt)));
    let [age, love, anger] = ["Age", "InLove", "AngerTime"].map(|key| nbt.int(key).unwrap_or(0));
    let is_killed = nbt.float("Health").is_some_and(|health| health <= 0.0);

    let mut own = world.entity_mut(entity);
    effects.into_iter().for_each(|effects| _ = own.insert(effects));
    let vitals = own.get_mut::<Vitals>()?.into_inner();
    (vitals.health, vitals.absorption, vitals.air) = (given.health, given.absorption, given.air);
    (vitals.fire, vitals.fall_distance) = (given.fire, given.fall_distance);
    let mob = own.get_mut::<Mob>()?.into_inner();
    (mob.age, mob.love, mob.shown) = (age, love, appearance::Shown::default());
    mob.is_thrown |= ["Pos", "NoAI", "NoGravity"].into_iter().any(is_changed);
    mob.target = mob.target.filter(|_| anger > 0 || !is_changed("AngerTime"));
    if mob.breed.id == "villager" && is_changed("Brain") {
        villages::enrol(world, entity);
    }
    state::refresh(world, entity)?;
    is_killed.then(|| _ = hurt(world, entity, "generic_kill", f32::MAX, None))
}

/// What an attribute, named without `generic.`, starts from in mobs like this one. `None` if they have no such.
pub fn base_of(world: &World, entity: Entity, name: &str) -> Option<f64> {
    let mob = world.get::<Mob>(entity)?;
    let names = ["attack_damage", "armor", "knockback_resistance", "max_health", "movement_speed"];
    let bases = state::bases(&mob.breed, saved(world, entity), mob.facts.is_baby);
    let others = [("armor_toughness", 0.0), ("follow_range", mob.breed.follow_range)];
    names.into_iter().zip(bases).chain(others).find(|own| own.0 == name).map(|own| own.1)
}

/// The base of an entry of `Attributes`, after its own modifiers.
pub fn value_of(entry: &Compound) -> Option<f32> {
    let amounts = |operation| {
        let own =
            entry.children("Modifiers").iter().filter(move |own| own.int("Operation") == Some(operation));
        own.filter_map(|own| own.float("Amount"))
    };
    let added = entry.float("Base")? + amounts(0).sum::<f32>();
    let value = added * (1.0 + amounts(1).sum::<f32>()) * amounts(2).map(|own| 1.0 + own).product::<f32>();
    Some(value).filter(|value| value.is_finite())
}
