//! What is saved: each base under its team's number, and what belongs to the whole world.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use skyholm_host::table::add_table;

use crate::allocation::Cursor;
use crate::archive::{self, Archive};
use crate::prelude::*;
use crate::private::{Private, Reopening};

#[derive(Serialize, Deserialize)]
pub struct Base {
    pub definition: String,
    pub dimension: String,
    pub regions: Regions,
    pub private: Option<Private>,
    /// The x and z of the column in which the spawn is looked for, and between them how far above its top that is.
    pub column: [i32; 3],
    /// It is worked out once.
    pub spawn: Option<[i32; 3]>,
    pub archive: Option<Archive>,
}

impl SavedState for Base {
    const KEY: &'static str = "team_bases";
    const VERSION: i32 = 1;
}

#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Ledger {
    pub lobby: Option<Lobby>,
    /// By shared dimension.
    pub cursors: BTreeMap<String, Cursor>,
    pub archived_count: u32,
}

impl SavedState for Ledger {
    const KEY: &'static str = "team_bases_world";
    const VERSION: i32 = 1;
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Lobby {
    pub dimension: String,
    pub spawn: [i32; 3],
    /// New players arrive in the lobby for as long as the world spawn stays here.
    pub world_spawn: [i32; 3],
}

/// Loads the bases, carries out the purges that wait, and opens the private dimensions.
pub fn load(setup: &mut Setup) -> anyhow::Result<()> {
    let (mut purges, mut reopening) = (Vec::new(), Reopening::default());
    let digest = |base: &Base| {
        let is_to_be_purged = base.archive.as_ref().is_some_and(|archive| archive.is_to_be_purged);
        (is_to_be_purged, base.private.clone().map(|own| (own, base.dimension.clone())))
    };
    add_table(setup, digest, |team, (is_to_be_purged, private)| match private {
        _ if *is_to_be_purged => purges.push(team),
        Some((private, dimension)) => reopening.add(private, dimension),
        None => {}
    })?;
    purges.into_iter().for_each(|team| archive::purge(setup.world(), team));
    reopening.finish(setup.world());
    Ok(())
}

pub fn base(world: &World, team: TeamId) -> Option<&Base> {
    world.resource::<Table<Base>>().get(team)
}

pub fn base_mut(world: &mut World, team: TeamId) -> Option<&mut Base> {
    world.resource_mut::<Table<Base>>().into_inner().get_mut(team)
}

/// A player's team, if it has a base.
pub fn party_of(world: &World, player: Entity) -> Option<TeamId> {
    teams::team_of(world, world.get::<Player>(player)?.uuid()).filter(|&team| base(world, team).is_some())
}
