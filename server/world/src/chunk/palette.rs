//! Many cells with few distinct values, packed as both Anvil and the protocol pack them.

use std::sync::Arc;

use super::packed::Packed;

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

/// Some of the 16 cells of a row, and what they are set to.
#[derive(Clone, Copy, Debug)]
pub struct Stroke<T> {
    pub row: u8,
    /// A bit for each, the first cell's lowest.
    pub cells: u16,
    pub value: T,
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

    /// Packs every cell, in order. `raw` tells their values apart.
    pub fn from_cells<U: Copy>(cells: &[U], raw: impl Fn(U) -> u16, convert: impl Fn(U) -> T) -> Self {
        let (mut packed, rows) = (Self::Single(convert(cells[0])), cells.as_chunks().0);
        let like = |row: &[U; 16], value| cells_like(row, value, &raw);
        let Some(start) = rows.iter().position(|row| like(row, cells[0]) != u16::MAX) else { return packed };
        let mixed = packed.mixed_mut();
        for (row, values) in rows.iter().enumerate().skip(start) {
            let mut left = !like(values, cells[0]);
            while left != 0 {
                let value = values[left.trailing_zeros() as usize];
                let (same, index) = (like(values, value), mixed.index_of(convert(value)));
                mixed.indices.set_in_row(row, same, index);
                left &= !same;
            }
        }
        packed
    }

    /// Writes out whole rows of cells, in order from a `start`.
    pub fn unpack<U: Copy>(&self, start: usize, cells: &mut [U], convert: impl Fn(T) -> U) {
        let mixed = match self {
            Self::Single(value) => return cells.fill(convert(*value)),
            Self::Mixed(mixed) => mixed,
        };
        if mixed.indices.bits != 4 && cells.len() < T::CELL_COUNT {
            return cells.iter_mut().zip(start..).for_each(|(value, cell)| *value = convert(self.get(cell)));
        } else if mixed.indices.bits != 4 {
            let palette: Vec<_> = mixed.palette.iter().map(|&value| convert(value)).collect();
            return mixed.indices.for_each(T::CELL_COUNT, |cell, index| cells[cell] = palette[index]);
        }
        // Nearly every section has this width, at which a byte gives two cells at once.
        let mut palette = [convert(mixed.palette[0]); 16];
        palette.iter_mut().zip(&mixed.palette).skip(1).for_each(|(new, &old)| *new = convert(old));
        let mut pairs = [[palette[0]; 2]; 256];
        for (pairs, &second) in
            pairs.as_chunks_mut::<16>().0.iter_mut().zip(&palette).take(mixed.palette.len())
        {
            pairs.iter_mut().zip(palette).for_each(|(pair, first)| *pair = [first, second]);
        }
        // Most rows of terrain are all one rock. They are sorted out first, since a branch on each is slower.
        let rows = cells.as_chunks_mut().0.as_chunks_mut::<8>().0;
        for (rows, words) in rows.chunks_mut(64).zip(mixed.indices.words[start / 16..].chunks(64)) {
            let usual = (words[0] & 15) * 0x1111_1111_1111_1111;
            rows.fill([pairs[usize::from(usual as u8)]; 8]);
            let mut others =
                words[..rows.len()].iter().rfold(0, |bits, &word| bits << 1 | u64::from(word != usual));
            while others != 0 {
                let row = others.trailing_zeros() as usize;
                let bytes = words[row].to_le_bytes();
                rows[row].iter_mut().zip(bytes).for_each(|(pair, byte)| *pair = pairs[usize::from(byte)]);
                others &= others - 1;
            }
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
        self.paint([Stroke { row: (cell >> 4) as u8, cells: 1 << (cell & 15), value }]);
    }

    /// Makes many changes, in order.
    pub fn paint(&mut self, strokes: impl IntoIterator<Item = Stroke<T>>) {
        let mut strokes = strokes.into_iter();
        let changes = |stroke: &Stroke<T>| !matches!(self, Self::Single(only) if *only == stroke.value);
        let Some(first) = strokes.find(changes) else { return };
        let mixed = self.mixed_mut();
        let mut last = (first.value, mixed.index_of(first.value));
        std::iter::once(first).chain(strokes).for_each(|Stroke { row, cells, value }| {
            if value != last.0 {
                last = (value, mixed.index_of(value));
            }
            mixed.indices.set_in_row(row.into(), cells, last.1);
        });
    }

    /// Every value that a cell holds, and perhaps some that none does.
    pub fn palette(&self) -> &[T] {
        match self {
            Self::Single(value) => std::slice::from_ref(value),
            Self::Mixed(mixed) => &mixed.palette,
        }
    }

    /// Each value that is not counted takes a pass, so there should be few.
    pub fn count(&self, is_counted: impl Fn(T) -> bool) -> usize {
        let others = self.palette().iter().enumerate().filter(|(_, value)| !is_counted(**value));
        let counts = others.map(|(index, _)| match self {
            Self::Single(_) => T::CELL_COUNT,
            Self::Mixed(mixed) => mixed.indices.count_of(T::CELL_COUNT, index),
        });
        T::CELL_COUNT - counts.sum::<usize>()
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

    fn mixed_mut(&mut self) -> &mut Mixed<T> {
        if let Self::Single(only) = *self {
            let words = vec![0; Packed::word_count(T::MIN_BITS, T::CELL_COUNT)].into();
            let indices = Packed { bits: T::MIN_BITS, words };
            let mut palette = Vec::with_capacity(1 << T::MIN_BITS);
            palette.push(only);
            *self = Self::Mixed(Arc::new(Mixed { palette, indices }));
        }
        let Self::Mixed(mixed) = self else { unreachable!("it was just made mixed") };
        Arc::make_mut(mixed)
    }
}

impl<T: Entry> Mixed<T> {
    /// Adds the value if it is new, which may move the others.
    #[inline]
    fn index_of(&mut self, value: T) -> usize {
        self.palette.iter().position(|&entry| entry == value).unwrap_or_else(|| {
            if self.palette.len() == 1 << self.indices.bits {
                // Room for several, or a section that hovers at a power of two would repack on every write.
                *self = self.repacked(T::MIN_BITS as usize);
            }
            self.palette.push(value);
            self.palette.len() - 1
        })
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
        Self { palette, indices: self.indices.converted(bits, T::CELL_COUNT, |index| new_index[index]) }
    }
}

/// A bit for each cell of a row that holds a value. It compares four at a time, within a word.
#[inline]
pub fn cells_like<U: Copy>(row: &[U; 16], value: U, raw: impl Fn(U) -> u16) -> u16 {
    const ONES: u64 = 0x0001_0001_0001_0001;
    const LOWER: u64 = ONES * 0x7fff;
    let bits = (0..4).fold(0, |bits, quarter| {
        let word = (0..4).fold(0, |word, cell| word | u64::from(raw(row[quarter * 4 + cell])) << (cell * 16));
        let difference = word ^ (ONES * u64::from(raw(value)));
        bits | !(((difference & LOWER) + LOWER) | difference | LOWER) >> (15 - quarter * 4)
    });
    (bits | bits >> 15 | bits >> 30 | bits >> 45) as u16
}

fn bits_for<T: Entry>(value_count: usize) -> u32 {
    value_count.next_power_of_two().ilog2().max(T::MIN_BITS)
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
                (Paletted::from_cells(&cells, |value| value as u16, |value| value), vec![9; 4096]);
            packed.unpack(0, &mut unpacked, |value| value);
            packed.unpack(1024, &mut unpacked[1024..2048], |value| value);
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
