//! Hurting and healing a player or a mob.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
use skyholm_data::protocol::{Encode, Packet, Sound, VarInt, packet_id};
use skyholm_data::registry::{DamageType, Scaling};
use skyholm_data::{BlockPos, DVec3, Difficulty, Hand, ItemStack, enchantment};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{Location, Tracked, send_to_viewers};
use skyholm_host::guard::{Cause, Force};
use skyholm_host::plugin::{Owner, Setup};

use super::defence::{gets_through, reduce, survive};
use super::{Attributes, Vitals, death, exhaust, is_grounded, sleep, using};
use crate::advancements::note_blow;
use crate::entities::{self, Velocity};
use crate::hooks::{Dealing, Dealt, Hit, Measure, Taken, Taking, ask, find_damage_type, is_hooked, measure};
use crate::inventory::{ARMOUR, FEET, HEAD, OFF_HAND, wear_out};
use crate::mobs::{self, Mob, Trait};
use crate::places::{chance, play_sound, send};
use crate::{Inventory, rules};

const HURT_COOLDOWN_TICKS: i32 = 20;
const KNOCKBACK: f64 = 0.4;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_DAMAGE_S2C)]
struct DamageS2c {
    entity: VarInt,
    kind: VarInt,
    /// Each is an entity's id plus one, or 0.
    cause_and_direct: [VarInt; 2],
    has_position: bool,
}

/// Damage that is about to be dealt.
#[derive(Clone, Copy)]
pub struct Blow<'a> {
    /// The id of a damage type.
    pub kind: &'a str,
    pub amount: f32,
    /// Who answers for it to the guards.
    pub cause: Cause,
    /// The player or mob who deals it.
    pub attacker: Option<Entity>,
    /// What comes from a point can be met with a shield, and throws its victim back.
    pub from: Option<DVec3>,
}

/// A player or mob has been hurt. A guard can refuse that beforehand.
#[derive(Clone, Debug, Event)]
#[non_exhaustive]
pub struct DamagedEvent {
    /// Who.
    pub entity: Entity,
    /// The damage type, without `minecraft:`.
    pub damage_type: &'static str,
    /// In half hearts, after armour.
    pub amount: f32,
    /// The player or mob who did it.
    pub attacker: Option<Entity>,
    /// The hit, before armour.
    #[doc(hidden)]
    pub hit: Hit,
}

/// Gives what a blow at a victim, of a type and by an attacker, is multiplied by.
type Scale = fn(&World, Entity, &DamageType, Entity) -> f32;

#[derive(Default, Resource)]
struct Scales(Vec<(Owner, Scale)>);

/// Lets a plugin strengthen or weaken the blows that someone deals.
pub fn add_damage_scale(setup: &mut Setup, scale: Scale) {
    let owner = Owner::current(setup.world());
    setup.world().get_resource_or_insert_with(Scales::default).0.push((owner, scale));
}

/// Hurts someone by the damage type with an id. `None` if it did not get through.
pub fn hurt(
    world: &mut World,
    victim: Entity,
    kind: &str,
    amount: f32,
    attacker: Option<Entity>,
) -> Option<()> {
    let (cause, from) = blame(world, attacker);
    deal(world, victim, Blow { kind, amount, cause, attacker, from })
}

/// Who answers to the guards for an attacker's blow, and where it comes from.
pub fn blame(world: &World, attacker: Option<Entity>) -> (Cause, Option<DVec3>) {
    let from = attacker.and_then(|attacker| world.get::<Location>(attacker)).map(|at| at.position);
    let cause = match attacker {
        Some(player) if world.get::<Inventory>(player).is_some() => Cause::Player(player),
        Some(_) => Cause::Force(Force::Mob, from.map(BlockPos::from_pos)),
        None => Cause::Surroundings,
    };
    (cause, from)
}

/// Like [`hurt`], by any cause but a mob.
pub fn hurt_from(
    world: &mut World,
    victim: Entity,
    kind: &str,
    amount: f32,
    cause: Cause,
    from: Option<DVec3>,
) -> Option<()> {
    deal(world, victim, Blow { kind, amount, cause, attacker: cause.player(), from })
}

pub fn deal(world: &mut World, victim: Entity, blow: Blow) -> Option<()> {
    let Blow { amount, attacker, .. } = blow;
    (amount > 0.0).then_some(())?;
    let hit = Hit { kind: find_damage_type(world, blow.kind)?, amount, attacker, direct: attacker };
    deal_with(world, victim, hit, blow.cause, blow.from)
}

