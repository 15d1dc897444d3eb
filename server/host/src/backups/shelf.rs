//! The folder `backups/`: what its files are called, and which of them retention deletes.

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use chrono::{NaiveDateTime, Utc};
use skyholm_formats::{disk, file};
use skyholm_world::storage::{archive_label, unused_archive_path};

pub(super) const SCHEDULED: &str = "scheduled";
/// It is written in UTC, so that the order of names is that of time all year.
const TIME_FORMAT: &str = "%Y-%m-%d_%H-%M-%S";

/// Where one world's backups go.
#[derive(Clone)]
pub struct Shelf {
    folder: PathBuf,
    label: String,
}

impl Shelf {
    /// That of a server's world. The folder is made by the first backup.
    pub fn new(server_folder: &Path, world_folder: &Path) -> Self {
        Self { folder: server_folder.join("backups"), label: archive_label(world_folder) }
    }

    /// A free path for a backup that is made now, with the word for its occasion if it has one.
    pub fn new_path(&self, occasion: Option<&str>) -> PathBuf {
        let occasion = occasion.map_or(String::new(), |word| format!("{word}-"));
        unused_archive_path(
            &self.folder,
            &format!("{}-{occasion}{}", self.label, Utc::now().format(TIME_FORMAT)),
        )
    }

    /// The backup with a name, whose `.zip` may be left out. A name that leaves the folder finds nothing.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        let names = [name.to_owned(), format!("{name}.zip")];
        names.iter().find_map(|name| file::find(&self.folder, name).filter(|path| path.is_file()))
    }

    /// The name and size of each zip, newest first.
    pub(super) fn list(&self) -> io::Result<Vec<(String, u64)>> {
        let zips = file::list(&self.folder)?.into_iter().filter(|path| file::has_extension(path, &["zip"]));
        let described = zips.filter_map(|path| {
            let metadata = path.metadata().ok().filter(|own| own.is_file())?;
            Some(Reverse((metadata.modified().ok(), name_of(&path), metadata.len())))
        });
        let mut all: Vec<_> = described.collect();
        all.sort();
        Ok(all.into_iter().map(|Reverse((_, name, byte_count))| (name, byte_count)).collect())
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.list().unwrap_or_default().into_iter().map(|(name, _)| name).collect()
    }

    /// How long ago the newest scheduled backup was made.
    pub(super) fn scheduled_age(&self) -> Option<Duration> {
        let ((time, _), _) = self.scheduled().pop()?;
        Some((Utc::now().naive_utc() - time).to_std().unwrap_or_default())
    }

    /// Deletes the oldest scheduled backups until `keep` are left. `newest` stays even if the clock has gone back.
    pub(super) fn prune(&self, newest: &Path, keep: usize) {
        let others = self.scheduled().into_iter().map(|(_, path)| path).filter(|path| path != newest);
        for path in others.rev().skip(keep.saturating_sub(1)) {
            match disk::remove(&path) {
                Ok(()) => tracing::info!("Deleted the old backup {}", name_of(&path)),
                Err(error) => tracing::warn!("Cannot delete the old backup {}: {error}", name_of(&path)),
            }
        }
    }

    /// Exactly the files that the schedule names so, oldest first, with their times and their numbers within a second.
    fn scheduled(&self) -> Vec<((NaiveDateTime, u32), PathBuf)> {
        let prefix = format!("{}-{SCHEDULED}-", self.label);
        let order_of = |name: &str| {
            let stamp = name.strip_prefix(&prefix)?.strip_suffix(".zip")?;
            let (time, rest) = NaiveDateTime::parse_and_remainder(stamp, TIME_FORMAT).ok()?;
            Some((time, if rest.is_empty() { 1 } else { rest.strip_prefix('-')?.parse::<u32>().ok()? }))
        };
        let paths = file::list(&self.folder).unwrap_or_default().into_iter();
        let mut all: Vec<_> = paths.filter_map(|path| Some((order_of(&name_of(&path))?, path))).collect();
        all.sort();
        all
    }
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
