//! Converting a copy of a world. It is made beside its final place, and renamed when it is whole.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use skyholm_data::{BlockPos, CompoundExt, DATA_VERSION};
use skyholm_formats::disk;
use skyholm_formats::file::{self, invalid};
use skyholm_formats::level::LevelData;
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::upgrade::{SPLIT_OFF_FILES, Upgrade};

use super::layout::{self, Dimensions, END, OVERWORLD};
use super::regions::{Conversion, Region};
use super::{Progress, Report, failed_at, files, known_version_of, read_nbt, write_nbt};
use crate::storage::{DimensionFolder, JOURNAL_FILE, Storage};

/// The height of the spawn in a world that names none. Players are put on the ground near it.
const GUESSED_SPAWN_Y: i32 = 64;

/// Makes a 1.20.1 world at `target` out of the world at `source`, which is only read.
///
/// After an error, or a crash, there is no world at `target`.
pub fn import(source: &Path, target: &Path, stand_ins: &StandIns, progress: Progress) -> io::Result<Report> {
    let source = find_world(source)?;
    let dimensions = layout::any(&source)?;
    check_source(&source, &dimensions)?;
    let draft = file::with_suffix(target, ".importing");
    check_target(target, &draft, &source, &dimensions)?;
    let _source_lock = keep_servers_out(&source)?;
    let mut report = Report::default();
    let level = read_level(&source, &dimensions, stand_ins, &mut report)?;

    let parent = file::folder_of(target);
    file::create_folder(parent).map_err(failed_at(parent))?;
    let turn = File::open(parent).ok();
    if turn.as_ref().is_some_and(|turn| matches!(turn.try_lock(), Err(TryLockError::WouldBlock))) {
        return Err(invalid(format!("another import into {} is running", parent.display())));
    }
    if draft.exists() {
        fs::remove_dir_all(&draft).map_err(failed_at(&draft))?;
    }
    let copy = Draft { source: &source, dimensions: &dimensions, draft: &draft, stand_ins };
    // A rename replaces an empty folder, and fails on any other.
    let finish = |()| disk::rename(&draft, target).map_err(failed_at(target));
    copy.write(level, &mut report, progress)
        .and_then(finish)
        .inspect_err(|_| drop(fs::remove_dir_all(&draft)))?;
    disk::sync_folder(parent)?;
    Ok(report)
}

struct Draft<'a> {
    source: &'a Path,
    dimensions: &'a Dimensions,
    draft: &'a Path,
    stand_ins: &'a StandIns,
}

impl Draft<'_> {
    fn write(&self, level: Option<LevelData>, report: &mut Report, progress: Progress) -> io::Result<()> {
        file::create_folder(self.draft).map_err(failed_at(self.draft))?;
        let folders: Vec<_> = self.dimensions.values().map(PathBuf::as_path).collect();
        if !folders.contains(&self.source) {
            files::copy_rest(self.source, self.draft, &folders)?;
        }
        let mut regions = Vec::new();
        for (name, folder) in self.dimensions {
            let own = DimensionFolder::of(name)
                .ok_or_else(|| invalid(format!("{}: `{name}` is not a dimension's id", folder.display())))?;
            let target = self.draft.join(own.path());
            files::copy_rest(folder, &target, &folders)?;
            regions.extend(Region::all_of(name, folder, &target, level.as_ref())?);
        }
        Conversion { stand_ins: self.stand_ins, is_in_place: false }.run(&regions, report, progress)?;
        if let Some(first) =
            report.damage.first().filter(|_| report.chunk_count + report.unfinished_count == 0)
        {
            return Err(invalid(format!("none of its chunks can be converted. The first is {first}")));
        }
        let level = level.map_or_else(|| self.guess_level(), Ok)?;
        files::give_owner_a_file(self.draft, level.data())?;
        files::convert_players(&self.draft.join("playerdata"), |_| true, self.stand_ins, report)?;
        files::convert_scoreboard(self.draft, self.stand_ins)?;
        write_nbt(&self.draft.join("level.dat"), &level.to_nbt())
    }

    /// For regions alone. They are someone else's terrain, so nothing is generated between them.
    fn guess_level(&self) -> io::Result<LevelData> {
        let blank = LevelData::new(&self.source.file_name().unwrap_or_default().to_string_lossy(), 0);
        let root = Upgrade::new(DATA_VERSION, self.stand_ins).level(blank.to_nbt().as_ref().clone())?;
        let mut level = LevelData::from_nbt(root)?;
        let [x, z] =
            Storage::sample_chunk(&self.draft.join("region"))?.map_or([0, 0], |(at, _)| [at.x, at.z]);
        level.set_spawn(BlockPos::new(x * 16 + 8, GUESSED_SPAWN_Y, z * 16 + 8), 0.0);
        Ok(level)
    }
}

