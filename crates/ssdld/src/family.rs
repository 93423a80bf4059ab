//! How a distance declares itself. Its flag's value, its Python type and its sentence in the report follow from this.

use std::fmt;

use tracekin_model::Traces;

use crate::costs::{CostKind, Costs};
use crate::definition::{Definition, Setup};

/// One of the values of `--distance`.
pub struct Family {
    /// That value.
    pub name: &'static str,
    /// The costs that it looks at.
    pub cost_kind: CostKind,
    /// Whether its scripts edit a trace's activities, and not other symbols such as edges.
    pub edits_activities: bool,
    /// What it measures, in sentences for the report, given its costs and the attributes in use.
    pub in_words: fn(&Costs, &[&str]) -> String,
    pub(crate) prepare: for<'a> fn(&'a Traces, &Setup<'_>) -> Box<dyn Definition + 'a>,
}

impl Family {
    pub(crate) const BY_EDITS: &str = "Two cases are as far apart as the edits it takes to turn one into the other";
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
