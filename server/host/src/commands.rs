//! The commands that need no rule of the game.

mod accounts;
mod bans;
mod chat;
mod execute;
mod info;
mod level;
mod operators;
mod players;
mod saving;
mod whitelist;

use crate::plugin::Setup;

pub fn build(setup: &mut Setup) {
    let groups = [
        bans::commands,
        chat::commands,
        execute::commands,
        info::commands,
        level::commands,
        operators::commands,
        players::commands,
        saving::commands,
        whitelist::commands,
    ];
    for command in groups.into_iter().flat_map(|group| group()) {
        setup.command(command);
    }
}
