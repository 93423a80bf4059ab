//! The gains of events against a block of traces.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::terms::Terms;
use crate::lanes::{Block, Ranked, RowSource};

/// A cost is a long chain of dependent operations, so this many are computed side by side.
const BATCH: usize = 4;

pub(super) struct Gains<'a, S: Simd> {
    simd: S,
    traces: &'a Traces,
    terms: &'a Terms,
    norms: &'a [i32],
    block: Block,
    /// For each position: the activities, the norms, then the terms. What the n-th term means
    /// depends on the lane's activity, which is sound because other activities are masked out.
    packed: Vec<S::i32s>,
}

/// Events of one activity.
struct Batch<'a, const EVENTS: usize> {
    activity: u32,
    weights: &'a [f32],
    values: [&'a [i32]; EVENTS],
    norms: [i32; EVENTS],
}

impl<'a, S: Simd> Gains<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, traces: &'a Traces, terms: &'a Terms, norms: &'a [i32]) -> Self {
        Self { simd, traces, terms, norms, block: Block::new(traces), packed: Vec::new() }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.block.width
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        2 + self.terms.most()
    }

    #[inline(always)]
    pub fn load(&mut self, lanes: &[usize]) {
        let stride = self.stride();
        self.block.load(self.traces, lanes);
        self.packed.clear();
        self.packed.resize(self.block.width * stride, S::i32s::splat(self.simd, 0));
        for (lane, &trace) in lanes.iter().enumerate() {
            for (column, &event) in self.packed.chunks_mut(stride).zip(self.traces.trace(trace)) {
                // Counting from 1 leaves 0 for padding.
                column[0][lane] = self.traces.activity(event) as i32 + 1;
                column[1][lane] = self.norms[event as usize];
                for (slot, value) in column[2..].iter_mut().zip(self.terms.values(event)) {
                    slot[lane] = *value;
                }
            }
        }
    }

    #[inline(always)]
    fn batch<const EVENTS: usize>(&self, events: [u32; EVENTS]) -> Batch<'a, EVENTS> {
        let (activity, count) = (self.traces.activity(events[0]), self.terms.values(events[0]).len());
        let mut batch = Batch {
            activity,
            weights: self.terms.category_weights(activity),
            values: [&[]; EVENTS],
            norms: [0; EVENTS],
        };
        // `array::map` is not inlined here, and would keep these out of registers.
        for (index, event) in events.into_iter().enumerate() {
            (batch.values[index], batch.norms[index]) =
                (&self.terms.values(event)[..count], self.norms[event as usize]);
        }
        batch
    }

    #[inline(always)]
    fn gains<const EVENTS: usize, const POSITIONS: usize>(
        &self,
        &Batch { activity, weights, values: ours, norms }: &Batch<'a, EVENTS>,
        positions: [u32; POSITIONS],
    ) -> [[S::i32s; POSITIONS]; EVENTS] {
        let count = ours[0].len();
        let (mut columns, mut theirs) = ([&[][..]; POSITIONS], [&[][..]; POSITIONS]);
        for index in 0..POSITIONS {
            columns[index] = &self.packed[positions[index] as usize * self.stride()..][..2 + count];
            theirs[index] = &columns[index][2..][..count];
        }
        let mut costs = [[S::f32s::splat(self.simd, 0.0); POSITIONS]; EVENTS];
        let numbers = count - weights.len();
        for term in 0..numbers.min(count) {
            for (costs, ours) in costs.iter_mut().zip(ours) {
                for (cost, theirs) in costs.iter_mut().zip(theirs) {
                    let gap = theirs[term].bitcast::<S::f32s>() - f32::from_bits(ours[term] as u32);
                    *cost += if self.terms.is_euclidean { gap * gap } else { gap.abs() };
                }
            }
        }
        for (term, &weight) in (numbers..count).zip(weights) {
            // Adding −0 changes no float, where adding +0 would change −0. So the compiler may turn the select and
            // the sum into one masked addition.
            let (nothing, weight) = (S::f32s::splat(self.simd, -0.0), S::f32s::splat(self.simd, weight));
            for (costs, ours) in costs.iter_mut().zip(ours) {
                for (cost, theirs) in costs.iter_mut().zip(theirs) {
                    *cost += theirs[term].simd_eq(ours[term]).select(nothing, weight);
                }
            }
        }
        let none = S::i32s::splat(self.simd, 0);
        let mut gains = [[none; POSITIONS]; EVENTS];
        for ((gains, costs), norm) in gains.iter_mut().zip(costs).zip(norms) {
            for ((gain, cost), column) in gains.iter_mut().zip(costs).zip(columns) {
                let cost = if self.terms.is_euclidean { cost.sqrt() } else { cost };
                let saved = column[1] + norm - (cost + 0.5).to_int::<S::i32s>();
                *gain = column[0].simd_eq(activity as i32 + 1).select(saved, none);
            }
        }
        gains
    }

    /// Writes an event's gains at the positions that have its activity, and leaves the others.
    #[inline(always)]
    fn scatter(&self, event: u32, row: &mut [S::i32s]) {
        let (batches, rest) = self.block.positions(self.traces.activity(event)).as_chunks::<BATCH>();
        let event = &self.batch([event]);
        for &positions in batches {
            let [gains] = self.gains(event, positions);
            for (position, gain) in positions.into_iter().zip(gains) {
                row[position as usize] = gain;
            }
        }
        for &position in rest {
            [[row[position as usize]]] = self.gains(event, [position]);
        }
    }
}

impl<S: Simd> RowSource<S::i32s> for Gains<'_, S> {
    #[inline(always)]
    fn compute(&self, event: u32, row: &mut [S::i32s]) {
        row.fill(S::i32s::splat(self.simd, 0));
        self.scatter(event, row);
    }

    #[inline(always)]
    fn compute_all(&self, events: &[Ranked], width: usize, rows: &mut [S::i32s]) {
        rows.fill(S::i32s::splat(self.simd, 0));
        for alike in events.chunk_by(|a, b| self.traces.activity(a.event) == self.traces.activity(b.event)) {
            let (activity, (batches, rest)) = (self.traces.activity(alike[0].event), alike.as_chunks::<BATCH>());
            let positions = self.block.positions(activity);
            if positions.is_empty() {
                continue;
            }
            for batch @ [a, b, c, d] in batches {
                let events = &self.batch([a.event, b.event, c.event, d.event]);
                for &position in positions {
                    let gains = self.gains(events, [position]);
                    for (ranked, [gain]) in batch.iter().zip(gains) {
                        rows[ranked.rank as usize * width + position as usize] = gain;
                    }
                }
            }
            for ranked in rest {
                self.scatter(ranked.event, &mut rows[ranked.rank as usize * width..]);
            }
        }
    }
}
