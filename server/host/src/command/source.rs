//! Who runs a command, where, and who hears the answer.

use bevy_ecs::prelude::*;
use skyholm_data::text::{Color, IntoText, to_plain};
use skyholm_data::{DVec3, Text};
use skyholm_net::RconOutput;

use super::{Anchor, display_name};
use crate::Settings;
use crate::access::permission_level;
use crate::arrival::spawn_location;
use crate::entity::Location;
use crate::level::Level;
use crate::player::{Players, name_of, tell};

/// It can be kept, to answer when work that a command started is done. An RCON client waits for its reply until
/// the last copy has been dropped.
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
    /// What the groups of whoever typed the command allow. Neither `execute` nor a function changes it.
    pub(crate) grants: Option<crate::permissions::Grants>,
    listener: Listener,
    anchor: Anchor,
    /// How far that is above the location.
    anchor_height: f64,
}

/// Who hears a command's answers.
#[derive(Clone)]
enum Listener {
    Nobody,
    Console,
    Rcon(RconOutput),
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
        Self::new("Server".into(), Self::CONSOLE_LEVEL, location, Listener::Console)
    }

    /// The console, as an RCON client reaches it.
    #[doc(hidden)]
    pub fn rcon(world: &World, output: RconOutput) -> Self {
        Self { name: "Rcon".into(), listener: Listener::Rcon(output), ..Self::console(world) }
    }

    /// A command block. `record` is given its place and each answer.
    #[doc(hidden)]
    pub fn block(name: String, location: Location, record: fn(&mut World, Location, Text)) -> Self {
        Self::new(name, 2, location, Listener::Block(location, record))
    }

    /// A player, as if they had typed a command.
    #[doc(hidden)]
    pub fn player(world: &World, player: Entity) -> Option<Self> {
        let source = Self::silent(world, Some(player), *world.get(player)?, permission_level(world, player));
        Some(Self { listener: Listener::Player(player), grants: world.get(player).cloned(), ..source })
    }

    /// An entity or a place whose answers and errors nobody hears.
    #[doc(hidden)]
    pub fn silent(world: &World, entity: Option<Entity>, location: Location, level: u8) -> Self {
        let name = entity.map_or_else(|| "Server".into(), |entity| name_of(world, entity));
        Self { player: entity, ..Self::new(name, level, location, Listener::Nobody) }
    }

    /// The same source running as another entity, in the same place.
    #[doc(hidden)]
    pub fn as_entity(&self, world: &World, entity: Entity) -> Self {
        Self { name: name_of(world, entity), player: Some(entity), ..self.clone() }
            .with_anchor(world, self.anchor)
    }

    /// Whether nobody hears it.
    #[doc(hidden)]
    pub fn is_silent(&self) -> bool {
        matches!(self.listener, Listener::Nobody)
    }

    /// Whether it is a player, the console or RCON.
    pub(super) fn is_typed(&self) -> bool {
        matches!(self.listener, Listener::Console | Listener::Rcon(_) | Listener::Player(_))
    }

    fn new(name: String, level: u8, location: Location, listener: Listener) -> Self {
        Self {
            name,
            level,
            player: None,
            location,
            grants: None,
            listener,
            anchor: Anchor::default(),
            anchor_height: 0.0,
        }
    }

    pub(crate) fn silenced(&self) -> Self {
        Self { listener: Listener::Nobody, ..self.clone() }
    }

    /// A copy to keep through work that may take hours. What RCON would have waited for goes to the log.
    pub(crate) fn for_long_work(&self) -> Self {
        match self.listener {
            Listener::Rcon(_) => Self { listener: Listener::Console, ..self.clone() },
            _ => self.clone(),
        }
    }

    pub(crate) fn with_anchor(self, world: &World, anchor: Anchor) -> Self {
        let anchor_height = self.player.map_or(0.0, |entity| anchor.height_on(world, entity));
        Self { anchor, anchor_height, ..self }
    }

    pub(crate) fn anchor(&self) -> Anchor {
        self.anchor
    }

    /// Where local coordinates start, and where it looks from.
    pub(crate) fn anchored(&self) -> Location {
        Location { position: self.location.position + DVec3::Y * self.anchor_height, ..self.location }
    }

    /// Its name in chat, with that of its team.
    pub(crate) fn display_name(&self, world: &World) -> Text {
        let entity = self.player.filter(|&entity| world.get_entity(entity).is_some());
        entity.map_or_else(|| self.name.clone().into(), |entity| display_name(world, entity))
    }

    /// Answers whoever typed the command.
    pub fn reply(&self, world: &mut World, message: impl Into<Text>) {
        match self.listener {
            Listener::Nobody => {}
            Listener::Player(player) => tell(world, player, message),
            Listener::Block(at, record) => record(world, at, message.into()),
            Listener::Console => tracing::info!("{}", to_plain(&message.into())),
            Listener::Rcon(ref output) => {
                output.push(to_plain(&message.into())).unwrap_or_else(|line| tracing::info!("{line}"));
            }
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
        if self.is_silent() {
            return;
        }
        let message = message.into();
        let notice = Text::translate("chat.type.admin", [self.name.clone().into(), message.clone()])
            .color(Color::GRAY)
            .italic();
        let [sends_feedback, is_logged, has_block_output] =
            ["sendCommandFeedback", "logAdminCommands", "commandBlockOutput"]
                .map(|rule| world.resource::<Level>().game_rule(rule) != Some("false"));
        let (typist, is_told, is_logged, is_broadcast) = match self.listener {
            Listener::Nobody | Listener::Console => {
                (None, true, false, world.resource::<Settings>().properties.broadcast_console_to_ops)
            }
            Listener::Rcon(_) => {
                let is_broadcast = world.resource::<Settings>().properties.broadcast_rcon_to_ops;
                (None, true, is_logged && is_broadcast, is_broadcast)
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
