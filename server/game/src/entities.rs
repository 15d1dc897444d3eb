//! Entities other than players. Those of a chunk are live while a client has it, and NBT otherwise.

mod appearance;
mod decor;
mod hanging;
mod items;
mod orbs;
mod physics;
mod rooms;

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::nbt::{self, uuid_value};
use skyholm_data::{BlockPos, Compound, CompoundExt, DVec3, List, Uuid, Value, short_id};
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::{Appearance, EntityKind, Location, Metadata, Tracked};
use skyholm_host::plugin::{CoreSetup, Phase, Setup};
use skyholm_world::Area;

pub use self::decor::{hit_decor, place_decor, use_decor};
pub use self::items::{DroppedItem, drop_at, scatter_from, throw_from};
pub use self::orbs::drop_experience;
use self::physics::Velocity;
pub use self::rooms::{can_hold_entities, entities_near, has_room_for_entity_nbt, remove};
use crate::places::chance;

/// The kinds that come alive, with their ids in the protocol. Any other stays NBT.
const KINDS: [(&str, i32); 9] = [
    ("armor_stand", 2),
    ("block_display", 8),
    ("experience_orb", 34),
    ("glow_item_frame", 43),
    ("item", 54),
    ("item_display", 55),
    ("item_frame", 56),
    ("painting", 68),
    ("text_display", 100),
];

/// An entity's NBT as it was loaded. Its components are written over this when it is saved.
#[derive(Component)]
struct Saved(Compound);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<rooms::Rooms>();
    setup.system(Phase::Simulate, rooms::wake_watched);
    setup.before_checkpoint(rooms::follow_movers).before_checkpoint(rooms::record_all);
    setup.system(Phase::Simulate, physics::move_bodies).system(Phase::Simulate, rooms::follow_movers);
    setup.system(Phase::Simulate, items::tick_items).system(Phase::Simulate, orbs::tick_orbs);
    setup.system(Phase::Simulate, hanging::drop_unsupported).system(Phase::Simulate, rooms::freeze_unwatched);
}

pub fn kind_names() -> impl Iterator<Item = &'static str> {
    KINDS.iter().map(|kind| kind.0)
}

/// Makes an entity at a point. It fails if the NBT is not one that comes alive, or the chunk cannot hold any.
pub fn summon(world: &mut World, dimension: DimensionId, point: DVec3, mut nbt: Compound) -> Option<Entity> {
    nbt.insert("Pos", List::Double(point.to_array().into()));
    nbt.remove("UUID");
    hanging::anchor(&mut nbt, point);
    rooms::admit(world, dimension, &nbt)
}

/// Like [`summon`], but a kind that does not come alive is saved as it is. `Err` if the chunk has no room for it.
pub fn add(world: &mut World, dimension: DimensionId, point: DVec3, mut nbt: Compound) -> Result<(), ()> {
    let at = Location { dimension, position: point, yaw: 0.0, pitch: 0.0 };
    (can_hold_entities(world, dimension, point) && has_room_for_entity_nbt(world, at, nbt.written_size("")))
        .then_some(())
        .ok_or(())?;
    if summon(world, dimension, point, nbt.clone()).is_none() {
        settle_at(world, &mut nbt, point);
        rooms::add_dormant(world, (dimension, at.chunk()), nbt);
    }
    Ok(())
}

/// The NBT of every entity in a loaded area but players, each with its middle or its feet.
pub fn copies_within(world: &World, dimension: DimensionId, area: Area) -> Vec<(DVec3, Compound)> {
    let all = area.chunks().flat_map(|chunk| rooms::contents(world, (dimension, chunk)));
    let inside =
        all.filter(|nbt| position_of(nbt).is_some_and(|point| area.contains(BlockPos::from_pos(point))));
    inside.filter_map(|nbt| Some((hanging::middle(&nbt).or_else(|| position_of(&nbt))?, nbt))).collect()
}

/// Whether an entity that is not a player has this among its `Tags`.
pub fn has_tag(world: &World, entity: Entity, tag: &str) -> bool {
    let tags = world.get::<Saved>(entity).and_then(|saved| saved.0.get("Tags"));
    matches!(tags, Some(Value::List(List::String(tags))) if tags.iter().any(|own| own == tag))
}

