//! The live entities of each chunk. A room keeps its chunk loaded until they have been written back.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, ChunkPos, Compound, CompoundExt, DVec3, ItemStackExt};
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::entity::{Location, Tracked, hide_from_everyone};
use skyholm_host::player::ChunkWatchedEvent;
use skyholm_world::Area;

use super::decor::Decor;
use super::physics::Velocity;
use super::{DroppedItem, Saved, position_of, riders, to_nbt};
use crate::containers::MAX_CHUNK_NBT_BYTES;
use crate::mobs::Mob;
use crate::places::{chunks, chunks_mut, is_watched};

type RoomKey = (DimensionId, ChunkPos);

#[derive(Default, Resource)]
pub struct Rooms(BTreeMap<RoomKey, Room>);

impl Rooms {
    fn leave(&mut self, place: &InRoom) {
        if let Some(room) = self.0.get_mut(&key_of(place.at)) {
            room.live.remove(&place.order);
            room.byte_count -= place.byte_count;
            room.mob_count -= usize::from(place.is_mob);
        }
    }
}

#[derive(Default)]
struct Room {
    /// In the order in which they woke, which is the order in which they were stored.
    live: BTreeMap<i32, Entity>,
    /// The kinds that do not come alive.
    dormant: Vec<Compound>,
    /// The size of the NBT of both.
    byte_count: usize,
    mob_count: usize,
}

#[derive(Clone, Copy, Component)]
pub struct InRoom {
    /// The last place that the entity was allowed to be.
    at: Location,
    order: i32,
    is_mob: bool,
    byte_count: usize,
}

/// Whether an entity at this point could be saved.
pub fn can_hold_entities(world: &World, dimension: DimensionId, point: DVec3) -> bool {
    world
        .resource::<Dimensions>()
        .get(dimension)
        .is_some_and(|own| own.chunks().check_chunk(ChunkPos::from_pos(point)).is_ok())
}

/// Whether the entities of a chunk can take this much more NBT. There is always room for none, so plain drops fall.
pub fn has_room_for_entity_nbt(world: &World, at: Location, byte_count: usize) -> bool {
    let used = match world.resource::<Rooms>().0.get(&key_of(at)) {
        Some(room) => Some(room.byte_count),
        None => chunks(world, at.dimension).entities(at.chunk()).map(|root| root.written_size("")),
    };
    byte_count == 0 || used.unwrap_or(0) + byte_count <= MAX_CHUNK_NBT_BYTES
}

/// How many mobs a loaded chunk has.
pub fn mob_count(world: &mut World, at: Location) -> usize {
    open(world, key_of(at));
    world.resource::<Rooms>().0[&key_of(at)].mob_count
}

/// The live entities, other than players, in the chunks of an area.
pub fn live_in(world: &World, dimension: DimensionId, area: Area) -> impl Iterator<Item = Entity> {
    let rooms = area.chunks().filter_map(move |chunk| world.resource::<Rooms>().0.get(&(dimension, chunk)));
    rooms.flat_map(|room| room.live.values().copied())
}

/// The live entities, other than players, whose feet are within `reach` of a point on every axis.
pub fn entities_near(world: &World, dimension: DimensionId, point: DVec3, reach: f64) -> Vec<Entity> {
    live_in(
        world,
        dimension,
        Area::between(BlockPos::from_pos(point - reach), BlockPos::from_pos(point + reach)),
    )
    .filter(|&entity| {
        world.get::<Location>(entity).is_some_and(|at| (at.position - point).abs().max_element() <= reach)
    })
    .collect()
}

/// Ends an entity that is not a player, with its scores and its place in a team.
pub fn remove(world: &mut World, entity: Entity) {
    if world.get::<InRoom>(entity).is_some() {
        skyholm_host::scoreboard::forget(world, entity);
        despawn(world, entity);
    }
}

/// The same for one that lives on as NBT, and so keeps those.
pub(super) fn despawn(world: &mut World, entity: Entity) {
    if let Some(&place) = world.get::<InRoom>(entity) {
        world.resource_mut::<Rooms>().leave(&place);
        hide_from_everyone(world, entity);
        world.despawn(entity);
    }
}

