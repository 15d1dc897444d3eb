//! Entities that ride others. They are saved inside what they ride, as its `Passengers`.

use skyholm_data::nbt::{self, MAX_STORED_DEPTH, list_of};
use skyholm_host::entity::{Riding, mount, riders_of};
use skyholm_host::player::Player;

use super::physics::Velocity;
use super::{can_wake_alone, rooms, space_of, to_nbt, wake};
use crate::mobs::{self, Mob};
use crate::prelude::*;
use crate::vitals::Dead;

/// How many may sit on top of one another.
const MAX_STACK_HEIGHT: usize = 64;

/// Seats any entity on any other in its dimension, and takes it off what it sat on.
pub fn ride(world: &mut World, rider: Entity, vehicle: Entity) -> Result<(), String> {
    let place = |entity| world.get::<Location>(entity).filter(|_| world.get::<Dead>(entity).is_none());
    let (from, to) = place(rider).zip(place(vehicle)).ok_or("One of the two is dead or gone")?;
    if from.dimension != to.dimension {
        return Err("An entity cannot ride one in another dimension".into());
    }
    if stack_under(world, vehicle).any(|own| own == rider) {
        return Err("An entity cannot ride itself, or one of its own passengers".into());
    }
    let (is_player, nbt) = (world.get::<Player>(rider).is_some(), to_nbt(world, rider));
    if !is_player && !nbt.as_ref().is_some_and(|nbt| can_wake(world, nbt, true)) {
        return Err("That kind of entity cannot ride".into());
    }
    let under_count = stack_under(world, vehicle).count();
    if under_count + height_of(world, rider) > MAX_STACK_HEIGHT {
        return Err(format!("At most {MAX_STACK_HEIGHT} entities can sit on top of one another"));
    }
    nbt.as_ref().map_or(Ok(()), |nbt| check_depth(nbt, under_count))?;
    if !is_player && from.chunk() != to.chunk() {
        let to = Location { position: to.position, ..*from };
        super::relocate(world, rider, to).ok_or("The vehicle's chunk cannot take the rider")?;
    }
    mount(world, rider, vehicle);
    seat(world, rider, vehicle);
    Ok(())
}

/// An entity, what it rides, and so on down.
pub(super) fn stack_under(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    std::iter::successors(Some(entity), |&own| world.get::<Riding>(own).map(|seat| seat.0))
}

/// Each entity under a rider wraps a list and a compound around its NBT.
pub(super) fn check_depth(nbt: &Compound, under_count: usize) -> Result<(), String> {
    (nbt::depth(nbt) + 2 * under_count <= MAX_STORED_DEPTH)
        .then_some(())
        .ok_or_else(|| format!("That would nest deeper than the limit of {MAX_STORED_DEPTH} levels"))
}

fn height_of(world: &World, entity: Entity) -> usize {
    1 + riders_of(world, entity).into_iter().map(|rider| height_of(world, rider)).max().unwrap_or(0)
}

/// Whether an entity and all that rides it can come alive. If not, they stay NBT together.
pub(super) fn can_wake(world: &World, nbt: &Compound, is_rider: bool) -> bool {
    (can_wake_alone(nbt, is_rider)
        || mobs::breed_of(world, nbt).is_some_and(|breed| !breed.is_switched_off(world)))
        && nbt.children("Passengers").iter().all(|rider| can_wake(world, rider, true))
}

/// Spawns what [`can_wake`] has passed, in the room of its place.
pub(super) fn wake_all(
    world: &mut World,
    dimension: DimensionId,
    position: DVec3,
    mut nbt: Compound,
) -> Option<Entity> {
    let riders =
        if nbt.children("Passengers").is_empty() { Vec::new() } else { nbt.take_children("Passengers") };
    let entity = wake(world, dimension, position, nbt)?;
    rooms::enter(world, entity);
    for rider in riders {
        let rider = wake_all(world, dimension, position, rider)?;
        mount(world, rider, entity);
    }
    Some(entity)
}

/// Adds the riders that are not players to an entity's NBT.
pub(super) fn record(world: &World, vehicle: Entity, nbt: &mut Compound) {
    let riders: Vec<_> =
        riders_of(world, vehicle).into_iter().filter_map(|rider| to_nbt(world, rider)).collect();
    if !riders.is_empty() {
        nbt.insert("Passengers", list_of(riders));
    }
}

/// What it rides, and what that rides, down to the one that is saved on its own.
pub(super) fn root_of(world: &World, entity: Entity) -> Entity {
    let below = |&entity: &Entity| {
        world.get::<Riding>(entity).map(|seat| seat.0).filter(|&own| super::is_saved(world, own))
    };
    std::iter::successors(Some(entity), below).last().unwrap_or(entity)
}

/// Ends an entity and all that its NBT holds. A player who rides it is left standing.
pub(super) fn remove_all(world: &mut World, entity: Entity) {
    for rider in riders_of(world, entity) {
        if world.get::<Player>(rider).is_none() {
            remove_all(world, rider);
        }
    }
    rooms::despawn(world, entity);
}

pub(super) fn carry(world: &mut World, riders: &mut QueryState<(Entity, &Riding), Without<Player>>) {
    // Players are carried elsewhere, so what sits on one starts a stack of its own.
    let is_base = |vehicle| world.get::<Riding>(vehicle).is_none() || world.get::<Player>(vehicle).is_some();
    let lowest = riders.iter(world).filter(|(_, seat)| is_base(seat.0));
    for (rider, vehicle) in lowest.map(|(rider, seat)| (rider, seat.0)).collect::<Vec<_>>() {
        seat(world, rider, vehicle);
    }
}

fn seat(world: &mut World, rider: Entity, vehicle: Entity) -> Option<()> {
    let below = *world.get::<Location>(vehicle).filter(|_| world.get::<Player>(rider).is_none())?;
    let is_upright = world.get::<Mob>(vehicle).is_some()
        || matches!(world.get(vehicle), Some(EntityKind("player" | "armor_stand")));
    let body = space_of(world, vehicle).filter(|_| is_upright);
    let height = body.map_or(0.0, |body| (body.max().y - body.min().y) * 0.75);
    world.get_mut::<Velocity>(rider).iter_mut().for_each(|velocity| velocity.0 = DVec3::ZERO);
    let mut at = world.get_mut::<Location>(rider)?;
    at.set_if_neq(Location {
        dimension: below.dimension,
        position: below.position + DVec3::Y * height,
        ..*at
    });
    riders_of(world, rider).into_iter().for_each(|above| _ = seat(world, above, rider));
    Some(())
}
