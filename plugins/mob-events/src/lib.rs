//! Internal to Skyholm: mob events, from the files of Lycanites Mobs.
//!
//! An event is a named timer in one dimension. The spawners that name it are live while it runs.

mod altars;
mod announcements;
mod arena;
mod commands;
mod config;
mod event;
mod ledger;
mod running;
mod starts;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use rand::Rng;
    pub use skyholm_data::{BlockKind, BlockPosExt, BlockStateExt, Difficulty, short_id};
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_game::{DAY, Spot, chance, chunks, difficulty, middle_of};
    pub use skyholm_plugin::*;
    pub use skyholm_spawners::{Conditions, Occasion};

    pub use crate::config::Config;
    pub use crate::event::MobEvent;
    pub use crate::ledger::{Ledger, Run};
}

const NAME: &str = "mob-events";

/// Mob events.
pub struct MobEventsPlugin;

impl Plugin for MobEventsPlugin {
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
        setup.saved_resource::<ledger::Ledger>()?;
        // Within a phase, systems run in this order.
        for build in [starts::build, running::build, announcements::build, altars::build, commands::build] {
            build(setup);
        }
        Ok(())
    }
}
