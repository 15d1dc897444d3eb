//! Arguments that name a definition, a team or an archive.

use skyholm_host::command::{Argument, Reader, Syntax, unknown};

use crate::archive;
use crate::prelude::*;

/// Suggestions are sent whole, so a large server offers only its oldest.
const MAX_SUGGESTIONS: usize = 200;

pub struct DefinitionId(pub String);

/// A team's short name, or its whole name in quotes.
pub struct TeamName(pub String);

pub struct ArchiveId(pub String);

impl Argument for DefinitionId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(skyholm_data::full_id(&reader.token().to_lowercase())))
    }

    fn suggest(world: &World) -> Vec<String> {
        Config::of(world).definitions.iter().map(|own| own.ids[0].clone()).collect()
    }
}

impl Argument for TeamName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.phrase().map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        teams::all(world).take(MAX_SUGGESTIONS).map(|(team, _)| short_name(world, team)).collect()
    }
}

impl Argument for ArchiveId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().into()))
    }

    fn suggest(world: &World) -> Vec<String> {
        archive::all(world).into_iter().take(MAX_SUGGESTIONS).map(|own| own.1.id).collect()
    }
}

/// As FTB Teams spells it: the name in word characters, `#`, and eight of its id.
pub fn short_name(world: &World, team: TeamId) -> String {
    let name = teams::get(world, team).map_or("", |own| own.name());
    format!("{}#{team:08x}", name.replace(|character: char| !character.is_ascii_alphanumeric(), "_"))
}

/// The team that `<team>` names, or if that was left out the caller's. A member's name will do too.
pub fn team(call: &Call) -> Result<TeamId, CommandError> {
    let (world, Some(TeamName(name))) = (&*call.world, call.optional("team")) else {
        return super::own_team(call);
    };
    let by_number = name.rsplit_once('#').and_then(|(_, number)| TeamId::from_str_radix(number, 16).ok());
    let of_member = || {
        let has_them =
            |own: &teams::Team| own.members().iter().any(|member| member.name.eq_ignore_ascii_case(name));
        teams::all(world).find(|own| has_them(own.1)).map(|own| own.0)
    };
    by_number
        .filter(|&team| teams::get(world, team).is_some())
        .or_else(|| teams::find(world, name))
        .or_else(of_member)
        .ok_or_else(|| unknown("team", name, TeamName::suggest(world)))
}
