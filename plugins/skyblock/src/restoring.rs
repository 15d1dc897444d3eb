//! What a restore from a backup does to an island's record.

use std::io;

use skyholm_host::backups::Archive;
use skyholm_host::table::read_record;
use skyholm_plugin::*;
use skyholm_teams::{Claim, HomeKeeper, Rollback, TeamId};

use crate::islands::{Island, island_mut, refresh, site};

pub const KEEPER: HomeKeeper =
    HomeKeeper { home: |world, team| Some(site(world, Some(team))?.arrival(world)), read };

fn read(archive: &mut Archive, team: TeamId) -> io::Result<Option<Rollback>> {
    let Some(saved) = read_record::<Island>(archive, team)? else { return Ok(None) };
    Ok(Some(Box::new(move |world: &mut World, claims: &[Claim]| _ = roll_back(world, team, saved, claims))))
}

/// The backup's counts are from the same tick as its blocks, so the level is right with nothing scanned.
fn roll_back(world: &mut World, team: TeamId, saved: Island, restored: &[Claim]) -> Option<()> {
    let (island, home) = (island_mut(world, team)?, saved.site.claim.clone());
    for old in saved.former.into_iter().chain([saved.site]).filter(|old| restored.contains(&old.claim)) {
        if let Some(own) =
            island.former.iter_mut().chain([&mut island.site]).find(|own| own.claim == old.claim)
        {
            *own = old;
        }
    }
    // After a reset the team moves back, and keeps the newer island as a former one.
    if let Some(former) = island.former.iter_mut().find(|own| own.claim == home) {
        std::mem::swap(former, &mut island.site);
    }
    refresh(world, team)
}
