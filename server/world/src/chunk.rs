//! A column of blocks, 16 by 16, with its biomes, light and block entities.
//!
//! Everything large in a chunk is shared and copied on write, so a clone is a cheap snapshot.

mod anvil;
mod filling;
mod heightmap;
mod packed;
mod packet;
mod palette;
pub mod upgrade;

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm_data::packet::BodyCache;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound};
use skyholm_formats::state::SavedStates;

pub use self::anvil::ScheduledTicks;
pub use self::filling::SectionCells;
pub use self::heightmap::Heightmap;
pub use self::packet::{chunk_packet_head, client_nbt};
use self::palette::{Entry, Paletted};
pub(crate) use self::palette::{Stroke, cells_like};
use crate::Layer;
use crate::light::LightSection;

/// A chunk does not know where it is: positions are the world's, and only their low bits count on x and z.
/// So every chunk of a void or flat world can be the same one until it is changed.
#[derive(Clone, Debug)]
pub struct Chunk {
    kind: DimensionKind,
    pub(crate) sections: Box<[Section]>,
    /// By [`Layer`]. Each has one more section below the world and one above.
    light: [Box<[LightSection]>; 2],
    /// By [`Chunk::cell_index`].
    block_entities: BTreeMap<usize, BlockEntity>,
    /// What plugins keep here.
    pub states: SavedStates,
    /// What has taken the place of the stored lists of scheduled ticks.
    scheduled: Option<Arc<ScheduledTicks>>,
    kept: Arc<anvil::Kept>,
    packet_cache: BodyCache,
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    blocks: Paletted<Cell>,
    biomes: Paletted<Biome>,
    pub non_air_count: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Cell {
    state: BlockState,
    /// If the stored palette entry was not exactly this state, its place in `Kept::blocks`, from 1.
    original: u16,
}

/// A vanilla biome's id, or past those a place in `Kept::biomes`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Biome(u16);

#[derive(Clone, Debug)]
struct BlockEntity {
    /// Its place in the stored list, which is written back in the same order.
    order: usize,
    /// Everything but its position.
    nbt: Arc<Compound>,
}

impl Entry for Cell {
    const CELL_COUNT: usize = 4096;
    const MIN_BITS: u32 = 4;
}

impl Entry for Biome {
    const CELL_COUNT: usize = 64;
    const MIN_BITS: u32 = 1;
}

impl From<BlockState> for Cell {
    fn from(state: BlockState) -> Self {
        Self { state, original: 0 }
    }
}

impl Chunk {
    /// All air and all dark, in the vanilla biome with this id.
    pub fn empty(kind: DimensionKind, biome: u16) -> Self {
        let section_count = kind.height() as usize / 16;
        let section = Section {
            blocks: Paletted::Single(BlockState::AIR.into()),
            biomes: Paletted::Single(Biome(biome)),
            non_air_count: 0,
        };
        Self {
            kind,
            sections: vec![section; section_count].into(),
            light: Layer::ALL.map(|_| vec![LightSection::Uniform(0); section_count + 2].into()),
            block_entities: BTreeMap::new(),
            states: SavedStates::default(),
            scheduled: None,
            kept: Arc::default(),
            packet_cache: BodyCache::default(),
        }
    }

    /// The type of its dimension, which gives its height.
    pub fn kind(&self) -> DimensionKind {
        self.kind
    }

    /// The block here. Above and below the world is air.
    #[inline]
    pub fn block(&self, position: BlockPos) -> BlockState {
        self.cell_index(position)
            .map_or(BlockState::AIR, |index| self.sections[index >> 12].block(index & 0xfff))
    }

    /// The block entity here, as it is saved but without its position.
    pub fn block_entity(&self, position: BlockPos) -> Option<&Compound> {
        Some(&self.block_entities.get(&self.cell_index(position)?)?.nbt)
    }

    /// A block entity, for a change that clients cannot see.
    pub(crate) fn block_entity_mut(&mut self, position: BlockPos) -> Option<&mut Compound> {
        Some(Arc::make_mut(&mut self.block_entities.get_mut(&self.cell_index(position)?)?.nbt))
    }

    /// Where its block entities are, given where the chunk is.
    pub fn block_entity_positions(&self, chunk: ChunkPos) -> impl Iterator<Item = BlockPos> {
        self.block_entities
            .keys()
            .map(move |&index| self.local_position(index) + BlockPos::new(chunk.x * 16, 0, chunk.z * 16))
    }

    /// The size of all its block entities.
    pub fn block_entity_byte_count(&self) -> usize {
        self.block_entities.values().map(|block_entity| block_entity.nbt.written_size("")).sum()
    }

    /// How many block entities it has.
    pub fn block_entity_count(&self) -> usize {
        self.block_entities.len()
    }

    /// Sets a block and nothing else. Above and below the world it does nothing.
    pub fn set_block(&mut self, position: BlockPos, state: BlockState) {
        let Some(index) = self.cell_index(position) else { return };
        self.packet_cache = BodyCache::default();
        let section = &mut self.sections[index >> 12];
        section.non_air_count += u16::from(!state.is_air());
        section.non_air_count -= u16::from(!section.block(index & 0xfff).is_air());
        section.blocks.set(index & 0xfff, state.into());
        if section.non_air_count == 0 && state == BlockState::AIR {
            section.blocks = section.blocks.compacted();
        }
    }

