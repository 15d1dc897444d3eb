//! The commands that need the game's rules.

mod arguments;
mod blocks;
mod bodies;
mod data;
mod display;
mod items;
mod loot;
mod place;
mod settings;

use skyholm_host::plugin::{Phase, Setup};

pub use self::display::{show_cloud, show_dust, show_particle, show_title};

pub(crate) fn build(setup: &mut Setup) {
    let groups = [
        blocks::commands,
        bodies::commands,
        data::commands,
        display::commands,
        items::commands,
        loot::commands,
        place::commands,
        settings::commands,
    ];
    for command in groups.into_iter().flat_map(|group| group()) {
        setup.command(command);
    }
    setup.system(Phase::Send, settings::send_client_rules);
}
