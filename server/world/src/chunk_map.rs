//! The loaded chunks of one dimension, and what has changed in them since clients and the disk last heard.

mod draft;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::DimensionKind;
use skyholm_data::{
    BlockEntityKind, BlockKind, BlockPos, BlockState, BlockStateExt, ChunkPos, Compound, CompoundExt,
    DATA_VERSION, WORLD_LIMIT,
};
use skyholm_formats::region::{Regions, chunks_of};
use skyholm_formats::sign;
use skyholm_formats::state::SavedStates;

use crate::area::chunks_around;
use crate::chunk::ScheduledTicks;
use crate::light::Window;
use crate::{Area, Block, Chunk, Layer};

/// After a large save the chunks go over several ticks.
const UNLOADS_PER_CALL: usize = 1024;

/// A chunk is loaded while something holds it, and after that until its changes are on disk.
pub struct ChunkMap {
    kind: DimensionKind,
    slots: FxHashMap<ChunkPos, Slot>,
    to_load: Vec<ChunkPos>,
    /// Slots that may have no holder. Each is listed once.
    released: Vec<ChunkPos>,
    /// Each chunk that the next checkpoint must write, with a mask of the sections that were edited.
    unsaved: FxHashMap<ChunkPos, u32>,
    unsaved_entities: FxHashSet<ChunkPos>,
    to_relight: FxHashMap<ChunkPos, Vec<BlockPos>>,
    changes: FxHashMap<ChunkPos, Changes>,
    counts: BlockCounts,
    /// The blocks that were set since the game last asked.
    placed: Vec<BlockPos>,
    /// A draft has no clients, and is lit at its end, so it keeps no list of changed blocks.
    is_draft: bool,
}

/// How many blocks of a kind each chunk has gained or lost.
pub type BlockCounts = FxHashMap<(ChunkPos, BlockKind), i32>;

#[derive(Clone)]
struct Slot {
    /// `None` while it loads. Such a slot is never removed, so a chunk is never being read twice.
    chunk: Option<Arc<Chunk>>,
    /// Its entry in `entities/`, as last recorded.
    entities: Option<Arc<Compound>>,
    origin: Origin,
    hold_count: u32,
    is_released: bool,
    is_locked: bool,
    /// The last checkpoint that took it.
    checkpoint: u64,
}

/// Where a loaded chunk came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// From the generator, which can make it again. It is written only if it is edited.
    Generated,
    /// From the generator, which may not make it again: the packs can change. It is written in the next checkpoint.
    Fresh,
    /// From disk.
    Stored,
    /// It stands in for damage, or for terrain that we cannot generate, and is never edited or written.
    Placeholder,
}

/// What clients have to be told of one chunk.
#[derive(Debug, Default)]
pub struct Changes {
    /// Blocks whose state or block entity changed. One may be listed twice.
    pub blocks: Vec<BlockPos>,
    /// By [`Layer`], a mask of the sections whose light changed.
    pub light: [u32; 2],
    /// Whether it must be sent whole.
    pub is_replaced: bool,
}

/// A changed chunk as it was at the end of a tick.
pub struct ChunkSnapshot {
    /// Where it is.
    pub position: ChunkPos,
    /// The chunk.
    pub chunk: Arc<Chunk>,
    /// A mask of the sections whose blocks changed, from the lowest.
    pub edited_sections: u32,
    /// False beside a placeholder, which lets in sky light that the real chunk would stop.
    pub has_true_light: bool,
}

/// Why a block cannot be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unchangeable {
    /// It is above, below or beyond the world.
    #[error("That position is outside the world")]
    OutsideWorld,
    /// Its chunk is not loaded.
    #[error("That position is not loaded")]
    NotLoaded,
    /// Its chunk is a placeholder.
    #[error("This chunk cannot be changed: it is damaged, or is terrain that Skyholm cannot generate")]
    Placeholder,
    /// A large edit is being made there.
    #[error("This place is being rebuilt. Try again in a moment")]
    Locked,
}

impl ChunkMap {
    /// A dimension with nothing loaded.
    pub fn new(kind: DimensionKind) -> Self {
        let (slots, to_load, released, unsaved, unsaved_entities, to_relight, changes, counts) =
            Default::default();
        Self {
            kind,
            slots,
            to_load,
            released,
            unsaved,
            unsaved_entities,
            to_relight,
            changes,
            counts,
            placed: Vec::new(),
            is_draft: false,
        }
    }

