//! Skyholm, a Minecraft server for lobby and island worlds.
//!
//! To run it with plugins of your own, call [`run_with`] from your `main`. [`plugin`] is the API for them.

use std::process::ExitCode;

pub use skyholm_plugin as plugin;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$((concat!("config/", $name), include_str!(concat!("../config/", $name)))),*] };
}

/// The set-up that a new server starts with, as paths within its folder and their contents.
const DEFAULT_FILES: &[(&str, &str)] = embedded![
    "skyholm.toml",
    "stand-ins.json5",
    "capsule-common.toml",
    "capsule/loot/common/lamp_post.snbt",
    "capsule/loot/common/wood_pile.snbt",
    "capsule/loot/rare/study.snbt",
    "capsule/loot/uncommon/covered_well.snbt",
    "capsule/loot/uncommon/smithy.snbt",
    "capsule/prefabs/cobblestone_generator.snbt",
    "capsule/prefabs/footbridge.snbt",
    "capsule/prefabs/platform.snbt",
    "capsule/prefabs/wheat_field.snbt",
    "capsule/starters/field_kitchen.snbt",
    "capsule/starters/lean_to.snbt",
    "capsule/starters/seed_bed.snbt",
    "skyblockbuilder/levels.json5",
    "skyblockbuilder/permissions.json5",
    "skyblockbuilder/spawn.json5",
    "skyblockbuilder/templates.json5",
    "skyblockbuilder/templates/frost.snbt",
    "skyblockbuilder/templates/meadow.snbt",
    "skyblockbuilder/templates/oasis.snbt",
    "skyblockbuilder/templates/spawn.snbt",
];

/// Runs the `skyholm` command line, with these plugins after the built-in ones.
pub fn run_with(plugins: Vec<Box<dyn plugin::Plugin>>) -> ExitCode {
    skyholm_app::main(DEFAULT_FILES, plugins)
}
