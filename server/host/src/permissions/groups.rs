//! Who is in which group, and the order in which a player's groups are asked.

use std::collections::BTreeSet;

use bevy_ecs::prelude::*;
use skyholm_data::Uuid;
use skyholm_net::Profile;

use super::Resolved;
use super::rule::Rule;
use crate::player::Player;

/// The group that everyone is in.
const DEFAULT_GROUP: &str = "default";

/// The groups that are in force.
#[derive(Default, Resource)]
pub struct Groups(pub Vec<Group>);

#[derive(Default)]
pub struct Group {
    pub name: String,
    /// The indexes of those that it inherits.
    pub parents: Vec<usize>,
    pub rules: Vec<Rule>,
    pub uuids: Vec<Uuid>,
    pub names: Vec<String>,
    /// The operator level from which a player is a member without being listed.
    pub from_level: Option<u8>,
}

impl Groups {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Some groups, with all that they inherit.
    pub fn with_ancestors(&self, start: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut found, mut waiting) = (BTreeSet::new(), Vec::from_iter(start));
        while let Some(index) = waiting.pop() {
            if found.insert(index) {
                waiting.extend(&self.0[index].parents);
            }
        }
        found
    }

    pub(super) fn resolve(&self, player: &Player, level: u8) -> Option<Resolved> {
        if self.is_empty() {
            return None;
        }
        // An account's name is its own in any case. Without accounts, `ada` and `Ada` are two players.
        let has_account = Profile::offline(player.name()).uuid != player.uuid();
        let is_named = |name: &String| {
            name == player.name() || (has_account && name.eq_ignore_ascii_case(player.name()))
        };
        let is_member = |group: &Group| {
            group.uuids.contains(&player.uuid())
                || group.names.iter().any(is_named)
                || group.from_level.is_some_and(|least| level >= least)
        };
        let common = self.with_ancestors(self.0.iter().position(|group| group.name == DEFAULT_GROUP));
        let own = self.with_ancestors((0..self.0.len()).filter(|&index| is_member(&self.0[index])));
        let tiers = [self.heirs_first(&own - &common), self.heirs_first(common)].concat();
        let rules_of = |tier: &Vec<usize>| -> Vec<Rule> {
            tier.iter().flat_map(|&index| self.0[index].rules.clone()).collect()
        };
        Some(Resolved {
            level,
            tiers: tiers.iter().map(rules_of).collect(),
            group_names: tiers.iter().flatten().map(|&index| self.0[index].name.clone()).collect(),
        })
    }

    /// Sorts groups into tiers, each group before all that it inherits. A file with a cycle is never in force.
    fn heirs_first(&self, mut left: BTreeSet<usize>) -> Vec<Vec<usize>> {
        let next_tier = || {
            let inherited: BTreeSet<usize> =
                left.iter().flat_map(|&index| self.0[index].parents.iter().copied()).collect();
            let tier: Vec<usize> = left.difference(&inherited).copied().collect();
            left.retain(|index| inherited.contains(index));
            (!tier.is_empty()).then_some(tier)
        };
        std::iter::from_fn(next_tier).collect()
    }
}
