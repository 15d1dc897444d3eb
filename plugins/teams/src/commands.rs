//! Ranks, kicks, rights and team chat.

use skyholm_plugin::*;

use crate::{Member, Role, TeamId, get, get_mut, leave, rights_menu, team_of, tell_team};

/// Adds this plugin's subcommands to a command, after these words.
pub fn with_team_forms(command: Command, words: &'static str) -> Command {
    let about_member = |verb| form(words).words(verb).arg::<Word>("member");
    command
        .on(form(words).words("members"), list_members)
        .on(form(words).words("permissions"), open_rights)
        .on(about_member("promote"), |call| set_role(call, Role::Officer))
        .on(about_member("demote"), |call| set_role(call, Role::Member))
        .on(about_member("transfer"), |call| set_role(call, Role::Owner))
        .on(about_member("kick"), kick)
        .on(form(words).words("chat").arg::<Message>("message"), chat)
}

pub fn team_chat() -> Command {
    Command::new("teamchat", 0, "Says something to your team alone.")
        .alias("tc")
        .on(form("").arg::<Message>("message"), chat)
}

/// The player that a command runs as, with their rank, and their team. Having none is an error.
fn caller(call: &Call) -> Result<(Member, TeamId), CommandError> {
    let uuid = call.world.get::<Player>(call.player()?).ok_or("That player has left")?.uuid();
    let own = team_of(call.world, uuid)
        .and_then(|id| Some((get(call.world, id)?.members.iter().find(|own| own.uuid == uuid)?.clone(), id)));
    own.ok_or_else(|| "You are not in a team".into())
}

fn list_members(call: &mut Call) -> CommandResult {
    let team = get(call.world, caller(call)?.1).ok_or("That team no longer exists")?;
    call.reply(team.roster())
}

fn open_rights(call: &mut Call) -> CommandResult {
    let (player, id) = (call.player()?, as_owner(call)?.1);
    rights_menu::open(call.world, player, id).ok_or_else(|| "That team no longer exists".into())
}

fn set_role(call: &mut Call, role: Role) -> CommandResult {
    let (owner, id) = as_owner(call)?;
    let target = lower_member(call, &owner, id)?;
    for member in get_mut(call.world, id).into_iter().flat_map(|team| &mut team.members) {
        match member.uuid {
            uuid if uuid == target.uuid => member.role = role,
            uuid if uuid == owner.uuid && role == Role::Owner => member.role = Role::Officer,
            _ => {}
        }
    }
    tell_team(call.world, id, format!("{} now has the rank of {}", target.name, role.name()));
    Ok(())
}

fn kick(call: &mut Call) -> CommandResult {
    let (own, id) = caller(call)?;
    let target = lower_member(call, &own, id)?;
    tell_team(call.world, id, format!("{} has removed {} from the team", own.name, target.name));
    leave(call.world, target.uuid);
    Ok(())
}

fn chat(call: &mut Call) -> CommandResult {
    let ((own, id), Message(text)) = (caller(call)?, call.arg("message"));
    let line = format!("[{}] <{}> {text}", get(call.world, id).map_or("", |team| &team.name), own.name);
    tracing::info!("{line}");
    tell_team(call.world, id, line.color(Color::AQUA));
    Ok(())
}

fn as_owner(call: &Call) -> Result<(Member, TeamId), CommandError> {
    Some(caller(call)?)
        .filter(|(own, _)| own.role == Role::Owner)
        .ok_or_else(|| "Only the team's owner may do that".into())
}

/// The member that the command names, who may be offline.
fn lower_member(call: &Call, own: &Member, id: TeamId) -> Result<Member, CommandError> {
    let (Word(name), members) =
        (call.arg("member"), get(call.world, id).map_or(&[][..], |team| &team.members));
    let member = members
        .iter()
        .find(|member| member.name.eq_ignore_ascii_case(name))
        .ok_or_else(|| format!("{name} is not in your team"))?;
    if member.role < own.role {
        Ok(member.clone())
    } else {
        Err(format!("You do not outrank {}", member.name).into())
    }
}
