//! The commands that need the game's rules.

mod arguments;
mod attributes;
mod blocks;
mod bodies;
mod clone;
mod contact;
mod data;
mod display;
mod edits;
mod execute;
mod filters;
mod holders;
mod items;
mod loot;
mod place;
mod settings;
mod slots;
mod sounds;
mod spread;
mod storage;
mod summon;

use skyholm_data::Text;
use skyholm_host::command::{Call, Command, CommandResult, set_game_tests, set_nbt_lookup};
use skyholm_host::plugin::{Phase, Setup};

pub(crate) use self::display::ParticleS2c;
pub use self::display::{show_cloud, show_dust, show_particle, show_title};
pub(crate) use self::execute::load;
pub use self::storage::storage;
pub use crate::entities::{
    SlotId, attacker_of, entity_matches, entity_nbt, entity_nbt_with, item_in, owner_of, ride, set_item_in,
    slots_of,
};
pub use crate::vehicles::stop_riding;

/// Every one of them.
pub(crate) fn all() -> Vec<Command> {
    let groups = [
        attributes::commands,
        blocks::commands,
        bodies::commands,
        clone::commands,
        contact::commands,
        data::commands,
        display::commands,
        execute::commands,
        items::commands,
        loot::commands,
        place::commands,
        settings::commands,
        slots::commands,
        sounds::commands,
        spread::commands,
        summon::commands,
    ];
    let others = [crate::border::command(), crate::weather::command()];
    groups.into_iter().flat_map(|group| group()).chain(others).collect()
}

pub(crate) fn build(setup: &mut Setup) {
    for command in all() {
        setup.command(command);
    }
    storage::build(setup);
    set_game_tests(setup.world(), execute::passes);
    set_nbt_lookup(setup.world(), holders::look_up);
    setup.system(Phase::Send, settings::send_client_rules);
}

/// Announces what a command has done, with a count as its result.
fn conclude(call: &mut Call, count: usize, message: impl Into<Text>) -> CommandResult {
    call.set_result(count.try_into().unwrap_or(i32::MAX));
    call.announce(message)
}
