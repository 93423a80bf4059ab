//! SSDLD as it is defined, in double precision: the twin of the kernels, and their yardstick.

use tracekin_model::{AttributeKind, Traces};

use crate::costs::{EventCost, SsdldCosts};
use crate::definition::normalized;
use crate::recurrence::{self, EditCosts};

pub(super) struct Plain<'a> {
    pub traces: &'a Traces,
    pub costs: SsdldCosts,
    pub normalize: bool,
    /// ‖x‖ for each event.
    pub norms: Vec<f64>,
    /// Each attribute's weight, and the cap on its gap. Two different categories have codes that differ by 1 or more,
    /// so their cap is 1.
    parts: Vec<(f64, f64)>,
}

impl<'a> Plain<'a> {
    pub fn new(traces: &'a Traces, costs: SsdldCosts, normalize: bool) -> Self {
        let cap = |kind| if kind == AttributeKind::Category { 1.0 } else { f64::INFINITY };
        let parts = traces.attributes().iter().map(|attribute| (attribute.weight, cap(attribute.kind))).collect();
        let mut plain = Self { traces, costs, normalize, norms: Vec::new(), parts };
        let missing = vec![0.0; traces.attributes().len()];
        let norm = |event| plain.gap(traces.values(event), &missing, costs.activity_weight);
        plain.norms = (0..traces.distinct_events() as u32).map(norm).collect();
        plain
    }

    /// The cost between two vectors, with `activity` as one more gap.
    #[inline]
    fn gap(&self, x: &[f64], y: &[f64], activity: f64) -> f64 {
        let gaps = self.parts.iter().zip(x.iter().zip(y)).map(|(&(weight, cap), (x, y))| {
            let gap = (x - y).abs();
            (weight, if gap < cap { gap } else { cap })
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
    pub fn size(&self, trace: usize) -> f64 {
        self.traces.trace(trace).iter().map(|&event| self.norms[event as usize]).sum()
    }

    pub fn pair(&self, a: usize, b: usize) -> impl EditCosts {
        let look_up = |&id: &u32| Event { id, activity: self.traces.activity(id), norm: self.norms[id as usize] };
        let (a, b) = (self.traces.trace(a), self.traces.trace(b));
        Pair { plain: self, events: a.iter().chain(b).map(look_up).collect(), split: a.len() }
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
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
    /// Those of a, and from `split` on those of b.
    events: Vec<Event>,
    split: usize,
}

impl Pair<'_> {
    #[inline]
    fn cost(&self, i: usize, j: usize) -> f64 {
        let values = |event: usize| self.plain.traces.values(self.events[event].id);
        self.plain.gap(values(i), values(self.split + j), 0.0)
    }
}

impl EditCosts for Pair<'_> {
    fn lengths(&self) -> (usize, usize) {
        (self.split, self.events.len() - self.split)
    }

    #[inline]
    fn same_symbol(&self, i: usize, j: usize) -> bool {
        self.events[i].activity == self.events[self.split + j].activity
    }

    #[inline]
    fn delete(&self, i: usize) -> f64 {
        self.events[i].norm
    }

    #[inline]
    fn insert(&self, j: usize) -> f64 {
        self.events[self.split + j].norm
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
