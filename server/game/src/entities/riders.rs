//! Entities that ride others. They are saved inside what they ride, as its `Passengers`.

use skyholm_data::nbt::list_of;
use skyholm_host::entity::{Riding, mount, riders_of};
use skyholm_host::player::Player;

use super::physics::Velocity;
use super::{can_wake_alone, remove, rooms, to_nbt, wake};
use crate::mobs::{self, Mob};
use crate::prelude::*;

/// Whether an entity and all that rides it can come alive. If not, they stay NBT together.
pub(super) fn can_wake(world: &World, nbt: &Compound, is_rider: bool) -> bool {
    (can_wake_alone(nbt, is_rider) || mobs::breed_of(world, nbt).is_some())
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
    riders_of(world, entity).into_iter().for_each(|rider| remove_all(world, rider));
    remove(world, entity);
}

pub(super) fn carry(world: &mut World, riders: &mut QueryState<(Entity, &Riding), Without<Player>>) {
    let lowest = riders.iter(world).filter(|(_, seat)| world.get::<Riding>(seat.0).is_none());
    for (rider, vehicle) in lowest.map(|(rider, seat)| (rider, seat.0)).collect::<Vec<_>>() {
        seat(world, rider, vehicle);
    }
}

fn seat(world: &mut World, rider: Entity, vehicle: Entity) -> Option<()> {
    let below = *world.get::<Location>(vehicle).filter(|_| world.get::<Player>(rider).is_none())?;
    let height = world.get::<Mob>(vehicle).map_or(0.0, |mob| mob.facts.size[1] * 0.75);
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
