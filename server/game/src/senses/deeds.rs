//! Doing things to a body.

use skyholm_data::item;
use skyholm_data::registry::DamageType;
use skyholm_host::clock::Clock;
use skyholm_host::player::Player;

use super::eyes;
use crate::entities::let_go;
use crate::hooks::Hit;
use crate::mobs::{Corpse, DYING_TICKS};
use crate::places::chance;
use crate::prelude::*;
use crate::vitals::{self, Blow, Experience, Vitals};

const PICKUP_DELAY_TICKS: i16 = 40;

/// Whether `pvp` and the guards let a cause harm an entity. A player needs no right to harm themselves.
pub fn may_harm(world: &mut World, cause: Cause, entity: Entity) -> bool {
    let Some(&Location { dimension, .. }) = world.get(entity) else { return false };
    cause == Cause::Player(entity) || (Land { world, dimension }).may_hurt(cause, entity)
}

/// Deals damage of a type to an entity of any kind, if the cause may. `None` if it did not get through.
pub fn strike(
    world: &mut World,
    cause: Cause,
    entity: Entity,
    kind: &'static DamageType,
    amount: f32,
    attacker: Option<Entity>,
) -> Option<()> {
    let dimension = world.get::<Location>(entity)?.dimension;
    may_harm(world, cause, entity).then_some(())?;
    if world.get::<Vitals>(entity).is_some() {
        let from = vitals::blame(world, attacker).1.filter(|_| attacker != Some(entity));
        return vitals::deal_with(
            world,
            entity,
            Hit { kind, amount, attacker, direct: attacker },
            cause,
            from,
        );
    }
    let blow = Blow { kind: &kind.name, amount, cause, attacker, from: None };
    Land::run(world, dimension, |land| land.deal(entity, blow))
}

/// Whether vanilla counts an effect as harmful.
pub fn is_effect_harmful(name: &str) -> bool {
    const HARMFUL: &str = "slowness mining_fatigue instant_damage nausea blindness hunger weakness poison wither \
                           levitation unluck darkness";
    HARMFUL.split_whitespace().any(|own| own == name)
}

/// Gives a player food points, and twice `quality` as much saturation. Both may be negative.
pub fn feed(world: &mut World, player: Entity, points: i32, quality: f32) {
    if world.get::<Player>(player).is_some()
        && let Some(mut own) = world.get_mut::<Vitals>(player)
    {
        vitals::feed(&mut own, points.clamp(-1024, 1024), quality);
        (own.food, own.saturation) = (own.food.max(0), own.saturation.max(0.0));
    }
}

/// Gives a player points, and then levels.
pub fn add_experience(world: &mut World, player: Entity, points: i32, levels: i32) {
    if let Some(mut experience) = world.get_mut::<Experience>(player) {
        experience.add_points(points);
        experience.add_levels(levels);
    }
}

/// For how many ticks a mob has lain dead. It is gone at 20.
pub fn dying_ticks(world: &World, mob: Entity) -> Option<i64> {
    Some((world.resource::<Clock>().tick + DYING_TICKS) as i64 - world.get::<Corpse>(mob)?.0 as i64)
}

/// Changes what [`dying_ticks`] gives.
pub fn set_dying_ticks(world: &mut World, mob: Entity, ticks: i16) {
    let end = (world.resource::<Clock>().tick + DYING_TICKS).saturating_add_signed(-i64::from(ticks));
    world.get_mut::<Corpse>(mob).into_iter().for_each(|mut corpse| corpse.0 = end);
}

/// Has an entity throw a stack, ahead or any way. `None` if nothing can lie there, so that the caller still has it.
/// A player may pick up what `is_theirs` even where they may take nothing else.
pub fn throw_item(
    world: &mut World,
    entity: Entity,
    stack: &ItemStack,
    is_scattered: bool,
    is_theirs: bool,
) -> Option<()> {
    let (at, hand) = (*world.get::<Location>(entity)?, eyes(world, entity)? - DVec3::Y * 0.3);
    let velocity = if is_scattered {
        let (speed, yaw) = (chance(world).gen_range(0.0..0.5), chance(world).gen_range(0.0..360.0));
        Location { yaw, pitch: 0.0, ..at }.direction() * speed + DVec3::Y * 0.2
    } else {
        at.direction() * 0.3 + DVec3::Y * 0.1
    };
    if is_theirs && world.get::<crate::Inventory>(entity).is_some() {
        // This keeps what cannot be dropped for the player.
        let_go(world, entity, stack.clone(), velocity);
        return Some(());
    }
    let nbt = compound! { "Item" => item::to_nbt(stack), "PickupDelay" => PICKUP_DELAY_TICKS };
    Land { world, dimension: at.dimension }.launch("item", Cause::Surroundings, hand, velocity, nbt).map(drop)
}
