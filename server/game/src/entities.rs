//! Entities other than players. Those of a chunk are live while a client has it, and NBT otherwise.

mod appearance;
mod attributes;
mod body;
mod bonds;
mod contact;
mod decor;
mod edits;
mod hanging;
mod items;
mod kinds;
mod moving;
mod orbs;
mod physics;
mod riders;
mod rooms;
mod slots;
mod view;

use std::sync::LazyLock;

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::nbt::{self, uuid_value};
use skyholm_data::{BlockPos, Compound, CompoundExt, DVec3, ItemStackExt, List, Uuid, Value, short_id};
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::{Appearance, EntityKind, Location, Metadata, Riding, Tracked, mount};
use skyholm_host::player::Players;
use skyholm_host::plugin::{CoreSetup, Phase, Setup};
use skyholm_world::Area;

pub use self::attributes::{ATTRIBUTE_NAMES, attribute, set_attribute};
pub use self::body::{Body, Litter, Shooter};
pub use self::bonds::{attacker_of, owner_of, with_uuid};
pub use self::contact::{body_of, displace, eyes_of, push, space_of};
pub use self::decor::{hit_decor, place_decor, stand_items, use_decor};
pub use self::edits::{take_team, update};
pub use self::items::{
    DroppedItem, drop_at, let_go, return_to_thrower, scatter_from, set_stack, show_collection, throw_from,
    toss,
};
use self::kinds::{KINDS, Kind};
pub use self::moving::{has_room_for_entities, take_entities};
pub use self::orbs::drop_experience;
pub use self::physics::{MAX_SPEED, Velocity};
pub use self::riders::ride;
pub use self::rooms::{
    can_hold_entities, entities_near, has_room_for_entity_nbt, live_in, mob_count, remove,
};
pub use self::slots::{SlotId, item_in, set_item_in, slots_of};
pub use self::view::{entity_matches, entity_nbt, entity_nbt_with};
use crate::containers::{Slot, with_loot, write_slots};
use crate::mobs;
use crate::places::chance;
use crate::vitals::Dead;

/// In the NBT of a new entity: the identity that it is to have, in place of a new one.
pub const CHOSEN_UUID_KEY: &str = "skyholm:chosen_uuid";

#[derive(Clone, Copy, Component)]
struct OfKind(&'static Kind);

/// An entity's NBT as it was loaded. Its components are written over this when it is saved.
#[derive(Component)]
struct Saved(Compound);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<rooms::Rooms>();
    setup.system(Phase::Simulate, rooms::wake_watched);
    setup.before_checkpoint(riders::carry);
    setup.before_checkpoint(rooms::follow_movers).before_checkpoint(rooms::record_all);
    setup.system(Phase::Simulate, physics::move_bodies).system(Phase::Simulate, body::tick_bodies);
    setup
        .system(Phase::Simulate, riders::carry)
        .system(Phase::Simulate, rooms::follow_movers)
        .system(Phase::Simulate, crate::behaviour::feel_bodies);
    setup.system(Phase::Simulate, items::tick_items).system(Phase::Simulate, orbs::tick_orbs);
    setup.system(Phase::Simulate, hanging::drop_unsupported).system(Phase::Simulate, rooms::freeze_unwatched);
}

pub fn kind_names() -> impl Iterator<Item = &'static str> {
    KINDS.iter().map(|kind| kind.name).filter(|&name| !matches!(name, "fishing_bobber" | "leash_knot"))
}

pub fn kind_numbered(protocol_id: i32) -> Option<&'static str> {
    KINDS.iter().find(|kind| kind.id == protocol_id).map(|kind| kind.name)
}

/// The NBT of an entity, without its place and speed. A player's is empty.
pub fn saved(world: &World, entity: Entity) -> &Compound {
    static NONE: LazyLock<Compound> = LazyLock::new(Compound::new);
    world.get::<Saved>(entity).map_or(&NONE, |saved| &saved.0)
}

