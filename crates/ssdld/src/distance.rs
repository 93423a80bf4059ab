//! A distance with all of its settings, as a run stores it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tracekin_model::Traces;

use crate::Backend;
use crate::calibration::Calibration;
use crate::costs::{CostKind, CostTable, Costs, SsdldCosts};
use crate::definition::{Definition, Direction, Setup};
use crate::distances::{FAMILIES, calibrate, doublings};
use crate::family::Family;

/// A family of edits with their costs. Despite the name, only `levenshtein` must obey the triangle inequality.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredMetric", into = "StoredMetric")]
pub struct Metric {
    /// The edits.
    pub family: &'static Family,
    /// Their costs, of which the family looks at one kind.
    pub costs: Costs,
}

impl Metric {
    /// The family of this name, at the default costs.
    pub fn named(name: &str) -> Option<Self> {
        FAMILIES.iter().find(|family| family.name == name).map(|&family| Self { family, costs: Costs::default() })
    }
}

/// The family's name alone, or as the key of the costs that it looks at.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredMetric {
    Unit(String),
    Events(BTreeMap<String, SsdldCosts>),
    Table(BTreeMap<String, CostTable>),
}

impl From<Metric> for StoredMetric {
    fn from(Metric { family, costs }: Metric) -> Self {
        let name = family.name.to_owned();
        match family.cost_kind {
            CostKind::Unit => Self::Unit(name),
            CostKind::Events => Self::Events([(name, costs.events)].into()),
            CostKind::Table => Self::Table([(name, costs.table)].into()),
        }
    }
}

impl TryFrom<StoredMetric> for Metric {
    type Error = String;

    fn try_from(stored: StoredMetric) -> Result<Self, String> {
        let mut costs = Costs::default();
        let name;
        match stored {
            StoredMetric::Unit(alone) => name = alone,
            StoredMetric::Events(mut keyed) => (name, costs.events) = keyed.pop_first().unwrap_or_default(),
            StoredMetric::Table(mut keyed) => (name, costs.table) = keyed.pop_first().unwrap_or_default(),
        }
        Self::named(&name).map(|metric| Self { costs, ..metric }).ok_or(format!("there is no distance {name:?}"))
    }
}

/// A distance between traces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distance {
    /// The edits and their costs.
    pub metric: Metric,
    /// Whether to divide by the size of the two traces.
    pub normalize: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    calibration: Option<Calibration>,
}

impl Distance {
    /// A distance whose rounding suits whichever traces it is given.
    pub fn new(metric: Metric, normalize: bool) -> Self {
        Self { metric, normalize, calibration: None }
    }

    /// This distance, with its rounding fixed to what suits `traces`, unless that is fixed already.
    pub fn calibrated(&self, traces: &Traces) -> Self {
        let is_rounded = self.metric.family.cost_kind == CostKind::Events;
        let own = || is_rounded.then(|| calibrate(traces, self.metric.costs.events));
        Self { calibration: self.calibration.or_else(own), ..self.clone() }
    }

    /// Whether two traces are always at the same distance, to the last bit, whichever others are measured.
    pub fn is_repeatable(&self) -> bool {
        self.calibration.is_some() || self.metric.family.cost_kind != CostKind::Events
    }

    /// Sorts traces into groups, each with the distance to measure it by.
    ///
    /// A trace that is larger than any in the calibration needs coarser rounding. Measuring it apart
    /// keeps it from changing the distances of the others.
    pub fn groups(&self, traces: &Traces) -> Vec<(Self, Vec<usize>)> {
        let Some(calibration) = self.calibration else { return vec![(self.clone(), (0..traces.len()).collect())] };
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (trace, times) in doublings(traces, self.metric.costs.events, calibration).into_iter().enumerate() {
            groups.entry(times).or_default().push(trace);
        }
        let widened = |times| (0..times).fold(calibration, |calibration, _| calibration.doubled());
        groups
            .into_iter()
            .map(|(times, group)| (Self { calibration: Some(widened(times)), ..self.clone() }, group))
            .collect()
    }

    pub(crate) fn prepare<'a>(
        &self,
        traces: &'a Traces,
        direction: Direction,
        backend: Backend,
    ) -> Box<dyn Definition + 'a> {
        let Self { ref metric, normalize, calibration } = *self;
        (metric.family.prepare)(traces, &Setup { costs: &metric.costs, direction, normalize, calibration, backend })
    }
}
