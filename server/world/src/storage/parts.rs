//! Areas of a world: finding how an archive's differ from them, and setting them aside.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{ChunkPos, CompoundExt};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::level::check_data_version;
use skyholm_formats::nbt_file;
use skyholm_formats::region::{self, FOLDERS};

use super::backup::{at, list_files, name_of};
use super::{Archive, DimensionFolder, Key, Snapshot, Storage};

/// The most that may differ between some areas and a backup of them, since all of it goes into one checkpoint.
pub const MAX_DIFFERENCE_BYTES: usize = 256 << 20;
const PART_VERSION: i32 = 1;
/// A region whose file ends inside these bytes cannot be written to.
const REGION_HEADER_BYTES: u64 = 8192;

/// A rectangle of whole chunks in one dimension.
#[derive(Clone, Debug)]
pub struct Tract {
    dimension: String,
    folder: DimensionFolder,
    min: [i32; 2],
    max: [i32; 2],
}

/// The list of areas in an archive that holds only those.
pub(super) struct Part(Vec<Tract>);

impl Tract {
    /// From the x and z of its first and last chunks, unless the name is not that of a dimension.
    pub fn new(dimension: &str, min: [i32; 2], max: [i32; 2]) -> Option<Self> {
        Some(Self { dimension: dimension.into(), folder: DimensionFolder::of(dimension)?, min, max })
    }

    /// The name of its dimension.
    pub fn dimension(&self) -> &str {
        &self.dimension
    }

    /// Whether a chunk of its dimension is in it.
    pub fn contains(&self, chunk: ChunkPos) -> bool {
        (self.min[0]..=self.max[0]).contains(&chunk.x) && (self.min[1]..=self.max[1]).contains(&chunk.z)
    }

    /// If a file belongs to one of its regions: which of [`FOLDERS`] it is in, and the region.
    fn region_of(&self, name: &str) -> Option<(usize, [i32; 2])> {
        let (folder, own) = name.strip_prefix(self.folder.path())?.split_once('/')?;
        let kind = FOLDERS.iter().position(|&known| known == folder)?;
        let region: [i32; 2] = match own.split('.').collect::<Vec<_>>()[..] {
            ["r", x, z, "mca"] => [x.parse().ok()?, z.parse().ok()?],
            ["c", x, z, "mcc"] => [x.parse::<i32>().ok()? >> 5, z.parse::<i32>().ok()? >> 5],
            _ => return None,
        };
        let is_inside = |axis: usize| (self.min[axis] >> 5..=self.max[axis] >> 5).contains(&region[axis]);
        (is_inside(0) && is_inside(1)).then_some((kind, region))
    }
}

impl Part {
    pub fn key() -> Key {
        Key::File("skyholm-part.dat".into())
    }

    pub fn decode(bytes: &[u8]) -> io::Result<Self> {
        let root = nbt_file::decode_file(bytes)?;
        if root.int("version") != Some(PART_VERSION) {
            return Err(invalid("it is from a newer Skyholm than this one"));
        }
        let areas = root.children("areas").iter().filter_map(|area| {
            let [min, max] =
                [["min_x", "min_z"], ["max_x", "max_z"]].map(|[x, z]| Some([area.int(x)?, area.int(z)?]));
            Tract::new(area.string("dimension")?, min?, max?)
        });
        Ok(Self(areas.collect()))
    }

    fn encode(tracts: &[Tract]) -> io::Result<Vec<u8>> {
        let areas = tracts.iter().map(|own| {
            compound! {
                "dimension" => own.dimension.as_str(),
                "min_x" => own.min[0], "min_z" => own.min[1], "max_x" => own.max[0], "max_z" => own.max[1],
            }
        });
        nbt_file::encode_file(&compound! { "version" => PART_VERSION, "areas" => list_of(areas.collect()) })
    }
}

