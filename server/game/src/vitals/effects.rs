//! Status effects.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use bevy_ecs::prelude::*;
use rustc_hash::FxBuildHasher;
use skyholm_data::nbt::{compound, list_of};
pub use skyholm_data::potion::EFFECT_NAMES;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{Compound, CompoundExt, short_id};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{EntityKind, Tracked};
use skyholm_host::guard::Cause;
use skyholm_host::player::{Client, ClientResetEvent, MayHover};

use super::damage::heal;
use super::kept_effects::Kept;
use super::{Vitals, exhaust, hunger, hurt, hurt_from};
use crate::hooks::{Dosing, ask};
use crate::mobs::{Trait, has_trait};
use crate::places::send;

/// The colour of each effect's particles, in the order of [`EFFECT_NAMES`].
const COLOURS: [i32; 33] = [
    0x33ebff, 0x8bafe0, 0xd9c043, 0x4a4217, 0xffc700, 0xf82423, 0xa9656a, 0xfdff84, 0x551d4a, 0xcd5cab,
    0x9146f0, 0xff9900, 0x98dac0, 0xf6f6f6, 0x1f1f23, 0xc2ff66, 0x587653, 0x484d48, 0x87a363, 0x736156,
    0xf87d23, 0x2552a5, 0xf82423, 0x94a061, 0xceffff, 0x59c106, 0xc0a44d, 0xf3cfb9, 0x1dc2d1, 0x88a3be,
    0x0b6138, 0x44ff44, 0x292721,
];
/// The length of an effect that never ends.
const ENDLESS: i32 = -1;

/// The effects on a player or mob.
#[derive(Default, Component)]
pub struct Effects {
    active: BTreeMap<&'static str, Effect>,
    /// A mod's effects, written back as they came.
    strays: Vec<Compound>,
    pub(super) kept: Kept,
}

#[derive(Clone)]
struct Effect {
    amplifier: u8,
    ticks: i32,
    /// As in `saved`. It is asked for in every tick.
    has_particles: bool,
    /// Its other saved keys.
    saved: Compound,
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_STATUS_EFFECT_S2C)]
struct EffectS2c {
    entity: VarInt,
    effect: VarInt,
    amplifier: u8,
    ticks: VarInt,
    flags: u8,
    has_factor_data: bool,
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::REMOVE_ENTITY_STATUS_EFFECT_S2C)]
struct RemoveEffectS2c(VarInt, VarInt);

impl Effects {
    /// An effect's level, which is one more than its amplifier, or 0 if it is absent.
    pub fn level(&self, name: &str) -> i32 {
        let amplifier = self.active.get(name).map(|effect| effect.amplifier).max(self.kept.amplifier(name));
        amplifier.map_or(0, |amplifier| i32::from(amplifier) + 1)
    }

    /// The amplifier and the ticks left, or -1, of an effect. One that a plugin keeps on the body does not count.
    pub fn potion(&self, name: &str) -> Option<(u8, i32)> {
        self.active.get(short_id(name)).map(|effect| (effect.amplifier, effect.ticks))
    }

    /// The same for each of them, with its name.
    pub fn potions(&self) -> impl Iterator<Item = (&'static str, u8, i32)> {
        self.active.iter().map(|(&name, effect)| (name, effect.amplifier, effect.ticks))
    }

    /// The ticks alone.
    pub fn ticks_left(&self, name: &str) -> Option<i32> {
        self.potion(name).map(|own| own.1)
    }

