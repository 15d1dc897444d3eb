//! `op` and `deop`.

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_formats::access::{Listed, Operator};

use super::accounts::{Accounts, for_each_account, listed_in, not_listed, set_entry};
use super::whitelist::enforce_whitelist;
use crate::Settings;
use crate::command::{Command, Source, form, send_permissions};
use crate::player::Players;

pub fn commands() -> Vec<Command> {
    let players = || form("").arg::<Accounts>("players");
    vec![
        Command::new("op", 3, "Makes a player an operator.")
            .on(players(), |call| for_each_account(call, not_listed, op)),
        Command::new("deop", 3, "Stops a player being an operator.")
            .on(players(), |call| for_each_account(call, listed_in(|op: &Operator| &op.player), deop)),
    ]
}

fn op(world: &mut World, source: &Source, player: Listed) {
    let (uuid, success) = (player.uuid, translated("commands.op.success", &[&player.name]));
    let level = world.resource::<Settings>().properties.op_permission_level;
    set_entry(
        world,
        source,
        uuid,
        Some(Operator { player, level, bypasses_player_limit: false }),
        success,
        "commands.op.failed",
    );
    world.resource::<Players>().find(uuid).into_iter().for_each(|player| send_permissions(world, player));
}

fn deop(world: &mut World, source: &Source, player: Listed) {
    let success = translated("commands.deop.success", &[&player.name]);
    set_entry::<Operator>(world, source, player.uuid, None, success, "commands.deop.failed");
    world
        .resource::<Players>()
        .find(player.uuid)
        .into_iter()
        .for_each(|player| send_permissions(world, player));
    enforce_whitelist(world);
}
