//! The 32-bit fixed point in which the kernels for attributes count.
//!
//! Integer sums are exact, so the final subtraction cannot cancel, identical traces are at exactly
//! 0, and every back end gives the same bits. Only the rounding of each cost is an error. Where
//! its bound is too wide for a pair, which takes wildly uneven costs, the plain recurrence steps in.

use fearless_simd::prelude::*;
use tracekin_model::Traces;

use super::plain::Plain;
use super::terms::Terms;
use crate::calibration::Calibration;

/// Two traces' sizes add up to at most this many units, which leaves room for their rounding.
const MAX_UNITS: f64 = (i32::MAX - (1 << 20)) as f64;
/// Just within the promised 1e-4 × (1 + d). Its factor 1 + d covers the rounding of a divisor.
const TOLERANCE: f32 = 9.5e-5;
/// Where gaps are fine, the error may be this share of the distance at most.
const RELATIVE_TOLERANCE: f32 = 1e-3;
/// The relative error of a cost that is computed in single precision.
const FLOAT_ERROR: f32 = 4e-7;

pub(super) struct FixedPoint {
    /// The units in a cost of 1.
    scale: f64,
    /// Of each event.
    pub norms: Vec<i32>,
    /// Of each trace.
    sizes: Vec<i32>,
    pub terms: Terms,
    pub swap_cost: i32,
    /// Whether distances must also be right in proportion to their size, however small they are.
    has_fine_gaps: bool,
    /// Whether the error bound holds for every pair, so that none needs checking.
    pub always_precise: bool,
}

/// The sizes and lengths of the traces in one vector.
#[derive(Clone, Copy)]
pub(super) struct LaneSizes<S: Simd> {
    sizes: S::i32s,
    lengths: S::f32s,
}

impl<S: Simd> LaneSizes<S> {
    #[inline(always)]
    pub fn new(simd: S, traces: &Traces, units: &FixedPoint, lanes: &[usize]) -> Self {
        let mut new = Self { sizes: S::i32s::splat(simd, 0), lengths: S::f32s::splat(simd, 0.0) };
        for (lane, &trace) in lanes.iter().enumerate() {
            (new.sizes[lane], new.lengths[lane]) = (units.sizes[trace], traces.trace(trace).len() as f32);
        }
        new
    }
}

impl FixedPoint {
    pub fn new(plain: &Plain<'_>, calibration: Calibration) -> Self {
        let traces = plain.traces;
        let scale = (MAX_UNITS / (2.0 * calibration.largest)).log2().floor().min(100.0).exp2();
        let norms: Vec<i32> = plain.norms.iter().map(|norm| (norm * scale).round() as i32).collect();
        let size = |trace| traces.trace(trace).iter().map(|&event| norms[event as usize]).sum();
        Self {
            scale,
            sizes: (0..traces.len()).map(size).collect(),
            terms: Terms::new(traces, plain.costs.event_cost, scale),
            swap_cost: (plain.costs.swap_cost * scale).round().min(MAX_UNITS) as i32,
            has_fine_gaps: calibration.has_fine_gaps,
            always_precise: plain.normalize
                && !calibration.has_fine_gaps
                && norms.iter().all(|&norm| norm as f32 * (TOLERANCE - FLOAT_ERROR) >= 0.5),
            norms,
        }
    }

    /// Turns the savings between `trace` and each of `lanes` into their distances.
    #[inline(always)]
    pub fn write<S: Simd, const N: usize>(
        &self,
        plain: &Plain<'_>,
        trace: usize,
        lanes: &[usize],
        sizes: &[LaneSizes<S>; N],
        savings: [S::i32s; N],
        out: &mut [f32],
    ) {
        let (size, width) = (self.sizes[trace], S::f32s::LEN);
        if self.always_precise && out.len() == N * width {
            for vector in 0..N {
                let both = sizes[vector].sizes + size;
                let (units, both): (S::f32s, S::f32s) = ((both - savings[vector]).to_float(), both.to_float());
                (units / both.max(1.0)).store_slice(&mut out[vector * width..][..width]);
            }
            return;
        }
        let vectors = out.chunks_mut(width).zip(lanes.chunks(width)).zip(sizes.iter().zip(savings));
        for ((out, lanes), (sizes, savings)) in vectors {
            let both = sizes.sizes + size;
            let (units, both): (S::f32s, S::f32s) = ((both - savings).to_float(), both.to_float());
            let distances = if plain.normalize { units / both.max(1.0) } else { units * (1.0 / self.scale) as f32 };
            match out.len() == width {
                true => distances.store_slice(out),
                false => out.copy_from_slice(&distances.as_slice()[..lanes.len()]),
            }
            if !self.always_precise {
                let error = (sizes.lengths + plain.traces.trace(trace).len() as f32) * 0.5 + both * FLOAT_ERROR;
                let allowed = if plain.normalize { both } else { units + self.scale as f32 } * TOLERANCE;
                let allowed = if self.has_fine_gaps { allowed.min(units * RELATIVE_TOLERANCE) } else { allowed };
                let doubtful = error.simd_gt(allowed).to_bitmask();
                if doubtful != 0 {
                    recompute(plain, trace, lanes, doubtful, out);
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
        assert!(FixedPoint::new(&plain, super::super::calibrate::of_plain(&plain)).always_precise);
    }
}
