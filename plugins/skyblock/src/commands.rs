//! `/skyblock`, and `/locate spread`.

mod arguments;
mod founding;
mod info;
mod joining;
mod manage;
mod settings;
mod travel;

use skyholm_host::access::bypass;
pub use skyholm_host::prompt::command_button as button;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Member, Right, TeamId};

use crate::config::Config;
use crate::config::permissions::Switch;
use crate::islands::team_of;
use crate::menu;

pub const NO_ISLANDS: &str = "This world has no islands. They need a world made with level-type=skyblockbuilder:skyblock \
    in which some dimension is not vanilla, or `forceSkyblockCheck`";

pub const HAS_LOBBY: &str = "This server has team bases in place of islands, since a data pack defines some";

pub fn skyblock() -> Command {
    Command::new("skyblock", 0, "Opens the island menu, or manages islands and teams.").alias("is")
}

pub fn all(operator_level: u8) -> [Command; 2] {
    let parts = [founding::add, travel::add, joining::add, settings::add, info::add, manage::add];
    let command = parts
        .into_iter()
        .fold(skyblock().on(form(""), menu::open_main), |command, add| add(command, operator_level));
    [teams::with_team_forms(command, "team"), info::locate(operator_level)]
}

/// What the command is in a world with no islands.
pub fn refusal(reason: &'static str) -> Command {
    skyblock().on(form("").optional::<Message>("anything"), move |_| Err(reason.into()))
}

fn check(call: &Call, switch: Switch) -> CommandResult {
    let permissions = &Config::of(call.world).permissions;
    permissions.check(call.source.has_permission(bypass::ISLAND_SWITCHES, permissions.bypass_level), switch)
}

/// The player that the command runs as.
fn caller(call: &Call) -> Result<Member, CommandError> {
    Ok(Member::of(call.world, call.player()?).ok_or("That player has left")?)
}

fn own_team(call: &Call) -> Result<TeamId, CommandError> {
    team_of(call.world, call.player()?).ok_or_else(|| {
        "You have no island yet. ".add_child(button("Create island", "/skyblock create")).into()
    })
}

/// The caller's team, if their rank in it has a right.
fn own_team_with(call: &Call, right: Right) -> Result<TeamId, CommandError> {
    let team = own_team(call)?;
    record(call.world, team)?.check(caller(call)?.uuid, right)?;
    Ok(team)
}

fn record(world: &World, team: TeamId) -> Result<&teams::Team, CommandError> {
    Ok(teams::get(world, team).ok_or("That team no longer exists")?)
}

fn record_mut(world: &mut World, team: TeamId) -> Result<&mut teams::Team, CommandError> {
    Ok(teams::get_mut(world, team).ok_or("That team no longer exists")?)
}

fn name_of(world: &World, team: TeamId) -> String {
    teams::get(world, team).map_or(String::new(), |team| team.name().into())
}

/// The block that `<position>` names, or if that was left out the one that the command runs in.
pub fn position(call: &Call) -> [i32; 3] {
    call.block("position").into()
}

pub fn spelt([x, y, z]: [i32; 3]) -> String {
    format!("{x} {y} {z}")
}
