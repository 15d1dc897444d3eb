//! `session.lock`, held as Java holds it, so that this server and a Java one keep each other out.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::{LOCK_FILE, StorageError, failed_at};

/// Takes the lock, which lasts as long as the file stays open.
pub fn acquire(folder: &Path) -> Result<File, StorageError> {
    let path = folder.join(LOCK_FILE);
    let mut file = File::options().create(true).append(true).open(&path).map_err(failed_at(&path))?;
    match try_lock(&file) {
        Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::PermissionDenied) => {
            return Err(StorageError::Locked(folder.to_owned()));
        }
        other => other.map_err(failed_at(&path))?,
    }
    if file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
        file.write_all("☃".as_bytes()).map_err(failed_at(&path))?;
    }
    Ok(file)
}

/// Java uses `fcntl` locks, which on Linux do not see the `flock` of the standard library.
#[cfg(unix)]
fn try_lock(file: &File) -> io::Result<()> {
    Ok(rustix::fs::fcntl_lock(file, rustix::fs::FlockOperation::NonBlockingLockExclusive)?)
}

#[cfg(not(unix))]
fn try_lock(file: &File) -> io::Result<()> {
    Ok(file.try_lock()?)
}
