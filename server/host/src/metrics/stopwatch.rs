//! The time that each plugin takes. It is coarser than a profile, so that it can run all the time.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

type Times = BTreeMap<&'static str, Duration>;

struct Stopwatch {
    plugin: Option<&'static str>,
    since: Instant,
    spent: Times,
}

thread_local! {
    /// It belongs to the tick's thread, since guards run with no way to change the world.
    static STOPWATCH: RefCell<Option<Stopwatch>> = const { RefCell::new(None) };
}

/// Time goes to its plugin until it is dropped, and then to the one that it was inside.
#[must_use]
pub struct Charge(Option<&'static str>);

impl Drop for Charge {
    fn drop(&mut self) {
        switch(self.0);
    }
}

pub fn charge_plugin(name: &'static str) -> Charge {
    Charge(switch(Some(name)))
}

pub fn start(spent: Times) {
    STOPWATCH.set(Some(Stopwatch { plugin: None, since: Instant::now(), spent }));
}

pub fn stop() -> Times {
    STOPWATCH.take().map(|stopwatch| stopwatch.spent).unwrap_or_default()
}

/// Gives the plugin that was being charged. When off it reads no clock.
fn switch(next: Option<&'static str>) -> Option<&'static str> {
    STOPWATCH.with_borrow_mut(|stopwatch| {
        let (Stopwatch { plugin, since, spent }, now) = (stopwatch.as_mut()?, Instant::now());
        let lap = now - std::mem::replace(since, now);
        let outer = std::mem::replace(plugin, next)?;
        *spent.entry(outer).or_default() += lap;
        Some(outer)
    })
}