pub(super) fn admit(world: &mut World, dimension: DimensionId, nbt: Compound) -> Option<Entity> {
    let point = position_of(&nbt).filter(|&point| can_hold_entities(world, dimension, point))?;
    riders::can_wake(world, &nbt, false).then(|| open(world, (dimension, ChunkPos::from_pos(point))))?;
    riders::wake_all(world, dimension, point, nbt)
}

pub(super) fn add_dormant(world: &mut World, key: RoomKey, nbt: Compound) {
    open(world, key);
    let room = world.resource_mut::<Rooms>().into_inner().0.entry(key).or_default();
    room.byte_count += nbt.written_size("");
    room.dormant.push(nbt);
}

/// The NBT of a loaded chunk's entities, live or not.
pub(super) fn contents(world: &World, key: RoomKey) -> Vec<Compound> {
    match world.resource::<Rooms>().0.get(&key) {
        Some(room) => room
            .dormant
            .iter()
            .cloned()
            .chain(
                room.live
                    .values()
                    .filter(|&&own| riders::root_of(world, own) == own)
                    .filter_map(|&own| to_nbt(world, own)),
            )
            .collect(),
        None => {
            chunks(world, key.0).entities(key.1).map_or(Vec::new(), |root| root.children("Entities").to_vec())
        }
    }
}

/// Takes out the entities of a loaded chunk that pass a test, which is given each live one's handle too.
pub(super) fn extract(
    world: &mut World,
    key: RoomKey,
    test: &mut impl FnMut(&World, Option<Entity>, &Compound) -> bool,
) -> Vec<Compound> {
    if chunks(world, key.0).entities(key.1).is_some() {
        open(world, key);
    }
    let Some(room) = world.resource_mut::<Rooms>().into_inner().0.get_mut(&key) else { return Vec::new() };
    let (live, dormant) = (room.live.clone(), std::mem::take(&mut room.dormant));
    let (mut taken, left): (Vec<_>, _) = dormant.into_iter().partition(|nbt| test(world, None, nbt));
    world.resource_mut::<Rooms>().0.entry(key).and_modify(|room| {
        room.dormant = left;
        room.byte_count -= taken.iter().map(|nbt| nbt.written_size("")).sum::<usize>();
    });
    for entity in live.into_values() {
        if let Some(nbt) = to_nbt(world, entity).filter(|nbt| test(world, Some(entity), nbt)) {
            taken.push(nbt);
            skyholm_host::scoreboard::forget(world, entity);
            riders::remove_all(world, entity);
        }
    }
    taken
}

/// Counts an entity again, at its present place and size.
pub(super) fn recount(world: &mut World, entity: Entity) -> Option<()> {
    let place = *world.get::<InRoom>(entity)?;
    world.resource_mut::<Rooms>().leave(&place);
    enter(world, entity)
}

pub(super) fn wake_watched(
    mut watched: EventReader<ChunkWatchedEvent>,
    dimensions: Res<Dimensions>,
    mut commands: Commands,
) {
    for &ChunkWatchedEvent(dimension, chunk) in &mut watched {
        let chunks = dimensions.get(dimension).map(ChunkAccess::chunks);
        if chunks.is_some_and(|chunks| chunks.entities(chunk).is_some() && chunks.check_chunk(chunk).is_ok())
        {
            commands.add(move |world: &mut World| open(world, (dimension, chunk)));
        }
    }
}

/// Moves entities between rooms. One that a chunk cannot take is put back where it was.
pub(super) fn follow_movers(
    mut commands: Commands,
    mut movers: Query<(Entity, &Location, &mut InRoom), Changed<Location>>,
) {
    for (entity, &at, mut place) in &mut movers {
        if key_of(at) == key_of(place.at) {
            place.at = at;
            continue;
        }
        let from = place.at;
        commands.add(move |world: &mut World| {
            if can_hold_entities(world, at.dimension, at.position)
                && has_room_for_entity_nbt(world, at, burden_of(world, entity))
            {
                recount(world, entity);
            } else {
                let mut entity = world.entity_mut(entity);
                entity.insert(from).get_mut::<Velocity>().iter_mut().for_each(|own| own.0 *= DVec3::Y);
            }
        });
    }
}

