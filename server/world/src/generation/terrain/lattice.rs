//! Noise is sampled at every fourth column, and in space at every eighth block of those. The rest is blended.

use skyholm_data::ChunkPos;

use crate::generation::noise::lerp;

/// The blocks from one sample to the next above it.
pub const RISE: i32 = 8;

/// A value for each sampled column in and around a chunk.
pub struct Sheet<T> {
    corner: (i32, i32),
    side: i32,
    values: Vec<T>,
}

impl<T> Sheet<T> {
    /// Samples what [`blend`] needs for a chunk.
    pub fn new(chunk: ChunkPos, sample: impl Fn(i32, i32) -> T) -> Self {
        let (corner, side) = ((chunk.x * 16, chunk.z * 16), 5);
        let values =
            (0..side * side).map(|index| sample(corner.0 + index % side * 4, corner.1 + index / side * 4));
        Self { corner, side, values: values.collect() }
    }

    /// With one more sample to the north and west. `sample` is given the middle of each 4 by 4 columns, all at once.
    pub fn of_middles(chunk: ChunkPos, sample: impl FnOnce(&[(i32, i32); 36]) -> [T; 36]) -> Self {
        let corner = (chunk.x * 16 - 4, chunk.z * 16 - 4);
        let middle =
            |index: usize| (corner.0 + index as i32 % 6 * 4 + 2, corner.1 + index as i32 / 6 * 4 + 2);
        Self { corner, side: 6, values: sample(&std::array::from_fn(middle)).into() }
    }

    /// The sample at a column, or the next to its north and west.
    #[inline]
    pub fn get(&self, x: i32, z: i32) -> &T {
        &self.values[(((z - self.corner.1) >> 2) * self.side + ((x - self.corner.0) >> 2)) as usize]
    }
}

/// The values in a column, from those of the four sampled columns around it.
#[inline]
pub fn blend<const N: usize>(x: i32, z: i32, sample: impl Fn(i32, i32) -> [f32; N]) -> [f32; N] {
    let row = |z| mix(sample(x & !3, z), sample((x & !3) + 4, z), (x & 3) as f32 / 4.0);
    mix(row(z & !3), row((z & !3) + 4), (z & 3) as f32 / 4.0)
}

/// The values at a height, from those sampled at or below it and above it.
#[inline]
pub fn blend_up<const N: usize>(y: i32, below: [f32; N], above: [f32; N]) -> [f32; N] {
    mix(below, above, y.rem_euclid(RISE) as f32 / RISE as f32)
}

/// The x and z of each of a chunk's columns.
pub fn columns(chunk: ChunkPos) -> impl Iterator<Item = (i32, i32)> {
    (0..256).map(move |index| (chunk.x * 16 + (index & 15), chunk.z * 16 + (index >> 4)))
}

#[inline]
fn mix<const N: usize>(mut from: [f32; N], to: [f32; N], share: f32) -> [f32; N] {
    for index in 0..N {
        from[index] = lerp(from[index], to[index], share);
    }
    from
}
