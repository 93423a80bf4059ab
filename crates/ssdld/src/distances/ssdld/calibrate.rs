//! Finds the [`Calibration`] that some traces need.

use tracekin_model::{AttributeKind, Traces};

use super::plain::Plain;
use crate::calibration::Calibration;
use crate::costs::SsdldCosts;

/// With scaled numbers an event costs about 1. Past this cost, its numbers must be unscaled or heavily weighted.
const LARGE_NORM: f64 = 100.0;
/// A typical gap below this share of an event's cost is near the kernel's rounding error.
const FINE_GAP: f64 = 1e-4;
const SURVEYED_EVENTS: usize = 1000;

pub(crate) fn calibrate(traces: &Traces, costs: SsdldCosts) -> Calibration {
    of_plain(&Plain::new(traces, costs, false))
}

pub(super) fn of_plain(plain: &Plain<'_>) -> Calibration {
    let (all, attributes) = (0..plain.traces.len(), plain.traces.attributes());
    let largest_norm = plain.norms.iter().copied().fold(0.0, f64::max);
    let is_fine = |index: usize| {
        let gap = plain.costs.event_cost.factor(attributes[index].weight) * typical_gap(plain.traces, index);
        gap > 0.0 && (largest_norm > LARGE_NORM || gap < FINE_GAP * largest_norm)
    };
    Calibration {
        largest: all.clone().map(|trace| plain.size(trace)).fold(0.0, f64::max),
        longest: all.map(|trace| plain.traces.trace(trace).len()).max().unwrap_or(0),
        has_fine_gaps: (0..attributes.len()).any(is_fine),
    }
}

/// For a number, the gap between the quartiles of its distinct values, which outliers do not widen.
fn typical_gap(traces: &Traces, attribute: usize) -> f64 {
    if traces.attributes()[attribute].kind == AttributeKind::Category {
        return 1.0;
    }
    let all = (0..traces.distinct_events() as u32).map(|event| traces.values(event)[attribute]);
    // A missing value is 0, and most events lack most attributes.
    let present: Vec<f64> = all.filter(|value| *value != 0.0).collect();
    let mut values: Vec<f64> = present.iter().copied().step_by(1 + present.len() / SURVEYED_EVENTS).collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    match values.len() {
        0 => 0.0,
        1 => values[0].abs(),
        count => values[(3 * (count - 1) / 4).max(1)] - values[(count - 1) / 4],
    }
}

/// For each trace, how often `calibration` must be doubled to have room for it.
pub(crate) fn doublings(traces: &Traces, costs: SsdldCosts, calibration: Calibration) -> Vec<usize> {
    let plain = Plain::new(traces, costs, false);
    let needed = |trace: usize| {
        let (size, length) = (plain.size(trace), traces.trace(trace).len());
        let wider = std::iter::successors(Some(calibration), |calibration| Some(calibration.doubled()));
        wider.take_while(|calibration| size > calibration.largest || length > calibration.longest).count()
    };
    (0..traces.len()).map(needed).collect()
}
