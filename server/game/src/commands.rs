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
mod storage;

use skyholm_host::command::Command;
use skyholm_host::plugin::{Phase, Setup};

pub(crate) use self::display::ParticleS2c;
pub use self::display::{show_cloud, show_dust, show_particle, show_title};
pub use self::storage::{change as change_storage, ids as storage_ids, storage};
pub use crate::entities::{
    SlotId, attacker_of, entity_matches, entity_nbt, entity_nbt_with, item_in, owner_of, ride, set_item_in,
    slots_of,
};
pub use crate::vehicles::stop_riding;

/// Every one of them.
pub(crate) fn all() -> Vec<Command> {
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
    let others = [crate::border::command(), crate::weather::command()];
    groups.into_iter().flat_map(|group| group()).chain(others).collect()
}

pub(crate) fn build(setup: &mut Setup) {
    for command in all() {
        setup.command(command);
    }
    storage::build(setup);
    setup.system(Phase::Send, settings::send_client_rules);
}
