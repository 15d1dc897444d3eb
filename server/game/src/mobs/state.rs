//! A live mob. Its NBT stays the truth for what seldom changes, and what each tick needs is kept beside it.

use std::sync::Arc;

use bevy_ecs::world::EntityRef;
use skyholm_data::nbt::{self, list_of};
use skyholm_data::{Uuid, Value, item, short_id};
use skyholm_host::entity::{Equipment, Metadata, Tracked};
use skyholm_host::guard::Menace;
use skyholm_world::path::Walker;

use super::bosses::Boss;
use super::registry::Breed;
use super::routes::Route;
use super::wild::Wild;
use super::{MobCategory, Trait, appearance, villages};
use crate::containers::Slot;
use crate::entities::{saved, saved_mut, stand_items};
use crate::inventory::as_others_see;
use crate::prelude::*;
use crate::vitals::{Attributes, Effects, Vitals};

/// A body's box is kept within this, so that a move looks at a bounded number of blocks.
const MAX_SIZE: [f64; 2] = [4.0, 12.0];
const MAX_FOLLOW_RANGE: f64 = 64.0;
const MAX_SLIME_SIZE: i32 = 127;
/// A client gives the dragon's parts the ids that follow its own.
const DRAGON_PART_COUNT: i32 = 8;

/// Our own keys in a mob's NBT. [`Dress`](super::wild::Dress) says what each is for.
pub mod keys {
    pub const BOSS: &str = "skyholm:boss";
    pub const DESPAWNS: &str = "skyholm:despawns";
    /// An age of the world.
    pub const EXPIRES: &str = "skyholm:expires";
    pub const FIXATION: &str = "skyholm:fixation";
    /// While `CustomName` is this, no player has named it.
    pub const GIVEN_NAME: &str = "skyholm:given_name";
    pub const HOME: &str = "skyholm:home";
    pub const HOME_RADIUS: &str = "skyholm:home_radius";
    pub const LOOT_NEEDS_PLAYER: &str = "skyholm:loot_needs_player";
    pub const MASTER: &str = "skyholm:master";
    pub const SOURCE: &str = "skyholm:source";
}

#[derive(Component)]
pub struct Mob {
    pub breed: Arc<Breed>,
    pub facts: Facts,
    /// A baby's counts up to 0, and a parent's down to it.
    pub age: i32,
    /// Ticks for which it looks for a mate.
    pub love: i32,
    /// Ticks for which it has had one.
    pub courtship: u32,
    pub is_tempted: bool,
    pub target: Option<Entity>,
    /// For how many ticks its target has been out of sight.
    pub unseen_ticks: u32,
    pub route: Route,
    /// Ticks until it may attack again.
    pub cooldown: u32,
    /// How far it has come with something that takes a while, such as a fuse.
    pub charge: u32,
    /// Counts its ticks. Each mob starts elsewhere, so that their periodic work is spread out.
    pub beat: u64,
    pub last_tick: u64,
    /// For how many ticks no player has been near.
    pub lonely_ticks: u32,
    pub is_grounded: bool,
    pub is_in_water: bool,
    /// Whether its last move met a wall or an edge.
    pub is_blocked: bool,
    /// Whether something else has set it moving, and it has not yet come to rest.
    pub is_thrown: bool,
    /// The height at which it last stood, or woke.
    pub level: f64,
    pub(super) shown: appearance::Shown,
}

/// What follows from a mob's NBT and effects.
#[derive(Default)]
pub struct Facts {
    pub size: [f64; 2],
    pub speed: f64,
    pub follow_range: f64,
    pub gear: Box<[Slot; 6]>,
    pub owner: Option<Uuid>,
    pub master: Option<Uuid>,
    pub fixation: Option<Uuid>,
    pub expires_at: Option<i64>,
    /// Whether it despawns even if it is an animal.
    pub despawns: bool,
    /// Whether a player has tamed, leashed or named it.
    pub is_adopted: bool,
    pub is_boss: bool,
    pub has_ai: bool,
    pub has_gravity: bool,
    /// The signature of the effects that these follow from.
    pub effects: u64,
    pub is_baby: bool,
    pub is_leashed: bool,
    pub is_persistent: bool,
    pub is_sitting: bool,
}

impl Mob {
    pub fn walker(&self) -> Walker {
        let [width, height] = self.facts.size;
        Walker {
            width,
            height,
            is_fireproof: self.breed.has(Trait::Fireproof),
            opens_doors: self.breed.has(Trait::Opens),
        }
    }

