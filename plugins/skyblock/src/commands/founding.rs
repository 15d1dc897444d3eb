//! Making a team with its island, starting again on a new one, and going back to an old one.

use std::sync::Arc;

use rand::seq::SliceRandom;
use skyholm_host::clock::{Chance, Clock};
use skyholm_host::table::Table;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Member, Role, TeamId};

use super::arguments::{self, TeamName, TemplateName};
use super::{button, caller, check, name_of, own_team, record};
use crate::building::{UnderWay, build_island};
use crate::config::Config;
use crate::config::permissions::Switch;
use crate::config::templates::IslandTemplate;
use crate::islands::{self, Island, Site, arrival_of, island_mut};
use crate::{membership, menu};

const FIRST_WORDS: [&str; 12] = [
    "Amber", "Breezy", "Cloudy", "Dawn", "Drifting", "Golden", "High", "Misty", "Quiet", "Silver", "Starry",
    "Windy",
];
const SECOND_WORDS: [&str; 12] =
    ["Aerie", "Bluff", "Cay", "Crag", "Haven", "Holm", "Isle", "Ledge", "Perch", "Reach", "Rock", "Roost"];
const CONFIRMATION_TICKS: u64 = 1200;
/// An island that is older than this many resets is no longer claimed, and cannot be restored. Its blocks stay.
const MAX_FORMER_SITES: usize = 8;

/// A reset that its owner has been warned of.
#[derive(Component)]
struct PendingReset {
    team: TeamId,
    template: Arc<IslandTemplate>,
    until: u64,
}

pub fn add(command: Command, operator_level: u8) -> Command {
    let named = || form("create").arg::<Phrase>("name");
    let manage = |words| form("manage").words(words).level(operator_level);
    command
        .on(form("create template").arg::<TemplateName>("template"), create)
        .on(form("create").optional::<Phrase>("name"), create)
        .on(named().words("template").arg::<TemplateName>("template"), create)
        .on(named().arg::<Selector>("players").level(operator_level), |call| {
            check(call, Switch::Create)?;
            let members = call
                .players("players")?
                .into_iter()
                .filter_map(|player| Member::of(call.world, player))
                .collect();
            found(call, members)
        })
        .on(manage("teams create").optional::<Phrase>("name").optional::<TemplateName>("template"), |call| {
            found(call, Vec::new())
        })
        .on(
            manage("teams createAndJoin").optional::<Phrase>("name").optional::<TemplateName>("template"),
            |call| found(call, vec![caller(call)?]),
        )
        .on(form("reset confirm"), confirm_reset)
        .on(form("reset choose"), |call| menu::open_templates(call, "reset"))
        .on(form("reset").optional::<TemplateName>("template"), offer_reset)
        .on(manage("restore").arg::<TeamName>("team").optional::<i32>("age"), restore)
}

fn create(call: &mut Call) -> CommandResult {
    check(call, Switch::Create)?;
    if own_team(call).is_ok() {
        return Err("You have an island already. ".add_child(button("Go home", "/skyblock home")).into());
    }
    found(call, vec![caller(call)?])
}

/// The team is made in the tick in which its island appears, so a crash leaves both or neither.
fn found(call: &mut Call, members: Vec<Member>) -> CommandResult {
    let template = arguments::template(call)?;
    for member in &members {
        if teams::team_of(call.world, member.uuid).is_some()
            || call.world.resource::<UnderWay>().players.contains(&member.uuid)
        {
            return Err(format!("{} has an island already, or one that is being built", member.name).into());
        }
    }
    let name = call
        .optional::<Phrase>("name")
        .map_or_else(|| free_name(call.world), |name| name.0.trim().to_owned());
    check_name(call.world, &name)?;
    let mut under_way = call.world.resource_mut::<UnderWay>();
    under_way.names.insert(name.to_lowercase());
    under_way.players.extend(members.iter().map(|member| member.uuid));

    let source = call.source.clone();
    build_island(call.world, template, move |world, built| {
        let mut under_way = world.resource_mut::<UnderWay>();
        under_way.names.remove(&name.to_lowercase());
        members.iter().for_each(|member| _ = under_way.players.remove(&member.uuid));
        match built.and_then(|site| settle_team(world, &name, site, members)) {
            Ok(()) => source.reply(world, format!("The island of {name} is ready. /skyblock opens its menu")),
            Err(error) => source.fail(world, format!("The island could not be built: {error}")),
        }
    });
    Ok(())
}

