//! Internal to Skyholm: the skyblock plugin. A void world with a spawn island, and an island for each player.

mod building;
mod commands;
mod islands;
mod spiral;
mod welcome;

use skyholm_plugin::*;

use crate::islands::Islands;

/// The `level-type` in which the plugin acts. It is Skyblock Builder's own.
const LEVEL_TYPE: &str = "skyblockbuilder:skyblock";

/// Sky islands.
pub struct SkyblockPlugin;

impl Plugin for SkyblockPlugin {
    fn name(&self) -> &'static str {
        "skyblock"
    }

    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        vec![(LEVEL_TYPE, Generator::void("plains"))]
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup.command(commands::skyblock());
        // In any other world, an island could land on top of what someone has built.
        if setup.world().resource::<Level>().level_type() == Some(LEVEL_TYPE) {
            setup.saved_resource::<Islands>()?;
            building::prepare(setup.world())?;
            setup
                .system(Phase::Simulate, welcome::offer_an_island)
                .system(Phase::Simulate, welcome::respawn_at_home);
        }
        Ok(())
    }
}
