//! What differs when a mob is hurt or does harm. The rest is shared with players, in `vitals`.

use skyholm_data::registry::DamageType;
use skyholm_data::text::is_component;
use skyholm_data::{Text, enchantment};

use super::{Gait, Mob, Trait, goals, spawn, state};
use crate::entities::{can_hold_entities, saved};
use crate::hooks::{Group, Quirks};
use crate::places::{chance, play_at_pitch};
use crate::prelude::*;
use crate::vitals;

const SPIKE_DAMAGE: f32 = 2.0;

/// False for what is not a mob, unless a quirk gives it the trait.
pub fn has_trait(world: &World, entity: Entity, own: Trait) -> bool {
    let quirks = || world.get::<Quirks>(entity);
    let is_of = |group| Some(quirks()?.group? == group);
    let by_quirk = match own {
        Trait::Undead => is_of(Group::Undead),
        Trait::Arthropod => is_of(Group::Arthropod),
        Trait::Aquatic => is_of(Group::Aquatic),
        Trait::Fireproof => quirks().is_some_and(|quirks| quirks.is_fireproof).then_some(true),
        _ => None,
    };
    by_quirk.unwrap_or_else(|| world.get::<Mob>(entity).is_some_and(|mob| mob.breed.has(own)))
}

/// As chat calls an entity.
pub fn name_of(world: &World, entity: Entity) -> Text {
    let Some(mob) = world.get::<Mob>(entity) else {
        return skyholm_host::player::name_of(world, entity).into();
    };
    let given = saved(world, entity).string("CustomName").filter(|json| is_component(json));
    let given =
        given.and_then(|json| serde_json::from_str(json).ok()).or(mob.breed.name.clone().map(Text::from));
    given.unwrap_or_else(|| Text::translate(format!("entity.minecraft.{}", mob.breed.look.name), []))
}

/// What a weapon's enchantments add to a blow at this target.
pub fn extra_damage(world: &World, weapon: Option<&ItemStack>, target: Entity) -> f32 {
    let level = |name| enchantment::level(weapon, name) as f32;
    let banes =
        [("smite", Trait::Undead), ("bane_of_arthropods", Trait::Arthropod), ("impaling", Trait::Aquatic)];
    let banes =
        banes.into_iter().filter(|bane| has_trait(world, target, bane.1)).map(|bane| 2.5 * level(bane.0));
    banes.sum::<f32>() + if level("sharpness") > 0.0 { 0.5 + 0.5 * level("sharpness") } else { 0.0 }
}

/// Whether a mob is spared this. So is one in a chunk that could not take what it drops.
pub fn is_immune(world: &mut World, entity: Entity, kind: &DamageType, attacker: Option<Entity>) -> bool {
    let Some((mob, at)) = world.get::<Mob>(entity).zip(world.get::<Location>(entity)) else { return false };
    let is_by_creative = attacker.and_then(|attacker| world.get(attacker)) == Some(&GameMode::Creative);
    let is_proof = (saved(world, entity).is_set("Invulnerable") && !is_by_creative)
        || (kind.is("is_fire") && mob.breed.has(Trait::Fireproof))
        || (kind.is("is_fall") && (mob.breed.has(Trait::Nimble) || mob.breed.gait == Gait::Fly));
    if !can_hold_entities(world, at.dimension, at.position)
        || (is_proof && !kind.is("bypasses_invulnerability"))
    {
        return true;
    }
    let dodges = kind.is("is_projectile") && mob.breed.has(Trait::Dodges);
    if dodges {
        goals::monsters::teleport(world, entity, None);
    }
    dodges
}

/// A mob has been hurt, and lives.
pub fn feel_blow(
    world: &mut World,
    entity: Entity,
    kind: &DamageType,
    attacker: Option<Entity>,
) -> Option<()> {
    let mob = world.get_mut::<Mob>(entity)?.into_inner();
    (mob.love, mob.lonely_ticks) = (0, 0);
    let (is_spiked, is_sitting) = (mob.breed.has(Trait::Spiked), mob.facts.is_sitting);
    say(world, entity, "hurt");
    if is_sitting {
        state::change(world, entity, |nbt| _ = nbt.insert("Sitting", false));
    }
    let striker = attacker.filter(|_| is_spiked && kind.name.ends_with("_attack"))?;
    vitals::hurt(world, striker, "thorns", SPIKE_DAMAGE, Some(entity))
}

/// Plays a mob's own sound for something such as `hurt`.
pub fn say(world: &mut World, entity: Entity, occasion: &str) -> Option<()> {
    let (mob, at) = (world.get::<Mob>(entity)?, *world.get::<Location>(entity)?);
    let sound = mob.breed.look.sound(occasion).filter(|_| !saved(world, entity).is_set("Silent"))?;
    let (volume, pitch) =
        (if mob.breed.look.name == "ghast" { 5.0 } else { 1.0 }, if mob.facts.is_baby { 1.5 } else { 1.0 });
    let pitch = pitch + chance(world).gen_range(-0.2..0.2);
    play_at_pitch(world, at.dimension, at.position, sound, None, [volume, pitch]);
    Some(())
}

/// `None` if lightning only hurts this entity.
pub fn strike_with_lightning(world: &mut World, entity: Entity) -> Option<()> {
    match world.get::<Mob>(entity)?.breed.lasting_id {
        "creeper" => state::change(world, entity, |nbt| _ = nbt.insert("powered", true)).and(None),
        "pig" => spawn::convert(world, entity, "zombified_piglin"),
        "villager" => spawn::convert(world, entity, "witch"),
        _ => None,
    }
}
