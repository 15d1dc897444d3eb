//! Many cells with few distinct values, packed as both Anvil and the protocol pack them.

use std::sync::Arc;

/// A value that cells hold.
pub trait Entry: Copy + PartialEq {
    /// How many cells a container has.
    const CELL_COUNT: usize;
    /// The fewest bits that an index takes.
    const MIN_BITS: u32;
}

/// Cells that are all alike take no memory. Others are shared until they are written to.
#[derive(Clone, Debug)]
pub enum Paletted<T> {
    Single(T),
    Mixed(Arc<Mixed<T>>),
}

#[derive(Clone, Debug)]
pub struct Mixed<T> {
    /// May hold values that no cell uses any more.
    pub palette: Vec<T>,
    pub indices: Packed,
}

impl<T: Entry> Paletted<T> {
    /// Takes a stored palette and its indices, unless they do not fit each other.
    pub fn from_stored(palette: Vec<T>, words: Vec<u64>) -> Result<Self, String> {
        let bits = match palette.as_slice() {
            [] => return Err("a palette is empty".into()),
            [only] => return Ok(Self::Single(*only)),
            _ => bits_for::<T>(palette.len()),
        };
        let expected = Packed::word_count(bits, T::CELL_COUNT);
        if words.len() != expected {
            return Err(format!(
                "a palette of {} needs {expected} longs, not {}",
                palette.len(),
                words.len()
            ));
        }
        let indices = Packed { bits, words: words.into() };
        let mut highest = 0;
        indices.for_each(T::CELL_COUNT, |_, index| highest = highest.max(index));
        if highest >= palette.len() {
            return Err("a cell points past the end of its palette".into());
        }
        Ok(Self::Mixed(Arc::new(Mixed { palette, indices })))
    }

    /// Packs every cell, in order. Values should seldom share a `hash`.
    pub fn from_cells<U: Copy + PartialEq>(
        cells: &[U],
        hash: impl Fn(U) -> u8,
        convert: impl Fn(U) -> T,
    ) -> Self {
        let (mut palette, mut indices) = (vec![convert(cells[0])], vec![0; cells.len()]);
        // By hash, the last value seen and its index. A search for each change of block would be most of the work.
        let mut known = [(cells[0], 0); 256];
        for (index, &value) in indices.iter_mut().zip(cells) {
            let known = &mut known[usize::from(hash(value))];
            if known.0 != value {
                let found = palette.iter().position(|&entry| entry == convert(value));
                *known = (value, found.unwrap_or(palette.len()) as u16);
                palette.extend(found.is_none().then(|| convert(value)));
            }
            *index = known.1;
        }
        if let [only] = palette[..] {
            return Self::Single(only);
        }
        let bits = bits_for::<T>(palette.len());
        let words = match bits {
            4 => indices.as_chunks::<16>().0.iter().map(|indices| word_of(indices, 4)).collect(),
            _ => indices.chunks((64 / bits) as usize).map(|indices| word_of(indices, bits)).collect(),
        };
        Self::Mixed(Arc::new(Mixed { palette, indices: Packed { bits, words } }))
    }

    /// Writes out every cell, in order.
    pub fn unpack<U: Copy>(&self, cells: &mut [U], convert: impl Fn(T) -> U) {
        let mixed = match self {
            Self::Single(value) => return cells.fill(convert(*value)),
            Self::Mixed(mixed) => mixed,
        };
        let palette: Vec<_> = mixed.palette.iter().map(|&value| convert(value)).collect();
        if mixed.indices.bits != 4 {
            return mixed.indices.for_each(T::CELL_COUNT, |cell, index| cells[cell] = palette[index]);
        }
        // Nearly every section of terrain has this width, where a byte gives two cells at once.
        let value = |index: usize| palette[index.min(palette.len() - 1)];
        let pairs: [[U; 2]; 256] = std::array::from_fn(|byte| [value(byte & 15), value(byte >> 4)]);
        for (cells, word) in
            cells.as_chunks_mut().0.as_chunks_mut::<8>().0.iter_mut().zip(&mixed.indices.words)
        {
            *cells = word.to_le_bytes().map(|byte| pairs[usize::from(byte)]);
        }
    }

