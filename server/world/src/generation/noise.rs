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
        GAINS[0] * self.sum([x.into(), 0.0, z.into()], |dice, [x, _, z]| dice.on_plane(x, z))
    }

    /// Its value at a point. Scale `y` to flatten or stretch its shapes.
    pub fn in_space(&self, x: i32, y: f64, z: i32) -> f32 {
        GAINS[1] * self.sum([x.into(), y, z.into()], Dice::in_space)
    }

    #[inline]
    fn sum(&self, point: [f64; 3], octave: impl Fn(Dice, [f64; 3]) -> f32) -> f32 {
        let [mut x, mut y, mut z] = point.map(|length| length * self.frequency);
        let (mut dice, mut strength, mut sum) = (self.dice, self.gain, 0.0);
        for _ in 0..self.octave_count {
            // Gradient noise is 0 on its grid, which would otherwise pass through the origin for every seed.
            let shift = |bits: u32| f64::from((dice.0 >> bits) as u16) / 65_536.0;
            (x, z) = (x * TURN.0 - z * TURN.1, x * TURN.1 + z * TURN.0);
            sum += strength * octave(dice, [x + shift(0), y + shift(16), z + shift(32)]);
            (x, y, z, strength, dice) = (x * 2.0, y * 2.0, z * 2.0, strength * 0.5, Dice(mix(dice.0)));
        }
        sum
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

    #[inline]
    fn roll(self, [x, y, z]: [i64; 3]) -> u64 {
        let spread = |length: i64, axis: usize| (length as u64).wrapping_mul(PRIMES[axis]);
        mix(self.0.wrapping_add(spread(x, 0)).wrapping_add(spread(y, 1)).wrapping_add(spread(z, 2)))
    }

    /// The three lowest bytes of a corner's roll are the parts of its gradient.
    #[inline]
    fn slope(self, corner: [i64; 3], [x, y, z]: [f32; 3]) -> f32 {
        let roll = self.roll(corner);
        let part = |bits: u32| f32::from((roll >> bits) as i8) + 0.5;
        (part(0) * x + part(8) * y + part(16) * z) / 90.0
    }

    #[inline]
    fn on_plane(self, x: f64, z: f64) -> f32 {
        let ((cell_x, x), (cell_z, z)) = (split(x), split(z));
        let corner =
            |i: i64, k: i64| self.slope([cell_x + i, 0, cell_z + k], [x - i as f32, 0.0, z - k as f32]);
        let row = |k| lerp(corner(0, k), corner(1, k), ease(x));
        lerp(row(0), row(1), ease(z))
    }

    #[inline]
    fn in_space(self, [x, y, z]: [f64; 3]) -> f32 {
        let ((cell_x, x), (cell_y, y), (cell_z, z)) = (split(x), split(y), split(z));
        let corner = |i: i64, j: i64, k: i64| {
            self.slope([cell_x + i, cell_y + j, cell_z + k], [x - i as f32, y - j as f32, z - k as f32])
        };
        let row = |j, k| lerp(corner(0, j, k), corner(1, j, k), ease(x));
        let layer = |j| lerp(row(j, 0), row(j, 1), ease(z));
        lerp(layer(0), layer(1), ease(y))
    }
}

/// The value that is `share` of the way from one to another.
#[inline]
pub fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// 0 up to `start`, 1 from `end` on, and a smooth step between. `end` may be the lower.
#[inline]
pub fn ramp(value: f32, start: f32, end: f32) -> f32 {
    let share = ((value - start) / (end - start)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The line through some points, which are in the order of their inputs. It is level beyond its ends.
pub fn curve(value: f32, points: &[(f32, f32)]) -> f32 {
    let next = points.partition_point(|point| point.0 < value).clamp(1, points.len() - 1);
    let (from, to) = (points[next - 1], points[next]);
    lerp(from.1, to.1, ((value - from.0) / (to.0 - from.0)).clamp(0.0, 1.0))
}

/// The whole part and the rest. `f64::floor` is a call into the C library on plain x86-64.
#[inline]
fn split(length: f64) -> (i64, f32) {
    let whole = length as i64 - i64::from(length < (length as i64) as f64);
    (whole, (length - whole as f64) as f32)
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
    fn a_curve_joins_its_points_and_is_level_beyond_them() {
        let points = [(0.0, 10.0), (1.0, 20.0), (3.0, 0.0)];
        assert_eq!(
            [-5.0, 0.5, 1.0, 2.5, 9.0].map(|value| curve(value, &points)),
            [10.0, 15.0, 20.0, 5.0, 0.0]
        );
    }
}
