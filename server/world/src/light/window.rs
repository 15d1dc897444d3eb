//! Light spreading and fading within three by three chunks.
//!
//! Light travels 15 blocks at most, so nothing in the middle chunk can affect a cell outside.

use std::collections::VecDeque;
use std::sync::Arc;

use skyholm_data::block::Physics;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, Direction, DirectionExt};

use super::{Layer, LightSection, share_arrays};
use crate::Chunk;

/// x and z run from 0 to 47, and y from 0 at the bottom of the section under the world.
type Point = [i32; 3];

const MIDDLE: usize = 4;

/// One layer of light in a chunk and its loaded neighbours.
pub(crate) struct Window<'a, 'b> {
    /// Row by row from the north-west. A shared chunk is copied only if its light changes.
    chunks: &'a mut [Option<&'b mut Arc<Chunk>>; 9],
    layer: Layer,
    changed_sections: [u32; 9],
    spreading: VecDeque<(Point, u8)>,
}

impl<'a, 'b> Window<'a, 'b> {
    pub fn new(chunks: &'a mut [Option<&'b mut Arc<Chunk>>; 9], layer: Layer) -> Self {
        Self { chunks, layer, changed_sections: [0; 9], spreading: VecDeque::new() }
    }

    /// Takes in that these blocks of the middle chunk have changed.
    pub fn relight(&mut self, changed: &[BlockPos]) {
        let Some(min_y) = self.chunks[MIDDLE].as_ref().map(|chunk| chunk.kind().min_y()) else { return };
        let mut fading = Vec::new();
        for position in changed {
            let point = [16 + (position.x & 15), position.y - min_y + 16, 16 + (position.z & 15)];
            fading.extend(self.level(point).map(|level| (point, level)));
            self.set_level(point, 0);
        }
        let mut next = 0;
        while let Some(&(point, old_level)) = fading.get(next) {
            next += 1;
            for direction in Direction::ALL {
                let neighbour = step(point, direction);
                let Some(level @ 1..) = self.level(neighbour) else { continue };
                if level <= self.best_case(old_level, direction) && !self.has_other_source(neighbour, level) {
                    self.set_level(neighbour, 0);
                    fading.push((neighbour, level));
                } else {
                    self.spreading.push_back((neighbour, level));
                }
            }
        }
        if self.layer == Layer::Block {
            fading.into_iter().for_each(|(point, _)| self.emit(point));
        }
    }

    /// Takes in that the middle chunk, lit alone, has just joined the others.
    pub fn join_neighbours(&mut self) {
        for direction in Direction::HORIZONTAL {
            let [dx, _, dz] = direction.offset();
            let neighbour = (MIDDLE as i32 + dx + 3 * dz) as usize;
            let (Some(inner), Some(outer)) = (&self.chunks[MIDDLE], &self.chunks[neighbour]) else {
                continue;
            };
            // Only void and flat chunks are shared, and those are the same all the way across.
            if Arc::ptr_eq(inner, outer) {
                continue;
            }
            let pairs = inner.light_sections(self.layer).iter().zip(outer.light_sections(self.layer));
            for ((inner, outer), section) in pairs.zip(0..) {
                if matches!((inner, outer), (LightSection::Uniform(a), LightSection::Uniform(b)) if a == b) {
                    continue;
                }
                for (y, along) in (0..256).map(|cell| (section * 16 + cell / 16, 16 + cell % 16)) {
                    let edge = |offset| [16, along, 31][(offset + 1) as usize];
                    let inside = [edge(dx), y, edge(dz)];
                    let outside = step(inside, direction);
                    let (a, b) = (inner.get(cell_of(inside)), outer.get(cell_of(outside)));
                    if a.abs_diff(b) > 1 {
                        self.spreading.push_back(if a > b { (inside, a) } else { (outside, b) });
                    }
                }
            }
        }
    }

    /// Spreads all light that has somewhere to go. Gives each chunk's changed sections as a mask.
    pub fn finish(mut self) -> [u32; 9] {
        while let Some((point, level)) = self.spreading.pop_front() {
            if self.level(point) == Some(level) {
                self.spread(point, level);
            }
        }
        for (chunk, mask) in self.chunks.iter_mut().zip(self.changed_sections).filter(|&(_, mask)| mask != 0)
        {
            chunk
                .iter_mut()
                .for_each(|chunk| share_arrays(Arc::make_mut(chunk).light_sections_mut(self.layer), mask));
        }
        self.changed_sections
    }

    /// Lights a cell with what its block gives off.
    fn emit(&mut self, point: Point) {
        let emission = self.physics(point).emission;
        if Some(emission) > self.level(point) {
            self.set_level(point, emission);
            self.spreading.push_back((point, emission));
        }
    }

    /// Whether a cell would keep its level from a neighbour. If that fades too, the cell is looked at again.
    /// This keeps a fade to the true shadow, where it would otherwise sweep all that lies behind a change.
    fn has_other_source(&self, point: Point, level: u8) -> bool {
        let into = self.physics(point);
        Direction::ALL.into_iter().any(|direction| {
            let source = step(point, direction.opposite());
            self.level(source).is_some_and(|own| {
                self.best_case(own, direction).min(own.saturating_sub(into.opacity)) >= level
                    && !self.physics(source).seals_light(direction, into)
            })
        })
    }

    fn spread(&mut self, point: Point, level: u8) {
        let from = self.physics(point);
        for direction in Direction::ALL {
            let (neighbour, best_case) = (step(point, direction), self.best_case(level, direction));
            let Some(old_level) = self.level(neighbour).filter(|&old| old < best_case) else { continue };
            let into = self.physics(neighbour);
            let new_level = best_case.min(level.saturating_sub(into.opacity));
            if new_level > old_level && !from.seals_light(direction, into) {
                self.set_level(neighbour, new_level);
                self.spreading.push_back((neighbour, new_level));
            }
        }
    }

    /// What is left of a level after one step through clear air.
    #[inline]
    fn best_case(&self, level: u8, direction: Direction) -> u8 {
        let is_open_sky = level == 15 && direction == Direction::Down && self.layer == Layer::Sky;
        if is_open_sky { level } else { level.saturating_sub(1) }
    }

    #[inline]
    fn level(&self, point: Point) -> Option<u8> {
        let sections = self.chunks[chunk_of(point)?].as_ref()?.light_sections(self.layer);
        Some(sections.get((point[1] >> 4) as usize)?.get(cell_of(point)))
    }

    fn set_level(&mut self, point: Point, level: u8) {
        if self.level(point).is_some_and(|old| old != level)
            && let Some(index) = chunk_of(point)
            && let Some(chunk) = &mut self.chunks[index]
        {
            let section = (point[1] >> 4) as usize;
            Arc::make_mut(chunk).light_sections_mut(self.layer)[section].set(cell_of(point), level);
            self.changed_sections[index] |= 1 << section;
        }
    }

    #[inline]
    fn physics(&self, point: Point) -> &'static Physics {
        let chunk = chunk_of(point).and_then(|index| self.chunks[index].as_ref());
        let section = chunk.and_then(|chunk| chunk.sections.get(((point[1] >> 4) - 1) as usize));
        section.map_or(BlockState::AIR, |section| section.block(cell_of(point))).physics()
    }
}

#[inline]
fn step([x, y, z]: Point, direction: Direction) -> Point {
    let [dx, dy, dz] = direction.offset();
    [x + dx, y + dy, z + dz]
}

#[inline]
fn chunk_of([x, _, z]: Point) -> Option<usize> {
    ((0..48).contains(&x) && (0..48).contains(&z)).then_some(((x >> 4) + 3 * (z >> 4)) as usize)
}

#[inline]
fn cell_of([x, y, z]: Point) -> usize {
    ((y & 15) << 8 | (z & 15) << 4 | x & 15) as usize
}
