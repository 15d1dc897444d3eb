//! Putting a player in the world, and telling their client all that it needs to begin.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use sha2::{Digest, Sha256};
use skyholm_data::protocol::packets::play::{CustomPayloadS2c, DifficultyS2c};
use skyholm_data::protocol::{Encode, Packet, RawBytes, VarInt, ident, packet_id};
use skyholm_data::text::{Color, IntoText, translated};
use skyholm_data::{Compound, GameMode, registry};
use skyholm_net::Login;

use super::chat::ChatRate;
use super::movement::{LastMove, Movement};
use super::view::View;
use super::{
    Client, Player, PlayerFile, PlayerStates, Players, Stance, broadcast, game_mode, tab_list, tag_packet,
    teleport,
};
use super::{Condition, TeleportedEvent};
use crate::dimension::Dimensions;
use crate::entity::{Appearance, EntityKind, Equipment, Location, Metadata, Tracked};
use crate::level::Level;
use crate::plugin::Setup;
use crate::{Settings, access, command};

/// A player has entered the world.
#[derive(Event)]
#[non_exhaustive]
pub struct PlayerJoinedEvent {
    /// The player. They may have left again by the time that this is read.
    pub player: Entity,
    /// Whether they had no file in this world.
    pub is_first_join: bool,
}

/// A client has a blank player, as after a join or a change of dimension, and must be sent its state.
#[derive(Event)]
pub struct ClientResetEvent(pub Entity);

pub fn build(setup: &mut Setup) {
    setup.event::<PlayerJoinedEvent>().event::<ClientResetEvent>().event::<TeleportedEvent>();
}

pub fn spawn_player(
    world: &mut World,
    login: Login,
    file: Arc<Compound>,
    location: Location,
    is_first_join: bool,
) {
    let Login { profile, address, connection } = login;
    let tracked = Tracked::new(world, profile.uuid, Appearance::Player);
    let id = tracked.id();
    let properties = &world.resource::<Settings>().properties;
    let (mode, abilities) = game_mode::load(&file, properties);
    let view = View::new(properties.view_distance);
    let shown_address = if properties.log_ips { format!("/{address}") } else { "IP hidden".into() };

    connection.admit();
    let mut client = Client::new(connection, address);
    send_greeting(world, &mut client, id, mode, location);
    let body = (
        location,
        Stance::default(),
        (Movement::default(), LastMove::default(), Condition::default(), EntityKind("player")),
        tracked,
        Metadata::default(),
        (Equipment::default(), super::Winged(false)),
    );
    let saved = (PlayerStates::of(&file), PlayerFile(file), mode, abilities);
    let player = world.spawn((Player(profile.clone()), client, view, ChatRate::default(), body, saved)).id();
    world.resource_mut::<Players>().add(player, &profile);
    command::send_permissions(world, player);
    tab_list::introduce(world, player);
    teleport::send_surroundings(world, player);
    super::resource_pack::offer(world, player);

    let (name, [x, y, z]) = (&profile.name, location.position.to_array());
    tracing::info!("UUID of player {name} is {}", profile.uuid);
    tracing::info!("{name}[{shown_address}] logged in with entity id {id} at ({x:?}, {y:?}, {z:?})");
    broadcast(world, translated("multiplayer.player.joined", &[name]).color(Color::YELLOW));
    access::remember_name(world, &profile);
    world.send_event(PlayerJoinedEvent { player, is_first_join });
}

/// What the client shades biome borders with. It must not give the seed away.
pub fn hashed_seed(world: &World) -> u64 {
    let digest = Sha256::digest(world.resource::<Level>().seed().to_le_bytes());
    u64::from_le_bytes(digest.as_chunks().0[0])
}

/// valence's join packet would encode the registries anew for every player.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::GAME_JOIN_S2C)]
struct GameJoinS2c<'a> {
    entity_id: i32,
    is_hardcore: bool,
    game_mode: GameMode,
    previous_game_mode: i8,
    dimension_names: Vec<&'a str>,
    registries: RawBytes<'a>,
    dimension_type: &'a str,
    dimension_name: &'a str,
    hashed_seed: u64,
    max_players: VarInt,
    view_distance: VarInt,
    simulation_distance: VarInt,
    has_reduced_debug_info: bool,
    has_respawn_screen: bool,
    is_debug: bool,
    is_flat: bool,
    has_death_location: bool,
    portal_cooldown: VarInt,
}

fn send_greeting(
    world: &World,
    client: &mut Client,
    entity_id: i32,
    game_mode: GameMode,
    location: Location,
) {
    let (properties, dimensions) = (&world.resource::<Settings>().properties, world.resource::<Dimensions>());
    let dimension = &dimensions[location.dimension];
    client.send(&GameJoinS2c {
        entity_id,
        is_hardcore: properties.hardcore,
        game_mode,
        previous_game_mode: -1,
        // The client only completes names with this list, and ours are completed by the server.
        dimension_names: vec![dimension.name()],
        registries: RawBytes(registry::encoded_codec()),
        dimension_type: dimension.chunks.kind().id(),
        dimension_name: dimension.name(),
        hashed_seed: hashed_seed(world),
        max_players: VarInt(properties.max_players as i32),
        view_distance: VarInt(properties.view_distance.into()),
        simulation_distance: VarInt(properties.simulation_distance.into()),
        has_reduced_debug_info: false,
        has_respawn_screen: true,
        is_debug: false,
        // A flat world's horizon is at its bottom. Otherwise the sky turns black below y 63.
        is_flat: dimension.generator.is_flat(),
        has_death_location: false,
        portal_cooldown: VarInt(0),
    });
    client.send(&CustomPayloadS2c { channel: ident!("brand").into(), data: RawBytes(b"\x07Skyholm") });
    client.send(&DifficultyS2c { difficulty: properties.difficulty, locked: true });
    client.send_frames(tag_packet::frames(world));
}
