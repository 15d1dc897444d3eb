//! The triggers that go by the clock, and what is kept of each player.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use skyholm_game::{DAY, has_body};

use crate::RunningEvents;
use crate::firing::{self, Firing, Queue};
use crate::prelude::*;
use crate::triggers::{Kind, Timer};

/// A player this near to one who has been chosen is in the same group.
const GROUP_RANGE: f64 = 100.0;
/// Each of a player's timers runs this far behind the one before it.
const STAGGER_TICKS: i64 = 105;
const RECORD_PERIOD: i64 = 600;

#[derive(Default, Component)]
pub struct Tracker {
    pub played_ticks: i64,
    /// By spawner.
    pub counts: HashMap<Arc<str>, i32>,
    /// These two are by spawner and trigger.
    pub ready_at: HashMap<(Arc<str>, usize), u64>,
    last_places: HashMap<(Arc<str>, usize), DVec3>,
}

#[derive(Default, Serialize, Deserialize)]
struct Played {
    ticks: i64,
}

impl SavedState for Played {
    const KEY: &'static str = "spawners_played";
    const VERSION: i32 = 1;
}

/// The time of day in the last tick. While the clock stands still, no time of day comes again.
#[derive(Default, Resource)]
struct LastDayTime(i64);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<LastDayTime>();
    setup.system(Phase::Simulate, count_play).system(Phase::Simulate, fire_due);
}

/// Whether a player sets off triggers: one who is alive, and in creative mode only if that is asked for.
pub fn is_in_play(world: &World, player: Entity, includes_creative: bool) -> bool {
    has_body(world, player)
        && (includes_creative
            || world.get(player) != Some(&GameMode::Creative)
            || world.resource::<Queue>().includes_creative)
}

/// One place for each group of players.
pub fn groups(world: &World) -> Vec<Occasion> {
    let (mut chosen, mut groups) = (HashMap::<_, Vec<DVec3>>::new(), Vec::new());
    for &player in world.resource::<Players>().all().iter().filter(|&&player| has_body(world, player)) {
        let Some(at) = world.get::<Location>(player) else { continue };
        let [x, z] = [at.position.x, at.position.z].map(|axis| (axis / GROUP_RANGE).floor() as i32);
        let cells =
            (0..9).filter_map(|index| chosen.get(&(at.dimension, x + index % 3 - 1, z + index / 3 - 1)));
        if cells.flatten().all(|other| other.distance(at.position) > GROUP_RANGE) {
            chosen.entry((at.dimension, x, z)).or_default().push(at.position);
            groups.extend(Occasion::of(world, player).map(|own| Occasion { player: None, ..own }));
        }
    }
    groups
}

fn count_play(mut commands: Commands, mut players: Query<(Entity, &mut PlayerStates, Option<&mut Tracker>)>) {
    for (player, mut states, tracker) in &mut players {
        let Some(mut tracker) = tracker else {
            let played_ticks =
                states.get::<Played>().ok().flatten().unwrap_or_default().ticks.clamp(0, i64::MAX / 2);
            commands.entity(player).insert(Tracker { played_ticks, ..Tracker::default() });
            continue;
        };
        tracker.played_ticks += 1;
        if tracker.played_ticks % RECORD_PERIOD == 0 {
            states.update(|played: &mut Played| played.ticks = tracker.played_ticks);
        }
    }
}

fn fire_due(world: &mut World) {
    let (config, level) = (Config::of(world), world.resource::<Level>());
    let (age, day_time) = (level.age(), level.day_time());
    let has_moved = std::mem::replace(&mut world.resource_mut::<LastDayTime>().0, day_time) != day_time;
    if config.timers.is_empty() {
        return;
    }
    let all = world.resource::<Players>().all().iter();
    let players: Vec<_> =
        all.filter_map(|&own| Some((own, world.get::<Tracker>(own)?.played_ticks))).collect();
    let mut known_groups = None;
    for ((spawner, index), place) in config.timers.iter().zip(0..) {
        let Kind::Timer(timer) = &spawner.triggers[*index].kind else { continue };
        let is_due = |ticks: i64| match timer.is_daily {
            true => has_moved && day_time.rem_euclid(DAY) == timer.rate,
            false => ticks % timer.rate.max(1) == 0,
        };
        if spawner.event.as_ref().is_some_and(|name| !world.resource::<RunningEvents>().has_anywhere(name)) {
            continue;
        }
        if timer.is_per_player {
            for &(player, _) in players.iter().filter(|own| is_due(own.1 - place * STAGGER_TICKS)) {
                fire_for(world, spawner, *index, timer, player);
            }
        } else if is_due(age) {
            for &occasion in known_groups.get_or_insert_with(|| groups(world)).iter() {
                firing::pull(world, Firing::new(spawner, occasion), *index);
            }
        }
    }
}

fn fire_for(
    world: &mut World,
    spawner: &Arc<Spawner>,
    index: usize,
    timer: &Timer,
    player: Entity,
) -> Option<()> {
    let here = world
        .get::<Location>(player)
        .filter(|_| is_in_play(world, player, timer.includes_creative))?
        .position;
    if let [least, most] = timer.distances
        && least.or(most).is_some()
    {
        let last =
            world.get_mut::<Tracker>(player)?.last_places.insert((spawner.name.clone(), index), here)?;
        (least.unwrap_or(0.0)..=most.unwrap_or(f64::INFINITY)).contains(&last.distance(here)).then_some(())?;
    }
    firing::pull(world, Firing::new(spawner, Occasion::of(world, player)?), index);
    Some(())
}
