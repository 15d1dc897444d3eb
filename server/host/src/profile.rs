//! `/skyholm profile`: a stopwatch that charges the tick's time to a plugin and to a place.
//!
//! It belongs to the tick's thread, since guards run with no way to change the world. When off it reads no clock.

use std::cell::RefCell;
use std::collections::HashMap;
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;

use crate::command::{Call, CommandResult};
use crate::dimension::{Dimension, DimensionId, Dimensions};
use crate::entity::Location;
use crate::plugin::{Owner, Setup};

const DEFAULT_SECONDS: i32 = 5;
const MAX_SECONDS: i32 = 60;
const MAX_LISTED: usize = 10;

type Place = (DimensionId, ChunkPos);
type Namer = fn(&World, DimensionId, ChunkPos) -> Option<String>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Account {
    plugin: Option<&'static str>,
    place: Option<Place>,
}

struct Stopwatch {
    account: Account,
    since: Instant,
    spent: HashMap<Account, Duration>,
}

thread_local! {
    static STOPWATCH: RefCell<Option<Stopwatch>> = const { RefCell::new(None) };
}

/// What a stretch of ticks has cost.
#[derive(Resource)]
pub struct Profile {
    then: Option<(Owner, Box<dyn FnOnce(&mut World, &Profile) + Send + Sync>)>,
    tick_count: u32,
    ticks_left: u32,
    spent: HashMap<Account, Duration>,
}

#[derive(Resource)]
struct IslandNamer(Owner, Namer);

/// Time goes to its account until it is dropped.
#[must_use]
pub struct Charge(Option<Account>);

impl Drop for Charge {
    fn drop(&mut self) {
        if let Some(outer) = self.0 {
            switch(|_| outer);
        }
    }
}

/// Charges the work that follows to a chunk.
pub fn charge_chunk(dimension: DimensionId, chunk: ChunkPos) -> Charge {
    Charge(switch(|outer| Account { place: Some((dimension, chunk)), ..outer }))
}

/// Charges the work that follows to the chunk that an entity is in.
pub fn charge_entity(world: &World, entity: Entity) -> Charge {
    let place = || world.get::<Location>(entity).map(|at| (at.dimension, at.chunk()));
    Charge(switch(|outer| Account { place: place(), ..outer }))
}

/// Lets the report say whose island a chunk is part of.
pub fn name_islands(setup: &mut Setup, namer: Namer) {
    setup.world.insert_resource(IslandNamer(setup.owner.clone(), namer));
}

/// Whose island a chunk is part of, if it is anyone's.
pub fn island_name(world: &World, dimension: DimensionId, chunk: ChunkPos) -> Option<String> {
    let IslandNamer(owner, namer) = world.get_resource()?;
    owner.catch(|| namer(world, dimension, chunk))?
}

pub(crate) fn charge_plugin(name: &'static str) -> Charge {
    Charge(switch(|outer| Account { plugin: Some(name), ..outer }))
}

pub(crate) fn start(call: &mut Call) -> CommandResult {
    let seconds = call.optional("seconds").copied().unwrap_or(DEFAULT_SECONDS);
    if !(1..=MAX_SECONDS).contains(&seconds) {
        return Err(format!("A profile lasts 1 to {MAX_SECONDS} seconds, not {seconds}").into());
    }
    let (source, tick_count) = (call.source.clone(), 20 * seconds as u32);
    sample(call.world, tick_count, move |world, profile| {
        profile.report(world).into_iter().for_each(|line| source.reply(world, line));
    })?;
    call.reply(format!("Profiling the next {tick_count} ticks"))
}

/// Times the next ticks, of which there is at least one, unless that is being done already.
pub fn sample(
    world: &mut World,
    tick_count: u32,
    then: impl FnOnce(&mut World, &Profile) + Send + Sync + 'static,
) -> Result<(), &'static str> {
    if world.contains_resource::<Profile>() {
        return Err("A profile is being taken already");
    }
    let then = Some((Owner::current(world), Box::new(then) as _));
    world.insert_resource(Profile { then, tick_count, ticks_left: tick_count, spent: HashMap::new() });
    Ok(())
}

pub(crate) fn begin_tick(world: &mut World) {
    let spent = world.get_resource_mut::<Profile>().map(|mut profile| std::mem::take(&mut profile.spent));
    STOPWATCH.set(spent.map(|spent| Stopwatch { account: Account::default(), since: Instant::now(), spent }));
}

pub(crate) fn end_tick(world: &mut World) {
    switch(|account| account);
    let Some(stopwatch) = STOPWATCH.take() else { return };
    let mut profile = world.resource_mut::<Profile>();
    (profile.spent, profile.ticks_left) = (stopwatch.spent, profile.ticks_left - 1);
    if profile.ticks_left == 0
        && let Some(mut profile) = world.remove_resource::<Profile>()
        && let Some((owner, then)) = profile.then.take()
    {
        owner.run(world, |world| then(world, &profile));
    }
}

/// Gives the account that was being charged, if the stopwatch is on.
fn switch(next: impl FnOnce(Account) -> Account) -> Option<Account> {
    STOPWATCH.with_borrow_mut(|stopwatch| {
        let (Stopwatch { account, since, spent }, now) = (stopwatch.as_mut()?, Instant::now());
        *spent.entry(*account).or_default() += now - std::mem::replace(since, now);
        Some(std::mem::replace(account, next(*account)))
    })
}

impl Profile {
    /// The time that was charged to chunks. One may be listed several times.
    pub fn by_chunk(&self) -> impl Iterator<Item = (DimensionId, ChunkPos, Duration)> {
        self.spent
            .iter()
            .filter_map(|(account, &spent)| account.place.map(|(dimension, chunk)| (dimension, chunk, spent)))
    }

    fn report(&self, world: &World) -> [String; 4] {
        let dimension = |account: Account| {
            let dimension = account.place.and_then(|(id, _)| world.resource::<Dimensions>().get(id));
            Some(dimension.map_or("no one place", Dimension::name).to_owned())
        };
        let island = |account: Account| {
            account.place.and_then(|(dimension, chunk)| island_name(world, dimension, chunk))
        };
        [
            format!(
                "Over {} ticks, a tick took {}",
                self.tick_count,
                self.per_tick(self.spent.values().sum())
            ),
            format!(
                "By plugin: {}",
                self.largest(|account| Some(account.plugin.unwrap_or("the server").into()))
            ),
            format!("By dimension: {}", self.largest(dimension)),
            format!("Busiest islands: {}", self.largest(island)),
        ]
    }

    fn largest(&self, name_of: impl Fn(Account) -> Option<String>) -> String {
        let mut totals = HashMap::<_, Duration>::new();
        for (name, spent) in
            self.spent.iter().filter_map(|(&account, &spent)| Some((name_of(account)?, spent)))
        {
            *totals.entry(name).or_default() += spent;
        }
        let mut totals = Vec::from_iter(totals);
        totals.sort_by_key(|&(_, spent)| std::cmp::Reverse(spent));
        let listed =
            totals.iter().take(MAX_LISTED).map(|(name, spent)| format!("{name} {}", self.per_tick(*spent)));
        if totals.is_empty() { "none".into() } else { listed.collect::<Vec<_>>().join(", ") }
    }

    /// A part of its time, as milliseconds in each tick.
    pub fn per_tick(&self, spent: Duration) -> String {
        format!("{:.3} ms", spent.as_secs_f64() * 1000.0 / f64::from(self.tick_count))
    }
}
