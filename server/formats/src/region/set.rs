//! Whole region files: a rectangle of them, and those that a folder holds.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use skyholm_data::{ChunkPos, WORLD_LIMIT};

use crate::file::{self, invalid};

/// A dimension's folders of regions: its blocks, its entities and its points of interest.
pub const FOLDERS: [&str; 3] = ["region", "entities", "poi"];
/// The most regions that are copied, or set aside, at once.
pub const MAX_REGIONS: usize = 1024;
/// The side of a region, in blocks.
pub const SIDE: i32 = 512;

/// A rectangle of regions, with both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Regions {
    /// The x and z of its first.
    pub min: [i32; 2],
    /// Those of its last.
    pub max: [i32; 2],
}

/// The region files of a dimension that is not part of the running world.
#[derive(Clone, Debug)]
pub struct RegionSet {
    /// For each of [`FOLDERS`], by x and z.
    pub files: [BTreeMap<[i32; 2], PathBuf>; 3],
    /// The smallest rectangle that holds them all.
    pub bounds: Regions,
}

impl Regions {
    /// How many there are on x and on z.
    pub fn size(self) -> [i32; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis] + 1)
    }

    /// The same rectangle, moved by whole regions.
    pub fn shifted(self, shift: [i32; 2]) -> Self {
        let [min, max] =
            [self.min, self.max].map(|corner| [0, 1].map(|axis| corner[axis].saturating_add(shift[axis])));
        Self { min, max }
    }

    /// Whether all its blocks can exist.
    pub fn is_inside_world(self) -> bool {
        self.min.iter().chain(&self.max).all(|axis| axis.unsigned_abs() < (WORLD_LIMIT / SIDE) as u32)
    }

    /// Whether it holds a chunk.
    pub fn contains(self, chunk: ChunkPos) -> bool {
        let region = [chunk.x >> 5, chunk.z >> 5];
        self.overlaps(Self { min: region, max: region })
    }

    /// Whether the two share a region.
    pub fn overlaps(self, other: Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The x and z of each.
    pub fn each(self) -> impl Iterator<Item = [i32; 2]> {
        (self.min[1]..=self.max[1]).flat_map(move |z| (self.min[0]..=self.max[0]).map(move |x| [x, z]))
    }
}

impl RegionSet {
    /// Lists the files under a dimension's folder. `None` if it has no region of blocks.
    pub fn find(folder: &Path) -> io::Result<Option<Self>> {
        let mut files: [BTreeMap<_, _>; 3] = Default::default();
        // FTB's manual calls the second folder `entity`.
        for (index, name) in [(1, "entity")].into_iter().chain(FOLDERS.into_iter().enumerate()) {
            let paths = file::find(folder, name).map_or(Ok(Vec::new()), |own| file::list(&own))?;
            files[index].extend(paths.into_iter().filter_map(|path| Some((coordinates(&path)?, path))));
        }
        if files[0].is_empty() {
            return Ok(None);
        }
        let along = |axis: usize| files.iter().flat_map(BTreeMap::keys).map(move |region| region[axis]);
        let bounds = Regions {
            min: [0, 1].map(|axis| along(axis).min().unwrap_or(0)),
            max: [0, 1].map(|axis| along(axis).max().unwrap_or(0)),
        };
        if !bounds.is_inside_world() || bounds.each().nth(MAX_REGIONS).is_some() {
            return Err(invalid(format!(
                "its files lie outside the world, or span more than the limit of {MAX_REGIONS} regions"
            )));
        }
        Ok(Some(Self { files, bounds }))
    }

    /// Each region that has a file of any kind.
    pub fn regions(&self) -> BTreeSet<[i32; 2]> {
        self.files.iter().flat_map(BTreeMap::keys).copied().collect()
    }
}

/// The chunks of a region, row by row.
pub fn chunks_of([x, z]: [i32; 2]) -> impl Iterator<Item = ChunkPos> {
    (0..1024).map(move |slot| ChunkPos::new(x * 32 + slot % 32, z * 32 + slot / 32))
}

/// The x and z in the name of a region's file.
pub fn coordinates(path: &Path) -> Option<[i32; 2]> {
    let name = path.file_name()?.to_str()?.to_lowercase();
    let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
    Some([x.parse().ok()?, z.parse().ok()?])
}
