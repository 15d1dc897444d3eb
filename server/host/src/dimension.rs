//! The dimensions of the world. One with nothing loaded is in no list that a tick walks.

mod defined;
pub mod recipes;
pub mod unlisted;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use anyhow::Context;
use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::nbt::compound;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound, CompoundExt, full_id};
use skyholm_formats::level::LevelData;
use skyholm_formats::state::{SavedStates, put_states, take_states};
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::generation::Recipe;
use skyholm_world::storage::{Checkpoint, DimensionFolder, Storage};
use skyholm_world::{Chunk, ChunkMap, Generator};
use smallvec::SmallVec;

pub use self::defined::{Defined, DimensionType};
use crate::arrival::{arrive, spawn_arrival, spawn_location};
use crate::entity::Location;
use crate::level::Level;
use crate::player::{Player, teleport};

const VANILLA_KINDS: [DimensionKind; 3] =
    [DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End];

/// A dimension, for as long as the server runs. To save one, save its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DimensionId(u32);

impl DimensionId {
    /// `minecraft:overworld`, which always exists.
    pub const OVERWORLD: Self = Self(0);
}

/// Why a dimension could not be made or dropped.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DimensionError {
    /// The name is not an id, or could not be a folder.
    #[error("`{0}` is not a valid name for a dimension")]
    BadName(String),
    /// A dimension has that name, or one that had it was dropped and is still being saved.
    #[error("the name `{0}` is in use")]
    NameInUse(String),
    /// It was dropped already, or is one of vanilla's three.
    #[error("that dimension cannot be dropped")]
    NotDroppable,
}

/// Every dimension. Indexing by the id of one that has been dropped may panic; [`Self::get`] does not.
#[derive(Default, Resource)]
pub struct Dimensions {
    all: FxHashMap<DimensionId, Box<Dimension>>,
    by_name: BTreeMap<String, DimensionId>,
    /// Further names of vanilla's three, which are not saved.
    second_names: BTreeMap<String, DimensionId>,
    /// Those that may have chunks or changes. Mutable access is what puts one here.
    active: BTreeSet<DimensionId>,
    next_id: u32,
}

/// One dimension.
pub struct Dimension {
    name: String,
    pub(crate) chunks: ChunkMap,
    pub(crate) folder: DimensionFolder,
    pub(crate) generator: Arc<Generator>,
    /// The clients that have each chunk, in order.
    pub(crate) viewers: FxHashMap<ChunkPos, SmallVec<[Viewer; 1]>>,
    rules: DimensionRules,
    states: SavedStates,
    has_unsaved_states: bool,
    is_dropped: bool,
}

/// Where a dimension departs from its vanilla type. These come from the packs at each start, and are not saved.
#[derive(Clone, Copy, Default)]
pub struct DimensionRules {
    /// The time of day at which its sun stands still.
    pub fixed_time: Option<i64>,
    /// Whether a bed can be used. Otherwise it explodes.
    pub bed_works: Option<bool>,
}

/// A client, during one stay in a dimension. When it changes dimension it forgets all that it saw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Viewer {
    pub player: Entity,
    pub stay: u32,
}

impl Dimension {
    /// Its id, such as `minecraft:overworld`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The block here, if its chunk is loaded.
    pub fn block(&self, position: BlockPos) -> Option<BlockState> {
        Some(self.chunks.chunk(position.to_chunk_pos())?.block(position))
    }

    /// What plugins keep on the dimension.
    pub fn states(&self) -> &SavedStates {
        &self.states
    }

    /// The same, for changing.
    pub fn states_mut(&mut self) -> &mut SavedStates {
        self.has_unsaved_states = true;
        &mut self.states
    }

    /// What plugins keep on a chunk, if it is loaded.
    pub fn chunk_states(&self, position: ChunkPos) -> Option<&SavedStates> {
        Some(&self.chunks.chunk(position)?.states)
    }

    /// The same, for changing.
    pub fn chunk_states_mut(&mut self, position: ChunkPos) -> Result<&mut SavedStates, Unchangeable> {
        self.chunks.states_mut(position)
    }

    #[doc(hidden)]
    pub fn rules(&self) -> DimensionRules {
        self.rules
    }

