//! What spawners know of the events that are running. The mob-events plugin keeps it up to date.

use std::collections::BTreeMap;

use skyholm_game::wild::Dress;

use crate::firing::{self, Firing};
use crate::prelude::*;
use crate::timers::groups;
use crate::triggers::Kind;

/// In the NBT of an event's mob: how many world events its dimension had had.
pub const EVENT_KEY: &str = "skyholm:event";

/// By dimension.
#[derive(Default, Resource)]
pub struct RunningEvents(pub BTreeMap<DimensionId, Vec<RunningEvent>>);

/// One of them.
#[derive(Clone)]
pub struct RunningEvent {
    /// As its file has it.
    pub name: String,
    /// Whether its channel is `world`.
    pub is_of_world: bool,
    /// For how long it has run.
    pub ticks: i32,
    /// For how long it runs.
    pub duration: i32,
    /// The least and the most levels that it adds to a mob.
    pub level_boosts: [i32; 2],
    /// For how many ticks its mobs last, unless they stay.
    pub mob_lifetime: Option<i64>,
    /// How many world events its dimension has had.
    pub world_event_count: i32,
}

impl RunningEvents {
    pub(crate) fn find(&self, dimension: DimensionId, name: &str) -> Option<&RunningEvent> {
        self.0.get(&dimension)?.iter().find(|event| event.name == name)
    }

    pub(crate) fn of_world(&self, dimension: DimensionId) -> Option<&RunningEvent> {
        self.0.get(&dimension)?.iter().find(|event| event.is_of_world)
    }

    pub(crate) fn has_anywhere(&self, name: &str) -> bool {
        self.0.values().flatten().any(|event| event.name == name)
    }
}

impl RunningEvent {
    /// Makes a mob one of this event's, and gives the levels that it adds.
    pub fn adopt(&self, world: &mut World, dress: &mut Dress) -> i32 {
        if self.mob_lifetime.is_some() {
            dress.lifetime = dress.lifetime.or(self.mob_lifetime);
            dress.nbt.insert(EVENT_KEY, self.world_event_count);
        }
        let [least, most] = self.level_boosts;
        chance(world).gen_range(least..=most.max(least))
    }
}

/// The parts by which a mob of a level, from 1, has more health, damage and speed.
pub fn level_boosts(level: i32) -> [f64; 3] {
    [0.1, 0.02, 0.01].map(|part| part * f64::from(level.max(1) - 1))
}

/// Fires the `mobEvent` triggers that are due in this tick of an event: at its origin, or else at each group of players.
pub fn on_event_tick(world: &mut World, event: &RunningEvent, origin: Occasion) {
    for (spawner, index) in Config::find(world).iter().flat_map(|config| &config.reactions) {
        let Kind::Event(name, part) = &spawner.triggers[*index].kind else { continue };
        let due = ((part * f64::from(event.duration)) as i32).min(event.duration - 1);
        if event.ticks != due || !(*name == event.name || (name.is_empty() && event.is_of_world)) {
            continue;
        }
        let places = if origin.position.is_some() { vec![origin] } else { groups(world) };
        for occasion in places.into_iter().filter(|own| own.dimension == origin.dimension) {
            let firing = Firing::new(spawner, occasion);
            // In this very tick, so that no checkpoint holds an event that is past its boss and has none.
            if chance(world).r#gen::<f64>() < spawner.triggers[*index].chance
                && firing::is_ready(world, &firing, *index)
            {
                firing::run_at_once(world, firing);
            }
        }
    }
}