    #[inline]
    pub fn get(&self, cell: usize) -> T {
        match self {
            Self::Single(value) => *value,
            Self::Mixed(mixed) => mixed.palette[mixed.indices.get(cell)],
        }
    }

    pub fn set(&mut self, cell: usize, value: T) {
        let mixed = match self {
            Self::Single(only) if *only == value => return,
            Self::Single(only) => {
                let indices = Packed::new(T::MIN_BITS, T::CELL_COUNT, []);
                *self = Self::Mixed(Arc::new(Mixed { palette: vec![*only], indices }));
                return self.set(cell, value);
            }
            Self::Mixed(mixed) => Arc::make_mut(mixed),
        };
        let index = mixed.palette.iter().position(|&entry| entry == value).unwrap_or_else(|| {
            if mixed.palette.len() == 1 << mixed.indices.bits {
                // Room for several, or a section that hovers at a power of two would repack on every write.
                *mixed = mixed.repacked(4);
            }
            mixed.palette.push(value);
            mixed.palette.len() - 1
        });
        mixed.indices.set(cell, index);
    }

    /// Every value that a cell holds, and perhaps some that none does.
    pub fn palette(&self) -> &[T] {
        match self {
            Self::Single(value) => std::slice::from_ref(value),
            Self::Mixed(mixed) => &mixed.palette,
        }
    }

    pub fn count(&self, is_counted: impl Fn(T) -> bool) -> usize {
        let counted: Vec<_> = self.palette().iter().map(|&value| usize::from(is_counted(value))).collect();
        match self {
            Self::Mixed(mixed) if counted.contains(&0) => {
                let mut count = 0;
                mixed.indices.for_each(T::CELL_COUNT, |_, index| count += counted[index]);
                count
            }
            _ => counted[0] * T::CELL_COUNT,
        }
    }

    /// The same cells with no unused value, and so with the index width that Anvil infers.
    pub fn compacted(&self) -> Self {
        let Self::Mixed(mixed) = self else { return self.clone() };
        let is_tight = mixed.palette.len() > 1 && mixed.indices.bits == bits_for::<T>(mixed.palette.len());
        if is_tight && !mixed.used().contains(&false) {
            return self.clone();
        }
        match mixed.repacked(0) {
            mixed if mixed.palette.len() == 1 => Self::Single(mixed.palette[0]),
            mixed => Self::Mixed(Arc::new(mixed)),
        }
    }
}

impl<T: Entry> Mixed<T> {
    /// Each cell's index into the palette.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.indices.iter().take(T::CELL_COUNT)
    }

    fn used(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.palette.len()];
        self.indices.for_each(T::CELL_COUNT, |_, index| is_used[index] = true);
        is_used
    }

    fn repacked(&self, spare_count: usize) -> Self {
        let is_used = self.used();
        let mut palette = Vec::new();
        let mut new_index = Vec::with_capacity(is_used.len());
        for (&value, is_used) in self.palette.iter().zip(is_used) {
            new_index.push(palette.len());
            palette.extend(is_used.then_some(value));
        }
        let bits = bits_for::<T>(palette.len() + spare_count);
        Self {
            palette,
            indices: Packed::new(bits, T::CELL_COUNT, self.cells().map(|index| new_index[index])),
        }
    }
}

#[inline(always)]
fn word_of(indices: &[u16], bits: u32) -> u64 {
    indices.iter().zip(0..).fold(0, |word, (&index, slot)| word | u64::from(index) << (slot * bits))
}

fn bits_for<T: Entry>(value_count: usize) -> u32 {
    value_count.next_power_of_two().ilog2().max(T::MIN_BITS)
}

/// Numbers of one width, filling each long from its low end and never straddling two.
#[derive(Clone, Debug)]
pub struct Packed {
    pub bits: u32,
    pub words: Box<[u64]>,
}

impl Packed {
    /// Packs `count` numbers. Those that `values` lacks are 0.
    pub fn new(bits: u32, count: usize, values: impl IntoIterator<Item = usize>) -> Self {
        let mut values = values.into_iter();
        let words = (0..Self::word_count(bits, count)).map(|_| {
            (0..64 / bits)
                .zip(&mut values)
                .fold(0, |word, (slot, value)| word | (value as u64) << (slot * bits))
        });
        Self { bits, words: words.collect() }
    }

