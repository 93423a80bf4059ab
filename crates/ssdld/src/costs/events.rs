//! The costs of editing whole events.

use serde::{Deserialize, Serialize};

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

impl EventCost {
    /// What a gap in an attribute of this weight is multiplied by, if it is the only gap.
    pub(crate) fn factor(self, weight: f64) -> f64 {
        if self == Self::Euclidean { weight.sqrt() } else { weight }
    }
}

/// The parameters of SSDLD.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(EventCost, f64, f64)", into = "(EventCost, f64, f64)")]
pub struct SsdldCosts {
    pub(crate) event_cost: EventCost,
    pub(crate) activity_weight: f64,
    pub(crate) swap_cost: f64,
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
