//! Which modded block each pasted stand-in stands for. It is kept in the chunk's saved state.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use skyholm_data::{BlockKind, BlockPos, BlockState, ChunkPos, Compound, CompoundExt, block};
use skyholm_formats::state::{SavedState, SavedStates};
use skyholm_formats::template::structure::to_entry;

use crate::{Area, Chunk, ChunkMap};

/// By [`cell_of`].
type Cells = HashMap<i32, (Arc<str>, BlockKind)>;

/// Those of some chunks. An entry only counts while its cell still holds that kind of block.
#[derive(Default)]
pub struct Originals(HashMap<ChunkPos, Cells>);

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedOriginals {
    blocks: Vec<SavedBlock>,
}

#[derive(Serialize, Deserialize)]
struct SavedBlock {
    original: String,
    stand_in: String,
    cells: Vec<i32>,
}

impl SavedState for SavedOriginals {
    const KEY: &'static str = "stand_ins";
    const VERSION: i32 = 1;
}

impl SavedOriginals {
    pub fn of(cells: Cells) -> Self {
        let mut grouped = BTreeMap::<_, Vec<_>>::new();
        for (cell, (original, kind)) in cells {
            grouped.entry((original, kind.to_str())).or_default().push(cell);
        }
        let blocks = grouped.into_iter().map(|((original, stand_in), mut cells)| {
            cells.sort_unstable();
            SavedBlock { original: original.to_string(), stand_in: stand_in.into(), cells }
        });
        Self { blocks: blocks.collect() }
    }

    pub fn into_cells(self) -> Cells {
        let cells = self.blocks.into_iter().flat_map(|own| {
            let entry = (
                Arc::<str>::from(own.original),
                BlockKind::from_str(&own.stand_in).unwrap_or(BlockKind::Air),
            );
            own.cells.into_iter().map(move |cell| (cell, entry.clone()))
        });
        cells.collect()
    }
}

impl Originals {
    /// Reads those of the loaded chunks under some areas.
    pub fn of(chunks: &ChunkMap, areas: &[Area]) -> Self {
        let all = areas.iter().flat_map(|area| area.chunks()).collect::<BTreeSet<_>>().into_iter();
        let all = all.filter_map(|at| Some((at, chunks.chunk(at)?.states.get::<SavedOriginals>().ok()??)));
        Self(all.map(|(at, saved)| (at, saved.into_cells())).collect())
    }

    /// The id of the modded block that the one here stands for.
    pub fn id_at(chunks: &ChunkMap, position: BlockPos) -> Option<String> {
        let saved: SavedOriginals = chunks.chunk(position.to_chunk_pos())?.states.get().ok()??;
        let stand_in = chunks.block(position).to_kind().to_str();
        let mut alike = saved.blocks.iter().filter(|own| own.stand_in == stand_in);
        let own = alike.find(|own| own.cells.binary_search(&cell_of(position)).is_ok())?;
        Some(block::split_state(&own.original).0.into())
    }

    /// Each original that a chunk records, with the cells that still hold its stand-in.
    pub fn all_in(chunk: &Chunk, at: ChunkPos) -> impl Iterator<Item = (String, Vec<BlockPos>)> {
        let saved = chunk.states.get::<SavedOriginals>().ok().flatten();
        saved.into_iter().flat_map(|saved| saved.blocks).map(
            move |SavedBlock { original, stand_in, cells }| {
                let position_of =
                    |cell| BlockPos::new(at.x * 16 + (cell & 15), cell >> 8, at.z * 16 + (cell >> 4 & 15));
                let is_intact = |&position: &BlockPos| chunk.block(position).to_kind().to_str() == stand_in;
                (original, cells.into_iter().map(position_of).filter(is_intact).collect())
            },
        )
    }

    /// Records one original, or none, for all of an area.
    pub fn fill(chunks: &mut ChunkMap, area: Area, state: BlockState, original: Option<&str>) {
        let (mut originals, original) = (Self::of(chunks, &[area]), original.map(Arc::from));
        area.positions().for_each(|position| originals.set(position, state, original.as_ref()));
        originals.store(chunks);
    }

    /// What the block in a cell stands for, as `id[name=value]`.
    pub fn get(&self, position: BlockPos, state: BlockState) -> Option<&str> {
        let (original, kind) = self.0.get(&position.to_chunk_pos())?.get(&cell_of(position))?;
        (*kind == state.to_kind()).then_some(original)
    }

    /// Records what a cell's new block stands for, if anything.
    pub fn set(&mut self, position: BlockPos, state: BlockState, original: Option<&Arc<str>>) {
        let (chunk, cell) = (position.to_chunk_pos(), cell_of(position));
        match original {
            Some(original) => {
                drop(self.0.entry(chunk).or_default().insert(cell, (original.clone(), state.to_kind())))
            }
            None => drop(self.0.get_mut(&chunk).map(|cells| cells.remove(&cell))),
        }
    }

    /// Writes them back to their chunks.
    pub fn store(self, chunks: &mut ChunkMap) {
        for (at, cells) in self.0 {
            chunks.states_mut(at).map(|states| keep(cells, at, states)).ok();
        }
    }

    /// Writes those of one chunk to it.
    pub(crate) fn store_in(mut self, chunk: &mut Chunk, at: ChunkPos) {
        self.0.remove(&at).into_iter().for_each(|cells| keep(cells, at, &mut chunk.states));
    }
}

fn keep(cells: Cells, at: ChunkPos, states: &mut SavedStates) {
    if let Err(error) = states.set(&SavedOriginals::of(cells)) {
        tracing::warn!("The modded ids in chunk {}, {} are not kept: {error}", at.x, at.z);
    }
}

/// The palette entry of a modded block, turned as its stand-in is now.
pub fn as_entry(original: &str, state: BlockState) -> Compound {
    let (mut entry, own) = (to_entry(original), block::to_nbt(state));
    for (name, value) in own.child("Properties").into_iter().flatten() {
        if entry.child("Properties").is_some_and(|properties| properties.contains_key(name)) {
            entry.child_mut("Properties").insert(name, value.clone());
        }
    }
    entry
}

fn cell_of(position: BlockPos) -> i32 {
    position.y << 8 | (position.z & 15) << 4 | position.x & 15
}
