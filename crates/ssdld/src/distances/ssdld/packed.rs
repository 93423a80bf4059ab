//! Traces side by side in vectors, and what other events gain by matching theirs.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::fixed_point::FixedPoint;
use super::terms::{Categories, Terms};

const ACTIVITY: usize = 0;
const NORM: usize = 1;
const FIRST_TERM: usize = 2;

pub(super) struct Packed<'a, S: Simd> {
    simd: S,
    traces: &'a Traces,
    terms: &'a Terms,
    norms: &'a [i32],
    /// For each position: the activities, the norms, then the terms, each in as many vectors as the traces need. What
    /// the n-th term means depends on the lane's activity, which is sound because other activities are masked out.
    vectors: Vec<S::i32s>,
    fields: usize,
}

/// Events of one activity.
pub(super) struct Batch<'a, const EVENTS: usize> {
    activity: u32,
    categories: &'a Categories,
    values: [&'a [i32]; EVENTS],
    norms: [i32; EVENTS],
}

impl<'a, S: Simd> Packed<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, traces: &'a Traces, units: &'a FixedPoint) -> Self {
        let (terms, norms) = (&units.terms, &units.norms);
        Self { simd, traces, terms, norms, vectors: Vec::new(), fields: FIRST_TERM + terms.most() }
    }

    /// Packs traces of at most `length` events, which fit `N` vectors.
    #[inline(always)]
    pub fn load<const N: usize>(&mut self, lanes: &[usize], length: usize) {
        self.vectors.clear();
        self.vectors.resize(length * self.fields * N, S::i32s::splat(self.simd, 0));
        for (index, &trace) in lanes.iter().enumerate() {
            let (vector, lane) = (index / S::i32s::LEN % N, index % S::i32s::LEN);
            let positions = self.vectors.as_chunks_mut::<N>().0.chunks_exact_mut(self.fields);
            for (fields, &event) in positions.zip(self.traces.trace(trace)) {
                // Counting from 1 leaves 0 for padding.
                fields[ACTIVITY][vector][lane] = self.traces.activity(event) as i32 + 1;
                fields[NORM][vector][lane] = self.norms[event as usize];
                for (term, value) in fields[FIRST_TERM..].iter_mut().zip(self.terms.values(event)) {
                    term[vector][lane] = *value;
                }
            }
        }
    }

    #[inline(always)]
    pub fn batch<const EVENTS: usize>(&self, events: [u32; EVENTS]) -> Batch<'a, EVENTS> {
        let (activity, count) = (self.traces.activity(events[0]), self.terms.values(events[0]).len());
        let categories = self.terms.categories(activity);
        let mut batch = Batch { activity, categories, values: [&[]; EVENTS], norms: [0; EVENTS] };
        // `array::map` is not inlined here, and would keep these out of registers.
        for (index, event) in events.into_iter().enumerate() {
            (batch.values[index], batch.norms[index]) =
                (&self.terms.values(event)[..count], self.norms[event as usize]);
        }
        batch
    }

    /// The gain of each event at each of some positions, where the traces take one vector.
    #[inline(always)]
    pub fn gains_at<const EVENTS: usize, const POSITIONS: usize>(
        &self,
        batch: &Batch<'a, EVENTS>,
        positions: [u32; POSITIONS],
    ) -> [[S::i32s; POSITIONS]; EVENTS] {
        let (mut heads, mut terms) = ([&[][..]; POSITIONS], [&[][..]; POSITIONS]);
        for index in 0..POSITIONS {
            let fields = &self.vectors[positions[index] as usize * self.fields..];
            (heads[index], terms[index]) = (&fields[..FIRST_TERM], &fields[FIRST_TERM..][..batch.values[0].len()]);
        }
        self.gains(
            batch,
            #[inline(always)]
            |at, field| heads[at][field],
            #[inline(always)]
            |at, term| terms[at][term],
        )
    }

    /// The gains of an event at one position, where the traces take `N` vectors.
    #[inline(always)]
    pub fn gains_across<const N: usize>(&self, event: u32, position: u32) -> [S::i32s; N] {
        let (batch, fields) =
            (self.batch([event]), &self.vectors.as_chunks::<N>().0[position as usize * self.fields..]);
        let (head, terms) = (&fields[..FIRST_TERM], &fields[FIRST_TERM..][..batch.values[0].len()]);
        self.gains(
            &batch,
            #[inline(always)]
            |at, field| head[field][at],
            #[inline(always)]
            |at, term| terms[term][at],
        )[0]
    }

    /// The gain of each event of the batch against each of some vectors. It is 0 in lanes of another activity.
    #[inline(always)]
    fn gains<const EVENTS: usize, const VECTORS: usize>(
        &self,
        batch: &Batch<'a, EVENTS>,
        head: impl Fn(usize, usize) -> S::i32s,
        theirs: impl Fn(usize, usize) -> S::i32s,
    ) -> [[S::i32s; VECTORS]; EVENTS] {
        let mut costs = match *batch.categories {
            Categories::Paired { weight } => self.count_differences::<_, VECTORS>(batch.values, theirs, weight),
            Categories::Weighted(ref weights) => self.add_up(batch.values, theirs, weights),
        };
        if self.terms.is_euclidean {
            for cost in costs.as_flattened_mut() {
                *cost = cost.sqrt();
            }
        }
        let mut gains = [[S::i32s::splat(self.simd, 0); VECTORS]; EVENTS];
        for event in 0..EVENTS {
            for at in 0..VECTORS {
                let saved = head(at, NORM) + batch.norms[event] - (costs[event][at] + 0.5).to_int::<S::i32s>();
                gains[event][at] = head(at, ACTIVITY).simd_eq(batch.activity as i32 + 1).to_vector() & saved;
            }
        }
        gains
    }

    /// The costs before any square root, where each term holds two categories.
    #[inline(always)]
    fn count_differences<const EVENTS: usize, const VECTORS: usize>(
        &self,
        ours: [&[i32]; EVENTS],
        theirs: impl Fn(usize, usize) -> S::i32s,
        weight: f32,
    ) -> [[S::f32s; VECTORS]; EVENTS] {
        let count = ours[0].len();
        let mut differences = [[S::i16s::splat(self.simd, count as i16); VECTORS]; EVENTS];
        for term in 0..count {
            for (differences, ours) in differences.iter_mut().zip(ours) {
                let ours: S::i16s = S::i32s::splat(self.simd, ours[term]).bitcast();
                for (at, differences) in differences.iter_mut().enumerate() {
                    // A true comparison is −1.
                    *differences += theirs(at, term).bitcast::<S::i16s>().simd_eq(ours).to_vector();
                }
            }
        }
        let mut costs = [[S::f32s::splat(self.simd, 0.0); VECTORS]; EVENTS];
        for (cost, differences) in costs.as_flattened_mut().iter_mut().zip(differences.as_flattened()) {
            *cost = differences.pairwise_widening_add().to_float::<S::f32s>() * weight;
        }
        costs
    }

    /// The costs before any square root, where the terms are numbers and then a category for each of `weights`.
    #[inline(always)]
    fn add_up<const EVENTS: usize, const VECTORS: usize>(
        &self,
        ours: [&[i32]; EVENTS],
        theirs: impl Fn(usize, usize) -> S::i32s,
        weights: &[f32],
    ) -> [[S::f32s; VECTORS]; EVENTS] {
        let count = ours[0].len();
        let numbers = (count - weights.len()).min(count);
        let mut costs = match self.terms.is_euclidean {
            true => self.add_up_numbers::<EVENTS, VECTORS, true>(ours, &theirs, numbers),
            false => self.add_up_numbers::<EVENTS, VECTORS, false>(ours, &theirs, numbers),
        };
        for (term, &weight) in (numbers..count).zip(weights) {
            // Adding −0 changes no float, where adding +0 would change −0. So the compiler may turn the select and
            // the sum into one masked addition.
            let (nothing, weight) = (S::f32s::splat(self.simd, -0.0), S::f32s::splat(self.simd, weight));
            for (costs, ours) in costs.iter_mut().zip(ours) {
                for (at, cost) in costs.iter_mut().enumerate() {
                    *cost += theirs(at, term).simd_eq(ours[term]).select(nothing, weight);
                }
            }
        }
        costs
    }

    #[inline(always)]
    fn add_up_numbers<const EVENTS: usize, const VECTORS: usize, const SQUARES: bool>(
        &self,
        ours: [&[i32]; EVENTS],
        theirs: &impl Fn(usize, usize) -> S::i32s,
        numbers: usize,
    ) -> [[S::f32s; VECTORS]; EVENTS] {
        let mut costs = [[S::f32s::splat(self.simd, 0.0); VECTORS]; EVENTS];
        for term in 0..numbers {
            for (costs, ours) in costs.iter_mut().zip(ours) {
                for (at, cost) in costs.iter_mut().enumerate() {
                    let gap = theirs(at, term).bitcast::<S::f32s>() - f32::from_bits(ours[term] as u32);
                    *cost += if SQUARES { gap * gap } else { gap.abs() };
                }
            }
        }
        costs
    }
}
