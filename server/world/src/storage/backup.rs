//! Writing a world into a zip, which appears whole or not at all.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, iter};

use skyholm_formats::disk::{self, DiskFile};
use skyholm_formats::file;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::archive::{MAX_ARCHIVE_DEPTH, check_limits};
use super::regions::remove_tree;
use super::{JOURNAL_FILE, Key, LOCK_FILE, Storage, locked, write_entries};

/// What a backup leaves free, so that it is never the reason why a checkpoint fails.
const SPARE_BYTES: u64 = 64 << 20;
pub(super) const BUFFER_BYTES: usize = 256 << 10;

/// A world as of one commit. It stays so for as long as nothing is folded, imported or purged.
pub struct Snapshot {
    pub(super) folder: PathBuf,
    /// In the order of their keys.
    pub(super) unfolded: Vec<(Key, Arc<[u8]>)>,
}

impl Storage {
    /// The world as of the last commit. No commit or fold may be under way.
    pub fn snapshot(&self) -> Snapshot {
        let unfolded =
            locked(&self.unfolded).iter().map(|(key, entry)| (key.clone(), entry.bytes.clone())).collect();
        Snapshot { folder: self.folder.clone(), unfolded }
    }
}

/// Zips a world that nothing is writing to, with the journal that a crash may have left in it.
pub fn back_up_closed(world_folder: &Path, archive: &Path) -> io::Result<()> {
    let snapshot = Snapshot { folder: world_folder.to_owned(), unfolded: Vec::new() };
    snapshot.write(archive, |_| true, &AtomicBool::new(false))
}

/// `<stem>.zip` in a folder, or if that is taken `<stem>-2.zip`, and so on.
pub fn unused_archive_path(folder: &Path, stem: &str) -> PathBuf {
    let names = iter::once(format!("{stem}.zip")).chain((2..).map(|number| format!("{stem}-{number}.zip")));
    let mut paths = names.map(|name| folder.join(name));
    paths.find(|path| path.symlink_metadata().is_err()).expect("the numbers do not end")
}

/// What a world's backups are named after: its folder's name, in characters that need no quotes.
pub fn archive_label(world_folder: &Path) -> String {
    let name = world_folder.file_name().unwrap_or("world".as_ref()).to_string_lossy();
    name.replace(|character: char| !character.is_ascii_alphanumeric() && character != '-', "_")
}

impl Snapshot {
    /// Zips it as plain Anvil, with no journal. It gives up soon after `is_cancelled` is set.
    pub fn back_up(&self, archive: &Path, is_cancelled: &AtomicBool) -> io::Result<()> {
        self.write(archive, |name| name != JOURNAL_FILE, is_cancelled)
    }

    pub(super) fn write(
        &self,
        archive: &Path,
        is_wanted: impl Fn(&str) -> bool,
        is_cancelled: &AtomicBool,
    ) -> io::Result<()> {
        if archive.symlink_metadata().is_ok() {
            return Err(at(archive)(ErrorKind::AlreadyExists.into()));
        }
        let shelf = file::folder_of(archive);
        self.with_scratch(shelf, |scratch| {
            let (mut files, folded) = (list_files(&self.folder, shelf)?, scratch.join("folded"));
            self.fold_into(&folded, &is_wanted)?;
            files.extend(list_files(&folded, shelf)?);
            files.retain(|name, _| is_wanted(name));
            let unfinished = scratch.join("archive");
            pack(&files, &archive_label(&self.folder), &unfinished, is_cancelled)?;
            disk::rename(&unfinished, archive).map_err(at(archive))?;
            disk::sync_folder(shelf).map_err(at(shelf)).inspect_err(|_| drop(fs::remove_file(archive)))
        })
    }

    /// Lends `work` an empty folder. What a crash leaves of it goes when it is next needed.
    pub(super) fn with_scratch<T>(
        &self,
        shelf: &Path,
        work: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let scratch = shelf.join(format!(".unfinished-{}", archive_label(&self.folder)));
        let made = remove_tree(&scratch).and_then(|()| file::create_folder(&scratch)).map_err(at(&scratch));
        let result = made.and_then(|()| work(&scratch));
        remove_tree(&scratch).ok();
        result
    }

    /// Folds the journal's entries into copies of their files, so that the world's own stay as they are.
    fn fold_into(&self, folder: &Path, is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
        for group in self.unfolded.chunk_by(|a, b| a.0.path() == b.0.path()) {
            let name = name_of(&group[0].0);
            if !is_wanted(&name) {
                continue;
            }
            let (original, copy) = (self.folder.join(&name), folder.join(&name));
            fs::create_dir_all(file::folder_of(&copy)).map_err(at(&copy))?;
            if group[0].0.chunk_position().is_some() && original.exists() {
                check_room(folder, original.metadata().map_err(at(&original))?.len())?;
                fs::copy(&original, &copy).map_err(at(&original))?;
            }
            write_entries(&copy, group).map_err(at(&copy))?;
        }
        Ok(())
    }
}

