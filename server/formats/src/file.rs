//! Reading whole files within a limit, and replacing them so that a crash leaves the old or the new.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use skyholm_data::nbt::snbt::SnbtError;

use crate::disk::{self, DiskFile, sync_folder};

/// Why a file could not be read or parsed.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct ReadError {
    /// From 1, in a text file.
    pub line: Option<usize>,
    cause: String,
}

impl ReadError {
    pub(crate) fn on_line(line: Option<usize>, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

impl From<SnbtError> for ReadError {
    fn from(error: SnbtError) -> Self {
        Self::on_line(Some(error.line), error)
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::on_line(None, error)
    }
}

impl From<String> for ReadError {
    fn from(cause: String) -> Self {
        Self { line: None, cause }
    }
}

impl From<&str> for ReadError {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

impl From<ReadError> for io::Error {
    fn from(error: ReadError) -> Self {
        invalid(error.line.map_or_else(|| error.to_string(), |line| format!("line {line}: {error}")))
    }
}

/// Finds a file or folder within a folder in any case, as Windows would. A name that leaves the folder finds nothing.
pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    name.split(['/', '\\']).try_fold(folder.to_owned(), |folder, part| {
        (!matches!(part, "" | "." | "..") && !part.contains(':')).then_some(())?;
        let is_alike = |path: &PathBuf| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(part));
        Some(folder.join(part))
            .filter(|path| path.exists())
            .or_else(|| list(&folder).ok()?.into_iter().find(is_alike))
    })
}

/// What is in a folder, in order. A missing folder has nothing.
pub fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = folder.is_dir().then(|| folder.read_dir()).transpose()?.into_iter().flatten();
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Whether a name ends in one of these, in any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// Reads a file of at most `limit` bytes. A missing file is `None`.
pub fn read(path: &Path, limit: usize) -> io::Result<Option<Vec<u8>>> {
    open(path)?.map(|file| read_limited(file, limit)).transpose()
}

/// Opens a file for reading. A missing file is `None`.
pub fn open(path: &Path) -> io::Result<Option<File>> {
    match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// Reads to the end, unless there are more than `limit` bytes.
pub fn read_limited(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        return Err(invalid(format!("it is larger than the limit of {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

/// Writes a temporary file, syncs it, and renames it over `path`. Missing folders are made.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    create_folder(folder_of(path))?;
    let temporary = with_suffix(path, ".tmp");
    let mut file = DiskFile::create(&temporary)?;
    file.write_at(0, bytes)?;
    file.sync()?;
    disk::rename(&temporary, path)?;
    sync_folder(folder_of(path))
}

/// Makes a folder and its parents, so that they survive a power cut.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    let parent = folder_of(folder);
    if parent != folder {
        create_folder(parent)?;
    }
    disk::make_folder(folder)?;
    sync_folder(parent)
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` with text added to the end of its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The error for a file whose contents are wrong.
pub fn invalid(cause: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.to_string())
}
