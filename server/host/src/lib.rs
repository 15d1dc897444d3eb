//! Internal to Skyholm: the ECS app. It owns the tick, dimensions, players, commands and saving, and
//! gives plugins their hooks. It knows no rule of the game beyond where a body can be.

pub mod access;
pub mod arrival;
pub mod backups;
pub mod block_counts;
pub mod boss_bar;
pub mod clock;
pub mod command;
mod commands;
pub mod dimension;
pub mod edit;
pub mod entity;
pub mod files;
pub mod functions;
pub mod generation;
pub mod guard;
pub mod landmarks;
pub mod level;
mod loading;
mod metrics;
mod opening;
pub mod packs;
mod permissions;
pub mod player;
pub mod plugin;
pub mod profile;
pub mod prompt;
mod proxy;
mod pulse;
pub mod regions;
mod saving;
pub mod scoreboard;
mod server;
pub mod table;
mod workers;

use std::path::PathBuf;

use bevy_ecs::prelude::*;
use skyholm_formats::config::{ServerProperties, SkyholmConfig};

pub use crate::loading::when_loaded;
pub use crate::metrics::Metrics;
pub use crate::opening::world_folder;
pub use crate::pulse::Pulse;
pub use crate::server::{Game, Server, TICK};
pub use crate::workers::{Workers, run_job, run_on_pool};

/// What the operator has set.
#[derive(Clone, Resource)]
pub struct Settings {
    /// The server's folder.
    pub folder: PathBuf,
    /// `server.properties`, with the command line's overrides.
    pub properties: ServerProperties,
    /// `config/skyholm.toml`.
    pub config: SkyholmConfig,
}