/// The name in an archive of the file that holds a key.
pub(super) fn name_of(key: &Key) -> String {
    key.path().to_string_lossy().replace('\\', "/")
}

/// A world's files by their names within it. Links are followed, since what they lead to is part of the world.
pub(super) fn list_files(root: &Path, passed_over: &Path) -> io::Result<BTreeMap<String, PathBuf>> {
    let (mut files, mut folders, mut count) = (BTreeMap::new(), vec![(String::new(), root.to_owned())], 0);
    while let Some((prefix, folder)) = folders.pop() {
        if prefix.matches('/').count() + 1 >= MAX_ARCHIVE_DEPTH {
            let cause = format!("folders nest deeper than the limit of {MAX_ARCHIVE_DEPTH}");
            return Err(at(&folder)(file::invalid(cause)));
        }
        for path in file::list(&folder).map_err(at(&folder))? {
            count += 1;
            check_limits(count, 0).map_err(at(root))?;
            let name = format!("{prefix}{}", path.file_name().unwrap_or_default().to_string_lossy());
            // Closing any handle on the lock's file would give up the lock.
            if path.is_file() && name != LOCK_FILE && !name.ends_with(".tmp") {
                files.insert(name, path);
            } else if path.is_dir() && path != passed_over {
                folders.push((name + "/", path));
            }
        }
    }
    Ok(files)
}

fn pack(
    files: &BTreeMap<String, PathBuf>,
    label: &str,
    target: &Path,
    is_cancelled: &AtomicBool,
) -> io::Result<()> {
    let mut output = DiskFile::create(target).map_err(at(target))?;
    let failure = OnceCell::<io::Error>::new();
    let check_writes =
        || failure.get().map_or(Ok(()), |own| Err(io::Error::new(own.kind(), own.to_string())));
    let sink = Sink { file: &mut output, offset: 0, length: 0, failure: &failure };
    let mut zip = ZipWriter::new(BufWriter::with_capacity(BUFFER_BYTES, sink));
    // Most of a world is compressed already. The quickest level still takes out the padding of its sectors.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(1))
        .unix_permissions(0o644);
    let mut total = 0;
    for (name, path) in files {
        if is_cancelled.load(Ordering::Relaxed) {
            return Err(io::Error::other("the server is stopping"));
        }
        let Some(mut input) = file::open(path).map_err(at(path))? else { continue };
        let byte_count = input.metadata()?.len();
        total += byte_count;
        check_limits(files.len(), total)?;
        check_room(file::folder_of(target), byte_count)?;
        zip.start_file(format!("{label}/{name}"), options.large_file(byte_count >= 1 << 31))?;
        io::copy(&mut input, &mut zip)?;
        check_writes()?;
    }
    zip.finish()?.flush()?;
    check_writes()?;
    output.sync()
}

/// Refuses to go on if writing this much would all but fill a folder's disk.
pub(super) fn check_room(folder: &Path, byte_count: u64) -> io::Result<()> {
    let needed = byte_count.saturating_add(SPARE_BYTES);
    match free_byte_count(folder).filter(|&free| free < needed) {
        Some(free) => Err(io::Error::new(
            ErrorKind::StorageFull,
            format!("the disk has {} MiB free, and needs {} MiB", free >> 20, needed.div_ceil(1 << 20)),
        )),
        None => Ok(()),
    }
}

#[cfg(unix)]
fn free_byte_count(folder: &Path) -> Option<u64> {
    let disk = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn free_byte_count(_folder: &Path) -> Option<u64> {
    None
}

/// Adds a path to an error.
pub(super) fn at(path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
}

/// A new file as a stream. A zip that has seen a failure may panic or print when it is dropped, so the first one is
/// put aside for the caller instead, and later writes are passed over.
struct Sink<'a> {
    file: &'a mut DiskFile,
    offset: u64,
    length: u64,
    failure: &'a OnceCell<io::Error>,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.get().is_none()
            && let Err(error) = self.file.write_at(self.offset, bytes)
        {
            self.failure.get_or_init(|| error);
        }
        self.offset += bytes.len() as u64;
        self.length = self.length.max(self.offset);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Sink<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.offset = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(step) => self.offset.saturating_add_signed(step),
            SeekFrom::End(step) => self.length.saturating_add_signed(step),
        };
        Ok(self.offset)
    }
}