/// An entity as it would be saved.
pub fn to_nbt(world: &World, entity: Entity) -> Option<Compound> {
    let entity = world.get_entity(entity)?;
    let mut nbt = entity.get::<Saved>()?.0.clone();
    let at = entity.get::<Location>()?;
    // What has not moved keeps its numbers to the last bit.
    if position_of(&nbt) != Some(at.position) {
        nbt.insert("Pos", List::Double(at.position.to_array().into()));
        hanging::anchor(&mut nbt, at.position);
    }
    if angles_of(&nbt) != [at.yaw, at.pitch] {
        nbt.insert("Rotation", List::Float(vec![at.yaw, at.pitch]));
    }
    if let Some(Velocity(velocity)) = entity.get().filter(|_| !entity.contains::<decor::Decor>()) {
        nbt.insert("Motion", List::Double(velocity.to_array().into()));
    }
    entity.get::<DroppedItem>().iter().for_each(|item| item.record(&mut nbt));
    entity.get::<orbs::Orb>().iter().for_each(|orb| orb.record(&mut nbt));
    Some(nbt)
}

/// Swaps an entity for one made from other NBT. If that is not possible, it stays and this says so.
pub fn rewrite(world: &mut World, entity: Entity, nbt: &Compound) -> bool {
    let dimension = world.get::<Location>(entity).map(|location| location.dimension);
    dimension
        .and_then(|dimension| rooms::admit(world, dimension, nbt))
        .inspect(|_| remove(world, entity))
        .is_some()
}

/// Where NBT says that its entity is.
fn position_of(nbt: &Compound) -> Option<DVec3> {
    hanging::tile_of(nbt)
        .map(crate::places::middle_of)
        .or_else(|| nbt::vector(nbt.get("Pos")))
        .filter(|at| at.abs().max_element() < 3e7)
}

/// Gives an entity and its riders a place and new identities.
fn settle_at(world: &mut World, nbt: &mut Compound, point: DVec3) {
    nbt.insert("Pos", List::Double(point.to_array().into()));
    nbt.insert("UUID", uuid_value(new_uuid(world)));
    if let Some(Value::List(List::Compound(riders))) = nbt.get_mut("Passengers") {
        riders.iter_mut().for_each(|rider| settle_at(world, rider, point));
    }
}

fn new_uuid(world: &mut World) -> Uuid {
    skyholm_data::protocol::uuid::Builder::from_random_bytes(chance(world).r#gen()).into_uuid()
}

fn angles_of(nbt: &Compound) -> [f32; 2] {
    let Some(Value::List(List::Float(angles))) = nbt.get("Rotation") else { return [0.0; 2] };
    [0, 1].map(|index| angles.get(index).copied().filter(|angle: &f32| angle.is_finite()).unwrap_or(0.0))
}

/// Spawns what NBT describes, in no room yet.
fn wake(world: &mut World, dimension: DimensionId, nbt: &Compound) -> Option<Entity> {
    // Riders are saved inside what they ride, and would be lost if it were picked up.
    let id = nbt.string("id").filter(|_| nbt.children("Passengers").is_empty())?;
    let (&(name, kind), position) = (KINDS.iter().find(|kind| kind.0 == short_id(id))?, position_of(nbt)?);
    let velocity = nbt::vector(nbt.get("Motion")).unwrap_or_default().clamp_length_max(physics::MAX_SPEED);
    let item = if name == "item" { Some(DroppedItem::read(nbt)?) } else { None };
    let orb = (name == "experience_orb").then(|| orbs::Orb::read(nbt));

    let (mut saved, uuid) = (nbt.clone(), nbt::uuid(nbt.get("UUID")));
    let uuid = uuid.unwrap_or_else(|| new_uuid(world));
    saved.insert("UUID", uuid_value(uuid));
    let object = Appearance::Object {
        kind,
        data: hanging::facing_of(nbt).map_or(0, |facing| facing as i32),
        velocity,
    };
    let tracked = Tracked::new(world, uuid, orb.as_ref().map_or(object, |orb| Appearance::Orb(orb.value)));
    let [yaw, pitch] = angles_of(nbt);
    let location = Location { dimension, position, yaw, pitch };
    let mut entity = world.spawn((Saved(saved), EntityKind(name), tracked, location, Metadata::default()));
    match (item, orb) {
        (Some(item), _) => entity.insert((item, Velocity(velocity))),
        (_, Some(orb)) => entity.insert((orb, Velocity(velocity))),
        _ if name == "armor_stand" && !nbt.is_set("NoGravity") && !nbt.is_set("Marker") => {
            entity.insert((decor::Decor, Velocity(DVec3::ZERO)))
        }
        _ => entity.insert(decor::Decor),
    };
    let entity = entity.id();
    appearance::show(world, entity);
    Some(entity)
}
