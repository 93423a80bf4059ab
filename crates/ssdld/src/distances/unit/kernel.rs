//! Runs the rows of a tile past a vector of columns.
//!
//! Traces tend to start alike. So the rows go in dictionary order, and each takes up the table
//! where it parts from the one before.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u16x32, u32x16, u64x8};

use super::Unit;
use super::word::{Carry, Word};
use crate::canvas::Canvas;

/// A row's symbols. Rows are visited in dictionary order, so the work on a prefix that two neighbours share is done
/// once.
struct Text<'a> {
    row: usize,
    symbols: &'a [u32],
    shared_with_previous: usize,
    shared_with_next: usize,
}

impl Unit {
    fn texts(&self, rows: &[usize]) -> Vec<Text<'_>> {
        let text = |(row, &trace)| Text {
            row,
            symbols: self.sequences.get(trace),
            shared_with_previous: 0,
            shared_with_next: 0,
        };
        let mut texts: Vec<Text<'_>> = rows.iter().enumerate().map(text).collect();
        texts.sort_unstable_by_key(|text| text.symbols);
        for next in 1..texts.len() {
            let shared = texts[next - 1].symbols.iter().zip(texts[next].symbols).take_while(|(a, b)| a == b).count();
            (texts[next - 1].shared_with_next, texts[next].shared_with_previous) = (shared, shared);
        }
        texts
    }

    #[inline(always)]
    pub(super) fn fill_with<S: Simd, const SWAPS: bool>(&self, simd: S, canvas: &mut Canvas<'_>) {
        let (mut slots, texts) = (vec![0; self.sequences.names.len()], self.texts(canvas.rows));
        let mut end = canvas.columns.len();
        while end > 0 {
            let block = |lanes: usize| end.saturating_sub(lanes)..end;
            let fits = |lanes: usize, bits: usize| {
                canvas.columns[block(lanes)].iter().all(|&trace| self.sequences.get(trace).len() <= bits)
            };
            // The steps of one word wait for each other. So 512 bits are worked on at once even where the CPU's vectors
            // are narrower, and the parts overlap in time. Several words overlap anyway, and need the registers.
            end = if fits(64, 8) {
                self.fill_block::<S, u8x64<S>, SWAPS, false>(simd, canvas, block(64), &texts, &mut slots)
            } else if fits(32, 16) {
                self.fill_block::<S, u16x32<S>, SWAPS, false>(simd, canvas, block(32), &texts, &mut slots)
            } else if fits(16, 32) {
                self.fill_block::<S, u32x16<S>, SWAPS, false>(simd, canvas, block(16), &texts, &mut slots)
            } else if fits(8, 64) {
                self.fill_block::<S, u64x8<S>, SWAPS, false>(simd, canvas, block(8), &texts, &mut slots)
            } else {
                self.fill_block::<S, S::u64s, SWAPS, true>(simd, canvas, block(S::u64s::LEN), &texts, &mut slots)
            };
        }
    }

    /// Fills the columns that share one vector, and returns where they start. Unless `LONG`, each fits one word.
    #[inline(always)]
    fn fill_block<S: Simd, V: SimdInt<S, Element: Into<u64>>, const SWAPS: bool, const LONG: bool>(
        &self,
        simd: S,
        canvas: &mut Canvas<'_>,
        block: Range<usize>,
        texts: &[Text<'_>],
        slots: &mut [u32],
    ) -> usize {
        let lanes: Vec<&[u32]> = canvas.columns[block.clone()].iter().map(|&trace| self.sequences.get(trace)).collect();
        let patterns = Patterns::<V>::new(simd, &lanes, slots);
        let lengths: Vec<f32> = lanes.iter().map(|lane| lane.len() as f32).collect();
        let mut table = Table::new(simd, patterns.used.len());
        canvas.start_block(block.clone());
        for &Text { row, symbols: text, shared_with_previous, shared_with_next } in texts {
            let resumed = table.rewind(shared_with_previous);
            let (shared, own) = text[resumed..].split_at(shared_with_next.saturating_sub(resumed));
            if !shared.is_empty() {
                patterns.run::<S, SWAPS, LONG>(simd, shared, slots, &mut table.column);
                table.save(shared_with_next);
            }
            patterns.run::<S, SWAPS, LONG>(simd, own, slots, &mut table.column);
            let (rises, falls) = patterns.count(simd, if LONG { &table.column } else { &table.column[..1] });
            let steps = rises.as_slice().iter().zip(falls.as_slice());
            for ((distance, &length), (&rises, &falls)) in canvas.distances(row).iter_mut().zip(&lengths).zip(steps) {
                let edits = (text.len() as i32 + rises.into() as i32 - falls.into() as i32) as f32;
                *distance = if self.normalize { edits / length.max(text.len().max(1) as f32) } else { edits };
            }
        }
        lanes.iter().flat_map(|lane| lane.iter()).for_each(|&symbol| slots[symbol as usize] = 0);
        block.start
    }
}

