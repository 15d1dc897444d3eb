//! The commands that need no rule of the game.

mod accounts;
mod bans;
mod boss_bars;
mod chat;
mod execute;
mod functions;
mod info;
mod level;
mod operators;
mod players;
mod saving;
mod scoreboard;
mod tags;
mod teams;
mod whitelist;

use crate::command::Command;
use crate::plugin::Setup;

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let groups = [
        bans::commands,
        boss_bars::commands,
        chat::commands,
        execute::commands,
        functions::commands,
        info::commands,
        level::commands,
        operators::commands,
        players::commands,
        saving::commands,
        scoreboard::commands,
        tags::commands,
        teams::commands,
        whitelist::commands,
        crate::backups::commands,
        crate::generation::commands,
        crate::packs::commands,
        crate::proxy::commands,
        crate::permissions::commands,
    ];
    groups.into_iter().flat_map(|group| group()).collect()
}