    /// The dimension's type.
    pub fn kind(&self) -> DimensionKind {
        self.kind
    }

    /// How many chunks are loaded or loading.
    pub fn chunk_count(&self) -> usize {
        self.slots.len()
    }

    /// Whether any chunk of some regions is loaded or loading.
    pub fn has_any_in(&self, regions: Regions) -> bool {
        if regions.each().count() * 1024 > self.slots.len() {
            return self.slots.keys().any(|&position| regions.contains(position));
        }
        regions.each().flat_map(chunks_of).any(|position| self.slots.contains_key(&position))
    }

    /// Whether any chunk that is loaded or loading passes a test.
    pub fn has_any(&self, test: impl Fn(ChunkPos) -> bool) -> bool {
        self.slots.keys().any(|&position| test(position))
    }

    /// A chunk, if it is loaded.
    #[inline]
    pub fn chunk(&self, position: ChunkPos) -> Option<&Arc<Chunk>> {
        self.slots.get(&position)?.chunk.as_ref()
    }

    /// The block here, or air if its chunk is not loaded.
    #[inline]
    pub fn block(&self, position: BlockPos) -> BlockState {
        self.chunk(position.to_chunk_pos()).map_or(BlockState::AIR, |chunk| chunk.block(position))
    }

    /// The block entity here, as it is saved but without its position.
    pub fn block_entity(&self, position: BlockPos) -> Option<&Compound> {
        self.chunk(position.to_chunk_pos())?.block_entity(position)
    }

    /// The loaded blocks of an area that pass a test. Sections that hold no such block are not gone over.
    pub fn find(
        &self,
        area: Area,
        test: impl Fn(BlockState) -> bool + Copy,
    ) -> impl Iterator<Item = BlockPos> {
        area.chunks().filter_map(|at| Some((at, self.chunk(at)?))).flat_map(move |(at, chunk)| {
            let corners =
                chunk.sections_that_may_hold(test).map(move |y| BlockPos::new(at.x * 16, y, at.z * 16));
            let parts = corners.filter_map(move |corner| {
                Area::between(corner, corner + BlockPos::new(15, 15, 15)).overlap(area)
            });
            parts.flat_map(Area::positions).filter(move |&position| test(chunk.block(position)))
        })
    }

    /// Whether a block can exist here.
    pub fn is_inside_world(&self, position: BlockPos) -> bool {
        let (across, min_y) = (-WORLD_LIMIT..WORLD_LIMIT, self.kind.min_y());
        across.contains(&position.x)
            && across.contains(&position.z)
            && (min_y..min_y + self.kind.height()).contains(&position.y)
    }

    /// Whether [`Self::set_block`] would succeed here.
    pub fn check_changeable(&self, position: BlockPos) -> Result<(), Unchangeable> {
        match self.slots.get(&position.to_chunk_pos()).filter(|slot| slot.chunk.is_some()) {
            _ if !self.is_inside_world(position) => Err(Unchangeable::OutsideWorld),
            None => Err(Unchangeable::NotLoaded),
            Some(slot) if slot.origin == Origin::Placeholder => Err(Unchangeable::Placeholder),
            Some(slot) if slot.is_locked => Err(Unchangeable::Locked),
            Some(_) => Ok(()),
        }
    }

    /// Sets one block, with no effect on its neighbours. Says whether anything changed.
    pub fn set_block(&mut self, position: BlockPos, block: impl Into<Block>) -> Result<bool, Unchangeable> {
        let Block { state, nbt } = block.into();
        self.check_changeable(position)?;
        let chunk_position = position.to_chunk_pos();
        let chunk = self
            .slots
            .get_mut(&chunk_position)
            .and_then(|slot| slot.chunk.as_mut())
            .ok_or(Unchangeable::NotLoaded)?;
        let old = chunk.block(position);
        if old == state && nbt.is_none() && !chunk.is_stand_in(position) {
            return Ok(false);
        }

        let chunk = Arc::make_mut(chunk);
        chunk.set_block(position, state);
        match state.block_entity_kind() {
            Some(_) if nbt.is_none() && old.to_kind() == state.to_kind() => {}
            kind => {
                chunk.set_block_entity(position, kind.map(|kind| completed(kind, nbt.unwrap_or_default())))
            }
        }
        if old.to_kind() != state.to_kind() {
            for (state, change) in [(old, -1), (state, 1)].into_iter().filter(|(state, _)| !state.is_air()) {
                *self.counts.entry((chunk_position, state.to_kind())).or_default() += change;
            }
        }
        if !self.is_draft {
            if old.physics().lights_differently(state.physics()) {
                self.to_relight.entry(chunk_position).or_default().push(position);
            }
            self.changes.entry(chunk_position).or_default().blocks.push(position);
            self.placed.push(position);
        }
        *self.unsaved.entry(chunk_position).or_default() |= 1 << ((position.y - self.kind.min_y()) >> 4);
        Ok(true)
    }

