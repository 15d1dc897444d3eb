//! The grid of rooms in a stronghold, a fortress or a city.

use crate::prelude::*;
use crate::shape::{cuboid, distance};

/// From one room to the next: nine blocks and a wall.
pub const GRID: i32 = 10;

/// Positions in it are from the cell over the middle of its floor: -4 to 4 across, and 0 to 8 up.
pub struct Room<'a> {
    pub model: &'a mut Model,
    origin: BlockPos,
    /// No block further than this from the sphere's centre is changed, so that no room breaks out.
    limit: i32,
}

impl Room<'_> {
    /// Furnishes each room whose floor's middle is more than `margin` within the sphere.
    ///
    /// There is always one at the centre. `body` is the radius of what they are cut from.
    pub fn each(model: &mut Model, margin: i32, body: f32, mut furnish: impl FnMut(&mut Room)) {
        let reach = model.radius.round() as i32 - margin;
        let count = (reach / GRID + 1).max(0);
        for cell in cuboid([-count; 3], [count; 3]) {
            let origin = BlockPos::new(cell.x * GRID, cell.y * GRID, cell.z * GRID);
            let mut room = Room { model, origin, limit: body as i32 - 1 };
            if room.is_central() || distance(origin.down()) < reach {
                furnish(&mut room);
            }
        }
    }

    pub fn is_central(&self) -> bool {
        self.origin == BlockPos::new(0, 0, 0)
    }

    /// Whether a cell may be changed.
    pub fn has(&self, at: [i32; 3]) -> bool {
        distance(self.origin + at.into()) <= self.limit
    }

    pub fn set(&mut self, at: [i32; 3], block: impl Into<Block>) {
        self.fill(at, at, block);
    }

    /// Fills the box with two corners.
    pub fn fill(&mut self, a: [i32; 3], b: [i32; 3], block: impl Into<Block>) {
        let ink = self.model.ink(block);
        for at in cuboid(a, b) {
            if self.has(at.into()) {
                self.model.put(self.origin + at, ink);
            }
        }
    }

    /// Fills all of it.
    pub fn flood(&mut self, state: BlockState) {
        self.fill([-4, 0, -4], [4, 8, 4], state);
    }

    /// Fills a box, and its mirror images in the other three quarters.
    pub fn fill_fourfold(&mut self, a: [i32; 3], b: [i32; 3], state: BlockState) {
        for (x, z) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            self.fill([a[0] * x, a[1], a[2] * z], [b[0] * x, b[1], b[2] * z], state);
        }
    }
}