    /// The longs as NBT holds them.
    pub fn signed_words(&self) -> Vec<i64> {
        self.words.iter().map(|&word| word as i64).collect()
    }

    fn word_count(bits: u32, count: usize) -> usize {
        count.div_ceil((64 / bits) as usize)
    }

    #[inline]
    fn locate(&self, cell: usize) -> (usize, u32) {
        let (cell, per_word) = (cell as u32, 64 / self.bits);
        ((cell / per_word) as usize, cell % per_word * self.bits)
    }

    #[inline]
    fn get(&self, cell: usize) -> usize {
        let (word, shift) = self.locate(cell);
        (self.words[word] >> shift & self.mask()) as usize
    }

    fn set(&mut self, cell: usize, value: usize) {
        let (word, shift) = self.locate(cell);
        self.words[word] = self.words[word] & !(self.mask() << shift) | (value as u64) << shift;
    }

    /// Shows the first `count` numbers, each with its place. It is for where [`Self::iter`] is too slow.
    #[inline]
    fn for_each(&self, count: usize, mut see: impl FnMut(usize, usize)) {
        #[inline(always)]
        fn each(words: &[u64], bits: usize, count: usize, see: &mut impl FnMut(usize, usize)) {
            let (per_word, mask) = (64 / bits, (1 << bits) - 1);
            let mut show = |number: usize, slot_count: usize| {
                (0..slot_count).for_each(|slot| {
                    see(number * per_word + slot, (words[number] >> (slot * bits) & mask) as usize)
                });
            };
            (0..count / per_word).for_each(|number| show(number, per_word));
            show(count / per_word, count % per_word);
        }
        // The usual widths get loops of their own, which the compiler unrolls.
        match self.bits {
            4 => each(&self.words, 4, count, &mut see),
            5 => each(&self.words, 5, count, &mut see),
            bits => each(&self.words, bits as usize, count, &mut see),
        }
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        let (bits, mask) = (self.bits, self.mask());
        self.words
            .iter()
            .flat_map(move |word| (0..64 / bits).map(move |slot| (word >> (slot * bits) & mask) as usize))
    }

    fn mask(&self) -> u64 {
        (1 << self.bits) - 1
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    impl Entry for u32 {
        const CELL_COUNT: usize = 4096;
        const MIN_BITS: u32 = 4;
    }

    #[test]
    fn five_bits_take_342_longs() {
        assert!(Paletted::<u32>::from_stored((0..17).collect(), vec![0; 342]).is_ok());
        assert!(Paletted::<u32>::from_stored((0..17).collect(), vec![0; 320]).is_err());
        assert!(Paletted::<u32>::from_stored((0..17).collect(), vec![17; 342]).is_err());
    }

    #[test]
    fn whole_sections_are_packed_and_unpacked_as_single_cells_are() {
        for value_count in [1, 2, 16, 17, 33, 700] {
            let cells: Vec<u32> = (0..4096u32).map(|cell| cell * cell / 7 % value_count).collect();
            let (packed, mut unpacked) =
                (Paletted::from_cells(&cells, |value| value as u8 % 5, |value| value), vec![9; 4096]);
            packed.unpack(&mut unpacked, |value| value);
            assert_eq!(
                (&(0..4096).map(|cell| packed.get(cell)).collect::<Vec<_>>(), &unpacked),
                (&cells, &cells)
            );
            assert_eq!(packed.count(|value| value != 0), cells.iter().filter(|&&value| value != 0).count());
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn cells_keep_their_values_through_growth_and_storage(
            writes in prop::collection::vec((0..400usize, 0..600u32), 1..1500),
        ) {
            let (mut packed, mut plain) = (Paletted::Single(0), vec![0; 4096]);
            for (cell, value) in writes {
                packed.set(cell * 10, value);
                plain[cell * 10] = value;
            }
            if let Paletted::Mixed(mixed) = packed.compacted() {
                packed = Paletted::from_stored(mixed.palette.clone(), mixed.indices.words.to_vec()).unwrap();
            }
            prop_assert_eq!((0..4096).map(|cell| packed.get(cell)).collect::<Vec<_>>(), plain);
        }
    }
}
