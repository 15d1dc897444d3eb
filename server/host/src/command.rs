//! Commands. Parsing, completion, help, permission and the client's tree all come from one declaration.

mod arguments;
mod bounds;
mod client_tree;
mod completion;
mod coordinates;
mod declaration;
mod entities;
mod forks;
mod grammar;
mod json_text;
mod names;
mod parse;
mod reader;
mod script;
mod selector;
mod source;

use std::any::Any;

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, DVec3, Text};
use skyholm_formats::pack::did_you_mean;

pub use self::arguments::{Argument, BlockPattern, Message, Phrase, Syntax, Ticks, Word};
pub use self::bounds::Bounds;
pub(crate) use self::client_tree::{send_permission_level, send_permissions};
pub use self::completion::Completions;
pub(crate) use self::completion::complete;
pub use self::coordinates::{Angle, BlockCoordinates, Coordinates, Rotation};
pub use self::declaration::{Command, Form, form};
pub use self::entities::{EntityRules, display_name, tags_of};
pub(crate) use self::entities::{listed_names, saved_tags, set_tags};
use self::forks::Branch;
pub use self::forks::Sink;
pub use self::grammar::{Grammar, ScriptError};
pub use self::json_text::{JsonText, set_nbt_lookup};
pub(crate) use self::json_text::{joined, stored_json, text_of};
pub(crate) use self::names::{Anchor, choice, name_argument};
pub use self::names::{DimensionName, Id};
use self::parse::Step;
pub use self::reader::Reader;
pub use self::script::Script;
pub use self::selector::{Earned, GameTest, OneEntity, OnePlayer, Selector, set_game_tests};
pub use self::source::Source;
use crate::functions::Flow;
use crate::player::Player;
use crate::plugin::{CoreSetup, Setup};
use crate::pulse::Pulse;

/// Why a command did nothing. It is shown to whoever ran it.
#[derive(Debug)]
pub struct CommandError(Text);

impl<T: Into<Text>> From<T> for CommandError {
    fn from(message: T) -> Self {
        Self(message.into())
    }
}

/// The error for a name that nothing has, with the nearest of those that there are.
pub fn unknown(what: &str, name: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> CommandError {
    unknown_message(what, name, names).into()
}

/// The same as plain text, for an answer that comes later.
pub fn unknown_message(what: &str, name: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let help = did_you_mean(name, names).map_or(String::new(), |help| format!(": {help}"));
    format!("There is no {what} named {name}{help}")
}

/// What a command's handler gives back.
pub type CommandResult = Result<(), CommandError>;

/// One run of a command: its arguments, who runs it, and the world.
pub struct Call<'a> {
    /// The ECS world.
    pub world: &'a mut World,
    /// Who runs it, and where.
    pub source: &'a Source,
    step: &'a Step,
    branch: &'a Branch,
    /// Those that the next part of the line will run for.
    onward: &'a mut Vec<Branch>,
    /// What it has to say to the function that it is a line of, if it is one.
    pub(crate) flow: Option<&'a mut Flow>,
    result: i32,
    has_forked: bool,
}

