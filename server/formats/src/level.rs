//! `level.dat`. It is held as NBT and changed key by key, so that what we do not know survives.

use std::io;
use std::sync::Arc;

use skyholm_data::nbt::compound;
use skyholm_data::{BlockPos, Compound, CompoundExt, DATA_VERSION, List, MINECRAFT_VERSION, WORLD_LIMIT};

use crate::file::invalid;

/// The `DataVersion` of 1.18, the oldest whose chunks and players are read.
pub const OLDEST_DATA_VERSION: i32 = 2860;
/// The cure for what is too old or too new to be opened in place.
pub const IMPORT_HINT: &str = "`skyholm import` converts a copy of the world";

/// Refuses data from a game that is too old to read, or too new to write without loss.
pub fn check_data_version(root: &Compound) -> io::Result<i32> {
    match root.int("DataVersion") {
        Some(version @ OLDEST_DATA_VERSION..=DATA_VERSION) => Ok(version),
        Some(version) if version > DATA_VERSION => Err(invalid(format!(
            "it is from a newer game than {MINECRAFT_VERSION} (DataVersion {version}). {IMPORT_HINT}"
        ))),
        Some(version) => {
            Err(invalid(format!("it is from a game older than 1.18 (DataVersion {version}). {IMPORT_HINT}")))
        }
        None => Err(invalid("it has no DataVersion")),
    }
}

/// The contents of `level.dat`, shared with a checkpoint until the next change.
#[derive(Clone, Debug)]
pub struct LevelData(Arc<Compound>);

impl LevelData {
    /// A new world with no dimensions yet.
    pub fn new(name: &str, seed: i64) -> Self {
        let data = compound! {
            "DataVersion" => DATA_VERSION,
            "version" => 19133,
            "Version" => compound! {
                "Id" => DATA_VERSION, "Name" => MINECRAFT_VERSION, "Series" => "main", "Snapshot" => false,
            },
            "LevelName" => name,
            // Without this, vanilla would look for a spawn of its own.
            "initialized" => true,
            "ServerBrands" => List::String(vec!["skyholm".into()]),
            "GameRules" => Compound::new(),
            "DataPacks" => compound! { "Enabled" => List::String(vec!["vanilla".into()]), "Disabled" => List::End },
            // 1.20.1 logs an error if this is absent, and a void End must not start a fight.
            "DragonFight" => compound! { "NeedsStateScanning" => false, "DragonKilled" => true, "PreviouslyKilled" => true },
            "WorldGenSettings" => compound! { "seed" => seed, "generate_features" => false, "bonus_chest" => false },
        };
        Self(Arc::new(compound! { "Data" => data }))
    }

    /// Reads a file's root.
    pub fn from_nbt(root: Compound) -> io::Result<Self> {
        check_data_version(root.child("Data").ok_or_else(|| invalid("it has no `Data`"))?)?;
        Ok(Self(Arc::new(root)))
    }

    /// The file's root.
    pub fn to_nbt(&self) -> Arc<Compound> {
        self.0.clone()
    }

    /// The `Data` compound, where every key is.
    pub fn data(&self) -> &Compound {
        self.0.child("Data").expect("both constructors make sure of it")
    }

    /// The `Data` compound, for changing.
    pub fn data_mut(&mut self) -> &mut Compound {
        Arc::make_mut(&mut self.0).child_mut("Data")
    }

    /// The world's seed.
    pub fn seed(&self) -> i64 {
        self.data().child("WorldGenSettings").and_then(|settings| settings.long("seed")).unwrap_or(0)
    }

    /// Says whether vanilla should put structures in the chunks that it adds.
    pub fn set_generates_structures(&mut self, is_on: bool) {
        self.data_mut().child_mut("WorldGenSettings").insert("generate_features", is_on);
    }

    /// The world spawn, and the yaw that players face there.
    pub fn spawn(&self) -> (BlockPos, f32) {
        let axis = |key, limit: i32| self.data().int(key).unwrap_or(0).clamp(-limit, limit - 1);
        let position =
            BlockPos::new(axis("SpawnX", WORLD_LIMIT), axis("SpawnY", 2048), axis("SpawnZ", WORLD_LIMIT));
        (position, self.data().float("SpawnAngle").unwrap_or(0.0))
    }

    /// Moves the world spawn.
    pub fn set_spawn(&mut self, position: BlockPos, yaw: f32) {
        self.data_mut().extend(compound! {
            "SpawnX" => position.x, "SpawnY" => position.y, "SpawnZ" => position.z, "SpawnAngle" => yaw,
        });
    }

    /// A game rule, if the file sets it.
    pub fn game_rule(&self, name: &str) -> Option<&str> {
        self.data().child("GameRules")?.string(name)
    }

    /// Each dimension's name, with its `type` and `generator`.
    pub fn dimensions(&self) -> impl Iterator<Item = (&str, &Compound)> {
        let all = self.data().child("WorldGenSettings").and_then(|settings| settings.child("dimensions"));
        all.into_iter().flat_map(|all| all.keys().filter_map(|name| Some((name.as_str(), all.child(name)?))))
    }

    /// The compound that [`Self::dimensions`] reads.
    pub fn dimensions_mut(&mut self) -> &mut Compound {
        self.data_mut().child_mut("WorldGenSettings").child_mut("dimensions")
    }
}
