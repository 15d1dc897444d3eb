//! Internal to Skyholm: spawners, which bring mobs by the files of Lycanites Mobs.
//!
//! A trigger makes a firing. If its spawner's conditions hold, the firing waits in a queue, positions are sought for
//! it, and a wave of mobs is tried at them.

mod blocks;
mod commands;
mod conditions;
mod config;
mod creatures;
mod entries;
mod firing;
mod locations;
mod names;
mod natural;
mod reactions;
mod running;
mod spawner;
mod timers;
mod triggers;
mod wave;
mod why;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

pub use crate::commands::{lm, switch_forms};
pub use crate::conditions::{Conditions, Occasion};
pub use crate::config::{FOLDER, SettingsFiles, allows_dimension, report_unknown_type};
pub use crate::names::dimension_named;
pub use crate::running::{EVENT_KEY, RunningEvent, RunningEvents, level_boosts, on_event_tick};

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use rand::Rng;
    pub use rand::seq::SliceRandom;
    pub use skyholm_data::{BlockKind, BlockPosExt, BlockStateExt, BlockTag, GameMode, short_id};
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_game::{Spot, chance, chunks, middle_of};
    pub use skyholm_host::clock::Clock;
    pub use skyholm_plugin::*;
    pub use skyholm_world::{Area, ChunkMap};

    pub use crate::conditions::{Conditions, Occasion};
    pub use crate::config::Config;
    pub use crate::names::Names;
    pub use crate::spawner::Spawner;
}

const NAME: &str = "spawners";

/// Spawners.
pub struct SpawnersPlugin;

impl Plugin for SpawnersPlugin {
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
        setup.world().init_resource::<RunningEvents>();
        // Within a phase, systems run in this order.
        for build in [timers::build, reactions::build, firing::build, natural::build, commands::build] {
            build(setup);
        }
        Ok(())
    }
}
