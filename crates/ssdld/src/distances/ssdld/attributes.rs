//! SSDLD with attributes, in 32-bit fixed point.
//!
//! Integer sums are exact, so the final subtraction cannot cancel, identical traces are at exactly
//! 0, and every back end gives the same bits. Only the rounding of each cost is an error. Where
//! its bound is too wide for a pair, which takes wildly uneven costs, the plain recurrence steps in.

use fearless_simd::prelude::*;

use super::gains::Gains;
use super::plain::Plain;
use super::sweep::Sweep;
use super::terms::Terms;
use crate::calibration::Calibration;
use crate::canvas::Canvas;
use crate::lanes::{RowCache, blocks};

/// Two traces' sizes add up to at most this many units, which leaves room for their rounding.
const MAX_UNITS: f64 = (i32::MAX - (1 << 20)) as f64;
/// Just within the promised 1e-4 × (1 + d). Its factor 1 + d covers the rounding of a divisor.
const TOLERANCE: f32 = 9.5e-5;
/// Where gaps are fine, the error may be this share of the distance at most.
const RELATIVE_TOLERANCE: f32 = 1e-3;
/// The relative error of a cost that is computed in single precision.
const FLOAT_ERROR: f32 = 4e-7;

pub(super) struct AttributeKernel {
    /// The units in a cost of 1.
    scale: f64,
    norms: Vec<i32>,
    sizes: Vec<i32>,
    terms: Terms,
    /// Whether distances must also be right in proportion to their size, however small they are.
    has_fine_gaps: bool,
    /// Whether the error bound holds for every pair, so that none needs checking.
    always_precise: bool,
}

impl AttributeKernel {
    pub fn new(plain: &Plain<'_>, calibration: Calibration) -> Self {
        let traces = plain.traces;
        let scale = (MAX_UNITS / (2.0 * calibration.largest)).log2().floor().min(100.0).exp2();
        let norms: Vec<i32> = plain.norms.iter().map(|norm| (norm * scale).round() as i32).collect();
        let size = |trace| traces.trace(trace).iter().map(|&event| norms[event as usize]).sum();
        Self {
            scale,
            sizes: (0..traces.len()).map(size).collect(),
            terms: Terms::new(traces, plain.costs.event_cost, scale),
            has_fine_gaps: calibration.has_fine_gaps,
            always_precise: plain.normalize
                && !calibration.has_fine_gaps
                && norms.iter().all(|&norm| norm as f32 * (TOLERANCE - FLOAT_ERROR) >= 0.5),
            norms,
        }
    }

    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, plain: &Plain<'_>, canvas: &mut Canvas<'_>) {
        let traces = plain.traces;
        let (cache, rows) = RowCache::new(canvas.rows.iter().map(|&row| traces.trace(row)));
        let swap_cost = (plain.costs.swap_cost * self.scale).round().min(MAX_UNITS) as i32;
        let mut sweep = Sweep::<S::i32s>::new(simd, cache, swap_cost);
        let mut gains = Gains::new(simd, traces, &self.terms, &self.norms);
        let unit = (1.0 / self.scale) as f32;
        for block in blocks(canvas.columns.len(), S::i32s::LEN) {
            let lanes = &canvas.columns[block.clone()];
            gains.load(lanes);
            sweep.start_block(gains.width(), &gains);
            let sizes = S::i32s::from_fn(simd, |lane| lanes.get(lane).map_or(0, |&trace| self.sizes[trace]));
            let lengths =
                S::f32s::from_fn(simd, |lane| lanes.get(lane).map_or(0.0, |&trace| traces.trace(trace).len() as f32));
            for row in 0..canvas.start_block(block.clone()) {
                let (trace, events) = (canvas.rows[row], rows.get(row));
                let both = sizes + self.sizes[trace];
                let units: S::f32s = (both - sweep.savings(events, &gains)).to_float();
                let both: S::f32s = both.to_float();
                let mut distances = if plain.normalize { units / both.max(1.0) } else { units * unit };
                if !self.always_precise {
                    let error = (lengths + events.len() as f32) * 0.5 + both * FLOAT_ERROR;
                    let allowed = if plain.normalize { both } else { units + self.scale as f32 } * TOLERANCE;
                    let allowed = if self.has_fine_gaps { allowed.min(units * RELATIVE_TOLERANCE) } else { allowed };
                    let doubtful = error.simd_gt(allowed).to_bitmask();
                    if doubtful != 0 {
                        recompute(plain, trace, lanes, doubtful, distances.as_mut_slice());
                    }
                }
                match canvas.distances(row) {
                    whole if whole.len() == S::f32s::LEN => distances.store_slice(whole),
                    part => part.copy_from_slice(&distances.as_slice()[..lanes.len()]),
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

#[cfg(test)]
mod tests {
    use tracekin_model::{Attribute, AttributeKind, TracesBuilder};

    use super::*;

    #[test]
    fn one_very_long_trace_does_not_send_every_pair_to_the_plain_recurrence() {
        let attribute = Attribute { name: "x".into(), kind: AttributeKind::Number, weight: 1.0 };
        let mut builder = TracesBuilder::new(vec!["a".into()], vec![attribute]);
        (0..100_000).for_each(|event| builder.push_event(0, &[f64::from(event % 10) / 10.0]));
        builder.end_case(1);
        let traces = builder.finish().traces;
        let plain = Plain::new(&traces, crate::SsdldCosts::default(), true);
        assert!(AttributeKernel::new(&plain, super::super::calibrate::of_plain(&plain)).always_precise);
    }
}
