//! The order in which a wide area is made with the least work.
//!
//! A chunk needs the terrain of those up to three away, which a realm remembers only for a while. So the area is swept
//! in a spiral band that is narrow enough for one sweep across it to find all that the last one left.

use skyholm_data::ChunkPos;

use crate::area::ring_around;

/// A tile's side, in chunks.
pub const TILE_SIDE: i32 = 8;
/// The band's width, in tiles. The band is made of squares of this side.
const BAND_WIDTH: i32 = 4;

/// The north-western chunk of a tile, counted from the middle. Saved progress counts on this order.
pub fn tile_corner(number: i32) -> ChunkPos {
    let (square, within) = (number / BAND_WIDTH.pow(2), number % BAND_WIDTH.pow(2));
    let radius = (square.isqrt() + 1) / 2;
    let place = square - (2 * radius - 1).max(0).pow(2);
    let square = ring_around(ChunkPos::new(0, 0), radius).nth(place as usize).expect("a ring has that many");
    let (along, across) = (within / BAND_WIDTH, within % BAND_WIDTH);
    let back = BAND_WIDTH - 1 - along;
    let ways = [(along, across), (across, along), (back, across), (across, back)];
    let (x, z) = ways[(place / (2 * radius).max(1)) as usize];
    let corner = |square, tile| (square * BAND_WIDTH + tile - BAND_WIDTH / 2) * TILE_SIDE;
    ChunkPos::new(corner(square.x, x), corner(square.z, z))
}

/// How many tiles it takes to hold all that is within so many chunks of the middle, on x and z.
pub fn tile_count(radius: i32) -> i32 {
    let side = BAND_WIDTH * TILE_SIDE;
    ((2 * ((radius + side / 2) / side) + 1) * BAND_WIDTH).pow(2)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_tiles_cover_the_square_once() {
        for (radius, reach) in [(0, 2), (15, 2), (16, 6), (47, 6), (48, 10)] {
            let corners = Vec::from_iter((0..tile_count(radius)).map(tile_corner).map(|at| (at.x, at.z)));
            let all = (-reach..reach).flat_map(|x| (-reach..reach).map(move |z| (x * 8, z * 8)));
            assert_eq!((corners.len(), BTreeSet::from_iter(corners)), (all.clone().count(), all.collect()));
        }
    }
}
