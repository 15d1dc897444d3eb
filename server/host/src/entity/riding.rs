//! Who sits in what. The game moves the riders; this keeps clients told.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};

use super::{Tracked, send_to_viewers};
use crate::player::Player;

/// On a rider: what they sit in.
#[derive(Clone, Copy, Component)]
pub struct Riding(pub Entity);

/// On a vehicle. The first rider steers.
#[derive(Component)]
pub(super) struct Riders(Vec<Entity>);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_PASSENGERS_SET_S2C)]
struct PassengersS2c(VarInt, Vec<VarInt>);

/// Those who sit in an entity, the one who steers first.
pub fn riders_of(world: &World, vehicle: Entity) -> Vec<Entity> {
    world.get::<Riders>(vehicle).map_or(Vec::new(), |riders| riders.0.clone())
}

/// Seats a rider behind the others, but a player ahead of all that is not one.
pub fn mount(world: &mut World, rider: Entity, vehicle: Entity) {
    dismount(world, rider);
    let mut riders = [riders_of(world, vehicle), vec![rider]].concat();
    riders.sort_by_key(|&own| world.get::<Player>(own).is_none());
    world.entity_mut(vehicle).insert(Riders(riders));
    world.entity_mut(rider).insert(Riding(vehicle));
    tell_viewers(world, vehicle);
}

/// Unseats a rider where they are, and says what they sat in.
pub fn dismount(world: &mut World, rider: Entity) -> Option<Entity> {
    let Riding(vehicle) = world.get_entity_mut(rider)?.take()?;
    world.get_mut::<Riders>(vehicle)?.0.retain(|&other| other != rider);
    tell_viewers(world, vehicle);
    Some(vehicle)
}

/// A client can only seat entities that it knows, so this follows their spawning.
pub(super) fn show_riders(
    mut commands: Commands,
    riders: Query<(Entity, &Riding)>,
    tracked: Query<&Tracked>,
) {
    for (rider, &Riding(vehicle)) in &riders {
        if tracked.iter_many([rider, vehicle]).any(|own| own.has_new_viewers) {
            commands.add(move |world: &mut World| tell_viewers(world, vehicle));
        }
    }
}

fn tell_viewers(world: &mut World, vehicle: Entity) {
    let id_of = |entity| VarInt(world.get::<Tracked>(entity).map_or(0, Tracked::id));
    let packet = PassengersS2c(id_of(vehicle), riders_of(world, vehicle).into_iter().map(id_of).collect());
    send_to_viewers(world, vehicle, &packet);
}
