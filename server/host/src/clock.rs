//! Time as the server passes it: ticks, the real time that they take, and seeded chance.

use std::collections::VecDeque;
use std::time::Duration;

use bevy_ecs::prelude::*;
use chrono::{Local, NaiveDate};
use rand::rngs::StdRng;

/// Where this run has got to.
#[derive(Default, Resource)]
pub struct Clock {
    /// Ticks since the server started.
    pub tick: u64,
    /// Real time since the server started. Only saving goes by it; the game goes by ticks.
    pub elapsed: Duration,
    /// A date that stands in for the real one.
    pub pretended_date: Option<NaiveDate>,
    /// When each of the last ticks began, and how long it took.
    recent: VecDeque<(Duration, Duration)>,
}

/// How the tick has kept up.
pub(crate) struct TickFigures {
    pub ticks_per_second: f64,
    pub mean: Duration,
    pub longest: Duration,
}

impl Clock {
    /// A minute's worth.
    pub(crate) const REMEMBERED_TICK_COUNT: usize = 1200;

    /// The date where the server stands.
    pub fn today(&self) -> NaiveDate {
        self.pretended_date.unwrap_or_else(|| Local::now().date_naive())
    }

    pub(crate) fn record_tick(&mut self, cost: Duration) {
        if self.recent.len() == Self::REMEMBERED_TICK_COUNT {
            self.recent.pop_front();
        }
        self.recent.push_back((self.elapsed, cost));
    }

    /// Figures over up to this many of the last ticks, if there has been one.
    pub(crate) fn figures(&self, tick_count: usize) -> Option<TickFigures> {
        let ticks = self.recent.range(self.recent.len().saturating_sub(tick_count)..);
        let (count, span) = (ticks.len() as u32, self.elapsed.saturating_sub(ticks.clone().next()?.0));
        Some(TickFigures {
            // Ticks that catch up after a stall run faster, but the game never gets ahead.
            ticks_per_second: (f64::from(count) / span.as_secs_f64()).min(20.0),
            mean: ticks.clone().map(|tick| tick.1).sum::<Duration>() / count,
            longest: ticks.map(|tick| tick.1).max()?,
        })
    }
}

/// The game's randomness, seeded from the world's seed and age so that the same inputs give the same game.
#[derive(Resource)]
pub struct Chance(pub StdRng);
