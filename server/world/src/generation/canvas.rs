//! The chunks around one chunk, as a structure or feature sees and changes them.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI16, Ordering};

use rand::rngs::StdRng;
use skyholm_data::registry;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, ChunkPos, Compound, DVec3};

use super::patch::{Detail, Leftovers, Patch, section_after};
use super::{Land, Step, Worldgen};
use crate::chunk::{Heightmap, SectionCells};
use crate::{Area, Block, Chunk, ChunkMap};

/// A square of chunks. Beyond it, and above and below the world, all is air and nothing can be set.
pub struct Canvas<'a> {
    worldgen: &'a Worldgen,
    land: &'a Land,
    centre: ChunkPos,
    radius: i32,
    min_y: i32,
    /// The step that is being decorated. Outside of that, no claim counts.
    pub(super) step: Option<Step>,
    backdrop: &'a dyn Fn(ChunkPos) -> Option<Backdrop>,
    /// Row by row. Each is fetched when it is first looked at.
    sheets: Vec<OnceCell<Option<Sheet>>>,
}

/// A chunk as it was before this canvas.
pub(super) struct Backdrop {
    pub bare: Arc<BareChunk>,
    pub earlier: Vec<Arc<Patch>>,
}

/// A chunk of terrain, with the heights that have been asked of it. Ores ask for the same ones many times.
pub(super) struct BareChunk {
    pub chunk: Arc<Chunk>,
    /// By column, `i16::MAX` until it is known.
    ocean_floor: [AtomicI16; 256],
}

struct Sheet {
    backdrop: Backdrop,
    sections: Vec<OnceCell<Box<SectionCells>>>,
    /// How many sections, from the lowest, may hold anything.
    filled_count: usize,
    claims: Vec<(Step, Area)>,
    own: Patch,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(
        worldgen: &'a Worldgen,
        land: &'a Land,
        centre: ChunkPos,
        radius: i32,
        backdrop: &'a dyn Fn(ChunkPos) -> Option<Backdrop>,
    ) -> Self {
        let sheets = (0..(2 * radius + 1).pow(2)).map(|_| OnceCell::new()).collect();
        Self { worldgen, land, centre, radius, min_y: land.kind.min_y(), step: None, backdrop, sheets }
    }

    /// Lets `work` change loaded chunks, as far as `radius` chunks from one of them.
    #[doc(hidden)]
    pub fn paint<T>(
        worldgen: &Worldgen,
        land: &Land,
        chunks: &mut ChunkMap,
        centre: ChunkPos,
        radius: i32,
        work: impl FnOnce(&mut Canvas) -> T,
    ) -> (T, Leftovers) {
        let backdrop =
            |at| Some(Backdrop { bare: BareChunk::new(chunks.chunk(at)?.clone()), earlier: Vec::new() });
        let mut canvas = Canvas::new(worldgen, land, centre, radius, &backdrop);
        let (value, mut leftovers) = (work(&mut canvas), Leftovers::default());
        canvas.into_patches().into_iter().for_each(|(at, patch)| patch.apply(at, chunks, &mut leftovers));
        (value, leftovers)
    }

