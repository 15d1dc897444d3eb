//! Which modded block each pasted stand-in stands for. It is kept in the chunk's saved state.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use skyholm_data::{BlockKind, BlockPos, BlockState, ChunkPos, Compound, CompoundExt, block};
use skyholm_formats::state::SavedState;
use skyholm_formats::template::structure::to_entry;
use skyholm_world::{Area, ChunkMap};

/// By chunk, and then by [`cell_of`]. An entry only counts while its cell still holds that kind of block.
#[derive(Default)]
pub struct Originals(HashMap<ChunkPos, HashMap<i32, (Arc<str>, BlockKind)>>);

#[derive(Serialize, Deserialize)]
struct Saved {
    blocks: Vec<SavedBlock>,
}

#[derive(Serialize, Deserialize)]
struct SavedBlock {
    original: String,
    stand_in: String,
    cells: Vec<i32>,
}

impl SavedState for Saved {
    const KEY: &'static str = "stand_ins";
    const VERSION: i32 = 1;
}

impl Originals {
    pub fn of(chunks: &ChunkMap, areas: &[Area]) -> Self {
        let all = areas.iter().flat_map(|area| area.chunks()).filter_map(|at| {
            let Saved { blocks } = chunks.chunk(at)?.states.get().ok()??;
            let cells = blocks.into_iter().flat_map(|own| {
                let entry = (
                    Arc::<str>::from(own.original),
                    BlockKind::from_str(&own.stand_in).unwrap_or(BlockKind::Air),
                );
                own.cells.into_iter().map(move |cell| (cell, entry.clone()))
            });
            Some((at, cells.collect()))
        });
        Self(all.collect())
    }

    pub fn get(&self, position: BlockPos, state: BlockState) -> Option<&str> {
        let (original, kind) = self.0.get(&position.to_chunk_pos())?.get(&cell_of(position))?;
        (*kind == state.to_kind()).then_some(original)
    }

    pub fn set(&mut self, position: BlockPos, state: BlockState, original: Option<&Arc<str>>) {
        let (chunk, cell) = (position.to_chunk_pos(), cell_of(position));
        match original {
            Some(original) => {
                drop(self.0.entry(chunk).or_default().insert(cell, (original.clone(), state.to_kind())))
            }
            None => drop(self.0.get_mut(&chunk).map(|cells| cells.remove(&cell))),
        }
    }

    pub fn store(self, chunks: &mut ChunkMap) {
        for (at, cells) in self.0 {
            let mut grouped = BTreeMap::<_, Vec<_>>::new();
            cells.into_iter().for_each(|(cell, (original, kind))| {
                grouped.entry((original, kind.to_str())).or_default().push(cell)
            });
            let blocks = grouped.into_iter().map(|((original, stand_in), mut cells)| {
                cells.sort_unstable();
                SavedBlock { original: original.to_string(), stand_in: stand_in.into(), cells }
            });
            if let Err(error) = chunks
                .states_mut(at)
                .map(|states| states.set(&Saved { blocks: blocks.collect() }))
                .unwrap_or(Ok(()))
            {
                tracing::warn!("The modded ids in chunk {}, {} are not kept: {error}", at.x, at.z);
            }
        }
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
