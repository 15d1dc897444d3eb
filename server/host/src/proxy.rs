//! Sending players to a proxy's other servers, over the BungeeCord channel. What arrives on that channel is never
//! read, so a client gains nothing by forging it.

mod portals;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::CustomPayloadS2c;
use skyholm_data::protocol::{RawBytes, ident};
use skyholm_formats::config::ProxyConfig;

use crate::Settings;
use crate::command::{Call, Command, CommandResult, form, name_argument, unknown};
use crate::player::Client;
use crate::plugin::Setup;

name_argument!(
    ServerName,
    |reader| {
        let name = reader.token();
        ProxyConfig::check_server_name(name).map(|()| name.to_owned())
    },
    |world| world.resource::<Settings>().config.proxy.servers.clone()
);

pub fn build(setup: &mut Setup) {
    portals::build(setup);
}

pub fn commands() -> Vec<Command> {
    vec![
        Command::new("server", 0, "Takes you to another of the proxy's servers.")
            .on(form("").arg::<ServerName>("name"), change_server),
    ]
}

fn change_server(call: &mut Call) -> CommandResult {
    let ServerName(name) = call.arg("name");
    let config = &call.world.resource::<Settings>().config.proxy;
    if !config.is_forwarding() {
        return Err("This server is not behind a proxy, so there is no other to go to".into());
    }
    if !config.servers.is_empty() && !config.servers.contains(name) {
        return Err(unknown("server", name, &config.servers));
    }
    let player = call.player()?;
    send_to_server(call.world, player, name);
    call.reply(format!("Connecting to {name}"))
}

/// Asks the proxy to move a player. It does not answer: if it can, the player's connection closes.
fn send_to_server(world: &mut World, player: Entity, server: &str) {
    let mut request = Vec::new();
    for text in ["Connect", server] {
        request.extend((text.len() as u16).to_be_bytes());
        request.extend(text.as_bytes());
    }
    if let Some(mut client) = world.get_mut::<Client>(player) {
        client
            .send(&CustomPayloadS2c { channel: ident!("bungeecord:main").into(), data: RawBytes(&request) });
    }
}
