//! When checkpoints are taken and folded. One storage job runs at a time, off the tick.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use bevy_ecs::prelude::*;
use skyholm_data::Compound;
use skyholm_data::text::translated;
use skyholm_world::storage::{Checkpoint, Key, Point, Snapshot, Storage, StorageError};

use crate::clock::Clock;
use crate::command::Source;
use crate::dimension::Dimensions;
use crate::level::Level;
use crate::loading::Waiting;
use crate::regions::Imports;
use crate::workers::{self, Lane};

/// Leaves three seconds of the promised five for the write itself.
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(2);
const FOLD_PERIOD: Duration = Duration::from_secs(60);
/// The journal is also held in memory, so past this it is folded early.
const FOLD_EARLY_BYTES: usize = 8 << 20;
/// It is also folded early once this many players have left, since their files are of no more use in memory.
const FOLD_EARLY_DEPARTURES: u32 = 100;
/// The file of a player who has left stays unpacked until it is durable, so this many bring the checkpoint forward.
const CHECKPOINT_EARLY_DEPARTURES: u32 = 32;
/// How long a fold may keep a checkpoint waiting.
const FOLD_STEP: Duration = Duration::from_millis(200);
/// How often a lasting failure, or `save-off`, is repeated in the log.
const WARNING_PERIOD: Duration = Duration::from_secs(60);

#[derive(Resource)]
pub struct Saver {
    pub storage: Arc<Storage>,
    /// The number of the last checkpoint that is durable. They count from 1.
    pub committed: u64,
    /// The number of the last checkpoint that was taken.
    taken: u64,
    /// Files for the next checkpoint.
    files: Vec<(Key, Arc<Compound>)>,
    pub points: BTreeMap<Key, Vec<Point>>,
    packed: Vec<(Key, Vec<u8>)>,
    /// A checkpoint that could not be written. No later one is taken until it has been.
    failed: Option<Checkpoint>,
    is_busy: bool,
    is_off: bool,
    /// Whether a backup is reading the ordinary files, so that nothing may be folded into them.
    is_frozen: bool,
    /// Who waits for `save-all`.
    requests: Vec<Source>,
    checkpoint_at: Duration,
    fold_at: Duration,
    /// Where a fold that is under way goes on.
    fold_after: Option<Key>,
    departure_count: u32,
    warn_at: Duration,
    /// Whether the last try at a checkpoint failed.
    is_failing: bool,
    /// Whether the last fold did.
    is_fold_failing: bool,
}

impl Saver {
    pub fn new(storage: Storage) -> Self {
        Self {
            storage: Arc::new(storage),
            committed: 0,
            taken: 0,
            files: Vec::new(),
            points: BTreeMap::new(),
            packed: Vec::new(),
            failed: None,
            is_busy: false,
            is_off: false,
            is_frozen: false,
            requests: Vec::new(),
            checkpoint_at: CHECKPOINT_PERIOD,
            fold_at: FOLD_PERIOD,
            fold_after: None,
            departure_count: 0,
            warn_at: Duration::ZERO,
            is_failing: false,
            is_fold_failing: false,
        }
    }

    pub fn add_file(&mut self, key: Key, root: Arc<Compound>) {
        self.files.push((key, root));
    }

    /// Like [`Self::add_file`], for one that may be given many times before the next checkpoint.
    pub fn replace_file(&mut self, key: Key, root: Arc<Compound>) {
        self.files.retain(|file| file.0 != key);
        self.add_file(key, root);
    }

    /// Adds entries as they are stored to the next checkpoint. Their chunks must not load until it is durable.
    pub fn add_packed(&mut self, entries: Vec<(Key, Vec<u8>)>) {
        self.packed.extend(entries);
    }

    /// Has the next checkpoint taken as soon as it can be, and gives its number.
    pub fn hasten(&mut self) -> u64 {
        self.checkpoint_at = Duration::ZERO;
        self.next_checkpoint()
    }

    /// Whether `save-off` is in force.
    pub fn is_off(&self) -> bool {
        self.is_off
    }

    /// Whether the last checkpoint or the last fold failed.
    pub fn is_failing(&self) -> bool {
        self.is_failing || self.is_fold_failing
    }

    /// Whether no new checkpoint can be expected, since saving is off or failing.
    pub fn is_paused(&self) -> bool {
        self.is_off || self.is_failing
    }

    /// Whether no checkpoint or fold is being written.
    pub fn is_idle(&self) -> bool {
        !self.is_busy
    }

    /// Holds back folding until [`Self::thaw`], and gives the world as last committed. `None` during a write.
    pub fn freeze(&mut self) -> Option<Snapshot> {
        self.is_frozen |= self.is_idle();
        self.is_idle().then(|| self.storage.snapshot())
    }

    pub fn thaw(&mut self) {
        self.is_frozen = false;
    }

    pub fn count_departure(&mut self) {
        self.departure_count += 1;
        if self.departure_count.is_multiple_of(CHECKPOINT_EARLY_DEPARTURES) && !self.is_failing {
            self.checkpoint_at = Duration::ZERO;
        }
    }

    /// The number that the next checkpoint will have.
    pub fn next_checkpoint(&self) -> u64 {
        self.taken + 1
    }

    /// Takes a checkpoint and folds it, even under `save-off`, and then tells `source`.
    pub fn request_flush(&mut self, source: Source) {
        self.requests.push(source);
    }

    /// Says whether that changed anything.
    pub fn set_off(&mut self, is_off: bool) -> bool {
        self.warn_at = Duration::ZERO;
        std::mem::replace(&mut self.is_off, is_off) != is_off
    }

    fn is_warning_due(&mut self, now: Duration) -> bool {
        let is_due = now >= self.warn_at;
        if is_due {
            self.warn_at = now + WARNING_PERIOD;
        }
        is_due
    }
}

