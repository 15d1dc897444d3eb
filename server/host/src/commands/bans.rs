//! `ban`, `ban-ip`, `pardon`, `pardon-ip` and `banlist`.

use std::net::IpAddr;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::Text;
use skyholm_data::text::translated;
use skyholm_formats::access::{
    Address, Ban, Entry, FOREVER, Listed, default_ban_reason, format_time, has_passed,
};

use super::accounts::{Accounts, for_each_account, listed_in, not_listed, set_entry};
use crate::access::{AccessList, now};
use crate::command::{Call, Command, CommandResult, Message, Source, Word, form};
use crate::player::{Client, Players, find_by_name, kick};

pub fn commands() -> Vec<Command> {
    vec![
        Command::new("ban", 3, "Keeps a player out.")
            .on(form("").arg::<Accounts>("players").optional::<Message>("reason"), ban),
        Command::new("ban-ip", 3, "Keeps an address out, or that of an online player.")
            .on(form("").arg::<Word>("target").optional::<Message>("reason"), ban_ip),
        Command::new("pardon", 3, "Lifts a player's ban.").on(form("").arg::<Accounts>("players"), |call| {
            for_each_account(call, listed_in(|ban: &Ban<Listed>| &ban.target), pardon)
        }),
        Command::new("pardon-ip", 3, "Lifts an address's ban.")
            .on(form("").arg::<Word>("address"), pardon_ip),
        Command::new("banlist", 3, "Lists the bans.")
            .on(form(""), |call| list(call, &[players, addresses]))
            .on(form("players"), |call| list(call, &[players]))
            .on(form("ips"), |call| list(call, &[addresses])),
    ]
}

fn ban(call: &mut Call) -> CommandResult {
    let reason = reason(call);
    for_each_account(call, not_listed, move |world, source, player| {
        let (uuid, success) = (player.uuid, translated("commands.ban.success", &[&player.name, &reason]));
        if add_ban(world, source, player, &reason, success, "commands.ban.failed")
            && let Some(player) = world.resource::<Players>().find(uuid)
        {
            kick(world, player, translated("multiplayer.disconnect.banned.reason", &[&reason]));
        }
    })
}

fn ban_ip(call: &mut Call) -> CommandResult {
    let (Word(target), reason) = (call.arg("target"), reason(call));
    let address_of = |world: &World, player| world.get::<Client>(player).map(|client| client.address.ip());
    let ip = target.parse().ok().or_else(|| address_of(call.world, find_by_name(call.world, target)?));
    let ip = ip.ok_or_else(|| translated("commands.banip.invalid", &[]))?.to_canonical();
    let (target, success) =
        (Address { ip, other: Default::default() }, translated("commands.banip.success", &[&ip, &reason]));
    if add_ban(call.world, call.source, target, &reason, success, "commands.banip.failed") {
        for player in call.world.resource::<Players>().all().to_vec() {
            if address_of(call.world, player) == Some(ip) {
                kick(call.world, player, translated("multiplayer.disconnect.banned_ip.reason", &[&reason]));
            }
        }
    }
    Ok(())
}

fn pardon(world: &mut World, source: &Source, player: Listed) {
    let success = translated("commands.pardon.success", &[&player.name]);
    set_entry::<Ban<Listed>>(world, source, player.uuid, None, success, "commands.pardon.failed");
}

fn pardon_ip(call: &mut Call) -> CommandResult {
    let ip: IpAddr =
        call.arg::<Word>("address").0.parse().map_err(|_| translated("commands.pardonip.invalid", &[]))?;
    let success = translated("commands.pardonip.success", &[&ip]);
    set_entry::<Ban<Address>>(
        call.world,
        call.source,
        ip.to_canonical(),
        None,
        success,
        "commands.pardonip.failed",
    );
    Ok(())
}

fn list(call: &mut Call, kinds: &[fn(&World) -> Vec<Text>]) -> CommandResult {
    let lines: Vec<_> = kinds.iter().flat_map(|kind| kind(call.world)).collect();
    call.reply(match lines.len() {
        0 => translated("commands.banlist.none", &[]),
        count => translated("commands.banlist.list", &[&count]),
    })?;
    lines.into_iter().try_for_each(|line| call.reply(line))
}

fn players(world: &World) -> Vec<Text> {
    describe(world, |player: &Listed| player.name.clone())
}

fn addresses(world: &World) -> Vec<Text> {
    describe(world, |address: &Address| address.ip.to_string())
}

fn describe<T>(world: &World, name: fn(&T) -> String) -> Vec<Text>
where
    Ban<T>: Entry,
{
    let current =
        world.resource::<AccessList<Ban<T>>>().entries.iter().filter(|ban| !has_passed(&ban.expires, now()));
    current
        .map(|ban| translated("commands.banlist.entry", &[&name(&ban.target), &ban.source, &ban.reason]))
        .collect()
}

fn add_ban<T>(
    world: &mut World,
    source: &Source,
    target: T,
    reason: &str,
    success: Text,
    unchanged: &'static str,
) -> bool
where
    Ban<T>: Entry,
{
    // A ban that has run out must not stand in the way of a new one.
    Arc::make_mut(&mut world.resource_mut::<AccessList<Ban<T>>>().entries)
        .retain(|ban| !has_passed(&ban.expires, now()));
    let ban = Ban {
        target,
        created: format_time(now()),
        source: source.name.clone(),
        expires: FOREVER.into(),
        reason: reason.into(),
    };
    set_entry(world, source, ban.key(), Some(ban), success, unchanged)
}

fn reason(call: &Call) -> String {
    call.optional::<Message>("reason").map_or_else(default_ban_reason, |reason| reason.0.clone())
}
