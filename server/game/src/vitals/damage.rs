//! Hurting and healing a player.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
use skyholm_data::protocol::{Encode, Packet, Sound, VarInt, packet_id};
use skyholm_data::registry::{DamageType, damage_type};
use skyholm_data::{DVec3, GameMode, Hand, ItemKind, enchantment};
use skyholm_host::entity::{Location, Tracked, send_to_viewers};
use skyholm_host::guard::{ActionKind, Cause, ask_guards_about};

use super::{
    Attributes, Dead, Vitals, add_effect, death, effect_level, exhaust, is_grounded, remove_effects, sleep,
    using,
};
use crate::containers::take_from;
use crate::inventory::{ARMOUR, wear_out};
use crate::places::{play_sound, send, show_status};
use crate::plugin_items::acts_as;
use crate::{Inventory, rules};

const HURT_COOLDOWN_TICKS: i32 = 20;
const KNOCKBACK: f64 = 0.4;
const TOTEM_STATUS: u8 = 35;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_DAMAGE_S2C)]
struct DamageS2c {
    entity: VarInt,
    kind: VarInt,
    /// Each is an entity's id plus one, or 0.
    cause_and_direct: [VarInt; 2],
    has_position: bool,
}

/// Hurts a player by a vanilla damage type. `None` if it did not get through.
pub fn hurt(
    world: &mut World,
    player: Entity,
    kind: &str,
    amount: f32,
    attacker: Option<Entity>,
) -> Option<()> {
    let from = attacker.and_then(|attacker| world.get::<Location>(attacker)).map(|at| at.position);
    hurt_from(world, player, kind, amount, attacker.map_or(Cause::Surroundings, Cause::Player), from)
}

/// The same by any cause. What comes from a point can be met with a shield, and throws the player back.
pub fn hurt_from(
    world: &mut World,
    player: Entity,
    kind: &str,
    amount: f32,
    cause: Cause,
    from: Option<DVec3>,
) -> Option<()> {
    // Nobody needs a right to hurt themselves.
    let (attacker, cause) =
        (cause.player(), if cause == Cause::Player(player) { Cause::Surroundings } else { cause });
    let (kind, vitals, at) =
        (damage_type(kind)?, *world.get::<Vitals>(player)?, *world.get::<Location>(player)?);
    let is_spared =
        vitals.grace > 0 || matches!(world.get(player)?, GameMode::Creative | GameMode::Spectator);
    let is_ruled_out =
        [("is_fall", "fallDamage"), ("is_fire", "fireDamage"), ("is_drowning", "drowningDamage")]
            .into_iter()
            .any(|(tag, rule)| kind.is(tag) && !rules::is_on(world, rule));
    let is_immune = (is_spared && !kind.is("bypasses_invulnerability"))
        || (kind.is("is_fire") && effect_level(world, player, "fire_resistance") > 0);
    (amount > 0.0 && !is_immune && !is_ruled_out && world.get::<Dead>(player).is_none()).then_some(())?;
    if !kind.is("bypasses_invulnerability") {
        ask_guards_about(world, cause, ActionKind::Hurt, player).ok()?;
    }
    let striker = attacker.filter(|_| kind.name == "player_attack");
    if from.is_some_and(|from| {
        !kind.is("bypasses_shield") && using::block(world, player, from, striker, amount).is_some()
    }) {
        return None;
    }

    // In the first half of the cooldown only a harder hit counts, and only by how much harder it is.
    let is_fresh = vitals.hurt_cooldown <= HURT_COOLDOWN_TICKS / 2;
    let counted =
        Some(if is_fresh { amount } else { amount - vitals.last_damage }).filter(|&counted| counted > 0.0)?;
    let taken = reduce(world, player, kind, counted)?;
    let mut vitals = world.get_mut::<Vitals>(player)?;
    let absorbed = taken.min(vitals.absorption);
    (vitals.absorption, vitals.health) =
        (vitals.absorption - absorbed, (vitals.health - (taken - absorbed)).max(0.0));
    (vitals.last_damage, vitals.hurt_cooldown) =
        (amount, if is_fresh { HURT_COOLDOWN_TICKS } else { vitals.hurt_cooldown });
    let is_fatal = vitals.health <= 0.0;
    exhaust(world, player, kind.exhaustion);
    sleep::wake_up(world, player);

    if is_fresh {
        let cause = VarInt(
            attacker
                .and_then(|attacker| world.get::<Tracked>(attacker))
                .map_or(0, |tracked| tracked.id().wrapping_add(1)),
        );
        let entity = world.get::<Tracked>(player)?.id().into();
        send_to_viewers(
            world,
            player,
            &DamageS2c {
                entity,
                kind: VarInt(kind.id.into()),
                cause_and_direct: [cause; 2],
                has_position: false,
            },
        );
        play_sound(world, at.dimension, at.position, Sound::EntityPlayerHurt, Some(player));
        if let Some(from) = from.filter(|_| !kind.is("is_explosion")) {
            knock_back(world, player, (at.position - from) * DVec3::new(1.0, 0.0, 1.0), 0);
        }
    }
    if is_fatal && (kind.is("bypasses_invulnerability") || use_totem(world, player).is_none()) {
        death::die(world, player, kind, attacker);
    }
    Some(())
}

