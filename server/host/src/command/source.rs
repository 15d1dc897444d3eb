//! Who runs a command, where, and who hears the answer.

use bevy_ecs::prelude::*;
use skyholm_data::Text;
use skyholm_data::text::{Color, IntoText, to_plain};

use crate::Settings;
use crate::access::permission_level;
use crate::arrival::spawn_location;
use crate::entity::Location;
use crate::level::Level;
use crate::player::{Players, name_of, tell};

/// It can be kept, to answer when work that a command started is done.
#[derive(Clone)]
#[non_exhaustive]
pub struct Source {
    /// The name that messages show.
    pub name: String,
    /// The permission level of whoever typed the command. `execute` does not change it.
    pub level: u8,
    /// The entity that it runs as, which is a player unless `execute as` picked another.
    pub player: Option<Entity>,
    /// Where it runs.
    pub location: Location,
    listener: Listener,
}

/// Who hears a command's answers.
#[derive(Clone, Copy)]
enum Listener {
    Console,
    Player(Entity),
    /// A command block, with what records its output.
    Block(Location, fn(&mut World, Location, Text)),
}

impl Source {
    pub(crate) const CONSOLE_LEVEL: u8 = 4;

    /// The console.
    #[doc(hidden)]
    pub fn console(world: &World) -> Self {
        let spawn = spawn_location(world);
        let location = Location { position: spawn.position.floor(), yaw: 0.0, ..spawn };
        Self {
            name: "Server".into(),
            level: Self::CONSOLE_LEVEL,
            player: None,
            location,
            listener: Listener::Console,
        }
    }

    /// A command block. `record` is given its place and each answer.
    #[doc(hidden)]
    pub fn block(name: String, location: Location, record: fn(&mut World, Location, Text)) -> Self {
        Self { name, level: 2, player: None, location, listener: Listener::Block(location, record) }
    }

    /// A player, as if they had typed a command.
    #[doc(hidden)]
    pub fn player(world: &World, player: Entity) -> Option<Self> {
        let (name, level) = (name_of(world, player), permission_level(world, player));
        Some(Self {
            name,
            level,
            player: Some(player),
            location: *world.get(player)?,
            listener: Listener::Player(player),
        })
    }

    /// Answers whoever typed the command.
    pub fn reply(&self, world: &mut World, message: impl Into<Text>) {
        match self.listener {
            Listener::Player(player) => tell(world, player, message),
            Listener::Block(at, record) => record(world, at, message.into()),
            Listener::Console => tracing::info!("{}", to_plain(&message.into())),
        }
    }

    /// Tells them that it went wrong.
    pub fn fail(&self, world: &mut World, message: impl Into<Text>) {
        self.reply(world, message.into().color(Color::RED));
    }

    /// Announces that work which the command started is done, or tells them why it failed.
    pub fn conclude(&self, world: &mut World, outcome: Result<impl Into<Text>, impl ToString>) {
        match outcome {
            Ok(message) => self.announce(world, message),
            Err(error) => self.fail(world, error.to_string()),
        }
    }

    /// Answers them, and tells the log and the other operators too.
    pub fn announce(&self, world: &mut World, message: impl Into<Text>) {
        let message = message.into();
        let notice = Text::translate("chat.type.admin", [self.name.clone().into(), message.clone()])
            .color(Color::GRAY)
            .italic();
        let [sends_feedback, is_logged, has_block_output] =
            ["sendCommandFeedback", "logAdminCommands", "commandBlockOutput"]
                .map(|rule| world.resource::<Level>().game_rule(rule) != Some("false"));
        let (typist, is_told, is_logged, is_broadcast) = match self.listener {
            Listener::Console => {
                (None, true, false, world.resource::<Settings>().properties.broadcast_console_to_ops)
            }
            Listener::Player(player) => (Some(player), sends_feedback, is_logged, true),
            Listener::Block(..) => (None, true, is_logged && has_block_output, has_block_output),
        };
        if is_told {
            self.reply(world, message);
        }
        if is_logged {
            tracing::info!("{}", to_plain(&notice));
        }
        if !sends_feedback || !is_broadcast {
            return;
        }
        for player in world.resource::<Players>().all().to_vec() {
            if Some(player) != typist && permission_level(world, player) > 0 {
                tell(world, player, notice.clone());
            }
        }
    }
}