fn settle_team(world: &mut World, name: &str, site: Site, members: Vec<Member>) -> Result<(), String> {
    let team = teams::create(world, name)?;
    world
        .resource_mut::<Table<Island>>()
        .insert(team, Island { site, former: Vec::new(), reset_count: 0, has_nether_spreads: false });
    islands::refresh(world, team);
    // One who has joined another team meanwhile stays there.
    members.into_iter().for_each(|member| _ = teams::join(world, team, member));
    Ok(())
}

pub fn check_name(world: &World, name: &str) -> Result<(), String> {
    if world.resource::<UnderWay>().names.contains(&name.trim().to_lowercase()) {
        Err(format!("The name {name} is taken"))
    } else {
        teams::check_name(world, name)
    }
}

fn free_name(world: &mut World) -> String {
    let chance = &mut world.resource_mut::<Chance>().into_inner().0;
    let name: String =
        [FIRST_WORDS, SECOND_WORDS].iter().filter_map(|words| words.choose(chance).copied()).collect();
    let numbered = (2..).map(|number| format!("{name}{number}"));
    [name.clone()].into_iter().chain(numbered).find(|name| check_name(world, name).is_ok()).unwrap_or(name)
}

fn offer_reset(call: &mut Call) -> CommandResult {
    let (team, template, player) = (resettable_team(call)?, arguments::template(call)?, call.player()?);
    let items =
        if Config::of(call.world).kit.drops_on_leaving { ", and so is what each member carries" } else { "" };
    let warning = format!(
        "Your team will start again on a new {} island. This one is left behind{items}. ",
        template.name
    );
    let until = call.world.resource::<Clock>().tick + CONFIRMATION_TICKS;
    call.world.entity_mut(player).insert(PendingReset { team, template, until });
    call.reply(
        warning
            .add_child("Within a minute, type /skyblock reset confirm or click ")
            .add_child(button("Reset", "/skyblock reset confirm")),
    )
}

fn confirm_reset(call: &mut Call) -> CommandResult {
    let (team, player, owner, now) =
        (resettable_team(call)?, call.player()?, caller(call)?.uuid, call.world.resource::<Clock>().tick);
    let pending = call
        .world
        .entity_mut(player)
        .take::<PendingReset>()
        .filter(|pending| pending.team == team && now <= pending.until);
    let pending = pending.ok_or("There is no reset to confirm. Type /skyblock reset first")?;
    if !call.world.resource_mut::<UnderWay>().players.insert(owner) {
        return Err("Your island is being built".into());
    }
    let source = call.source.clone();
    build_island(call.world, pending.template, move |world, built| {
        world.resource_mut::<UnderWay>().players.remove(&owner);
        match built.and_then(|site| Ok((site, island_mut(world, team).ok_or("the team no longer exists")?))) {
            Ok((site, island)) => {
                island.reset_count += 1;
                move_to(world, team, site);
                teams::online_members(world, team)
                    .into_iter()
                    .for_each(|member| _ = membership::settle(world, member));
                teams::tell_team(
                    world,
                    team,
                    "Your team has a new island. An operator can bring the old one back",
                );
            }
            Err(error) => source.fail(world, format!("The island could not be built: {error}")),
        }
    });
    Ok(())
}

/// A reset makes an island, so it needs the switch that `create` needs.
fn resettable_team(call: &Call) -> Result<TeamId, CommandError> {
    check(call, Switch::Create)?;
    let team = own_team(call)?;
    if record(call.world, team)?.role_of(caller(call)?.uuid) == Role::Owner {
        Ok(team)
    } else {
        Err("Only the team's owner may do that".into())
    }
}

fn restore(call: &mut Call) -> CommandResult {
    let (team, age) = (arguments::team(call)?, call.optional("age").copied().unwrap_or(1));
    let former = &mut island_mut(call.world, team).ok_or("That team has no island")?.former;
    let index =
        usize::try_from(age).ok().filter(|&age| age > 0).and_then(|age| former.len().checked_sub(age));
    let site =
        former
            .remove(index.ok_or_else(|| {
                format!("That team has {} former island(s). The newest is 1", former.len())
            })?);
    move_to(call.world, team, site);
    teams::online_members(call.world, team)
        .into_iter()
        .for_each(|member| arrive(call.world, member, arrival_of(call.world, Some(team))));
    call.announce(format!(
        "{} is back on its former island, and the one that it leaves is now the former one",
        name_of(call.world, team)
    ))
}

fn move_to(world: &mut World, team: TeamId, site: Site) -> Option<()> {
    let island = island_mut(world, team)?;
    island.former.push(std::mem::replace(&mut island.site, site));
    island.former.drain(..island.former.len().saturating_sub(MAX_FORMER_SITES));
    islands::refresh(world, team)
}