    pub fn is_monster(&self) -> bool {
        self.breed.category == MobCategory::Monster
    }

    /// How many of the network ids after its own are its too.
    pub fn part_count(&self) -> i32 {
        if self.breed.look.name == "ender_dragon" { DRAGON_PART_COUNT } else { 0 }
    }
}

/// Makes a mob of an entity that has its NBT and its place.
pub fn wake(world: &mut World, entity: Entity, breed: Arc<Breed>) -> Option<()> {
    let (nbt, id) = (saved(world, entity), world.get::<Tracked>(entity)?.id());
    let mob = Mob {
        breed,
        facts: Facts::default(),
        age: nbt.int("Age").unwrap_or(0),
        love: nbt.int("InLove").unwrap_or(0),
        courtship: 0,
        is_tempted: false,
        target: None,
        unseen_ticks: 0,
        route: Route::default(),
        cooldown: 0,
        charge: 0,
        beat: u64::from(id.unsigned_abs()) * 7,
        last_tick: 0,
        lonely_ticks: 0,
        is_grounded: false,
        is_in_water: false,
        is_blocked: false,
        is_thrown: true,
        level: world.get::<Location>(entity)?.position.y,
        shown: appearance::Shown::default(),
    };
    let (vitals, effects) = (Vitals::of_mob(nbt), Effects::read(nbt));
    let (wild, is_boss) = (nbt.string(keys::SOURCE).map(|own| Wild(own.to_owned())), nbt.is_set(keys::BOSS));
    Tracked::skip_ids(world, mob.part_count());
    wild.into_iter().for_each(|wild| _ = world.entity_mut(entity).insert(wild));
    is_boss.then(|| _ = world.entity_mut(entity).insert(Boss));
    let is_villager = mob.breed.id == "villager";
    world.entity_mut(entity).insert((mob, vitals, effects, Attributes::default()));
    is_villager.then(|| villages::enrol(world, entity));
    refresh(world, entity)
}

/// Writes what has changed over the NBT that a mob was loaded with.
pub fn record(entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    let (mob, vitals) = (entity.get::<Mob>()?, entity.get::<Vitals>()?);
    nbt.insert("Health", vitals.health);
    // Each of these is left out for as long as it has its first value, or was never there.
    let figures: [(&str, bool, Value); 6] = [
        ("Age", mob.age != 0, mob.age.into()),
        ("InLove", mob.love != 0, mob.love.into()),
        ("Air", vitals.air < Vitals::MAX_AIR, (vitals.air as i16).into()),
        ("Fire", vitals.fire > 0, (if vitals.fire > 0 { vitals.fire as i16 } else { -1 }).into()),
        ("FallDistance", vitals.fall_distance > 0.0, vitals.fall_distance.into()),
        ("AbsorptionAmount", vitals.absorption > 0.0, vitals.absorption.into()),
    ];
    for (key, is_telling, value) in figures {
        // A mod may use the same key for a value of its own.
        if nbt.get(key).map_or(is_telling, |old| old.tag() == value.tag() || is_telling) {
            nbt.insert(key, value);
        }
    }
    let effects = entity.get::<Effects>()?;
    (!effects.is_empty() || nbt.contains_key("ActiveEffects")).then(|| effects.record(nbt))
}

/// Changes a mob's NBT, and all that follows from it. `None` only if it is not a mob.
pub fn change(world: &mut World, entity: Entity, edit: impl FnOnce(&mut Compound)) -> Option<()> {
    edit(saved_mut(world, entity)?);
    refresh(world, entity)
}

/// Puts an item in one of the six places of a mob's NBT.
pub fn put_on(nbt: &mut Compound, place: usize, stack: Option<&ItemStack>) {
    let (key, index, count) = if place < 2 { ("HandItems", place, 2) } else { ("ArmorItems", place - 2, 4) };
    let mut items = nbt.take_children(key);
    items.resize(count.max(items.len()), Compound::new());
    items[index] = stack.map(item::to_nbt).unwrap_or_default();
    nbt.insert(key, list_of(items));
}

/// 1 for the smallest slime, 2 for the next and 4 for a big one.
pub fn size_of(nbt: &Compound) -> i32 {
    nbt.int("Size").unwrap_or(0).clamp(0, MAX_SLIME_SIZE - 1) + 1
}

