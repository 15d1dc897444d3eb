//! Backups of the running world, asked for or on a schedule, and bringing areas back from one.
//!
//! A backup is the world's files with the journal of one checkpoint laid over them. While it is written checkpoints
//! go on, and only folding waits. It runs on the lane of region imports, so those wait too.

mod areas;
mod shelf;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Context;
use bevy_ecs::prelude::*;
use skyholm_world::storage::{self, Snapshot};
pub use skyholm_world::storage::{Archive, Tract};

pub use self::areas::{Plan, Restored, bring_back};
pub use self::shelf::Shelf;
use crate::Settings;
use crate::clock::Clock;
use crate::command::{Argument, Call, Command, CommandResult, Phrase, Reader, Source, Syntax, form};
use crate::plugin::{Phase, Setup};
use crate::saving::Saver;
use crate::workers::{self, Lane};

/// A scheduled backup that is overdue at the start waits this long.
const FIRST_DELAY: Duration = Duration::from_secs(60);
/// How many backups are listed or suggested.
const MAX_LISTED: usize = 100;

#[derive(Resource)]
struct Backups {
    shelf: Shelf,
    /// Whether a backup or a restore is under way. There is one at a time.
    is_busy: bool,
    request: Option<Request>,
    is_cancelled: Arc<AtomicBool>,
    /// When the next scheduled one is due, if there is a schedule.
    due_at: Option<Duration>,
    /// As last seen, newest first.
    names: Vec<String>,
}

/// A backup that waits for its checkpoint.
struct Request {
    /// `None` for the schedule.
    source: Option<Source>,
    checkpoint: u64,
}

/// The name of a file in `backups/`, as an argument.
pub struct BackupName(pub String);

impl Argument for BackupName {
    const SYNTAX: Syntax = Syntax::Phrase;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        reader.phrase().map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Backups>().names.iter().take(MAX_LISTED).map(|name| Phrase::spell(name)).collect()
    }
}

pub(crate) fn build(setup: &mut Setup) {
    let world = setup.world();
    let shelf = Shelf::new(&world.resource::<Settings>().folder, world.resource::<Saver>().storage.folder());
    // Counting from the last one means that a server which is restarted often still gets its backups.
    let due_at = interval(world)
        .map(|interval| interval.saturating_sub(shelf.scheduled_age().unwrap_or(interval)).max(FIRST_DELAY));
    let (names, is_cancelled) = (shelf.names(), Arc::default());
    world.insert_resource(Backups { shelf, is_busy: false, request: None, is_cancelled, due_at, names });
    setup.system(Phase::Save, advance).system(Phase::Save, areas::advance);
}

pub(crate) fn commands() -> Vec<Command> {
    let command = Command::new("skyholm", 4, "Shows how the server is doing.");
    vec![command.on(form("backup"), back_up).on(form("backup list"), list)]
}

/// Ends a `skyholm restore` that a crash cut short, which must be done before the world is looked for.
pub fn finish_restore(settings: &Settings) -> anyhow::Result<()> {
    for holder in [settings.folder.clone(), settings.folder.join("worlds")] {
        let folder = holder.join(&settings.properties.level_name);
        if storage::finish_restore(&folder).context("cannot finish the restore that was cut short")? {
            tracing::info!("Finished the restore of {} that was cut short", folder.display());
        }
    }
    Ok(())
}

/// Gives up what is under way, so that stopping does not wait for it.
pub(crate) fn abandon(world: &mut World) {
    let mut backups = world.resource_mut::<Backups>();
    backups.is_cancelled.store(true, Ordering::Relaxed);
    if let Some(request) = backups.request.take() {
        report(world, request.source, Err(io::Error::other("the server is stopping")));
    }
    areas::abandon(world);
}

fn interval(world: &World) -> Option<Duration> {
    let minutes = world.resource::<Settings>().config.backup.interval_minutes;
    (minutes > 0).then(|| Duration::from_secs(60 * u64::from(minutes)))
}

fn take_turn(world: &mut World) -> Result<(), String> {
    if std::mem::replace(&mut world.resource_mut::<Backups>().is_busy, true) {
        return Err("A backup or a restore is under way already. Try again when it has ended".into());
    }
    Ok(())
}

fn request(world: &mut World, source: Option<Source>) -> Result<(), String> {
    take_turn(world)?;
    let checkpoint = world.resource_mut::<Saver>().hasten();
    world.resource_mut::<Backups>().request = Some(Request { source, checkpoint });
    Ok(())
}

