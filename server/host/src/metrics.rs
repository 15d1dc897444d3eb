//! Figures for monitoring. The tick gathers them only once they are asked for, and hands over a copy each second.

mod exposition;
mod stopwatch;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;

pub(crate) use self::stopwatch::charge_plugin;
use crate::clock::Clock;
use crate::dimension::{ChunkAccess, Dimensions};
use crate::entity::Tracked;
use crate::generation::Generation;
use crate::loading::Waiting;
use crate::player::{Client, Players};
use crate::plugin::PluginList;
use crate::saving::Saver;
use crate::{Settings, workers};

const PUBLISH_PERIOD: Duration = Duration::from_secs(1);
/// The health check fails when no tick has ended for this long.
const MAX_STALL: Duration = Duration::from_secs(10);
/// It also fails when a write neither succeeds nor fails, as on a disk that hangs.
const MAX_CHECKPOINT_AGE: Duration = Duration::from_secs(120);
/// The upper bounds of the histogram of ticks, in milliseconds.
const TICK_BUCKETS: [u32; 9] = [1, 2, 5, 10, 25, 50, 100, 250, 1000];

/// The last figures that the tick handed over, for any thread to read.
#[derive(Clone)]
pub struct Metrics(Arc<Mutex<Arc<Figures>>>);

#[derive(Clone, Default)]
struct Figures {
    taken_at: Option<Instant>,
    tick_count: u64,
    tick_time: Duration,
    /// How many ticks were within each of [`TICK_BUCKETS`].
    bucket_counts: [u64; TICK_BUCKETS.len()],
    phase_times: BTreeMap<&'static str, Duration>,
    plugin_times: BTreeMap<&'static str, Duration>,
    failed_plugins: Vec<(&'static str, bool)>,
    player_count: usize,
    max_players: u32,
    chunk_count: usize,
    entity_count: usize,
    checkpoint_count: u64,
    checkpoint_age: Duration,
    is_saving_off: bool,
    is_saving_failing: bool,
    /// Whether no checkpoint has come for too long, though saving was on.
    is_checkpoint_overdue: bool,
    queue_lengths: [(&'static str, usize); 3],
    unsent_byte_count: usize,
}

/// The tick's side of [`Metrics`].
pub(crate) struct Recorder {
    figures: Figures,
    published: Metrics,
    lap_started: Instant,
    publish_at: Duration,
    checkpoint_at: Duration,
    /// The last checkpoint, or the last moment at which saving was off.
    excused_at: Duration,
}

impl Metrics {
    /// The figures in Prometheus's text format, version 0.0.4.
    pub fn render(&self, now: Instant) -> String {
        exposition::render(&self.latest(), now)
    }

    /// Whether the server ticks and saves. The error says which it does not.
    pub fn health(&self, now: Instant) -> Result<(), String> {
        self.latest().health(now)
    }

    fn latest(&self) -> Arc<Figures> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Figures {
    fn age(&self, now: Instant) -> Duration {
        self.taken_at.map_or(Duration::ZERO, |taken_at| now.saturating_duration_since(taken_at))
    }

    fn health(&self, now: Instant) -> Result<(), String> {
        if self.age(now) > MAX_STALL {
            Err(format!("the tick has stalled for {} seconds", self.age(now).as_secs()))
        } else if self.is_saving_failing {
            Err("saving is failing".into())
        } else if self.is_checkpoint_overdue {
            Err(format!("there has been no checkpoint for {} seconds", self.checkpoint_age.as_secs()))
        } else {
            Ok(())
        }
    }
}

impl Recorder {
    pub fn new(world: &mut World) -> Self {
        let now = world.resource::<Clock>().elapsed;
        let mut recorder = Self {
            figures: Figures::default(),
            published: Metrics(Arc::default()),
            lap_started: Instant::now(),
            publish_at: now,
            checkpoint_at: now,
            excused_at: now,
        };
        recorder.publish(world);
        recorder
    }

    pub fn metrics(&self) -> Metrics {
        self.published.clone()
    }

    pub fn begin_tick(&mut self, between_ticks: Duration) {
        *self.figures.phase_times.entry("between").or_default() += between_ticks;
        stopwatch::start(std::mem::take(&mut self.figures.plugin_times));
        self.lap_started = Instant::now();
    }

    pub fn end_phase(&mut self, name: &'static str) {
        let now = Instant::now();
        *self.figures.phase_times.entry(name).or_default() +=
            now - std::mem::replace(&mut self.lap_started, now);
    }

    pub fn end_tick(&mut self, world: &mut World, cost: Duration) {
        let (figures, saver, now) =
            (&mut self.figures, world.resource::<Saver>(), world.resource::<Clock>().elapsed);
        figures.plugin_times = stopwatch::stop();
        figures.tick_count += 1;
        figures.tick_time += cost;
        for (count, bound) in figures.bucket_counts.iter_mut().zip(TICK_BUCKETS) {
            *count += u64::from(cost <= Duration::from_millis(bound.into()));
        }
        if std::mem::replace(&mut figures.checkpoint_count, saver.committed) != saver.committed {
            (self.checkpoint_at, self.excused_at) = (now, now);
        } else if saver.is_off() {
            self.excused_at = now;
        }
        if now >= self.publish_at {
            self.publish(world);
        }
    }

    fn publish(&mut self, world: &mut World) {
        let (figures, now) = (&mut self.figures, world.resource::<Clock>().elapsed);
        figures.chunk_count = 0;
        world
            .resource_mut::<Dimensions>()
            .for_each_active(|_, dimension| figures.chunk_count += dimension.chunks().chunk_count());
        figures.entity_count =
            world.query_filtered::<(), (With<Tracked>, Without<Client>)>().iter(world).len();

        let (saver, players) = (world.resource::<Saver>(), world.resource::<Players>().all());
        figures.taken_at = Some(Instant::now());
        (figures.player_count, figures.max_players) =
            (players.len(), world.resource::<Settings>().properties.max_players);
        (figures.is_saving_off, figures.is_saving_failing) = (saver.is_off(), saver.is_failing());
        figures.checkpoint_count = saver.committed;
        figures.checkpoint_age = now.saturating_sub(self.checkpoint_at);
        figures.is_checkpoint_overdue = now.saturating_sub(self.excused_at) > MAX_CHECKPOINT_AGE;
        figures.queue_lengths = [
            ("jobs", workers::unfinished_count(world)),
            ("edits", world.resource::<Waiting>().edit_count()),
            ("generation", world.resource::<Generation>().request_count()),
        ];
        let clients = players.iter().filter_map(|&player| world.get::<Client>(player));
        figures.unsent_byte_count = clients.map(|client| client.connection.backlog()).sum();
        let plugins = world.resource::<PluginList>().0.iter();
        figures.failed_plugins =
            plugins.filter_map(|(name, owner)| Some((*name, owner.as_ref()?.has_failed()))).collect();

        // The tick does not wait for a reader. It tries again after the next one.
        if let Ok(mut latest) = self.published.0.try_lock() {
            (*latest, self.publish_at) = (Arc::new(figures.clone()), now + PUBLISH_PERIOD);
        }
    }
}
