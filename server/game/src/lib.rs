//! Internal to Skyholm: vanilla's rules, on top of the host.

mod blocks;
mod breaking;
mod commands;
mod containers;
mod cooking;
mod enchanting;
mod entities;
mod hands;
mod inventory;
mod leaves;
pub mod loot;
mod menus;
mod places;
mod plugin_items;
mod rules;
mod spawn_protection;
mod vitals;

use skyholm_host::plugin::Setup;

pub use crate::entities::DroppedItem;
pub use crate::inventory::{Inventory, give};
pub use crate::menus::{add_recipe, close_menu, open_buttons};
pub use crate::plugin_items::{PluginItemUsedEvent, plugin_item, plugin_item_id};
pub use crate::vitals::{Effects, Experience, Respawning, Vitals};

/// Adds the game to a server. Unlike a plugin it cannot be switched off.
pub fn build(setup: &mut Setup) {
    // Within a phase, systems run in this order.
    let parts = [
        loot::build,
        inventory::build,
        vitals::build,
        hands::build,
        plugin_items::build,
        cooking::build,
        leaves::build,
        entities::build,
        menus::build,
        spawn_protection::build,
        commands::build,
    ];
    parts.into_iter().for_each(|build| build(setup));
}
