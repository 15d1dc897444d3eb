//! Internal to Skyholm: a building at the spawn of a new world, from the files of the Starter Structure mod.

mod building;
mod config;
mod protection;
mod signs;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

use crate::protection::Built;

const NAME: &str = "starter-structure";

/// The starter structure.
pub struct StarterStructurePlugin;

impl Plugin for StarterStructurePlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(config::load)
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup
            .saved_resource::<Built>()?
            .guard(protection::protect)
            .system(Phase::Simulate, building::follow_reloads);
        building::start(setup.world());
        Ok(())
    }
}
