//! Island levels. The counts follow each change of a block, so nothing is ever scanned.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use skyholm_host::block_counts::CountChange;
use skyholm_host::table::Table;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, TeamId};

use crate::config::Config;
use crate::islands::{Island, island_mut, site};

#[derive(Default, Resource)]
pub struct Ranking {
    points: HashMap<TeamId, i64>,
    order: BTreeSet<(Reverse<i64>, TeamId)>,
}

impl Ranking {
    pub fn points_of(&self, team: TeamId) -> i64 {
        self.points.get(&team).copied().unwrap_or(0)
    }

    /// The best first, and of equals the oldest.
    pub fn teams(&self) -> impl Iterator<Item = TeamId> {
        self.order.iter().map(|entry| entry.1)
    }
}

pub fn count_blocks(world: &mut World, changes: &[CountChange]) {
    let mut changed = BTreeSet::new();
    for change in changes {
        changed.extend(count(world, change));
    }
    changed.into_iter().for_each(|team| rank(world, team));
}

pub fn rank(world: &mut World, team: TeamId) {
    let config = Config::of(world);
    // Digging up a generated surface does not count against an island.
    let points = site(world, Some(team)).map(|site| {
        site.counts.iter().map(|(block, &count)| config.values.of(block) * i64::from(count.max(0))).sum()
    });
    let ranking = world.resource_mut::<Ranking>().into_inner();
    ranking.points.remove(&team).map(|old| ranking.order.remove(&(Reverse(old), team)));
    ranking.points.extend(points.map(|points| (team, points)));
    ranking.order.extend(points.map(|points| (Reverse(points), team)));
}

pub fn rank_all(world: &mut World) {
    world.init_resource::<Ranking>();
    for team in world.resource::<Table<Island>>().iter().map(|(team, _)| team).collect::<Vec<_>>() {
        rank(world, team);
    }
}

fn count(world: &mut World, change: &CountChange) -> Option<TeamId> {
    let team = teams::claimant(world, change.dimension, change.chunk)?;
    let (dimension, name) =
        (world.resource::<Dimensions>().get(change.dimension)?.name().to_owned(), change.kind.to_str());
    let island = island_mut(world, team)?;
    let site = island
        .former
        .iter_mut()
        .chain([&mut island.site])
        .find(|site| site.claim.contains(&dimension, change.chunk))?;
    let count = site.counts.remove(name).unwrap_or(0).saturating_add(change.change);
    site.counts.extend((count != 0).then(|| (name.to_owned(), count)));
    Some(team)
}
