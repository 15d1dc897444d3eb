//! The one way by which saving changes the disk, so that a test can watch each operation or fail it.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

/// One change to the disk. An open file goes by a number, since it may be renamed.
#[derive(Clone, Copy, Debug)]
pub enum Operation<'a> {
    /// Opens a file under this number, making it if it is missing.
    Open(u64, &'a Path),
    /// Writes bytes at an offset.
    Write(u64, u64, &'a [u8]),
    /// Cuts a file, or fills it up with zeros.
    SetLength(u64, u64),
    /// Makes a file's contents durable.
    Sync(u64),
    /// Makes a folder.
    MakeFolder(&'a Path),
    /// Moves a file, over any that has the new name.
    Rename(&'a Path, &'a Path),
    /// Removes a file.
    Remove(&'a Path),
    /// Makes the names in a folder durable.
    SyncFolder(&'a Path),
}

type Interceptor = Box<dyn FnMut(Operation) -> io::Result<()>>;

thread_local! {
    static INTERCEPTOR: RefCell<Option<Interceptor>> = const { RefCell::new(None) };
}

/// Shows each operation of this thread to a function first. Its error is returned in place of the operation.
pub fn intercept(interceptor: impl FnMut(Operation) -> io::Result<()> + 'static) {
    INTERCEPTOR.set(Some(Box::new(interceptor)));
}

/// Ends [`intercept`].
pub fn stop_intercepting() {
    INTERCEPTOR.set(None);
}

fn announce(operation: Operation) -> io::Result<()> {
    INTERCEPTOR.with_borrow_mut(|interceptor| interceptor.as_mut().map_or(Ok(()), |see| see(operation)))
}

/// A file that is open for writing.
#[derive(Debug)]
pub struct DiskFile {
    file: File,
    number: u64,
}

impl DiskFile {
    /// Opens a file as it is, or makes an empty one.
    pub fn open(path: &Path) -> io::Result<Self> {
        static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);
        let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
        announce(Operation::Open(number, path))?;
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        Ok(Self { file, number })
    }

    /// Makes a new file in place of any that is there, so that none of an old one's blocks can return.
    pub fn create(path: &Path) -> io::Result<Self> {
        remove(path)?;
        Self::open(path)
    }

    /// Its size.
    pub fn byte_count(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// Fills a buffer from an offset.
    pub fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.read_exact(buffer)
    }

    /// Writes all of `bytes` at an offset.
    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        announce(Operation::Write(self.number, offset, bytes))?;
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(bytes)
    }

    /// Cuts it, or fills it up with zeros.
    pub fn set_length(&mut self, byte_count: u64) -> io::Result<()> {
        announce(Operation::SetLength(self.number, byte_count))?;
        self.file.set_len(byte_count)
    }

    /// Makes its contents and size durable.
    pub fn sync(&mut self) -> io::Result<()> {
        announce(Operation::Sync(self.number))?;
        self.file.sync_data()
    }
}

/// Makes a folder, if it is not there.
pub fn make_folder(path: &Path) -> io::Result<()> {
    announce(Operation::MakeFolder(path))?;
    fs::create_dir_all(path)
}

/// Moves a file, over any that has the new name.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    announce(Operation::Rename(from, to))?;
    fs::rename(from, to)
}

/// Removes a file, if it is there.
pub fn remove(path: &Path) -> io::Result<()> {
    if fs::symlink_metadata(path).is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
        return Ok(());
    }
    announce(Operation::Remove(path))?;
    fs::remove_file(path)
}

/// Makes the names in a folder durable. Only Unix has a way to, or a need.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    announce(Operation::SyncFolder(folder))?;
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
