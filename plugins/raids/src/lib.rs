//! Internal to Skyholm: raids, with the four harder tiers and the raiders of DifficultRaids.
//!
//! A raid keeps no list of its raiders. They are the living, loaded mobs near it whose NBT has its id, so one that
//! falls into the void or is unloaded can never hold it up.

mod abilities;
mod bar;
mod commands;
mod config;
mod gear;
mod ground;
mod members;
mod omen;
mod progress;
mod raid;
mod rewards;
mod roster;
mod tuning;
mod waves;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use rand::Rng;
    pub use rand::seq::SliceRandom;
    pub use skyholm_data::nbt::compound;
    pub use skyholm_data::protocol::Sound;
    pub use skyholm_data::{BlockPosExt, BlockStateExt, CompoundExt, Difficulty};
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_game::wild::{self, Dress};
    pub use skyholm_game::{chance, chunks, difficulty, middle_of};
    pub use skyholm_plugin::*;

    pub use crate::config::Config;
    pub use crate::raid::{Raid, Raids};
    pub use crate::roster::Tier;
}

const NAME: &str = "raids";

/// Raids.
pub struct RaidsPlugin;

impl Plugin for RaidsPlugin {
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
        setup.saved_resource::<raid::Raids>()?;
        abilities::build(setup)?;
        // Within a phase, systems run in this order.
        for build in [omen::build, progress::build, members::build, rewards::build, commands::build] {
            build(setup);
        }
        Ok(())
    }
}
