//! Many saved records of one type, by number. A checkpoint writes only the files that hold a changed one.
//!
//! Every file is checked at the first start that finds it as it is, and then kept packed until one of its records is wanted.

mod digests;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::resume_unwind;
use std::sync::OnceLock;

use anyhow::Context;
use bevy_ecs::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use skyholm_data::tags::Tags;
use skyholm_formats::state::SavedState;
use skyholm_formats::{file, table_file};
use skyholm_world::storage::{Archive, Key};

use self::digests::FileDigest;
use crate::Settings;
use crate::plugin::{Owner, Setup};
use crate::saving::Saver;
use crate::workers::{self, Lane};

const RECORDS_PER_FILE: u32 = 32;
/// Fewer take only a millisecond or two to decode.
const MIN_CACHED_FILES: usize = 8;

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
        table_file::decode(&self.packed).expect("these bytes have been read before").1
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

    fn digest_file<D>(number: usize, packed: &[u8], digest: fn(&S) -> D) -> anyhow::Result<FileDigest<D>> {
        let cannot_read = || format!("cannot read {}", Self::key(number));
        let (next_id, records) = table_file::decode::<S>(packed).with_context(cannot_read)?;
        Ok(FileDigest {
            next_id,
            records: records.iter().map(|(id, record)| (*id, digest(record))).collect(),
        })
    }

    /// Those of the files with some numbers, in order. Many are shared with a second thread.
    fn digest_files<D: Send>(
        files: &[Vec<u8>],
        numbers: &[usize],
        digest: fn(&S) -> D,
    ) -> anyhow::Result<Vec<FileDigest<D>>> {
        let of_each = |numbers: &[usize]| -> anyhow::Result<Vec<_>> {
            numbers.iter().map(|&number| Self::digest_file(number, &files[number], digest)).collect()
        };
        if numbers.len() < MIN_CACHED_FILES {
            return of_each(numbers);
        }
        let ((early, late), tags) = (numbers.split_at(numbers.len() / 2), Tags::current());
        std::thread::scope(|scope| {
            let other = scope.spawn(move || {
                tags.install();
                of_each(late)
            });
            let mut all = of_each(early)?;
            all.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic))?);
            Ok(all)
        })
    }

    /// Decoding would be most of what a start with many records costs, so what comes of it is cached.
    fn show_cached<D: Serialize + DeserializeOwned + Send>(
        world: &mut World,
        files: &[Vec<u8>],
        digest: fn(&S) -> D,
        mut show: impl FnMut(usize, &FileDigest<D>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let path = world.resource::<Settings>().folder.join(format!("cache/{}-{}.bin", S::KEY, S::VERSION));
        let hashes: Vec<_> = files.iter().map(|packed| digests::hash_of(packed)).collect();
        let mut known = digests::read(&path).unwrap_or_default();
        let unknown: Vec<_> =
            (0..files.len()).filter(|&number| !known.contains_key(&hashes[number])).collect();
        let decoded = Self::digest_files(files, &unknown, digest)?;
        known.extend(unknown.iter().map(|&number| hashes[number]).zip(decoded));
        hashes.iter().enumerate().try_for_each(|(number, hash)| show(number, &known[hash]))?;
        if unknown.is_empty() {
            return Ok(());
        }
        let current = hashes.into_iter().filter_map(|hash| known.remove_entry(&hash)).collect();
        if let Some(bytes) = digests::encode(&current) {
            // Without it the next start is only slower.
            let write = move || {
                file::create_folder(file::folder_of(&path)).and_then(|()| file::replace(&path, &bytes))
            };
            workers::spawn(world, Lane::Lists, write, |_, _| {});
        }
        Ok(())
    }

    fn open<D: Serialize + DeserializeOwned + Send>(
        world: &mut World,
        files: Vec<Vec<u8>>,
        digest: fn(&S) -> D,
        mut see: impl FnMut(u32, &D),
    ) -> anyhow::Result<Self> {
        let mut next_id = 0;
        let mut show = |number, own: &FileDigest<D>| {
            for (id, record) in &own.records {
                let key = || Self::key(number);
                anyhow::ensure!(
                    file_of(*id) == number,
                    "cannot read {}: record {id} belongs in another file",
                    key()
                );
                see(*id, record);
            }
            next_id = own.next_id.max(next_id);
            Ok(())
        };
        if files.len() >= MIN_CACHED_FILES {
            Self::show_cached(world, &files, digest, show)?;
        } else {
            for (number, packed) in files.iter().enumerate() {
                show(number, &Self::digest_file(number, packed, digest)?)?;
            }
        }
        let files = files.into_iter().map(|packed| File { packed: packed.into(), unpacked: OnceLock::new() });
        Ok(Self { files: files.collect(), next_id, unsaved: BTreeSet::new() })
    }
}

fn file_of(id: u32) -> usize {
    (id / RECORDS_PER_FILE) as usize
}

/// Reads one record of a table from a backup. It waits for the disk.
pub fn read_record<S: SavedState + Send + Sync + 'static>(
    archive: &mut Archive,
    id: u32,
) -> std::io::Result<Option<S>> {
    let Some(packed) = archive.read_packed(&Table::<S>::key(file_of(id)))? else { return Ok(None) };
    let (_, records) = table_file::decode::<S>(&packed)?;
    Ok(records.into_iter().find(|record| record.0 == id).map(|record| record.1))
}

/// Loads a [`Table`] as a resource, and saves its changes in each checkpoint.
///
/// `see` is shown the `digest` of each record, oldest first, to build indexes from. Digests are cached from one start
/// to the next, so one may depend on nothing but its record.
pub fn add_table<S: SavedState + Send + Sync + 'static, D: Serialize + DeserializeOwned + Send>(
    setup: &mut Setup,
    digest: fn(&S) -> D,
    see: impl FnMut(u32, &D),
) -> anyhow::Result<()> {
    let storage = setup.world.resource::<Saver>().storage.clone();
    let read = |number| {
        let key = Table::<S>::key(number);
        storage.read_packed(&key).with_context(|| format!("cannot read {key}")).transpose()
    };
    let table = Table::open(setup.world, (0..).map_while(read).collect::<Result<_, _>>()?, digest, see)?;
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
