//! Whole sections at a time, for generation.

use skyholm_data::packet::BodyCache;
use skyholm_data::{BlockPos, BlockState};

use super::palette::{Paletted, Stroke};
use super::{Biome, Cell, Chunk};

/// A section's blocks, by `y << 8 | z << 4 | x`.
pub type SectionCells = [BlockState; 4096];

impl Chunk {
    /// How many sections it has. The lowest is number 0.
    pub fn section_count(&self) -> usize {
        self.sections.len()
    }

    /// Replaces the blocks of a section, and nothing else.
    pub fn set_section(&mut self, index: usize, cells: &SectionCells) {
        self.change_section(index, |blocks| {
            *blocks = Paletted::from_cells(cells, BlockState::to_raw, Cell::from)
        });
    }

    /// Sets some blocks of a section, in order, and nothing else.
    pub(crate) fn paint_section(&mut self, index: usize, strokes: impl Iterator<Item = Stroke<BlockState>>) {
        let strokes = strokes.map(|Stroke { row, cells, value }| Stroke { row, cells, value: value.into() });
        self.change_section(index, |blocks| blocks.paint(strokes));
    }

    /// Replaces every biome. `biome_at` is given the lowest corner of each cell of 4 by 4 by 4, with x and z
    /// within the chunk, and gives a vanilla biome's id. From `level_y` up, it must not depend on the height.
    pub fn set_biomes(&mut self, level_y: i32, mut biome_at: impl FnMut(BlockPos) -> u16) {
        self.packet_cache = BodyCache::default();
        let mut below: Option<([u16; 64], Paletted<Biome>)> = None;
        for (section, y) in self.sections.iter_mut().zip((self.kind.min_y()..).step_by(16)) {
            if let Some(below) = below.as_ref().filter(|_| y - 16 >= level_y) {
                section.biomes = below.1.clone();
                continue;
            }
            let mut ids = [0; 64];
            for (id, cell) in ids.iter_mut().zip(0..) {
                *id = biome_at(BlockPos::new((cell & 3) * 4, y + (cell >> 4) * 4, cell & 12));
            }
            below.take_if(|below| below.0 != ids);
            section.biomes =
                below.get_or_insert_with(|| (ids, Paletted::from_cells(&ids, |id| id, Biome))).1.clone();
        }
    }

    /// The id of each of its biomes, in no order and perhaps more than once.
    pub fn biomes(&self) -> impl Iterator<Item = u16> {
        self.sections.iter().flat_map(|section| section.biomes.palette()).map(|biome| biome.0)
    }

    fn change_section(&mut self, index: usize, change: impl FnOnce(&mut Paletted<Cell>)) {
        self.packet_cache = BodyCache::default();
        let section = &mut self.sections[index];
        change(&mut section.blocks);
        section.non_air_count = section.blocks.count(|cell| !cell.state.is_air()) as u16;
        if section.non_air_count == 0 {
            section.blocks = section.blocks.compacted();
        }
    }
}