/// The same, to be changed. A player has none.
pub fn saved_mut(world: &mut World, entity: Entity) -> Option<&mut Compound> {
    Some(&mut world.get_mut::<Saved>(entity)?.into_inner().0)
}

/// In blocks a tick, for what the server moves.
pub fn speed_of(world: &World, entity: Entity) -> f64 {
    world.get::<Velocity>(entity).map_or(0.0, |velocity| velocity.0.length())
}

/// Replaces what a vehicle carries, unless its chunk has no room for more NBT.
pub fn store_cargo(world: &mut World, vehicle: Entity, slots: &[Slot]) -> Option<()> {
    let size: usize = slots.iter().flatten().map(ItemStackExt::nbt_size).sum();
    has_room_for_entity_nbt(
        world,
        *world.get(vehicle)?,
        size.saturating_sub(cargo_size(saved(world, vehicle))),
    )
    .then_some(())?;
    write_slots(&mut world.get_mut::<Saved>(vehicle)?.0, "Items", slots);
    rooms::recount(world, vehicle)
}

/// Turns a vehicle's `LootTable` into items.
pub fn unpack_cargo(world: &mut World, vehicle: Entity, slot_count: usize) -> Option<()> {
    let holder = Some(saved(world, vehicle)).filter(|nbt| nbt.contains_key("LootTable"))?.clone();
    world.get_mut::<Saved>(vehicle)?.0 = with_loot(world, holder, slot_count, 0.0)?;
    rooms::recount(world, vehicle)
}

/// Puts an entity in a loaded place of any dimension, if that can hold it.
pub fn relocate(world: &mut World, entity: Entity, to: Location) -> Option<()> {
    (can_hold_entities(world, to.dimension, to.position)
        && has_room_for_entity_nbt(world, to, rooms::burden_of(world, entity)))
    .then_some(())?;
    world.entity_mut(entity).insert(to);
    rooms::recount(world, entity)
}

/// The size of the tags of the items that an entity's NBT holds.
fn cargo_size(nbt: &Compound) -> usize {
    let items = nbt
        .children("Items")
        .iter()
        .chain(["Item", "Trident", "FireworksItem"].into_iter().filter_map(|key| nbt.child(key)));
    items.filter_map(|item| item.child("tag")).map(|tag| tag.written_size("")).sum()
}

/// Makes an entity at a point. It fails if the NBT is not one that comes alive, or the chunk cannot hold any.
pub fn summon(world: &mut World, dimension: DimensionId, point: DVec3, mut nbt: Compound) -> Option<Entity> {
    settle_at(world, &mut nbt, point);
    hanging::anchor(&mut nbt, point);
    rooms::admit(world, dimension, nbt)
}

/// Puts an entity in the world. A kind that does not come alive is saved as it is. `None` if the chunk has no room for it.
pub fn add(world: &mut World, dimension: DimensionId, point: DVec3, mut nbt: Compound) -> Option<()> {
    let at = Location { dimension, position: point, yaw: 0.0, pitch: 0.0 };
    (can_hold_entities(world, dimension, point) && has_room_for_entity_nbt(world, at, nbt.written_size("")))
        .then_some(())?;
    if summon(world, dimension, point, nbt.clone()).is_none() {
        settle_at(world, &mut nbt, point);
        rooms::add_dormant(world, (dimension, at.chunk()), nbt);
    }
    Some(())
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
    let entity = world.get_entity(entity).filter(|_| is_saved(world, entity))?;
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
    mobs::record(entity, &mut nbt);
    riders::record(world, entity.id(), &mut nbt);
    Some(nbt)
}

/// Whether it is neither a player, nor dead, nor of a kind that does not outlast its chunk.
fn is_saved(world: &World, entity: Entity) -> bool {
    world.get::<OfKind>(entity).is_some_and(|kind| kind.0.is_saved()) && world.get::<Dead>(entity).is_none()
}

