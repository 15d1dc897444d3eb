//! Internal to Skyholm: vanilla's rules, on top of the host.

mod blocks;
mod commands;
mod hands;
mod inventory;
mod spawn_protection;
mod vitals;

use skyholm_host::plugin::Setup;

pub use crate::inventory::Inventory;

/// Adds the game to a server. Unlike a plugin it cannot be switched off.
pub fn build(setup: &mut Setup) {
    for build in [inventory::build, vitals::build, hands::build, spawn_protection::build, commands::build] {
        build(setup);
    }
}
