//! The Levenshtein distance: insertions, deletions and substitutions of activities, each at 1.

use super::unit::{Sequences, Unit};
use crate::costs::CostKind;
use crate::family::Family;

pub(super) static LEVENSHTEIN: Family = Family {
    name: "levenshtein",
    cost_kind: CostKind::Unit,
    edits_activities: true,
    in_words: |_, _| {
        format!("{}: adding, removing or replacing a step (Levenshtein). Attributes do not count.", Family::BY_EDITS)
    },
    prepare: |traces, setup| Box::new(Unit::new(Sequences::of_activities(traces), false, setup)),
};
