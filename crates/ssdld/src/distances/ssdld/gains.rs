//! The gains of events against a block of traces.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::fixed_point::FixedPoint;
use super::packed::Packed;
use crate::lanes::{Block, Ranked, RowSource};

/// A cost is a long chain of dependent operations, so this many are computed side by side.
const BATCH: usize = 4;

pub(super) struct Gains<'a, S: Simd> {
    simd: S,
    traces: &'a Traces,
    block: Block,
    packed: Packed<'a, S>,
}

impl<'a, S: Simd> Gains<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, traces: &'a Traces, units: &'a FixedPoint) -> Self {
        Self { simd, traces, block: Block::new(traces), packed: Packed::new(simd, traces, units) }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.block.width
    }

    #[inline(always)]
    pub fn load(&mut self, lanes: &[usize]) {
        self.block.load(self.traces, lanes);
        self.packed.load::<1>(lanes, self.block.width);
    }

    /// Writes an event's gains at the positions that have its activity, and leaves the others.
    #[inline(always)]
    fn scatter(&self, event: u32, row: &mut [S::i32s]) {
        let (batches, rest) = self.block.positions(self.traces.activity(event)).as_chunks::<BATCH>();
        let event = &self.packed.batch([event]);
        for &positions in batches {
            let [gains] = self.packed.gains_at(event, positions);
            for (position, gain) in positions.into_iter().zip(gains) {
                row[position as usize] = gain;
            }
        }
        for &position in rest {
            [[row[position as usize]]] = self.packed.gains_at(event, [position]);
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
                let events = &self.packed.batch([a.event, b.event, c.event, d.event]);
                for &position in positions {
                    let gains = self.packed.gains_at(events, [position]);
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
