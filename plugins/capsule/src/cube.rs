//! The cube that a capsule captures, or is deployed in.

use crate::prelude::*;

pub const MAX_SIZE: i32 = 255;

#[derive(Clone, Copy)]
pub struct Cube {
    pub dimension: DimensionId,
    pub corner: BlockPos,
    pub size: i32,
}

/// Where a cube of any size would go.
#[derive(Clone, Copy)]
pub enum Anchor {
    /// The middle of its bottom layer.
    Floor(BlockPos),
    /// Before a capture base or a dispenser that faces this way.
    Base(BlockPos, Direction),
}

pub fn odd_size(size: i32) -> i32 {
    size.clamp(1, MAX_SIZE) | 1
}

/// The size of the capsule that a template needs.
pub fn size_for(template: &Template) -> Result<i32> {
    let longest = template.size().into_iter().fold(1, i32::max);
    ensure!(longest <= MAX_SIZE, "Its longest side is {longest}, and a capsule's limit is {MAX_SIZE}");
    Ok(odd_size(longest))
}

impl Cube {
    pub fn new(dimension: DimensionId, anchor: Anchor, size: i32) -> Self {
        let radius = size / 2;
        let floor = match anchor {
            Anchor::Floor(floor) => floor,
            Anchor::Base(base, Direction::Up) => base.up(),
            Anchor::Base(base, Direction::Down) => base - BlockPos::new(0, size, 0),
            Anchor::Base(base, side) => base + side.offset().map(|step| step * (radius + 1)).into(),
        };
        Self { dimension, corner: floor - BlockPos::new(radius, 0, radius), size }
    }

    pub fn area(self) -> Area {
        Area::between(self.corner, self.corner + [self.size - 1; 3].into())
    }

    pub fn cell_count(self) -> usize {
        self.size.pow(3) as usize
    }

    /// The number of a cell, if it is inside.
    pub fn index_of(self, position: BlockPos) -> Option<usize> {
        let BlockPos { x, y, z } = position - self.corner;
        [x, y, z]
            .iter()
            .all(|step| (0..self.size).contains(step))
            .then(|| (x + self.size * (z + self.size * y)) as usize)
    }

    pub fn cell(self, index: usize) -> BlockPos {
        let (index, size) = (index as i32, self.size);
        self.corner + BlockPos::new(index % size, index / size / size, index / size % size)
    }

    /// Where a template's lowest corner goes, when it is turned about the cube's middle column.
    pub fn origin(self, turn: Turn) -> BlockPos {
        let middle = BlockPos::new(self.size / 2, 0, self.size / 2);
        self.corner + middle - turn.block(middle)
    }

    /// The point of its lowest corner.
    pub fn low(self) -> DVec3 {
        middle_of(self.corner) - 0.5
    }
}

pub fn spell(position: BlockPos) -> String {
    format!("{} {} {}", position.x, position.y, position.z)
}
