//! Taking a player out of the world. Their entity lasts until the end of the tick, when their file is taken.

use bevy_ecs::prelude::*;
use skyholm_data::text::{Color, IntoText, to_plain, translated};
use skyholm_data::{Text, Uuid};

use super::{Client, Player, PlayerFile, Players, broadcast, file, tab_list, view};
use crate::entity::hide_from_everyone;
use crate::plugin::{Phase, Setup};

/// A player has left. Their entity is gone.
#[derive(Event)]
#[non_exhaustive]
pub struct PlayerLeftEvent {
    /// Who it was.
    pub uuid: Uuid,
}

/// Marks a player whose connection has closed. Nothing that they sent is acted on any more.
#[derive(Component)]
pub struct Leaving;

#[derive(Default, Resource)]
struct Leavers(Vec<Entity>);

pub fn build(setup: &mut Setup) {
    setup.event::<PlayerLeftEvent>().world().init_resource::<Leavers>();
    // After `Act`, so that what a client sent just before it closed still counts.
    setup.system(Phase::Simulate, notice_closed_connections);
}

/// Disconnects a player, and tells them why.
pub fn kick(world: &mut World, player: Entity, reason: impl Into<Text>) {
    let Some(mut entity) = world.get_entity_mut(player).filter(|entity| !entity.contains::<Leaving>()) else {
        return;
    };
    let (reason, Some(mut client)) = (reason.into(), entity.get_mut::<Client>()) else { return };
    client.flush();
    client.connection.close(reason.clone());
    entity.insert(Leaving);
    tracing::info!("{} lost connection: {}", super::name_of(world, player), to_plain(&reason));
    world.resource_mut::<Leavers>().0.push(player);
}

pub fn is_anyone_leaving(world: &World) -> bool {
    !world.resource::<Leavers>().0.is_empty()
}

/// Despawns those who are leaving. Their files must have been recorded.
pub fn remove_leavers(world: &mut World) {
    for player in std::mem::take(&mut world.resource_mut::<Leavers>().0) {
        view::close(world, player);
        hide_from_everyone(world, player);
        let (Player(profile), file) =
            world.entity_mut(player).take::<(Player, PlayerFile)>().expect("a leaver is a player");
        world.despawn(player);
        world.resource_mut::<Players>().remove(profile.uuid);
        file::put_away(world, profile.uuid, file);
        tab_list::remove(world, profile.uuid);
        broadcast(world, translated("multiplayer.player.left", &[&profile.name]).color(Color::YELLOW));
        world.send_event(PlayerLeftEvent { uuid: profile.uuid });
    }
}

fn notice_closed_connections(mut commands: Commands, clients: Query<(Entity, &Client), Without<Leaving>>) {
    for (player, client) in &clients {
        if let Some(reason) = client.connection.close_reason() {
            commands.add(move |world: &mut World| kick(world, player, reason));
        }
    }
}