/// Throws a player along a level direction, harder by each extra level.
pub fn knock_back(world: &mut World, player: Entity, direction: DVec3, extra_level: i32) -> Option<()> {
    let strength = if extra_level > 0 { KNOCKBACK / 2.0 + 0.5 * f64::from(extra_level) } else { KNOCKBACK };
    let strength = strength * (1.0 - world.get::<Attributes>(player)?.get("knockback_resistance"));
    let lift = if is_grounded(world, player) { strength.min(KNOCKBACK) } else { 0.0 };
    throw(world, player, direction.normalize_or_zero() * strength + DVec3::Y * lift)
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

pub fn set_on_fire(world: &mut World, player: Entity, ticks: i32) -> Option<()> {
    let protection = world
        .get::<Inventory>(player)?
        .worn()
        .map(|worn| enchantment::level(Some(worn), "fire_protection"))
        .max()
        .unwrap_or(0);
    let mut vitals = world.get_mut::<Vitals>(player)?;
    vitals.fire = vitals.fire.max(ticks - ticks * protection * 15 / 100);
    Some(())
}

pub fn heal(world: &mut World, player: Entity, amount: f32) {
    let most = world.get::<Attributes>(player).map_or(0.0, |attributes| attributes.get("max_health") as f32);
    world
        .get_mut::<Vitals>(player)
        .filter(|vitals| vitals.health > 0.0)
        .iter_mut()
        .for_each(|vitals| vitals.health = (vitals.health + amount).min(most));
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let mut vitals = world.get_mut::<Vitals>(player)?;
    (vitals.hurt_cooldown, vitals.grace) = ((vitals.hurt_cooldown - 1).max(0), (vitals.grace - 1).max(0));
    Some(())
}

/// What is left after armour, which it wears, Resistance and the protection enchantments.
fn reduce(world: &mut World, player: Entity, kind: &DamageType, mut amount: f32) -> Option<f32> {
    if !kind.is("bypasses_armor") {
        let [armour, toughness] = ["armor", "armor_toughness"]
            .map(|name| world.get::<Attributes>(player).map_or(0.0, |own| own.get(name) as f32));
        for slot in ARMOUR {
            let item = acts_as(world.get::<Inventory>(player)?.slots[slot].as_ref());
            if skyholm_data::gear::armour_place(item).is_some() && !(kind.is("is_fire") && item.fireproof()) {
                wear_out(world, player, slot, (amount / 4.0).max(1.0) as i32);
            }
        }
        amount *= 1.0 - (armour - amount / (2.0 + toughness / 4.0)).max(armour * 0.2).min(20.0) / 25.0;
    }
    if kind.is("bypasses_effects") || kind.is("bypasses_invulnerability") {
        return Some(amount);
    }
    amount *= (1.0 - 0.2 * effect_level(world, player, "resistance") as f32).max(0.0);
    let kinds = [
        ("protection", "", 1),
        ("fire_protection", "is_fire", 2),
        ("feather_falling", "is_fall", 3),
        ("blast_protection", "is_explosion", 2),
        ("projectile_protection", "is_projectile", 2),
    ];
    let (worn, kinds) = (
        world.get::<Inventory>(player)?.worn(),
        kinds.iter().filter(|(_, tag, _)| tag.is_empty() || kind.is(tag)),
    );
    let points: i32 = worn
        .flat_map(|stack| {
            kinds.clone().map(move |(name, _, rate)| rate * enchantment::level(Some(stack), name))
        })
        .sum();
    Some(amount * (1.0 - points.min(20) as f32 / 25.0))
}

fn use_totem(world: &mut World, player: Entity) -> Option<()> {
    let mut inventory = world.get_mut::<Inventory>(player)?;
    let hand = [Hand::Main, Hand::Off]
        .into_iter()
        .find(|&hand| acts_as(inventory.held(hand)) == ItemKind::TotemOfUndying)?;
    take_from(inventory.held_mut(hand), 1);
    world.get_mut::<Vitals>(player)?.health = 1.0;
    remove_effects(world, player, |_| true);
    for (name, amplifier, ticks) in
        [("regeneration", 1, 900), ("absorption", 1, 100), ("fire_resistance", 0, 800)]
    {
        add_effect(world, player, name, amplifier, ticks, true);
    }
    show_status(world, player, TOTEM_STATUS)?;
    Some(())
}