    /// Whether a chunk, and what is in it, can be changed.
    pub fn check_chunk(&self, position: ChunkPos) -> Result<(), Unchangeable> {
        let [x, z] = [position.x, position.z].map(|axis| axis.saturating_mul(16));
        self.check_changeable(BlockPos::new(x, self.kind.min_y(), z))
    }

    /// What plugins keep on a chunk, for changing. The chunk will be saved.
    pub fn states_mut(&mut self, position: ChunkPos) -> Result<&mut SavedStates, Unchangeable> {
        Ok(&mut self.chunk_mut(position)?.states)
    }

    /// A block entity, for a change that is saved but that clients cannot see, such as a chest's items.
    /// A block that lacks the one it should have is given a blank one.
    pub fn block_entity_mut(&mut self, position: BlockPos) -> Option<&mut Compound> {
        let kind = self.block(position).block_entity_kind()?;
        let chunk = self.chunk_mut(position.to_chunk_pos()).ok()?;
        if chunk.block_entity(position).is_none() {
            chunk.set_block_entity(position, Some(completed(kind, Compound::new())));
        }
        chunk.block_entity_mut(position)
    }

    /// Whether a chunk is just as the generator would make it again.
    pub fn is_untouched(&self, position: ChunkPos) -> bool {
        self.slots.get(&position).is_some_and(|slot| slot.origin == Origin::Generated)
            && !self.unsaved.contains_key(&position)
    }

    /// Records a loaded chunk's scheduled ticks, even while it is locked.
    pub fn set_scheduled_ticks(&mut self, position: ChunkPos, ticks: ScheduledTicks) {
        let slot = self.slots.get_mut(&position).filter(|slot| slot.origin != Origin::Placeholder);
        if let Some(chunk) =
            slot.and_then(|slot| slot.chunk.as_mut()).filter(|chunk| chunk.scheduled_ticks() != ticks)
        {
            Arc::make_mut(chunk).set_scheduled_ticks(ticks);
            self.unsaved.entry(position).or_default();
        }
    }

    /// The blocks that were set since the last call, but for those of drafts.
    pub fn take_placed(&mut self) -> Vec<BlockPos> {
        std::mem::take(&mut self.placed)
    }

    /// A chunk's entry in `entities/`, as last recorded.
    pub fn entities(&self, position: ChunkPos) -> Option<&Compound> {
        self.slots.get(&position)?.entities.as_deref()
    }

    /// Gives a chunk that is being loaded the entities that were stored for it.
    pub fn insert_entities(&mut self, position: ChunkPos, root: Option<Compound>) {
        self.slots.get_mut(&position).expect("a loaded chunk has a slot").entities = root.map(Arc::new);
    }

    /// Adds to the stored entities of a chunk whose own have not come to life.
    pub fn add_entities(&mut self, position: ChunkPos, added: Vec<Compound>) {
        if !added.is_empty() {
            let stored = self.entities(position).map_or(&[][..], |root| root.children("Entities"));
            let root = self.entities_root(position, [stored, &added].concat());
            self.set_entities(position, Some(root)).ok();
        }
    }

    /// A chunk's entry in `entities/`, as it would be with these in it.
    pub fn entities_root(&self, position: ChunkPos, all: Vec<Compound>) -> Compound {
        let blank =
            || compound! { "DataVersion" => DATA_VERSION, "Position" => vec![position.x, position.z] };
        let mut root = self.entities(position).map_or_else(blank, |old| {
            old.iter()
                .filter(|own| own.0 != "Entities")
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect()
        });
        root.insert("Entities", list_of(all));
        root
    }

