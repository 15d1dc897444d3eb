//! What becomes of a base when its party ends. Its team stays, with no members, and so do its number and its claim.

use serde::{Deserialize, Serialize};
use skyholm_host::regions;

use crate::building::{check_free, free_name};
use crate::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Archive {
    pub id: String,
    pub owner: Member,
    /// In Unix seconds.
    pub archived_at: i64,
    /// Whether the next start deletes it.
    pub is_to_be_purged: bool,
}

/// Ends a party, whoever of it is online, and gives the id of its archive if it had a base.
pub fn disband(world: &mut World, team: TeamId) -> Option<String> {
    let members = teams::get(world, team)?.members().to_vec();
    members.iter().for_each(|member| _ = teams::leave(world, member.uuid));
    let owner = members.into_iter().max_by_key(|member| member.role).filter(|_| base(world, team).is_some());
    let Some(owner) = owner else { return teams::delete(world, team).and(None) };
    put_away(world, team, owner)
}

pub fn put_away(world: &mut World, team: TeamId, owner: Member) -> Option<String> {
    let mut ledger = world.resource_mut::<Ledger>();
    let id = format!("{}-{}", owner.name, ledger.archived_count);
    ledger.archived_count += 1;
    teams::rename(world, team, &free_name(world, &id)).ok();
    teams::get_mut(world, team)?.invited.clear();
    let archived_at = chrono::Utc::now().timestamp();
    base_mut(world, team)?.archive =
        Some(Archive { id: id.clone(), owner, archived_at, is_to_be_purged: false });
    Some(id)
}

/// Every archived base, oldest first.
pub fn all(world: &World) -> Vec<(TeamId, Archive)> {
    let mut all = Vec::new();
    world
        .resource::<Table<Base>>()
        .scan(|team, base| all.extend(base.archive.clone().map(|own| (team, own))));
    all
}

/// Gives a base back to its owner, under the team's old number.
pub fn restore(world: &mut World, team: TeamId, archive: Archive) -> Result<(), String> {
    check_free(world, &archive.owner)?;
    teams::rename(world, team, &free_name(world, &format!("{}'s Party", archive.owner.name)))?;
    teams::join(world, team, archive.owner)?;
    base_mut(world, team).into_iter().for_each(|base| base.archive = None);
    Ok(())
}

/// Deletes a base's files, and then its record. It is for the start, and one that is cut short is done again.
pub fn purge(world: &mut World, team: TeamId) {
    let Some(own) = base(world, team) else { return };
    let id = own.archive.as_ref().map_or(String::new(), |archive| archive.id.clone());
    if let Err(error) = regions::delete(world, &own.dimension, own.private.is_none().then_some(own.regions)) {
        return tracing::error!("The base {id} could not be purged, and the next start tries again: {error}");
    }
    world.resource_mut::<Table<Base>>().remove(team);
    teams::delete(world, team);
    tracing::info!("Purged the base {id}");
}
