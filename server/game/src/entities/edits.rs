//! Changing a live entity's NBT. It stays the same entity, so that a function can go on running as it.

use skyholm_data::nbt;
use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
use skyholm_host::entity::{FieldType, Metadata, Tracked, send_to_viewers};
use skyholm_host::scoreboard::{holder_of, join_team};

use super::orbs::Orb;
use super::{
    DroppedItem, MAX_SPEED, Saved, Velocity, angles_of, appearance, can_hold_entities, decor,
    has_room_for_entity_nbt, position_of, remove, rewrite, riders, rooms, saved, to_nbt,
};
use crate::containers::CHUNK_IS_FULL;
use crate::mobs::{self, Mob};
use crate::prelude::*;
use crate::vitals::Dead;

/// As in vanilla, these say what an entity is, and cannot be changed.
const FIXED_KEYS: [&str; 4] = ["id", "UUID", "Passengers", "skyholm:kind"];
/// A client learns these only when the entity appears.
const SPAWN_KEYS: [&str; 4] = ["BlockState", "Facing", "facing", "Value"];

/// Makes the changes between two views of an entity that is not a player. If it fails, it has changed nothing.
pub fn update(world: &mut World, entity: Entity, before: &Compound, after: &Compound) -> Result<(), String> {
    let from = *world
        .get::<Location>(entity)
        .filter(|_| world.get::<Dead>(entity).is_none())
        .ok_or("It has gone")?;
    let is_changed = |key: &str| before.get(key) != after.get(key) && !FIXED_KEYS.contains(&key);
    let mut nbt = to_nbt(world, entity).unwrap_or_else(|| saved(world, entity).clone());
    let old_size = nbt.written_size("");
    nbt.retain(|key, _| !is_changed(key));
    nbt.extend(
        after.iter().filter(|(key, _)| is_changed(key)).map(|(key, value)| (key.clone(), value.clone())),
    );

    let is_moved = ["Pos", "TileX", "TileY", "TileZ"].into_iter().any(is_changed);
    let position = if is_moved { position_of(&nbt) } else { Some(from.position) };
    let position = position.filter(|&point| can_hold_entities(world, from.dimension, point));
    let [yaw, pitch] = if is_changed("Rotation") { angles_of(&nbt) } else { [from.yaw, from.pitch] };
    let to = Location {
        position: position.ok_or("That NBT makes no entity in a loaded place")?,
        yaw,
        pitch,
        ..from
    };
    let size = nbt.written_size("");
    if !has_room_for_entity_nbt(
        world,
        to,
        if to.chunk() == from.chunk() { size.saturating_sub(old_size) } else { size },
    ) {
        return Err(CHUNK_IS_FULL.into());
    }
    riders::check_depth(&nbt, riders::stack_under(world, entity).count() - 1)?;
    if world.get::<DroppedItem>(entity).is_some() {
        // This is how packs use up an item on the ground.
        if nbt.child("Item").and_then(|item| item.int("Count")).is_some_and(|count| count <= 0) {
            remove(world, entity);
            return Ok(());
        }
        let item = DroppedItem::read(&nbt).ok_or("`Item` must be an item, with `id` and `Count`")?;
        world.entity_mut(entity).insert(item);
    }
    take_team(world, entity, &mut nbt);
    let is_mob = world.get::<Mob>(entity).is_some();
    if !is_mob && SPAWN_KEYS.into_iter().any(is_changed) && rewrite(world, entity, &nbt) {
        return Ok(());
    }

    nbt.remove("Passengers");
    let velocity = nbt::vector(nbt.get("Motion")).unwrap_or_default().clamp_length_max(MAX_SPEED);
    world.entity_mut(entity).insert(Saved(nbt));
    world.get_mut::<Location>(entity).iter_mut().for_each(|at| at.set_if_neq(to));
    if !is_mob {
        reload(world, entity, &is_changed);
    }
    if is_changed("Motion") {
        throw(world, entity, velocity);
    }
    rooms::recount(world, entity);
    if is_mob {
        mobs::reload(world, entity, &is_changed);
    }
    Ok(())
}

/// `Team` is not saved. It puts its entity in that team, if there is one.
pub fn take_team(world: &mut World, entity: Entity, nbt: &mut Compound) {
    if let Some(skyholm_data::Value::String(team)) = nbt.remove("Team") {
        let holder = holder_of(world, entity);
        join_team(world, &holder, &team);
    }
}

fn reload(world: &mut World, entity: Entity, is_changed: &dyn Fn(&str) -> bool) -> Option<()> {
    let (nbt, is_stand) = (saved(world, entity), world.get(entity) == Some(&EntityKind("armor_stand")));
    let (orb, floats, falls) = (Orb::read(nbt), nbt.is_set("NoGravity"), decor::falls(nbt));
    let mut own = world.entity_mut(entity);
    if own.contains::<Orb>() {
        own.insert(orb);
    }
    if is_stand && !falls {
        own.remove::<Velocity>();
    } else if is_stand && !own.contains::<Velocity>() {
        own.insert(Velocity(DVec3::ZERO));
    }
    if is_changed("NoGravity") {
        own.get_mut::<Metadata>()?.set(5, FieldType::Bool, floats);
    }
    appearance::show(world, entity)
}

/// Clients move projectiles by themselves, so they are told too.
fn throw(world: &mut World, entity: Entity, velocity: DVec3) -> Option<()> {
    let change = velocity - world.get::<Velocity>(entity)?.0;
    super::push(world, entity, change);
    let (entity_id, velocity) =
        (world.get::<Tracked>(entity)?.id().into(), (velocity * 8000.0).to_array().map(|speed| speed as i16));
    if world.get::<super::body::Active>(entity).is_some() || world.get::<DroppedItem>(entity).is_some() {
        send_to_viewers(world, entity, &EntityVelocityUpdateS2c { entity_id, velocity });
    }
    Some(())
}
