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
            section.unpack(0, cells, bits);
        }
        Self { chunk, cells }
    }

    /// It falls straight down a layer at a time, and then spreads from the few cells that can brighten one beside them.
    fn sky_light(&self) -> Vec<u8> {
        let (mut levels, mut waiting) = (vec![0; self.cells.len()], <[Vec<u32>; 16]>::default());
        let (layers, top) = (self.cells.as_chunks::<256>().0, self.cells.len() - 4096);
        levels[top..].fill(15);
        let (mut above, mut was_shaped) = ([15u8; 256], false);
        let (is_clear, mut shade) = (|y: usize| layers[y] == [0; 256], None);
        for (y, cells) in layers[..top >> 8].iter().enumerate().rev() {
            // Amid empty layers, under something that floats, each is lit like the last. The two at the ends do the spreading.
            let is_amid_air = is_clear(y) && is_clear(y + 1) && is_clear(y.saturating_sub(1));
            if is_amid_air && (shade.is_some() || above.iter().all(|level| matches!(level, 0 | 15))) {
                levels[y << 8..][..256].copy_from_slice(shade.get_or_insert_with(|| spread_level(above)));
                continue;
            }
            shade = None;
            let bits = cells.iter().fold(0, |all, bits| all | bits);
            let is_shaped = bits & IS_SHAPED != 0;
            for (level, &bits) in above.iter_mut().zip(cells) {
                let is_undimmed = *level == 15 && bits & OPACITY == 0;
                *level = if is_undimmed { 15 } else { level.saturating_sub((bits & OPACITY).max(1)) };
            }
            if is_shaped | std::mem::replace(&mut was_shaped, is_shaped) {
                let sealed =
                    (y << 8..(y + 1) << 8).filter(|&cell| self.is_sealed(cell + 256, cell, Direction::Down));
                sealed.for_each(|cell| above[cell & 255] = 0);
            }
            if above == [0; 256] {
                break;
            }
            levels[y << 8..][..256].copy_from_slice(&above);
            if above != [above[0]; 256] {
                for (word, start) in
                    gains_beside(&above, cells).as_chunks::<8>().0.iter().zip((0..).step_by(8))
                {
                    let sources = (start..start + 8).filter(|&cell| word[cell & 7] != 0);
                    if *word != [0; 8] {
                        sources
                            .for_each(|cell| waiting[usize::from(above[cell])].push((y << 8 | cell) as u32));
                    }
                }
            }
        }
        self.spread(&mut levels, waiting);
        levels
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
            // The next wave is about as large, and growing to that in steps is slow.
            let count = waiting[usize::from(level)].len();
            waiting[usize::from(level) - 1].reserve(count * 2);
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

/// What the light of a layer of air comes to, once it has spread sideways.
fn spread_level(mut levels: [u8; 256]) -> [u8; 256] {
    let steps = |stride: usize| {
        (0..256).filter(move |cell| cell & (15 * stride) != 0).map(move |cell| (cell - stride, cell))
    };
    for stride in [1, 16] {
        for (from, to) in steps(stride).chain(steps(stride).rev().map(|(from, to)| (to, from))) {
            levels[to] = levels[to].max(levels[from].saturating_sub(1));
        }
    }
    levels
}

/// For each cell of a layer, more than 0 if it may brighten one beside it. Rows' ends count as neighbours too.
fn gains_beside(levels: &[u8; 256], cells: &[u8; 256]) -> [u8; 256] {
    let (mut gains, mut needs) = ([0; 256], [u8::MAX; 256 + 32]);
    for ((need, level), bits) in needs[16..].iter_mut().zip(levels).zip(cells) {
        *need = level + (bits & OPACITY).max(1);
    }
    for start in [0, 15, 17, 32] {
        for ((gain, level), need) in gains.iter_mut().zip(levels).zip(&needs[start..]) {
            *gain |= level.saturating_sub(*need);
        }
    }
    gains
}

fn packed(levels: &[u8; 4096]) -> LightSection {
    if levels[1..] == levels[..4095] {
        return LightSection::Uniform(levels[0]);
    }
    let mut bytes = [0; LightSection::BYTE_COUNT];
    for (byte, pair) in
        bytes.iter_mut().zip(levels.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)))
    {
        *byte = (pair | pair >> 4) as u8;
    }
    LightSection::Mixed(Arc::new(bytes))
}
