//! When events start: by the random scheduler, by their own ticks, and by schedules.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use crate::config::Switch;
use crate::event::{Channel, Trigger};
use crate::prelude::*;
use crate::running;

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, start_due);
}

/// What stops an event from starting, before its trigger's own conditions.
pub fn check(world: &World, event: &MobEvent, occasion: Occasion) -> Result<(), String> {
    let running = Ledger::world_run(world, occasion.dimension)
        .filter(|_| event.channel == Channel::World && !event.interrupts);
    let unless = |is_fine: bool, reason: &str| is_fine.then_some(()).ok_or_else(|| reason.to_owned());
    unless(event.is_enabled, "it is not enabled")?;
    unless(Switch::All.is_on(world), "mob events are off")?;
    unless(difficulty(world) != Difficulty::Peaceful, "it is Peaceful")?;
    running.map_or(Ok(()), |run| Err(format!("{} is running", run.name)))?;
    let config = Config::of(world);
    let failing = [&config.global, &event.conditions].into_iter().find(|own| !own.hold(world, occasion));
    failing.map_or(Ok(()), |own| Err(failures(world, own, occasion)))
}

pub fn failures(world: &World, conditions: &Conditions, occasion: Occasion) -> String {
    let failed = conditions.explain(world, occasion).into_iter().filter(|own| !own.0).map(|own| own.1);
    failed.take(3).collect::<Vec<_>>().join("; ")
}

/// By weight, among those of the highest priority that may start.
pub fn pick(world: &mut World, dimension: DimensionId) -> Option<Arc<MobEvent>> {
    let (config, occasion, mut choices) = (Config::of(world), anywhere_in(dimension), Vec::new());
    for event in config.events.values().filter(|event| check(world, event, occasion).is_ok()) {
        for (trigger, conditions) in &event.triggers {
            if let Trigger::Random { weight: weight @ 1.., priority } = *trigger
                && conditions.hold(world, occasion)
            {
                choices.push((priority, i64::from(weight), event));
            }
        }
    }
    let highest = choices.iter().map(|own| own.0).max()?;
    choices.retain(|own| own.0 == highest);
    choices.choose_weighted(chance(world), |own| own.1).ok().map(|own| own.2.clone())
}

fn anywhere_in(dimension: DimensionId) -> Occasion {
    Occasion { dimension, position: None, player: None }
}

/// Only where somebody is, so that no event lies in wait for the first to arrive.
fn start_due(world: &mut World, mut last_day_time: bevy_ecs::system::Local<Option<i64>>) {
    let (config, day_time) = (Config::of(world), world.resource::<Level>().day_time());
    let before = last_day_time.replace(day_time).unwrap_or(day_time);
    if config.events.is_empty() || !Switch::All.is_on(world) || difficulty(world) == Difficulty::Peaceful {
        return;
    }
    let players = world.resource::<Players>().all().iter();
    let occupied: BTreeSet<_> =
        players.filter_map(|&player| Some(world.get::<Location>(player)?.dimension)).collect();
    for dimension in occupied {
        follow_schedules(world, &config, dimension, [before, day_time]);
        follow_ticks(world, &config, dimension);
        follow_scheduler(world, &config, dimension);
    }
}

/// A time that has been slept past counts, and one at which the clock stands still counts once.
fn follow_schedules(world: &mut World, config: &Config, dimension: DimensionId, [before, now]: [i64; 2]) {
    for schedule in &config.schedules {
        let (spot, mark) =
            (Spot { world, dimension, cell: BlockPos::default() }, vec![schedule.day, schedule.time]);
        let since = now.saturating_sub(schedule.time).rem_euclid(DAY);
        if (since == 0 || since < now.saturating_sub(before))
            && (spot.day(), spot.dimension_name()) == (schedule.day, &schedule.dimension)
            && Ledger::page(world, dimension).is_none_or(|page| page.last_scheduled.as_ref() != Some(&mark))
        {
            Ledger::page_mut(world, dimension).last_scheduled = Some(mark);
            if let Some(event) = schedule.event.clone().or_else(|| pick(world, dimension)) {
                running::start(world, dimension, &event, Run { is_of_world: true, ..Run::of(&event) });
            }
        }
    }
}

fn follow_ticks(world: &mut World, config: &Config, dimension: DimensionId) {
    let (age, occasion) = (world.resource::<Level>().age(), anywhere_in(dimension));
    for event in config.events.values() {
        for (trigger, conditions) in &event.triggers {
            if let Trigger::Tick { rate, chance: odds } = *trigger
                && age % rate == 0
                && chance(world).r#gen::<f64>() < odds
                && check(world, event, occasion).is_ok()
                && conditions.hold(world, occasion)
            {
                running::start(world, dimension, event, Run::of(event));
            }
        }
    }
}

fn follow_scheduler(world: &mut World, config: &Config, dimension: DimensionId) {
    let (age, [least, past]) = (world.resource::<Level>().age(), config.delays);
    if !Switch::Random.is_on(world) || age / DAY < config.first_random_day {
        return;
    }
    match Ledger::page(world, dimension).and_then(|page| page.next_random) {
        Some(due) if due == age => {
            pick(world, dimension).inspect(|event| running::start(world, dimension, event, Run::of(event)));
        }
        Some(due) if (age..=age + past).contains(&due) => {}
        _ => {
            Ledger::page_mut(world, dimension).next_random = Some(age + chance(world).gen_range(least..past))
        }
    }
}
