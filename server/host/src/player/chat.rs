//! Chat. It is all sent as system messages, so nothing is signed and what a player types stays literal text.

use bevy_ecs::prelude::*;
use skyholm_data::Text;
use skyholm_data::protocol::packets::play::GameMessageS2c;
use skyholm_data::text::{is_chat_character, to_plain, translated};
use skyholm_net::Intent;

use super::client::send_to_all;
use super::{Client, encoded, kick};
use crate::access::{bypass, has_permission};
use crate::clock::Clock;
use crate::command::{self, Source};
use crate::plugin::{CoreSetup, Setup};

/// Each message takes this many ticks to be forgotten, and a player may be this far behind.
const TICKS_PER_MESSAGE: u64 = 20;
const MAX_SPAM_TICKS: u64 = 200;

/// The tick at which all of a player's messages will have been forgotten.
#[derive(Default, Component)]
pub struct ChatRate(u64);

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_chat);
}

/// Shows a message in one player's chat.
pub fn tell(world: &mut World, player: Entity, message: impl Into<Text>) {
    send(world, player, message.into(), false);
}

/// Shows a message above one player's hotbar, for a moment.
pub fn tell_above_hotbar(world: &mut World, player: Entity, message: impl Into<Text>) {
    send(world, player, message.into(), true);
}

/// Shows a message in everyone's chat, and logs it.
pub fn broadcast(world: &mut World, message: impl Into<Text>) {
    let message = message.into();
    tracing::info!("{}", to_plain(&message));
    send_to_all(world, &encoded(&GameMessageS2c { chat: message.into(), overlay: false }));
}

fn send(world: &mut World, player: Entity, message: Text, overlay: bool) {
    if let Some(mut client) = world.get_mut::<Client>(player) {
        client.send(&GameMessageS2c { chat: message.into(), overlay });
    }
}

fn handle_chat(world: &mut World, player: Entity, intent: &Intent) {
    let (Intent::Chat(text) | Intent::Command(text)) = intent else { return };
    if !text.chars().all(is_chat_character) {
        return kick(world, player, translated("multiplayer.disconnect.illegal_characters", &[]));
    }
    if is_spamming(world, player) {
        return kick(world, player, translated("disconnect.spam", &[]));
    }
    if let Intent::Chat(_) = intent {
        if !crate::prompt::take_answer(world, player, text) {
            broadcast(
                world,
                Text::translate(
                    "chat.type.text",
                    [command::display_name(world, player), text.clone().into()],
                ),
            );
        }
    } else if let Some(source) = Source::player(world, player) {
        command::run(world, source, text);
    }
}

fn is_spamming(world: &mut World, player: Entity) -> bool {
    let (tick, is_exempt) = (world.resource::<Clock>().tick, has_permission(world, player, bypass::SPAM, 1));
    world.get_mut::<ChatRate>(player).filter(|_| !is_exempt).is_some_and(|mut rate| {
        rate.0 = rate.0.max(tick) + TICKS_PER_MESSAGE;
        rate.0 > tick + MAX_SPAM_TICKS
    })
}
