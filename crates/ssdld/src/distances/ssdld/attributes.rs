//! SSDLD with attributes, in 32-bit fixed point.
//!
//! Integer sums are exact, so the final subtraction cannot cancel, identical traces are at exactly
//! 0, and every back end gives the same bits. Only the rounding of each cost is an error. Where
//! its bound is too wide for a pair, which takes wildly uneven costs, the plain recurrence steps in.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::sweep::Sweep;
use super::terms::Terms;
use super::{EventCost, Plain};
use crate::lanes::{Block, RowCache, RowSource, blocks};
use crate::tiling::Tile;

/// Two traces' sizes add up to at most this many units, which leaves a bit of headroom.
const MAX_UNITS: f64 = (1 << 30) as f64;
/// Half the promised 1e-4, since normalising rounds the divisor too.
const TOLERANCE: f32 = 5e-5;
/// The relative error of a cost that is computed in single precision.
const FLOAT_ERROR: f32 = 4e-7;

pub(super) struct AttributeKernel {
    /// The units in a cost of 1.
    scale: f64,
    norms: Vec<i32>,
    sizes: Vec<i32>,
    terms: Terms,
    /// Whether the error bound holds for every pair, so that none needs checking.
    always_precise: bool,
}

impl AttributeKernel {
    pub fn new(plain: &Plain<'_>) -> Self {
        let traces = plain.traces;
        let largest = (0..traces.len()).map(|trace| plain.size(trace)).fold(0.0, f64::max);
        let scale = (MAX_UNITS / (2.0 * largest)).log2().floor().min(100.0).exp2();
        let norms: Vec<i32> = plain.norms.iter().map(|norm| (norm * scale).round() as i32).collect();
        let size = |trace| traces.trace(trace).iter().map(|&event| norms[event as usize]).sum();
        Self {
            scale,
            sizes: (0..traces.len()).map(size).collect(),
            terms: Terms::new(traces, plain.costs.event_cost, scale),
            always_precise: plain.normalize && norms.iter().all(|&norm| norm as f32 * (TOLERANCE - FLOAT_ERROR) >= 0.5),
            norms,
        }
    }

    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, plain: &Plain<'_>, tile: &mut Tile<'_>) {
        let traces = plain.traces;
        let (cache, rows) = RowCache::new(tile.rows.iter().map(|&row| traces.trace(row)));
        let swap_cost = (plain.costs.swap_cost * self.scale).round().min(MAX_UNITS) as i32;
        let mut sweep = Sweep::<S::i32s>::new(simd, cache, swap_cost);
        let euclidean = plain.costs.event_cost == EventCost::Euclidean;
        let mut gains = Gains { simd, kernel: self, traces, euclidean, block: Block::new(traces), packed: Vec::new() };
        let unit = (1.0 / self.scale) as f32;
        for block in blocks(tile.columns.len(), S::i32s::LEN) {
            let lanes = &tile.columns[block.clone()];
            gains.load(lanes);
            sweep.start_block(gains.block.width);
            let sizes = S::i32s::from_fn(simd, |lane| lanes.get(lane).map_or(0, |&trace| self.sizes[trace]));
            let lengths =
                S::f32s::from_fn(simd, |lane| lanes.get(lane).map_or(0.0, |&trace| traces.trace(trace).len() as f32));
            for row in 0..tile.rows_before(block.end) {
                let (trace, events) = (tile.rows[row], rows.get(row));
                let both = sizes + self.sizes[trace];
                let units: S::f32s = (both - sweep.savings(events, &gains)).to_float();
                let both: S::f32s = both.to_float();
                let mut distances = if plain.normalize { units / both.max(1.0) } else { units * unit };
                if !self.always_precise {
                    let error = (lengths + events.len() as f32) * 0.5 + both * FLOAT_ERROR;
                    let allowed = if plain.normalize { both } else { units + self.scale as f32 } * TOLERANCE;
                    let doubtful = error.simd_gt(allowed).to_bitmask();
                    if doubtful != 0 {
                        recompute(plain, trace, lanes, doubtful, distances.as_mut_slice());
                    }
                }
                // The first arm has a constant length, and so is one store.
                if lanes.len() == S::f32s::LEN {
                    tile.store(row, block.start, distances.as_slice());
                } else {
                    tile.store(row, block.start, &distances.as_slice()[..lanes.len()]);
                }
            }
        }
    }
}

#[cold]
fn recompute(plain: &Plain<'_>, trace: usize, lanes: &[usize], doubtful: u64, distances: &mut [f32]) {
    for (lane, &other) in lanes.iter().enumerate().filter(|(lane, _)| doubtful >> lane & 1 == 1) {
        distances[lane] = plain.distance(trace, other) as f32;
    }
}

/// A block of traces, packed for computing gains.
struct Gains<'a, S: Simd> {
    simd: S,
    kernel: &'a AttributeKernel,
    traces: &'a Traces,
    euclidean: bool,
    block: Block,
    /// For each position: the activities, the norms, then the terms. What the n-th term means
    /// depends on the lane's activity, which is sound because other activities are masked out.
    packed: Vec<S::i32s>,
}

impl<S: Simd> Gains<'_, S> {
    #[inline(always)]
    fn stride(&self) -> usize {
        2 + self.kernel.terms.most()
    }

    #[inline(always)]
    fn load(&mut self, lanes: &[usize]) {
        let stride = self.stride();
        self.block.load(self.traces, lanes);
        self.packed.clear();
        self.packed.resize(self.block.width * stride, S::i32s::splat(self.simd, 0));
        for (lane, &trace) in lanes.iter().enumerate() {
            for (column, &event) in self.packed.chunks_mut(stride).zip(self.traces.trace(trace)) {
                // Counting from 1 leaves 0 for padding.
                column[0][lane] = self.traces.activity(event) as i32 + 1;
                column[1][lane] = self.kernel.norms[event as usize];
                for (slot, value) in column[2..].iter_mut().zip(self.kernel.terms.values(event)) {
                    slot[lane] = *value;
                }
            }
        }
    }
}

impl<S: Simd> RowSource<S::i32s> for Gains<'_, S> {
    #[inline(always)]
    fn compute(&self, event: u32, row: &mut [S::i32s]) {
        let (none, free) = (S::i32s::splat(self.simd, 0), S::f32s::splat(self.simd, 0.0));
        let activity = self.traces.activity(event);
        let weights = self.kernel.terms.category_weights(activity);
        let values = self.kernel.terms.values(event);
        let (numbers, codes) = values.split_at(values.len() - weights.len());
        let norm = self.kernel.norms[event as usize];
        row.fill(none);
        for &position in self.block.positions(activity) {
            let column = &self.packed[position as usize * self.stride()..][..2 + values.len()];
            let (their_numbers, their_codes) = column[2..].split_at(numbers.len());
            let mut cost = free;
            for (theirs, &ours) in their_numbers.iter().zip(numbers) {
                let gap = theirs.bitcast::<S::f32s>() - f32::from_bits(ours as u32);
                cost += if self.euclidean { gap * gap } else { gap.abs() };
            }
            for ((theirs, &ours), &weight) in their_codes.iter().zip(codes).zip(weights) {
                cost = theirs.simd_eq(ours).select(cost, cost + weight);
            }
            if self.euclidean {
                cost = cost.sqrt();
            }
            let gain = column[1] + norm - (cost + 0.5).to_int::<S::i32s>();
            row[position as usize] = column[0].simd_eq(activity as i32 + 1).select(gain, none);
        }
    }
}