pub fn refresh(world: &mut World, entity: Entity) -> Option<()> {
    let (nbt, mob, effects) =
        (saved(world, entity), world.get::<Mob>(entity)?, world.get::<Effects>(entity)?);
    let (breed, gear, owner) = (&mob.breed, Box::new(stand_items(nbt)), nbt::uuid(nbt.get("Owner")));
    let is_young = if breed.has(Trait::Ages) { mob.age < 0 } else { nbt.is_set("IsBaby") };
    let is_baby = breed.look.baby_field.is_some() && (is_young || breed.has(Trait::Stunted));
    let attributes = Attributes::of_mob(world, entity, bases(breed, nbt, is_baby), &gear)?;
    let scale = match breed.look.name {
        "slime" | "magma_cube" => 0.255 * f64::from(size_of(nbt)),
        _ if is_baby => 0.5,
        _ => 1.0,
    };
    let is_range = |own: &&Compound| own.string("Name").map(short_id) == Some("generic.follow_range");
    let range = nbt.children("Attributes").iter().find(is_range).and_then(super::edits::value_of);
    let is_named = nbt.get("CustomName").is_some_and(|name| Some(name) != nbt.get(keys::GIVEN_NAME));
    let is_adopted = is_named || owner.is_some() || nbt.contains_key("Leash");
    let fixation = nbt::uuid(nbt.get(keys::FIXATION));
    let is_kept = ["PersistenceRequired", "FromBucket", "NoAI"].iter().any(|key| nbt.is_set(key))
        || nbt.contains_key("carriedBlockState")
        || is_adopted;
    let mut facts = Facts {
        size: [0, 1].map(|axis| (breed.look.size[axis] * scale).min(MAX_SIZE[axis])),
        speed: 0.0,
        follow_range: range
            .map_or(fixation.map_or(breed.follow_range, |_| f64::MAX), f64::from)
            .clamp(0.0, MAX_FOLLOW_RANGE),
        fixation,
        master: nbt::uuid(nbt.get(keys::MASTER)),
        expires_at: nbt.long(keys::EXPIRES),
        despawns: nbt.is_set(keys::DESPAWNS),
        is_adopted,
        is_boss: nbt.is_set(keys::BOSS),
        owner,
        has_ai: !nbt.is_set("NoAI"),
        has_gravity: !nbt.is_set("NoGravity"),
        effects: effects.signature(),
        is_baby,
        is_leashed: nbt.child("Leash").is_some(),
        is_persistent: is_kept || breed.has(Trait::Lasts),
        is_sitting: owner.is_some() && nbt.is_set("Sitting"),
        gear,
    };
    let seen = Equipment(facts.gear.each_ref().map(|stack| stack.as_ref().map(as_others_see)));
    let is_menace = mob.is_monster() && !is_named && facts.has_ai;
    let fields = appearance::fields(breed, nbt, is_baby);
    let attributes = attributes.asked_about(world, entity);
    let most = attributes.get("max_health") as f32;
    facts.speed = attributes.get("movement_speed").min(2.0);

    let mut entity = world.get_entity_mut(entity)?;
    entity.get_mut::<Metadata>()?.merge(fields);
    entity.get_mut::<Vitals>().iter_mut().for_each(|vitals| vitals.health = vitals.health.min(most));
    entity.get_mut::<Mob>()?.facts = facts;
    if entity.get::<Equipment>().unwrap_or(&Equipment::default()) != &seen {
        entity.insert(seen);
    }
    if is_menace {
        entity.insert((attributes, Menace))
    } else {
        entity.insert(attributes).remove::<Menace>()
    };
    appearance::show_condition(entity.id(), entity.into_world_mut());
    Some(())
}

/// Its damage, armour, resistance to knockback, health and speed, before what it wears and its own `Attributes`.
pub(super) fn bases(breed: &Breed, nbt: &Compound, is_baby: bool) -> [f64; 5] {
    let (size, steadiness) = (f64::from(size_of(nbt)), breed.nature.knockback_resistance);
    let (damage, armour, health, speed) = match breed.lasting_id {
        "slime" => (if size > 1.0 { size } else { 0.0 }, 0.0, size * size, 0.2 + 0.1 * size),
        "magma_cube" => (size + 2.0, 3.0 * size, size * size, 0.2 + 0.1 * size),
        "phantom" => (breed.damage + size - 1.0, breed.armour, breed.health, breed.speed),
        "wolf" if nbt.contains_key("Owner") => (4.0, breed.armour, 20.0, breed.speed),
        _ if is_baby && breed.has(Trait::Undead) => {
            (breed.damage, breed.armour, breed.health, 1.5 * breed.speed)
        }
        _ => (breed.damage, breed.armour, breed.health, breed.speed),
    };
    [damage, armour, steadiness, health, speed]
}
