//! Internal to Skyholm: teams, with their roles, invitations and claimed areas.
//!
//! It knows nothing of islands or bases. The plugins that make those create the teams, and decide who may join or leave.

mod claims;
mod commands;
mod protection;
mod registry;
mod restoring;
mod rights_menu;
mod team;

use skyholm_host::profile::name_islands;
use skyholm_plugin::*;

pub use crate::claims::Claim;
pub use crate::commands::with_team_forms;
pub use crate::registry::*;
pub use crate::restoring::{HomeKeeper, Rollback, keep_homes};
pub use crate::team::{Member, Right, Role, Team, TeamId};

/// Teams.
pub struct TeamsPlugin;

impl Plugin for TeamsPlugin {
    fn name(&self) -> &'static str {
        "teams"
    }

    fn commands(&self) -> Vec<Command> {
        let teams = Command::new("teams", 0, "Manages the members and rights of your team.");
        vec![with_team_forms(teams, ""), commands::team_chat(), restoring::command()]
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        // The table must be loaded for the guard to know what is claimed.
        registry::load(setup)?;
        name_islands(setup, |world, dimension, chunk| {
            Some(get(world, claimant(world, dimension, chunk)?)?.name().into())
        });
        setup
            .event::<MembershipEvent>()
            .guard(protection::protect_claims)
            .system(Phase::Simulate, registry::follow_renames);
        restoring::build(setup);
        setup.commands(self.commands());
        Ok(())
    }
}
