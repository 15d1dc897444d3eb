//! Smooth noise, and the curves that shape it.
//!
//! It uses only arithmetic that IEEE 754 defines exactly, so every machine gets the same terrain. Positions are `f64`
//! until their whole part is taken off, so the world's edge is as smooth as its middle.

/// A turn by the angle of the 3-4-5 triangle. Each octave is turned by it, so that no two share a grid.
const TURN: (f64, f64) = (0.8, 0.6);
/// What gives one octave a standard deviation of 1, on a plane and in space.
const GAINS: [f32; 2] = [4.0, 3.7];
const PRIMES: [u64; 3] = [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9];

/// Octaves of gradient noise, each half as long and half as strong as the last.
///
/// Its values have a mean of 0 and a standard deviation of about 1. It has no tables, so it costs nothing to make.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    dice: Dice,
    frequency: f64,
    octave_count: u32,
    gain: f32,
}

struct Octave {
    dice: Dice,
    frequency: f64,
    /// The cosine and the sine of its angle, times its frequency.
    turn: (f64, f64),
    shift: [f64; 3],
    strength: f32,
}

/// A random number for each block, with no likeness between neighbours.
#[derive(Clone, Copy, Debug)]
pub struct Dice(u64);

impl Noise {
    /// Noises of one seed and different names are unrelated. `wavelength` is the first octave's, in blocks.
    pub fn new(seed: i64, name: &str, wavelength: f64, octave_count: u32) -> Self {
        let variance: f32 = (0..octave_count).map(|octave| 1.0 / (1u64 << (2 * octave)) as f32).sum();
        Self {
            dice: Dice::new(seed, name),
            frequency: 1.0 / wavelength,
            octave_count,
            gain: 1.0 / variance.sqrt(),
        }
    }

    /// Its value in a column.
    pub fn at(&self, x: i32, z: i32) -> f32 {
        self.over(&[(x, z)])[0]
    }

    /// The same in many columns, which is several times faster where each is near the one before.
    #[inline]
    pub fn over<const N: usize>(&self, columns: &[(i32, i32); N]) -> [f32; N] {
        let mut sums = [0.0; N];
        for octave in self.octaves(GAINS[0]) {
            let (mut cell, mut gradients) = ([i64::MAX; 2], [[0.0; 4]; 2]);
            for (sum, &(x, z)) in sums.iter_mut().zip(columns) {
                let [(cell_x, x), (cell_z, z)] = octave.place(x, z);
                if cell != [cell_x, cell_z] {
                    cell = [cell_x, cell_z];
                    let [east, _, south] = octave.dice.gradients(cell_x, 0, cell_z);
                    gradients = [east, south];
                }
                *sum += octave.strength * weigh(slopes(gradients, x, z), x, z);
            }
        }
        sums
    }

    /// Its value at a point. Scale `y` to flatten or stretch its shapes.
    pub fn in_space(&self, x: i32, y: f64, z: i32) -> f32 {
        let mut sum = [0.0];
        self.upward(x, z, &mut sum, |_| y);
        sum[0]
    }

    /// The same at many heights of one column, which is several times faster where they rise in small steps.
    pub fn upward(&self, x: i32, z: i32, values: &mut [f32], height_of: impl Fn(usize) -> f64) {
        values.fill(0.0);
        for octave in self.octaves(GAINS[1]) {
            let [(cell_x, x), (cell_z, z)] = octave.place(x, z);
            // Where the column crosses a level of the grid: the value there, and how fast it changes upward.
            let level = |cell_y| {
                let [east, up, south] = octave.dice.gradients(cell_x, cell_y, cell_z);
                [weigh(slopes([east, south], x, z), x, z), weigh(up, x, z)]
            };
            let (mut cell, mut below, mut above) = (i64::MIN, [0.0; 2], [0.0; 2]);
            for (index, sum) in values.iter_mut().enumerate() {
                let (cell_y, y) = split(height_of(index) * octave.frequency + octave.shift[1]);
                if cell_y != cell {
                    below = if cell_y == cell + 1 { above } else { level(cell_y) };
                    (cell, above) = (cell_y, level(cell_y + 1));
                }
                let ends = (below[0] + below[1] * y, above[0] + above[1] * (y - 1.0));
                *sum += octave.strength * lerp(ends.0, ends.1, ease(y));
            }
        }
    }

