//! Internal to Skyholm: sky islands for teams, from the files of the Skyblock Builder mod.

mod building;
mod commands;
mod config;
mod exports;
mod islands;
mod level;
mod membership;
mod menu;
mod portals;
mod protection;
mod restoring;
mod saver;
mod spiral;

use skyholm_host::block_counts::on_block_counts;
use skyholm_host::packs::{FirstSpawnOwner, Loader, ReloadedEvent, SpawnRank};
use skyholm_plugin::*;

use crate::config::Config;
use crate::islands::Layout;

const NAME: &str = "skyblock";
/// The `level-type` in which the plugin acts. It is Skyblock Builder's own.
const LEVEL_TYPE: &str = "skyblockbuilder:skyblock";

/// Sky islands.
pub struct SkyblockPlugin;

impl Plugin for SkyblockPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        vec![(LEVEL_TYPE, Generator::void("plains"))]
    }

    fn loader(&self) -> Option<Loader> {
        Some(config::load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        // The operators' level is the config's, which has not been read yet.
        commands::all(0).into_iter().chain([saver::command(0)]).collect()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        let config = Config::of(setup.world());
        let has_lobby = matches!(setup.world().resource::<FirstSpawnOwner>().0, Some((SpawnRank::Lobby, _)));
        // In any other world, an island could land on top of what someone has built.
        if has_lobby || !config.world.acts_in(setup.world().resource::<Level>().level_type()) {
            let reason = if has_lobby { commands::HAS_LOBBY } else { commands::NO_ISLANDS };
            if config.is_present {
                tracing::info!("{reason}");
            }
            // Islands are built in any world, and then saved as templates.
            saver::build(setup, config.permissions.operator_level);
            setup.command(commands::refusal(reason));
            return Ok(());
        }
        anyhow::ensure!(
            skyholm_teams::is_on(setup.world()),
            "it needs the teams plugin, which is switched off"
        );
        level::load_islands(setup)?;
        setup.saved_resource::<Layout>()?.guard(protection::protect_spawn);
        add_spawn_guard(setup, protection::allows_spawn);
        commands::all(config.permissions.operator_level)
            .into_iter()
            .for_each(|command| _ = setup.command(command));
        saver::build(setup, config.permissions.operator_level);
        on_block_counts(setup, level::count_blocks);
        skyholm_teams::keep_homes(setup, restoring::KEEPER);
        skyholm_game::plan_portals(setup, portals::plan);
        building::prepare(setup.world());
        setup
            .system(Phase::Simulate, membership::follow_changes)
            .system(Phase::Simulate, membership::respawn_at_home)
            .system(Phase::Simulate, protection::heal_at_spawn)
            .system(Phase::Simulate, follow_reloads);
        Ok(())
    }
}

/// Brings what was worked out from the old config up to date.
fn follow_reloads(mut reloads: EventReader<ReloadedEvent>, mut commands: Commands) {
    if reloads.iter().count() > 0 {
        commands.add(|world: &mut World| {
            level::rank_all(world);
            building::apply_spawn(world);
            world
                .resource::<Players>()
                .all()
                .to_vec()
                .into_iter()
                .for_each(|player| membership::show_team(world, player));
        });
    }
}
