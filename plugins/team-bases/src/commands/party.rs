//! `/ftbteams`: the party of a base.

use skyholm_game::Inventory;
use skyholm_host::command::{self, Argument, Reader, Syntax};
use skyholm_host::player::name_of;
use skyholm_teams::{Right, Team};

use super::arguments::{self, TeamName, short_name};
use super::lists::Page;
use super::{caller, for_operators, own_team, question};
use crate::prelude::*;
use crate::{archive, building};

/// A selector such as `@a`. A plain name may be that of a member who is offline.
struct Picked(Selector);

impl Argument for Picked {
    const SYNTAX: Syntax = Syntax::Players;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        if reader.rest().starts_with('@') {
            Selector::parse(reader).map(Self)
        } else {
            Err("expected a selector".into())
        }
    }
}

pub fn command() -> Command {
    let joining = || form("party join").arg::<TeamName>("team");
    let command = Command::new("ftbteams", 0, "Manages the party that shares your base.")
        .on(form("party create").optional::<Message>("name"), |_| {
            let button = command_button("Choose a base", "/ftbteambases choose");
            Err("A party comes with its base. To make one, create a base: walk into the lobby's portal or click ".add_child(button).into())
        })
        .on(form("party invite").arg::<Selector>("players"), invite)
        .on(joining(), |call| join(call, false))
        .on(joining().words("confirm"), |call| join(call, true))
        .on(form("party decline").arg::<TeamName>("team"), decline)
        .on(form("party leave"), |call| leave(call, false))
        .on(form("party leave confirm"), |call| leave(call, true))
        .on(form("party kick").arg::<Picked>("players"), kick_picked)
        .on(form("party transfer_ownership").arg::<Word>("player"), |call| as_teams(call, "transfer", &call.arg::<Word>("player").0))
        .on(form("info").optional::<TeamName>("team"), |call| call.reply(record(call.world, arguments::team(call)?)?.roster()))
        .on(form("list").optional::<i32>("page"), list)
        .on(for_operators("force-disband").arg::<TeamName>("team"), force_disband);
    teams::with_team_forms(command, "party")
}

fn record(world: &World, team: TeamId) -> Result<&Team, CommandError> {
    Ok(teams::get(world, team).ok_or("That team no longer exists")?)
}

fn invite(call: &mut Call) -> CommandResult {
    let (host, team) = (caller(call)?, own_team(call)?);
    record(call.world, team)?.check(host.uuid, Right::Invite)?;
    let name = short_name(call.world, team);
    for player in call.players("players")? {
        let guest = Member::of(call.world, player).ok_or("That player has left")?;
        let invited = building::check_free(call.world, &guest).and_then(|()| {
            let is_new = teams::get_mut(call.world, team)
                .is_some_and(|own| teams::add_pending(&mut own.invited, guest.clone()));
            is_new.then_some(()).ok_or_else(|| format!("{} has been invited already", guest.name))
        });
        if let Err(error) = invited {
            call.source.fail(call.world, error);
            continue;
        }
        let [accept, decline] = [("Accept", "join"), ("Decline", "decline")]
            .map(|(label, verb)| command_button(label, format!("/ftbteams party {verb} {name}")));
        tell(
            call.world,
            player,
            format!("{} invites you to {name} ", host.name).into_text() + accept + " " + decline,
        );
        teams::tell_team(call.world, team, format!("{} has invited {}", host.name, guest.name));
    }
    Ok(())
}

/// The caller, and the team that the command names, which must have invited them.
fn invitation(call: &Call) -> Result<(Member, TeamId), CommandError> {
    let (guest, team) = (caller(call)?, arguments::team(call)?);
    let own = record(call.world, team)?;
    let is_invited = own.invited.iter().any(|other| other.uuid == guest.uuid);
    Ok(is_invited.then_some((guest, team)).ok_or_else(|| format!("{} has not invited you", own.name()))?)
}

fn join(call: &mut Call, is_confirmed: bool) -> CommandResult {
    let (guest, team) = invitation(call)?;
    building::check_free(call.world, &guest)?;
    if !is_confirmed && Config::of(call.world).clears_on_join && has_items(call)? {
        let line = format!("/ftbteams party join {} confirm", short_name(call.world, team));
        return call.reply(question("Joining erases all that you carry.", &line));
    }
    let message = format!("{} has joined the party", guest.name);
    teams::join(call.world, team, guest)?;
    teams::tell_team(call.world, team, message);
    Ok(())
}

fn decline(call: &mut Call) -> CommandResult {
    let (guest, team) = invitation(call)?;
    teams::get_mut(call.world, team)
        .into_iter()
        .for_each(|own| own.invited.retain(|other| other.uuid != guest.uuid));
    teams::tell_team(call.world, team, format!("{} has declined the invitation", guest.name));
    call.reply("You have declined")
}

fn leave(call: &mut Call, is_confirmed: bool) -> CommandResult {
    let (member, team) = (caller(call)?, own_team(call)?);
    let own = record(call.world, team)?;
    let is_last = own.members().len() == 1;
    if own.role_of(member.uuid) == Role::Owner && !is_last {
        return Err(
            "The owner leaves last. First use /ftbteams party transfer_ownership, or kick the others".into(),
        );
    }
    let has_base = base(call.world, team).is_some();
    let losses = [
        (Config::of(call.world).clears_on_leave && has_items(call)?, "erases all that you carry"),
        (is_last, "ends the party, and only an operator can restore its base"),
    ];
    let losses: Vec<_> = losses.into_iter().filter(|loss| loss.0 && has_base).map(|loss| loss.1).collect();
    if !is_confirmed && !losses.is_empty() {
        return call
            .reply(question(&format!("Leaving {}.", losses.join(". It ")), "/ftbteams party leave confirm"));
    }
    teams::tell_team(call.world, team, format!("{} has left the party", member.name));
    if is_last {
        archive::disband(call.world, team);
    } else {
        teams::leave(call.world, member.uuid);
    }
    Ok(())
}

fn has_items(call: &Call) -> Result<bool, CommandError> {
    Ok(call.world.get::<Inventory>(call.player()?).is_some_and(|own| own.stacks().next().is_some()))
}

fn kick_picked(call: &mut Call) -> CommandResult {
    let picked = call.arg::<Picked>("players").0.select(call.world, call.source)?;
    let names: Vec<_> = picked.into_iter().map(|player| name_of(call.world, player)).collect();
    names.iter().try_for_each(|name| as_teams(call, "kick", name))
}

/// Has the teams plugin do something to a member, with its checks.
fn as_teams(call: &mut Call, verb: &str, member: &str) -> CommandResult {
    command::run(call.world, call.source.clone(), &format!("teams {verb} {member}"));
    Ok(())
}

fn list(call: &mut Call) -> CommandResult {
    let all: Vec<_> =
        teams::all(call.world).filter(|own| !own.1.members().is_empty()).map(|own| own.0).collect();
    Page::of(call, "Parties", "/ftbteams list").send(call.world, call.source, &all, |world, &team| {
        let name = short_name(world, team);
        format!("{name} ").add_child(command_button("Members", format!("/ftbteams info {name}")))
    });
    Ok(())
}

fn force_disband(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    let own = Some(record(call.world, team)?)
        .filter(|own| !own.members().is_empty())
        .ok_or("That party has ended already")?;
    let name = own.name().to_owned();
    teams::tell_team(call.world, team, "An operator has disbanded your party");
    let archived = archive::disband(call.world, team)
        .map_or(String::new(), |id| format!(". Its base is archived as {id}"));
    call.announce(format!("Disbanded {name}{archived}"))
}
