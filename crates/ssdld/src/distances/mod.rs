//! The distances. Each implements [`Definition`], and gets tiling, threads and the matrix for free.

mod digraph;
mod ssdld;
mod unit;
mod weighted;

use serde::{Deserialize, Serialize};
use tracekin_model::Traces;

pub use self::ssdld::{EventCost, SsdldCosts};
pub use self::weighted::CostTable;
use crate::canvas::Canvas;
use crate::{Backend, Step};

/// A family of edit costs. Despite the name, none but `Levenshtein` need obey the triangle inequality.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// The semi-structured Damerau-Levenshtein distance, on whole events.
    Ssdld(SsdldCosts),
    /// Insertions, deletions, substitutions and transpositions of activities, each at 1.
    Osa,
    /// Insertions, deletions and substitutions of activities, each at 1.
    Levenshtein,
    /// Levenshtein with costs by activity.
    Weighted(CostTable),
    /// Levenshtein between the sorted edges of the traces' directly-follows graphs.
    Digraph,
}

/// A distance between traces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distance {
    /// The edit costs.
    pub metric: Metric,
    /// Whether to divide by the size of the two traces.
    pub normalize: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Mean,
}

/// What a distance provides once it is prepared for a set of traces.
pub(crate) trait Definition: Send + Sync {
    /// The number of symbols in a trace.
    fn length(&self, trace: usize) -> usize;
    fn symbols(&self, trace: usize) -> Vec<String>;
    /// The plain twin of `fill`.
    fn plain(&self, a: usize, b: usize) -> f64;
    fn script(&self, a: usize, b: usize) -> Vec<Step>;
    /// How many traces like this one share the widest vector.
    fn lanes(&self, trace: usize) -> usize;
    /// The fast path.
    fn fill(&self, canvas: &mut Canvas<'_>);
    fn may_be_infinite(&self) -> bool {
        false
    }
}

impl Distance {
    pub(crate) fn prepare<'a>(
        &self,
        traces: &'a Traces,
        direction: Direction,
        backend: Backend,
    ) -> Box<dyn Definition + 'a> {
        let unit = |sequences, transpositions| unit::Unit::new(sequences, transpositions, self.normalize, backend);
        match &self.metric {
            Metric::Ssdld(costs) => Box::new(ssdld::Ssdld::new(traces, *costs, self.normalize, backend)),
            Metric::Osa => Box::new(unit(unit::Sequences::of_activities(traces), true)),
            Metric::Levenshtein => Box::new(unit(unit::Sequences::of_activities(traces), false)),
            Metric::Digraph => Box::new(unit(digraph::edge_sequences(traces), false)),
            Metric::Weighted(table) => {
                Box::new(weighted::Weighted::new(traces, table, direction, self.normalize, backend))
            }
        }
    }
}

fn activity_names(traces: &Traces, trace: usize) -> Vec<String> {
    traces.variant(trace).map(|activity| traces.activities()[activity as usize].clone()).collect()
}

/// `distance` over `size`. Where the size is 0 there is nothing to divide by.
#[inline(always)]
fn normalized(distance: f64, size: f64) -> f64 {
    if size > 0.0 { distance / size } else { distance }
}
