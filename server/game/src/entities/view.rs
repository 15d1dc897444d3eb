//! Any entity as NBT, the way that commands and predicates see it: up to date, and with vanilla's defaults.

use std::sync::LazyLock;

use bevy_ecs::world::EntityRef;
use skyholm_data::nbt::{self, snbt, uuid_value};
use skyholm_data::{DATA_VERSION, List, Value, item};
use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::{Riding, Tracked};
use skyholm_host::player::{Abilities, Condition, LastMove, PlayerFile, Stance};

use super::orbs::Orb;
use super::{DroppedItem, Saved, Velocity, hanging, riders, to_nbt};
use crate::mobs::{self, Mob, Trait};
use crate::prelude::*;
use crate::vitals::{Effects, Experience, Vitals};
use crate::{Inventory, places};

/// A line of `defaults.txt`.
struct Defaults {
    kinds: Vec<&'static str>,
    is_left_out: bool,
    values: Compound,
}

static DEFAULTS: LazyLock<Vec<Defaults>> = LazyLock::new(|| {
    let lines = include_str!("defaults.txt").lines().filter(|line| !line.starts_with('#'));
    let read = |(kinds, values): (&'static str, _)| Defaults {
        kinds: kinds.trim_end_matches('?').split(',').collect(),
        is_left_out: kinds.ends_with('?'),
        values: snbt::parse(values).expect("the table is valid NBT"),
    };
    lines.filter_map(|line| line.split_once(' ')).map(read).collect()
});

/// Writes some keys from an entity's components, if it has them.
type Part = fn(&World, EntityRef, &mut Compound) -> Option<()>;

/// Each with the keys that it writes, so that it only runs when one of them is wanted.
const PARTS: [(&[&str], Part); 14] = [
    (&["Pos", "Rotation", "UUID"], place),
    (&["Motion", "OnGround", "FallFlying"], motion),
    (&["Dimension", "DataVersion", "playerGameType", "abilities", "SleepTimer"], standing),
    (&["SelectedItem", "SelectedItemSlot"], selected_item),
    (&["Inventory", "EnderItems"], |_, entity, nbt| entity.get::<Inventory>().map(|own| own.record(nbt))),
    (&["XpLevel", "XpP", "XpTotal", "XpSeed"], |_, entity, nbt| {
        entity.get::<Experience>().map(|own| own.record(nbt))
    }),
    (&["ActiveEffects"], effects),
    (&["Health", "AbsorptionAmount", "Air", "Fire", "FallDistance", "Age", "InLove", "HurtTime"], health),
    (&["foodLevel", "foodSaturationLevel", "foodExhaustionLevel", "foodTickTimer"], health),
    (&["Item", "Age", "PickupDelay", "Thrower"], |_, entity, nbt| {
        entity.get::<DroppedItem>().map(|own| own.record(nbt))
    }),
    (&["Value", "Count", "Age"], |_, entity, nbt| entity.get::<Orb>().map(|own| own.record(nbt))),
    (&["Attributes"], |world, entity, nbt| super::attributes::complete(world, entity.id(), nbt)),
    (&["Passengers"], passengers),
    (&["RootVehicle"], root_vehicle),
];

/// All of a player's or another entity's NBT. As in vanilla, it has no `id`.
pub fn entity_nbt(world: &World, entity: Entity) -> Option<Compound> {
    entity_nbt_with(world, entity, &[])
}

/// Just these keys of it, which costs far less. No keys means all.
pub fn entity_nbt_with(world: &World, entity: Entity, keys: &[&str]) -> Option<Compound> {
    let entity = world.get_entity(entity)?;
    let stored =
        entity.get::<Saved>().map(|own| &own.0).or_else(|| Some(entity.get::<PlayerFile>()?.root()))?;
    let is_wanted = |key: &str| keys.is_empty() || keys.contains(&key);
    let mut nbt = match keys {
        [] => stored.clone(),
        _ => keys.iter().filter_map(|&key| Some((key.to_owned(), stored.get(key)?.clone()))).collect(),
    };
    for (_, write) in PARTS.iter().filter(|part| part.0.iter().any(|key| is_wanted(key))) {
        write(world, entity, &mut nbt);
    }
    nbt.retain(|key, _| key != "id" && is_wanted(key));

    let EntityKind(kind) = *entity.get()?;
    let groups = [
        ("any", true),
        (kind, true),
        ("living", entity.contains::<Vitals>()),
        ("mob", entity.contains::<Mob>()),
    ];
    let applies = |own: &&Defaults| groups.iter().any(|(name, is_in)| *is_in && own.kinds.contains(name));
    for defaults in DEFAULTS.iter().filter(applies) {
        for (key, first) in defaults.values.iter().filter(|(key, _)| is_wanted(key)) {
            let number = nbt.get(key).and_then(nbt::as_number);
            match number.and_then(|number| nbt::number_like(first, number)) {
                Some(typed) if defaults.is_left_out && typed == *first => drop(nbt.remove(key)),
                Some(typed) => drop(nbt.insert(key, typed)),
                None if defaults.is_left_out || nbt.contains_key(key) => {}
                None => drop(nbt.insert(key, first.clone())),
            }
        }
    }
    Some(nbt)
}

