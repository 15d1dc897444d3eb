//! A failure at every operation of checkpoints and folds. The world must always reopen as one whole tick.

use std::cell::RefCell;
use std::io::{self, ErrorKind};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use rand::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::{ChunkPos, Compound};
use skyholm_formats::disk::{self, Operation};
use skyholm_world::storage::{Checkpoint, DimensionFolder, JOURNAL_FILE, Key, Storage};

use crate::disk_model::DiskModel;

#[derive(Clone, Copy)]
enum Step {
    Commit(u8),
    /// One file, as when a fold runs out of time.
    FoldOneFile,
    Fold,
    Flush,
}

/// It makes a journal, adds to one, folds into new and old files, and commits in the middle of a fold.
const STEPS: [Step; 9] = [
    Step::Commit(1),
    Step::Fold,
    Step::Commit(2),
    Step::FoldOneFile,
    Step::Commit(3),
    Step::Fold,
    Step::Commit(4),
    Step::Flush,
    Step::Flush,
];

fn keys() -> Vec<Key> {
    let [overworld, base] = ["minecraft:overworld", "a:b"].map(|name| DimensionFolder::of(name).unwrap());
    // The first two are in one region, and far enough apart in its header for a tear to part them.
    let [first, second] = [ChunkPos::new(0, 0), ChunkPos::new(0, 31)].map(|at| overworld.chunk(at));
    vec![first, second, base.entities(ChunkPos::new(-1, 0)), Key::world_state("teams"), Key::Level]
}

/// The world at a tick. One chunk comes and goes, and with `is_large` one outgrows its region for a while.
fn world_at(tick: u8, is_large: bool) -> Vec<Option<Compound>> {
    let value = |index: usize| {
        let mut noise =
            vec![0_i8; if is_large && index == 0 && (2..=3).contains(&tick) { 1 << 20 } else { 700 }];
        StdRng::seed_from_u64(tick.into()).fill(&mut noise[..]);
        compound! { "tick" => i32::from(tick), "key" => index as i32, "noise" => noise }
    };
    (0..keys().len()).map(|index| (tick > 0 && (tick, index) != (3, 2)).then(|| value(index))).collect()
}

fn checkpoint(world: &[Option<Compound>]) -> Checkpoint {
    let mut entries: Vec<_> =
        keys().into_iter().zip(world.iter().map(|root| root.clone().map(Into::into))).collect();
    let files = entries.split_off(3).into_iter().map(|(key, root)| (key, root.unwrap())).collect();
    Checkpoint { entities: entries, files, ..Default::default() }
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// This operation fails, and no other.
    IoError(usize),
    /// From this operation to the end of the step, nothing can be written.
    FullDisk(usize),
    /// The process dies at this operation and starts again. The system's cache lives on.
    Kill(usize),
}

/// The disk before one operation, and the ticks that it may reopen as.
struct Moment {
    disk: DiskModel,
    ticks: RangeInclusive<u8>,
    is_before_sync: bool,
}

#[derive(Default)]
struct Run {
    root: PathBuf,
    disk: DiskModel,
    fault: Option<Fault>,
    has_struck: bool,
    acknowledged: u8,
    attempted: u8,
    moments: Vec<Moment>,
}

impl Run {
    fn see(&mut self, operation: Operation) -> io::Result<()> {
        let index = self.moments.len();
        self.keep_moment(matches!(operation, Operation::Sync(_) | Operation::SyncFolder(_)));
        let error = match self.fault {
            Some(Fault::IoError(at)) if index == at => ErrorKind::Other,
            Some(Fault::FullDisk(at)) if index >= at && !matches!(operation, Operation::Remove(_)) => {
                ErrorKind::StorageFull
            }
            Some(Fault::Kill(at)) if index >= at => ErrorKind::ConnectionAborted,
            _ => {
                self.disk.apply(operation);
                return Ok(());
            }
        };
        self.has_struck = true;
        if let (Operation::Sync(file), false) = (operation, error == ErrorKind::ConnectionAborted) {
            self.disk.fail_sync(file);
        }
        Err(error.into())
    }

    fn keep_moment(&mut self, is_before_sync: bool) {
        let ticks = self.acknowledged..=self.attempted;
        self.moments.push(Moment { disk: self.disk.clone(), ticks, is_before_sync });
    }