pub fn deal_with(
    world: &mut World,
    victim: Entity,
    hit: Hit,
    cause: Cause,
    from: Option<DVec3>,
) -> Option<()> {
    let (Hit { kind, attacker, .. }, is_mob) = (hit, world.get::<Mob>(victim).is_some());
    let mut hit = Hit { amount: scaled(world, victim, hit), ..hit };
    // A hook may make something of a snowball.
    let may_grow =
        hit.direct != attacker && attacker.into_iter().chain([victim]).any(|own| is_hooked(world, own));
    ((hit.amount > 0.0 || may_grow) && gets_through(world, victim, hit, cause)?).then_some(())?;
    if let Some(attacker) = attacker {
        hit = ask(world, attacker, Dealing { victim, hit }).hit;
    }
    let taking =
        ask(world, victim, Taking { hit, meets_armour: !kind.is("bypasses_armor"), wears_armour: None });
    let amount = Some(taking.hit.amount).filter(|&amount| amount > 0.0)?.min(f32::MAX);
    let (hit, vitals, at) =
        (Hit { amount, ..hit }, *world.get::<Vitals>(victim)?, *world.get::<Location>(victim)?);
    let striker = attacker.filter(|_| kind.name.ends_with("_attack"));
    if from.is_some_and(|from| {
        !kind.is("bypasses_shield") && using::block(world, victim, from, striker, amount).is_some()
    }) {
        note_blow(world, victim, hit, true);
        return None;
    }

    // In the first half of the cooldown only a harder hit counts, and only by how much harder it is.
    let is_fresh = vitals.hurt_cooldown <= HURT_COOLDOWN_TICKS / 2;
    let counted =
        Some(if is_fresh { amount } else { amount - vitals.last_damage }).filter(|&counted| counted > 0.0)?;
    let (taken, now) = (reduce(world, victim, &taking, counted), world.resource::<Clock>().tick);
    let vitals = world.get_mut::<Vitals>(victim)?.into_inner();
    let absorbed = taken.min(vitals.absorption);
    (vitals.absorption, vitals.health) =
        (vitals.absorption - absorbed, (vitals.health - (taken - absorbed)).max(0.0));
    (vitals.last_damage, vitals.hurt_cooldown) =
        (amount, if is_fresh { HURT_COOLDOWN_TICKS } else { vitals.hurt_cooldown });
    let (is_fatal, quarrels) = (vitals.health <= 0.0, &mut vitals.quarrels);
    (quarrels.hurt_at, quarrels.attacker) = (Some(now), attacker.map(|own| (own, now)).or(quarrels.attacker));
    quarrels.hurt_by_player_at = cause.player().map(|_| now).or(quarrels.hurt_by_player_at);
    if let Some(mut own) = attacker.and_then(|attacker| world.get_mut::<Vitals>(attacker)) {
        own.quarrels.victim = Some((victim, now));
    }
    world.send_event(DamagedEvent { entity: victim, damage_type: &kind.name, amount: taken, attacker, hit });
    if !is_mob {
        exhaust(world, victim, kind.exhaustion);
        sleep::wake_up(world, victim, false);
    }

    if is_fresh {
        let cause = attacker
            .and_then(|attacker| world.get::<Tracked>(attacker))
            .map_or(0, |own| own.id().wrapping_add(1));
        let (entity, kind_id) = (world.get::<Tracked>(victim)?.id().into(), VarInt(kind.id.into()));
        let packet =
            DamageS2c { entity, kind: kind_id, cause_and_direct: [VarInt(cause); 2], has_position: false };
        send_to_viewers(world, victim, &packet);
        if !is_mob {
            play_sound(world, at.dimension, at.position, Sound::EntityPlayerHurt, Some(victim));
        }
        if let Some(from) = from.filter(|_| !kind.is("is_explosion")) {
            knock_back(world, victim, (at.position - from) * DVec3::new(1.0, 0.0, 1.0), 0);
        }
    }
    let is_fatal = is_fatal && survive(world, victim, hit).is_none();
    ask(world, victim, Taken(hit));
    attacker.into_iter().for_each(|attacker| _ = ask(world, attacker, Dealt { victim, hit, is_fatal }));
    note_blow(world, victim, hit, false);
    if is_fatal {
        death::die(world, victim, hit);
    } else {
        mobs::feel_blow(world, victim, kind, attacker);
    }
    Some(())
}

/// A hit's amount by the difficulty, and by the plugins' scales.
fn scaled(world: &World, victim: Entity, Hit { kind, amount, attacker, .. }: Hit) -> f32 {
    let is_mob = |body| world.get::<Mob>(body).is_some();
    let is_scaled =
        kind.scaling == Scaling::Always || (kind.scaling == Scaling::ByMobs && attacker.is_some_and(is_mob));
    let amount = match rules::difficulty(world) {
        _ if is_mob(victim) || !is_scaled => amount,
        Difficulty::Peaceful => 0.0,
        Difficulty::Easy => amount.min(amount / 2.0 + 1.0),
        Difficulty::Normal => amount,
        Difficulty::Hard => amount * 1.5,
    };
    let scales = world.get_resource::<Scales>().into_iter().flat_map(|all| &all.0);
    let factors =
        scales.filter_map(|(owner, scale)| owner.catch(|| Some(scale(world, victim, kind, attacker?)))?);
    amount * factors.product::<f32>()
}