impl Archive {
    /// Whether it has an area. One that a restore set aside has only those that were replaced.
    pub fn covers(&self, tract: &Tract) -> bool {
        let is_same =
            |own: &Tract| (&own.dimension, own.min, own.max) == (&tract.dimension, tract.min, tract.max);
        self.part.as_ref().is_none_or(|part| part.0.iter().any(is_same))
    }
}

impl Snapshot {
    /// Zips some areas to `aside`, with the world's saved states, and gives the entries that would make them as they are
    /// in an archive. An empty entry is a removal. Nothing in the areas may be loaded.
    pub fn exchange(
        mut self,
        storage: &Storage,
        archive: &mut Archive,
        tracts: &[Tract],
        aside: &Path,
        is_cancelled: &AtomicBool,
    ) -> io::Result<Vec<(Key, Vec<u8>)>> {
        let is_of_area = |name: &str| tracts.iter().any(|tract| tract.region_of(name).is_some());
        let shelf = file::folder_of(aside);
        let differences = self.with_scratch(shelf, |unpacked| {
            archive.unpack(unpacked, is_of_area)?;
            let mut names: Vec<_> = self.unfolded.iter().map(|(key, _)| name_of(key)).collect();
            names.extend(list_files(&self.folder, shelf)?.into_keys());
            names.extend(list_files(unpacked, shelf)?.into_keys());
            differences(storage, unpacked, tracts, &names, is_cancelled)
        })?;
        self.unfolded.push((Part::key(), Part::encode(tracts)?.into()));
        let own_files = [Key::Level, Part::key()].map(|key| name_of(&key));
        let is_wanted = |name: &str| {
            is_of_area(name) || name.starts_with("data/skyholm/") || own_files.iter().any(|own| own == name)
        };
        self.write(aside, is_wanted, is_cancelled).map(|()| differences)
    }
}

fn differences(
    storage: &Storage,
    unpacked: &Path,
    tracts: &[Tract],
    names: &[String],
    is_cancelled: &AtomicBool,
) -> io::Result<Vec<(Key, Vec<u8>)>> {
    let (mut entries, mut byte_count) = (Vec::new(), 0);
    for tract in tracts {
        let regions: BTreeSet<_> = names.iter().filter_map(|name| tract.region_of(name)).collect();
        for (kind, region) in regions {
            if is_cancelled.load(Ordering::Relaxed) {
                return Err(io::Error::other("the server is stopping"));
            }
            for position in region::chunks_of(region).filter(|&position| tract.contains(position)) {
                let key = tract.folder.entries(position)[kind].clone();
                let damaged = |error| invalid(format!("{key} cannot be read from the backup: {error}"));
                let wanted = region::read_in(&unpacked.join(key.path()), position).map_err(damaged)?;
                match storage.read_packed(&key) {
                    Ok(present) if present == wanted => continue,
                    Ok(_) => {}
                    Err(_) => check_header(&storage.folder.join(key.path()))?,
                }
                if let Some(payload) = &wanted {
                    let root = nbt_file::decode_chunk(payload).map_err(damaged)?;
                    // Points of interest are only ever read by vanilla.
                    if FOLDERS[kind] != "poi" {
                        check_data_version(&root).map_err(damaged)?;
                    }
                }
                let payload = wanted.unwrap_or_default();
                byte_count += payload.len() + size_of::<(Key, Vec<u8>)>();
                if byte_count > MAX_DIFFERENCE_BYTES {
                    let limit = MAX_DIFFERENCE_BYTES >> 20;
                    return Err(invalid(format!("more has changed there than the limit of {limit} MiB")));
                }
                entries.push((key, payload));
            }
        }
    }
    Ok(entries)
}

/// A damaged chunk can be replaced, but not in a file that could never take it.
fn check_header(path: &Path) -> io::Result<()> {
    if path.metadata().map_err(at(path))?.len() < REGION_HEADER_BYTES {
        return Err(at(path)(invalid("its header is cut off. Move that file away, and try again")));
    }
    Ok(())
}
