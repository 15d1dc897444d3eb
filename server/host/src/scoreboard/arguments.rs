//! The arguments of the scoreboard's commands.

use bevy_ecs::prelude::*;

use super::{Scoreboard, TeamColour, holder_of};
use crate::command::{Argument, CommandError, Reader, Selector, Source, Syntax, choice, name_argument};

name_argument!(ObjectiveName, |reader| reader.word(), |world| {
    world.resource::<Scoreboard>().objectives.keys().cloned().collect()
});

name_argument!(TeamName, |reader| reader.word(), |world| {
    world.resource::<Scoreboard>().teams.keys().cloned().collect()
});

choice!(RenderType, ["integer", "hearts"]);

/// Where an objective is shown, by the protocol's number.
#[derive(Clone, Copy)]
pub struct DisplaySlot(pub usize);

impl DisplaySlot {
    pub fn names() -> impl Iterator<Item = String> {
        let of_teams =
            TeamColour::WORDS[..TeamColour::RESET.0].iter().map(|own| format!("sidebar.team.{own}"));
        ["list", "sidebar", "belowName"].map(String::from).into_iter().chain(of_teams)
    }
}

impl Argument for DisplaySlot {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.token();
        // Newer versions write `below_name`.
        let slot = Self::names().position(|own| own.eq_ignore_ascii_case(&name.replace("w_n", "wn")));
        slot.map(Self)
            .ok_or_else(|| format!("`{name}` is not list, sidebar, belowName or sidebar.team.<colour>"))
    }

    fn suggest(_world: &World) -> Vec<String> {
        Self::names().collect()
    }
}

/// A selector, any name, or `*` for all who have a score.
pub struct ScoreHolders(Holders);

/// The same, with a selector that picks one entity at most.
pub struct OneHolder(ScoreHolders);

enum Holders {
    Named(String),
    Picked(Selector),
}

impl ScoreHolders {
    /// Who they are. None is an error.
    pub fn names(&self, world: &mut World, source: &Source) -> Result<Vec<String>, CommandError> {
        let names: Vec<_> = match &self.0 {
            Holders::Named(name) if name == "*" => {
                world.resource::<Scoreboard>().holders().into_iter().cloned().collect()
            }
            Holders::Named(name) => vec![name.clone()],
            Holders::Picked(own) => {
                own.select_some(world, source)?.into_iter().map(|own| holder_of(world, own)).collect()
            }
        };
        if names.is_empty() { Err("No relevant score holders could be found".into()) } else { Ok(names) }
    }
}

impl OneHolder {
    pub fn name(&self, world: &mut World, source: &Source) -> Result<String, CommandError> {
        Ok(self.0.names(world, source)?.swap_remove(0))
    }
}

impl Argument for ScoreHolders {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(if reader.rest().starts_with('@') {
            Holders::Picked(Selector::parse(reader)?)
        } else {
            Holders::Named(reader.name(|character| character != ' ')?)
        }))
    }

    fn suggest(world: &World) -> Vec<String> {
        Selector::suggest(world)
    }
}

impl Argument for OneHolder {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let holders = ScoreHolders::parse(reader)?;
        let is_single = match &holders.0 {
            Holders::Named(name) => name != "*",
            Holders::Picked(selector) => selector.is_single(),
        };
        is_single
            .then_some(Self(holders))
            .ok_or_else(|| "it must be one holder, so give a name or `limit=1`".into())
    }

    fn suggest(world: &World) -> Vec<String> {
        Selector::suggest(world)
    }
}

/// One of the nine operators of `scoreboard players operation`.
#[derive(Clone, Copy)]
pub struct Operation(&'static str);

impl Operation {
    const ALL: [&str; 9] = ["=", "+=", "-=", "*=", "/=", "%=", "<", ">", "><"];

    /// The one with this sign.
    pub fn named(sign: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|&own| own == sign).map(Self)
    }

    /// What the target and the source become. `None` for a division by zero. Division rounds down.
    pub fn apply(self, target: i32, source: i32) -> Option<(i32, i32)> {
        let quotient =
            || (source != 0).then(|| (f64::from(target) / f64::from(source)).floor() as i64 as i32);
        let result = match self.0 {
            "=" => source,
            "+=" => target.wrapping_add(source),
            "-=" => target.wrapping_sub(source),
            "*=" => target.wrapping_mul(source),
            "/=" => quotient()?,
            "%=" => target.wrapping_sub(quotient()?.wrapping_mul(source)),
            "<" => target.min(source),
            ">" => target.max(source),
            _ => return Some((source, target)),
        };
        Some((result, source))
    }
}

impl Argument for Operation {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let sign = reader.token();
        Self::named(sign).ok_or_else(|| format!("`{sign}` is not one of {}", Self::ALL.join(" ")))
    }

    fn suggest(_world: &World) -> Vec<String> {
        Self::ALL.map(String::from).into()
    }
}
