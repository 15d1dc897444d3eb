//! Commands. Parsing, completion, help, permission and the client's tree all come from one declaration.

mod arguments;
mod client_tree;
mod completion;
mod coordinates;
mod declaration;
mod parse;
mod selector;
mod source;

use std::any::Any;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, Text};
use skyholm_formats::pack::did_you_mean;

pub use self::arguments::{Argument, BlockPattern, Message, Phrase, Reader, Syntax, Ticks, Word};
pub(crate) use self::client_tree::{send_permission_level, send_permissions};
pub use self::completion::Completions;
pub(crate) use self::completion::complete;
pub use self::coordinates::{Angle, BlockCoordinates, Coordinates, Rotation};
pub use self::declaration::{Command, Form, form};
use self::parse::Parsed;
pub use self::selector::{OnePlayer, Selector};
pub use self::source::Source;
use crate::player::Player;
use crate::plugin::{CoreSetup, Owner, Setup};

/// The longest line that is parsed, which is the longest that a command block can hold.
const MAX_COMMAND_BYTES: usize = 32_500;
/// How many times one line may run its parts, however `execute` multiplies them.
const MAX_RUNS: usize = 65_536;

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
    parsed: &'a Parsed,
    tally: &'a Tally,
}

/// The runs of one line's parts.
struct Tally {
    runs_left: Cell<usize>,
    success_count: Cell<usize>,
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
        let (_, value) = self.parsed.values.iter().find(|(own, _)| *own == name)?;
        (value.as_ref() as &dyn Any).downcast_ref()
    }

    /// The entities that a [`Selector`] or [`OnePlayer`] argument picks, or if it was left out the one
    /// that the command runs as. Picking none is an error.
    pub fn entities(&mut self, name: &str) -> Result<Vec<Entity>, CommandError> {
        match self.optional::<Selector>(name).or_else(|| self.optional::<OnePlayer>(name).map(|one| &one.0)) {
            Some(selector) => selector.select_some(self.world, self.source),
            None => Ok(vec![self.source.player.map_or_else(|| self.player(), Ok)?]),
        }
    }

    /// The block that a [`BlockCoordinates`] argument names, or if it was left out the one that the command runs in.
    #[doc(hidden)]
    pub fn block(&self, name: &str) -> BlockPos {
        let from = self.source.location;
        self.optional::<BlockCoordinates>(name)
            .map_or(BlockPos::from_pos(from.position), |given| given.resolve(&from))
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

    /// Runs the command that follows this one on the line, as another source.
    pub(crate) fn run_rest(&mut self, source: &Source) {
        if let Some(rest) = &self.parsed.rest {
            execute(self.world, source, rest, self.tally);
        }
    }
}

/// Every command, under its name and its aliases.
#[derive(Default, Resource)]
pub(crate) struct CommandRegistry(BTreeMap<&'static str, Arc<Command>>);

impl CommandRegistry {
    pub fn add(&mut self, mut command: Command, owner: &Owner) {
        command.forms.iter_mut().for_each(|form| form.owner = owner.clone());
        if let Some(existing) = self.0.get(command.name) {
            let added = std::mem::replace(&mut command, Command::clone(existing));
            command.forms.extend(added.forms);
            command.aliases.extend(added.aliases);
        }
        let command = Arc::new(command);
        self.0.extend([command.name].iter().chain(&command.aliases).map(|&name| (name, command.clone())));
    }

    /// Each name and alias with a form that this permission level may use.
    pub fn usable(&self, level: u8) -> impl Iterator<Item = (&'static str, &Command)> {
        self.0
            .iter()
            .map(|(&name, command)| (name, &**command))
            .filter(move |(_, command)| command.forms_for(level).next().is_some())
    }
}

pub(crate) fn build(setup: &mut Setup) {
    setup.on_intent(completion::answer_client);
}

/// Runs a line, with or without its slash. Whatever comes of it is told to the source. Says how often it succeeded.
pub fn run(world: &mut World, source: Source, line: &str) -> usize {
    let line = line.trim();
    let line = line.strip_prefix('/').unwrap_or(line);
    let tally = Tally { runs_left: Cell::new(MAX_RUNS + 1), success_count: Cell::new(0) };
    if line.len() > MAX_COMMAND_BYTES {
        source.fail(world, format!("That command is longer than the limit of {MAX_COMMAND_BYTES} bytes"));
        return 0;
    }
    match parse::parse(world.resource(), source.level, line) {
        Ok(parsed) => execute(world, &source, &parsed, &tally),
        Err(message) => source.fail(world, message),
    }
    if tally.runs_left.get() == 0 {
        source.fail(world, format!("That command was stopped at the limit of {MAX_RUNS} runs"));
    }
    tally.success_count.get()
}

fn execute(world: &mut World, source: &Source, parsed: &Parsed, tally: &Tally) {
    let Tally { runs_left, success_count } = tally;
    runs_left.set(runs_left.get().saturating_sub(1));
    if runs_left.get() == 0 {
        return;
    }
    match parsed.owner.run(world, |world| (parsed.handler)(&mut Call { world, source, parsed, tally })) {
        Some(Ok(())) => success_count.set(success_count.get() + usize::from(parsed.rest.is_none())),
        Some(Err(CommandError(message))) => source.fail(world, message),
        None => source.fail(world, "The plugin behind that command has failed, and is switched off"),
    }
}
