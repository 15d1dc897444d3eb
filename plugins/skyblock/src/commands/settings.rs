//! A team's name, switches and spawn points.

use skyholm_game::show_particle;
use skyholm_host::access::bypass;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Right, Team, TeamId};

use super::arguments::{self, TeamName};
use super::{check, founding, own_team, own_team_with, position, record_mut, spelt};
use crate::config::Config;
use crate::config::permissions::Switch;
use crate::islands::{Site, SpawnPoint, site, site_mut};
use crate::{building, exports};

const MAX_SPAWN_POINTS: usize = 64;

pub fn add(command: Command, operator_level: u8) -> Command {
    let rename = || form("team rename").arg::<Phrase>("name");
    // The mod's manual spells these in both cases.
    let modes = [["debug", "export", "export_to_config"], ["DEBUG", "EXPORT", "EXPORT_TO_CONFIG"]];
    let command = modes.into_iter().fold(command, |command, modes| {
        let [debug, export, to_config] = modes.map(|mode| form("spawns").words(mode).level(operator_level));
        command
            .on(debug, |call| show_spawns(call, true))
            .on(export, |call| exports::export_spawns(call, own_site(call)?))
            .on(to_config, |call| exports::spawns_to_config(call, own_site(call)?))
    });
    command
        .on(form("team allowVisit").optional::<bool>("on"), |call| {
            switch(call, "Visits", |team| &mut team.allows_visits)
        })
        .on(form("team allowRequests").optional::<bool>("on"), |call| {
            switch(call, "Requests to join", |team| &mut team.allows_requests)
        })
        .on(rename(), |call| rename_team(call, own_team_with(call, Right::Configure)?))
        .on(rename().arg::<TeamName>("team").level(operator_level), |call| {
            rename_team(call, arguments::team(call)?)
        })
        .on(form("team spawns add").optional::<BlockCoordinates>("position"), add_spawn)
        .on(form("team spawns remove").optional::<BlockCoordinates>("position"), remove_spawn)
        .on(form("team spawns reset"), |call| reset_spawns(call, editable(call)?))
        .on(form("team spawns reset").arg::<TeamName>("team").level(operator_level), |call| {
            reset_spawns(call, arguments::team_or_spawn(call)?)
        })
        .on(form("spawns"), |call| show_spawns(call, false))
}

fn switch(call: &mut Call, what: &str, field: fn(&mut Team) -> &mut bool) -> CommandResult {
    let (team, wanted) = (own_team_with(call, Right::Configure)?, call.optional("on").copied());
    let is_on = field(record_mut(call.world, team)?);
    *is_on = wanted.unwrap_or(!*is_on);
    let news = format!("{what} are now {}", if *is_on { "allowed" } else { "not allowed" });
    teams::tell_team(call.world, team, news);
    Ok(())
}

fn rename_team(call: &mut Call, team: TeamId) -> CommandResult {
    let Phrase(name) = call.arg("name");
    if teams::find(call.world, name) != Some(team) {
        founding::check_name(call.world, name)?;
    }
    teams::rename(call.world, team, name)?;
    call.reply(format!("The team is now named {}", name.trim()))
}

fn add_spawn(call: &mut Call) -> CommandResult {
    let (team, position, from, config) =
        (editable(call)?, position(call), call.source.location, Config::of(call.world));
    let (site, range) = (site(call.world, team).ok_or("There is no island")?, config.permissions.spawn_range);
    let distance =
        DVec3::from_array(position.map(f64::from)).distance(DVec3::from_array(site.origin.map(f64::from)));
    let is_inside = site.claim.contains(
        call.world.resource::<Dimensions>()[from.dimension].name(),
        BlockPos::from(position).to_chunk_pos(),
    );
    if !is_inside
        || position[1].abs() > 4096
        || (distance > range.into()
            && !call.source.has_permission(bypass::ISLAND_LIMITS, config.permissions.unlimited_level))
    {
        return Err(format!(
            "A spawn point must be on your island, within {range} blocks of its corner at {}",
            spelt(site.origin)
        )
        .into());
    }
    change_spawns(call, team, format!("Added the spawn point {}", spelt(position)), |site| {
        site.spawns.retain(|point| point.position != position);
        (site.spawns.len() < MAX_SPAWN_POINTS)
            .then_some(())
            .ok_or(format!("An island has {MAX_SPAWN_POINTS} spawn points at most"))?;
        site.spawns.push(SpawnPoint::facing(position, from.yaw));
        Ok(())
    })
}

fn remove_spawn(call: &mut Call) -> CommandResult {
    let (team, position) = (editable(call)?, position(call));
    change_spawns(call, team, format!("Removed the spawn point {}", spelt(position)), |site| {
        let others: Vec<_> = site.spawns.iter().copied().filter(|point| point.position != position).collect();
        match others.len() {
            0 => return Err("The last spawn point must stay".into()),
            count if count == site.spawns.len() => {
                return Err(format!("{} is not a spawn point", spelt(position)));
            }
            _ => site.spawns = others,
        }
        Ok(())
    })
}

fn reset_spawns(call: &mut Call, team: Option<TeamId>) -> CommandResult {
    change_spawns(call, team, "The spawn points are those of the template again".into(), |site| {
        site.spawns = site.first_spawns.clone();
        Ok(())
    })
}

fn change_spawns(
    call: &mut Call,
    team: Option<TeamId>,
    news: String,
    change: impl FnOnce(&mut Site) -> Result<(), String>,
) -> CommandResult {
    change(site_mut(call.world, team).ok_or("There is no island")?)?;
    building::apply_spawn(call.world);
    call.reply(news)
}

fn show_spawns(call: &mut Call, shows_template: bool) -> CommandResult {
    let (player, site) = (call.player()?, own_site(call)?);
    for point in site.spawns.iter().chain(site.first_spawns.iter().filter(|_| shows_template)) {
        let feet = DVec3::from_array(point.position.map(f64::from)) + 0.5;
        (0..4).for_each(|step| {
            show_particle(call.world, player, "happy_villager", feet + DVec3::Y * 0.4 * f64::from(step))
        });
    }
    let list = |points: &[SpawnPoint]| {
        points.iter().map(|point| spelt(point.position)).collect::<Vec<_>>().join("; ")
    };
    if shows_template {
        call.reply(format!(
            "{} was built from {}, with these points: {}",
            site.template,
            spelt(site.origin),
            list(&site.first_spawns)
        ))?;
    }
    call.reply(format!("Spawn points: {}", list(&site.spawns)))
}

/// The caller's team, or for an operator with none the spawn island.
fn editable(call: &Call) -> Result<Option<TeamId>, CommandError> {
    check(call, Switch::EditSpawns)?;
    let is_for_spawn = own_team(call).is_err()
        && call
            .source
            .has_permission(bypass::SPAWN_ISLAND, Config::of(call.world).permissions.operator_level);
    (!is_for_spawn).then(|| own_team_with(call, Right::Configure)).transpose()
}

fn own_site(call: &Call) -> Result<Site, CommandError> {
    Ok(site(call.world, own_team(call).ok()).ok_or("There is no island")?.clone())
}
