//! Many saved records of one type, by number. A checkpoint writes only the files that hold a changed one.
//!
//! Every file is checked at the first start that finds it as it is, and then kept packed until one of its records is wanted.

mod digests;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use anyhow::Context;
use bevy_ecs::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use skyholm_formats::state::SavedState;
use skyholm_formats::{file, table_file};
use skyholm_world::storage::Key;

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

    /// Decoding would be most of what a start with many records costs, so what comes of it is cached.
    fn open<D: Serialize + DeserializeOwned>(
        world: &mut World,
        files: Vec<Vec<u8>>,
        digest: fn(&S) -> D,
        mut see: impl FnMut(u32, &D),
    ) -> anyhow::Result<Self> {
        let path = world.resource::<Settings>().folder.join(format!("cache/{}-{}.bin", S::KEY, S::VERSION));
        let is_cached = files.len() >= MIN_CACHED_FILES;
        let mut known = is_cached.then(|| digests::read(&path)).flatten().unwrap_or_default();
        let (mut all, mut is_stale, mut next_id) = (HashMap::new(), false, 0);
        for (number, packed) in files.iter().enumerate() {
            let hash = digests::hash_of(packed);
            let found = known.remove(&hash).or_else(|| all.remove(&hash));
            is_stale |= found.is_none();
            let own = found.map_or_else(|| Self::digest_file(number, packed, digest), Ok)?;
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
            all.insert(hash, own);
        }
        if let Some(bytes) = (is_cached && is_stale).then(|| digests::encode(&all)).flatten() {
            // Without it the next start is only slower.
            let write = move || {
                file::create_folder(file::folder_of(&path)).and_then(|()| file::replace(&path, &bytes))
            };
            workers::spawn(world, Lane::Lists, write, |_, _| {});
        }
        let files = files.into_iter().map(|packed| File { packed: packed.into(), unpacked: OnceLock::new() });
        Ok(Self { files: files.collect(), next_id, unsaved: BTreeSet::new() })
    }
}

fn file_of(id: u32) -> usize {
    (id / RECORDS_PER_FILE) as usize
}

/// Loads a [`Table`] as a resource, and saves its changes in each checkpoint.
///
/// `see` is shown the `digest` of each record, oldest first, to build indexes from. Digests are cached from one start
/// to the next, so one may depend on nothing but its record.
pub fn add_table<S: SavedState + Send + Sync + 'static, D: Serialize + DeserializeOwned>(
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
