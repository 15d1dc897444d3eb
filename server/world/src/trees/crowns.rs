//! The layers of leaves that trees are made of.

use rand::Rng;
use skyholm_data::{BlockPos, BlockPosExt, Direction};

use super::Sketch;

impl Sketch<'_> {
    /// One layer around a trunk of this width. `keeps` is given each cell's distances from the trunk.
    pub(super) fn layer(
        &mut self,
        centre: BlockPos,
        radius: i32,
        width: i32,
        keeps: impl Fn(&mut Self, i32, i32) -> bool,
    ) {
        let span = -radius..radius + width;
        for (x, z) in span.clone().flat_map(|x| span.clone().map(move |z| (x, z))) {
            let [across, down] = [x, z].map(|axis| (-axis).max(axis - width + 1).max(0));
            if keeps(self, across, down) {
                self.foliage.insert(centre + BlockPos::new(x, 0, z), self.leaf);
            }
        }
    }

    /// A square that has each corner at these odds.
    pub(super) fn square(&mut self, centre: BlockPos, radius: i32, width: i32, corner_odds: f64) {
        self.layer(centre, radius, width, |sketch, x, z| {
            radius == 0 || x.min(z) < radius || sketch.rng.gen_bool(corner_odds)
        });
    }

    pub(super) fn disc(&mut self, centre: BlockPos, radius: i32, width: i32) {
        self.layer(centre, radius, width, |_, x, z| x * x + z * z <= radius * radius);
    }

    /// Discs of these radii, from `top` down.
    pub(super) fn discs(&mut self, top: BlockPos, radii: &[i32], width: i32) {
        for (&radius, depth) in radii.iter().zip(0..) {
            self.disc(top.along(Direction::Down, depth), radius, width);
        }
    }

    /// The crown of an oak or a birch, from the block above the trunk down.
    pub(super) fn blob(&mut self, top: BlockPos) {
        for (depth, radius, corner_odds) in [(0, 1, 0.0), (1, 1, 0.5), (2, 2, 0.5), (3, 2, 0.5)] {
            self.square(top.along(Direction::Down, depth), radius, 1, corner_odds);
        }
    }

    /// Leaves at random in a box around a block.
    pub(super) fn scatter(&mut self, centre: BlockPos, radius: i32, height: i32, count: u32) {
        for _ in 0..count {
            let offset = [radius, height, radius]
                .map(|reach| self.rng.gen_range(0..reach) - self.rng.gen_range(0..reach));
            self.foliage.insert(centre + offset.into(), self.leaf);
        }
    }
}
