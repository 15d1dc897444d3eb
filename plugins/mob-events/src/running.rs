//! An event from its start to its end, and what becomes of its mobs.

use bevy_ecs::prelude::QueryState;
use skyholm_data::CompoundExt;
use skyholm_game::wild::{self, Wild};
use skyholm_game::{set_rain, set_thunder};
use skyholm_host::command;
use skyholm_spawners::{EVENT_KEY, RunningEvent, RunningEvents, on_event_tick};

use crate::announcements::{self, Moment};
use crate::arena;
use crate::config::Switch;
use crate::event::{Channel, Effect};
use crate::prelude::*;

const SWEEP_PERIOD: i64 = 20;

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<RunningEvents>();
    setup.system(Phase::Simulate, advance_all).system(Phase::Simulate, dismiss_outdated);
}

/// Starts an event, whatever its conditions. One that is running starts over.
pub fn start(world: &mut World, dimension: DimensionId, event: &MobEvent, run: Run) {
    let is_extended =
        Ledger::page(world, dimension).is_some_and(|page| page.runs.iter().any(|own| own.name == run.name));
    if run.is_of_world && Ledger::world_run(world, dimension).is_some_and(|own| own.name != run.name) {
        stop_world_event(world, dimension);
    }
    let page = Ledger::page_mut(world, dimension);
    if run.is_of_world {
        page.next_random = None;
        page.world_event_count = page.world_event_count.saturating_add((!is_extended).into());
    }
    page.runs.retain(|own| own.name != run.name);
    page.runs.push(run.clone());
    announcements::announce(
        world,
        dimension,
        event,
        &run,
        if is_extended { Moment::Extension } else { Moment::Start },
    );
}

/// Gives the name of the one that it stopped.
pub fn stop_world_event(world: &mut World, dimension: DimensionId) -> Option<String> {
    let run = Ledger::world_run(world, dimension)?.clone();
    end(world, dimension, &run);
    Some(run.name)
}

/// Each event that is running in a dimension which exists.
pub fn all(world: &World) -> Vec<(DimensionId, Run)> {
    let pages = world.resource::<Ledger>().dimensions.iter().filter(|own| !own.1.runs.is_empty());
    let pages = pages.filter_map(|(name, page)| Some((world.resource::<Dimensions>().find(name)?, page)));
    pages.flat_map(|(dimension, page)| page.runs.iter().map(move |run| (dimension, run.clone()))).collect()
}

fn end(world: &mut World, dimension: DimensionId, run: &Run) {
    Ledger::page_mut(world, dimension).runs.retain(|own| own.name != run.name);
    if let Some(event) = Config::of(world).event(&run.name) {
        announcements::announce(world, dimension, event, run, Moment::End);
    }
}

/// Nothing moves on while nobody is online, so an event outlasts a restart.
fn advance_all(world: &mut World) {
    if world.resource::<Players>().all().is_empty() {
        return;
    }
    let (config, mut views) = (Config::of(world), Vec::new());
    let is_barred = !Switch::All.is_on(world) || difficulty(world) == Difficulty::Peaceful;
    for (dimension, run) in all(world) {
        match config
            .event(&run.name)
            .filter(|event| run.ticks < event.duration && !(is_barred && run.is_of_world))
        {
            Some(event) => {
                views.push((dimension, event, view_of(world, &config, dimension, event, &run), run))
            }
            None => end(world, dimension, &run),
        }
    }
    let mut published = world.resource_mut::<RunningEvents>();
    published.0.clear();
    views.iter().for_each(|own| published.0.entry(own.0).or_default().push(own.2.clone()));
    for (dimension, event, view, run) in views {
        advance(world, dimension, event, &view, run);
    }
}

fn view_of(
    world: &World,
    config: &Config,
    dimension: DimensionId,
    event: &MobEvent,
    run: &Run,
) -> RunningEvent {
    RunningEvent {
        name: event.name.clone(),
        is_of_world: run.is_of_world,
        ticks: run.ticks,
        duration: event.duration,
        level_boosts: event.level_boosts.map(|boost| boost + run.level - 1),
        mob_lifetime: (event.channel != Channel::Boss).then_some(config.mob_lifetime),
        world_event_count: Ledger::page(world, dimension).map_or(0, |page| page.world_event_count),
    }
}

/// One that has a place waits while that is not loaded, and while a stage of its arena is being built.
fn advance(
    world: &mut World,
    dimension: DimensionId,
    event: &MobEvent,
    view: &RunningEvent,
    mut run: Run,
) -> Option<()> {
    let loaded = world.resource::<Dimensions>().get(dimension)?;
    run.origin.map_or(Some(BlockState::AIR), |origin| loaded.block(origin.into()))?;
    let (occasion, ticks) = (run.occasion(world, dimension), run.ticks);
    let is_done = event.arena().is_none_or(|boss| arena::build(world, boss, view, &mut run, occasion));
    run.ticks += i32::from(is_done);
    // Before the effects, since a command among them may stop the event or start it over.
    let stored = Ledger::page_mut(world, dimension)
        .runs
        .iter_mut()
        .find(|own| own.name == run.name && own.ticks == ticks)?;
    *stored = run;
    is_done.then_some(())?;
    on_event_tick(world, view, occasion);
    event.effects.iter().for_each(|effect| apply(world, effect, ticks, occasion));
    Some(())
}

fn apply(world: &mut World, effect: &Effect, tick: i32, occasion: Occasion) {
    match effect {
        Effect::World { rain, thunder, day_time } if tick == 0 => {
            rain.iter().for_each(|&is_on| set_rain(world, is_on));
            thunder.iter().for_each(|&is_on| set_thunder(world, is_on));
            let mut level = world.resource_mut::<Level>();
            let now = level.day_time();
            day_time.iter().for_each(|time| {
                level.set_day_time(now.saturating_add((time % DAY - now % DAY).rem_euclid(DAY)))
            });
        }
        Effect::Command { line, ticks, period } if ticks.contains(&tick) && tick % period == 0 => {
            let mut source = Source::console(world);
            source.location.dimension = occasion.dimension;
            source.location.position = occasion.position.map_or(source.location.position, middle_of);
            if source.location.is_valid(world.resource()) {
                command::run(world, source, line);
            }
        }
        _ => {}
    }
}

/// An event's mobs go when the next world event starts, or when they are next loaded after that.
fn dismiss_outdated(world: &mut World, mobs: &mut QueryState<(Entity, &Wild, &Location)>) {
    if world.resource::<Level>().age() % SWEEP_PERIOD != 0 {
        return;
    }
    let outdated = mobs.iter(world).filter(|&(mob, _, at)| {
        let counts = wild::nbt_of(world, mob).int(EVENT_KEY).zip(Ledger::page(world, at.dimension));
        counts.is_some_and(|(own, page)| own < page.world_event_count) && wild::is_temporary(world, mob)
    });
    outdated.map(|own| own.0).collect::<Vec<_>>().into_iter().for_each(|mob| _ = wild::dismiss(world, mob));
}
