//! Moving a player at once, within a dimension or to another.

use bevy_ecs::prelude::*;
use skyholm_data::GameMode;
use skyholm_data::protocol::packets::play::PlayerRespawnS2c;
use skyholm_data::protocol::{Ident, VarInt};

use super::{Client, ClientResetEvent, game_mode, join, movement, view};
use crate::arrival::Arriving;
use crate::command::send_permission_level;
use crate::dimension::Dimensions;
use crate::entity::{Location, Metadata, dismount, hide_from_everyone};
use crate::level::Level;

/// Puts a player somewhere, whatever is there. Says whether they are online and the place is in the world.
pub fn teleport(world: &mut World, player: Entity, to: Location) -> bool {
    put(world, player, to, false)
}

/// Like [`teleport`], but every client is given a new body for the player, as after a death.
pub fn respawn(world: &mut World, player: Entity, to: Location) -> bool {
    put(world, player, to, true)
}

/// A player has been put somewhere else.
#[derive(Event)]
pub struct TeleportedEvent(pub Entity);

fn put(world: &mut World, player: Entity, to: Location, is_new_body: bool) -> bool {
    let is_possible = to.is_valid(world.resource()) && world.get::<Client>(player).is_some();
    let Some(mut location) = world.get_mut::<Location>(player).filter(|_| is_possible) else { return false };
    let from = std::mem::replace(&mut *location, to.with_look(to.yaw, to.pitch));
    world.entity_mut(player).remove::<Arriving>();
    dismount(world, player);
    world.send_event(TeleportedEvent(player));
    if from.dimension == to.dimension && !is_new_body {
        movement::send_position(world, player);
    } else {
        // The client drops its world on the respawn packet, so that goes before anything of the new one.
        view::close(world, player);
        hide_from_everyone(world, player);
        send_respawn(world, player, to, is_new_body);
        send_permission_level(world, player);
        send_surroundings(world, player);
    }
    true
}

/// Sends what a client forgets whenever it enters a dimension.
pub fn send_surroundings(world: &mut World, player: Entity) {
    game_mode::send_abilities(world, player);
    movement::send_position(world, player);
    let (level, Some(at)) = (world.resource::<Level>(), world.get::<Location>(player)) else { return };
    let (time, spawn) =
        (level.time_packet(&world.resource::<Dimensions>()[at.dimension]), level.spawn_packet());
    if let Some(mut client) = world.get_mut::<Client>(player) {
        client.send(&time);
        // The loading screen stays up until this arrives.
        client.send(&spawn);
    }
    world.get_mut::<Metadata>(player).iter_mut().for_each(|metadata| metadata.resend());
    world.send_event(ClientResetEvent(player));
}

fn send_respawn(world: &mut World, player: Entity, to: Location, is_new_body: bool) {
    let dimension = &world.resource::<Dimensions>()[to.dimension];
    let id = |name: &str| Ident::new(name.to_owned()).expect("a dimension's name is an id");
    let packet = PlayerRespawnS2c {
        dimension_type_name: id(dimension.chunks.kind().id()),
        dimension_name: id(dimension.name()),
        hashed_seed: join::hashed_seed(world),
        game_mode: world.get::<GameMode>(player).copied().unwrap_or_default(),
        previous_game_mode: -1,
        is_debug: false,
        is_flat: dimension.generator.is_flat(),
        copy_metadata: !is_new_body,
        last_death_location: None,
        portal_cooldown: VarInt(0),
    };
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(&packet));
}