    /// Replaces a chunk's entry in `entities/`, or removes it.
    pub fn set_entities(&mut self, position: ChunkPos, root: Option<Compound>) -> Result<(), Unchangeable> {
        // A lock is on the blocks alone.
        self.check_chunk(position)
            .or_else(|error| if error == Unchangeable::Locked { Ok(()) } else { Err(error) })?;
        if self.entities(position) != root.as_ref() {
            self.insert_entities(position, root);
            self.unsaved_entities.insert(position);
        }
        Ok(())
    }

    /// Snapshots the entities of every chunk where they changed, for the checkpoint with this number.
    pub fn take_unsaved_entities(&mut self, checkpoint: u64) -> Vec<(ChunkPos, Option<Arc<Compound>>)> {
        let snapshots = self.unsaved_entities.drain().map(|position| {
            let slot = self.slots.get_mut(&position).expect("an unsaved chunk stays loaded");
            slot.checkpoint = checkpoint;
            (position, slot.entities.clone())
        });
        snapshots.collect()
    }

    /// Keeps a chunk loaded until a matching [`Self::release`], and asks for it if it is not.
    pub fn hold(&mut self, position: ChunkPos) {
        let slot = self.slots.entry(position).or_insert_with(|| {
            self.to_load.push(position);
            Slot {
                chunk: None,
                entities: None,
                origin: Origin::Placeholder,
                hold_count: 0,
                is_released: false,
                is_locked: false,
                checkpoint: 0,
            }
        });
        slot.hold_count += 1;
    }

    /// Undoes one [`Self::hold`].
    pub fn release(&mut self, position: ChunkPos) {
        let slot = self.slots.get_mut(&position).expect("a held chunk has a slot");
        slot.hold_count -= 1;
        if slot.hold_count == 0 && !std::mem::replace(&mut slot.is_released, true) {
            self.released.push(position);
        }
    }

    /// The chunks that have been asked for, but for those that must wait. Each must be given to [`Self::insert`].
    pub fn take_load_requests(&mut self, must_wait: impl Fn(ChunkPos) -> bool) -> Vec<ChunkPos> {
        let due;
        (self.to_load, due) = std::mem::take(&mut self.to_load).into_iter().partition(|&at| must_wait(at));
        due
    }

    /// Forgets those of some requests that nothing holds any more, and takes them out of the list.
    pub fn abandon_unheld(&mut self, requests: &mut Vec<ChunkPos>) {
        let count = requests.len();
        requests
            .retain(|position| self.slots[position].hold_count > 0 || self.slots.remove(position).is_none());
        if requests.len() < count {
            self.released.retain(|position| self.slots.contains_key(position));
        }
    }

    /// How many chunks that nothing holds are waiting to be saved or dropped.
    pub fn released_count(&self) -> usize {
        self.released.len()
    }

    /// Adds a chunk that was asked for and has been lit alone, and lets light cross its borders.
    pub fn insert(&mut self, position: ChunkPos, chunk: Arc<Chunk>, origin: Origin) {
        let slot = self.slots.get_mut(&position).expect("a loading chunk has a slot");
        (slot.chunk, slot.origin) = (Some(chunk), origin);
        if origin == Origin::Fresh {
            self.unsaved.entry(position).or_default();
        }
        self.update_light(position, |window| window.join_neighbours());
    }

    /// Brings light up to date with the blocks.
    pub fn relight(&mut self) {
        for (position, changed) in std::mem::take(&mut self.to_relight) {
            let relit = self.update_light(position, |window| window.relight(&changed));
            // A stored neighbour must not keep light that is no longer true.
            for (position, _) in chunks_around(position, 1).zip(relit).filter(|&(_, is_relit)| is_relit) {
                if self.slots[&position].origin == Origin::Stored {
                    self.unsaved.entry(position).or_default();
                }
            }
        }
    }

    /// Sets the biome of the 4 by 4 column that holds a block, by a vanilla biome's id.
    pub fn set_biome(&mut self, position: BlockPos, biome: u16) -> Result<(), Unchangeable> {
        self.chunk_mut(position.to_chunk_pos())?.set_biome(position, biome);
        self.changes.entry(position.to_chunk_pos()).or_default().is_replaced = true;
        Ok(())
    }

