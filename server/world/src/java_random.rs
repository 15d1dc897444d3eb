//! `java.util.Random`, with which the game lays out structures.

use skyholm_data::BlockPos;

const MULTIPLIER: i64 = 0x5_DEEC_E66D;
const MASK: i64 = (1 << 48) - 1;

/// Its state.
#[derive(Clone)]
pub struct JavaRandom(i64);

impl JavaRandom {
    /// From a seed.
    pub fn new(seed: i64) -> Self {
        Self((seed ^ MULTIPLIER) & MASK)
    }

    /// The one that belongs to a block, whatever the world's seed.
    pub fn at(position: BlockPos) -> Self {
        Self::new(seed_of(position))
    }

    /// The one that belongs to a block of the world with a seed.
    pub fn at_in(seed: i64, position: BlockPos) -> Self {
        Self::new(seed_of(position) ^ Self::new(seed).long())
    }

    /// Any 64 bits.
    pub fn long(&mut self) -> i64 {
        (i64::from(self.bits(32)) << 32).wrapping_add(self.bits(32).into())
    }

    /// From 0 up to 1, in 53 bits.
    pub fn fine_fraction(&mut self) -> f64 {
        ((i64::from(self.bits(26)) << 27) + i64::from(self.bits(27))) as f64 / (1u64 << 53) as f64
    }

    /// A number below `bound`, which must be at least 1.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = bound as i64;
        if bound.count_ones() == 1 {
            return ((bound * i64::from(self.bits(31))) >> 31) as usize;
        }
        loop {
            // A division of 32 bits is the faster.
            let drawn = self.bits(31) as u32;
            let rest = drawn % bound as u32;
            if i64::from(drawn - rest) + bound - 1 <= i32::MAX.into() {
                return rest as usize;
            }
        }
    }

    /// From 0 up to 1.
    #[inline]
    pub fn fraction(&mut self) -> f32 {
        self.bits(24) as f32 / (1 << 24) as f32
    }

    /// The game's shuffle.
    pub fn shuffled<T>(&mut self, all: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut all = Vec::from_iter(all);
        (2..=all.len()).rev().for_each(|count| all.swap(count - 1, self.below(count)));
        all
    }

    #[inline]
    fn bits(&mut self, count: u32) -> i32 {
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(11) & MASK;
        (self.0 >> (48 - count)) as i32
    }
}

fn seed_of(position: BlockPos) -> i64 {
    let mixed = i64::from(position.x.wrapping_mul(3_129_871))
        ^ i64::from(position.z).wrapping_mul(116_129_781)
        ^ i64::from(position.y);
    mixed.wrapping_mul(mixed).wrapping_mul(42_317_861).wrapping_add(mixed.wrapping_mul(11)) >> 16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_draws_what_java_draws() {
        let mut random = JavaRandom::new(42);
        assert_eq!((random.bits(32), random.below(10), random.below(16)), (-1_170_105_035, 3, 10));
        assert!((random.fraction() - 0.047_939_3).abs() < 1e-7);
        assert_eq!(random.long(), 5_694_868_678_511_409_995);
        assert_eq!(seed_of([1, 2, 3].into()), -33_674_130_277_896);
        assert_eq!(seed_of([-1000, 64, 2000].into()), 45_548_369_363_316);
        assert!((JavaRandom::at([1, 2, 3].into()).fraction() - 0.795_368_9).abs() < 1e-7);
        assert!((JavaRandom::at([-1000, 64, 2000].into()).fraction() - 0.293_180_64).abs() < 1e-7);
    }
}
