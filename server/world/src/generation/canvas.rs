//! The chunks around one chunk, as a structure or feature sees and changes them.

use std::cell::OnceCell;
use std::sync::Arc;

use rand::rngs::StdRng;
use skyholm_data::registry;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, ChunkPos, Compound, DVec3};

use super::backdrop::{Backdrop, BareChunk, Patches};
use super::page::{PAGE_HEIGHT, PAGES_PER_SECTION, Page};
use super::patch::{Detail, Leftovers, Patch};
use super::{Land, Step, Worldgen};
use crate::chunk::Heightmap;
use crate::{Area, Block, ChunkMap};

/// A square of chunks. Beyond it, and above and below the world, all is air and nothing can be set.
pub struct Canvas<'a> {
    worldgen: &'a Worldgen,
    land: &'a Land,
    centre: ChunkPos,
    radius: i32,
    min_y: i32,
    /// How many pages a chunk has.
    level_count: usize,
    /// The step that is being decorated. Outside of that, no claim counts.
    pub(super) step: Option<Step>,
    backdrop: &'a dyn Fn(ChunkPos) -> Option<Backdrop>,
    /// Row by row. Each is fetched when it is first looked at.
    sheets: Vec<OnceCell<Option<Sheet>>>,
    /// The pages of each sheet in turn. Each is unpacked when it is first needed.
    pages: Vec<OnceCell<Box<Page>>>,
}

