//! The unit-cost distances: Levenshtein, and with transpositions the optimal string alignment.
//!
//! The kernel is bit-parallel (Myers 1999; Hyyrö 2003 for transpositions): one column of the table
//! is a pair of bit vectors, so a pair takes O(m ⌈n / w⌉). Each lane of a SIMD register holds another
//! trace, and lanes are as narrow as the traces allow. Past 64 symbols a trace takes several words.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};
use tracekin_model::Traces;

use super::{Definition, normalized};
use crate::recurrence::{self, EditCosts};
use crate::tiling::Tile;
use crate::{Backend, Step};

/// A list of symbols for each trace.
pub(super) struct Sequences {
    names: Vec<String>,
    offsets: Vec<usize>,
    symbols: Vec<u32>,
}

impl Sequences {
    pub fn new(names: Vec<String>, sequences: impl Iterator<Item = impl IntoIterator<Item = u32>>) -> Self {
        let (mut offsets, mut symbols) = (vec![0], Vec::new());
        for sequence in sequences {
            symbols.extend(sequence);
            offsets.push(symbols.len());
        }
        Self { names, offsets, symbols }
    }

    pub fn of_activities(traces: &Traces) -> Self {
        Self::new(traces.activities().to_vec(), (0..traces.len()).map(|trace| traces.variant(trace)))
    }

    #[inline]
    fn get(&self, trace: usize) -> &[u32] {
        &self.symbols[self.offsets[trace]..self.offsets[trace + 1]]
    }
}

pub(super) struct Unit {
    sequences: Sequences,
    transpositions: bool,
    normalize: bool,
    backend: Backend,
}

struct Pair<'a> {
    a: &'a [u32],
    b: &'a [u32],
    transpositions: bool,
}

impl EditCosts for Pair<'_> {
    fn lengths(&self) -> (usize, usize) {
        (self.a.len(), self.b.len())
    }
    fn same_symbol(&self, i: usize, j: usize) -> bool {
        self.a[i] == self.b[j]
    }
    fn delete(&self, _: usize) -> f64 {
        1.0
    }
    fn insert(&self, _: usize) -> f64 {
        1.0
    }
    fn align(&self, i: usize, j: usize) -> f64 {
        f64::from(!self.same_symbol(i, j))
    }
    fn transpose(&self, _: usize, _: usize) -> f64 {
        if self.transpositions { 1.0 } else { f64::INFINITY }
    }
}

impl Definition for Unit {
    fn length(&self, trace: usize) -> usize {
        self.sequences.get(trace).len()
    }

    fn symbols(&self, trace: usize) -> Vec<String> {
        self.sequences.get(trace).iter().map(|&symbol| self.sequences.names[symbol as usize].clone()).collect()
    }

    fn plain(&self, a: usize, b: usize) -> f64 {
        let distance = recurrence::distance(&self.pair(a, b));
        if self.normalize { normalized(distance, self.length(a).max(self.length(b)) as f64) } else { distance }
    }

    fn script(&self, a: usize, b: usize) -> Vec<Step> {
        recurrence::script(&self.pair(a, b))
    }

    fn lanes(&self, trace: usize) -> usize {
        512 / self.length(trace).clamp(8, 64).next_power_of_two()
    }

    fn fill(&self, tile: &mut Tile<'_>) {
        if self.transpositions {
            dispatch!(self.backend.level, simd => self.fill_with::<_, true>(simd, tile));
        } else {
            dispatch!(self.backend.level, simd => self.fill_with::<_, false>(simd, tile));
        }
    }
}

impl Unit {
    pub fn new(sequences: Sequences, transpositions: bool, normalize: bool, backend: Backend) -> Self {
        Self { sequences, transpositions, normalize, backend }
    }

    fn pair(&self, a: usize, b: usize) -> Pair<'_> {
        Pair { a: self.sequences.get(a), b: self.sequences.get(b), transpositions: self.transpositions }
    }

    #[inline(always)]
    fn fill_with<S: Simd, const SWAPS: bool>(&self, simd: S, tile: &mut Tile<'_>) {
        let mut slots = vec![0; self.sequences.names.len()];
        let mut end = tile.columns.len();
        while end > 0 {
            let block = |lanes: usize| end.saturating_sub(lanes)..end;
            let fits =
                |lanes: usize, bits: usize| tile.columns[block(lanes)].iter().all(|&trace| self.length(trace) <= bits);
            end = if fits(S::u8s::LEN, 8) {
                self.fill_block::<S, S::u8s, SWAPS>(simd, tile, block(S::u8s::LEN), &mut slots)
            } else if fits(S::u16s::LEN, 16) {
                self.fill_block::<S, S::u16s, SWAPS>(simd, tile, block(S::u16s::LEN), &mut slots)
            } else if fits(S::u32s::LEN, 32) {
                self.fill_block::<S, S::u32s, SWAPS>(simd, tile, block(S::u32s::LEN), &mut slots)
            } else {
                self.fill_block::<S, S::u64s, SWAPS>(simd, tile, block(S::u64s::LEN), &mut slots)
            };
        }
    }

    /// Fills the columns that share one vector, and returns where they start.
    #[inline(always)]
    fn fill_block<S: Simd, V: SimdInt<S, Element: Into<u64>>, const SWAPS: bool>(
        &self,
        simd: S,
        tile: &mut Tile<'_>,
        block: Range<usize>,
        slots: &mut [u32],
    ) -> usize {
        let lanes: Vec<&[u32]> = tile.columns[block.clone()].iter().map(|&trace| self.sequences.get(trace)).collect();
        let patterns = Patterns::<V>::new(simd, &lanes, slots);
        let lengths: Vec<f32> = lanes.iter().map(|lane| lane.len() as f32).collect();
        let mut words = vec![Word::new(simd); patterns.used.len()];
        let mut distances = vec![0.0; lanes.len()];
        for row in 0..tile.rows_before(block.end) {
            let text = self.sequences.get(tile.rows[row]);
            let (rises, falls) = patterns.run::<S, SWAPS>(simd, text, slots, &mut words);
            let steps = rises.as_slice().iter().zip(falls.as_slice());
            for ((distance, &length), (&rises, &falls)) in distances.iter_mut().zip(&lengths).zip(steps) {
                let edits = (text.len() as i32 + rises.into() as i32 - falls.into() as i32) as f32;
                *distance = if self.normalize { edits / length.max(text.len().max(1) as f32) } else { edits };
            }
            tile.store(row, block.start, &distances);
        }
        lanes.iter().flat_map(|lane| lane.iter()).for_each(|&symbol| slots[symbol as usize] = 0);
        block.start
    }
}

