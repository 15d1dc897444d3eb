//! Balls of blocks. Every position here is an offset from the centre, and every distance is rounded to a whole number.

use crate::prelude::*;

/// A block's distance from the centre.
pub fn distance(BlockPos { x, y, z }: BlockPos) -> i32 {
    f64::from(x * x + y * y + z * z).sqrt().round() as i32
}

/// How far a ball reaches along one axis, at two offsets on the others. `None` if the line misses it.
pub fn half_width(radius: f32, a: i32, b: i32) -> Option<i32> {
    let size = radius.floor() as i32;
    (size * size + size - a * a - b * b).checked_isqrt().filter(|_| size >= 0)
}

/// The two offsets of each line through a ball, and its [`half_width`].
pub fn lines(radius: f32) -> impl Iterator<Item = (i32, i32, i32)> {
    let size = radius.floor() as i32;
    (-size..=size)
        .flat_map(move |a| (-size..=size).filter_map(move |b| Some((a, b, half_width(radius, a, b)?))))
}

/// The blocks that are further out than `inner`, and no further than `outer`.
pub fn layer(inner: f32, outer: f32) -> impl Iterator<Item = BlockPos> {
    lines(outer).flat_map(move |(y, z, end)| {
        let start = half_width(inner, y, z).map_or(0, |width| width + 1);
        (-end..=-start.max(1)).chain(start..=end).map(move |x| BlockPos::new(x, y, z))
    })
}

/// Every block of a ball.
pub fn ball(radius: f32) -> impl Iterator<Item = BlockPos> {
    layer(-1.0, radius)
}

/// The blocks of the box with two corners.
pub fn cuboid(a: [i32; 3], b: [i32; 3]) -> impl Iterator<Item = BlockPos> {
    Area::between(a.into(), b.into()).positions()
}

/// The cell that is so far above the centre, or below it.
pub const fn on_axis(y: i32) -> BlockPos {
    BlockPos::new(0, y, 0)
}
