//! The first lighting of a chunk, as if it had no neighbours. It works on plain arrays, a byte for each cell.

use std::sync::Arc;

use skyholm_data::block::Physics;
use skyholm_data::{BlockState, BlockStateExt, Direction};

use super::{Layer, LightSection, share_arrays};
use crate::Chunk;

/// The bits of a cell beside its opacity.
const OPACITY: u8 = 15;
const IS_SHAPED: u8 = 16;
const GLOWS: u8 = 32;

/// A chunk from the section under the world to the one over its highest block, by `y << 8 | z << 4 | x`.
struct Column<'a> {
    chunk: &'a Chunk,
    cells: Vec<u8>,
}

impl Chunk {
    /// Lights a chunk that has no light yet.
    pub fn into_lit(mut self) -> Arc<Self> {
        let column = Column::of(&self);
        let sky = self.kind().has_sky_light().then(|| column.sky_light());
        let block = column.block_light();
        for (layer, levels, above) in [(Layer::Sky, sky, 15), (Layer::Block, block, 0)] {
            let Some(levels) = levels else { continue };
            let (sections, mut levels) = (self.light_sections_mut(layer), levels.as_chunks().0.iter());
            sections.fill_with(|| levels.next().map_or(LightSection::Uniform(above), packed));
            share_arrays(sections, u32::MAX);
        }
        Arc::new(self)
    }
}

impl<'a> Column<'a> {
    fn of(chunk: &'a Chunk) -> Self {
        let count = chunk.filled_count();
        let mut cells = vec![0; (count + 2) << 12];
        let bits = |state: BlockState| {
            let physics = state.physics();
            physics.opacity
                | (u8::from(physics.is_shaped()) * IS_SHAPED)
                | (u8::from(physics.emission > 0) * GLOWS)
        };
        for (section, cells) in chunk.sections[..count].iter().zip(cells[4096..].chunks_mut(4096)) {
            section.unpack(cells, bits);
        }
        Self { chunk, cells }
    }

    fn sky_light(&self) -> Vec<u8> {
        let floors: [usize; 256] = std::array::from_fn(|column| self.sky_floor(column));
        let (mut levels, mut edges) = (vec![0; self.cells.len()], Vec::new());
        let highest = floors.into_iter().fold(0, usize::max);
        levels[highest << 8..].fill(15);
        for (column, &floor) in floors.iter().enumerate() {
            (floor..highest).for_each(|y| levels[y << 8 | column] = 15);
            let (x, z) = (column & 15, column >> 4);
            let beside = [(x.saturating_sub(1), z), (x + 1, z), (x, z.saturating_sub(1)), (x, z + 1)];
            let shade_top = beside
                .map(|(x, z)| floors[z.min(15) << 4 | x.min(15)])
                .into_iter()
                .fold(floor + 1, usize::max);
            edges.extend((floor..shade_top).map(|y| (y << 8 | column) as u32));
        }
        let mut waiting: [Vec<u32>; 16] = Default::default();
        waiting[15] = edges;
        self.spread(&mut levels, waiting);
        levels
    }

    /// The lowest y of a column that the sky reaches undimmed.
    fn sky_floor(&self, column: usize) -> usize {
        let stops = |&y: &usize| {
            let cell = y << 8 | column;
            self.cells[cell] & OPACITY > 0 || self.is_sealed(cell + 256, cell, Direction::Down)
        };
        (0..(self.cells.len() >> 8) - 16).rfind(stops).map_or(0, |y| y + 1)
    }

    /// `None` if nothing glows.
    fn block_light(&self) -> Option<Vec<u8>> {
        let mut waiting: [Vec<u32>; 16] = Default::default();
        let rows = self.cells.as_chunks::<64>().0.iter().zip((0..).step_by(64));
        for (row, start) in rows.filter(|(row, _)| row.iter().fold(0, |all, bits| all | bits) & GLOWS != 0) {
            for cell in (0..64).filter(|&cell| row[cell] & GLOWS != 0).map(|cell| start + cell) {
                waiting[usize::from(self.physics(cell).emission)].push(cell as u32);
            }
        }
        waiting.iter().any(|lamps| !lamps.is_empty()).then(|| {
            let mut levels = vec![0; self.cells.len()];
            for (lamps, level) in waiting.iter().zip(0..) {
                lamps.iter().for_each(|&cell| levels[cell as usize] = level);
            }
            self.spread(&mut levels, waiting);
            levels
        })
    }

    /// `waiting` has the cells whose light has yet to reach their neighbours, by level. The brightest go first.
    fn spread(&self, levels: &mut [u8], mut waiting: [Vec<u32>; 16]) {
        for level in (2..16).rev() {
            for from in std::mem::take(&mut waiting[usize::from(level)]).into_iter().map(|cell| cell as usize)
            {
                let mut step = |is_inside: bool, offset: isize, direction| {
                    let to = from.wrapping_add_signed(offset);
                    let Some(old) = levels.get_mut(to).filter(|old| is_inside && **old < level - 1) else {
                        return;
                    };
                    let new = level.saturating_sub((self.cells[to] & OPACITY).max(1));
                    if new > *old && !self.is_sealed(from, to, direction) {
                        *old = new;
                        waiting[usize::from(new)].push(to as u32);
                    }
                };
                let (x, z) = (from & 15, from >> 4 & 15);
                step(true, -256, Direction::Down);
                step(true, 256, Direction::Up);
                step(z > 0, -16, Direction::North);
                step(z < 15, 16, Direction::South);
                step(x > 0, -1, Direction::West);
                step(x < 15, 1, Direction::East);
            }
        }
    }

    #[inline]
    fn is_sealed(&self, from: usize, to: usize, direction: Direction) -> bool {
        (self.cells[from] | self.cells[to]) & IS_SHAPED != 0
            && self.physics(from).seals_light(direction, self.physics(to))
    }

    fn physics(&self, cell: usize) -> &'static Physics {
        let section = self.chunk.sections.get((cell >> 12).wrapping_sub(1));
        section.map_or(BlockState::AIR, |section| section.block(cell & 0xfff)).physics()
    }
}

fn packed(levels: &[u8; 4096]) -> LightSection {
    if levels[1..] == levels[..4095] {
        return LightSection::Uniform(levels[0]);
    }
    LightSection::Mixed(Arc::new(std::array::from_fn(|byte| levels[2 * byte] | levels[2 * byte + 1] << 4)))
}
