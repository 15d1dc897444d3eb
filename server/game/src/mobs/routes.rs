//! Where a mob is going, and the searches for a way there, which run off the tick.

use std::collections::VecDeque;

use skyholm_host::dimension::{ChunkAccess, Dimensions};
use skyholm_host::run_on_pool;
use skyholm_world::path::{Snapshot, Way};

use super::{Gait, Mob, MobTurn, Trait};
use crate::prelude::*;

/// Only one batch runs at a time, so that searches never keep chunks from loading for long.
const SEARCHES_IN_A_BATCH: usize = 16;
const PATIENCE_TICKS: u32 = 200;
/// How long it follows a straight line, a way, and a way that does not arrive, before it thinks again.
const RETHINK_TICKS: [u32; 3] = [10, 15, 60];

#[derive(Default)]
pub struct Route {
    goal: Option<DVec3>,
    pub pace: f64,
    /// If not, it goes in a straight line until something stops it.
    finds_way: bool,
    ticks_left: u32,
    /// The last one first.
    steps: Vec<DVec3>,
    /// The goal that they lead to.
    planned_for: DVec3,
    rethink_in: u32,
    is_queued: bool,
}

/// The mobs that wait for a search, each of them once.
#[derive(Default, Resource)]
pub struct Searches {
    waiting: VecDeque<Entity>,
    is_running: bool,
}

impl Route {
    pub fn goal(&self) -> Option<DVec3> {
        self.goal
    }

    pub fn aim(&mut self, point: DVec3, pace: f64, finds_way: bool) {
        if !finds_way {
            self.steps.clear();
        }
        self.goal =
            Some(point).filter(|point| point.abs().max_element() < 1e8 && point.is_finite() && pace > 0.0);
        (self.pace, self.finds_way, self.ticks_left) = (pace.min(4.0), finds_way, PATIENCE_TICKS);
    }

    pub fn clear(&mut self) {
        self.goal = None;
        self.steps.clear();
    }
}

/// The point that a mob makes for in this tick, if it is going anywhere.
pub fn next_point(turn: &mut MobTurn) -> Option<DVec3> {
    let (here, mob) = (turn.at.position, turn.mob_mut());
    let is_afloat = mob.breed.gait == Gait::Fly || (mob.breed.gait == Gait::Swim && mob.is_in_water);
    let (route, reach) = (&mut mob.route, 0.35 * mob.facts.size[0].max(1.0));
    route.rethink_in = route.rethink_in.saturating_sub(1);
    let goal = route.goal?;
    let is_at = |point: DVec3| {
        let gap = point - here;
        gap.x.hypot(gap.z) < reach && (gap.y.abs() < 1.0 || !is_afloat)
    };
    route.ticks_left = route.ticks_left.saturating_sub(1);
    let has_arrived = is_at(goal) && (!route.finds_way || (goal.y - here.y).abs() < 1.5);
    if route.ticks_left == 0 || has_arrived || (mob.is_blocked && !route.finds_way) {
        route.clear();
        mob.is_blocked = false;
        return None;
    }
    route.steps.pop_if(|step| is_at(*step) && (step.y - here.y).abs() < 1.3);
    let is_stale = route.steps.is_empty() || mob.is_blocked || route.planned_for.distance(goal) > 1.5;
    let walks_round = route.finds_way && !is_afloat && !mob.breed.has(Trait::Climbs);
    if walks_round && is_stale && route.rethink_in == 0 && !route.is_queued {
        rethink(turn, goal);
    }
    Some(turn.mob().route.steps.last().copied().unwrap_or(goal))
}

fn rethink(turn: &mut MobTurn, goal: DVec3) {
    turn.land.spend(2);
    let mob = turn.mob();
    let is_straight = !mob.is_blocked && mob.walker().is_straight(turn.land.chunks(), turn.at.position, goal);
    let route = &mut turn.mob_mut().route;
    if is_straight {
        route.steps.clear();
        route.rethink_in = RETHINK_TICKS[0];
    } else {
        route.is_queued = true;
        turn.land.world.resource_mut::<Searches>().waiting.push_back(turn.entity);
    }
}

pub fn start_searches(world: &mut World) {
    let mut searches = world.resource_mut::<Searches>();
    if searches.is_running || searches.waiting.is_empty() {
        return;
    }
    searches.is_running = true;
    let count = searches.waiting.len().min(SEARCHES_IN_A_BATCH);
    let batch: Vec<_> = searches.waiting.drain(..count).collect();
    let question = |entity| {
        let (mob, at) = (world.get::<Mob>(entity)?, world.get::<Location>(entity)?);
        let ground =
            Snapshot::around(world.resource::<Dimensions>().get(at.dimension)?.chunks(), at.position);
        Some((mob.walker(), ground, at.position, mob.route.goal?))
    };
    let questions: Vec<_> = batch.iter().map(|&entity| question(entity)).collect();
    let search = move || -> Vec<_> {
        let all = questions.into_iter();
        all.map(|own| own.map(|(walker, ground, from, to)| (to, walker.search(&ground, from, to)))).collect()
    };
    run_on_pool(world, search, move |world, answers| {
        world.resource_mut::<Searches>().is_running = false;
        batch.into_iter().zip(answers).for_each(|(entity, answer)| _ = take_answer(world, entity, answer));
    });
}

fn take_answer(world: &mut World, entity: Entity, answer: Option<(DVec3, Way)>) -> Option<()> {
    let route = &mut world.get_mut::<Mob>(entity)?.into_inner().route;
    route.is_queued = false;
    let (goal, way) = answer.filter(|_| route.goal.is_some() && route.finds_way)?;
    (route.planned_for, route.rethink_in) = (goal, RETHINK_TICKS[if way.arrives { 1 } else { 2 }]);
    route.steps = way.steps;
    Some(())
}
