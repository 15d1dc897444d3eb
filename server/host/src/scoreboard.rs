//! Vanilla's scoreboard: objectives with their scores, what is displayed, and teams.

mod arguments;
mod clients;
mod criteria;
mod file;
mod teams;

use std::collections::{BTreeMap, BTreeSet};

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use self::arguments::{DisplaySlot, ObjectiveName, OneHolder, RenderType, TeamName};
pub use self::arguments::{Operation, ScoreHolders};
pub(crate) use self::criteria::Criterion;
pub(crate) use self::teams::{CollisionRule, Team, TeamColour, Visibility, bracketed, with_team};
pub use self::teams::{announce_death, are_allies, join_team, may_collide, team_of};
use crate::command::{CommandError, unknown};
use crate::entity::Tracked;
use crate::player::Player;
use crate::plugin::{CoreSetup, Phase, Setup};

const MAX_OBJECTIVE_COUNT: usize = 8192;
/// They are all written again in each checkpoint after a change.
const MAX_SCORE_COUNT: usize = 1 << 18;

/// Every score and team. A holder is a player's name, another entity's UUID, or any word.
#[derive(Default, Resource)]
pub struct Scoreboard {
    objectives: BTreeMap<String, Objective>,
    /// The names of the objectives.
    by_criterion: FxHashMap<String, Vec<String>>,
    score_count: usize,
    /// The objective in each slot, by the protocol's number for it.
    displayed: BTreeMap<usize, String>,
    teams: BTreeMap<String, Team>,
    /// Each holder's team.
    members: FxHashMap<String, String>,
    is_unsaved: bool,
    are_displays_unsent: bool,
    are_teams_unsent: bool,
}

pub(crate) struct Objective {
    pub criterion: Criterion,
    /// JSON.
    pub title: String,
    pub render_type: RenderType,
    scores: FxHashMap<String, Score>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Score {
    pub value: i32,
    /// Whether `/trigger` may change it.
    pub is_enabled: bool,
}

/// The name under which an entity holds scores and joins teams.
pub fn holder_of(world: &World, entity: Entity) -> String {
    let uuid = || world.get::<Tracked>(entity).map_or(String::new(), |own| own.uuid().to_string());
    world.get::<Player>(entity).map_or_else(uuid, |player| player.name().to_owned())
}

/// A holder's score, if there is such an objective and they have one.
pub fn score(world: &World, holder: &str, objective: &str) -> Option<i32> {
    Some(world.resource::<Scoreboard>().objectives.get(objective)?.score(holder)?.value)
}

/// Says whether there is such an objective, and room for the score.
pub fn set_score(world: &mut World, holder: &str, objective: &str, value: i32) -> bool {
    world.resource_mut::<Scoreboard>().change(holder, objective, |score| score.value = value).is_ok()
}

/// Drops the scores and the team of an entity that has ended for good.
pub fn forget(world: &mut World, entity: Entity) {
    let board = world.resource::<Scoreboard>();
    if board.score_count > 0 || !board.members.is_empty() {
        let (holder, mut board) = (holder_of(world, entity), world.resource_mut::<Scoreboard>());
        board.reset(&holder, None);
        board.leave(&holder);
    }
}

pub(crate) fn build(setup: &mut Setup) -> anyhow::Result<()> {
    let board = file::load(setup.world())?;
    setup.world().insert_resource(board);
    setup
        .system(Phase::Send, clients::send_changes)
        .before_checkpoint(file::record)
        .guard(teams::stop_friendly_fire);
    Ok(())
}

impl Objective {
    pub fn score(&self, holder: &str) -> Option<Score> {
        self.scores.get(holder).copied()
    }
}

impl Scoreboard {
    /// Whether an objective has a criterion, as vanilla saves it: `minecraft.custom:minecraft.jump`, for example.
    pub fn tracks(&self, criterion: &str) -> bool {
        self.by_criterion.contains_key(criterion)
    }

    /// Whether there is no objective at all.
    pub fn is_idle(&self) -> bool {
        self.objectives.is_empty()
    }

    /// Changes a player's score in each objective of a criterion.
    pub fn update(&mut self, criterion: &str, holder: &str, change: impl Fn(i32) -> i32) {
        for objective in self.by_criterion.get(criterion).cloned().unwrap_or_default() {
            // At the limit of scores, a new one is not counted.
            _ = self.change(holder, &objective, |score| score.value = change(score.value));
        }
    }

