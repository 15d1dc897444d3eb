//! Island levels. The counts follow each change of a block, so nothing is ever scanned.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use skyholm_data::BlockKind;
use skyholm_host::block_counts::CountChange;
use skyholm_host::table::{Table, add_table};
use skyholm_plugin::*;
use skyholm_teams::{self as teams, TeamId};

use crate::config::Config;
use crate::islands::{Island, Site, island_mut, site};

#[derive(Default, Resource)]
pub struct Ranking {
    points: HashMap<TeamId, i64>,
    order: BTreeSet<(Reverse<i64>, TeamId)>,
}

impl Ranking {
    fn set(&mut self, team: TeamId, points: Option<i64>) {
        self.points.remove(&team).map(|old| self.order.remove(&(Reverse(old), team)));
        self.points.extend(points.map(|points| (team, points)));
        self.order.extend(points.map(|points| (Reverse(points), team)));
    }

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
    let points = site(world, Some(team)).map(|site| points_of(site, &Config::of(world)));
    world.resource_mut::<Ranking>().set(team, points);
}

/// Loads the islands, and ranks them as they are read.
pub fn load_islands(setup: &mut Setup) -> anyhow::Result<()> {
    let (config, mut ranking) = (Config::of(setup.world()), Ranking::default());
    let digest = |island: &Island| Vec::from_iter(counts_of(&island.site));
    add_table(setup, digest, |team, counts| {
        ranking.set(team, Some(config.values.total(counts.iter().copied())))
    })?;
    setup.world().insert_resource(ranking);
    Ok(())
}

pub fn rank_all(world: &mut World) {
    let (config, mut ranking) = (Config::of(world), Ranking::default());
    world
        .resource::<Table<Island>>()
        .scan(|team, island| ranking.set(team, Some(points_of(&island.site, &config))));
    world.insert_resource(ranking);
}

fn points_of(site: &Site, config: &Config) -> i64 {
    config.values.total(counts_of(site))
}

/// By each block's number. Digging up a generated surface does not count against an island.
fn counts_of(site: &Site) -> impl Iterator<Item = (u16, i32)> {
    site.counts
        .iter()
        .filter_map(|(block, &count)| Some((BlockKind::from_str(block)?.to_raw(), count.max(0))))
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