impl<'a> Call<'a> {
    /// An argument that the form requires.
    ///
    /// # Panics
    /// If the form has no argument of this name and type.
    pub fn arg<T: Argument>(&self, name: &str) -> &'a T {
        self.optional(name).unwrap_or_else(|| panic!("the command has no argument `{name}` of that type"))
    }

    /// An argument, if it was given.
    pub fn optional<T: Argument>(&self, name: &str) -> Option<&'a T> {
        let (_, value) = self.step.values.iter().find(|(own, _)| *own == name)?;
        (value.as_ref() as &dyn Any).downcast_ref()
    }

    /// Sets the number that the command gives to `execute store` and to plugins' conditions. By default it is 1.
    #[doc(hidden)]
    pub fn set_result(&mut self, result: i32) {
        self.result = result;
    }

    /// The entities that a [`Selector`] argument picks, or if it was left out the one that the command runs as.
    /// Picking none is an error.
    pub fn entities(&mut self, name: &str) -> Result<Vec<Entity>, CommandError> {
        match self.optional::<Selector>(name).or_else(|| self.optional::<OneEntity>(name).map(|one| &one.0)) {
            Some(selector) => selector.select_some(self.world, self.source),
            // An earlier line of a function may have ended it.
            None => match self.source.player.filter(|&entity| self.world.get_entity(entity).is_some()) {
                Some(entity) => Ok(vec![entity]),
                None => Ok(vec![self.player()?]),
            },
        }
    }

    /// The same for a [`OneEntity`] argument.
    #[doc(hidden)]
    pub fn entity(&mut self, name: &str) -> Result<Entity, CommandError> {
        Ok(self.entities(name)?[0])
    }

    /// The point that a [`Coordinates`] argument names, or if it was left out the one that the command runs at.
    #[doc(hidden)]
    pub fn point(&self, name: &str) -> DVec3 {
        self.optional::<Coordinates>(name)
            .map_or(self.source.location.position, |own| own.seen_by(self.source))
    }

    /// The block that a [`BlockCoordinates`] argument names, or if it was left out the one that the command runs in.
    #[doc(hidden)]
    pub fn block(&self, name: &str) -> BlockPos {
        self.optional::<BlockCoordinates>(name)
            .map_or(BlockPos::from_pos(self.source.location.position), |own| own.seen_by(self.source))
    }

    /// The players among [`Self::entities`]. None is an error.
    pub fn players(&mut self, name: &str) -> Result<Vec<Entity>, CommandError> {
        let mut picked = self.entities(name)?;
        picked.retain(|&entity| self.world.get::<Player>(entity).is_some());
        Some(picked)
            .filter(|picked| !picked.is_empty())
            .ok_or_else(|| translated("argument.entity.notfound.player", &[]).into())
    }

    /// The player that the command runs as.
    pub fn player(&self) -> Result<Entity, CommandError> {
        self.source
            .player
            .filter(|&entity| self.world.get::<Player>(entity).is_some())
            .ok_or_else(|| translated("permissions.requires.player", &[]).into())
    }

    /// Answers whoever ran the command.
    pub fn reply(&mut self, message: impl Into<Text>) -> CommandResult {
        self.source.reply(self.world, message);
        Ok(())
    }

    /// Answers whoever ran the command, and tells the log and the operators too.
    pub fn announce(&mut self, message: impl Into<Text>) -> CommandResult {
        self.source.announce(self.world, message);
        Ok(())
    }

    /// Sets the result and announces it. The message is not even worded for a source that is silent.
    pub(crate) fn conclude<T: Into<Text>>(
        &mut self,
        result: i32,
        message: impl FnOnce(&World) -> T,
    ) -> CommandResult {
        self.worded(result, message).map_or(Ok(()), |text| self.announce(text))
    }

    /// The same for a question, whose answer is for the asker alone.
    pub(crate) fn answer<T: Into<Text>>(
        &mut self,
        result: i32,
        message: impl FnOnce(&World) -> T,
    ) -> CommandResult {
        self.worded(result, message).map_or(Ok(()), |text| self.reply(text))
    }

    fn worded<T>(&mut self, result: i32, message: impl FnOnce(&World) -> T) -> Option<T> {
        self.result = result;
        (!self.source.is_silent()).then(|| message(self.world))
    }
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<selector::Everything>();
    setup.on_intent(completion::answer_client);
}

/// Runs a line, with or without its slash. Whatever comes of it is told to the source. Says how often it succeeded.
pub fn run(world: &mut World, source: Source, line: &str) -> usize {
    match world.resource::<Grammar>().parse_for(line, source.rights()) {
        Ok(script) => {
            let pulse = world.resource::<Pulse>().clone();
            let name = line.trim().trim_start_matches('/').split(' ').next().unwrap_or("");
            let outer = pulse.swap_command(Some(format!("/{name} for {}", source.name)));
            let success_count = script.run_alone(world, &source).success_count;
            pulse.swap_command(outer);
            success_count
        }
        Err(error) => {
            source.fail(world, error.to_string());
            0
        }
    }
}
