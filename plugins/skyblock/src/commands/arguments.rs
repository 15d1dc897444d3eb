//! Arguments that name a team or a template. A name with spaces is typed in quotes.

use std::sync::Arc;

pub use skyholm_host::command::unknown;
use skyholm_host::command::{Argument, Reader, Syntax};
use skyholm_plugin::*;
use skyholm_teams::{self as teams, TeamId};

use crate::config::Config;
use crate::config::templates::IslandTemplate;
use crate::islands::Layout;

pub struct TeamName(pub String);

pub struct TemplateName(String);

/// The name of someone who may be offline.
pub struct PlayerName(pub String);

impl Argument for PlayerName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Some(reader.token())
            .filter(|name| !name.starts_with('@'))
            .map(|name| Self(name.into()))
            .ok_or_else(|| "expected a name".into())
    }
}

impl Argument for TeamName {
    const SYNTAX: Syntax = Syntax::Phrase;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.phrase().map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        teams::all(world).map(|(_, team)| Phrase::spell(team.name())).collect()
    }
}

impl Argument for TemplateName {
    const SYNTAX: Syntax = Syntax::Phrase;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.phrase().map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        Config::of(world).templates.listed.iter().map(|own| Phrase::spell(&own.name)).collect()
    }
}

/// The team that `<team>` names, or if that was left out the caller's.
pub fn team(call: &Call) -> Result<TeamId, CommandError> {
    let Some(TeamName(name)) = call.optional("team") else { return super::own_team(call) };
    teams::find(call.world, name)
        .ok_or_else(|| unknown("team", name, teams::all(call.world).map(|(_, team)| team.name())))
}

/// The same, but `Spawn` is `None`.
pub fn team_or_spawn(call: &Call) -> Result<Option<TeamId>, CommandError> {
    let is_spawn = call.optional::<TeamName>("team").is_some_and(|name| name.0.eq_ignore_ascii_case("spawn"));
    (!is_spawn).then(|| team(call)).transpose()
}

/// The template that `<template>` names, or if that was left out the world's current one.
pub fn template(call: &Call) -> Result<Arc<IslandTemplate>, CommandError> {
    let templates = &Config::of(call.world).templates;
    let current = templates.current(call.world.resource::<Layout>().shape.as_deref());
    let Some(TemplateName(name)) =
        call.optional::<TemplateName>("template").filter(|name| name.0 != current.name)
    else {
        return Ok(current);
    };
    templates
        .named(name)
        .ok_or_else(|| unknown("template", name, templates.listed.iter().map(|own| own.name.as_str())))
}
