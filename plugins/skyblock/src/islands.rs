//! What is saved of islands. A team's is in the same checkpoint as its blocks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use skyholm_host::table::Table;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Claim, TeamId};

use crate::config::Config;
use crate::spiral::Spiral;

/// What belongs to no team.
#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Layout {
    pub spiral: Spiral,
    pub spawn: Option<Site>,
    /// The world spawn as the spawn island left it. If an operator moves that, new players follow.
    pub world_spawn: [i32; 3],
    /// The template that `manage islandShape` chose.
    pub shape: Option<String>,
}

impl SavedState for Layout {
    const KEY: &'static str = "skyblock";
    const VERSION: i32 = 1;
}

/// A team's island, under the team's id.
#[derive(Serialize, Deserialize)]
pub struct Island {
    pub site: Site,
    /// What resets have left behind, oldest first. They stay as they were, and stay claimed.
    pub former: Vec<Site>,
    pub reset_count: i32,
    /// Whether the team has had its spreads in the Nether.
    #[serde(default)]
    pub has_nether_spreads: bool,
}

impl SavedState for Island {
    const KEY: &'static str = "skyblock_islands";
    const VERSION: i32 = 1;
}

/// One built template.
#[derive(Clone, Serialize, Deserialize)]
pub struct Site {
    pub template: String,
    /// Its lowest corner.
    pub origin: [i32; 3],
    /// Its cell of the grid.
    pub claim: Claim,
    /// In the world. There is at least one.
    pub spawns: Vec<SpawnPoint>,
    pub first_spawns: Vec<SpawnPoint>,
    pub spreads: Vec<PlacedSpread>,
    /// How many more of each block its cell holds than the generator put there.
    pub counts: BTreeMap<String, i32>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SpawnPoint {
    /// The block in which feet arrive.
    pub position: [i32; 3],
    pub yaw: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PlacedSpread {
    pub name: String,
    pub position: [i32; 3],
}

impl SpawnPoint {
    /// Facing the nearest of the four ways, since the mod's files know no others.
    pub fn facing(position: [i32; 3], yaw: f32) -> Self {
        Self { position, yaw: ((yaw / 90.0).round() * 90.0).rem_euclid(360.0) }
    }
}

impl Site {
    pub fn dimension(&self, world: &World) -> DimensionId {
        world.resource::<Dimensions>().find(&self.claim.dimension).unwrap_or(DimensionId::OVERWORLD)
    }

    pub fn arrival(&self, world: &World) -> Arrival {
        let (dimension, config) = (self.dimension(world), Config::of(world));
        let place = |point: &SpawnPoint| {
            let mut place = Location::at_block(dimension, point.position.into(), point.yaw);
            // A little above the ground, as in the mod.
            place.position.y += 0.2;
            place
        };
        let first = self.spawns.first().copied().unwrap_or(SpawnPoint { position: self.origin, yaw: 0.0 });
        let arrival = Arrival::from(place(&first)).or_at(self.spawns.iter().skip(1).map(place));
        arrival.searching(config.spawn.search_radius).also_on(config.spawn.ground.clone()).never_in_void()
    }
}

/// The site of a team, or for `None` the spawn island.
pub fn site(world: &World, team: Option<TeamId>) -> Option<&Site> {
    match team {
        Some(team) => Some(&world.resource::<Table<Island>>().get(team)?.site),
        None => world.resource::<Layout>().spawn.as_ref(),
    }
}

pub fn site_mut(world: &mut World, team: Option<TeamId>) -> Option<&mut Site> {
    match team {
        Some(team) => Some(&mut island_mut(world, team)?.site),
        None => world.resource_mut::<Layout>().into_inner().spawn.as_mut(),
    }
}

pub fn island_mut(world: &mut World, team: TeamId) -> Option<&mut Island> {
    world.resource_mut::<Table<Island>>().into_inner().get_mut(team)
}

/// A player's team, if it has an island.
pub fn team_of(world: &World, player: Entity) -> Option<TeamId> {
    teams::team_of(world, world.get::<Player>(player)?.uuid())
        .filter(|&team| site(world, Some(team)).is_some())
}

/// A team's home, or where those with no team go.
pub fn arrival_of(world: &World, team: Option<TeamId>) -> Arrival {
    match team.and_then(|team| site(world, Some(team))) {
        Some(site) => site.arrival(world),
        None if Config::of(world).world.leaves_to_overworld => {
            Arrival::from(spawn_location(world)).never_in_void()
        }
        None => spawn_arrival(world),
    }
}

/// Makes a team's claims and rank follow a change of its sites.
pub fn refresh(world: &mut World, team: TeamId) -> Option<()> {
    let island = world.resource::<Table<Island>>().get(team)?;
    let claims = island.former.iter().chain([&island.site]).map(|site| site.claim.clone()).collect();
    crate::level::rank(world, team);
    teams::set_claims(world, team, claims)
}

/// Deletes a team. Its blocks stay, and are no longer protected.
pub fn delete(world: &mut World, team: TeamId) {
    teams::delete(world, team);
    world.resource_mut::<Table<Island>>().remove(team);
    crate::level::rank(world, team);
}

/// Takes someone out of their team, and deletes that if it is now empty and the config asks for it.
pub fn leave(world: &mut World, uuid: Uuid) -> Option<TeamId> {
    let team = teams::leave(world, uuid)?;
    if Config::of(world).deletes_empty_teams && teams::get(world, team)?.members().is_empty() {
        delete(world, team);
    }
    Some(team)
}
