//! What operators do to teams, and pasting templates with no team.

use skyholm_game::templates::{Paste, Piece, paste};
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Member};

use super::arguments::{self, PlayerName, TeamName, TemplateName};
use super::{joining, name_of, position, spelt};
use crate::building;
use crate::config::Config;
use crate::islands::{self, Layout};

pub fn add(command: Command, operator_level: u8) -> Command {
    let start = |words| form(words).level(operator_level);
    let generate =
        start("generate template").arg::<TemplateName>("template").optional::<BlockCoordinates>("position");
    command
        .on(start("manage islandShape").arg::<TemplateName>("template"), set_shape)
        .on(start("manage teams delete").arg::<TeamName>("team"), delete)
        .on(start("manage teams clear"), delete_empty)
        .on(start("manage teams clear").arg::<TeamName>("team"), clear)
        .on(start("manage addPlayer").arg::<Selector>("players").arg::<TeamName>("team"), add_players)
        .on(start("manage kickPlayer").arg::<PlayerName>("player"), |call| {
            kick(call, &call.arg::<PlayerName>("player").0)
        })
        .on(start("manage kickPlayer").arg::<Selector>("players"), |call| {
            call.players("players")?
                .into_iter()
                .try_for_each(|player| kick(call, &skyholm_host::player::name_of(call.world, player)))
        })
        .on(generate.optional::<bool>("border").optional::<bool>("spreads"), generate_template)
        .on(
            start("generate spread").arg::<Phrase>("file").optional::<BlockCoordinates>("position"),
            generate_spread,
        )
}

fn set_shape(call: &mut Call) -> CommandResult {
    let name = arguments::template(call)?.name.clone();
    call.world.resource_mut::<Layout>().shape = Some(name.clone());
    call.announce(format!("New islands are now {name}, unless their players choose another"))
}

fn delete(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    let name = name_of(call.world, team);
    teams::tell_team(call.world, team, "An operator has deleted your team");
    islands::delete(call.world, team);
    call.announce(format!("Deleted {name}. Its blocks stay where they are"))
}

fn delete_empty(call: &mut Call) -> CommandResult {
    let empty: Vec<_> =
        teams::all(call.world).filter(|(_, team)| team.members().is_empty()).map(|(id, _)| id).collect();
    empty.iter().for_each(|&team| islands::delete(call.world, team));
    call.announce(format!("Deleted {} empty team(s)", empty.len()))
}

fn clear(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    let (name, members) = (name_of(call.world, team), super::record(call.world, team)?.members().to_vec());
    members.iter().for_each(|member| _ = islands::leave(call.world, member.uuid));
    call.announce(format!("Removed {} member(s) from {name}", members.len()))
}

fn add_players(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    call.players("players")?.into_iter().try_for_each(|player| {
        let member = Member::of(call.world, player).ok_or("That player has left")?;
        let news = format!("Added {} to {}", member.name, name_of(call.world, team));
        joining::admit(call.world, team, member)?;
        call.announce(news)
    })
}

/// By name, so that it works for someone who is offline.
fn kick(call: &mut Call, name: &str) -> CommandResult {
    let found = teams::all(call.world).find_map(|(id, team)| {
        Some((id, team.members().iter().find(|member| member.name.eq_ignore_ascii_case(name))?.uuid))
    });
    let (team, uuid) = found.ok_or_else(|| format!("{name} is not in a team"))?;
    let news = format!("Removed {name} from {}", name_of(call.world, team));
    teams::tell_team(call.world, team, news.clone());
    islands::leave(call.world, uuid);
    call.announce(news)
}

fn generate_template(call: &mut Call) -> CommandResult {
    let (template, origin) = (arguments::template(call)?, position(call).into());
    let [has_border, has_spreads] =
        ["border", "spreads"].map(|name| call.optional(name).copied().unwrap_or(false));
    let (all, _) = building::plan(call.world, &template, origin, has_border, has_spreads);
    generate(call, &template.name, all)
}

fn generate_spread(call: &mut Call) -> CommandResult {
    let (config, name) = (Config::of(call.world), call.arg::<Phrase>("file").0.to_lowercase());
    let files = &config.templates.spread_files;
    let template = files.get(&name).or_else(|| files.get(name.rsplit_once('.')?.0));
    let template =
        template.ok_or_else(|| arguments::unknown("spread", &name, files.keys().map(String::as_str)))?;
    generate(
        call,
        &name,
        Paste { pieces: vec![Piece::new(template.clone(), position(call).into())], ..Paste::default() },
    )
}

fn generate(call: &mut Call, name: &str, all: Paste) -> CommandResult {
    let (source, news) = (call.source.clone(), format!("Placed {name} at {}", spelt(position(call))));
    paste(call.world, source.location.dimension, all, move |world, placed| {
        source.conclude(world, placed.map(|()| news))
    });
    Ok(())
}
