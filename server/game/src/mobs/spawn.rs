//! Bringing a new mob into the world: the one way in, with its limits and the plugins' say.

use skyholm_data::nbt::{self, list_of};
use skyholm_data::{Difficulty, List, Value, full_id, item, short_id};
use skyholm_formats::pack::did_you_mean;
use skyholm_host::Settings;
use skyholm_host::clock::Clock;
use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::{Riding, mount};
use skyholm_host::plugin::Owner;

use super::registry::{self, Breed, KIND_KEY};
use super::{Mob, MobCategory, Trait, death, newborn, state};
use crate::entities::{self, can_hold_entities, has_room_for_entity_nbt, saved};
use crate::prelude::*;

/// No mob is born or summoned in a chunk that has this many.
pub const MAX_MOBS_IN_A_CHUNK: usize = 256;
const TICKS_BETWEEN_WARNINGS: u64 = 6000;
const NUMBER_KEYS: [&str; 12] = [
    "Age",
    "CustomNameVisible",
    "Fire",
    "Glowing",
    "Health",
    "Invulnerable",
    "IsBaby",
    "NoAI",
    "NoGravity",
    "PersistenceRequired",
    "Silent",
    "Size",
];

/// Why a mob appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpawnReason {
    /// By itself, where its biome and the light allow.
    Natural,
    /// By the rule of a pack that says to disregard what other plugins wish. A protected place still refuses it.
    Forced,
    /// From a spawner block.
    Spawner,
    /// From a spawn egg.
    SpawnEgg,
    /// From two parents, or a chicken's egg.
    Breeding,
    /// From `/summon`.
    Command,
    /// A plugin wants it.
    Plugin,
    /// A slime has split, a fish is let out of its bucket, or the like.
    Other,
}

/// A mob that is about to appear.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MobSpawn<'a> {
    /// Its kind, without any `minecraft:`.
    pub id: &'a str,
    /// That kind's category.
    pub category: MobCategory,
    /// Why.
    pub reason: SpawnReason,
    /// Where.
    pub location: Location,
}

/// A new mob has appeared. One that is loaded or pasted is not new.
#[derive(Clone, Copy, Debug, Event)]
#[non_exhaustive]
pub struct MobSpawnedEvent {
    /// The mob.
    pub entity: Entity,
    /// Why.
    pub reason: SpawnReason,
}

/// Why no mob appeared. The world is unchanged in every case.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpawnError {
    /// Neither vanilla, a plugin nor the table of stand-ins has this id.
    #[error("There is no mob named `{0}`")]
    UnknownKind(String),
    /// The message names the key.
    #[error("{0}")]
    BadNbt(String),
    /// No chunk that can change is loaded there.
    #[error("That position is not loaded")]
    NotLoaded,
    /// The chunk is at its limit of mobs.
    #[error("This chunk holds as many mobs as it can, which is {MAX_MOBS_IN_A_CHUNK}")]
    Crowded,
    /// The chunk is at its limit of NBT.
    #[error("{}", crate::containers::CHUNK_IS_FULL)]
    Full,
    /// It is a monster, and the difficulty is Peaceful.
    #[error("There are no monsters on Peaceful")]
    Peaceful,
    /// A plugin or `spawn-npcs` has refused it.
    #[error("That mob may not appear here")]
    Refused,
}

#[derive(Default, Resource)]
pub struct Spawning {
    guards: Vec<(Owner, fn(&World, &MobSpawn) -> bool)>,
    /// The tick from which a crowded chunk is worth another warning.
    quiet_until: u64,
}

impl Breed {
    /// Whether `spawn-npcs` keeps this kind from appearing.
    pub fn is_switched_off(&self, world: &World) -> bool {
        matches!(self.lasting_id, "villager" | "wandering_trader")
            && !world.resource::<Settings>().properties.spawn_npcs
    }
}

/// Adds a say in whether a mob may appear. One `false` is enough, and a guard that panics has refused.
pub fn add_spawn_guard(setup: &mut Setup, guard: fn(&World, &MobSpawn) -> bool) {
    let owner = Owner::current(setup.world());
    setup.world().resource_mut::<Spawning>().guards.push((owner, guard));
}

