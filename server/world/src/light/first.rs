//! The first lighting of a chunk, as if it had no neighbours.

use std::sync::Arc;

use skyholm_data::{BlockState, BlockStateExt, Direction};

use super::window::Point;
use super::{Layer, LightSection, Window, share_arrays};
use crate::Chunk;

impl Chunk {
    /// Lights a chunk that has no light yet.
    pub fn into_lit(mut self) -> Arc<Self> {
        let open_sky = if self.kind().has_sky_light() { self.pour_sky() } else { Vec::new() };
        let lamps = self.lamps();
        let mut chunk = Arc::new(self);
        let mut alone = [None, None, None, None, Some(&mut chunk), None, None, None, None];

        let mut sky = Window::new(&mut alone, Layer::Sky);
        open_sky.into_iter().for_each(|point| sky.seed(point, 15));
        sky.finish();

        let mut block = Window::new(&mut alone, Layer::Block);
        lamps.into_iter().for_each(|point| block.emit(point));
        block.finish();
        chunk
    }

    /// Fills each column with full light as far down as it falls. Gives the lit cells that border shade.
    fn pour_sky(&mut self) -> Vec<Point> {
        let floors: [usize; 256] = std::array::from_fn(|column| self.sky_floor(column));
        let highest = floors.into_iter().max().unwrap_or(0);
        let sections = self.light_sections_mut(Layer::Sky);
        sections[highest.div_ceil(16)..].fill(LightSection::Uniform(15));

        let mut edges = Vec::new();
        for (column, &floor) in floors.iter().enumerate() {
            for y in floor..highest.next_multiple_of(16) {
                sections[y >> 4].set((y & 15) << 8 | column, 15);
            }
            let (x, z) = (column & 15, column >> 4);
            let beside = [(x.saturating_sub(1), z), (x + 1, z), (x, z.saturating_sub(1)), (x, z + 1)];
            let shade_top = beside
                .map(|(x, z)| floors[z.min(15) << 4 | x.min(15)])
                .into_iter()
                .fold(floor + 1, usize::max);
            edges.extend((floor..shade_top).map(|y| [16 + x as i32, y as i32, 16 + z as i32]));
        }
        share_arrays(sections, u32::MAX);
        edges
    }

    /// The lowest cell of a column that the sky reaches undimmed, counted from 16 below the world.
    fn sky_floor(&self, column: usize) -> usize {
        let air = BlockState::AIR.physics();
        let mut above = air;
        for (index, section) in self.sections.iter().enumerate().rev() {
            // One cell of an empty section speaks for all of it.
            for y in (if section.non_air_count == 0 { 15 } else { 0 }..16).rev() {
                let here = section.block(y << 8 | column).physics();
                if here.opacity > 0 || above.seals_light(Direction::Down, here) {
                    return 16 + index * 16 + y + 1;
                }
                above = here;
            }
        }
        if above.seals_light(Direction::Down, air) { 16 } else { 0 }
    }

    fn lamps(&self) -> Vec<Point> {
        let glows = |state: BlockState| state.physics().emission > 0;
        let mut lamps = Vec::new();
        for (section, index) in self.sections.iter().zip(1..).filter(|(section, _)| section.may_hold(glows)) {
            let cells = (0..4096).filter(|&cell| glows(section.block(cell as usize)));
            lamps.extend(
                cells.map(|cell| [16 + (cell & 15), index * 16 + (cell >> 8), 16 + (cell >> 4 & 15)]),
            );
        }
        lamps
    }
}
