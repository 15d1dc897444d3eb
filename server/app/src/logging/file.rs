//! `logs/latest.log`, which is packed away as `logs/yyyy-MM-dd-N.log.gz` at each start and when the date changes.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use chrono::{DateTime, Local, NaiveDate};
use flate2::Compression;
use flate2::write::GzEncoder;
use skyholm_data::text::without_colour_codes;

pub const LATEST: &str = "logs/latest.log";

pub struct LogFile {
    file: File,
    folder: PathBuf,
    /// The day that the lines in the file are from.
    date: NaiveDate,
    is_failing: bool,
}

impl LogFile {
    /// Opens the log in a server's folder, and packs away what the last run left in it.
    pub fn open(server_folder: &Path, today: NaiveDate) -> io::Result<Self> {
        let (path, folder) = (server_folder.join(LATEST), server_folder.join("logs"));
        fs::create_dir_all(&folder)?;
        let file = File::options().read(true).append(true).create(true).open(path)?;
        // A second start in one folder must not take the running server's log. On Windows a lock would keep readers out.
        if cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(io::Error::other("another server is writing it"));
        }
        let date =
            file.metadata()?.modified().map_or(today, |time| DateTime::<Local>::from(time).date_naive());
        let mut log = Self { file, folder, date, is_failing: false };
        log.roll(today);
        Ok(log)
    }

    pub fn write(&mut self, line: &str, today: NaiveDate) {
        if today != self.date {
            self.roll(today);
        }
        let written = self.file.write_all(without_colour_codes(line).as_bytes());
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        if let (Err(error), false) = (written, was_failing) {
            tracing::warn!("Cannot write {LATEST}: {error}");
        }
    }

    fn roll(&mut self, today: NaiveDate) {
        if let Err(error) = self.pack_away() {
            tracing::warn!("Cannot pack {LATEST} away, so it goes on growing: {error}");
        }
        self.date = today;
    }

    /// The file is emptied only once its copy is whole and on the disk.
    fn pack_away(&mut self) -> io::Result<()> {
        if self.file.metadata()?.len() == 0 {
            return Ok(());
        }
        let temporary = self.folder.join("latest.log.gz.tmp");
        let mut packer = GzEncoder::new(File::create(&temporary)?, Compression::fast());
        self.file.rewind()?;
        io::copy(&mut self.file, &mut packer)?;
        packer.finish()?.sync_all()?;
        let mut names =
            (1..u32::MAX).map(|number| self.folder.join(format!("{}-{number}.log.gz", self.date)));
        fs::rename(temporary, names.find(|path| !path.exists()).ok_or(io::ErrorKind::AlreadyExists)?)?;
        // Windows does not shorten a file through a handle that appends.
        File::create(self.folder.join("latest.log")).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_of_a_day_starts_a_new_file() {
        let folder = tempfile::tempdir().unwrap();
        let [eve, new_year] = ["2024-12-31", "2025-01-01"].map(|date| date.parse().unwrap());
        let mut log = LogFile::open(folder.path(), eve).unwrap();
        log.write("late\n", eve);
        log.write("early\n", new_year);
        let packed = File::open(folder.path().join("logs/2024-12-31-1.log.gz")).unwrap();
        assert_eq!(io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap(), "late\n");
        assert_eq!(fs::read_to_string(folder.path().join(LATEST)).unwrap(), "early\n");
    }
}
