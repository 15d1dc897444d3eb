//! A box of blocks, and the chunks that it touches.

use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, ChunkPos};

/// Every block between two corners, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// The lowest corner.
    pub min: BlockPos,
    /// The highest corner.
    pub max: BlockPos,
}

impl Area {
    /// The box with these opposite corners.
    pub fn between(a: BlockPos, b: BlockPos) -> Self {
        Self {
            min: BlockPos::new(a.x.min(b.x), a.y.min(b.y), a.z.min(b.z)),
            max: BlockPos::new(a.x.max(b.x), a.y.max(b.y), a.z.max(b.z)),
        }
    }

    /// What a template of a size fills, once it is turned about its origin. That block is always in it.
    #[doc(hidden)]
    pub fn filled_by(size: [i32; 3], origin: BlockPos, turn: Turn) -> Self {
        Self::between(origin, origin + turn.block(size.map(|length| (length - 1).max(0)).into()))
    }

    /// The cube that reaches `radius` blocks from `centre`.
    pub fn around(centre: BlockPos, radius: i32) -> Self {
        Self::between(centre, centre).grown(radius)
    }

    /// The box with `margin` blocks added on every side.
    pub fn grown(self, margin: i32) -> Self {
        let margin = BlockPos::new(margin, margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether a block is in it.
    pub fn contains(self, position: BlockPos) -> bool {
        self.overlap(Self::between(position, position)).is_some()
    }

    /// The blocks that are in both, if there are any.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let (min, max) = (Self::between(self.min, other.min).max, Self::between(self.max, other.max).min);
        (min.x <= max.x && min.y <= max.y && min.z <= max.z).then_some(Self { min, max })
    }

    /// The smallest box that holds both.
    pub fn union(self, other: Self) -> Self {
        Self { min: Self::between(self.min, other.min).min, max: Self::between(self.max, other.max).max }
    }

    /// How many blocks it holds.
    pub fn volume(self) -> u64 {
        let size: [i32; 3] = (self.max - self.min).into();
        size.iter().fold(1, |volume: u64, &length| volume.saturating_mul(length as u64 + 1))
    }

    /// Whether the block lies on one of its six sides.
    #[doc(hidden)]
    pub fn is_on_surface(self, position: BlockPos) -> bool {
        [self.min, self.max]
            .iter()
            .any(|end| position.x == end.x || position.y == end.y || position.z == end.z)
    }

    /// Every block, bottom layer first.
    pub fn positions(self) -> impl Iterator<Item = BlockPos> {
        let Self { min, max } = self;
        (min.y..=max.y).flat_map(move |y| {
            (min.z..=max.z).flat_map(move |z| (min.x..=max.x).map(move |x| BlockPos::new(x, y, z)))
        })
    }

    /// Every block on its six sides.
    #[doc(hidden)]
    pub fn surface(self) -> impl Iterator<Item = BlockPos> {
        let Self { min, max } = self;
        Self { min, max: BlockPos { x: min.x, ..max } }.positions().flat_map(move |start| {
            let is_whole_row = [min.y, max.y].contains(&start.y) || [min.z, max.z].contains(&start.z);
            let step = if is_whole_row { 1 } else { (max.x - min.x).max(1) };
            (min.x..=max.x).step_by(step as usize).map(move |x| BlockPos { x, ..start })
        })
    }

    /// Every chunk that holds some of it.
    pub fn chunks(self) -> impl Iterator<Item = ChunkPos> {
        chunks_between(self.min.to_chunk_pos(), self.max.to_chunk_pos())
    }
}

/// The square of chunks that reaches `radius` from `centre`, row by row.
pub fn chunks_around(centre: ChunkPos, radius: i32) -> impl Iterator<Item = ChunkPos> {
    let corner = |offset| ChunkPos::new(centre.x + offset, centre.z + offset);
    chunks_between(corner(-radius), corner(radius))
}

/// The edge of that square, going round it. Saved progress counts on this order.
pub fn ring_around(centre: ChunkPos, radius: i32) -> impl Iterator<Item = ChunkPos> {
    let side = (2 * radius).max(1);
    (0..(8 * radius).max(1)).map(move |index| {
        let along = index % side - radius;
        let (x, z) =
            [(along, -radius), (radius, along), (-along, radius), (-radius, -along)][(index / side) as usize];
        ChunkPos::new(centre.x + x, centre.z + z)
    })
}

fn chunks_between(min: ChunkPos, max: ChunkPos) -> impl Iterator<Item = ChunkPos> {
    (min.z..=max.z).flat_map(move |z| (min.x..=max.x).map(move |x| ChunkPos::new(x, z)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rings_make_up_the_square_with_each_chunk_once() {
        let centre = ChunkPos::new(-7, 3);
        let mut rings: Vec<_> = (0..=4).flat_map(|radius| ring_around(centre, radius)).collect();
        rings.sort_by_key(|at| (at.z, at.x));
        assert!(rings.into_iter().eq(chunks_around(centre, 4)));
    }
}