    #[doc(hidden)]
    pub fn set_rules(&mut self, rules: DimensionRules) {
        self.rules = rules;
    }

    /// What makes the chunks that were never stored.
    #[doc(hidden)]
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    pub(crate) fn viewers_of(&self, position: ChunkPos) -> &[Viewer] {
        self.viewers.get(&position).map_or(&[], |viewers| viewers)
    }
}

/// The chunk store itself, for the game's rules. Plugins change blocks through edits.
pub trait ChunkAccess {
    /// The loaded chunks.
    fn chunks(&self) -> &ChunkMap;
    /// The same, for changing.
    fn chunks_mut(&mut self) -> &mut ChunkMap;
    /// Whether any client has a chunk. No other chunk is simulated.
    fn is_watched(&self, position: ChunkPos) -> bool;
}

impl ChunkAccess for Dimension {
    fn chunks(&self) -> &ChunkMap {
        &self.chunks
    }

    fn chunks_mut(&mut self) -> &mut ChunkMap {
        &mut self.chunks
    }

    fn is_watched(&self, position: ChunkPos) -> bool {
        self.viewers.contains_key(&position)
    }
}

impl Dimensions {
    /// The dimension with this id, unless it has been dropped.
    pub fn get(&self, id: DimensionId) -> Option<&Dimension> {
        self.all.get(&id).map(Box::as_ref).filter(|dimension| !dimension.is_dropped)
    }

    /// The dimension with this name.
    pub fn find(&self, name: &str) -> Option<DimensionId> {
        let name = full_id(name);
        self.by_name
            .get(&name)
            .or_else(|| self.second_names.get(&name))
            .copied()
            .filter(|&id| self.get(id).is_some())
    }

    /// Every name, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.values().filter_map(|&id| self.get(id)).map(Dimension::name)
    }

    pub(crate) fn load(level: &LevelData, storage: &Storage, extends_foreign: bool) -> anyhow::Result<Self> {
        // Vanilla's three exist even if the file does not list them, and come first.
        let (unlisted, listed): (_, BTreeMap<_, _>) = (Compound::new(), level.dimensions().collect());
        let vanilla =
            VANILLA_KINDS.map(|kind| (kind.id(), listed.get(kind.id()).copied().unwrap_or(&unlisted)));
        let mut dimensions = Self::default();
        for (name, definition) in vanilla.into_iter().chain(listed) {
            let kind = DimensionKind::from_id(definition.string("type").unwrap_or(name));
            let generator = Generator::from_nbt(definition.child("generator").unwrap_or(&unlisted));
            let is_extended = extends_foreign && !generator.can_generate();
            let generator =
                if is_extended { Generator::from_recipe(Recipe::natural(kind)) } else { generator };
            match dimensions.add(name, kind, generator.into()) {
                Ok(id) => dimensions.read_states(id, storage)?,
                Err(DimensionError::NameInUse(_)) => {}
                Err(error) => tracing::warn!("level.dat: {error}, so it is left alone"),
            }
        }
        Ok(dimensions)
    }

    /// Visits each dimension that may have chunks or changes.
    #[doc(hidden)]
    pub fn for_each_active(&mut self, mut visit: impl FnMut(DimensionId, &mut Dimension)) {
        for id in &self.active {
            visit(*id, self.all.get_mut(id).expect("an active dimension exists"));
        }
    }

    pub(crate) fn snapshot(&mut self, number: u64, checkpoint: &mut Checkpoint) {
        self.for_each_active(|_, dimension| {
            checkpoint.chunks.push((dimension.folder.clone(), dimension.chunks.take_unsaved(number)));
            let entities = dimension.chunks.take_unsaved_entities(number).into_iter();
            checkpoint
                .entities
                .extend(entities.map(|(position, root)| (dimension.folder.entities(position), root)));
            if std::mem::take(&mut dimension.has_unsaved_states) {
                let mut root = Compound::new();
                put_states(&mut root, &dimension.states);
                checkpoint.files.push((dimension.folder.states(), root.into()));
            }
        });
    }

    /// Unloads what nothing holds, and stops visiting the dimensions that this leaves empty. Gives what is left to free.
    pub(crate) fn unload(&mut self, committed: u64) -> Vec<Arc<Chunk>> {
        let mut to_free = Vec::new();
        self.active.retain(|id| {
            let dimension = self.all.get_mut(id).expect("an active dimension exists");
            to_free.extend(dimension.chunks.unload(committed));
            if dimension.viewers.len() < dimension.viewers.capacity() / 8 {
                dimension.viewers.shrink_to_fit();
            }
            let is_active = dimension.chunks.chunk_count() > 0 || dimension.has_unsaved_states;
            if !is_active && dimension.is_dropped {
                self.by_name.remove(&dimension.name);
                self.all.remove(id);
            }
            is_active
        });
        to_free
    }

    fn read_states(&mut self, id: DimensionId, storage: &Storage) -> anyhow::Result<()> {
        let key = self[id].folder.states();
        if let Some(mut root) = storage.read(&key).with_context(|| key.to_string())? {
            self[id].states = take_states(&mut root);
        }
        Ok(())
    }

    fn add(
        &mut self,
        name: &str,
        kind: DimensionKind,
        generator: Arc<Generator>,
    ) -> Result<DimensionId, DimensionError> {
        let name = full_id(name);
        let folder = DimensionFolder::of(&name).ok_or_else(|| DimensionError::BadName(name.clone()))?;
        if self.by_name.contains_key(&name) || self.second_names.contains_key(&name) {
            return Err(DimensionError::NameInUse(name));
        }
        let id = DimensionId(self.next_id);
        self.next_id += 1;
        self.by_name.insert(name.clone(), id);
        let (chunks, (viewers, rules, states, has_unsaved_states, is_dropped)) =
            (ChunkMap::new(kind), Default::default());
        let dimension = Dimension {
            name,
            chunks,
            folder,
            generator,
            viewers,
            rules,
            states,
            has_unsaved_states,
            is_dropped,
        };
        self.all.insert(id, dimension.into());
        Ok(id)
    }
}

