//! The chest menus that stand in for the mod's screens.

use skyholm_game::open_commands;
use skyholm_plugin::*;
use skyholm_teams as teams;

use crate::config::Config;
use crate::islands::team_of;

/// Ten pages.
const MAX_VISITS: usize = 530;

/// An icon, with what follows `/skyblock` in its command.
type Entry = (ItemStack, String);

pub fn open_main(call: &mut Call) -> CommandResult {
    let player = call.player()?;
    let Some(team) = team_of(call.world, player).and_then(|team| teams::get(call.world, team)) else {
        return open_templates(call, "create template");
    };
    let switch = |is_on| if is_on { "On. Click to change" } else { "Off. Click to change" };
    let entries = [
        (ItemKind::RedBed, "Go home", "", "home"),
        (ItemKind::Compass, "Go to the spawn", "", "spawn"),
        (ItemKind::EnderPearl, "Visit an island", "", "visit"),
        (ItemKind::ExperienceBottle, "Island level", "", "level"),
        (ItemKind::GoldBlock, "Top islands", "", "top"),
        (ItemKind::PlayerHead, "Members", "", "team members"),
        (ItemKind::WritableBook, "Invite a player", "", "invite"),
        (ItemKind::IronDoor, "Permissions", "What officers, members and visitors may do", "team permissions"),
        (ItemKind::OakDoor, "Visits", switch(team.allows_visits), "team allowVisit"),
        (ItemKind::Paper, "Requests to join", switch(team.allows_requests), "team allowRequests"),
        (ItemKind::Tnt, "Start again", "On a new island. You will be asked to confirm", "reset choose"),
    ];
    let (title, entries) = (
        team.name().to_owned(),
        entries.map(|(look, name, note, line)| (icon(look, name, note), line.into())),
    );
    open(call.world, player, title, entries.into());
    Ok(())
}

/// Each icon runs `verb` with its template's name.
pub fn open_templates(call: &mut Call, verb: &str) -> CommandResult {
    let (player, config) = (call.player()?, Config::of(call.world));
    let all = Some(config.templates.listed.clone())
        .filter(|listed| !listed.is_empty())
        .unwrap_or_else(|| vec![config.templates.current(None)]);
    let entries = all.iter().map(|own| {
        (icon(own.icon, &own.name, &own.description), format!("{verb} {}", Phrase::spell(&own.name)))
    });
    open(call.world, player, "Choose an island".into(), entries.collect());
    Ok(())
}

pub fn open_visits(call: &mut Call) -> CommandResult {
    let open_teams = teams::all(call.world).filter(|(_, team)| team.allows_visits).take(MAX_VISITS);
    let entries = open_teams.map(|(_, team)| {
        (icon(ItemKind::GrassBlock, team.name(), ""), format!("visit {}", Phrase::spell(team.name())))
    });
    let (player, entries) = (
        call.player()?,
        Some(entries.collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
            .ok_or("No island is open to visits")?,
    );
    open(call.world, player, "Visit an island".into(), entries);
    Ok(())
}

pub fn open_invitations(call: &mut Call) -> CommandResult {
    let online =
        call.world.resource::<Players>().all().iter().filter_map(|&player| call.world.get::<Player>(player));
    let free = online.filter(|own| teams::team_of(call.world, own.uuid()).is_none());
    let entries =
        free.map(|own| (icon(ItemKind::PlayerHead, own.name(), ""), format!("invite {}", own.uuid())));
    let (player, entries) = (
        call.player()?,
        Some(entries.collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
            .ok_or("Everyone online has a team")?,
    );
    open(call.world, player, "Invite a player".into(), entries);
    Ok(())
}

fn open(world: &mut World, player: Entity, title: String, entries: Vec<Entry>) {
    let entries = entries.into_iter().map(|(icon, line)| (icon, format!("skyblock {line}")));
    open_commands(world, player, title, entries.collect());
}
