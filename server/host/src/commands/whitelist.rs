//! `whitelist`.

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_formats::access::{self, Listed};
use skyholm_formats::{file, properties, text_file};

use super::accounts::{Accounts, for_each_account, listed_in, not_listed, set_entry};
use crate::Settings;
use crate::access::{AccessList, passes_whitelist};
use crate::command::{Call, Command, CommandResult, Source, form};
use crate::player::{Player, Players, kick};
use crate::workers::{self, Lane};

pub fn commands() -> Vec<Command> {
    let whitelist = Command::new("whitelist", 3, "Decides who may join.")
        .on(form("add").arg::<Accounts>("players"), |call| for_each_account(call, not_listed, add))
        .on(form("remove").arg::<Accounts>("players"), |call| {
            for_each_account(call, listed_in(|player| player), remove)
        })
        .on(form("list"), list)
        .on(form("on"), |call| switch(call, true))
        .on(form("off"), |call| switch(call, false))
        .on(form("reload"), reload);
    vec![whitelist]
}

/// Kicks those who are online but may no longer join, under `enforce-whitelist`.
pub fn enforce_whitelist(world: &mut World) {
    if !world.resource::<Settings>().properties.enforce_whitelist {
        return;
    }
    for player in world.resource::<Players>().all().to_vec() {
        if world.get::<Player>(player).is_some_and(|player| !passes_whitelist(world, player.uuid())) {
            kick(world, player, translated("multiplayer.disconnect.not_whitelisted", &[]));
        }
    }
}

fn add(world: &mut World, source: &Source, player: Listed) {
    let success = translated("commands.whitelist.add.success", &[&player.name]);
    set_entry(world, source, player.uuid, Some(player), success, "commands.whitelist.add.failed");
}

fn remove(world: &mut World, source: &Source, player: Listed) {
    let success = translated("commands.whitelist.remove.success", &[&player.name]);
    set_entry::<Listed>(world, source, player.uuid, None, success, "commands.whitelist.remove.failed");
    enforce_whitelist(world);
}

fn list(call: &mut Call) -> CommandResult {
    let names: Vec<_> = call
        .world
        .resource::<AccessList<Listed>>()
        .entries
        .iter()
        .map(|player| player.name.clone())
        .collect();
    call.reply(match names.len() {
        0 => translated("commands.whitelist.none", &[]),
        count => translated("commands.whitelist.list", &[&count, &names.join(", ")]),
    })
}

fn switch(call: &mut Call, is_on: bool) -> CommandResult {
    let (success, unchanged) = match is_on {
        true => ("commands.whitelist.enabled", "commands.whitelist.alreadyOn"),
        false => ("commands.whitelist.disabled", "commands.whitelist.alreadyOff"),
    };
    let mut settings = call.world.resource_mut::<Settings>();
    if std::mem::replace(&mut settings.properties.white_list, is_on) == is_on {
        return Err(translated(unchanged, &[]).into());
    }
    let (path, source) = (settings.folder.join("server.properties"), call.source.clone());
    let write = move || {
        let text = text_file::read(&path)?.unwrap_or_default();
        file::replace(&path, properties::with_value(&text, "white-list", &is_on.to_string()).as_bytes())
    };
    workers::spawn(call.world, Lane::Lists, write, move |world, written| match written {
        Ok(()) => source.announce(world, translated(success, &[])),
        Err(error) => source.fail(
            world,
            format!("The change lasts only until a restart, as server.properties was not written: {error}"),
        ),
    });
    enforce_whitelist(call.world);
    Ok(())
}

fn reload(call: &mut Call) -> CommandResult {
    let (folder, source) = (call.world.resource::<Settings>().folder.clone(), call.source.clone());
    workers::spawn(
        call.world,
        Lane::Lists,
        move || access::read::<Listed>(&folder),
        move |world, read| {
            if let Err(error) = &read {
                return source.fail(
                    world,
                    format!("whitelist.json cannot be read, so the list stays as it was: {error}"),
                );
            }
            world.insert_resource(AccessList::from_read(read));
            source.announce(world, translated("commands.whitelist.reloaded", &[]));
            enforce_whitelist(world);
        },
    );
    Ok(())
}
