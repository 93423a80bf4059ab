//! What a distance must provide. Tiling, threads and the matrix are then done for it.

use tracekin_model::Traces;

use crate::calibration::Calibration;
use crate::canvas::Canvas;
use crate::costs::Costs;
use crate::{Backend, Step};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    /// From the first trace to the second.
    Forward,
    /// The mean of both directions.
    Mean,
}

/// How a distance is to be prepared for a set of traces.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub costs: &'a Costs,
    pub direction: Direction,
    pub normalize: bool,
    pub calibration: Option<Calibration>,
    pub backend: Backend,
}

/// A distance that is prepared for a set of traces.
pub(crate) trait Definition: Send + Sync {
    /// The number of symbols in a trace.
    fn length(&self, trace: usize) -> usize;
    fn symbols(&self, trace: usize) -> Vec<String>;
    /// The plain twin of `fill`.
    fn plain(&self, a: usize, b: usize) -> f64;
    fn script(&self, a: usize, b: usize) -> Vec<Step>;
    /// How many traces of this one's length fit side by side in the widest vector.
    fn lanes(&self, trace: usize) -> usize;
    /// The fast path, which measures every pair of the canvas.
    fn fill(&self, canvas: &mut Canvas<'_>);
    /// See [`crate::Measure::is_quick`].
    fn is_quick(&self) -> bool {
        false
    }
    fn may_be_infinite(&self) -> bool {
        false
    }
}

pub(crate) fn activity_names(traces: &Traces, trace: usize) -> Vec<String> {
    traces.variant(trace).map(|activity| traces.activities()[activity as usize].clone()).collect()
}

/// `distance` over `size`. Where the size is 0 there is nothing to divide by.
#[inline(always)]
pub(crate) fn normalized(distance: f64, size: f64) -> f64 {
    if size > 0.0 { distance / size } else { distance }
}
