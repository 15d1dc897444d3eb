//! A world's folder, and the journal that keeps it at the end of one tick through any crash.
//!
//! A checkpoint goes into the journal in one transaction. Later its entries are *folded* into the
//! ordinary files, and only then leave the journal. Reads look in the journal first.

mod archive;
mod backup;
mod checkpoint;
mod chunks;
mod journal;
mod key;
mod lock;
mod parts;
mod points;
mod regions;
mod restore;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};
use skyholm_data::Compound;
use skyholm_formats::disk::{self, DiskFile};
use skyholm_formats::nbt_file::{self, MAX_NBT_BYTES};
use skyholm_formats::{file, region};

pub use self::archive::{Archive, MAX_ARCHIVE_BYTES, MAX_ARCHIVE_ENTRIES};
pub use self::backup::{Snapshot, archive_label, back_up_closed, unused_archive_path};
pub use self::checkpoint::Checkpoint;
use self::journal::{Entry, Journal};
pub use self::key::{DimensionFolder, Key};
pub use self::parts::{MAX_DIFFERENCE_BYTES, Tract};
pub use self::points::Point;
pub use self::regions::{IMPORTS_FOLDER, Import};
pub use self::restore::{finish_restore, restore_world};

/// The journal's file, in the world's folder. It exists only while a server runs or after one crashed.
pub const JOURNAL_FILE: &str = "skyholm-journal.redb";
const LOCK_FILE: &str = "session.lock";

/// The baseline of an entry whose fold was cut short, so that the disk may hold the old, the new or neither.
const UNKNOWN_BASELINE: [u8; 32] = [0; 32];

/// Why the world cannot be opened or written.
#[derive(Debug, thiserror::Error)]
pub enum StorageError {
    /// Another process holds `session.lock`.
    #[error("the world in {0} is in use by another server")]
    Locked(PathBuf),
    /// The journal and the files no longer belong together.
    #[error(
        "{folder} holds changes from a crash, but another program has since changed {key}. To keep that \
         program's changes and lose about the last minute before the crash, delete {JOURNAL_FILE} there. \
         To keep that minute instead, restore the files as they were at the crash"
    )]
    ChangedByAnother {
        /// The world's folder.
        folder: PathBuf,
        /// The first thing found changed.
        key: Key,
    },
    /// A file operation failed.
    #[error("{path}: {cause}")]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

/// An open world. Reads may come from any thread; commits and folds take turns.
pub struct Storage {
    folder: PathBuf,
    /// What the journal holds, so that reads never depend on the journal's health.
    unfolded: Mutex<BTreeMap<Key, Entry>>,
    journal: Mutex<Journal>,
    /// The chunks whose damage has been logged.
    reported: Mutex<FxHashSet<Key>>,
    _lock: File,
}

/// How far a fold got.
pub struct Folded {
    /// Where to go on, if time ran out.
    pub resume_after: Option<Key>,
    /// The first failure. What failed stays in the journal, and the rest is still folded.
    pub result: Result<(), StorageError>,
}

impl Storage {
    /// Locks a world's folder, making it if need be, and takes up what a crash left in the journal.
    pub fn open(folder: &Path) -> Result<Self, StorageError> {
        file::create_folder(folder).map_err(failed_at(folder))?;
        let lock = lock::acquire(folder)?;
        // The lock file may be writable in a folder that is not, and the journal is only made later.
        let probe = folder.join("skyholm-probe.tmp");
        DiskFile::create(&probe).map(drop).and_then(|()| disk::remove(&probe)).map_err(failed_at(folder))?;
        let (journal, entries) = Journal::open(folder.join(JOURNAL_FILE))?;
        let (unfolded, reported) = Default::default();
        let storage =
            Self { folder: folder.to_owned(), unfolded, journal: Mutex::new(journal), reported, _lock: lock };
        for (key, entry) in entries {
            // A fold that the crash cut short may have written the entry already.
            let on_disk = storage.fingerprint_on_disk(&key);
            if ![UNKNOWN_BASELINE, on_disk].contains(&entry.baseline) && on_disk != fingerprint(&entry.bytes)
            {
                return Err(StorageError::ChangedByAnother { folder: folder.to_owned(), key });
            }
            locked(&storage.unfolded).insert(key, entry);
        }
        Ok(storage)
    }