/// Whether NBT is that of a kind that comes alive, other than a mob. What hangs on a block cannot ride.
pub fn can_wake_alone(nbt: &Compound, is_rider: bool) -> bool {
    kind_of(nbt).is_some_and(|kind| {
        (kind.name != "item" || DroppedItem::read(nbt).is_some())
            && (kind.name != "fishing_bobber" || nbt.contains_key("Owner"))
            && !(is_rider && (hanging::is_hanging(nbt) || !kind.is_saved()))
    })
}

fn kind_of(nbt: &Compound) -> Option<&'static Kind> {
    let name = short_id(nbt.string("id")?);
    KINDS.iter().find(|kind| kind.name == name)
}

/// Swaps an entity for one made from other NBT. If that is not possible, it stays and this says so.
pub fn rewrite(world: &mut World, entity: Entity, nbt: &Compound) -> bool {
    let (dimension, seat) =
        (world.get::<Location>(entity).map(|at| at.dimension), world.get::<Riding>(entity).copied());
    let Some(successor) = dimension.and_then(|dimension| rooms::admit(world, dimension, nbt.clone())) else {
        return false;
    };
    riders::remove_all(world, entity);
    if let Some(Riding(vehicle)) = seat.filter(|_| riders::can_wake(world, nbt, true)) {
        mount(world, successor, vehicle);
    }
    true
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
    nbt.rename(CHOSEN_UUID_KEY, "UUID");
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

/// Spawns what NBT with no riders describes, in no room yet.
fn wake(world: &mut World, dimension: DimensionId, position: DVec3, mut saved: Compound) -> Option<Entity> {
    let uuid = nbt::uuid(saved.get("UUID")).unwrap_or_else(|| new_uuid(world));
    saved.insert("UUID", uuid_value(uuid));
    let (nbt, [yaw, pitch]) = (&saved, angles_of(&saved));
    let location = Location { dimension, position, yaw, pitch };
    let velocity = nbt::vector(nbt.get("Motion"))
        .filter(|own| own.is_finite())
        .unwrap_or_default()
        .clamp_length_max(MAX_SPEED);
    let Some(kind) = kind_of(nbt) else {
        let breed = mobs::breed_of(world, nbt)?;
        let tracked =
            Tracked::new(world, uuid, Appearance::Object { kind: breed.look.protocol_id, data: 0, velocity });
        let kinds = (EntityKind(breed.lasting_id), OfKind(&kinds::MOB));
        let entity = world
            .spawn((Saved(saved), kinds, tracked, location, Velocity(velocity), Metadata::default()))
            .id();
        mobs::wake(world, entity, breed);
        return Some(entity);
    };
    let name = kind.name;
    let item = if name == "item" { Some(DroppedItem::read(nbt)?) } else { None };
    let orb = (name == "experience_orb").then(|| orbs::Orb::read(nbt));

    let owner = || world.get::<Tracked>(world.resource::<Players>().find(nbt::uuid(nbt.get("Owner"))?)?);
    let data = match name {
        "falling_block" => crate::falling::state_of(nbt).to_raw().into(),
        _ if kind.tick.is_some() => owner().map_or(0, Tracked::id),
        _ => hanging::facing_of(nbt).map_or(0, |facing| facing as i32),
    };
    let object = Appearance::Object { kind: kind.id, data, velocity };
    let tracked = Tracked::new(world, uuid, orb.as_ref().map_or(object, |orb| Appearance::Orb(orb.value)));
    let falls = name == "armor_stand" && decor::falls(nbt);
    let mut entity =
        world.spawn((Saved(saved), EntityKind(name), OfKind(kind), tracked, location, Metadata::default()));
    match (item, orb) {
        (Some(item), _) => entity.insert((item, Velocity(velocity))),
        (_, Some(orb)) => entity.insert((orb, Velocity(velocity))),
        _ if kind.tick.is_some() => entity.insert((body::Active::default(), Velocity(velocity))),
        _ if falls => entity.insert((decor::Decor, Velocity(DVec3::ZERO))),
        _ => entity.insert(decor::Decor),
    };
    // What has no metadata is shown to no client.
    if name == "marker" {
        entity.remove::<Metadata>();
    }
    let entity = entity.id();
    appearance::show(world, entity);
    Some(entity)
}
