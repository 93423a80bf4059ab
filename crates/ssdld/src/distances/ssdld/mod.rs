//! The semi-structured Damerau-Levenshtein distance, from O. Hundogan's thesis on CREATED.
//!
//! Inserting or deleting an event x costs ‖x‖, matching two events of one activity costs what their
//! attributes differ by, and substituting costs a deletion plus an insertion. Transposing two
//! neighbours costs their two matches plus the swap cost. With a swap cost of 0, different traces
//! can be at distance 0 and the triangle inequality fails.

mod activities;
mod attributes;
mod gains;
mod plain;
mod sweep;
mod terms;

use serde::{Deserialize, Serialize};
use tracekin_model::Traces;

use self::activities::ActivityKernel;
use self::attributes::AttributeKernel;
use self::plain::Plain;
use super::{Definition, activity_names};
use crate::backend::dispatch;
use crate::canvas::Canvas;
use crate::recurrence;
use crate::{Backend, Step};

/// How the gaps δ between two events' attributes, with weights w, add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EventCost {
    /// √(Σ w δ²)
    #[default]
    Euclidean,
    /// Σ w δ
    Manhattan,
    /// Σ w over the attributes that differ
    Hamming,
}

/// The parameters of SSDLD.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(EventCost, f64, f64)", into = "(EventCost, f64, f64)")]
pub struct SsdldCosts {
    event_cost: EventCost,
    activity_weight: f64,
    swap_cost: f64,
}

impl SsdldCosts {
    /// `None` unless both numbers are finite and not negative.
    pub fn new(event_cost: EventCost, activity_weight: f64, swap_cost: f64) -> Option<Self> {
        let valid = [activity_weight, swap_cost].iter().all(|cost| (0.0..f64::INFINITY).contains(cost));
        valid.then_some(Self { event_cost, activity_weight, swap_cost })
    }
}

impl Default for SsdldCosts {
    fn default() -> Self {
        Self { event_cost: EventCost::Euclidean, activity_weight: 1.0, swap_cost: 0.0 }
    }
}

impl TryFrom<(EventCost, f64, f64)> for SsdldCosts {
    type Error = &'static str;

    fn try_from((event_cost, activity_weight, swap_cost): (EventCost, f64, f64)) -> Result<Self, Self::Error> {
        Self::new(event_cost, activity_weight, swap_cost).ok_or("a cost is negative")
    }
}

impl From<SsdldCosts> for (EventCost, f64, f64) {
    fn from(costs: SsdldCosts) -> Self {
        (costs.event_cost, costs.activity_weight, costs.swap_cost)
    }
}

enum Kernel {
    Activities(ActivityKernel),
    Attributes(AttributeKernel),
}

pub(super) struct Ssdld<'a> {
    plain: Plain<'a>,
    kernel: Kernel,
    backend: Backend,
}

impl<'a> Ssdld<'a> {
    pub fn new(traces: &'a Traces, costs: SsdldCosts, normalize: bool, backend: Backend) -> Self {
        let plain = Plain::new(traces, costs, normalize);
        let kernel = ActivityKernel::new(&plain)
            .map_or_else(|| Kernel::Attributes(AttributeKernel::new(&plain)), Kernel::Activities);
        Self { plain, kernel, backend }
    }
}

impl Definition for Ssdld<'_> {
    fn length(&self, trace: usize) -> usize {
        self.plain.traces.trace(trace).len()
    }

    fn symbols(&self, trace: usize) -> Vec<String> {
        activity_names(self.plain.traces, trace)
    }

    fn plain(&self, a: usize, b: usize) -> f64 {
        self.plain.distance(a, b)
    }

    fn script(&self, a: usize, b: usize) -> Vec<Step> {
        recurrence::script(&self.plain.pair(a, b))
    }

    fn lanes(&self, _: usize) -> usize {
        match self.kernel {
            Kernel::Activities(_) => 32,
            Kernel::Attributes(_) => 16,
        }
    }

    fn fill(&self, canvas: &mut Canvas<'_>) {
        match &self.kernel {
            Kernel::Activities(kernel) => dispatch!(self.backend, simd => kernel.fill(simd, &self.plain, canvas)),
            Kernel::Attributes(kernel) => dispatch!(self.backend, simd => kernel.fill(simd, &self.plain, canvas)),
        }
    }
}
