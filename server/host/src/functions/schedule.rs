//! Functions that are to run later. They are saved as vanilla's `ScheduledEvents`.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{Compound, CompoundExt};

use crate::level::Level;
use crate::plugin::{CoreSetup, Phase, Setup};

const KEY: &str = "ScheduledEvents";
const MAX_TIMER_COUNT: usize = 16_384;

#[derive(Default, Resource)]
pub struct Timers {
    /// Each function or `#tag`, after the world's age at which it runs. The soonest is first.
    waiting: VecDeque<(i64, String)>,
    /// Those that a mod has saved.
    foreign: Vec<Compound>,
    is_unsaved: bool,
}

impl Timers {
    /// As in vanilla, nothing is due twice in one tick.
    pub fn add(&mut self, name: &str, due: i64) -> Result<(), String> {
        let [start, end] = [due - 1, due].map(|time| self.waiting.partition_point(|own| own.0 <= time));
        if self.waiting.range(start..end).any(|own| own.1 == name) {
            return Ok(());
        }
        if self.waiting.len() >= MAX_TIMER_COUNT {
            return Err(format!("The limit is {MAX_TIMER_COUNT} scheduled functions"));
        }
        self.waiting.insert(end, (due, name.to_owned()));
        self.is_unsaved = true;
        Ok(())
    }

    /// Says how many there were.
    pub fn clear(&mut self, name: &str) -> usize {
        let before = self.waiting.len();
        self.waiting.retain(|own| own.1 != name);
        self.is_unsaved |= self.waiting.len() < before;
        before - self.waiting.len()
    }
}

pub fn build(setup: &mut Setup) {
    let mut timers = Timers::default();
    for event in setup.world().resource::<Level>().data.data().children(KEY) {
        match read(event) {
            Some(timer) => timers.waiting.push_back(timer),
            None => timers.foreign.push(event.clone()),
        }
    }
    timers.waiting.make_contiguous().sort_by_key(|own| own.0);
    setup.world().insert_resource(timers);
    setup.system(Phase::Simulate, run_due).before_checkpoint(record);
}

fn read(event: &Compound) -> Option<(i64, String)> {
    let callback = event.child("Callback")?;
    let prefix = match callback.string("Type")? {
        "minecraft:function" => "",
        "minecraft:function_tag" => "#",
        _ => return None,
    };
    Some((event.long("TriggerTime")?, format!("{prefix}{}", callback.string("Name")?)))
}

fn run_due(world: &mut World) {
    let now = world.resource::<Level>().age();
    while let Some((_, name)) = world.resource_mut::<Timers>().waiting.pop_front_if(|own| own.0 <= now) {
        world.resource_mut::<Timers>().is_unsaved = true;
        super::run_as_server(world, &name);
    }
}

fn record(mut timers: ResMut<Timers>, mut level: ResMut<Level>) {
    if !std::mem::take(&mut timers.is_unsaved) {
        return;
    }
    let events = timers.waiting.iter().map(|(due, name)| {
        let kind = if name.starts_with('#') { "minecraft:function_tag" } else { "minecraft:function" };
        let callback = compound! { "Type" => kind, "Name" => name.trim_start_matches('#') };
        compound! { "Name" => name.as_str(), "TriggerTime" => *due, "Callback" => callback }
    });
    level.data_mut().insert(KEY, list_of(events.chain(timers.foreign.iter().cloned()).collect()));
}
