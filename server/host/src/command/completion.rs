//! How a half-typed line can go on, for the console and for clients.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::CommandSuggestionsS2c;
use skyholm_data::protocol::packets::play::command_suggestions_s2c::CommandSuggestionsMatch;
use skyholm_data::short_id;
use skyholm_net::Intent;

use super::declaration::Part;
use super::parse::MAX_CHAIN_LENGTH;
use super::{Command, Grammar, Reader};
use crate::permissions::Rights;
use crate::player::Client;

const MAX_SUGGESTIONS: usize = 1000;
/// A client cannot run a longer line, so it gets no help with one.
const MAX_CLIENT_LINE_BYTES: usize = 1024;

/// What could replace the end of a line.
#[derive(Debug, Default, PartialEq)]
pub struct Completions {
    /// The byte at which the replaced end starts.
    pub start: usize,
    /// The choices, in order.
    pub choices: Vec<String>,
}

pub fn complete(world: &World, rights: Rights, line: &str) -> Completions {
    let mut search = Search { world, rights, typed_length: usize::MAX, choices: Vec::new() };
    search.command(Reader::new(line.strip_prefix('/').unwrap_or(line)), 0);
    let Search { typed_length, mut choices, .. } = search;
    choices.sort();
    choices.dedup();
    choices.truncate(MAX_SUGGESTIONS);
    Completions { start: line.len().checked_sub(typed_length).unwrap_or(line.len()), choices }
}

pub fn answer_client(world: &mut World, player: Entity, intent: &Intent) {
    let Intent::Complete { id, text } = intent else { return };
    if text.len() > MAX_CLIENT_LINE_BYTES {
        return;
    }
    let Completions { start, choices } = complete(world, Rights::of_player(world, player), text);
    let [start, length] =
        [&text[..start], &text[start..]].map(|part| (part.encode_utf16().count() as i32).into());
    let matches = choices
        .iter()
        .map(|choice| CommandSuggestionsMatch { suggested_match: choice, tooltip: None })
        .collect();
    let packet = CommandSuggestionsS2c { id: (*id).into(), start, length, matches };
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(&packet));
}

struct Search<'a> {
    world: &'a World,
    rights: Rights<'a>,
    /// The length of the end that `choices` replace. The shortest that has any wins.
    typed_length: usize,
    choices: Vec<String>,
}

impl Search<'_> {
    fn command(&mut self, mut reader: Reader, depth: usize) {
        let (name, mut usable) = (reader.token(), self.world.resource::<Grammar>().usable(self.rights));
        if reader.rest().is_empty() {
            self.offer(name, usable.map(|(name, _)| name.to_owned()));
        } else if let Some((_, command)) = usable.find(|(own, _)| *own == name) {
            self.any_form(command, reader, depth);
        }
    }

    fn any_form(&mut self, command: &Command, reader: Reader, depth: usize) {
        for bound in command.forms_for(self.rights).filter(|_| depth < MAX_CHAIN_LENGTH) {
            self.form(command, &bound.form.parts, reader, depth);
        }
    }

    fn form(&mut self, command: &Command, parts: &[Part], mut reader: Reader, depth: usize) {
        for part in parts {
            reader.skip_spaces();
            let typed = reader.rest();
            let (fits, choices): (_, &dyn Fn(&World) -> Vec<String>) = match part {
                Part::Word(word) => (reader.token() == *word, &|_| vec![word.to_string()]),
                Part::Argument { parse, suggest, .. } => (parse(&mut reader).is_ok(), suggest),
                Part::Again => return self.any_form(command, reader, depth + 1),
                Part::AnyCommand => return self.command(reader, depth + 1),
            };
            if !fits || !reader.rest().starts_with(' ') {
                return self.offer(typed, choices(self.world));
            }
        }
    }

    fn offer(&mut self, typed: &str, choices: impl IntoIterator<Item = String>) {
        let prefix = typed.to_lowercase();
        let fits = |choice: &String| {
            [choice, short_id(choice)].iter().any(|choice| choice.to_lowercase().starts_with(&prefix))
        };
        for choice in choices.into_iter().filter(fits) {
            if typed.len() < self.typed_length {
                (self.typed_length, self.choices) = (typed.len(), Vec::new());
            }
            self.choices.extend((typed.len() == self.typed_length).then_some(choice));
        }
    }
}