/// Makes a mob of a vanilla, added or modded kind. What its NBT leaves out is as for any new mob of that kind.
pub fn spawn_mob(
    world: &mut World,
    id: &str,
    at: Location,
    mut nbt: Compound,
    reason: SpawnReason,
) -> Result<Entity, SpawnError> {
    let breed = registry::named(world, id).ok_or_else(|| SpawnError::UnknownKind(id.to_owned()))?;
    nbt.insert("id", id);
    let mob_count = check(world, &mut nbt, reason)?;
    admit(world, &breed, at, reason, mob_count)?;
    has_room_for_entity_nbt(world, at, nbt.written_size("")).then_some(()).ok_or(SpawnError::Full)?;
    if !nbt.contains_key("Rotation") {
        nbt.insert("Rotation", List::Float(vec![at.yaw, 0.0]));
    }
    let entity = entities::summon(world, at.dimension, at.position, nbt).ok_or(SpawnError::NotLoaded)?;
    world.send_event(MobSpawnedEvent { entity, reason });
    Ok(entity)
}

/// Whether this many more mobs may appear there, with one of this kind the first.
pub fn admit(
    world: &mut World,
    breed: &Breed,
    at: Location,
    reason: SpawnReason,
    count: usize,
) -> Result<(), SpawnError> {
    if !at.is_valid(world.resource()) || !can_hold_entities(world, at.dimension, at.position) {
        return Err(SpawnError::NotLoaded);
    }
    if breed.category == MobCategory::Monster
        && !breed.has(Trait::Lasts)
        && rules::difficulty(world) == Difficulty::Peaceful
    {
        return Err(SpawnError::Peaceful);
    }
    if breed.is_switched_off(world) {
        return Err(SpawnError::Refused);
    }
    if entities::mob_count(world, at) + count > MAX_MOBS_IN_A_CHUNK {
        warn_of_crowd(world, at, reason);
        return Err(SpawnError::Crowded);
    }
    let spawn = MobSpawn { id: &breed.id, category: breed.category, reason, location: at };
    let mut guards = world.resource::<Spawning>().guards.iter();
    let is_allowed = guards.all(|(owner, guard)| owner.catch(|| guard(world, &spawn)) == Some(true));
    is_allowed.then_some(()).ok_or(SpawnError::Refused)
}

/// Finds the faults in a new entity's NBT and its riders', and fills in what mobs lack. Says how many mobs it holds.
pub fn check(world: &mut World, nbt: &mut Compound, reason: SpawnReason) -> Result<usize, SpawnError> {
    let mut count = 0;
    complete(world, nbt, reason, "", &mut count).map_err(SpawnError::BadNbt)?;
    if count > MAX_MOBS_IN_A_CHUNK { Err(SpawnError::Crowded) } else { Ok(count) }
}

fn complete(
    world: &mut World,
    nbt: &mut Compound,
    reason: SpawnReason,
    path: &str,
    count: &mut usize,
) -> Result<(), String> {
    let id = nbt.string("id").ok_or_else(|| format!("`{path}id` is missing"))?.to_owned();
    nbt.remove(KIND_KEY);
    match registry::named(world, &id).filter(|_| entities::kind_names().all(|name| name != short_id(&id))) {
        Some(breed) => {
            find_fault(nbt).map_or(Ok(()), |fault| Err(format!("`{path}{fault}")))?;
            nbt.insert("id", full_id(breed.look.name));
            nbt.extend(
                (breed.id != breed.look.name).then(|| (KIND_KEY.to_owned(), full_id(&breed.id).into())),
            );
            newborn::endow(world, &breed, nbt, reason);
            *count += 1;
        }
        None if entities::can_wake_alone(nbt, !path.is_empty()) => {}
        None if short_id(&id) == "item" => {
            return Err(format!("`{path}Item` must be an item, with `id` and `Count`"));
        }
        None => {
            let names = registry::names(world).chain(entities::kind_names().map(String::from));
            let help = did_you_mean(short_id(&id), names).map_or(String::new(), |help| format!(": {help}"));
            let place = if path.is_empty() { String::new() } else { format!(" at `{path}id`") };
            return Err(format!("`{id}`{place} is not an entity that Skyholm can make{help}"));
        }
    }
    let mut riders = nbt.take_children("Passengers");
    if riders.is_empty()
        && nbt.get("Passengers").is_some_and(|own| !matches!(own, Value::List(own) if own.is_empty()))
    {
        return Err(format!("`{path}Passengers` must be a list of entities"));
    }
    for (index, rider) in riders.iter_mut().enumerate().take(MAX_MOBS_IN_A_CHUNK + 1) {
        complete(world, rider, reason, &format!("{path}Passengers[{index}]."), count)?;
    }
    if riders.len() > MAX_MOBS_IN_A_CHUNK {
        return Err(format!("`{path}Passengers` may list {MAX_MOBS_IN_A_CHUNK} at most"));
    }
    nbt.extend((!riders.is_empty()).then(|| ("Passengers".to_owned(), list_of(riders).into())));
    Ok(())
}

