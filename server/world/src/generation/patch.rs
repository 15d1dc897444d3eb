//! What one canvas did to one chunk, and how that gets into the chunk.

use std::ops::Range;
use std::sync::Arc;

use skyholm_data::nbt::compound;
use skyholm_data::{BlockKind, BlockPos, BlockState, BlockStateExt, ChunkPos, Compound, DVec3, List};

use super::Step;
use super::page::PAGES_PER_SECTION;
use crate::chunk::Stroke;
use crate::chunk_map::completed;
use crate::originals::Originals;
use crate::{Area, Block, Chunk, ChunkMap};

/// What a generated chunk's block entities may hold together, and its entities too. A stored chunk has a limit.
const MAX_NBT_BYTES: usize = 2 << 20;

#[derive(Default)]
pub(super) struct Patch {
    /// The blocks that were set, in order within each page.
    pub strokes: Vec<Stroke<BlockState>>,
    /// Where each page's strokes end, up to the last page that has any.
    pub page_ends: Vec<u32>,
    pub details: Vec<Detail>,
    pub leftovers: Leftovers,
    pub claims: Vec<(Step, Area)>,
    pub structures: Option<Compound>,
}

/// What a block has beside its state. It only counts if nothing of another kind is put there later.
pub(super) struct Detail {
    pub position: BlockPos,
    pub kind: BlockKind,
    pub nbt: Option<Compound>,
    pub original: Option<Arc<str>>,
}

/// What was put on a canvas that is not a block.
#[derive(Default)]
pub struct Leftovers {
    /// Entities, each with its point.
    pub entities: Vec<(DVec3, Compound)>,
    /// Fluids that should begin to flow.
    pub springs: Vec<BlockPos>,
}

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.strokes.is_empty()
            && self.details.is_empty()
            && self.leftovers.entities.is_empty()
            && self.leftovers.springs.is_empty()
            && self.structures.is_none()
    }

    #[inline]
    pub fn in_pages(&self, levels: Range<usize>) -> &[Stroke<BlockState>] {
        let below = |level: usize| {
            self.page_ends[..level.min(self.page_ends.len())].last().map_or(0, |&end| end as usize)
        };
        &self.strokes[below(levels.start)..below(levels.end)]
    }

    fn in_section(&self, index: usize) -> &[Stroke<BlockState>] {
        self.in_pages(index * PAGES_PER_SECTION..(index + 1) * PAGES_PER_SECTION)
    }

    /// Makes its changes in a chunk of a live world.
    pub fn apply(self, at: ChunkPos, chunks: &mut ChunkMap, leftovers: &mut Leftovers) {
        let corner = BlockPos::new(at.x * 16, chunks.kind().min_y(), at.z * 16);
        let mut originals = Originals::of(chunks, &[Area::around(corner, 0)]);
        for section in 0..self.page_ends.len().div_ceil(PAGES_PER_SECTION) {
            for &Stroke { row, cells, value: state } in self.in_section(section) {
                let (y, z) = (section as i32 * 16 + i32::from(row >> 4), i32::from(row & 15));
                for position in
                    (0..16).filter(|x| cells >> x & 1 == 1).map(|x| corner + BlockPos::new(x, y, z))
                {
                    if chunks.set_block(position, state).is_ok() {
                        originals.set(position, state, None);
                    }
                }
            }
        }
        for Detail { position, kind, nbt, original } in self.details {
            let state = chunks.block(position);
            if state.is(kind) && chunks.set_block(position, Block { state, nbt }).is_ok() {
                originals.set(position, state, original.as_ref());
            }
        }
        originals.store(chunks);
        leftovers.entities.extend(self.leftovers.entities);
        leftovers.springs.extend(self.leftovers.springs);
    }
}

/// Puts patches in a bare chunk, in order. Gives its entities, as they are saved.
pub(super) fn bake(chunk: &mut Chunk, at: ChunkPos, patches: &[&Patch]) -> Vec<Compound> {
    for index in 0..chunk.section_count() {
        if patches.iter().any(|patch| !patch.in_section(index).is_empty()) {
            chunk.paint_section(index, patches.iter().flat_map(|patch| patch.in_section(index)).copied());
        }
    }

    let (mut originals, mut room) = (Originals::default(), Room(MAX_NBT_BYTES));
    for Detail { position, kind, nbt, original } in patches.iter().flat_map(|patch| &patch.details) {
        let state = chunk.block(*position);
        if state.is(*kind) {
            let nbt = nbt.as_ref().filter(|nbt| room.takes(nbt)).cloned().unwrap_or_default();
            chunk.set_block_entity(*position, state.block_entity_kind().map(|kind| completed(kind, nbt)));
            originals.set(*position, state, original.as_ref());
        }
    }
    originals.store_in(chunk, at);

    let springs = patches.iter().flat_map(|patch| &patch.leftovers.springs).filter_map(|&position| {
        let state = Some(chunk.block(position)).filter(|state| state.has_fluid())?;
        let fluid = if state.is(BlockKind::Lava) { "minecraft:lava" } else { "minecraft:water" };
        Some(compound! { "i" => fluid, "x" => position.x, "y" => position.y, "z" => position.z, "t" => 0, "p" => 0 })
    });
    chunk.set_scheduled_ticks([Vec::new(), springs.collect()]);
    if let Some(structures) = patches.iter().find_map(|patch| patch.structures.clone()) {
        chunk.set_structures(at, structures);
    }

    let mut room = Room(MAX_NBT_BYTES);
    let entities =
        patches.iter().flat_map(|patch| &patch.leftovers.entities).filter(|own| room.takes(&own.1));
    let saved = entities.map(|(point, nbt)| {
        let mut nbt = nbt.clone();
        nbt.insert("Pos", List::Double(point.to_array().into()));
        if nbt.contains_key("TileX") {
            let BlockPos { x, y, z } = BlockPos::from_pos(*point);
            nbt.extend(compound! { "TileX" => x, "TileY" => y, "TileZ" => z });
        }
        nbt
    });
    saved.collect()
}

/// How many more bytes of NBT are allowed.
struct Room(usize);

impl Room {
    fn takes(&mut self, nbt: &Compound) -> bool {
        self.0.checked_sub(nbt.written_size("")).map(|left| self.0 = left).is_some()
    }
}