    /// What a client should have of an effect: the potion, unless a stronger one is kept on the body.
    fn packet(&self, name: &str, entity: i32) -> Option<EffectS2c> {
        match (self.active.get(name), self.kept.amplifier(name)) {
            (Some(effect), kept) if kept <= Some(effect.amplifier) => Some(effect.packet(entity)),
            (_, kept) => {
                let saved = compound! { "Id" => i32::from(effect_id(name)?) };
                Some(Effect { amplifier: kept?, ticks: ENDLESS, has_particles: false, saved }.packet(entity))
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.active.is_empty()
    }

    /// What tells one set of effects and levels from another. It is 0 for none.
    pub(crate) fn signature(&self) -> u64 {
        let all = self.potions().map(|own| (own.0, own.1)).chain(self.kept.iter());
        all.fold(0, |all, own| FxBuildHasher.hash_one((all, own)))
    }

    /// The colour of those that show particles, or 0 if none does.
    pub(crate) fn colour(&self) -> i32 {
        let shown = self.active.iter().filter(|(_, effect)| effect.has_particles);
        mixed_colour(shown.map(|(&name, _)| (name, self.level(name)))).unwrap_or(0)
    }

    pub(crate) fn read(file: &Compound) -> Self {
        let mut effects = Self::default();
        for saved in file.children("ActiveEffects").iter().cloned() {
            let (amplifier, ticks) =
                (saved.int("Amplifier").unwrap_or(0) as u8, saved.int("Duration").unwrap_or(0).max(ENDLESS));
            let has_particles = saved.is_set("ShowParticles");
            match saved.int("Id").and_then(|id| EFFECT_NAMES.get(usize::try_from(id).ok()?.checked_sub(1)?)) {
                Some(name) => {
                    drop(effects.active.insert(name, Effect { amplifier, ticks, has_particles, saved }))
                }
                None => effects.strays.push(saved),
            }
        }
        effects
    }

    pub(crate) fn record(&self, file: &mut Compound) {
        let entries = self.active.values().map(|effect| {
            let mut entry = effect.saved.clone();
            entry.extend(compound! { "Amplifier" => effect.amplifier as i8, "Duration" => effect.ticks });
            entry
        });
        file.insert("ActiveEffects", list_of(entries.chain(self.strays.iter().cloned()).collect()));
    }
}

impl Effect {
    fn packet(&self, entity: i32) -> EffectS2c {
        let flags = u8::from(self.saved.is_set("Ambient"))
            | u8::from(self.has_particles) << 1
            | u8::from(self.saved.is_set("ShowIcon")) << 2;
        let effect = VarInt(self.saved.int("Id").unwrap_or(1));
        EffectS2c {
            entity: VarInt(entity),
            effect,
            amplifier: self.amplifier,
            ticks: VarInt(self.ticks),
            flags,
            has_factor_data: false,
        }
    }
}

/// The mean colour of some effects, weighted by their levels.
pub fn mixed_colour<'a>(effects: impl Iterator<Item = (&'a str, i32)>) -> Option<i32> {
    let (mut sums, mut weight) = ([0; 3], 0);
    for (name, level) in effects {
        let colour = effect_id(name).map_or(0, |id| COLOURS[usize::from(id) - 1]);
        sums.iter_mut().zip([16, 8, 0]).for_each(|(sum, shift)| *sum += (colour >> shift & 0xff) * level);
        weight += level;
    }
    (weight > 0).then(|| sums.into_iter().fold(0, |packed, sum| (packed << 8) | (sum / weight)))
}

/// Our own copy of an effect's name.
pub(super) fn known_name(name: &str) -> Option<&'static str> {
    effect_id(name).map(|id| EFFECT_NAMES[usize::from(id) - 1])
}

/// Tells a player's client how things stand with an effect.
pub(super) fn show(world: &mut World, player: Entity, name: &str) -> Option<()> {
    let entity = world.get::<Tracked>(player)?.id();
    let packet = world.get::<Effects>(player)?.packet(name, entity);
    match &packet {
        Some(packet) => send(world, player, packet),
        None => send(world, player, &RemoveEffectS2c(VarInt(entity), VarInt(effect_id(name)?.into()))),
    }
    match (name, packet) {
        ("levitation", Some(_)) => _ = world.entity_mut(player).insert(MayHover),
        ("levitation", None) => _ = world.entity_mut(player).remove::<MayHover>(),
        _ => {}
    }
    Some(())
}

/// The number that packets and NBT know an effect by.
pub fn effect_id(name: &str) -> Option<u8> {
    EFFECT_NAMES.iter().position(|&own| own == short_id(name)).map(|index| index as u8 + 1)
}

/// How strong an effect is on someone, counted from 1, or 0 without it.
pub fn effect_level(world: &World, player: Entity, name: &str) -> i32 {
    world.get::<Effects>(player).map_or(0, |effects| effects.level(name))
}

/// Gives an effect, unless the player has a stronger one or an equal one that lasts longer.
pub fn add_effect(
    world: &mut World,
    player: Entity,
    name: &str,
    amplifier: u8,
    ticks: i32,
    has_particles: bool,
) -> Option<()> {
    add_effect_shown(world, player, name, amplifier, ticks, [false, has_particles, has_particles])
}

