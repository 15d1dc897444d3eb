//! Large changes, made on copies of locked chunks away from the tick and then swapped in all at once.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use skyholm_data::ChunkPos;

use super::{BlockCounts, ChunkMap, Origin};
use crate::area::chunks_around;
use crate::{Chunk, Layer};

/// The chunks that came of a draft, with their light worked out among themselves.
pub struct Finished {
    /// With a mask of the edited sections, or `None` if at most its light has changed.
    chunks: Vec<(ChunkPos, Arc<Chunk>, Option<u32>)>,
    counts: BlockCounts,
}

impl ChunkMap {
    /// Whether a draft is being made of a chunk, so that nothing else may change it.
    pub fn is_locked(&self, position: ChunkPos) -> bool {
        self.slots.get(&position).is_some_and(|slot| slot.is_locked)
    }

    /// Locks or unlocks a chunk that is held.
    pub fn set_locked(&mut self, position: ChunkPos, is_locked: bool) {
        self.slots.get_mut(&position).expect("a held chunk has a slot").is_locked = is_locked;
    }

    /// A cheap copy of some loaded chunks, in which only those that pass a test can be changed.
    pub fn draft(&self, positions: &[ChunkPos], is_changeable: impl Fn(ChunkPos) -> bool) -> Self {
        let mut draft = Self { is_draft: true, ..Self::new(self.kind) };
        for &position in positions {
            let mut slot = self.slots[&position].clone();
            slot.is_locked = !is_changeable(position);
            draft.slots.insert(position, slot);
        }
        draft
    }

    /// Lights the changed chunks of a draft and their neighbours anew, which is cheaper than following each block.
    pub fn finish_draft(mut self) -> Finished {
        let touched: FxHashSet<_> =
            self.unsaved.keys().flat_map(|&position| chunks_around(position, 1)).collect();
        let mut lit = Self::new(self.kind);
        for &position in &touched {
            if let Some(chunk) = self.slots.remove(&position).and_then(|slot| slot.chunk) {
                lit.hold(position);
                lit.insert(position, Arc::unwrap_or_clone(chunk).darkened().into_lit(), Origin::Generated);
            }
        }
        let chunks = lit.slots.into_iter().filter_map(|(position, slot)| {
            Some((position, slot.chunk?, self.unsaved.get(&position).copied()))
        });
        Finished { chunks: chunks.collect(), counts: self.counts }
    }

    /// Swaps in what a draft of this map's locked chunks came to.
    pub fn adopt(&mut self, finished: Finished) {
        let mut neighbours = Vec::new();
        for (position, chunk, edited_sections) in finished.chunks {
            let old = self.slots.get_mut(&position).and_then(|slot| slot.chunk.replace(chunk));
            match edited_sections {
                Some(mask) => {
                    *self.unsaved.entry(position).or_default() |= mask;
                    self.changes.entry(position).or_default().is_replaced = true;
                }
                None => neighbours.extend(old.map(|old| (position, old))),
            }
        }
        // They were lit without the chunks beyond them, which can only have left them too dark.
        for &(position, _) in &neighbours {
            self.update_light(position, |window| window.join_neighbours());
        }
        for (position, old) in neighbours {
            let slot = self.slots.get_mut(&position).expect("a locked chunk stays loaded");
            let masks = Layer::ALL
                .map(|layer| slot.chunk.as_ref().map_or(0, |new| new.light_differences(&old, layer)));
            let light = &mut self.changes.entry(position).or_default().light;
            *light = [light[0] | masks[0], light[1] | masks[1]];
            if masks == [0; 2] {
                // It may be the one chunk that all the void shares.
                slot.chunk = Some(old);
            } else if slot.origin == Origin::Stored {
                self.unsaved.entry(position).or_default();
            }
        }
        finished.counts.into_iter().for_each(|(key, change)| *self.counts.entry(key).or_default() += change);
    }
}