/// The last column of the table, and some earlier ones to go back to.
struct Table<V> {
    column: Vec<Word<V>>,
    saved: Vec<Word<V>>,
    /// How many symbols lie behind each saved column.
    depths: Vec<usize>,
}

impl<V: Copy> Table<V> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, words: usize) -> Self
    where
        V: SimdInt<S>,
    {
        Self { column: vec![Word::new(simd); words], saved: vec![Word::new(simd); words], depths: vec![0] }
    }

    #[inline(always)]
    fn save(&mut self, depth: usize) {
        self.depths.push(depth);
        for &word in &self.column {
            self.saved.push(word);
        }
    }

    /// Goes back to the last saved column within `depth` symbols, and returns its own depth.
    #[inline(always)]
    fn rewind(&mut self, depth: usize) -> usize {
        while self.depths.pop_if(|saved| *saved > depth).is_some() {}
        let (last, words) = (self.depths.len() - 1, self.column.len());
        self.saved.truncate((last + 1) * words);
        match &mut self.column[..] {
            [only] => *only = self.saved[last],
            column => column.copy_from_slice(&self.saved[last * words..]),
        }
        self.depths[last]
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

    #[inline(always)]
    fn matches(&self, symbol: u32, slots: &[u32], words: usize) -> &[V] {
        &self.occurrences[slots[symbol as usize] as usize * words..][..words]
    }

    /// Moves `column` on by the symbols of `text`.
    #[inline(always)]
    fn run<S: Simd, const SWAPS: bool, const LONG: bool>(
        &self,
        simd: S,
        text: &[u32],
        slots: &[u32],
        column: &mut [Word<V>],
    ) where
        V: SimdInt<S>,
    {
        // A local array stays in registers, where the slice would not.
        match column {
            [a, ..] if !LONG => [*a] = self.run_on::<S, SWAPS, _>(simd, text, slots, [*a]),
            [a, b] => [*a, *b] = self.run_on::<S, SWAPS, _>(simd, text, slots, [*a, *b]),
            [] => {}
            words => {
                // Two symbols to a pass halve the loads and stores.
                let (pairs, rest) = text.as_chunks::<2>();
                for &[first, second] in pairs {
                    let matches =
                        self.matches(first, slots, words.len()).iter().zip(self.matches(second, slots, words.len()));
                    let mut carries = [Carry::border(simd); 2];
                    for (word, (&first, &second)) in words.iter_mut().zip(matches) {
                        let mut local = *word;
                        carries = [
                            local.advance::<S, SWAPS>(first, carries[0]),
                            local.advance::<S, SWAPS>(second, carries[1]),
                        ];
                        *word = local;
                    }
                }
                self.run_on::<S, SWAPS, _>(simd, rest, slots, words);
            }
        }
    }

    #[inline(always)]
    fn run_on<S: Simd, const SWAPS: bool, C: AsMut<[Word<V>]>>(
        &self,
        simd: S,
        text: &[u32],
        slots: &[u32],
        mut column: C,
    ) -> C
    where
        V: SimdInt<S>,
    {
        let words = column.as_mut();
        for &symbol in text {
            let matches = self.matches(symbol, slots, words.len());
            let mut carry = Carry::border(simd);
            for (word, &matches) in words.iter_mut().zip(matches) {
                carry = word.advance::<S, SWAPS>(matches, carry);
            }
        }
        column
    }

    /// How often a column rises and falls by one, in each lane.
    #[inline(always)]
    fn count<S: Simd>(&self, simd: S, column: &[Word<V>]) -> (V, V)
    where
        V: SimdInt<S>,
    {
        let (mut rises, mut falls) = (V::splat(simd, false.into()), V::splat(simd, false.into()));
        for (word, &used) in column.iter().zip(&self.used) {
            rises += (word.rises & used).count_ones();
            falls += (word.falls & used).count_ones();
        }
        (rises, falls)
    }
}