/// The rest of a message that begins with the path to the mob.
fn find_fault(nbt: &Compound) -> Option<String> {
    if let Some(key) = NUMBER_KEYS.into_iter().find(|&key| nbt.contains_key(key) && nbt.float(key).is_none())
    {
        return Some(format!("{key}` must be a number"));
    }
    if nbt.get("CustomName").is_some()
        && !nbt.string("CustomName").is_some_and(skyholm_data::text::is_component)
    {
        return Some("CustomName` must be JSON text, as in '\"Bob\"'".into());
    }
    if nbt.contains_key("Motion") && nbt::vector(nbt.get("Motion")).is_none() {
        return Some("Motion` must be three numbers".into());
    }
    ["HandItems", "ArmorItems"].into_iter().find_map(|key| match nbt.get(key)? {
        Value::List(List::Compound(items)) => {
            let index = items.iter().position(|own| {
                own.string("id").is_some_and(|id| !short_id(id).contains(':') && item::by_name(id).is_none())
            })?;
            Some(format!("{key}[{index}].id` is no item"))
        }
        Value::List(items) if items.is_empty() => None,
        _ => Some(format!("{key}` must be a list of items")),
    })
}

fn warn_of_crowd(world: &mut World, at: Location, reason: SpawnReason) {
    let (now, mut spawning) = (world.resource::<Clock>().tick, world.resource_mut::<Spawning>());
    // Whoever typed a command or used an egg is told.
    if now >= spawning.quiet_until && !matches!(reason, SpawnReason::Command | SpawnReason::SpawnEgg) {
        spawning.quiet_until = now + TICKS_BETWEEN_WARNINGS;
        let (BlockPos { x, y, z }, name) =
            (BlockPos::from_pos(at.position), world.resource::<Dimensions>()[at.dimension].name());
        tracing::warn!(
            "The chunk at {x} {y} {z} in {name} has its limit of {MAX_MOBS_IN_A_CHUNK} mobs, so no more appear there"
        );
    }
}

/// What a mob keeps when it becomes another kind.
pub fn inherited(world: &World, entity: Entity) -> Option<Compound> {
    const KEPT: [&str; 14] = [
        "ArmorDropChances",
        "ArmorItems",
        "CustomName",
        "CustomNameVisible",
        "Gossips",
        "HandDropChances",
        "HandItems",
        "Invulnerable",
        "NoAI",
        "Offers",
        "PersistenceRequired",
        "Tags",
        "VillagerData",
        "Xp",
    ];
    let (mut nbt, mob) =
        (saved(world, entity).with_keys_renamed(&KEPT.map(|key| (key, key))), world.get::<Mob>(entity)?);
    nbt.insert("IsBaby", mob.facts.is_baby);
    Some(nbt)
}

/// Swaps a mob for one of another kind, which keeps its name, its gear and its seat.
pub fn convert(world: &mut World, entity: Entity, id: &str) -> Option<()> {
    convert_with(world, entity, id, |_, _| {}).map(drop)
}

/// The same, giving the new mob. `meanwhile` is given it too, while the old one is still there.
pub fn convert_with(
    world: &mut World,
    entity: Entity,
    id: &str,
    meanwhile: impl FnOnce(&mut World, Entity),
) -> Option<Entity> {
    let (at, seat) = (*world.get::<Location>(entity)?, world.get::<Riding>(entity).copied());
    let successor = spawn_mob(world, id, at, inherited(world, entity)?, SpawnReason::Other).ok()?;
    meanwhile(world, successor);
    state::change(world, entity, |nbt| nbt.retain(|key, _| key != "HandItems" && key != "ArmorItems"));
    death::drop_belongings(world, entity);
    entities::remove(world, entity);
    if let Some(Riding(vehicle)) = seat {
        mount(world, successor, vehicle);
    }
    Some(successor)
}