    /// How the numbers of blocks have changed since the last call.
    pub fn take_counts(&mut self) -> BlockCounts {
        std::mem::take(&mut self.counts)
    }

    /// What clients have not been told yet. Call [`Self::relight`] first.
    pub fn take_changes(&mut self) -> FxHashMap<ChunkPos, Changes> {
        std::mem::take(&mut self.changes)
    }

    /// Snapshots every chunk that changed, for the checkpoint with this number.
    pub fn take_unsaved(&mut self, checkpoint: u64) -> Vec<ChunkSnapshot> {
        self.relight();
        let snapshots = std::mem::take(&mut self.unsaved).into_iter().map(|(position, edited_sections)| {
            let mut around = chunks_around(position, 1).filter_map(|neighbour| self.slots.get(&neighbour));
            let has_true_light =
                around.all(|slot| slot.origin != Origin::Placeholder || slot.chunk.is_none());
            let slot = self.slots.get_mut(&position).expect("an unsaved chunk stays loaded");
            (slot.origin, slot.checkpoint) = (Origin::Stored, checkpoint);
            let chunk = slot.chunk.clone().expect("only a loaded chunk can change");
            ChunkSnapshot { position, chunk, edited_sections, has_true_light }
        });
        snapshots.collect()
    }

    /// Drops the chunks that nothing holds, unless they have changes from after this committed checkpoint.
    ///
    /// It hands over those that nothing shares, since freeing them is slow.
    pub fn unload(&mut self, committed: u64) -> Vec<Arc<Chunk>> {
        self.relight();
        let (mut unloads_left, mut to_free) = (UNLOADS_PER_CALL, Vec::new());
        self.released.retain(|position| {
            if unloads_left == 0 {
                return true;
            }
            let slot = self.slots.get_mut(position).expect("a released chunk has a slot");
            let must_wait = slot.chunk.is_none()
                || slot.checkpoint > committed
                || self.unsaved.contains_key(position)
                || self.unsaved_entities.contains(position);
            if slot.hold_count > 0 {
                slot.is_released = false;
                return false;
            }
            if !must_wait {
                let chunk = self.slots.remove(position).and_then(|slot| slot.chunk);
                to_free.extend(chunk.filter(|chunk| Arc::strong_count(chunk) == 1));
                unloads_left -= 1;
            }
            must_wait
        });
        if self.slots.len() < self.slots.capacity() / 8 {
            self.slots.shrink_to_fit();
        }
        to_free
    }

    fn chunk_mut(&mut self, position: ChunkPos) -> Result<&mut Chunk, Unchangeable> {
        self.check_chunk(position)?;
        self.unsaved.entry(position).or_default();
        self.slots
            .get_mut(&position)
            .and_then(|slot| slot.chunk.as_mut())
            .map(Arc::make_mut)
            .ok_or(Unchangeable::NotLoaded)
    }

    /// Runs both layers of light around a chunk. Says which of the nine chunks changed.
    fn update_light(&mut self, centre: ChunkPos, start: impl Fn(&mut Window)) -> [bool; 9] {
        let mut around = chunks_around(centre, 1);
        let positions: [ChunkPos; 9] = std::array::from_fn(|_| around.next().unwrap_or(centre));
        let mut chunks = self.slots.get_disjoint_mut(positions.each_ref()).map(|slot| slot?.chunk.as_mut());
        let mut is_relit = [false; 9];
        for layer in
            Layer::ALL.into_iter().filter(|&layer| layer == Layer::Block || self.kind.has_sky_light())
        {
            let mut window = Window::new(&mut chunks, layer);
            start(&mut window);
            for (index, mask) in window.finish().into_iter().enumerate().filter(|&(_, mask)| mask != 0) {
                self.changes.entry(positions[index]).or_default().light[layer as usize] |= mask;
                is_relit[index] = true;
            }
        }
        is_relit
    }
}

/// A block entity with the id of its block's type, and with all that vanilla needs to read it.
pub(crate) fn completed(kind: BlockEntityKind, mut nbt: Compound) -> Compound {
    nbt.extend(compound! { "id" => kind.ident().as_str() });
    if sign::is_sign(&nbt) {
        sign::upgrade(&mut nbt);
    }
    nbt
}