impl Index<DimensionId> for Dimensions {
    type Output = Dimension;

    fn index(&self, id: DimensionId) -> &Dimension {
        &self.all[&id]
    }
}

impl IndexMut<DimensionId> for Dimensions {
    fn index_mut(&mut self, id: DimensionId) -> &mut Dimension {
        let dimension = self.all.get_mut(&id).expect("the dimension has not been dropped");
        self.active.insert(id);
        dimension
    }
}

/// Makes a dimension, which is there after a restart too. Vanilla can open it as well.
pub fn create_dimension(
    world: &mut World,
    name: &str,
    kind: DimensionKind,
    generator: Generator,
) -> Result<DimensionId, DimensionError> {
    let mut dimensions = world.resource_mut::<Dimensions>();
    let id = dimensions.add(name, kind, generator.clone().into())?;
    // An earlier dimension of this name may have left states, which a restart must not bring back.
    dimensions[id].has_unsaved_states = true;
    define(&mut world.resource_mut::<Level>().data, &full_id(name), kind, &generator);
    Ok(id)
}

/// Sends a dimension's players to the spawn, saves it and forgets it. Its chunks stay on disk, and come
/// back if a dimension of the same name is made.
pub fn drop_dimension(world: &mut World, id: DimensionId) -> Result<(), DimensionError> {
    let mut dimensions = world.resource_mut::<Dimensions>();
    let name = dimensions.get(id).map(|dimension| dimension.name.clone());
    let name = name.filter(|_| id.0 as usize >= VANILLA_KINDS.len()).ok_or(DimensionError::NotDroppable)?;
    dimensions[id].is_dropped = true;
    world.resource_mut::<Level>().data.dimensions_mut().remove(&name);

    let mut players = world.query_filtered::<(Entity, &Location), With<Player>>();
    let inside: Vec<_> =
        players.iter(world).filter(|(_, at)| at.dimension == id).map(|(player, _)| player).collect();
    let spawn = spawn_location(world);
    for player in inside {
        teleport(world, player, spawn);
        arrive(world, player, spawn_arrival(world));
    }
    Ok(())
}

pub(crate) fn define(level: &mut LevelData, name: &str, kind: DimensionKind, generator: &Generator) {
    level.dimensions_mut().insert(name, compound! { "type" => kind.id(), "generator" => generator.to_nbt() });
}