/// Whether an entity's NBT has all that a pattern has.
pub fn entity_matches(world: &World, entity: Entity, pattern: &Compound) -> bool {
    let keys: Vec<_> = pattern.keys().map(String::as_str).collect();
    keys.is_empty() || entity_nbt_with(world, entity, &keys).is_some_and(|nbt| nbt::matches(pattern, &nbt))
}

fn place(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    let at = entity.get::<Location>()?;
    let stored = super::saved(world, entity.id());
    // What hangs is said to be in the middle of its block, but its own numbers are against the wall.
    if !hanging::is_hanging(stored) || super::position_of(stored) != Some(at.position) {
        nbt.insert("Pos", List::Double(at.position.to_array().into()));
    }
    nbt.insert("Rotation", List::Float(vec![at.yaw, at.pitch]));
    nbt.insert("UUID", uuid_value(entity.get::<Tracked>()?.uuid()));
    Some(())
}

fn motion(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    let velocity = entity.get::<Velocity>().map(|own| own.0).or_else(|| Some(entity.get::<LastMove>()?.0))?;
    nbt.insert("Motion", List::Double(velocity.to_array().into()));
    let is_grounded = match (entity.get::<Stance>(), entity.get::<Mob>()) {
        (Some(stance), _) => {
            nbt.insert("FallFlying", stance.is_gliding);
            stance.on_ground
        }
        (_, Some(mob)) => mob.is_grounded,
        _ => {
            let chunks = places::chunks(world, entity.get::<Location>()?.dimension);
            let body = super::space_of(world, entity.id())?;
            velocity.y <= 0.0 && collision::slide(chunks, body, DVec3::Y * -0.01).y > -0.01
        }
    };
    nbt.insert("OnGround", is_grounded);
    Some(())
}

fn standing(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    let (&mode, abilities) = (entity.get::<GameMode>()?, entity.get::<Abilities>()?);
    let dimension = world.resource::<Dimensions>().get(entity.get::<Location>()?.dimension)?.name();
    nbt.extend(compound! { "Dimension" => dimension, "DataVersion" => DATA_VERSION, "playerGameType" => mode as i32 });
    nbt.insert("SleepTimer", i16::from(entity.get::<Condition>()?.is_asleep));
    let is_unbound = matches!(mode, GameMode::Creative | GameMode::Spectator);
    let may_fly = is_unbound || abilities.has_leave;
    let all = compound! {
        "flying" => abilities.is_flying, "mayfly" => may_fly, "invulnerable" => is_unbound,
        "instabuild" => mode == GameMode::Creative,
        "mayBuild" => matches!(mode, GameMode::Survival | GameMode::Creative),
        "flySpeed" => 0.05f32, "walkSpeed" => 0.1f32,
    };
    nbt.insert("abilities", all);
    Some(())
}

fn selected_item(_: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    let inventory = entity.get::<Inventory>()?;
    nbt.insert("SelectedItemSlot", inventory.selected as i32);
    nbt.remove("SelectedItem");
    nbt.insert("SelectedItem", item::to_nbt(inventory.held(Hand::Main)?));
    Some(())
}

fn effects(_: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    entity.get::<Effects>()?.record(nbt);
    nbt.children("ActiveEffects").is_empty().then(|| drop(nbt.remove("ActiveEffects")))
}

fn health(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    /// How long a body flashes red.
    const HURT_TICKS: u64 = 10;
    let (vitals, now) = (entity.get::<Vitals>()?, world.resource::<skyholm_host::clock::Clock>().tick);
    let left = vitals.quarrels.hurt_at.map_or(0, |tick| (tick + HURT_TICKS).saturating_sub(now));
    nbt.insert("HurtTime", left as i16);
    let Some(mob) = entity.get::<Mob>() else {
        vitals.record(nbt);
        return Some(());
    };
    if mob.breed.has(Trait::Ages) {
        nbt.extend(compound! { "Age" => mob.age, "InLove" => mob.love });
    }
    mobs::record(entity, nbt)
}

fn passengers(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    riders::record(world, entity.id(), nbt);
    Some(())
}

fn root_vehicle(world: &World, entity: EntityRef, nbt: &mut Compound) -> Option<()> {
    entity.get::<PlayerFile>()?;
    nbt.remove("RootVehicle");
    let seat = world.get::<Tracked>(entity.get::<Riding>()?.0)?.uuid();
    let lowest = to_nbt(world, riders::stack_under(world, entity.id()).last()?)?;
    nbt.insert(
        "RootVehicle",
        compound! { "Attach" => uuid_value(seat), "Entity" => Value::Compound(lowest) },
    );
    Some(())
}