fn back_up(call: &mut Call) -> CommandResult {
    request(call.world, Some(call.source.clone()))?;
    call.reply("Backing up the world")
}

fn list(call: &mut Call) -> CommandResult {
    let (source, shelf) = (call.source.clone(), call.world.resource::<Backups>().shelf.clone());
    let answer = move |world: &mut World, listed: io::Result<Vec<(String, u64)>>| match listed {
        Ok(all) => {
            let order = if all.is_empty() { "" } else { ", newest first:" };
            source.reply(world, format!("There are {} backup(s) in backups/{order}", all.len()));
            for (name, byte_count) in all.iter().take(MAX_LISTED) {
                source.reply(world, format!("{name} ({})", shown_size(*byte_count)));
            }
            world.resource_mut::<Backups>().names = all.into_iter().map(|(name, _)| name).collect();
        }
        Err(error) => source.fail(world, format!("backups/ cannot be read: {error}")),
    };
    workers::spawn(call.world, Lane::Lists, move || shelf.list(), answer);
    Ok(())
}

fn advance(world: &mut World) {
    let now = world.resource::<Clock>().elapsed;
    let is_due = world.resource::<Backups>().due_at.is_some_and(|due_at| now >= due_at);
    // While nothing is saved, each new backup would be the same, and would push out an older one.
    if is_due && !world.resource::<Saver>().is_paused() && request(world, None).is_ok() {
        let due_at = interval(world).map(|interval| now + interval);
        world.resource_mut::<Backups>().due_at = due_at;
    }

    let Some(request) = &world.resource::<Backups>().request else { return };
    let saver = world.resource::<Saver>();
    let is_fresh = saver.committed >= request.checkpoint;
    if (is_fresh || saver.is_paused())
        && let Some(snapshot) = world.resource_mut::<Saver>().freeze()
    {
        let source = world.resource_mut::<Backups>().request.take().and_then(|request| request.source);
        write(world, snapshot, source, is_fresh);
    }
}

fn write(world: &mut World, snapshot: Snapshot, source: Option<Source>, is_fresh: bool) {
    let keep = source.is_none().then_some(world.resource::<Settings>().config.backup.keep);
    let work = move |shelf: &Shelf, is_cancelled: &AtomicBool| {
        let path = shelf.new_path(keep.map(|_| shelf::SCHEDULED));
        snapshot.back_up(&path, is_cancelled)?;
        if let Some(keep) = keep {
            shelf.prune(&path, keep as usize);
        }
        let size = shown_size(path.metadata().map_or(0, |own| own.len()));
        let age = if is_fresh { "" } else { ". Saving is off or failing, so it is the world as last saved" };
        Ok(format!("Backed up the world to backups/{} ({size}){age}", shelf::name_of(&path)))
    };
    with_frozen_files(world, work, move |world, outcome| report(world, source, outcome));
}

/// Runs `work` off the tick, after [`Saver::freeze`], and lets folding go on when it has ended.
fn with_frozen_files<T: Send + 'static>(
    world: &mut World,
    work: impl FnOnce(&Shelf, &AtomicBool) -> io::Result<T> + Send + 'static,
    finish: impl FnOnce(&mut World, io::Result<T>) + Send + 'static,
) {
    let backups = world.resource::<Backups>();
    let (shelf, is_cancelled) = (backups.shelf.clone(), backups.is_cancelled.clone());
    let job = move || (work(&shelf, &is_cancelled), shelf.names());
    workers::spawn(world, Lane::Regions, job, move |world, (outcome, names)| {
        world.resource_mut::<Saver>().thaw();
        world.resource_mut::<Backups>().names = names;
        finish(world, outcome);
    });
}

fn report(world: &mut World, source: Option<Source>, outcome: io::Result<String>) {
    world.resource_mut::<Backups>().is_busy = false;
    match outcome {
        Ok(message) => match source.filter(|source| !source.is_silent()) {
            Some(source) => source.announce(world, message),
            None => tracing::info!("{message}"),
        },
        Err(error) => {
            tracing::error!("No backup was made: {error}");
            if let Some(source) = source {
                source.fail(world, format!("The backup failed, and nothing of it was kept: {error}"));
            }
        }
    }
}

fn shown_size(byte_count: u64) -> String {
    match byte_count {
        ..1_048_576 => format!("{} KiB", byte_count.div_ceil(1024)),
        _ => format!("{:.1} MiB", byte_count as f64 / 1_048_576.0),
    }
}