/// Where each symbol occurs in the traces of one vector.
struct Patterns<V> {
    /// The words of each slot in turn. Slot 0 is for symbols that no lane has.
    occurrences: Vec<V>,
    /// For each word, the bits that stand for a symbol and not for padding.
    used: Vec<V>,
}

impl<V> Patterns<V> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, lanes: &[&[u32]], slots: &mut [u32]) -> Self
    where
        V: SimdInt<S>,
    {
        let (zero, bits) = (V::splat(simd, false.into()), V::Element::BITS);
        let words = lanes.iter().map(|lane| lane.len().div_ceil(bits)).max().unwrap_or(0).max(1);
        let (mut occurrences, mut used) = (vec![zero; words], vec![zero; words]);
        for (lane, symbols) in lanes.iter().enumerate() {
            for (position, &symbol) in symbols.iter().enumerate() {
                let slot = &mut slots[symbol as usize];
                if *slot == 0 {
                    *slot = (occurrences.len() / words) as u32;
                    occurrences.resize(occurrences.len() + words, zero);
                }
                let bit = V::Element::from(true) << (position % bits);
                occurrences[*slot as usize * words + position / bits][lane] |= bit;
                used[position / bits][lane] |= bit;
            }
        }
        Self { occurrences, used }
    }

    /// How often the table's last column rises and falls by one, in each lane.
    #[inline(always)]
    fn run<S: Simd, const SWAPS: bool>(&self, simd: S, text: &[u32], slots: &[u32], words: &mut [Word<V>]) -> (V, V)
    where
        V: SimdInt<S>,
    {
        let zero = V::splat(simd, false.into());
        let border = Carry { rise: V::splat(simd, true.into()), fall: zero, swap: zero };
        if let [only] = words {
            // A local stays in registers, where the slice would not.
            let mut word = Word::new(simd);
            for &symbol in text {
                word.advance::<S, SWAPS>(self.occurrences[slots[symbol as usize] as usize], border);
            }
            *only = word;
        } else {
            words.fill(Word::new(simd));
            for &symbol in text {
                let matches = &self.occurrences[slots[symbol as usize] as usize * words.len()..];
                let mut carry = border;
                for (word, &matches) in words.iter_mut().zip(matches) {
                    carry = word.advance::<S, SWAPS>(matches, carry);
                }
            }
        }
        let (mut rises, mut falls) = (zero, zero);
        for (word, &used) in words.iter().zip(&self.used) {
            rises += (word.rises & used).count_ones();
            falls += (word.falls & used).count_ones();
        }
        (rises, falls)
    }
}

/// One word of a column: where it rises and falls, and what transpositions need of the last step.
#[derive(Clone, Copy)]
struct Word<V> {
    rises: V,
    falls: V,
    level_diagonals: V,
    matches: V,
}

/// The bits that are shifted from one word into the next.
#[derive(Clone, Copy)]
struct Carry<V> {
    rise: V,
    fall: V,
    swap: V,
}

impl<V> Word<V> {
    #[inline(always)]
    fn new<S: Simd>(simd: S) -> Self
    where
        V: SimdInt<S>,
    {
        let zero = V::splat(simd, false.into());
        Self { rises: !zero, falls: zero, level_diagonals: zero, matches: zero }
    }

    #[inline(always)]
    fn advance<S: Simd, const SWAPS: bool>(&mut self, matches: V, carry: Carry<V>) -> Carry<V>
    where
        V: SimdInt<S>,
    {
        let top = V::Element::BITS as u32 - 1;
        let seeds = matches | carry.fall;
        let mut level = (((seeds & self.rises) + self.rises) ^ self.rises) | seeds | self.falls;
        let swappable = !self.level_diagonals & matches;
        if SWAPS {
            level |= ((swappable + swappable) | carry.swap) & self.matches;
            (self.level_diagonals, self.matches) = (level, matches);
        }
        let (rises_across, falls_across) = (self.falls | !(level | self.rises), level & self.rises);
        // Doubling shifts left by one, and exists for 8-bit lanes where a shift does not.
        let (rises, falls) = ((rises_across + rises_across) | carry.rise, (falls_across + falls_across) | carry.fall);
        (self.rises, self.falls) = (falls | !(level | rises), level & rises);
        Carry { rise: rises_across >> top, fall: falls_across >> top, swap: swappable >> top }
    }
}
