//! The list of players that clients show. A client cannot draw a player who is not in it.

use bevy_ecs::prelude::*;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::packets::play::player_list_s2c::{PlayerListActions, PlayerListEntry};
use skyholm_data::protocol::packets::play::{PlayerListS2c, PlayerRemoveS2c};
use skyholm_data::{GameMode, Text, Uuid};

use super::client::send_to_all;
use super::{Client, Player, Players, encoded};
use crate::clock::Clock;
use crate::plugin::{Phase, Setup};

const PING_REFRESH_TICKS: u64 = 600;
/// Keeps a packet of entries with skins far below the size limit.
const ENTRIES_PER_PACKET: usize = 50;

#[derive(Component)]
struct TabName(Option<Text>);

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Send, refresh_pings);
}

/// Tells a new player of everyone, and everyone of them.
pub fn introduce(world: &mut World, newcomer: Entity) {
    let actions = PlayerListActions::new()
        .with_add_player(true)
        .with_update_game_mode(true)
        .with_update_listed(true)
        .with_update_latency(true)
        .with_update_display_name(true);
    let others: Vec<_> =
        world.resource::<Players>().all().iter().copied().filter(|&other| other != newcomer).collect();
    for batch in others.chunks(ENTRIES_PER_PACKET) {
        let frames = encode(world, actions, batch);
        world.get_mut::<Client>(newcomer).iter_mut().for_each(|client| client.send_frames(&frames));
    }
    tell_everyone(world, actions, &[newcomer]);
}

/// Sets what the list shows in place of a player's name.
pub fn set_tab_name(world: &mut World, player: Entity, name: Option<Text>) {
    let is_new = world.get::<TabName>(player).and_then(|old| old.0.as_ref()) != name.as_ref();
    if let Some(mut entity) = world.get_entity_mut(player).filter(|_| is_new) {
        entity.insert(TabName(name));
        tell_everyone(world, PlayerListActions::new().with_update_display_name(true), &[player]);
    }
}

pub fn update_game_mode(world: &mut World, player: Entity) {
    tell_everyone(world, PlayerListActions::new().with_update_game_mode(true), &[player]);
}

pub fn remove(world: &mut World, uuid: Uuid) {
    send_to_all(world, &encoded(&PlayerRemoveS2c { uuids: vec![uuid].into() }));
}

fn refresh_pings(world: &mut World) {
    if world.resource::<Clock>().tick.is_multiple_of(PING_REFRESH_TICKS) {
        let everyone = world.resource::<Players>().all().to_vec();
        tell_everyone(world, PlayerListActions::new().with_update_latency(true), &everyone);
    }
}

fn tell_everyone(world: &mut World, actions: PlayerListActions, players: &[Entity]) {
    let frames = encode(world, actions, players);
    send_to_all(world, &frames);
}

fn encode(world: &World, actions: PlayerListActions, players: &[Entity]) -> Frames {
    let entries = players.iter().filter_map(|&player| {
        let Player(profile) = world.get(player)?;
        Some(PlayerListEntry {
            player_uuid: profile.uuid,
            username: &profile.name,
            properties: profile.properties.as_slice().into(),
            listed: true,
            ping: world.get::<Client>(player)?.connection.ping() as i32,
            game_mode: *world.get::<GameMode>(player)?,
            display_name: world.get::<TabName>(player).and_then(|name| name.0.as_ref()).map(Into::into),
            ..Default::default()
        })
    });
    encoded(&PlayerListS2c { actions, entries: entries.collect() })
}
