//! A server in a temporary folder. A warning that a test has not claimed fails it.

mod bases;
mod capsules;
mod client;
mod deposits;
mod features;
mod files;
mod lands;
mod living;
mod mobs;
mod origins;
mod sites;
mod skies;
mod wilds;

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use skyholm::plugin::testing;
pub use skyholm::plugin::testing::{Bot, Seen};
use skyholm_data::Compound;
use skyholm_data::block::parse_state;
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::world_folder;
use skyholm_net::Profile;
use skyholm_world::ChunkMap;

pub use self::capsules::{capsule, grid};
pub use self::deposits::{Finds, finds, is_new, tally};
pub use self::features::{Outcome, Plot, census, feature, one_block, placed_block, state};
pub use self::files::{corpus, structure};
pub use self::mobs::ROOTED;
pub use self::sites::{Built, meadow};
pub use self::wilds::{landmark, spawner};

/// The harness that plugins are offered, with the helpers that only our own scenarios need.
pub struct TestServer(testing::TestServer);

impl Deref for TestServer {
    type Target = testing::TestServer;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for TestServer {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl TestServer {
    pub fn skyblock() -> Self {
        Self::with_islands(&[]).started()
    }

    /// Grass at y -61, so feet are at -60. Everyone is in creative mode.
    pub fn flat() -> Self {
        Self::stopped("level-type=flat\ngamemode=creative\nspawn-protection=0").started()
    }

    /// The same ground, with everyone in survival mode.
    pub fn survival() -> Self {
        Self::stopped("level-type=flat").started()
    }

    pub fn stopped(properties: &str) -> Self {
        Self(testing::TestServer::new(properties, Vec::new))
    }

    pub fn started(self) -> Self {
        Self(self.0.started())
    }

    /// Starts a login, without ticking.
    pub fn connect(&mut self, name: &str) -> Bot {
        self.connect_as(Profile::offline(name))
    }

    pub fn chunks(&mut self) -> &ChunkMap {
        self.world().resource::<Dimensions>()[DimensionId::OVERWORLD].chunks()
    }

    #[track_caller]
    pub fn assert_block(&mut self, position: [i32; 3], expected: &str) {
        assert_eq!(self.block(position), parse_state(expected).unwrap(), "at {position:?}");
    }

    pub fn world_path(&self, name: &str) -> PathBuf {
        world_folder(self.folder.path(), "world").join(name)
    }
}

pub fn read_nbt(path: &Path) -> Compound {
    skyholm_formats::nbt_file::decode_file(&std::fs::read(path).unwrap()).unwrap()
}

pub fn snbt(text: &str) -> Compound {
    skyholm_data::nbt::snbt::parse(text).unwrap()
}

/// Every file under a folder, by its path within it.
pub fn files_under(folder: &Path) -> std::collections::BTreeMap<PathBuf, Vec<u8>> {
    let entries = folder.read_dir().into_iter().flatten().map(Result::unwrap);
    let files = entries.flat_map(|entry| match (PathBuf::from(entry.file_name()), entry.path()) {
        (name, path) if path.is_dir() => {
            files_under(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)).collect()
        }
        (name, path) => vec![(name, std::fs::read(path).unwrap())],
    });
    files.collect()
}

/// An item's tag with one enchantment, as text.
pub fn enchantment(name: &str, level: u8) -> String {
    format!(r#"{{Enchantments:[{{id:"minecraft:{name}",lvl:{level}s}}]}}"#)
}
