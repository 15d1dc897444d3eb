//! How a command is declared: a name, and the forms that can follow it.

use std::any::Any;
use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{Argument, Call, CommandResult, Reader, Syntax};
use crate::permissions::{Need, Rights};
use crate::plugin::Owner;

pub(super) type Handler = Arc<dyn Fn(&mut Call) -> CommandResult + Send + Sync>;

/// A chat and console command.
#[derive(Clone)]
pub struct Command {
    pub(super) name: &'static str,
    pub(super) aliases: Vec<&'static str>,
    pub(super) forms: Vec<BoundForm>,
    pub(crate) about: &'static str,
    level: u8,
}

#[derive(Clone)]
pub(super) struct BoundForm {
    pub form: Form,
    pub handler: Handler,
    pub owner: Owner,
    /// It is filled in when the command is added to the grammar.
    pub need: Need,
    /// Whether it only says how a plugin's command is typed, so that the handler is not the one in force.
    pub is_declaration: bool,
}

impl Command {
    /// A command that needs a permission level, 0 to 4, with the sentence that `/help` shows for it.
    pub fn new(name: &'static str, level: u8, about: &'static str) -> Self {
        Self { name, aliases: Vec::new(), forms: Vec::new(), about, level }
    }

    /// Adds another name.
    pub fn alias(mut self, alias: &'static str) -> Self {
        self.aliases.push(alias);
        self
    }

    /// Adds a form. The first one that fits a whole line is run.
    pub fn on(
        mut self,
        mut form: Form,
        handler: impl Fn(&mut Call) -> CommandResult + Send + Sync + 'static,
    ) -> Self {
        form.level = form.level.max(self.level);
        self.forms.push(BoundForm {
            form,
            handler: Arc::new(handler),
            owner: Owner::default(),
            need: Need::default(),
            is_declaration: false,
        });
        self
    }

    /// How each form that these rights allow is typed.
    pub(crate) fn usages(&self, rights: Rights) -> impl Iterator<Item = String> {
        self.forms_for(rights).map(|bound| bound.form.usage(self.name))
    }

    /// The permission of each form.
    pub(crate) fn needs(&self) -> impl Iterator<Item = &Need> {
        self.forms.iter().map(|bound| &bound.need)
    }

    /// Names each form's permission after the command and the words that the form starts with.
    pub(super) fn name_permissions(&mut self) {
        for index in 0..self.forms.len() {
            let form = &self.forms[index].form;
            let is_lower_twin = |other: &BoundForm| {
                other.form.level < form.level && other.form.leading_words().eq(form.leading_words())
            };
            let is_raised = form.level > self.level;
            let needs_suffix =
                is_raised && (form.leading_words().next().is_none() || self.forms.iter().any(is_lower_twin));
            let words = ["skyholm.command", self.name].into_iter().chain(form.leading_words());
            let name = words.chain(needs_suffix.then_some("operator")).collect::<Vec<_>>().join(".");
            self.forms[index].need =
                Need { name: name.to_ascii_lowercase().into(), level: form.level, is_raised };
        }
    }

    pub(crate) fn is_alias(&self, name: &str) -> bool {
        name != self.name
    }

    pub(super) fn forms_for(&self, rights: Rights) -> impl Iterator<Item = &BoundForm> {
        self.forms.iter().filter(move |bound| rights.allows(&bound.need))
    }
}

/// The words and arguments that follow a command's name.
#[derive(Clone)]
pub struct Form {
    pub(super) parts: Vec<Part>,
    /// The line may end after this many parts, or after any later one.
    pub(super) required_count: usize,
    pub(super) level: u8,
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Word(&'static str),
    Argument {
        name: &'static str,
        syntax: Syntax,
        parse: fn(&mut Reader) -> Result<Box<dyn Any + Send + Sync>, String>,
        suggest: fn(&World) -> Vec<String>,
    },
    /// Another form of the same command.
    Again,
    /// Any command.
    AnyCommand,
}

/// Starts a form with these fixed words, which may be none.
pub fn form(words: &'static str) -> Form {
    Form { parts: Vec::new(), required_count: 0, level: 0 }.words(words)
}

impl Form {
    /// Adds fixed words.
    pub fn words(self, words: &'static str) -> Self {
        words.split_whitespace().fold(self, |form, word| form.required(Part::Word(word)))
    }

    /// Adds an argument.
    pub fn arg<T: Argument>(self, name: &'static str) -> Self {
        self.required(Part::argument::<T>(name))
    }

    /// Adds an argument that the line may end before.
    pub fn optional<T: Argument>(mut self, name: &'static str) -> Self {
        self.parts.push(Part::argument::<T>(name));
        self
    }

    /// Asks for a higher permission level than the command does.
    pub fn level(self, level: u8) -> Self {
        Self { level, ..self }
    }

    /// Has another form of the same command follow. The handler says for whom, with [`Call::run_rest`].
    #[doc(hidden)]
    pub fn then_again(self) -> Self {
        self.required(Part::Again)
    }

    /// The same, but the line may end instead.
    pub(super) fn maybe_again(mut self) -> Self {
        self.parts.push(Part::Again);
        self
    }

    /// The same form, behind fixed words.
    pub(super) fn after(&self, words: &'static str) -> Self {
        self.parts.iter().fold(form(words).level(self.level), |form, &part| form.required(part))
    }

    pub(crate) fn then_any_command(self) -> Self {
        self.required(Part::AnyCommand)
    }

    pub(super) fn usage(&self, command: &str) -> String {
        let parts = self.parts.iter().enumerate().map(|(index, part)| match part {
            Part::Word(word) => format!(" {word}"),
            Part::Argument { name, .. } if index < self.required_count => format!(" <{name}>"),
            Part::Argument { name, .. } => format!(" [{name}]"),
            Part::Again if index < self.required_count => " ...".into(),
            Part::Again => " [...]".into(),
            Part::AnyCommand => " <command>".into(),
        });
        format!("/{command}{}", parts.collect::<String>())
    }

    fn leading_words(&self) -> impl Iterator<Item = &'static str> {
        self.parts.iter().map_while(|part| if let Part::Word(word) = part { Some(*word) } else { None })
    }

    fn required(mut self, part: Part) -> Self {
        self.parts.push(part);
        self.required_count = self.parts.len();
        self
    }
}

impl Part {
    fn argument<T: Argument>(name: &'static str) -> Self {
        Self::Argument {
            name,
            syntax: T::SYNTAX,
            parse: |reader| Ok(Box::new(T::parse(reader)?)),
            suggest: T::suggest,
        }
    }
}
