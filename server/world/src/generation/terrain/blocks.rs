//! A chunk's blocks while they are being laid, unpacked.

use std::cell::Cell;
use std::ops::Range;

use skyholm_data::BlockState;
use skyholm_data::registry::DimensionKind;

use crate::Chunk;
use crate::chunk::SectionCells;

thread_local! {
    /// The last chunk's room. It is too large to be allocated quickly.
    static SPARE: Cell<Vec<SectionCells>> = const { Cell::new(Vec::new()) };
}

/// Positions are the world's, and only their low bits count on x and z.
pub struct Blocks {
    kind: DimensionKind,
    sections: Vec<SectionCells>,
}

impl Blocks {
    pub fn new(kind: DimensionKind) -> Self {
        Self { kind, sections: SPARE.take() }
    }

    /// Makes room for every block below a height. Nothing else may be read or written.
    pub fn reserve(&mut self, top: i32) {
        let count = ((top - self.kind.min_y()).clamp(0, self.kind.height()) as usize).div_ceil(16);
        self.sections.resize(count.max(self.sections.len()), [BlockState::AIR; 4096]);
    }

    /// Whether no room has been made.
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    #[inline]
    pub fn at(&mut self, x: i32, y: i32, z: i32) -> &mut BlockState {
        let index = (y - self.kind.min_y()) << 8 | (z & 15) << 4 | x & 15;
        &mut self.sections.as_flattened_mut()[index as usize]
    }

    pub fn fill_column(&mut self, x: i32, heights: Range<i32>, z: i32, state: BlockState) {
        heights.for_each(|y| *self.at(x, y, z) = state);
    }

    pub fn fill_layers(&mut self, heights: Range<i32>, state: BlockState) {
        let [start, end] =
            [heights.start, heights.end].map(|y| ((y - self.kind.min_y()).max(0) as usize) << 8);
        self.sections.as_flattened_mut()[start.min(end)..end].fill(state);
    }

    /// Puts a block in some of a layer's columns, which are numbered `z << 4 | x`.
    #[inline]
    pub fn sprinkle(&mut self, y: i32, state: BlockState, is_chosen: impl Fn(usize) -> bool) {
        let layer = &mut self.sections.as_flattened_mut()[((y - self.kind.min_y()) as usize) << 8..][..256];
        for (column, block) in layer.iter_mut().enumerate() {
            *block = if is_chosen(column) { state } else { *block };
        }
    }

    pub fn into_chunk(mut self, biome: u16) -> Chunk {
        let mut chunk = Chunk::empty(self.kind, biome);
        self.sections.iter().enumerate().for_each(|(index, cells)| chunk.set_section(index, cells));
        self.sections.clear();
        SPARE.set(self.sections);
        chunk
    }
}
