//! Every command by name, and turning a line into something that can be run many times.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{Command, Script, parse};
use crate::permissions::{Need, Rights};
use crate::plugin::Owner;

/// The longest line that is parsed, which is the longest that a command block can hold.
const MAX_COMMAND_BYTES: usize = 32_500;

/// Every command, under its name and its aliases. It needs no world, so loaders can use it.
#[derive(Clone, Default, Resource)]
pub struct Grammar(pub(super) BTreeMap<&'static str, Arc<Command>>);

/// Why a line cannot be run.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ScriptError {
    /// No command has this name.
    #[error("Unknown command `{0}`. Type /help for the list")]
    UnknownCommand(String),
    /// It fits none of the command's forms that its level may use.
    #[error("{0}")]
    Misfit(String),
}

impl ScriptError {
    /// Whether the line, or what follows its `run`, is no command that the server has. It may be a mod's.
    pub fn is_unknown_command(&self) -> bool {
        matches!(self, Self::UnknownCommand(_))
    }
}

impl Grammar {
    /// Reads a line, with or without its slash, as someone of a permission level may type it.
    pub fn parse(&self, line: &str, level: u8) -> Result<Script, ScriptError> {
        self.parse_for(line, Rights::of_level(level))
    }

    pub(crate) fn parse_for(&self, line: &str, rights: Rights) -> Result<Script, ScriptError> {
        let line = line.trim();
        let line = line.strip_prefix('/').unwrap_or(line);
        if line.len() > MAX_COMMAND_BYTES {
            let message = format!("That command is longer than the limit of {MAX_COMMAND_BYTES} bytes");
            return Err(ScriptError::Misfit(message));
        }
        Ok(Script::new(line, rights.level(), parse::parse(self, rights, line)?))
    }

    pub(crate) fn add(&mut self, mut command: Command, owner: &Owner) {
        command.forms.iter_mut().for_each(|form| form.owner = owner.clone());
        if let Some(existing) = self.0.get(command.name) {
            let added = std::mem::replace(&mut command, Command::clone(existing));
            command.forms.extend(added.forms);
            command.aliases.extend(added.aliases);
        }
        command.name_permissions();
        let command = Arc::new(command);
        self.0.extend([command.name].iter().chain(&command.aliases).map(|&name| (name, command.clone())));
    }

    /// Adds commands of the server's own.
    pub(crate) fn extend(&mut self, commands: Vec<Command>) {
        commands.into_iter().for_each(|command| self.add(command, &Owner::default()));
    }

    /// Adds the command of a plugin that has not been built yet.
    pub(crate) fn declare(&mut self, mut command: Command) {
        command.forms.iter_mut().for_each(|form| form.is_declaration = true);
        self.add(command, &Owner::default());
    }

    /// The command with a name or alias.
    pub(crate) fn named(&self, name: &str) -> Option<&Command> {
        self.0.get(name).map(Arc::as_ref)
    }

    /// The permission of each form of each command.
    pub(crate) fn needs(&self) -> impl Iterator<Item = &Need> {
        self.0.values().flat_map(|command| command.needs())
    }

    /// Each name and alias with a form that these rights allow.
    pub(crate) fn usable(&self, rights: Rights) -> impl Iterator<Item = (&'static str, &Command)> {
        self.0
            .iter()
            .map(|(&name, command)| (name, &**command))
            .filter(move |(_, command)| command.forms_for(rights).next().is_some())
    }
}