/// What a player or mob holds and wears, in the order of [`skyholm_host::entity::Equipment`].
pub fn gear_of(world: &World, entity: Entity) -> [Option<&ItemStack>; 6] {
    match world.get::<Inventory>(entity) {
        Some(own) => [own.slot_of(Hand::Main), OFF_HAND, FEET, FEET - 1, FEET - 2, HEAD]
            .map(|slot| own.slots[slot].as_ref()),
        None => {
            world.get::<Mob>(entity).map_or([None; 6], |mob| mob.facts.gear.each_ref().map(Option::as_ref))
        }
    }
}

/// Thorns: each level on each piece has a chance of 15 percent.
pub fn prick(world: &mut World, wearer: Entity, attacker: Entity) -> Option<()> {
    for slot in ARMOUR {
        let level = enchantment::level(gear_of(world, wearer)[2 + FEET - slot], "thorns");
        if level > 0 && chance(world).gen_range(0..100) < 15 * level {
            let amount = if level > 10 { level - 10 } else { chance(world).gen_range(1..=4) };
            hurt(world, attacker, "thorns", amount as f32, Some(wearer));
            if world.get::<Inventory>(wearer).is_some() {
                wear_out(world, wearer, slot, 2);
            }
        }
    }
    Some(())
}

/// Throws someone along a level direction, harder by each extra level.
pub fn knock_back(world: &mut World, player: Entity, direction: DVec3, extra_level: i32) -> Option<()> {
    let strength = if extra_level > 0 { KNOCKBACK / 2.0 + 0.5 * f64::from(extra_level) } else { KNOCKBACK };
    let strength = strength * (1.0 - world.get::<Attributes>(player)?.get("knockback_resistance"));
    let lift = if is_grounded(world, player) { strength.min(KNOCKBACK) } else { 0.0 };
    let velocity = direction.normalize_or_zero() * strength + DVec3::Y * lift;
    // A mob keeps half of the speed that it had along the ground.
    if let Some(own) = world.get::<Velocity>(player).filter(|_| strength > 0.0) {
        entities::push(
            world,
            player,
            velocity - own.0 * DVec3::new(0.5, if lift > 0.0 { 1.0 } else { 0.0 }, 0.5),
        );
    }
    throw(world, player, velocity)
}

/// Gives a player's client a speed, in blocks a tick.
pub fn throw(world: &mut World, player: Entity, velocity: DVec3) -> Option<()> {
    let velocity = (velocity * 8000.0).to_array().map(|speed| speed as i16);
    send(
        world,
        player,
        &EntityVelocityUpdateS2c { entity_id: world.get::<Tracked>(player)?.id().into(), velocity },
    );
    Some(())
}

/// Has a body burn for at least so long, less what its armour spares it.
pub fn set_on_fire(world: &mut World, player: Entity, ticks: i32) -> Option<()> {
    (!mobs::has_trait(world, player, Trait::Fireproof)).then_some(())?;
    let worn = gear_of(world, player).into_iter().skip(2);
    let protection = worn.map(|worn| enchantment::level(worn, "fire_protection")).max().unwrap_or(0);
    let mut vitals = world.get_mut::<Vitals>(player)?;
    vitals.fire = vitals.fire.max(ticks - ticks * protection * 15 / 100);
    Some(())
}

/// Gives back health, up to the most that they can have.
pub fn heal(world: &mut World, player: Entity, amount: f32) {
    if amount > 0.0 {
        let amount = measure(world, player, Measure::Healing, amount.into());
        add_health(world, player, amount as f32);
    }
}

pub(super) fn add_health(world: &mut World, player: Entity, amount: f32) {
    let most = world.get::<Attributes>(player).map_or(0.0, |attributes| attributes.get("max_health") as f32);
    world
        .get_mut::<Vitals>(player)
        .filter(|vitals| vitals.health > 0.0)
        .iter_mut()
        .for_each(|vitals| vitals.health = (vitals.health + amount).min(most).max(vitals.health));
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let mut vitals = world.get_mut::<Vitals>(player)?;
    (vitals.hurt_cooldown, vitals.grace) = ((vitals.hurt_cooldown - 1).max(0), (vitals.grace - 1).max(0));
    Some(())
}