/// Starts a retry or a step of a fold if it is time for one, or says that it is time for a checkpoint.
pub fn advance(world: &mut World) -> bool {
    let now = world.resource::<Clock>().elapsed;
    let is_requested = is_flush_due(world);
    let mut saver = world.resource_mut::<Saver>();
    if saver.is_off && saver.is_warning_due(now) {
        tracing::warn!("Saving is off: a crash now loses everything since the last save. Run save-on");
    }
    if saver.is_busy || (saver.is_off && !is_requested) {
        return false;
    }
    if is_requested || now >= saver.checkpoint_at {
        saver.checkpoint_at = now + CHECKPOINT_PERIOD;
        let Some(failed) = saver.failed.take() else { return true };
        commit(world, failed, Vec::new());
    } else if now >= saver.fold_at && saver.failed.is_none() && !saver.is_frozen {
        fold_step(world);
    }
    false
}

/// `save-all` waits for the edits that were asked for before it, and for a backup. Under `save-off` no file may
/// change after it has answered, so then it waits for imports too.
fn is_flush_due(world: &World) -> bool {
    let saver = world.resource::<Saver>();
    let must_wait = || {
        saver.is_frozen
            || world.resource::<Waiting>().edit_count() > 0
            || (saver.is_off && !world.resource::<Imports>().reserved.is_empty())
    };
    !saver.requests.is_empty() && !must_wait()
}

pub fn start_checkpoint(world: &mut World) {
    let checkpoint = take_checkpoint(world);
    let requests = if is_flush_due(world) {
        std::mem::take(&mut world.resource_mut::<Saver>().requests)
    } else {
        Vec::new()
    };
    commit(world, checkpoint, requests);
}

/// Saves everything on this thread. No storage job may be running.
pub fn save_now(world: &mut World) -> Result<(), StorageError> {
    let checkpoint = take_checkpoint(world);
    let mut saver = world.resource_mut::<Saver>();
    saver.failed.iter().chain([&checkpoint]).try_for_each(|checkpoint| saver.storage.commit(checkpoint))?;
    (saver.committed, saver.failed) = (saver.taken, None);
    saver.storage.flush()?;
    std::mem::take(&mut saver.requests)
        .iter()
        .for_each(|source| source.announce(world, translated("commands.save.success", &[])));
    Ok(())
}

fn take_checkpoint(world: &mut World) -> Checkpoint {
    let level = world.resource_mut::<Level>().snapshot();
    let mut saver = world.resource_mut::<Saver>();
    saver.taken += 1;
    saver.add_file(Key::Level, level);
    let (number, mut checkpoint) =
        (saver.taken, Checkpoint { files: std::mem::take(&mut saver.files), ..Default::default() });
    checkpoint.points = std::mem::take(&mut saver.points);
    checkpoint.packed = std::mem::take(&mut saver.packed);
    world.resource_mut::<Dimensions>().snapshot(number, &mut checkpoint);
    checkpoint
}

/// Writes a checkpoint, and folds it too if someone asked for it.
fn commit(world: &mut World, checkpoint: Checkpoint, mut requests: Vec<Source>) {
    let mut saver = world.resource_mut::<Saver>();
    saver.is_busy = true;
    let (storage, must_flush) = (saver.storage.clone(), !requests.is_empty());
    let write = move || match storage.commit(&checkpoint) {
        Ok(()) => (None, if must_flush { storage.flush() } else { Ok(()) }, storage.unfolded_byte_count()),
        Err(error) => (Some(checkpoint), Err(error), 0),
    };
    workers::spawn(world, Lane::Saving, write, move |world, (failed, result, unfolded_byte_count)| {
        let now = world.resource::<Clock>().elapsed;
        let mut saver = world.resource_mut::<Saver>();
        (saver.is_busy, saver.failed) = (false, failed);
        let is_failing = saver.failed.is_some();
        if std::mem::replace(&mut saver.is_failing, is_failing) && !is_failing {
            saver.warn_at = Duration::ZERO;
            tracing::info!("Saving works again, and nothing was lost");
        }
        if is_failing {
            requests.append(&mut saver.requests);
        } else {
            saver.committed = saver.taken;
            if must_flush {
                saver.is_fold_failing = result.is_err();
            }
        }
        if unfolded_byte_count > FOLD_EARLY_BYTES || saver.departure_count >= FOLD_EARLY_DEPARTURES {
            saver.fold_at = saver.fold_at.min(now);
        }
        report(&mut saver, now, &result);
        for source in requests {
            match &result {
                Ok(()) => source.announce(world, translated("commands.save.success", &[])),
                Err(error) => source.fail(world, format!("The world could not be saved: {error}")),
            }
        }
    });
}

fn fold_step(world: &mut World) {
    let mut saver = world.resource_mut::<Saver>();
    (saver.is_busy, saver.departure_count) = (true, 0);
    let (storage, after) = (saver.storage.clone(), saver.fold_after.take());
    workers::spawn(
        world,
        Lane::Saving,
        move || storage.fold(after, FOLD_STEP),
        |world, folded| {
            let now = world.resource::<Clock>().elapsed;
            let mut saver = world.resource_mut::<Saver>();
            (saver.is_busy, saver.fold_after) = (false, folded.resume_after);
            if saver.fold_after.is_none() {
                saver.fold_at = now + FOLD_PERIOD;
            }
            saver.is_fold_failing = folded.result.is_err();
            report(&mut saver, now, &folded.result);
        },
    );
}

fn report(saver: &mut Saver, now: Duration, result: &Result<(), StorageError>) {
    if let Err(error) = result
        && saver.is_warning_due(now)
    {
        tracing::error!("Cannot write {error}. Nothing is dropped, and the write will be tried again");
    }
}