    /// Sets or removes a block entity.
    pub fn set_block_entity(&mut self, position: BlockPos, nbt: Option<Compound>) {
        let Some(index) = self.cell_index(position) else { return };
        self.packet_cache = BodyCache::default();
        let order = self.block_entities.remove(&index).map_or(usize::MAX, |old| old.order);
        if let Some(mut nbt) = nbt {
            nbt.retain(|key, _| !matches!(key.as_str(), "x" | "y" | "z"));
            self.block_entities.insert(index, BlockEntity { order, nbt: Arc::new(nbt) });
        }
    }

    /// The light here, 0 to 15.
    pub fn light(&self, layer: Layer, position: BlockPos) -> u8 {
        let sections = self.light_sections(layer);
        let y = (position.y - self.kind.min_y() + 16).clamp(0, sections.len() as i32 * 16 - 1) as usize;
        sections[y >> 4].get((y & 15) << 8 | column_index(position))
    }

    /// The id of the biome here, or at the nearest height that is in the world.
    pub fn biome(&self, position: BlockPos) -> u16 {
        let y = (position.y - self.kind.min_y()).clamp(0, self.kind.height() - 1);
        let cell = (y & 12) << 2 | position.z & 12 | (position.x & 15) >> 2;
        self.sections[y as usize >> 4].biomes.get(cell as usize).0
    }

    /// The id of that biome, as it is saved.
    pub fn biome_name(&self, position: BlockPos) -> &str {
        self.kept.biome_name(Biome(self.biome(position)))
    }

    /// Whether it is all air.
    pub fn is_empty(&self) -> bool {
        self.sections.iter().all(|section| section.non_air_count == 0)
    }

    /// Whether the section that holds this height is all air, or outside the world.
    pub fn is_empty_at(&self, y: i32) -> bool {
        self.cell_index(BlockPos::new(0, y, 0))
            .is_none_or(|index| self.sections[index >> 12].non_air_count == 0)
    }

    /// The lowest y of each section in which some block may pass a test.
    pub fn sections_that_may_hold(&self, test: impl Fn(BlockState) -> bool) -> impl Iterator<Item = i32> {
        let sections = self.sections.iter().zip((self.kind.min_y()..).step_by(16));
        sections.filter(move |(section, _)| section.may_hold(&test)).map(|(_, y)| y)
    }

    /// How many sections there are up to the last that holds anything.
    pub(crate) fn filled_count(&self) -> usize {
        self.sections.iter().rposition(|section| section.non_air_count > 0).map_or(0, |top| top + 1)
    }

    pub(crate) fn set_biome(&mut self, position: BlockPos, biome: u16) {
        self.packet_cache = BodyCache::default();
        let column = (position.z & 12 | (position.x & 15) >> 2) as usize;
        for section in &mut self.sections {
            (0..4).for_each(|y| section.biomes.set(y << 4 | column, Biome(biome)));
            section.biomes = section.biomes.compacted();
        }
    }

    /// The same blocks with no light.
    pub(crate) fn darkened(mut self) -> Self {
        Layer::ALL
            .into_iter()
            .for_each(|layer| self.light_sections_mut(layer).fill(LightSection::Uniform(0)));
        self
    }

    /// A mask of the sections in which another chunk's light is not the same.
    pub(crate) fn light_differences(&self, other: &Self, layer: Layer) -> u32 {
        let pairs = self.light_sections(layer).iter().zip(other.light_sections(layer)).enumerate();
        pairs.filter(|(_, (own, other))| own != other).map(|(index, _)| 1 << index).sum()
    }

    pub(crate) fn light_sections(&self, layer: Layer) -> &[LightSection] {
        &self.light[layer as usize]
    }

    pub(crate) fn light_sections_mut(&mut self, layer: Layer) -> &mut [LightSection] {
        self.packet_cache.0.take();
        &mut self.light[layer as usize]
    }

    /// Whether the block here stands in for a stored one that is not exactly a 1.20.1 state.
    pub fn is_stand_in(&self, position: BlockPos) -> bool {
        self.cell_index(position)
            .is_some_and(|index| self.sections[index >> 12].blocks.get(index & 0xfff).original != 0)
    }

    /// The section in the bits from 12 up, and the cell within it below.
    #[inline]
    fn cell_index(&self, position: BlockPos) -> Option<usize> {
        let y = usize::try_from(position.y.wrapping_sub(self.kind.min_y())).ok()?;
        (y < self.sections.len() * 16).then(|| y << 8 | column_index(position))
    }

    /// The x and z within the chunk, and the world's y, of a [`Self::cell_index`].
    fn local_position(&self, index: usize) -> BlockPos {
        BlockPos::new(index as i32 & 15, (index >> 8) as i32 + self.kind.min_y(), index as i32 >> 4 & 15)
    }
}

impl Section {
    #[inline]
    pub fn block(&self, cell: usize) -> BlockState {
        self.blocks.get(cell).state
    }

    /// Writes out what the blocks of whole rows come to, from the cell `start` on.
    pub fn unpack<T: Copy>(&self, start: usize, cells: &mut [T], convert: impl Fn(BlockState) -> T) {
        self.blocks.unpack(start, cells, |cell| convert(cell.state));
    }

    /// Whether some block may pass the test. It can say yes for one that has since been replaced.
    pub fn may_hold(&self, test: impl Fn(BlockState) -> bool) -> bool {
        self.blocks.palette().iter().any(|cell| test(cell.state))
    }
}

#[inline]
fn column_index(position: BlockPos) -> usize {
    ((position.z & 15) << 4 | position.x & 15) as usize
}
