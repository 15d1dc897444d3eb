//! What the tick's thread is doing, for a watchdog on another.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy_ecs::prelude::*;

/// A view of the tick's thread. Its clones are the same view.
#[derive(Clone, Default, Resource)]
pub struct Pulse(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// It counts each waking and each falling asleep, so it is odd while the thread works.
    beat: AtomicU64,
    /// Another thread takes this only when the tick has stalled.
    doing: Mutex<Doing>,
}

#[derive(Default)]
struct Doing {
    stage: &'static str,
    system: Cow<'static, str>,
    plugin: Option<&'static str>,
    /// Its name and who ran it. The rest of a line may be private.
    command: Option<String>,
}

impl Pulse {
    /// A number that stays the same for as long as the thread works without a rest. `None` while it rests.
    pub fn stint(&self) -> Option<u64> {
        Some(self.0.beat.load(Ordering::Relaxed)).filter(|beat| beat % 2 == 1)
    }

    /// What it is doing, in words.
    pub fn describe(&self) -> String {
        let doing = self.doing();
        let parts = [
            Some(format!("in the phase `{}`", doing.stage)),
            (!doing.system.is_empty()).then(|| format!("in the system {}", doing.system)),
            doing.plugin.map(|name| format!("of the plugin {name}")),
            doing.command.as_ref().map(|command| format!("running {command}")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// Rests the thread. The watchdog does not count this time.
    pub(crate) fn sleep(&self, duration: std::time::Duration) {
        let resting = (self.0.beat.load(Ordering::Relaxed) | 1) + 1;
        self.0.beat.store(resting, Ordering::Relaxed);
        std::thread::sleep(duration);
        self.0.beat.store(resting + 1, Ordering::Relaxed);
    }

    pub(crate) fn enter_stage(&self, stage: &'static str) {
        *self.doing() = Doing { stage, ..Doing::default() };
    }

    pub(crate) fn enter_system(&self, system: Cow<'static, str>, plugin: Option<&'static str>) {
        let mut doing = self.doing();
        (doing.system, doing.plugin) = (system, plugin);
    }

    /// Gives the command that this one is inside, to be put back.
    pub(crate) fn swap_command(&self, command: Option<String>) -> Option<String> {
        std::mem::replace(&mut self.doing().command, command)
    }

    fn doing(&self) -> MutexGuard<'_, Doing> {
        self.0.doing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
