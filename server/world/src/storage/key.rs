//! Names for the things that a world stores.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use skyholm_data::ChunkPos;
use skyholm_formats::region;
use uuid::Uuid;

/// A chunk or file of a world. Keys are ordered so that the chunks of one region are together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// An entry of a region file.
    Chunk {
        /// The folder of the regions, within the world's.
        folder: Arc<str>,
        /// The region's coordinates, for the order.
        region: [i32; 2],
        /// The chunk's coordinates.
        position: ChunkPos,
    },
    /// A gzipped NBT file, by its path within the world's folder.
    File(String),
    /// `level.dat`.
    Level,
}

impl Key {
    /// A player's file.
    pub fn player(uuid: Uuid) -> Self {
        Self::File(format!("playerdata/{uuid}.dat"))
    }

    /// The file of a saved state of the whole world.
    pub fn world_state(name: &str) -> Self {
        Self::File(format!("data/skyholm/{name}.dat"))
    }

    /// The file that holds it, within the world's folder.
    pub fn path(&self) -> PathBuf {
        match self {
            Self::Chunk { folder, position, .. } => {
                PathBuf::from(&**folder).join(region::file_name(*position))
            }
            Self::File(path) => path.into(),
            Self::Level => "level.dat".into(),
        }
    }

    pub(super) fn chunk_position(&self) -> Option<ChunkPos> {
        if let Self::Chunk { position, .. } = self { Some(*position) } else { None }
    }

    fn chunk(folder: Arc<str>, position: ChunkPos) -> Self {
        Self::Chunk { folder, region: [position.x >> 5, position.z >> 5], position }
    }

    /// The journal's spelling.
    pub(super) fn to_text(&self) -> String {
        match self {
            Self::Chunk { folder, position, .. } => format!("chunk {} {} {folder}", position.x, position.z),
            Self::File(path) => format!("file {path}"),
            Self::Level => "level".into(),
        }
    }

    /// Reads [`Self::to_text`]. A downloaded world may bring a journal, so no path may leave the folder.
    pub(super) fn from_text(text: &str) -> Option<Self> {
        match text.split(' ').collect::<Vec<_>>()[..] {
            ["chunk", x, z, folder] if is_plain_path(folder) => {
                Some(Self::chunk(folder.into(), ChunkPos::new(x.parse().ok()?, z.parse().ok()?)))
            }
            ["file", path] if is_plain_path(path) => Some(Self::File(path.into())),
            ["level"] => Some(Self::Level),
            _ => None,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(position) = self.chunk_position() {
            write!(formatter, "chunk {}, {} in ", position.x, position.z)?;
        }
        self.path().display().fmt(formatter)
    }
}

/// Where a dimension's files are, within the world's folder.
#[derive(Clone, Debug)]
pub struct DimensionFolder {
    prefix: String,
    regions: Arc<str>,
}

impl DimensionFolder {
    /// The longest name that a dimension can have.
    pub const MAX_NAME_LENGTH: usize = 200;

    /// The folder of the dimension `namespace:path`, unless that is not an id or not safe as a folder.
    pub fn of(name: &str) -> Option<Self> {
        let prefix = match name.split_once(':')? {
            ("minecraft", "overworld") => String::new(),
            ("minecraft", "the_nether") => "DIM-1/".into(),
            ("minecraft", "the_end") => "DIM1/".into(),
            (namespace, path) => format!("dimensions/{namespace}/{path}/"),
        };
        let regions = format!("{prefix}region");
        let is_id = name.len() <= Self::MAX_NAME_LENGTH && skyholm_data::protocol::Ident::new(name).is_ok();
        (is_id && is_plain_path(&regions)).then(|| Self { prefix, regions: regions.into() })
    }

    /// A chunk's blocks.
    pub fn chunk(&self, position: ChunkPos) -> Key {
        Key::chunk(self.regions.clone(), position)
    }

    /// A chunk's entities.
    pub fn entities(&self, position: ChunkPos) -> Key {
        Key::chunk(format!("{}entities", self.prefix).into(), position)
    }

    /// A chunk's points of interest.
    pub fn points_of_interest(&self, position: ChunkPos) -> Key {
        Key::chunk(format!("{}poi", self.prefix).into(), position)
    }

    /// All three of those.
    pub(super) fn entries(&self, position: ChunkPos) -> [Key; 3] {
        [self.chunk(position), self.entities(position), self.points_of_interest(position)]
    }

    /// Within the world's folder. It is empty for the overworld, and otherwise ends in a slash.
    pub fn path(&self) -> &str {
        &self.prefix
    }

    /// The saved states of the dimension.
    pub fn states(&self) -> Key {
        Key::File(format!("{}data/skyholm_dimension.dat", self.prefix))
    }
}

pub(super) fn is_plain_path(path: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte);
    path.split('/').all(|part| !part.is_empty() && !part.ends_with('.') && part.bytes().all(is_plain))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_can_leave_the_worlds_folder() {
        for name in ["a:../../x", "..:x", "a:/etc", "a:b//c", "a:", "a:B", "a:b\\c", "plain"] {
            assert!(DimensionFolder::of(name).is_none(), "{name}");
        }
        assert_eq!(Key::from_text("file ../ops.json"), None);
        assert_eq!(Key::from_text("chunk 0 0 /tmp"), None);
    }

    #[test]
    fn folders_are_vanillas() {
        let path = |name| DimensionFolder::of(name).unwrap().chunk(ChunkPos::new(-1, 32)).path();
        assert_eq!(path("minecraft:the_nether"), PathBuf::from("DIM-1/region/r.-1.1.mca"));
        assert_eq!(path("teams:base/7"), PathBuf::from("dimensions/teams/base/7/region/r.-1.1.mca"));
    }
}
