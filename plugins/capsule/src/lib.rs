//! Internal to Skyholm: capsules, which pack a building into an item, from the files of the Capsule mod.
//!
//! An item is only a handle. What a capsule holds is a record and a file on the server, which change in the same tick
//! as the blocks do. So no copy of an item, and no crash, can make a building exist twice.

mod base;
mod blueprint;
mod capture;
mod commands;
mod config;
mod content;
mod cost;
mod crafting;
mod cube;
mod deploy;
mod flight;
mod gifts;
mod hands;
mod item;
mod job;
mod look;
mod nested;
mod permits;
mod preview;
mod records;

use skyholm_game::{ItemTraits, declare_item};
use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use skyholm_data::nbt::compound;
    pub use skyholm_data::turn::Turn;
    pub use skyholm_data::{
        BlockKind, BlockPosExt, BlockStateExt, CompoundExt, Direction, DirectionExt, Hand, ItemStackExt,
    };
    pub use skyholm_formats::template::Template;
    pub use skyholm_game::{Inventory, chunks, middle_of};
    pub use skyholm_host::run_job;
    pub use skyholm_plugin::anyhow::{Context, Result, anyhow, bail, ensure};
    pub use skyholm_plugin::*;
    pub use skyholm_world::Area;

    pub use crate::config::Config;
    pub use crate::cube::Cube;
    pub use crate::item::{Capsule, State};
}

const NAME: &str = "capsule";

/// Capsules.
pub struct CapsulePlugin;

impl Plugin for CapsulePlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(config::load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        commands::all()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        let capsule = ItemTraits {
            is_lasting: true,
            takes_swings: true,
            stays_in_dispenser: true,
            is_block: false,
            is_portal: false,
            from_mod: Some(|tag| item::Capsule::from_mod(tag).into_stack()),
        };
        declare_item(setup, item::ID, capsule);
        let base = ItemTraits { is_block: true, from_mod: Some(|_| base::item()), ..ItemTraits::default() };
        declare_item(setup, base::ID, base);
        for build in [gifts::build, hands::build, base::build, flight::build, permits::build] {
            build(setup);
        }
        records::build(setup)?;
        for build in [preview::build, crafting::build, commands::build] {
            build(setup);
        }
        Ok(())
    }
}