    #[inline]
    fn octaves(&self, gain: f32) -> impl Iterator<Item = Octave> {
        let (mut dice, mut frequency, mut strength) = (self.dice, self.frequency, self.gain * gain / 90.0);
        let mut turn = TURN;
        (0..self.octave_count).map(move |_| {
            // Gradient noise is 0 on its grid, which would otherwise pass through the origin for every seed.
            let shift = [0, 16, 32].map(|bits| f64::from((dice.0 >> bits) as u16) / 65_536.0);
            let octave =
                Octave { dice, frequency, turn: (turn.0 * frequency, turn.1 * frequency), shift, strength };
            turn = (turn.0 * TURN.0 - turn.1 * TURN.1, turn.0 * TURN.1 + turn.1 * TURN.0);
            (dice, frequency, strength) = (Dice(mix(dice.0)), frequency * 2.0, strength * 0.5);
            octave
        })
    }
}

impl Octave {
    /// A column's cell of the grid, and its place in that, on x and on z.
    #[inline]
    fn place(&self, x: i32, z: i32) -> [(i64, f32); 2] {
        let (x, z, (cosine, sine)) = (f64::from(x), f64::from(z), self.turn);
        [split(x * cosine - z * sine + self.shift[0]), split(x * sine + z * cosine + self.shift[2])]
    }
}

impl Dice {
    /// Dice of one seed and different names are unrelated.
    pub fn new(seed: i64, name: &str) -> Self {
        Self(name.bytes().fold(mix(seed as u64), |state, byte| mix(state ^ u64::from(byte))))
    }

    /// A block's number below `bound`.
    #[inline]
    pub fn below(self, bound: i32, x: i32, y: i32, z: i32) -> i32 {
        (((self.roll([x.into(), y.into(), z.into()]) >> 32) * bound as u64) >> 32) as i32
    }

    /// Eight numbers below `bound`, which is small, for the price of one.
    #[inline]
    pub fn several_below(self, bound: i32, x: i32, y: i32, z: i32) -> [i32; 8] {
        self.roll([x.into(), y.into(), z.into()]).to_le_bytes().map(|byte| (i32::from(byte) * bound) >> 8)
    }

    /// Other dice for each number.
    pub fn with(self, number: i32) -> Self {
        Self(mix(self.0 ^ number as u64))
    }

    /// A seed for a generator of random numbers.
    pub fn seed(self) -> i64 {
        self.0 as i64
    }

    #[inline]
    fn roll(self, [x, y, z]: [i64; 3]) -> u64 {
        let spread = |length: i64, axis: usize| (length as u64).wrapping_mul(PRIMES[axis]);
        mix(self.0.wrapping_add(spread(x, 0)).wrapping_add(spread(y, 1)).wrapping_add(spread(z, 2)))
    }

    /// By axis, the gradients at the four corners of a level square. They are the lowest bytes of the corners' rolls.
    #[inline]
    fn gradients(self, x: i64, y: i64, z: i64) -> [[f32; 4]; 3] {
        let roll = |corner: i64| self.roll([x + (corner & 1), y, z + (corner >> 1)]) as i32;
        let rolls = [roll(0), roll(1), roll(2), roll(3)];
        let part =
            |bits: u32| std::array::from_fn(|corner| (rolls[corner] << (24 - bits) >> 24) as f32 + 0.5);
        [part(0), part(8), part(16)]
    }
}

/// What the gradient of each corner of a square gives at a place in it.
#[inline]
fn slopes([east, south]: [[f32; 4]; 2], x: f32, z: f32) -> [f32; 4] {
    let (x, z) = ([x, x - 1.0, x, x - 1.0], [z, z, z - 1.0, z - 1.0]);
    std::array::from_fn(|corner| east[corner] * x[corner] + south[corner] * z[corner])
}