    /// Goes through the steps as the server does: a failed checkpoint is tried again, and a failed fold waits.
    fn through(fault: Option<Fault>, worlds: &[Vec<Option<Compound>>]) -> Self {
        let folder = scratch();
        let mut storage = Storage::open(folder.path()).unwrap();
        let run = Rc::new(RefCell::new(Self { root: folder.path().into(), fault, ..Self::default() }));
        let watcher = run.clone();
        disk::intercept(move |operation| watcher.borrow_mut().see(operation));
        for step in STEPS {
            let take = |storage: &Storage| match step {
                Step::Commit(tick) => {
                    run.borrow_mut().attempted = tick;
                    let committed = storage.commit(&checkpoint(&worlds[usize::from(tick)]));
                    committed.map(|()| run.borrow_mut().acknowledged = tick)
                }
                Step::FoldOneFile => storage.fold(None, Duration::ZERO).result,
                Step::Fold => storage.fold(None, Duration::MAX).result,
                Step::Flush => storage.flush(),
            };
            let result = take(&storage);
            assert_whole(
                &storage,
                worlds,
                run.borrow().acknowledged..=run.borrow().acknowledged,
                "in memory",
            );
            if !std::mem::take(&mut run.borrow_mut().has_struck) {
                result.unwrap();
                continue;
            }
            if matches!(fault, Some(Fault::Kill(_))) {
                drop(storage);
                run.replace_with(|run| Self { fault: None, has_struck: false, ..std::mem::take(run) });
                storage = Storage::open(folder.path()).unwrap_or_else(|error| panic!("{fault:?}: {error}"));
                assert_whole(
                    &storage,
                    worlds,
                    run.borrow().acknowledged..=run.borrow().attempted,
                    "after a kill",
                );
            }
            run.borrow_mut().fault = None;
            if matches!(step, Step::Commit(_)) {
                take(&storage).unwrap();
            }
        }
        disk::stop_intercepting();
        run.borrow_mut().keep_moment(true);
        run.take()
    }

    /// Cuts the power at a moment, with each unsynced thing surviving by a chance, and reopens the world.
    fn assert_survives_cut(
        &self,
        index: usize,
        chance: f64,
        worlds: &[Vec<Option<Compound>>],
        fault: Option<Fault>,
    ) {
        let (moment, copy, mut dice) = (&self.moments[index], scratch(), StdRng::seed_from_u64(index as u64));
        moment.disk.cut_power(&self.root, copy.path(), || dice.gen_bool(chance));
        let case = format!("{fault:?}, then a cut at operation {index} that keeps {chance}");
        let storage = Storage::open(copy.path()).unwrap_or_else(|error| panic!("{case}: {error}"));
        let tick = assert_whole(&storage, worlds, moment.ticks.clone(), &case);
        storage.flush().unwrap_or_else(|error| panic!("{case}: {error}"));
        assert!(!copy.path().join(JOURNAL_FILE).exists());
        assert_whole(&storage, worlds, tick..=tick, &case);
    }
}

/// In memory where there is a place for that, since thousands of real syncs would only cost time.
fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(Path::new("/dev/shm")).or_else(|_| tempfile::tempdir()).unwrap()
}

fn assert_whole(
    storage: &Storage,
    worlds: &[Vec<Option<Compound>>],
    mut ticks: RangeInclusive<u8>,
    case: &str,
) -> u8 {
    let read = |key| storage.read(key).unwrap_or_else(|error| panic!("{case}: {key}: {error}"));
    let found: Vec<_> = keys().iter().map(read).collect();
    let seen: Vec<_> = found.iter().map(|root| root.as_ref().and_then(|root| root.get("tick"))).collect();
    let wanted = format!("{ticks:?}");
    ticks
        .find(|&tick| worlds[usize::from(tick)] == found)
        .unwrap_or_else(|| panic!("{case}: found ticks {seen:?}, and wanted one of {wanted}"))
}

fn worlds(is_large: bool) -> Vec<Vec<Option<Compound>>> {
    (0..=4).map(|tick| world_at(tick, is_large)).collect()
}

#[test]
fn a_power_cut_or_torn_write_at_every_operation() {
    for worlds in [worlds(false), worlds(true)] {
        let run = Run::through(None, &worlds);
        assert!(run.moments.len() > 100, "the operations must pass through the seam");
        for index in 0..run.moments.len() {
            for chance in [0.0, 0.5, 0.9, 1.0] {
                run.assert_survives_cut(index, chance, &worlds, None);
            }
        }
    }
}

/// Strikes at every operation, lets saving go on, and cuts the power at later syncs as well.
fn strike_everywhere(fault_at: fn(usize) -> Fault) {
    // Each later sync in turn takes minutes, so the usual run takes a spread of them.
    let stride = if std::env::var_os("SKYHOLM_EVERY_CUT").is_some() { 1 } else { 8 };
    let worlds = worlds(false);
    for at in 0..Run::through(None, &worlds).moments.len() {
        let fault = Some(fault_at(at));
        let run = Run::through(fault, &worlds);
        let last = run.moments.len() - 1;
        let later_syncs = (at..last).filter(|&index| run.moments[index].is_before_sync);
        for index in later_syncs.skip(at % stride).step_by(stride).chain([(at + 1).min(last), last]) {
            for chance in [0.0, 0.5] {
                run.assert_survives_cut(index, chance, &worlds, fault);
            }
        }
    }
}

#[test]
fn an_io_error_at_every_operation() {
    strike_everywhere(Fault::IoError);
}

#[test]
fn a_full_disk_at_every_operation() {
    strike_everywhere(Fault::FullDisk);
}

#[test]
fn a_kill_at_every_operation() {
    strike_everywhere(Fault::Kill);
}
