//! Internal to Skyholm: a lobby, and a base or a dimension for each team, from the files of FTB Team Bases.

mod allocation;
mod archive;
mod building;
mod commands;
mod config;
mod lobby;
mod membership;
mod nether;
mod portal;
mod private;
mod records;
mod travel;

use skyholm_host::packs::{FirstSpawnOwner, Loader, ReloadedEvent};

use crate::prelude::*;

mod prelude {
    pub use std::sync::Arc;

    pub use skyholm_formats::region::Regions;
    pub use skyholm_game::chunks;
    pub use skyholm_host::prompt::command_button;
    pub use skyholm_host::table::Table;
    pub use skyholm_plugin::*;
    pub use skyholm_teams::{self as teams, Member, Role, TeamId};
    pub use skyholm_world::Area;

    pub use crate::config::Config;
    pub use crate::records::{Base, Ledger, base, base_mut, party_of};
}

const NAME: &str = "team-bases";
/// The namespace of the mod's ids, which packs use.
const NAMESPACE: &str = "ftbteambases:";

/// Team bases.
pub struct TeamBasesPlugin;

impl Plugin for TeamBasesPlugin {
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
        portal::declare_item(setup);
        let world = setup.saved_resource::<Ledger>()?.world();
        if !world.resource::<FirstSpawnOwner>().is(NAME) && world.resource::<Ledger>().lobby.is_none() {
            setup.system(Phase::Simulate, ask_for_restart);
            return Ok(());
        }
        anyhow::ensure!(teams::is_on(world), "it needs the teams plugin, which is switched off");
        records::load(setup)?;
        // Nothing in a base's record depends on its blocks.
        teams::keep_homes(setup, teams::HomeKeeper { home: travel::arrival_of, read: |_, _| Ok(None) });
        let parts = [
            lobby::build,
            building::build,
            membership::build,
            portal::build,
            nether::build,
            private::build,
            commands::build,
        ];
        parts.into_iter().for_each(|build| build(setup));
        Ok(())
    }
}

fn ask_for_restart(mut reloads: EventReader<ReloadedEvent>, config: Res<config::Current>) {
    if reloads.iter().count() > 0 && !config.0.definitions.is_empty() {
        tracing::warn!(
            "The lobby and its bases come with the next start, since this one had no base definitions"
        );
    }
}