    /// The world's folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The files of one of the world's folders whose names start so, as of the last commit.
    pub fn files_in(&self, folder: &str, prefix: &str) -> std::collections::BTreeSet<Key> {
        let start = format!("{folder}/{prefix}");
        let entries = self.folder.join(folder).read_dir().into_iter().flatten().flatten();
        let on_disk =
            entries.filter_map(|entry| Some(Key::File(format!("{folder}/{}", entry.file_name().to_str()?))));
        let is_wanted = |key: &Key| matches!(key, Key::File(path) if path.starts_with(&start));
        on_disk.chain(locked(&self.unfolded).keys().cloned()).filter(is_wanted).collect()
    }

    /// Reads a chunk or file as of the last commit. What was never stored is `None`.
    pub fn read(&self, key: &Key) -> io::Result<Option<Compound>> {
        let decode =
            if matches!(key, Key::Chunk { .. }) { nbt_file::decode_chunk } else { nbt_file::decode_file };
        self.read_packed(key)?.map(|bytes| decode(&bytes)).transpose()
    }

    /// The same, as it is stored.
    pub fn read_packed(&self, key: &Key) -> io::Result<Option<Vec<u8>>> {
        let unfolded = locked(&self.unfolded).get(key).map(|entry| entry.bytes.to_vec());
        // An empty entry is a removal.
        unfolded.map_or_else(|| self.read_from_disk(key), |bytes| Ok((!bytes.is_empty()).then_some(bytes)))
    }

    /// Makes a checkpoint durable, whole or not at all. After a failure, commit the same one again.
    pub fn commit(&self, checkpoint: &Checkpoint) -> Result<(), StorageError> {
        let mut journal = locked(&self.journal);
        let to_entry = |(key, bytes): (Key, Vec<u8>)| {
            let known = locked(&self.unfolded).get(&key).map(|entry| entry.baseline);
            let baseline = known.unwrap_or_else(|| self.fingerprint_on_disk(&key));
            (key, Entry { baseline, bytes: bytes.into() })
        };
        let earlier = (!journal.is_trusted()).then(|| self.review_baselines());
        let entries: Vec<_> = checkpoint.encode(self)?.into_iter().map(to_entry).collect();
        match earlier {
            Some(earlier) => journal.rewrite(&[earlier, entries.clone()].concat())?,
            None => journal.insert(&entries)?,
        }
        // One at a time, so that no reader waits for all of a large checkpoint.
        entries.into_iter().for_each(|(key, entry)| drop(locked(&self.unfolded).insert(key, entry)));
        Ok(())
    }

    /// How many bytes wait in the journal.
    pub fn unfolded_byte_count(&self) -> usize {
        locked(&self.unfolded).values().map(|entry| entry.bytes.len()).sum()
    }

    /// Moves the journal's entries after a key into the ordinary files, for about `budget` at most.
    pub fn fold(&self, mut after: Option<Key>, budget: Duration) -> Folded {
        let mut journal = locked(&self.journal);
        if locked(&self.unfolded).is_empty() {
            return Folded { resume_after: None, result: Ok(()) };
        }
        // A checkpoint that failed may still have reached the disk. Folding over it would mix two ticks.
        if !journal.is_trusted()
            && let Err(error) = journal.rewrite(&self.review_baselines())
        {
            return Folded { resume_after: None, result: Err(error) };
        }
        let (started, mut done, mut result) = (Instant::now(), Vec::new(), Ok(()));
        let resume_after = loop {
            let group = self.next_file(after.as_ref());
            let Some((last, _)) = group.last() else { break None };
            // Any game that opens the world rewrites level.dat. While that is in the journal, a
            // start after a crash will notice, so it is the last to leave.
            if *last == Key::Level && locked(&self.unfolded).len() > done.len() + 1 {
                break None;
            }
            after = Some(last.clone());
            match self.write_to_disk(&group) {
                Ok(()) => done.extend(group.into_iter().map(|(key, _)| key)),
                Err(error) => result = result.and(Err(error)),
            }
            if started.elapsed() > budget {
                break after;
            }
        };
        let removed = self.sync_folders(&done).and_then(|()| journal.remove(&done));
        if removed.is_ok() {
            let mut unfolded = locked(&self.unfolded);
            done.iter().for_each(|key| drop(unfolded.remove(key)));
        }
        let result = result.and(removed).inspect_err(|_| journal.distrust());
        Folded { resume_after, result }
    }

