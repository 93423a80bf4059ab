//! SSDLD without attributes.
//!
//! Every match then gains the same, so the summed gain is a small count: it fits 16-bit lanes, twice as many as
//! the general kernel has, and a gain is one comparison.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::plain::Plain;
use super::swaps::Swaps;
use super::sweep::Sweep;
use crate::calibration::Calibration;
use crate::canvas::Canvas;
use crate::definition::normalized;
use crate::lanes::{MAX_LANES, RowCache, RowSource, blocks};

const PADDING: u16 = u16::MAX;

pub(super) struct ActivityKernel {
    /// The gain of a match and the cost of a swap, in a unit that makes both whole.
    gain: i16,
    swap_cost: i16,
}

impl ActivityKernel {
    /// `None` where there are attributes, or the numbers do not fit 16 bits.
    pub fn new(plain: &Plain<'_>, calibration: Calibration) -> Option<Self> {
        let traces = plain.traces;
        if !traces.attributes().is_empty()
            || traces.activities().len() > PADDING.into()
            || plain.costs.activity_weight == 0.0
        {
            return None;
        }
        // A swap that costs as much as a match gains is never part of a cheapest script, so a higher cost is capped
        // there.
        let swap_share = (plain.costs.swap_cost / (2.0 * plain.costs.activity_weight)).min(1.0);
        (1..=(i16::MAX as usize / calibration.longest.saturating_add(2)) as i16).find_map(|gain| {
            let swap_cost = swap_share * f64::from(gain);
            ((swap_cost - swap_cost.round()).abs() < 1e-12)
                .then_some(Self { gain, swap_cost: swap_cost.round() as i16 })
        })
    }

    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, plain: &Plain<'_>, canvas: &mut Canvas<'_>) {
        let traces = plain.traces;
        let (cache, rows) = RowCache::new(canvas.rows.iter().map(|&row| traces.trace(row)));
        let mut sweep = Sweep::<S::i16s>::new(simd, cache, self.swap_cost);
        let mut matches = Matches { simd, traces, gain: self.gain, activities: Vec::new() };
        let events_per_unit = 2.0 / f64::from(self.gain);
        let mut swaps = Swaps::new(traces, canvas.rows);
        for block in blocks(canvas.columns.len(), S::i16s::LEN) {
            let lengths = matches.load(&canvas.columns[block.clone()]);
            swaps.load(traces, &canvas.columns[block.clone()]);
            sweep.start_block(matches.activities.len(), &matches);
            for row in 0..canvas.start_block(block.clone()) {
                let trace = rows.get(row);
                let savings = sweep.savings(trace, swaps.in_passes(row), &matches);
                let mut distances = [0.0; MAX_LANES];
                for lane in 0..S::i16s::LEN {
                    let events = lengths[lane] + trace.len() as f64;
                    let unmatched = (events * f64::from(self.gain) / 2.0 - f64::from(savings[lane])) * events_per_unit;
                    let distance = if plain.normalize {
                        normalized(unmatched, events)
                    } else {
                        unmatched * plain.costs.activity_weight
                    };
                    distances[lane] = distance as f32;
                }
                canvas.distances(row).copy_from_slice(&distances[..block.len()]);
            }
        }
    }
}

struct Matches<'a, S: Simd> {
    simd: S,
    traces: &'a Traces,
    gain: i16,
    activities: Vec<S::i16s>,
}

impl<S: Simd> Matches<'_, S> {
    /// Packs the traces, and returns their lengths.
    #[inline(always)]
    fn load(&mut self, lanes: &[usize]) -> [f64; MAX_LANES] {
        let mut lengths = [0.0; MAX_LANES];
        let width = lanes.iter().map(|&trace| self.traces.trace(trace).len()).max().unwrap_or(0);
        self.activities.clear();
        self.activities.resize(width, S::i16s::splat(self.simd, PADDING as i16));
        for (lane, &trace) in lanes.iter().enumerate() {
            lengths[lane] = self.traces.trace(trace).len() as f64;
            for (column, activity) in self.activities.iter_mut().zip(self.traces.variant(trace)) {
                column[lane] = activity as i16;
            }
        }
        lengths
    }
}

impl<S: Simd> RowSource<S::i16s> for Matches<'_, S> {
    #[inline(always)]
    fn compute(&self, event: u32, row: &mut [S::i16s]) {
        let activity = self.traces.activity(event) as i16;
        let (gain, none) = (S::i16s::splat(self.simd, self.gain), S::i16s::splat(self.simd, 0));
        for (cell, column) in row.iter_mut().zip(&self.activities) {
            *cell = column.simd_eq(activity).select(gain, none);
        }
    }
}