    pub(crate) fn objectives(&self) -> &BTreeMap<String, Objective> {
        &self.objectives
    }

    pub(crate) fn objective(&self, name: &str) -> Result<&Objective, CommandError> {
        self.objectives.get(name).ok_or_else(|| unknown("objective", name, self.objectives.keys()))
    }

    /// Refuses one whose scores the game sets.
    pub(crate) fn check_writable(&self, name: &str) -> Result<(), CommandError> {
        let is_read_only = self.objective(name)?.criterion.is_read_only();
        if is_read_only { Err(format!("The objective {name} is read-only").into()) } else { Ok(()) }
    }

    pub(crate) fn objective_mut(&mut self, name: &str) -> Result<&mut Objective, CommandError> {
        self.objective(name)?;
        self.touch(name);
        Ok(self.objectives.get_mut(name).expect("it was just found"))
    }

    pub(crate) fn add_objective(
        &mut self,
        name: &str,
        criterion: Criterion,
        title: String,
    ) -> Result<(), CommandError> {
        if self.objectives.contains_key(name) {
            return Err("An objective already exists by that name".into());
        }
        if self.objectives.len() >= MAX_OBJECTIVE_COUNT {
            return Err(format!("The limit is {MAX_OBJECTIVE_COUNT} objectives").into());
        }
        self.insert_objective(name, criterion, title);
        Ok(())
    }

    pub(crate) fn remove_objective(&mut self, name: &str) -> Result<(), CommandError> {
        self.score_count -= self.objective_mut(name)?.scores.len();
        self.objectives.remove(name);
        self.displayed.retain(|_, shown| shown != name);
        self.by_criterion.retain(|_, names| {
            names.retain(|own| own != name);
            !names.is_empty()
        });
        Ok(())
    }

    /// Says whether that is a change.
    pub(crate) fn display(&mut self, slot: DisplaySlot, objective: Option<&str>) -> bool {
        let old = match objective {
            Some(name) => self.displayed.insert(slot.0, name.to_owned()),
            None => self.displayed.remove(&slot.0),
        };
        let is_new = old.as_deref() != objective;
        self.is_unsaved |= is_new;
        self.are_displays_unsent |= is_new;
        is_new
    }

    /// Changes a score, which starts at 0, and gives its new value.
    pub(crate) fn change(
        &mut self,
        holder: &str,
        objective: &str,
        change: impl FnOnce(&mut Score),
    ) -> Result<i32, CommandError> {
        let old = self.objective(objective)?.score(holder);
        if old.is_none() && self.score_count >= MAX_SCORE_COUNT {
            return Err(format!("The limit is {MAX_SCORE_COUNT} scores").into());
        }
        let mut new = old.unwrap_or_default();
        change(&mut new);
        if old != Some(new) {
            self.score_count += usize::from(old.is_none());
            self.objective_mut(objective)?.scores.insert(holder.to_owned(), new);
        }
        Ok(new.value)
    }

    /// Drops a holder's score in one objective, or in all.
    pub(crate) fn reset(&mut self, holder: &str, objective: Option<&str>) {
        let wanted = self.objectives.iter_mut().filter(|(name, _)| objective.is_none_or(|own| own == *name));
        let held = wanted.filter_map(|(name, own)| own.scores.remove(holder).map(|_| name.clone()));
        for name in held.collect::<Vec<_>>() {
            self.score_count -= 1;
            self.touch(&name);
        }
    }

    /// All who have a score.
    pub(crate) fn holders(&self) -> BTreeSet<&String> {
        self.objectives.values().flat_map(|objective| objective.scores.keys()).collect()
    }

    fn insert_objective(&mut self, name: &str, criterion: Criterion, title: String) {
        self.by_criterion.entry(criterion.0.clone()).or_default().push(name.to_owned());
        let render_type = RenderType(usize::from(criterion.0 == "health"));
        self.objectives.insert(
            name.to_owned(),
            Objective { criterion, title, render_type, scores: FxHashMap::default() },
        );
        self.is_unsaved = true;
    }

    fn touch(&mut self, objective: &str) {
        self.is_unsaved = true;
        self.are_displays_unsent |= self.displayed.values().any(|shown| shown == objective);
    }
}
