//! Internal to Skyholm: spawn rules and subbiomes, from the data packs of Pokécube.
//!
//! A rule lists species under presets, and a preset is made of matchers and other presets.

mod commands;
mod config;
mod despawning;
mod formula;
mod here;
mod matchers;
mod presets;
mod rules;
mod setter;
mod settings;
mod spawning;
mod species;
mod subbiomes;

use skyholm_game::add_game_rule;
use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use rand::Rng;
    pub use skyholm_data::{BlockKind, BlockPosExt, BlockStateExt, short_id};
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_game::{Spot, chance, middle_of, wild};
    pub use skyholm_plugin::*;
    pub use skyholm_world::Area;

    pub use crate::config::Config;
    pub use crate::formula::Formula;
}

const NAME: &str = "spawn-rules";

/// Spawn rules.
pub struct SpawnRulesPlugin;

impl Plugin for SpawnRulesPlugin {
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
        for (name, default) in despawning::GAME_RULES.into_iter().chain([(spawning::GAME_RULE, "true")]) {
            add_game_rule(setup, name, default);
        }
        for build in [subbiomes::build, setter::build, spawning::build, despawning::build, commands::build] {
            build(setup);
        }
        Ok(())
    }
}