/// The same, saying whether it is ambient, has particles and has an icon.
pub fn add_effect_shown(
    world: &mut World,
    player: Entity,
    name: &str,
    amplifier: u8,
    ticks: i32,
    [is_ambient, has_particles, has_icon]: [bool; 3],
) -> Option<()> {
    let (id, name) = (effect_id(name)?, known_name(name)?);
    let is_immune = match name {
        "poison" => has_trait(world, player, Trait::Undead) || has_trait(world, player, Trait::Climbs),
        "regeneration" => has_trait(world, player, Trait::Undead),
        "wither" => world.get::<EntityKind>(player).is_some_and(|kind| kind.0.starts_with("wither")),
        _ => false,
    };
    let Dosing { amplifier, ticks, is_refused, .. } =
        ask(world, player, Dosing { name, amplifier, ticks, is_refused: false });
    (!is_immune && !is_refused).then_some(())?;
    let saved = compound! { "Id" => i32::from(id), "Ambient" => is_ambient, "ShowParticles" => has_particles, "ShowIcon" => has_icon };
    // As an unsigned number, endless is the longest.
    let (effect, strength) = (Effect { amplifier, ticks, has_particles, saved }, |effect: &Effect| {
        (effect.amplifier, effect.ticks as u32)
    });

    let mut effects = world
        .get_mut::<Effects>(player)
        .filter(|own| own.active.get(name).is_none_or(|old| strength(old) < strength(&effect)))?;
    effects.active.insert(name, effect);
    if name == "absorption" {
        world.get_mut::<Vitals>(player)?.absorption = 4.0 * (f32::from(amplifier) + 1.0);
    }
    show(world, player, name)
}

/// Ends the effects whose names pass a test, and says how many that was.
pub fn remove_effects(world: &mut World, player: Entity, is_ended: impl Fn(&str) -> bool) -> usize {
    let Some(mut effects) = world.get_mut::<Effects>(player) else { return 0 };
    let ended: Vec<_> = effects.active.extract_if(.., |name, _| is_ended(name)).collect();
    for &(name, _) in &ended {
        show(world, player, name);
        if name == "absorption" {
            world.get_mut::<Vitals>(player).iter_mut().for_each(|vitals| vitals.absorption = 0.0);
        }
    }
    ended.len()
}

/// Heals or harms. For the undead each does what the other does.
pub fn act_at_once(world: &mut World, entity: Entity, name: &str, strength: f32, cause: Cause) {
    if (name == "instant_health") != has_trait(world, entity, Trait::Undead) {
        heal(world, entity, (4.0 * strength).round());
    } else {
        hurt_from(world, entity, "magic", (6.0 * strength).round(), cause, None);
    }
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let (now, mut expired) = (world.resource::<Clock>().tick as i32, Vec::new());
    let active: Vec<_> = world
        .get::<Effects>(player)?
        .active
        .iter()
        .map(|(&name, effect)| (name, u32::from(effect.amplifier), effect.ticks))
        .collect();
    for (name, amplifier, ticks) in active {
        let is_due = |period: i32| {
            (if ticks == ENDLESS { now } else { ticks }) % period.checked_shr(amplifier).unwrap_or(0).max(1)
                == 0
        };
        let (level, doubling) = (amplifier as f32 + 1.0, (1u32 << amplifier.min(24)) as f32);
        match name {
            "regeneration" if is_due(50) => heal(world, player, 1.0),
            "instant_health" | "instant_damage" => {
                act_at_once(world, player, name, doubling, Cause::Surroundings)
            }
            "poison" if is_due(25) && world.get::<Vitals>(player)?.health > 1.0 => {
                _ = hurt(world, player, "magic", 1.0, None)
            }
            "wither" if is_due(40) => _ = hurt(world, player, "wither", 1.0, None),
            "hunger" => exhaust(world, player, 0.005 * level),
            "saturation" => hunger::feed(&mut *world.get_mut::<Vitals>(player)?, level as i32, 1.0),
            "levitation" => _ = world.entity_mut(player).insert(MayHover),
            _ => {}
        }
        if let Some(effect) =
            world.get_mut::<Effects>(player)?.active.get_mut(name).filter(|effect| effect.ticks != ENDLESS)
        {
            effect.ticks = (effect.ticks - 1).max(0);
            expired.extend((effect.ticks == 0).then_some(name));
        }
    }
    (!expired.is_empty()).then(|| _ = remove_effects(world, player, |name| expired.contains(&name)))
}

pub(super) fn resend_effects(
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(&Effects, &Tracked, &mut Client)>,
) {
    for reset in &mut resets {
        if let Ok((effects, tracked, mut client)) = players.get_mut(reset.0) {
            let packets = EFFECT_NAMES.into_iter().filter_map(|name| effects.packet(name, tracked.id()));
            packets.for_each(|packet| client.send(&packet));
        }
    }
}
