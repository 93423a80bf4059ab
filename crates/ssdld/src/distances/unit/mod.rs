//! The unit-cost distances: Levenshtein, and with transpositions the optimal string alignment.
//!
//! The kernel is bit-parallel (Myers 1999; Hyyrö 2003 for transpositions): one column of the table
//! is a pair of bit vectors, so a pair takes O(m ⌈n / w⌉). Each lane of a SIMD register holds another
//! trace, and lanes are as narrow as the traces allow. Past 64 symbols a trace takes several words.

mod kernel;
mod word;

use tracekin_model::Traces;

use crate::backend::dispatch;
use crate::canvas::Canvas;
use crate::definition::{Definition, Setup, normalized};
use crate::recurrence::{self, EditCosts};
use crate::{Backend, Step, script};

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
        script::cheapest(&self.pair(a, b))
    }

    fn lanes(&self, trace: usize) -> usize {
        512 / self.length(trace).clamp(8, 64).next_power_of_two()
    }

    fn fill(&self, canvas: &mut Canvas<'_>) {
        if self.transpositions {
            dispatch!(self.backend, simd => self.fill_with::<_, true>(simd, canvas));
        } else {
            dispatch!(self.backend, simd => self.fill_with::<_, false>(simd, canvas));
        }
    }
}

impl Unit {
    pub fn new(sequences: Sequences, transpositions: bool, setup: &Setup<'_>) -> Self {
        Self { sequences, transpositions, normalize: setup.normalize, backend: setup.backend }
    }

    fn pair(&self, a: usize, b: usize) -> Pair<'_> {
        Pair { a: self.sequences.get(a), b: self.sequences.get(b), transpositions: self.transpositions }
    }
}
