//! Upgrading a world of 1.13 to 1.19 in its own folder.
//!
//! Every write leaves the old or the new, and each step skips what is done, so after a crash it is simply run again.

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use skyholm_data::{Compound, CompoundExt, DATA_VERSION};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::level::{LevelData, OLDEST_DATA_VERSION};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::state::{self, SavedState};
use skyholm_formats::upgrade::Upgrade;

use super::regions::{Conversion, Region};
use super::{Progress, Report, failed_at, files, layout, read_nbt, version_of, write_nbt};
use crate::storage::{DimensionFolder, Key, Storage};

/// The `DataVersion` of 1.20, whose files are those of 1.20.1.
const FIRST_NATIVE_VERSION: i32 = 3463;
/// A world with no more regions and players than this is quick to search at each start, so it gets no record.
const MAX_SEARCHED_AGAIN: usize = 16;

/// It keeps a later start from making a second backup, or searching a large world again.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    /// The backup's file, or nothing if there was nothing to upgrade.
    backup: String,
    is_done: bool,
}

impl SavedState for Record {
    const KEY: &'static str = "upgrade";
    const VERSION: i32 = 1;
}

/// An upgrade that a world needs.
pub struct Pending<'a> {
    world: &'a Path,
    backup: Option<PathBuf>,
}

impl<'a> Pending<'a> {
    /// Looks at a world whose journal is empty. With `searches`, also at each chunk and player of a 1.20 world,
    /// since the game upgrades only those that it loads.
    pub fn find(storage: &'a Storage, searches: bool) -> io::Result<Option<Self>> {
        let world = storage.folder();
        let level_version = read_level(world)?.map(|(_, version)| version);
        let is_level_old = level_version.is_some_and(|version| version < FIRST_NATIVE_VERSION);
        let is_needed = match read_record(world)? {
            Some(Record { backup, is_done: false }) => {
                return Ok(Some(Self { world, backup: Some(backup.into()) }));
            }
            Some(_) => is_level_old,
            None if level_version.is_none() => {
                let sample = Storage::sample_chunk(&world.join("region"))?;
                sample.is_some_and(|(_, chunk)| version_of(&chunk) < FIRST_NATIVE_VERSION) || search(world)?
            }
            None => is_level_old || (searches && search(world)?),
        };
        Ok(is_needed.then_some(Self { world, backup: None }))
    }

    /// The backup of an upgrade that was cut short.
    pub fn earlier_backup(&self) -> Option<&Path> {
        self.backup.as_deref()
    }

    /// Upgrades the world, of which `backup` is a copy from before the first try.
    pub fn run(&self, backup: &Path, stand_ins: &StandIns, progress: Progress) -> io::Result<Report> {
        let (world, mut report) = (self.world, Report::default());
        let mut record = Record { backup: backup.to_string_lossy().into_owned(), is_done: false };
        write_record(world, &record)?;

        let (mut level, mut is_level_old) = (None, false);
        if let Some((mut root, version)) = read_level(world)? {
            is_level_old = version < FIRST_NATIVE_VERSION;
            if is_level_old {
                let mut upgrade = Upgrade::new(version, stand_ins);
                root = upgrade.level(root)?;
                report.substitutions = upgrade.substitutions;
            }
            level = Some(LevelData::from_nbt(root)?);
        }
        let regions = regions_of(world, level.as_ref())?;
        Conversion { stand_ins, is_in_place: true }.run(&regions, &mut report, progress)?;
        let is_old = |version| version < OLDEST_DATA_VERSION;
        files::convert_players(&world.join("playerdata"), is_old, stand_ins, &mut report)?;
        if let Some(level) = level.filter(|_| is_level_old) {
            files::give_owner_a_file(world, level.data())?;
            write_nbt(&world.join("level.dat"), &level.to_nbt())?;
        }
        record.is_done = true;
        write_record(world, &record)?;
        Ok(report)
    }
}

/// The folders beside a world's in which Paper keeps its other dimensions. Only an import brings those in.
pub fn split_folders(world: &Path) -> Vec<PathBuf> {
    let has_own = |name: &str| {
        DimensionFolder::of(name).is_some_and(|own| world.join(own.path()).join("region").is_dir())
    };
    layout::beside(world).into_iter().filter(|(name, _)| !has_own(name)).map(|(_, folder)| folder).collect()
}

/// Whether any chunk or player is older than 1.18.
fn search(world: &Path) -> io::Result<bool> {
    let (regions, mut players) = (regions_of(world, None)?, file::list(&world.join("playerdata"))?);
    players.retain(|path| file::has_extension(path, &["dat"]));
    let is_old = |root: Compound| root.int("DataVersion").is_some_and(|own| own < OLDEST_DATA_VERSION);
    let is_found = players.iter().any(|path| read_nbt(path).ok().flatten().is_some_and(is_old))
        || regions.par_iter().any(Region::holds_old_chunks);
    if !is_found && regions.len() + players.len() > MAX_SEARCHED_AGAIN {
        write_record(world, &Record { is_done: true, ..Record::default() })?;
    }
    Ok(is_found)
}

fn regions_of(world: &Path, level: Option<&LevelData>) -> io::Result<Vec<Region>> {
    let mut regions = Vec::new();
    for (name, folder) in layout::native(world)? {
        regions.extend(Region::all_of(&name, &folder, &folder, level)?);
    }
    Ok(regions)
}

fn read_level(world: &Path) -> io::Result<Option<(Compound, i32)>> {
    let path = world.join("level.dat");
    Ok(read_nbt(&path).map_err(failed_at(&path))?.map(|root| {
        let version = root.child("Data").map_or(DATA_VERSION, version_of);
        (root, version)
    }))
}

fn read_record(world: &Path) -> io::Result<Option<Record>> {
    let path = world.join(Key::world_state(Record::KEY).path());
    let decode = |root: Compound| state::decode(&root).map_err(invalid);
    read_nbt(&path).and_then(|root| root.map(decode).transpose()).map_err(failed_at(&path))
}

fn write_record(world: &Path, record: &Record) -> io::Result<()> {
    write_nbt(&world.join(Key::world_state(Record::KEY).path()), &state::encode(record).map_err(invalid)?)
}