/// The folder itself, or the `world` in a server's folder.
fn find_world(given: &Path) -> io::Result<PathBuf> {
    let given = given.canonicalize()?;
    if !given.is_dir() {
        return Err(invalid("it is not a folder. Unpack an archive first"));
    }
    let signs = ["level.dat", "level.dat_old", "region", "dimensions"];
    let is_world = |folder: &PathBuf| signs.iter().any(|sign| folder.join(sign).exists());
    let found = [given.clone(), given.join("world")].into_iter().find(is_world);
    found.ok_or_else(|| invalid("it is not a world: it has neither a level.dat nor a `region` folder"))
}

fn check_source(source: &Path, dimensions: &Dimensions) -> io::Result<()> {
    let regions = file::list(&dimensions[OVERWORLD].join("region"))?;
    let has_regions = |extension| regions.iter().any(|path| file::has_extension(path, &[extension]));
    let has = |name| source.join(name).exists();
    let cause = if has("db/CURRENT") {
        "it is a world of Bedrock Edition"
    } else if has(JOURNAL_FILE) {
        "a Skyholm server is running in it, or has crashed. Start that if need be, and stop it"
    } else if !has("level.dat") && has("level.dat_old") {
        "level.dat is missing. To use its backup, copy level.dat_old to level.dat"
    } else if has_regions("mcr") && !has_regions("mca") {
        "its regions are in the format of before 1.2. Open it in Minecraft 1.12 first"
    } else if has_regions("linear") {
        "its regions are in the Linear format. Convert them to Anvil first"
    } else {
        return Ok(());
    };
    Err(invalid(cause))
}

fn check_target(target: &Path, draft: &Path, source: &Path, dimensions: &Dimensions) -> io::Result<()> {
    if target.symlink_metadata().is_ok() && !target.read_dir().is_ok_and(|mut held| held.next().is_none()) {
        return Err(invalid(format!(
            "there is a world in {} already, and it is never overwritten. Move it away, or give another --dir",
            target.display()
        )));
    }
    let absolute = std::path::absolute(target)?;
    let real = absolute.ancestors().find_map(|folder| folder.canonicalize().ok()).unwrap_or_default();
    let mut folders = dimensions.values().map(PathBuf::as_path).chain([source]);
    let is_draft = draft.canonicalize().is_ok_and(|draft| source.starts_with(draft));
    if is_draft || folders.any(|folder| real.starts_with(folder)) {
        return Err(invalid("the copy would lie inside it. Give a --dir outside the world"));
    }
    Ok(())
}

/// Shares `session.lock`, which needs no writing. That fails while a server runs, and keeps one from starting.
#[cfg(unix)]
fn keep_servers_out(source: &Path) -> io::Result<Option<File>> {
    use rustix::fs::{FlockOperation, fcntl_lock};
    use rustix::io::Errno;

    let Ok(lock) = File::open(source.join("session.lock")) else { return Ok(None) };
    match fcntl_lock(&lock, FlockOperation::NonBlockingLockShared) {
        Err(Errno::AGAIN | Errno::ACCESS) => {
            Err(invalid("it is in use by a server or a game. Stop that first"))
        }
        _ => Ok(Some(lock)),
    }
}

#[cfg(not(unix))]
fn keep_servers_out(_source: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

fn read_level(
    source: &Path,
    dimensions: &Dimensions,
    stand_ins: &StandIns,
    report: &mut Report,
) -> io::Result<Option<LevelData>> {
    let path = source.join("level.dat");
    let Some(mut root) = read_nbt(&path).map_err(failed_at(&path))? else { return Ok(None) };
    let data = root.child("Data").ok_or_else(|| invalid("it has no `Data`"));
    let version = data.and_then(known_version_of).map_err(failed_at(&path))?;
    if version == DATA_VERSION {
        return LevelData::from_nbt(root).map(Some);
    }
    for name in SPLIT_OFF_FILES.into_iter().filter(|_| version > DATA_VERSION) {
        // Paper keeps with the overworld what vanilla keeps with the world.
        let own = &dimensions[if name == "ender_dragon_fight" { END } else { OVERWORLD }];
        let places = [(source, "data/minecraft"), (own.as_path(), "data/minecraft"), (source, "data")];
        let places = places.map(|(folder, within)| folder.join(within).join(format!("{name}.dat")));
        if let Some(path) = places.iter().find(|path| path.is_file())
            && let Some(held) =
                read_nbt(path).map_err(failed_at(path))?.and_then(|mut own| own.take_child("data"))
        {
            root.child_mut("Data").insert(name, held);
        }
    }
    let mut upgrade = Upgrade::new(version, stand_ins);
    let level = LevelData::from_nbt(upgrade.level(root)?)?;
    report.substitutions.merge(upgrade.substitutions);
    Ok(Some(level))
}
