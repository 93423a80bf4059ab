//! The optimal string alignment: insertions, deletions, substitutions and transpositions of activities, each at 1.

use super::unit::{Sequences, Unit};
use crate::costs::CostKind;
use crate::family::Family;

pub(super) static OSA: Family = Family {
    name: "osa",
    cost_kind: CostKind::Unit,
    edits_activities: true,
    in_words: |_, _| {
        format!("{}: adding, removing, replacing or swapping steps (OSA). Attributes do not count.", Family::BY_EDITS)
    },
    prepare: |traces, setup| Box::new(Unit::new(Sequences::of_activities(traces), true, setup)),
};
