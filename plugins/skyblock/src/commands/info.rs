//! `list`, `level`, `top` and `/locate spread`.

use skyholm_plugin::*;
use skyholm_teams::{self as teams, TeamId};

use super::arguments::{self, TeamName};
use super::{button, name_of, record, spelt};
use crate::config::Config;
use crate::islands::site;
use crate::level::Ranking;

const MAX_LISTED: usize = 100;
const TOP_COUNT: usize = 10;

pub fn add(command: Command, _operator_level: u8) -> Command {
    command
        .on(form("list"), list_teams)
        .on(form("list").arg::<TeamName>("team"), list_members)
        .on(form("level").optional::<TeamName>("team"), |call| {
            call.reply(describe_level(call.world, arguments::team(call)?))
        })
        .on(form("top"), top)
}

pub fn locate(operator_level: u8) -> Command {
    let parts = form("spread").arg::<TeamName>("team").optional::<Phrase>("spread");
    Command::new("locate", operator_level, "Finds the spreads around a team's island.")
        .on(parts, locate_spreads)
}

fn list_teams(call: &mut Call) -> CommandResult {
    let listed: Vec<_> = teams::all(call.world)
        .take(MAX_LISTED)
        .map(|(_, team)| format!("{} ({})", team.name(), team.members().len()))
        .collect();
    let count = teams::count(call.world);
    call.reply(format!(
        "{count} team(s): {}{}",
        listed.join(", "),
        if count > MAX_LISTED { ", and more" } else { "" }
    ))
}

fn list_members(call: &mut Call) -> CommandResult {
    call.reply(record(call.world, arguments::team(call)?)?.roster())
}

fn top(call: &mut Call) -> CommandResult {
    let best: Vec<_> = call.world.resource::<Ranking>().teams().take(TOP_COUNT).collect();
    best.first().ok_or("There are no islands yet")?;
    best.into_iter()
        .zip(1..)
        .try_for_each(|(team, place)| call.reply(format!("{place}. {}", describe_level(call.world, team))))
}

fn describe_level(world: &World, team: TeamId) -> String {
    let points = world.resource::<Ranking>().points_of(team);
    format!(
        "{} is at level {}, with {points} points",
        name_of(world, team),
        points / Config::of(world).values.points_per_level
    )
}

fn locate_spreads(call: &mut Call) -> CommandResult {
    let mut spreads =
        site(call.world, arguments::team_or_spawn(call)?).ok_or("There is no island")?.spreads.clone();
    spreads.retain(|spread| {
        call.optional::<Phrase>("spread").is_none_or(|name| name.0.to_lowercase() == spread.name)
    });
    spreads.first().ok_or("That island has no such spread")?;
    spreads.into_iter().try_for_each(|spread| {
        let place = spelt(spread.position);
        call.reply(format!("{} is at ", spread.name).add_child(button(&place, format!("/tp {place}"))))
    })
}
