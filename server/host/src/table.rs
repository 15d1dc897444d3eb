//! Many saved records of one type, by number. A checkpoint writes only the files that hold a changed one.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Context;
use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::{Compound, CompoundExt};
use skyholm_formats::state::{self, SavedState, StateError};
use skyholm_world::storage::Key;

use crate::plugin::{Owner, Setup};
use crate::saving::Saver;

const RECORDS_PER_FILE: u32 = 32;
/// Of the files' own layout. Each record has its type's version too.
const VERSION: i32 = 1;

/// The records of one type.
#[derive(Resource)]
pub struct Table<S: Send + Sync + 'static> {
    records: BTreeMap<u32, S>,
    next_id: u32,
    /// The files are numbered from 0 with no gaps, so that they can be found without listing a folder.
    file_count: u32,
    unsaved: BTreeSet<u32>,
}

impl<S: SavedState + Send + Sync> Table<S> {
    /// A record.
    pub fn get(&self, id: u32) -> Option<&S> {
        self.records.get(&id)
    }

    /// A record, which will be saved.
    pub fn get_mut(&mut self, id: u32) -> Option<&mut S> {
        self.records.get_mut(&id).inspect(|_| _ = self.unsaved.insert(id / RECORDS_PER_FILE))
    }

    /// Every record, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &S)> {
        self.records.iter().map(|(&id, record)| (id, record))
    }

    /// A number that no record has ever had.
    pub fn next_id(&self) -> u32 {
        self.next_id
    }

    /// Adds or replaces a record.
    pub fn insert(&mut self, id: u32, record: S) {
        let file = id / RECORDS_PER_FILE;
        self.records.insert(id, record);
        self.unsaved.extend(self.file_count.min(file)..=file);
        (self.next_id, self.file_count) = (self.next_id.max(id + 1), self.file_count.max(file + 1));
    }

    /// Takes a record out.
    pub fn remove(&mut self, id: u32) -> Option<S> {
        self.get_mut(id)?;
        self.records.remove(&id)
    }

    fn key(file: u32) -> Key {
        Key::world_state(&format!("{}/{file}", S::KEY))
    }

    fn read_file(&mut self, root: &Compound) -> anyhow::Result<()> {
        anyhow::ensure!(root.int("version") == Some(VERSION), "it is from a newer Skyholm than this one");
        for stored in root.children("records") {
            let id = stored.int("id").and_then(|id| u32::try_from(id).ok()).context("a record has no id")?;
            self.records.insert(id, state::decode(stored)?);
        }
        self.next_id = self.next_id.max(root.int("next_id").unwrap_or(0) as u32);
        Ok(())
    }

    fn write_file(&self, file: u32) -> Result<Compound, StateError> {
        let records = self.records.range(file * RECORDS_PER_FILE..(file + 1) * RECORDS_PER_FILE).map(
            |(&id, record)| {
                let mut stored = state::encode(record)?;
                stored.insert("id", id as i32);
                Ok(stored)
            },
        );
        let records = skyholm_data::nbt::list_of(records.collect::<Result<_, _>>()?);
        Ok(compound! { "version" => VERSION, "next_id" => self.next_id as i32, "records" => records })
    }
}

/// Loads a [`Table`] as a resource, and saves its changes in each checkpoint.
pub fn add_table<S: SavedState + Send + Sync + 'static>(setup: &mut Setup) -> anyhow::Result<()> {
    let mut table =
        Table::<S> { records: BTreeMap::new(), next_id: 0, file_count: 0, unsaved: BTreeSet::new() };
    let storage = setup.world.resource::<Saver>().storage.clone();
    loop {
        let key = Table::<S>::key(table.file_count);
        let cannot_read = || format!("cannot read {key}");
        let Some(root) = storage.read(&key).with_context(cannot_read)? else { break };
        table.read_file(&root).with_context(cannot_read)?;
        table.file_count += 1;
    }
    let missing = Table::<S>::key(table.file_count);
    // Carrying on would give the numbers of the later records to new ones.
    anyhow::ensure!(storage.read(&Table::<S>::key(table.file_count + 1))?.is_none(), "{missing} is missing");
    setup.world.insert_resource(table);

    let owner = setup.owner.clone();
    let snapshot = move |mut table: ResMut<Table<S>>, mut saver: ResMut<Saver>| {
        for file in std::mem::take(&mut table.bypass_change_detection().unsaved) {
            match owner.catch(|| table.write_file(file)) {
                Some(Ok(root)) => saver.add_file(Table::<S>::key(file), root.into()),
                Some(Err(error)) => owner.switch_off(&format!("cannot be saved ({error})")),
                None => {}
            }
        }
    };
    setup.schedule.snapshot.add(setup.world, Owner::default(), snapshot);
    Ok(())
}
