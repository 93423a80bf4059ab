//! The semi-structured Damerau-Levenshtein distance, from O. Hundogan's thesis on CREATED.
//!
//! Inserting or deleting an event x costs ‖x‖, matching two events of one activity costs what their
//! attributes differ by, and substituting costs a deletion plus an insertion. Transposing two
//! neighbours costs their two matches plus the swap cost. With a swap cost of 0, different traces
//! can be at distance 0 and the triangle inequality fails.

mod activities;
mod attributes;
mod sweep;
mod terms;

use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};
use tracekin_model::{AttributeKind, Traces};

use self::activities::ActivityKernel;
use self::attributes::AttributeKernel;
use super::{Definition, activity_names, normalized};
use crate::recurrence::{self, EditCosts};
use crate::tiling::Tile;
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

/// The definition, in double precision.
struct Plain<'a> {
    traces: &'a Traces,
    costs: SsdldCosts,
    normalize: bool,
    /// ‖x‖ for each event.
    norms: Vec<f64>,
}

impl<'a> Plain<'a> {
    fn new(traces: &'a Traces, costs: SsdldCosts, normalize: bool) -> Self {
        let mut plain = Self { traces, costs, normalize, norms: Vec::new() };
        let missing = vec![0.0; traces.attributes().len()];
        let norm = |event| plain.gap(traces.values(event), &missing, costs.activity_weight);
        plain.norms = (0..traces.distinct_events() as u32).map(norm).collect();
        plain
    }

    /// The cost between two vectors, with `activity` as one more gap.
    #[inline]
    fn gap(&self, x: &[f64], y: &[f64], activity: f64) -> f64 {
        let gaps =
            self.traces.attributes().iter().zip(x.iter().zip(y)).map(|(attribute, (x, y))| match attribute.kind {
                AttributeKind::Number => (attribute.weight, (x - y).abs()),
                AttributeKind::Category => (attribute.weight, f64::from(x != y)),
            });
        match self.costs.event_cost {
            EventCost::Euclidean => {
                gaps.fold(activity * activity, |sum, (weight, gap)| sum + weight * gap * gap).sqrt()
            }
            EventCost::Manhattan => gaps.fold(activity, |sum, (weight, gap)| sum + weight * gap),
            EventCost::Hamming => gaps.fold(activity, |sum, (weight, gap)| sum + weight * f64::from(gap > 0.0)),
        }
    }

    /// Σ ‖x‖ over a trace.
    fn size(&self, trace: usize) -> f64 {
        self.traces.trace(trace).iter().map(|&event| self.norms[event as usize]).sum()
    }

    fn pair(&self, a: usize, b: usize) -> Pair<'_> {
        let events = |trace| {
            let look_up = |&id: &u32| Event { id, activity: self.traces.activity(id), norm: self.norms[id as usize] };
            self.traces.trace(trace).iter().map(look_up).collect()
        };
        Pair { plain: self, a: events(a), b: events(b) }
    }

    fn distance(&self, a: usize, b: usize) -> f64 {
        let distance = recurrence::distance(&self.pair(a, b));
        if self.normalize { normalized(distance, self.size(a) + self.size(b)) } else { distance }
    }
}

struct Event {
    id: u32,
    activity: u32,
    norm: f64,
}

struct Pair<'a> {
    plain: &'a Plain<'a>,
    a: Vec<Event>,
    b: Vec<Event>,
}

impl Pair<'_> {
    #[inline]
    fn cost(&self, i: usize, j: usize) -> f64 {
        self.plain.gap(self.plain.traces.values(self.a[i].id), self.plain.traces.values(self.b[j].id), 0.0)
    }
}

impl EditCosts for Pair<'_> {
    fn lengths(&self) -> (usize, usize) {
        (self.a.len(), self.b.len())
    }
    #[inline]
    fn same_symbol(&self, i: usize, j: usize) -> bool {
        self.a[i].activity == self.b[j].activity
    }
    #[inline]
    fn delete(&self, i: usize) -> f64 {
        self.a[i].norm
    }
    #[inline]
    fn insert(&self, j: usize) -> f64 {
        self.b[j].norm
    }
    #[inline]
    fn align(&self, i: usize, j: usize) -> f64 {
        if self.same_symbol(i, j) { self.cost(i, j) } else { self.delete(i) + self.insert(j) }
    }
    #[inline]
    fn transpose(&self, i: usize, j: usize) -> f64 {
        self.cost(i, j - 1) + self.cost(i - 1, j) + self.plain.costs.swap_cost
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

    fn fill(&self, tile: &mut Tile<'_>) {
        match &self.kernel {
            Kernel::Activities(kernel) => dispatch!(self.backend.level, simd => kernel.fill(simd, &self.plain, tile)),
            Kernel::Attributes(kernel) => dispatch!(self.backend.level, simd => kernel.fill(simd, &self.plain, tile)),
        }
    }
}