    /// Folds everything and deletes the journal, which leaves plain Anvil. A later commit makes a new one.
    pub fn flush(&self) -> Result<(), StorageError> {
        self.fold(None, Duration::MAX).result?;
        locked(&self.journal).delete()
    }

    /// Gives every entry, after forgetting the baseline of those that an unfinished fold has reached.
    fn review_baselines(&self) -> Vec<(Key, Entry)> {
        let mut entries = locked(&self.unfolded).clone();
        for (key, entry) in &mut entries {
            if entry.baseline != self.fingerprint_on_disk(key) {
                entry.baseline = UNKNOWN_BASELINE;
            }
        }
        locked(&self.unfolded).clone_from(&entries);
        entries.into_iter().collect()
    }

    /// An earlier try may have made a file or folder, and ended before its name was durable.
    fn sync_folders(&self, keys: &[Key]) -> Result<(), StorageError> {
        let paths: BTreeSet<_> = keys.iter().map(Key::path).collect();
        let folders: BTreeSet<_> = paths.iter().flat_map(|path| path.ancestors().skip(1)).collect();
        let mut folders = folders.into_iter().map(|folder| self.folder.join(folder));
        folders.try_for_each(|folder| disk::sync_folder(&folder).map_err(failed_at(&folder)))
    }

    /// The entries, after a key, that belong in the same file as the first of them.
    fn next_file(&self, after: Option<&Key>) -> Vec<(Key, Arc<[u8]>)> {
        let unfolded = locked(&self.unfolded);
        let mut rest =
            unfolded.range((after.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded)).peekable();
        let path = rest.peek().map(|(key, _)| key.path());
        rest.take_while(|(key, _)| Some(key.path()) == path)
            .map(|(key, entry)| (key.clone(), entry.bytes.clone()))
            .collect()
    }

    fn write_to_disk(&self, group: &[(Key, Arc<[u8]>)]) -> Result<(), StorageError> {
        let path = self.folder.join(group[0].0.path());
        write_entries(&path, group).map_err(failed_at(&path))
    }

    fn read_from_disk(&self, key: &Key) -> io::Result<Option<Vec<u8>>> {
        let path = self.folder.join(key.path());
        match key.chunk_position() {
            Some(position) => region::read(file::folder_of(&path), position),
            None => file::read(&path, MAX_NBT_BYTES),
        }
    }

    fn fingerprint_on_disk(&self, key: &Key) -> [u8; 32] {
        fingerprint(&self.read_from_disk(key).ok().flatten().unwrap_or_default())
    }
}

/// Writes entries that all belong in one file.
fn write_entries(path: &Path, group: &[(Key, Arc<[u8]>)]) -> io::Result<()> {
    let chunks: Vec<_> =
        group.iter().filter_map(|(key, bytes)| Some((key.chunk_position()?, &**bytes))).collect();
    if chunks.is_empty() {
        file::replace(path, &group[0].1)
    } else {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        region::write(file::folder_of(path), &chunks, now.as_secs() as u32)
    }
}

fn fingerprint(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

fn failed_at(path: &Path) -> impl FnOnce(io::Error) -> StorageError {
    move |cause| StorageError::Io { path: path.to_owned(), cause }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
