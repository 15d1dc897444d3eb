//! Skyholm, a Minecraft server for lobby and island worlds.
//!
//! To run it with plugins of your own, call [`run_with`] from your `main`. [`plugin`] is the API for them.

use std::process::ExitCode;

pub use skyholm_plugin as plugin;

/// The set-up that a new server starts with, as paths within its folder and their contents.
const DEFAULT_FILES: &[(&str, &str)] = &[("config/skyholm.toml", include_str!("../config/skyholm.toml"))];

/// Runs the `skyholm` command line, with these plugins after the built-in ones.
pub fn run_with(plugins: Vec<Box<dyn plugin::Plugin>>) -> ExitCode {
    skyholm_app::main(DEFAULT_FILES, plugins)
}
