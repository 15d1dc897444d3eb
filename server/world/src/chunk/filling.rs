//! Whole sections at a time, for generation.

use skyholm_data::packet::BodyCache;
use skyholm_data::{BlockPos, BlockState};

use super::palette::Paletted;
use super::{Biome, Cell, Chunk};

/// A section's blocks, by `y << 8 | z << 4 | x`.
pub type SectionCells = [BlockState; 4096];

impl Chunk {
    /// How many sections it has. The lowest is number 0.
    pub fn section_count(&self) -> usize {
        self.sections.len()
    }

    /// The blocks of a section.
    pub fn section_cells(&self, index: usize) -> Box<SectionCells> {
        let mut cells = Box::new([BlockState::AIR; 4096]);
        self.sections[index].unpack(&mut cells[..], |state| state);
        cells
    }

    /// Replaces the blocks of a section, and nothing else.
    pub fn set_section(&mut self, index: usize, cells: &SectionCells) {
        self.packet_cache = BodyCache::default();
        let section = &mut self.sections[index];
        section.blocks = Paletted::from_cells(cells, |state| state.to_raw() as u8, Cell::from);
        section.non_air_count = section.blocks.count(|cell| !cell.state.is_air()) as u16;
    }

    /// Replaces every biome. `biome_at` is given the lowest corner of each cell of 4 by 4 by 4, with x and z
    /// within the chunk, and gives a vanilla biome's id.
    pub fn set_biomes(&mut self, mut biome_at: impl FnMut(BlockPos) -> u16) {
        self.packet_cache = BodyCache::default();
        for (section, y) in self.sections.iter_mut().zip((self.kind.min_y()..).step_by(16)) {
            let corners = (0..64).map(|cell| BlockPos::new((cell & 3) * 4, y + (cell >> 4) * 4, cell & 12));
            let ids: Vec<_> = corners.map(&mut biome_at).collect();
            section.biomes = Paletted::from_cells(&ids, |id| id as u8, Biome);
        }
    }

    /// The id of each of its biomes, in no order and perhaps more than once.
    pub fn biomes(&self) -> impl Iterator<Item = u16> {
        self.sections.iter().flat_map(|section| section.biomes.palette()).map(|biome| biome.0)
    }
}
