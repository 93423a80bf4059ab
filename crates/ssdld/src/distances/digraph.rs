//! The `digraph` distance: Levenshtein between two traces' sorted lists of directly-follows edges.
//!
//! This is the `edges` algorithm of I. Jordaan, "Edit Distance Based Digraph Similarity" (2014).
//! Vertices sort by name, with the start vertex first and the end vertex last.

use std::collections::BTreeSet;

use tracekin_model::Traces;

use super::unit::{Sequences, Unit};
use crate::costs::CostKind;
use crate::family::Family;

pub(super) static DIGRAPH: Family = Family {
    name: "digraph",
    cost_kind: CostKind::Unit,
    edits_activities: false,
    in_words: |_, _| "Two cases are as far apart as their own process maps, however often a loop repeats.".to_owned(),
    prepare: |traces, setup| Box::new(Unit::new(edge_sequences(traces), false, setup)),
};

fn edge_sequences(traces: &Traces) -> Sequences {
    let mut names: Vec<&str> = traces.activities().iter().map(String::as_str).collect();
    names.sort_unstable();
    let vertex: Vec<usize> =
        traces.activities().iter().map(|name| 1 + names.partition_point(|other| *other < name.as_str())).collect();
    names.insert(0, "(start)");
    names.push("(end)");

    let edges_of = |trace: usize| {
        let path = traces.variant(trace).map(|activity| vertex[activity as usize]);
        [0].into_iter().chain(path.clone()).zip(path.chain([names.len() - 1]))
    };
    let mut edges = BTreeSet::new();
    edges.extend((0..traces.len()).flat_map(edges_of));
    let edges: Vec<(usize, usize)> = edges.into_iter().collect();
    let symbols_of = |trace| {
        let symbol = |edge| edges.partition_point(|&other| other < edge) as u32;
        edges_of(trace).map(symbol).collect::<BTreeSet<u32>>()
    };
    let labels = edges.iter().map(|&(source, target)| format!("{} → {}", names[source], names[target]));
    Sequences::new(labels.collect(), (0..traces.len()).map(symbols_of))
}