/// One of its chunks.
struct Sheet {
    backdrop: Backdrop,
    /// How many pages, from the lowest, may hold anything.
    filled_count: usize,
    claims: Vec<(Step, Area)>,
    /// All but its blocks, which its pages have.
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
        let (sheet_count, level_count) =
            ((2 * radius as usize + 1).pow(2), land.kind.height() as usize / PAGE_HEIGHT);
        Self {
            worldgen,
            land,
            centre,
            radius,
            min_y: land.kind.min_y(),
            level_count,
            step: None,
            backdrop,
            sheets: (0..sheet_count).map(|_| OnceCell::new()).collect(),
            pages: (0..sheet_count * level_count).map(|_| OnceCell::new()).collect(),
        }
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
            |at| Some(Backdrop { bare: BareChunk::new(chunks.chunk(at)?.clone()), earlier: Patches::new() });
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
        self.page(position)
            .map_or(BlockState::AIR, |page| page.row(row_of(position))[position.x as usize & 15])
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
        let (Block { state, nbt }, row, x) = (block, row_of(position), position.x as usize & 15);
        let Some((page, _)) = self.open(position, 1 << x) else { return false };
        let old = page.row(row)[x];
        if old != state {
            page.set(row, x, state);
        }
        // A chest that is only turned keeps what it holds.
        let is_new_holder = state.block_entity_kind().is_some() && !old.is(state.to_kind());
        if (is_new_holder || nbt.is_some() || original.is_some())
            && let Some(sheet) = self.sheet_mut(position)
        {
            sheet.own.details.push(Detail {
                position,
                kind: state.to_kind(),
                nbt,
                original: original.cloned(),
            });
        }
        true
    }

    /// Changes blocks in a line eastward, many times faster than [`Self::set`]. Says whether it changed any.
    ///
    /// Bit n of `cells` is the block n east of `start`. `change` is asked about states, not about each block, and may
    /// give no state that has a block entity.
    #[doc(hidden)]
    #[inline]
    pub fn replace_in_row(
        &mut self,
        start: BlockPos,
        cells: u32,
        mut change: impl FnMut(BlockState) -> Option<BlockState>,
    ) -> bool {
        let (row, mut has_changed) = (row_of(start), false);
        let (mut at, mut left) = (BlockPos { x: start.x & !15, ..start }, u64::from(cells) << (start.x & 15));
        while left != 0 {
            match self.page_index(at).and_then(|index| self.pages[index].get_mut()) {
                Some(page) if !page.may_be_claimed => {
                    has_changed |= page.replace(row, left as u16, &mut change)
                }
                _ => has_changed |= self.replace_with_care(at, left as u16, &mut change),
            }
            (at.x, left) = (at.x + 16, left >> 16);
        }
        has_changed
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

    /// What one of its chunks saves as `structures`.
    #[doc(hidden)]
    pub fn structures_in(&self, chunk: ChunkPos) -> Option<&Compound> {
        let Backdrop { bare, earlier } = &self.sheet(BlockPos::new(chunk.x * 16, 0, chunk.z * 16))?.backdrop;
        earlier.iter().find_map(|patch| patch.structures.as_ref()).or_else(|| bare.chunk.structures())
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
        let filled_count = self.sheet(BlockPos::new(x, 0, z)).map_or(0, |sheet| sheet.filled_count);
        let top = (0..filled_count).rev().find_map(|level| {
            let bottom = BlockPos::new(x, self.min_y + (level * PAGE_HEIGHT) as i32, z);
            let page = self.page(bottom)?;
            let counts = |&y: &i32| map.counts(page.row(row_of(BlockPos { y, ..bottom }))[x as usize & 15]);
            (bottom.y..bottom.y + PAGE_HEIGHT as i32).rfind(counts).map(|y| y + 1)
        });
        top.unwrap_or(self.min_y)
    }

    /// The greatest [`Self::bare_height`] of the ocean floor in one of its chunks.
    #[doc(hidden)]
    #[inline]
    pub fn highest_bare_floor(&self, chunk: ChunkPos) -> i32 {
        let sheet = self.sheet(BlockPos::new(chunk.x * 16, 0, chunk.z * 16));
        sheet.map_or(self.min_y, |sheet| sheet.backdrop.bare.highest_floor())
    }

    /// The same of the terrain, before any structure or feature.
    pub fn bare_height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.sheet(BlockPos::new(x, 0, z)).map_or(self.min_y, |sheet| sheet.backdrop.bare.height(map, x, z))
    }

    /// The id of the biome here. One of a mod counts as plains.
    #[doc(hidden)]
    #[inline]
    pub fn biome(&self, position: BlockPos) -> u16 {
        let stored = self.sheet(position).map(|sheet| sheet.backdrop.bare.biome(position));
        let biome = stored.unwrap_or_else(|| self.land.terrain.biome(position));
        if usize::from(biome) < registry::biomes().len() { biome } else { registry::plains() }
    }

    /// The id of each biome in one of its chunks.
    #[doc(hidden)]
    pub fn biomes_in(&self, chunk: ChunkPos) -> impl Iterator<Item = u16> {
        let sheet = self.sheet(BlockPos::new(chunk.x * 16, 0, chunk.z * 16));
        sheet.into_iter().flat_map(|sheet| sheet.backdrop.bare.biomes.iter().copied())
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
    pub(super) fn into_patches(mut self) -> Vec<(ChunkPos, Patch)> {
        let sheets = crate::area::chunks_around(self.centre, self.radius).zip(self.sheets);
        let patches =
            sheets.zip(self.pages.chunks_mut(self.level_count)).filter_map(|((at, sheet), pages)| {
                let mut patch = sheet.into_inner()??.own;
                Page::collect(pages, &mut patch);
                (!patch.is_empty() || !patch.claims.is_empty()).then_some((at, patch))
            });
        patches.collect()
    }

    fn own_patch(&mut self) -> Option<&mut Patch> {
        Some(&mut self.sheet_mut(BlockPos::new(self.centre.x * 16, 0, self.centre.z * 16))?.own)
    }

    /// For a row whose page has yet to be unpacked, or has claims.
    #[inline(never)]
    fn replace_with_care(
        &mut self,
        at: BlockPos,
        cells: u16,
        change: &mut dyn FnMut(BlockState) -> Option<BlockState>,
    ) -> bool {
        (cells != 0 && (self.page(at).is_some() || change(BlockState::AIR).is_some()))
            && self.open(at, cells).is_some_and(|(page, cells)| page.replace(row_of(at), cells, change))
    }

    /// The page of a block, unless all there is air.
    #[inline]
    fn page(&self, position: BlockPos) -> Option<&Page> {
        let page = &self.pages[self.page_index(position)?];
        page.get().map(Box::as_ref).or_else(|| self.unpack(page, position, false))
    }

    /// The page of a row, to be changed, and which of some cells of that row may be. `None` if none may.
    #[inline]
    fn open(&mut self, position: BlockPos, mut cells: u16) -> Option<(&mut Page, u16)> {
        let index = self.page_index(position).filter(|_| cells != 0)?;
        if self.pages[index].get().is_none() {
            self.unpack(&self.pages[index], position, true)?;
            let (count, sheet) = (self.level_of(position) + 1, self.sheet_mut(position)?);
            sheet.filled_count = sheet.filled_count.max(count);
        }
        if self.pages[index].get()?.may_be_claimed {
            cells &= !self.claimed_later(position);
        }
        (cells != 0).then_some((self.pages[index].get_mut()?, cells))
    }

    #[cold]
    fn unpack<'p>(
        &self,
        page: &'p OnceCell<Box<Page>>,
        position: BlockPos,
        is_changed: bool,
    ) -> Option<&'p Page> {
        let level = self.level_of(position);
        let sheet = self.sheet(position).filter(|sheet| is_changed || level < sheet.filled_count)?;
        Some(page.get_or_init(|| Page::new(&sheet.backdrop, level, !sheet.claims.is_empty())))
    }

    /// The cells of a block's row that a structure of a later step has.
    fn claimed_later(&self, position: BlockPos) -> u16 {
        let (west, Some(step), Some(sheet)) = (position.x & !15, self.step, self.sheet(position)) else {
            return 0;
        };
        let row = Area { min: BlockPos { x: west, ..position }, max: BlockPos { x: west + 15, ..position } };
        let parts =
            sheet.claims.iter().filter(|claim| claim.0 > step).filter_map(|claim| claim.1.overlap(row));
        parts.fold(0, |cells, part| {
            cells | u16::MAX << (part.min.x - west) & u16::MAX >> (west + 15 - part.max.x)
        })
    }

    /// It is past the last for a block outside the world.
    #[inline]
    fn level_of(&self, position: BlockPos) -> usize {
        position.y.wrapping_sub(self.min_y) as u32 as usize / PAGE_HEIGHT
    }

    #[inline]
    fn page_index(&self, position: BlockPos) -> Option<usize> {
        let level = Some(self.level_of(position)).filter(|&level| level < self.level_count)?;
        Some(self.index_of(position)? * self.level_count + level)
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

impl Sheet {
    fn new(backdrop: Backdrop) -> Self {
        let (bare, earlier) = (&backdrop.bare, &backdrop.earlier);
        Self {
            filled_count: earlier
                .iter()
                .map(|patch| patch.page_ends.len())
                .fold(bare.filled_count * PAGES_PER_SECTION, usize::max),
            claims: earlier.iter().flat_map(|patch| patch.claims.iter().copied()).collect(),
            own: Patch::default(),
            backdrop,
        }
    }
}

#[inline]
fn row_of(position: BlockPos) -> u8 {
    (position.y << 4 | position.z & 15) as u8
}
