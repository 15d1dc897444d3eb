//! The journal's file: one redb table, from a key's text to its baseline and its bytes.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use redb::{Database, ReadableDatabase, ReadableTable, StorageBackend, Table, TableDefinition, TableHandle};
use skyholm_formats::disk::{self, DiskFile};
use skyholm_formats::file;

use super::{Key, StorageError, failed_at, locked};

type Row = (&'static [u8; 32], &'static [u8]);

/// The name carries the format's version.
const TABLE: TableDefinition<&str, Row> = TableDefinition::new("unfolded_v1");
/// Entries are read back only after a crash, so a cache would be wasted.
const CACHE_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Entry {
    /// The fingerprint of what the ordinary file held when its key entered the journal.
    pub baseline: [u8; 32],
    pub bytes: Arc<[u8]>,
}

/// A file is added to only while every write since it was made has succeeded. After a failed sync, what reads
/// back from a file is no longer what the disk holds, so the only way on is to write a new one.
pub struct Journal {
    path: PathBuf,
    trusted: Option<Database>,
}

impl Journal {
    /// Gives what a crash left. No file is made until there is something to write.
    pub fn open(path: PathBuf) -> Result<(Self, Vec<(Key, Entry)>), StorageError> {
        let read = || read_entries(&connect(DiskFile::open(&path)?)?);
        // redb asserts some of what it reads, such as the file's length.
        let read =
            || std::panic::catch_unwind(read).unwrap_or_else(|_| Err(anyhow::anyhow!("it is damaged")));
        let entries = if path.exists() { read() } else { Ok(Vec::new()) };
        let journal = Self { path, trusted: None };
        let entries = entries.map_err(|error| journal.error(&error))?;
        Ok((journal, entries))
    }

    /// Whether entries can be inserted and removed. If not, it must be rewritten.
    pub fn is_trusted(&self) -> bool {
        self.trusted.is_some()
    }

    pub fn distrust(&mut self) {
        self.trusted = None;
    }

    /// Replaces the file with one that holds these entries. If a key is listed twice, the later one stands.
    pub fn rewrite(&mut self, entries: &[(Key, Entry)]) -> Result<(), StorageError> {
        let unfinished = file::with_suffix(&self.path, ".tmp");
        let write = || {
            let database = connect(DiskFile::create(&unfinished)?)?;
            transact(&database, |table| insert_all(table, entries))?;
            disk::rename(&unfinished, &self.path)?;
            disk::sync_folder(file::folder_of(&self.path))?;
            Ok(database)
        };
        // On a full disk, the unfinished file would hold the last of the room.
        let written = write().inspect_err(|_| drop(disk::remove(&unfinished)));
        self.trusted = Some(written.map_err(|error| self.error(&error))?);
        Ok(())
    }

    pub fn insert(&mut self, entries: &[(Key, Entry)]) -> Result<(), StorageError> {
        self.change(|table| insert_all(table, entries))
    }

    pub fn remove(&mut self, keys: &[Key]) -> Result<(), StorageError> {
        self.change(|table| keys.iter().try_for_each(|key| table.remove(&*key.to_text()).map(drop)))
    }

    pub fn delete(&mut self) -> Result<(), StorageError> {
        self.distrust();
        let removed = disk::remove(&self.path).and_then(|()| disk::sync_folder(file::folder_of(&self.path)));
        removed.map_err(failed_at(&self.path))
    }

    fn change(
        &mut self,
        change: impl FnOnce(&mut Table<&str, Row>) -> redb::Result<()>,
    ) -> Result<(), StorageError> {
        let database = self.trusted.take().expect("the storage rewrites a journal that is not trusted");
        transact(&database, change).map_err(|error| self.error(&error))?;
        self.trusted = Some(database);
        Ok(())
    }

    fn error(&self, error: &anyhow::Error) -> StorageError {
        failed_at(&self.path)(io::Error::other(error.to_string()))
    }
}

fn connect(file: DiskFile) -> anyhow::Result<Database> {
    Ok(Database::builder().set_cache_size(CACHE_BYTES).create_with_backend(Backend(Mutex::new(file)))?)
}

fn transact(
    database: &Database,
    change: impl FnOnce(&mut Table<&str, Row>) -> redb::Result<()>,
) -> anyhow::Result<()> {
    let transaction = database.begin_write()?;
    change(&mut transaction.open_table(TABLE)?)?;
    Ok(transaction.commit()?)
}

fn insert_all(table: &mut Table<&str, Row>, entries: &[(Key, Entry)]) -> redb::Result<()> {
    entries.iter().try_for_each(|(key, entry)| {
        table.insert(&*key.to_text(), (&entry.baseline, &*entry.bytes)).map(drop)
    })
}

fn read_entries(database: &Database) -> anyhow::Result<Vec<(Key, Entry)>> {
    let transaction = database.begin_read()?;
    let mut entries = Vec::new();
    for table in transaction.list_tables()? {
        anyhow::ensure!(
            table.name() == TABLE.name(),
            "it is from a newer Skyholm: start and stop that one first"
        );
        for row in transaction.open_table(TABLE)?.iter()? {
            let (text, value) = row?;
            let key = Key::from_text(text.value())
                .ok_or_else(|| anyhow::anyhow!("{:?} is not a key", text.value()))?;
            let (baseline, bytes) = value.value();
            entries.push((key, Entry { baseline: *baseline, bytes: bytes.into() }));
        }
    }
    Ok(entries)
}

#[derive(Debug)]
struct Backend(Mutex<DiskFile>);

impl StorageBackend for Backend {
    fn len(&self) -> io::Result<u64> {
        locked(&self.0).byte_count()
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        locked(&self.0).read_at(offset, buffer)
    }

    fn set_len(&self, byte_count: u64) -> io::Result<()> {
        // If a power cut kept a write past the old end but not the new length, redb could not open the file.
        let mut file = locked(&self.0);
        file.set_length(byte_count).and_then(|()| file.sync())
    }

    fn sync_data(&self) -> io::Result<()> {
        locked(&self.0).sync()
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        locked(&self.0).write_at(offset, bytes)
    }
}