/// Puts away the rooms that nobody sees, and those with nothing live.
pub(super) fn freeze_unwatched(world: &mut World) {
    let is_idle = |(&(dimension, chunk), room): (&RoomKey, &Room)| {
        (room.live.is_empty() || !is_watched(world, dimension, BlockPos::new(chunk.x * 16, 0, chunk.z * 16)))
            .then_some((dimension, chunk))
    };
    for key in world.resource::<Rooms>().0.iter().filter_map(is_idle).collect::<Vec<_>>() {
        // A rider is saved with what it rides, so it must not be put away without that.
        for entity in world.resource::<Rooms>().0[&key].live.values().copied().collect::<Vec<_>>() {
            let below = world.get::<InRoom>(riders::root_of(world, entity)).map(|place| place.at);
            if let Some(below) = below.filter(|&below| key_of(below) != key) {
                world.entity_mut(entity).insert(below);
                recount(world, entity);
            }
        }
        record(world, key);
        for entity in world.resource_mut::<Rooms>().0.remove(&key).unwrap_or_default().live.into_values() {
            riders::remove_all(world, entity);
        }
        chunks_mut(world, key.0).release(key.1);
    }
}

pub(super) fn record_all(world: &mut World) {
    for key in world.resource::<Rooms>().0.keys().copied().collect::<Vec<_>>() {
        record(world, key);
    }
}

fn key_of(at: Location) -> RoomKey {
    (at.dimension, at.chunk())
}

/// The NBT that a chunk may refuse an entity for. That is none for an orb or a plain item.
pub(super) fn burden_of(world: &World, entity: Entity) -> usize {
    let is_whole = |place: &&InRoom| place.is_mob || world.get::<Decor>(entity).is_some();
    match (world.get::<DroppedItem>(entity), world.get::<InRoom>(entity).filter(is_whole)) {
        (Some(item), _) => item.stack.nbt_size(),
        (_, Some(place)) => place.byte_count,
        _ => super::cargo_size(super::saved(world, entity)),
    }
}

pub(super) fn enter(world: &mut World, entity: Entity) -> Option<()> {
    let (at, order) = (*world.get::<Location>(entity)?, world.get::<Tracked>(entity)?.id());
    let (byte_count, is_mob) =
        (world.get::<Saved>(entity)?.0.written_size(""), world.get::<Mob>(entity).is_some());
    open(world, key_of(at));
    let room = world.resource_mut::<Rooms>().into_inner().0.get_mut(&key_of(at))?;
    room.live.insert(order, entity);
    room.byte_count += byte_count;
    room.mob_count += usize::from(is_mob);
    world.entity_mut(entity).insert(InRoom { at, order, is_mob, byte_count });
    Some(())
}

/// Brings a chunk's stored entities to life, unless that has been done.
fn open(world: &mut World, key @ (dimension, chunk): RoomKey) {
    if world.resource::<Rooms>().0.contains_key(&key) {
        return;
    }
    chunks_mut(world, dimension).hold(chunk);
    let stored = contents(world, key);
    world.resource_mut::<Rooms>().0.insert(key, Room::default());
    for nbt in stored {
        let here = position_of(&nbt).filter(|&point| ChunkPos::from_pos(point) == chunk);
        match here.filter(|_| riders::can_wake(world, &nbt, false)) {
            Some(point) => _ = riders::wake_all(world, dimension, point, nbt),
            None => add_dormant(world, key, nbt),
        }
    }
}

fn record(world: &mut World, key @ (dimension, chunk): RoomKey) {
    let all = contents(world, key);
    let chunks = chunks_mut(world, dimension);
    let root = (!all.is_empty()).then(|| chunks.entities_root(chunk, all));
    chunks.set_entities(chunk, root).expect("a room is only opened in a chunk that can change");
}
