//! `archive` and `purge`.

use skyholm_host::command::unknown;

use super::arguments::ArchiveId;
use super::lists::{Page, buttons};
use super::{for_operators, question};
use crate::archive::{self, Archive};
use crate::prelude::*;

const CONFIRM: &str = "confirm";
const MAX_NAMED: usize = 10;
const DAY_SECONDS: i64 = 86_400;

type Found = Vec<(TeamId, Archive)>;

pub fn add(command: Command) -> Command {
    let older = || for_operators("purge older").arg::<i32>("days");
    command
        .on(for_operators("archive list").optional::<i32>("page"), list)
        .on(for_operators("archive list_for").arg::<Word>("owner").optional::<i32>("page"), list)
        .on(for_operators("archive restore").arg::<ArchiveId>("id"), restore)
        .on(for_operators("archive purge").arg::<Message>("ids"), purge_named)
        .on(for_operators("purge id").arg::<Message>("ids"), purge_named)
        .on(older(), |call| purge_older(call, false))
        .on(older().words(CONFIRM), |call| purge_older(call, true))
        .on(for_operators("purge cancel").arg::<ArchiveId>("id"), |call| {
            cancel(call, named(call, [&*call.arg::<ArchiveId>("id").0])?)
        })
        .on(for_operators("purge cancel_all"), |call| cancel(call, archive::all(call.world)))
}

fn named<'a>(call: &Call, ids: impl IntoIterator<Item = &'a str>) -> Result<Found, CommandError> {
    let all = archive::all(call.world);
    let find = |id| {
        let found = all.iter().find(|own| own.1.id.eq_ignore_ascii_case(id)).cloned();
        found.ok_or_else(|| unknown("archived base", id, all.iter().map(|own| &own.1.id)))
    };
    ids.into_iter().map(find).collect()
}

fn list(call: &mut Call) -> CommandResult {
    let (mut all, owner) = (archive::all(call.world), call.optional::<Word>("owner").map(|owner| &owner.0));
    all.retain(|own| owner.is_none_or(|owner| own.1.owner.name.eq_ignore_ascii_case(owner)));
    let line =
        format!("/ftbteambases archive {}", owner.map_or("list".into(), |owner| format!("list_for {owner}")));
    Page::of(call, "Archived bases", line).send(call.world, call.source, &all, |world, (team, own)| {
        let date =
            chrono::DateTime::from_timestamp(own.archived_at, 0).unwrap_or_default().format("%Y-%m-%d");
        let (state, label, verb) =
            if own.is_to_be_purged { (", to be purged", "Keep", "cancel") } else { ("", "Purge", "id") };
        let restore = command_button("Restore", format!("/ftbteambases archive restore {}", own.id));
        let purge = command_button(label, format!("/ftbteambases purge {verb} {}", own.id));
        format!("{} (since {date}{state}) ", own.id).into_text()
            + buttons(world, *team)
            + " "
            + restore
            + " "
            + purge
    });
    Ok(())
}

fn restore(call: &mut Call) -> CommandResult {
    let (team, own) = named(call, [&*call.arg::<ArchiveId>("id").0])?.remove(0);
    let message = format!("Restored {} to {}", own.id, own.owner.name);
    archive::restore(call.world, team, own)?;
    call.announce(message)
}

fn purge_named(call: &mut Call) -> CommandResult {
    let Message(text) = call.arg("ids");
    let found = named(call, text.split_whitespace().filter(|&word| word != CONFIRM))?;
    purge(call, found, &format!("id {text}"), text.split_whitespace().last() == Some(CONFIRM))
}

fn purge_older(call: &mut Call, is_confirmed: bool) -> CommandResult {
    let days = Some(*call.arg::<i32>("days")).filter(|&days| days >= 1).ok_or("The days count from 1")?;
    let (mut found, limit) =
        (archive::all(call.world), chrono::Utc::now().timestamp() - i64::from(days) * DAY_SECONDS);
    found.retain(|own| own.1.archived_at < limit);
    purge(call, found, &format!("older {days}"), is_confirmed)
}

fn purge(call: &mut Call, found: Found, words: &str, is_confirmed: bool) -> CommandResult {
    if found.is_empty() {
        return Err("No archived base fits that".into());
    }
    let ids: Vec<_> = found.iter().take(MAX_NAMED).map(|own| &*own.1.id).collect();
    let listed = format!(
        "{} base(s) ({}{})",
        found.len(),
        ids.join(", "),
        if found.len() > MAX_NAMED { ", …" } else { "" }
    );
    if !is_confirmed {
        let warning = format!("That deletes {listed} for good.");
        return call.reply(question(&warning, &format!("/ftbteambases purge {words} {CONFIRM}")));
    }
    mark(call.world, &found, true);
    call.announce(format!(
        "The next start deletes {listed}. Until then, /ftbteambases purge cancel_all keeps them"
    ))
}

fn cancel(call: &mut Call, mut found: Found) -> CommandResult {
    found.retain(|own| own.1.is_to_be_purged);
    mark(call.world, &found, false);
    call.announce(format!("Cancelled the purge of {} base(s)", found.len()))
}

fn mark(world: &mut World, found: &Found, is_to_be_purged: bool) {
    for &(team, _) in found {
        let own = base_mut(world, team).and_then(|base| base.archive.as_mut());
        own.into_iter().for_each(|archive| archive.is_to_be_purged = is_to_be_purged);
    }
}
