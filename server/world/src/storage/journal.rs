//! The journal's file: one redb table, from a key's text to its baseline and its bytes.

use std::io;
use std::path::PathBuf;

use redb::{Database, ReadableDatabase, ReadableTable, Table, TableDefinition, TableHandle};
use skyholm_formats::file;

use super::{Key, StorageError, failed_at};

/// The name carries the format's version.
const TABLE: TableDefinition<&str, (&[u8; 32], &[u8])> = TableDefinition::new("unfolded_v1");
/// Entries are read back only after a crash, so a cache would be wasted.
const CACHE_BYTES: usize = 1 << 20;

pub struct Entry {
    pub key: Key,
    /// The fingerprint of what the ordinary file held when this was committed.
    pub baseline: [u8; 32],
    pub bytes: Vec<u8>,
}

pub struct Journal {
    path: PathBuf,
    /// Opened by the first write, and again after a failure, which redb does not recover from.
    database: Option<Database>,
    /// A failed insert may still have reached the disk. Folding older entries over it would mix two ticks.
    is_in_doubt: bool,
}

impl Journal {
    /// Opens the journal and gives its entries. No file is made until there is something to write.
    pub fn open(path: PathBuf) -> Result<(Self, Vec<Entry>), StorageError> {
        let mut journal = Self { path, database: None, is_in_doubt: false };
        let entries = if journal.path.exists() { journal.attempt(read_entries)? } else { Vec::new() };
        Ok((journal, entries))
    }

    pub fn insert(&mut self, entries: &[Entry]) -> Result<(), StorageError> {
        self.is_in_doubt = true;
        self.write(|table| {
            entries.iter().try_for_each(|entry| {
                table.insert(&*entry.key.to_text(), (&entry.baseline, &*entry.bytes)).map(drop)
            })
        })?;
        self.is_in_doubt = false;
        Ok(())
    }

    pub fn remove(&mut self, keys: &[Key]) -> Result<(), StorageError> {
        if keys.is_empty() {
            return Ok(());
        }
        self.write(|table| keys.iter().try_for_each(|key| table.remove(&*key.to_text()).map(drop)))
    }

    pub fn check_settled(&self) -> Result<(), StorageError> {
        let unsettled =
            || failed_at(&self.path)(io::Error::other("the last checkpoint has not been written"));
        if self.is_in_doubt { Err(unsettled()) } else { Ok(()) }
    }

    pub fn delete(&mut self) -> Result<(), StorageError> {
        self.database = None;
        file::remove(&self.path).map_err(failed_at(&self.path))
    }

    fn write(
        &mut self,
        change: impl FnOnce(&mut Table<&str, (&[u8; 32], &[u8])>) -> redb::Result<()>,
    ) -> Result<(), StorageError> {
        self.attempt(|database| {
            let transaction = database.begin_write()?;
            change(&mut transaction.open_table(TABLE)?)?;
            Ok(transaction.commit()?)
        })
    }

    fn attempt<T>(&mut self, work: impl FnOnce(&Database) -> anyhow::Result<T>) -> Result<T, StorageError> {
        let outcome = self.database.take().map_or_else(|| self.connect(), Ok).and_then(|database| {
            let value = work(&database)?;
            self.database = Some(database);
            Ok(value)
        });
        outcome.map_err(|error| failed_at(&self.path)(io::Error::other(error.to_string())))
    }

    fn connect(&self) -> anyhow::Result<Database> {
        let mut builder = Database::builder();
        builder.set_cache_size(CACHE_BYTES);
        if !self.path.exists() {
            // A crash while redb lays the file out would leave one that it cannot open.
            let unfinished = file::with_suffix(&self.path, ".tmp");
            file::remove(&unfinished)?;
            drop(builder.create(&unfinished)?);
            std::fs::rename(&unfinished, &self.path)?;
            file::sync_folder(file::folder_of(&self.path))?;
        }
        Ok(builder.open(&self.path)?)
    }
}

fn read_entries(database: &Database) -> anyhow::Result<Vec<Entry>> {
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
            entries.push(Entry { key, baseline: *baseline, bytes: bytes.to_vec() });
        }
    }
    Ok(entries)
}
