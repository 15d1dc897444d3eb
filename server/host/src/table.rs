//! Many saved records of one type, by number. A checkpoint writes only the files that hold a changed one.
//!
//! Every file is checked at the start, and then kept packed until one of its records is wanted.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;
use std::sync::mpsc::sync_channel;

use anyhow::Context;
use bevy_ecs::prelude::*;
use skyholm_formats::state::SavedState;
use skyholm_formats::table_file;
use skyholm_world::storage::Key;

use crate::plugin::{Owner, Setup};
use crate::saving::Saver;

const RECORDS_PER_FILE: u32 = 32;

/// The records of one type.
#[derive(Resource)]
pub struct Table<S: Send + Sync + 'static> {
    /// They are numbered from 0 with no gaps, so that they can be found without listing a folder.
    files: Vec<File<S>>,
    next_id: u32,
    unsaved: BTreeSet<usize>,
}

struct File<S> {
    /// As it was at the start.
    packed: Box<[u8]>,
    unpacked: OnceLock<BTreeMap<u32, S>>,
}

impl<S: SavedState> File<S> {
    fn records(&self) -> &BTreeMap<u32, S> {
        self.unpacked.get_or_init(|| self.unpack().into_iter().collect())
    }

    fn unpack(&self) -> Vec<(u32, S)> {
        table_file::decode(&self.packed).expect("these bytes were read at the start").1
    }
}

impl<S: SavedState + Send + Sync> Table<S> {
    /// A record.
    pub fn get(&self, id: u32) -> Option<&S> {
        self.files.get(file_of(id))?.records().get(&id)
    }

    /// A record, which will be saved.
    pub fn get_mut(&mut self, id: u32) -> Option<&mut S> {
        self.get(id)?;
        self.change_file(file_of(id)).get_mut(&id)
    }

    /// Every record, oldest first. Those that it reaches stay unpacked.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &S)> {
        self.files.iter().flat_map(File::records).map(|(&id, record)| (id, record))
    }

    /// The records that are unpacked, which include all that have been wanted or changed since the start.
    pub fn iter_unpacked(&self) -> impl Iterator<Item = (u32, &S)> {
        self.files.iter().filter_map(|file| file.unpacked.get()).flatten().map(|(&id, record)| (id, record))
    }

    /// Shows every record, oldest first, and leaves packed what is packed.
    pub fn scan(&self, mut see: impl FnMut(u32, &S)) {
        for file in &self.files {
            match file.unpacked.get() {
                Some(records) => records.iter().for_each(|(&id, record)| see(id, record)),
                None => file.unpack().iter().for_each(|(id, record)| see(*id, record)),
            }
        }
    }

    /// A number that no record has ever had.
    pub fn next_id(&self) -> u32 {
        self.next_id
    }

    /// Adds or replaces a record.
    pub fn insert(&mut self, id: u32, record: S) {
        while self.files.len() <= file_of(id) {
            self.unsaved.insert(self.files.len());
            self.files.push(File { packed: Box::default(), unpacked: BTreeMap::new().into() });
        }
        self.change_file(file_of(id)).insert(id, record);
        self.next_id = self.next_id.max(id + 1);
    }

    /// Takes a record out.
    pub fn remove(&mut self, id: u32) -> Option<S> {
        self.get(id)?;
        self.change_file(file_of(id)).remove(&id)
    }

    fn change_file(&mut self, number: usize) -> &mut BTreeMap<u32, S> {
        self.unsaved.insert(number);
        self.files[number].records();
        self.files[number].unpacked.get_mut().expect("it was just unpacked")
    }

    fn key(file: usize) -> Key {
        Key::world_state(&format!("{}/{file}", S::KEY))
    }

    /// Decoding is most of what a start with many records costs, so a second thread takes every other file.
    fn add_files(&mut self, files: Vec<Vec<u8>>, mut see: impl FnMut(u32, &S)) -> anyhow::Result<()> {
        let decode = |packed: &Vec<u8>| table_file::decode::<S>(packed);
        std::thread::scope(|scope| {
            let ((sender, odd), files) = (sync_channel(8), &files);
            scope.spawn(move || {
                files.iter().skip(1).step_by(2).try_for_each(|packed| sender.send(decode(packed))).is_ok()
            });
            for (number, packed) in files.iter().enumerate() {
                let cannot_read = || format!("cannot read {}", Self::key(number));
                let decoded = if number % 2 == 0 { decode(packed) } else { odd.recv()? };
                let (next_id, records) = decoded.with_context(cannot_read)?;
                for (id, record) in &records {
                    anyhow::ensure!(
                        file_of(*id) == number,
                        "{}: record {id} belongs in another file",
                        cannot_read()
                    );
                    see(*id, record);
                }
                self.next_id = self.next_id.max(next_id);
            }
            Ok(())
        })?;
        self.files.extend(
            files.into_iter().map(|packed| File { packed: packed.into(), unpacked: OnceLock::new() }),
        );
        Ok(())
    }
}

fn file_of(id: u32) -> usize {
    (id / RECORDS_PER_FILE) as usize
}

/// Loads a [`Table`] as a resource, and saves its changes in each checkpoint. `see` is shown each record,
/// so that indexes can be built with no second reading.
pub fn add_table<S: SavedState + Send + Sync + 'static>(
    setup: &mut Setup,
    see: impl FnMut(u32, &S),
) -> anyhow::Result<()> {
    let mut table = Table::<S> { files: Vec::new(), next_id: 0, unsaved: BTreeSet::new() };
    let storage = setup.world.resource::<Saver>().storage.clone();
    let read = |number| {
        let key = Table::<S>::key(number);
        storage.read_packed(&key).with_context(|| format!("cannot read {key}")).transpose()
    };
    table.add_files((0..).map_while(read).collect::<Result<_, _>>()?, see)?;
    let [missing, next] = [0, 1].map(|further| Table::<S>::key(table.files.len() + further));
    // Carrying on would give the numbers of the later records to new ones.
    anyhow::ensure!(storage.read_packed(&next)?.is_none(), "{missing} is missing");
    setup.world.insert_resource(table);

    let owner = setup.owner.clone();
    let snapshot = move |mut table: ResMut<Table<S>>, mut saver: ResMut<Saver>| {
        for file in std::mem::take(&mut table.bypass_change_detection().unsaved) {
            match owner.catch(|| table_file::encode(table.next_id, table.files[file].records())) {
                Some(Ok(root)) => saver.add_file(Table::<S>::key(file), root.into()),
                Some(Err(error)) => owner.switch_off(&format!("cannot be saved ({error})")),
                None => {}
            }
        }
    };
    setup.schedule.snapshot.add(setup.world, Owner::default(), snapshot);
    Ok(())
}
