//! The live entities of each chunk. A room keeps its chunk loaded until they have been written back.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{BlockPos, ChunkPos, Compound, CompoundExt, DATA_VERSION, DVec3};
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::entity::{Location, hide_from_everyone};
use skyholm_host::player::ChunkWatchedEvent;
use skyholm_world::Area;

use super::{Saved, position_of, to_nbt, wake};
use crate::containers::MAX_CHUNK_NBT_BYTES;
use crate::places::{chunks, chunks_mut, is_watched};

type RoomKey = (DimensionId, ChunkPos);

#[derive(Default, Resource)]
pub struct Rooms(BTreeMap<RoomKey, Room>);

impl Rooms {
    fn leave(&mut self, key: RoomKey, entity: Entity) {
        if let Some(room) = self.0.get_mut(&key) {
            room.live.retain(|&other| other != entity);
        }
    }
}

#[derive(Default)]
struct Room {
    live: Vec<Entity>,
    /// The kinds that do not come alive.
    dormant: Vec<Compound>,
}

#[derive(Component)]
pub struct InRoom(RoomKey);

/// Whether an entity at this point could be saved.
pub fn can_hold_entities(world: &World, dimension: DimensionId, point: DVec3) -> bool {
    world
        .resource::<Dimensions>()
        .get(dimension)
        .is_some_and(|own| own.chunks().check_chunk(ChunkPos::from_pos(point)).is_ok())
}

/// Whether the entities of a chunk can take this much more NBT. What a death or a broken block drops is never refused.
pub fn has_room_for_entity_nbt(world: &World, at: Location, byte_count: usize) -> bool {
    let room = world.resource::<Rooms>().0.get(&(at.dimension, at.chunk()));
    let saved = room.into_iter().flat_map(|room| &room.live).filter_map(|&entity| world.get::<Saved>(entity));
    byte_count == 0
        || saved.map(|saved| saved.0.written_size("")).sum::<usize>() + byte_count <= MAX_CHUNK_NBT_BYTES
}

/// The live entities, other than players, whose feet are within `reach` of a point on every axis.
pub fn entities_near(world: &World, dimension: DimensionId, point: DVec3, reach: f64) -> Vec<Entity> {
    let (rooms, area) = (
        world.resource::<Rooms>(),
        Area::between(BlockPos::from_pos(point - reach), BlockPos::from_pos(point + reach)),
    );
    let live = area.chunks().filter_map(|chunk| rooms.0.get(&(dimension, chunk))).flat_map(|room| &room.live);
    live.copied()
        .filter(|&entity| {
            world.get::<Location>(entity).is_some_and(|at| (at.position - point).abs().max_element() <= reach)
        })
        .collect()
}

/// Ends an entity that is not a player.
pub fn remove(world: &mut World, entity: Entity) {
    if let Some(&InRoom(key)) = world.get(entity) {
        world.resource_mut::<Rooms>().leave(key, entity);
        hide_from_everyone(world, entity);
        world.despawn(entity);
    }
}

pub(super) fn admit(world: &mut World, dimension: DimensionId, nbt: &Compound) -> Option<Entity> {
    let point = position_of(nbt).filter(|&point| can_hold_entities(world, dimension, point))?;
    let entity = wake(world, dimension, nbt)?;
    enter(world, (dimension, ChunkPos::from_pos(point)), entity);
    Some(entity)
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

pub(super) fn follow_movers(
    mut commands: Commands,
    mut rooms: ResMut<Rooms>,
    movers: Query<(Entity, &Location, &InRoom), Changed<Location>>,
) {
    for (entity, location, &InRoom(old)) in &movers {
        let new = (location.dimension, location.chunk());
        if new != old {
            rooms.leave(old, entity);
            commands.add(move |world: &mut World| enter(world, new, entity));
        }
    }
}

/// Puts away the rooms that nobody sees, and those with nothing live.
pub(super) fn freeze_unwatched(world: &mut World) {
    let is_idle = |(&(dimension, chunk), room): (&RoomKey, &Room)| {
        (room.live.is_empty() || !is_watched(world, dimension, BlockPos::new(chunk.x * 16, 0, chunk.z * 16)))
            .then_some((dimension, chunk))
    };
    for key in world.resource::<Rooms>().0.iter().filter_map(is_idle).collect::<Vec<_>>() {
        record(world, key);
        for entity in world.resource_mut::<Rooms>().0.remove(&key).unwrap_or_default().live {
            remove(world, entity);
        }
        chunks_mut(world, key.0).release(key.1);
    }
}

pub(super) fn record_all(world: &mut World) {
    for key in world.resource::<Rooms>().0.keys().copied().collect::<Vec<_>>() {
        record(world, key);
    }
}

fn enter(world: &mut World, key: RoomKey, entity: Entity) {
    open(world, key);
    world.resource_mut::<Rooms>().0.entry(key).or_default().live.push(entity);
    world.entity_mut(entity).insert(InRoom(key));
}

/// Brings a chunk's stored entities to life, unless that has been done.
fn open(world: &mut World, key @ (dimension, chunk): RoomKey) {
    if world.resource::<Rooms>().0.contains_key(&key) {
        return;
    }
    chunks_mut(world, dimension).hold(chunk);
    let mut room = Room::default();
    for nbt in
        chunks(world, dimension).entities(chunk).map_or(Vec::new(), |root| root.children("Entities").to_vec())
    {
        let is_here = position_of(&nbt).is_some_and(|point| ChunkPos::from_pos(point) == chunk);
        match is_here.then(|| wake(world, dimension, &nbt)).flatten() {
            Some(entity) => room.live.push(world.entity_mut(entity).insert(InRoom(key)).id()),
            None => room.dormant.push(nbt),
        }
    }
    world.resource_mut::<Rooms>().0.insert(key, room);
}

fn record(world: &mut World, key @ (dimension, chunk): RoomKey) {
    let room = &world.resource::<Rooms>().0[&key];
    let all: Vec<_> = room
        .dormant
        .iter()
        .cloned()
        .chain(room.live.iter().filter_map(|&entity| to_nbt(world, entity)))
        .collect();
    let chunks = chunks_mut(world, dimension);
    let root = (!all.is_empty()).then(|| {
        let blank = || compound! { "DataVersion" => DATA_VERSION, "Position" => vec![chunk.x, chunk.z] };
        let mut root = chunks.entities(chunk).cloned().unwrap_or_else(blank);
        root.insert("Entities", list_of(all));
        root
    });
    chunks.set_entities(chunk, root).expect("a room is only opened in a chunk that can change");
}
