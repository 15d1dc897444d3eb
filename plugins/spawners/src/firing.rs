//! From a trigger to the queue of waves, within a budget for each tick.

use std::collections::{HashMap, VecDeque};

use skyholm_game::is_rule_on;
use skyholm_host::player::tell_above_hotbar;
use skyholm_host::plugin::Owner;
use skyholm_host::run_on_pool;

use crate::locations::search::{Found, Search};
use crate::prelude::*;
use crate::timers::Tracker;
use crate::{RunningEvents, wave};

/// A unit is about one condition tested, or ten blocks looked at.
const BUDGET: i64 = 100_000;
const MAX_WAITING: usize = 4096;
const MAX_SEARCHES: usize = 8;
/// A search of more blocks than this runs off the tick.
const MAX_BLOCKS_ON_TICK: u64 = 512;
/// So that many triggers which are due together are spread over ticks.
const COST_OF_A_WAVE: i64 = BUDGET / 16;

/// A spawner that has been set off.
#[derive(Clone)]
pub struct Firing {
    pub spawner: Arc<Spawner>,
    pub occasion: Occasion,
    /// From 1.
    pub level: i32,
    /// Whether it comes of a block that another wave has broken.
    pub is_chained: bool,
    pub only_chunk: Option<ChunkPos>,
}

#[derive(Default, Resource)]
pub struct Queue {
    waiting: VecDeque<Firing>,
    search_count: usize,
    /// What has been spent since the last tick's waves.
    pub spent: i64,
    /// The tick at which each trigger that has no player is ready again.
    ready_at: HashMap<(Arc<str>, usize), u64>,
    /// Whether creative players set spawners off.
    pub includes_creative: bool,
}

impl Firing {
    pub fn new(spawner: &Arc<Spawner>, occasion: Occasion) -> Self {
        Self { spawner: spawner.clone(), occasion, level: 1, is_chained: false, only_chunk: None }
    }
}

impl Queue {
    pub fn is_overdrawn(&self) -> bool {
        self.spent > 2 * BUDGET
    }
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Queue>();
    setup.system(Phase::Simulate, start_waves);
}

/// Rolls a trigger's chance, and queues a wave if all else holds.
pub fn pull(world: &mut World, firing: Firing, index: usize) {
    if chance(world).r#gen::<f64>() < firing.spawner.triggers[index].chance && is_ready(world, &firing, index)
    {
        enqueue(world, firing);
    }
}

/// Whether a trigger's cooldown, its conditions, its spawner's and the player's count all let a wave come.
pub fn is_ready(world: &mut World, firing: &Firing, index: usize) -> bool {
    let (Firing { spawner, occasion, .. }, config) = (firing, Config::of(world));
    let (trigger, now) = (&spawner.triggers[index], world.resource::<Clock>().tick);
    let mut queue = world.resource_mut::<Queue>();
    queue.spent += (1 + trigger.conditions.size + spawner.conditions.size + config.global.size) as i64;
    let key = (spawner.name.clone(), index);
    if queue.is_overdrawn()
        || (trigger.cooldown > 0
            && cooldowns(world, occasion.player).get(&key).is_some_and(|&ready| now < ready))
        || !trigger.conditions.hold(world, *occasion)
    {
        return false;
    }
    if trigger.cooldown > 0 {
        cooldowns(world, occasion.player).insert(key, now.saturating_add(trigger.cooldown));
    }
    let outcome = check(world, firing).and_then(|()| add_to_count(world, firing, trigger.count));
    config.log(spawner, || {
        format!("its {} trigger fired: {}", trigger.type_name, outcome.err().unwrap_or("a wave is due"))
    });
    outcome.is_ok()
}

/// The switches that a spawner depends on, each with whether it is on and with what is said if it is not.
pub fn switches(
    world: &World,
    config: &Config,
    spawner: &Spawner,
    occasion: Occasion,
) -> [(bool, &'static str); 5] {
    let is_running =
        |name: &String| world.resource::<RunningEvents>().find(occasion.dimension, name).is_some();
    let has_mobs = || spawner.entries.iter().any(|entry| entry.check(config, occasion.spot(world)).is_ok());
    [
        (spawner.is_enabled, "it is not enabled"),
        (!config.is_disabled, "all spawning is disabled in the settings"),
        (is_rule_on(world, "doMobSpawning"), "doMobSpawning is false"),
        (spawner.event.as_ref().is_none_or(is_running), "its event is not running here"),
        (spawner.runs_without_mobs || has_mobs(), "it has no mob that may spawn here"),
    ]
}

/// What stops a spawner, whatever set it off.
pub fn check(world: &World, Firing { spawner, occasion, .. }: &Firing) -> Result<(), &'static str> {
    let config = Config::of(world);
    switches(world, &config, spawner, *occasion)
        .into_iter()
        .find(|own| !own.0)
        .map_or(Ok(()), |own| Err(own.1))?;
    config.global.hold(world, *occasion).then_some(()).ok_or("a global condition fails")?;
    spawner.conditions.hold(world, *occasion).then_some(()).ok_or("one of its conditions fails")
}