    /// The dimension.
    pub fn land(&self) -> &'a Land {
        self.land
    }

    /// Its own chunk, which is in the middle.
    pub fn centre(&self) -> ChunkPos {
        self.centre
    }

    /// All that it covers.
    pub fn area(&self) -> Area {
        let corner = |offset, within, y| {
            BlockPos::new((self.centre.x + offset) * 16 + within, y, (self.centre.z + offset) * 16 + within)
        };
        Area {
            min: corner(-self.radius, 0, self.min_y),
            max: corner(self.radius, 15, self.min_y + self.land.kind.height() - 1),
        }
    }

    /// The block here.
    #[inline]
    pub fn block(&self, position: BlockPos) -> BlockState {
        let (section, cell) = self.cell_of(position);
        let sheet = self.sheet(position).filter(|sheet| section < sheet.filled_count);
        sheet.map_or(BlockState::AIR, |sheet| sheet.section(section)[cell])
    }

    /// Sets a block, with no effect on its neighbours. Says whether it is allowed there.
    #[inline]
    pub fn set(&mut self, position: BlockPos, state: BlockState) -> bool {
        self.put(position, state.into(), None)
    }

    /// The same with a block entity, and the modded block that it stands in for.
    #[doc(hidden)]
    #[inline]
    pub fn put(&mut self, position: BlockPos, block: Block, original: Option<&Arc<str>>) -> bool {
        let (Block { state, nbt }, (section, cell), step) = (block, self.cell_of(position), self.step);
        let Some(sheet) = self.sheet_mut(position).filter(|sheet| section < sheet.sections.len()) else {
            return false;
        };
        let is_later = |own: Step| step.is_some_and(|step| own > step);
        if sheet.claims.iter().any(|&(own, area)| is_later(own) && area.contains(position)) {
            return false;
        }
        let old = sheet.section(section)[cell];
        if old != state {
            sheet.sections[section].get_mut().expect("it was just read")[cell] = state;
            sheet.filled_count = sheet.filled_count.max(section + 1);
            if sheet.own.cells.len() <= section {
                sheet.own.cells.resize_with(section + 1, Vec::new);
            }
            sheet.own.cells[section].push((cell as u16, state));
        }
        // A chest that is only turned keeps what it holds.
        let is_new_holder = state.block_entity_kind().is_some() && !old.is(state.to_kind());
        if is_new_holder || nbt.is_some() || original.is_some() {
            sheet.own.details.push(Detail {
                position,
                kind: state.to_kind(),
                nbt,
                original: original.cloned(),
            });
        }
        true
    }

    /// The block entity of a block that was put on this canvas.
    pub fn block_entity_mut(&mut self, position: BlockPos) -> Option<&mut Compound> {
        let state = Some(self.block(position)).filter(|state| state.block_entity_kind().is_some())?;
        let detail =
            self.sheet_mut(position)?.own.details.iter_mut().rfind(|own| own.position == position)?;
        state.is(detail.kind).then(|| detail.nbt.get_or_insert_default())
    }

    /// Adds an entity. Says whether its point is on the canvas.
    pub fn add_entity(&mut self, point: DVec3, nbt: Compound) -> bool {
        self.sheet_mut(BlockPos::from_pos(point))
            .map(|sheet| sheet.own.leftovers.entities.push((point, nbt)))
            .is_some()
    }

    /// Makes the fluid here flow once its chunk runs.
    pub fn let_flow(&mut self, position: BlockPos) {
        self.sheet_mut(position).into_iter().for_each(|sheet| sheet.own.leftovers.springs.push(position));
    }

    /// Marks a part of a structure in its own chunk. The features of earlier steps change nothing there.
    pub fn claim(&mut self, step: Step, area: Area) {
        self.own_patch().into_iter().for_each(|patch| patch.claims.push((step, area)));
    }

    /// Whether a structure has claimed a block.
    pub fn is_claimed(&self, position: BlockPos) -> bool {
        self.sheet(position).is_some_and(|sheet| sheet.claims.iter().any(|claim| claim.1.contains(position)))
    }

    /// Whether a structure has claimed any block of a box.
    #[doc(hidden)]
    pub fn has_claim_in(&self, area: Area) -> bool {
        let mut sheets = area.chunks().filter_map(|at| self.sheet(BlockPos::new(at.x * 16, 0, at.z * 16)));
        sheets.any(|sheet| sheet.claims.iter().any(|claim| claim.1.overlap(area).is_some()))
    }

    /// Whether a block's chunk is known to be all air from that block's section up.
    #[doc(hidden)]
    pub fn is_empty_from(&self, position: BlockPos) -> bool {
        self.sheet(position).is_none_or(|sheet| (position.y - self.min_y) >> 4 >= sheet.filled_count as i32)
    }

    /// Gives its own chunk what vanilla saves as `structures`. In a live world this does nothing.
    #[doc(hidden)]
    pub fn set_structures(&mut self, structures: Compound) {
        if let Some(patch) = self.own_patch() {
            patch.structures = Some(structures);
        }
    }

    /// One above the highest block that counts in a column, or the world's lowest y if none does.
    pub fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        let column = BlockPos::new(x, self.min_y, z);
        let top = self.sheet(column).and_then(|sheet| {
            let cell = self.cell_of(column).1;
            (0..sheet.filled_count * 16).rfind(|y| map.counts(sheet.section(y >> 4)[(y & 15) << 8 | cell]))
        });
        self.min_y + top.map_or(0, |y| y as i32 + 1)
    }

    /// The same of the terrain, before any structure or feature.
    pub fn bare_height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.sheet(BlockPos::new(x, 0, z)).map_or(self.min_y, |sheet| sheet.backdrop.bare.height(map, x, z))
    }

    /// The id of the biome here. One of a mod counts as plains.
    #[doc(hidden)]
    pub fn biome(&self, position: BlockPos) -> u16 {
        let stored = self.sheet(position).map(|sheet| sheet.backdrop.bare.chunk.biome(position));
        let biome = stored.unwrap_or_else(|| self.land.terrain.biome(position));
        if usize::from(biome) < registry::biomes().len() { biome } else { registry::plains() }
    }

    /// The id of each biome in one of its chunks, in no order and perhaps more than once.
    #[doc(hidden)]
    pub fn biomes_in(&self, chunk: ChunkPos) -> impl Iterator<Item = u16> {
        let sheet = self.sheet(BlockPos::new(chunk.x * 16, 0, chunk.z * 16));
        sheet.into_iter().flat_map(|sheet| sheet.backdrop.bare.chunk.biomes())
    }

    /// Places a placed feature of whichever plugin has it. `None` if none has.
    #[doc(hidden)]
    pub fn place_feature(&mut self, id: &str, origin: BlockPos, rng: &mut StdRng) -> Option<bool> {
        let worldgen = self.worldgen;
        worldgen.decorations.iter().find_map(|own| own.place_feature(id, self, origin, rng))
    }

    /// Hands a data marker to the first plugin that knows its word.
    #[doc(hidden)]
    pub fn pass_on_marker(&mut self, word: &str, position: BlockPos, turn: Turn) {
        let worldgen = self.worldgen;
        worldgen.decorations.iter().any(|own| own.read_marker(word, self, position, turn));
    }

    /// What it did to each chunk.
    pub(super) fn into_patches(self) -> Vec<(ChunkPos, Patch)> {
        let sheets = crate::area::chunks_around(self.centre, self.radius).zip(self.sheets);
        let patches = sheets.filter_map(|(at, sheet)| Some((at, sheet.into_inner()??.own)));
        let mut patches: Vec<_> =
            patches.filter(|own| !own.1.is_empty() || !own.1.claims.is_empty()).collect();
        patches.iter_mut().flat_map(|own| &mut own.1.cells).for_each(Vec::shrink_to_fit);
        patches
    }

    fn own_patch(&mut self) -> Option<&mut Patch> {
        Some(&mut self.sheet_mut(BlockPos::new(self.centre.x * 16, 0, self.centre.z * 16))?.own)
    }

    /// The section, which is past the last for a block outside the world, and the cell in it.
    #[inline]
    fn cell_of(&self, position: BlockPos) -> (usize, usize) {
        let y = position.y.wrapping_sub(self.min_y) as u32 as usize;
        (y >> 4, (y & 15) << 8 | ((position.z & 15) << 4 | position.x & 15) as usize)
    }

    #[inline]
    fn index_of(&self, position: BlockPos) -> Option<usize> {
        let side = 2 * self.radius as usize + 1;
        let x = ((position.x >> 4) - self.centre.x + self.radius) as u32 as usize;
        let z = ((position.z >> 4) - self.centre.z + self.radius) as u32 as usize;
        (x < side && z < side).then(|| z * side + x)
    }

    #[inline]
    fn sheet(&self, position: BlockPos) -> Option<&Sheet> {
        let fetch = || (self.backdrop)(ChunkPos::new(position.x >> 4, position.z >> 4)).map(Sheet::new);
        self.sheets[self.index_of(position)?].get_or_init(fetch).as_ref()
    }

    #[inline]
    fn sheet_mut(&mut self, position: BlockPos) -> Option<&mut Sheet> {
        self.sheet(position)?;
        let index = self.index_of(position)?;
        self.sheets[index].get_mut()?.as_mut()
    }
}

