//! Invitations, requests and leaving.

use skyholm_host::command::OnePlayer;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Member, Right, TeamId};

use super::arguments::{self, TeamName};
use super::{button, caller, check, name_of, own_team, own_team_with, record, record_mut};
use crate::config::permissions::Switch;
use crate::{islands, menu};

pub fn add(command: Command, _operator_level: u8) -> Command {
    command
        .on(form("invite"), menu::open_invitations)
        .on(form("invite").arg::<OnePlayer>("player"), invite)
        .on(form("accept").arg::<TeamName>("team"), |call| answer_invitation(call, true))
        .on(form("decline").arg::<TeamName>("team"), |call| answer_invitation(call, false))
        .on(form("join").arg::<TeamName>("team"), request)
        .on(form("team accept").arg::<Word>("player"), |call| answer_request(call, true))
        .on(form("team deny").arg::<Word>("player"), |call| answer_request(call, false))
        .on(form("leave"), leave)
}

/// Adds someone to a team and tells it. Their teleport and items follow from that.
pub fn admit(world: &mut World, team: TeamId, member: Member) -> CommandResult {
    let news = format!("{} has joined {}", member.name, name_of(world, team));
    teams::join(world, team, member)?;
    teams::tell_team(world, team, news);
    Ok(())
}

fn invite(call: &mut Call) -> CommandResult {
    check(call, Switch::Invite)?;
    let (team, host, player) =
        (own_team_with(call, Right::Invite)?, caller(call)?.name, call.players("player")?[0]);
    let guest = teamless(call.world, Member::of(call.world, player).ok_or("That player has left")?)?;
    let (guest_name, name) = (guest.name.clone(), name_of(call.world, team));
    if !teams::add_pending(&mut record_mut(call.world, team)?.invited, guest) {
        return Err(format!("{guest_name} is invited already").into());
    }
    let [accept, decline] = [("Accept", "accept"), ("Decline", "decline")]
        .map(|(label, verb)| button(label, format!("/skyblock {verb} {}", Phrase::spell(&name))));
    tell(
        call.world,
        player,
        format!("{host} invites you to join {name}. ").add_child(accept).add_child(" ").add_child(decline),
    );
    teams::tell_team(call.world, team, format!("{host} has invited {guest_name}"));
    Ok(())
}

fn answer_invitation(call: &mut Call, is_accepted: bool) -> CommandResult {
    check(call, Switch::Invite)?;
    let (team, own) = (arguments::team(call)?, teamless(call.world, caller(call)?)?);
    let name = name_of(call.world, team);
    record_mut(call.world, team)?
        .invited
        .extract_if(.., |guest| guest.uuid == own.uuid)
        .next()
        .ok_or_else(|| format!("{name} has not invited you"))?;
    if is_accepted {
        return admit(call.world, team, own);
    }
    teams::tell_team(call.world, team, format!("{} has declined the invitation", own.name));
    call.reply(format!("You have declined to join {name}"))
}

fn request(call: &mut Call) -> CommandResult {
    check(call, Switch::Request)?;
    let (team, own) = (arguments::team(call)?, teamless(call.world, caller(call)?)?);
    let (name, own_name) = (name_of(call.world, team), own.name.clone());
    if !record(call.world, team)?.allows_requests {
        return Err(format!("{name} does not take requests to join").into());
    }
    if teams::add_pending(&mut record_mut(call.world, team)?.requests, own) {
        let [accept, deny] = [("Accept", "accept"), ("Deny", "deny")]
            .map(|(label, verb)| button(label, format!("/skyblock team {verb} {own_name}")));
        teams::tell_team(
            call.world,
            team,
            format!("{own_name} asks to join. ").add_child(accept).add_child(" ").add_child(deny),
        );
    }
    call.reply(format!("You have asked to join {name}"))
}

fn answer_request(call: &mut Call, is_accepted: bool) -> CommandResult {
    check(call, Switch::Request)?;
    let (team, Word(name)) = (own_team_with(call, Right::Invite)?, call.arg("player"));
    let asker = record_mut(call.world, team)?
        .requests
        .extract_if(.., |asker| asker.name.eq_ignore_ascii_case(name))
        .next();
    let asker = asker.ok_or_else(|| format!("{name} has not asked to join"))?;
    if is_accepted {
        return admit(call.world, team, asker);
    }
    let news = format!("{} has turned down the request of {}", name_of(call.world, team), asker.name);
    call.world
        .resource::<Players>()
        .find(asker.uuid)
        .into_iter()
        .for_each(|player| tell(call.world, player, news.clone()));
    call.reply(news)
}

fn leave(call: &mut Call) -> CommandResult {
    check(call, Switch::Leave)?;
    let (team, own) = (own_team(call)?, caller(call)?);
    teams::tell_team(call.world, team, format!("{} has left {}", own.name, name_of(call.world, team)));
    islands::leave(call.world, own.uuid);
    Ok(())
}

fn teamless(world: &World, member: Member) -> Result<Member, String> {
    if teams::team_of(world, member.uuid).is_some() {
        Err(format!("{} is in a team already", member.name))
    } else {
        Ok(member)
    }
}