/// Counts a firing for its player, and says whether that makes enough.
pub fn add_to_count(world: &mut World, firing: &Firing, amount: i32) -> Result<(), &'static str> {
    let spawner = &firing.spawner;
    let Some(player) = firing.occasion.player.filter(|_| spawner.triggers_required > 1) else {
        return Ok(());
    };
    let mut tracker = world.get_mut::<Tracker>(player).ok_or("its player has gone")?;
    let old = tracker.counts.remove(&spawner.name).unwrap_or(0);
    let new = if amount == 0 { 0 } else { old.saturating_add(amount).clamp(0, spawner.triggers_required) };
    tracker.counts.extend((new < spawner.triggers_required).then(|| (spawner.name.clone(), new)));
    if let Some((_, message)) = spawner.messages.iter().find(|own| own.0 == new && new != old) {
        tell_above_hotbar(world, player, message.clone());
    }
    (new == spawner.triggers_required).then_some(()).ok_or("more triggers are required")
}

pub fn enqueue(world: &mut World, firing: Firing) {
    let waiting = &mut world.resource_mut::<Queue>().into_inner().waiting;
    if waiting.len() < MAX_WAITING {
        waiting.push_back(firing);
    }
}

/// Tries a wave in this tick, and says how many came. One that needs a large search is queued instead.
pub fn run_at_once(world: &mut World, firing: Firing) -> usize {
    const MAX_BLOCKS: u64 = 16_384;
    let search = Search::new(world, firing.spawner.clone(), firing.occasion, firing.only_chunk);
    if search.cost() > MAX_BLOCKS {
        enqueue(world, firing);
        return 0;
    }
    world.resource_mut::<Queue>().spent += search.cost() as i64 / 10;
    let found = search.run(chunks(world, firing.occasion.dimension));
    wave::spawn(world, &firing, &found)
}

/// Finds a firing's positions. `then` is not run if the dimension has gone by then.
pub fn search(
    world: &mut World,
    firing: Firing,
    then: impl FnOnce(&mut World, &Firing, Found) + Send + 'static,
) {
    let search = Search::new(world, firing.spawner.clone(), firing.occasion, firing.only_chunk);
    let loaded = chunks(world, firing.occasion.dimension);
    if search.cost() <= MAX_BLOCKS_ON_TICK {
        let found = search.run(loaded);
        return then(world, &firing, found);
    }
    let (copy, owner, worker) = (search.copy(loaded), Owner::current(world), Owner::current(world));
    world.resource_mut::<Queue>().search_count += 1;
    run_on_pool(
        world,
        move || worker.catch(|| search.run(&copy)).unwrap_or_default(),
        move |world, found| {
            world.resource_mut::<Queue>().search_count -= 1;
            if world.resource::<Dimensions>().get(firing.occasion.dimension).is_some() {
                owner.run(world, |world| then(world, &firing, found));
            }
        },
    );
}

fn start_waves(world: &mut World) {
    // What triggers have cost is paid for, or a flood of them could keep every wave waiting.
    world.resource_mut::<Queue>().spent = 0;
    loop {
        let mut queue = world.resource_mut::<Queue>();
        let has_room = queue.spent < BUDGET && queue.search_count < MAX_SEARCHES;
        let Some(firing) = has_room.then(|| queue.waiting.pop_front()).flatten() else { break };
        queue.spent += COST_OF_A_WAVE;
        if world.resource::<Dimensions>().get(firing.occasion.dimension).is_some() {
            search(world, firing, |world, firing, found| _ = wave::spawn(world, firing, &found));
        }
    }
    world.resource_mut::<Queue>().spent = 0;
}

fn cooldowns(world: &mut World, player: Option<Entity>) -> &mut HashMap<(Arc<str>, usize), u64> {
    match player.filter(|&player| world.get::<Tracker>(player).is_some()) {
        Some(player) => &mut world.get_mut::<Tracker>(player).expect("it is there").into_inner().ready_at,
        None => &mut world.resource_mut::<Queue>().into_inner().ready_at,
    }
}
