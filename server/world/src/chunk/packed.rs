//! Numbers of one width, filling each long from its low end and never straddling two.

/// For each byte, a word with four bits set wherever the byte has one.
static NIBBLES: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte >> 1] * 16 + (byte as u32 & 1) * 15;
        byte += 1;
    }
    table
};

#[derive(Clone, Debug)]
pub struct Packed {
    pub bits: u32,
    pub words: Box<[u64]>,
}

impl Packed {
    /// Packs `count` numbers. Those that `values` lacks are 0.
    pub fn new(bits: u32, count: usize, values: impl IntoIterator<Item = usize>) -> Self {
        let (mut values, per_word) = (values.into_iter(), 64 / bits);
        let words = (0..Self::word_count(bits, count)).map(|_| {
            let slots = (0..per_word).zip(&mut values);
            slots.fold(0, |word, (slot, value)| word | (value as u64) << (slot * bits))
        });
        Self { bits, words: words.collect() }
    }

    /// What its first `count` numbers come to, in another width.
    pub fn converted(&self, bits: u32, count: usize, convert: impl Fn(usize) -> usize) -> Self {
        let mut values = vec![0u16; count];
        self.for_each(count, |cell, value| values[cell] = convert(value) as u16);
        Self::new(bits, count, values.into_iter().map(usize::from))
    }

    /// The longs as NBT holds them.
    pub fn signed_words(&self) -> Vec<i64> {
        self.words.iter().map(|&word| word as i64).collect()
    }

    pub fn word_count(bits: u32, count: usize) -> usize {
        count.div_ceil((64 / bits) as usize)
    }

    #[inline]
    pub fn get(&self, cell: usize) -> usize {
        let (word, shift) = self.locate(cell);
        (self.words[word] >> shift & self.mask()) as usize
    }

    /// Sets those of a row of 16 whose bits are in `cells`.
    #[inline]
    pub fn set_in_row(&mut self, row: usize, mut cells: u16, value: usize) {
        // Nearly every section has this width, at which a row is one word.
        if self.bits == 4 {
            let [low, high] = cells.to_le_bytes().map(|byte| u64::from(NIBBLES[usize::from(byte)]));
            let word = &mut self.words[row];
            *word ^= (*word ^ (value as u64 * 0x1111_1111_1111_1111)) & (high << 32 | low);
            return;
        }
        while cells != 0 {
            let (word, shift) = self.locate(row << 4 | cells.trailing_zeros() as usize);
            self.words[word] = self.words[word] & !(self.mask() << shift) | (value as u64) << shift;
            cells &= cells - 1;
        }
    }

    /// How many of its first `count` numbers are this one. It tests a whole word at a time.
    pub fn count_of(&self, count: usize, value: usize) -> usize {
        let per_word = (64 / self.bits) as usize;
        let ones =
            |slot_count: usize| (0..slot_count as u32).map(|slot| 1 << (slot * self.bits)).sum::<u64>();
        let count_in = |words: &[u64], ones: u64| {
            let (wanted, highest) = (ones * value as u64, ones << (self.bits - 1));
            let lower = highest - ones;
            let alike = |word: u64| (!(((word & lower) + lower) | word) & highest).count_ones() as usize;
            words.iter().map(|word| alike(word ^ wanted)).sum::<usize>()
        };
        let (whole, rest) = self.words.split_at(count / per_word);
        count_in(whole, ones(per_word)) + count_in(rest, ones(count % per_word))
    }

    /// Shows the first `count` numbers, each with its place.
    #[inline]
    pub fn for_each(&self, count: usize, mut see: impl FnMut(usize, usize)) {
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

    #[inline]
    fn locate(&self, cell: usize) -> (usize, u32) {
        // A division is slow, and the widths that biomes and most blocks have need none.
        if self.bits.is_power_of_two() {
            let bit = cell * self.bits as usize;
            return (bit / 64, bit as u32 % 64);
        }
        let (cell, per_word) = (cell as u32, 64 / self.bits);
        ((cell / per_word) as usize, cell % per_word * self.bits)
    }

    #[inline]
    fn mask(&self) -> u64 {
        (1 << self.bits) - 1
    }
}