/// The value at a place in a square, from those of its corners.
#[inline]
fn weigh(corners: [f32; 4], x: f32, z: f32) -> f32 {
    let (x, z) = (ease(x), ease(z));
    lerp(lerp(corners[0], corners[2], z), lerp(corners[1], corners[3], z), x)
}

/// The value that is `share` of the way from one to another.
#[inline]
pub fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// 0 up to `start`, 1 from `end` on, and a smooth step between. `end` may be the lower.
#[inline]
pub fn ramp(value: f32, start: f32, end: f32) -> f32 {
    let share = ((value - start) * (1.0 / (end - start))).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The line through some points, which are in the order of their inputs. It is level beyond its ends.
pub fn curve(value: f32, points: &[(f32, f32)]) -> f32 {
    let next = points.partition_point(|point| point.0 < value).clamp(1, points.len() - 1);
    let (from, to) = (points[next - 1], points[next]);
    lerp(from.1, to.1, ((value - from.0) / (to.0 - from.0)).clamp(0.0, 1.0))
}

/// The whole part and the rest, which may be 0 or 1 on the grid. `f64::floor` is a call into the C library on plain x86-64.
#[inline]
fn split(length: f64) -> (i64, f32) {
    // Adding this rounds to a whole number, which then stands in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let rounded = length - 0.5 + ROUNDER;
    (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64, (length - (rounded - ROUNDER)) as f32)
}

#[inline]
fn ease(share: f32) -> f32 {
    share * share * share * (share * (share * 6.0 - 15.0) + 10.0)
}

#[inline]
fn mix(bits: u64) -> u64 {
    let bits = (bits ^ bits >> 32).wrapping_add(PRIMES[0]).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    let bits = (bits ^ bits >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    bits ^ bits >> 32
}

#[cfg(test)]
mod tests {
    use skyholm_data::WORLD_LIMIT;

    use super::*;

    #[test]
    fn it_has_the_same_spread_and_smoothness_out_to_the_edge_of_the_world() {
        let noise = Noise::new(7, "test", 64.0, 3);
        for start in [0, -WORLD_LIMIT, WORLD_LIMIT - 10_000] {
            for sample in [Noise::at, |noise: &Noise, x, z| noise.in_space(x, f64::from(x ^ z), z)] {
                let values: Vec<_> = (0..10_000)
                    .map(|index| sample(&noise, start + index % 100 * 97, start + index))
                    .collect();
                let mean = values.iter().sum::<f32>() / 10_000.0;
                let variance = values.iter().map(|value| value * value).sum::<f32>() / 10_000.0;
                assert!(mean.abs() < 0.05 && (0.85..1.15).contains(&variance), "{mean} {variance}");
            }
            let steps = (start..start + 1000).map(|x| (noise.at(x + 1, start) - noise.at(x, start)).abs());
            assert!(steps.clone().all(|step| step < 0.5));
            assert!(steps.filter(|&step| step == 0.0).count() < 2);
        }
    }

    #[test]
    fn many_values_at_once_are_exactly_the_single_ones() {
        let (noise, mut values) = (Noise::new(7, "test", 20.0, 3), [9.0; 40]);
        let columns: [_; 40] = std::array::from_fn(|index| (index as i32 % 7 * 5 - 11, index as i32 * 3));
        assert_eq!(noise.over(&columns), columns.map(|(x, z)| noise.at(x, z)));
        let height_of = |index: usize| (index * index) as f64 / 9.0 - 30.0;
        noise.upward(-3, 8, &mut values, height_of);
        assert_eq!(values, std::array::from_fn(|index| noise.in_space(-3, height_of(index), 8)));
    }

    #[test]
    fn a_curve_joins_its_points_and_is_level_beyond_them() {
        let points = [(0.0, 10.0), (1.0, 20.0), (3.0, 0.0)];
        assert_eq!(
            [-5.0, 0.5, 1.0, 2.5, 9.0].map(|value| curve(value, &points)),
            [10.0, 15.0, 20.0, 5.0, 0.0]
        );
    }
}