impl BareChunk {
    pub fn new(chunk: Arc<Chunk>) -> Arc<Self> {
        Arc::new(Self { chunk, ocean_floor: [const { AtomicI16::new(i16::MAX) }; 256] })
    }

    fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        if map != Heightmap::OceanFloor {
            return self.chunk.height(map, x, z);
        }
        let known = &self.ocean_floor[((z & 15) << 4 | x & 15) as usize];
        if known.load(Ordering::Relaxed) == i16::MAX {
            known.store(self.chunk.height(map, x, z) as i16, Ordering::Relaxed);
        }
        known.load(Ordering::Relaxed).into()
    }
}

impl Sheet {
    fn new(backdrop: Backdrop) -> Self {
        let (bare, earlier) = (&backdrop.bare.chunk, &backdrop.earlier);
        let top =
            bare.sections.iter().rposition(|section| section.non_air_count > 0).map_or(0, |top| top + 1);
        Self {
            sections: bare.sections.iter().map(|_| OnceCell::new()).collect(),
            filled_count: earlier.iter().map(|patch| patch.cells.len()).fold(top, usize::max),
            claims: earlier.iter().flat_map(|patch| patch.claims.iter().copied()).collect(),
            own: Patch::default(),
            backdrop,
        }
    }

    #[inline]
    fn section(&self, index: usize) -> &SectionCells {
        let Backdrop { bare, earlier } = &self.backdrop;
        self.sections[index]
            .get_or_init(|| section_after(&bare.chunk, index, earlier.iter().map(Arc::as_ref)))
    }
}
