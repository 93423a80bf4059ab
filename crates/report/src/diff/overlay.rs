//! Several graphs laid out as one.

use std::collections::{BTreeMap, BTreeSet};

use tracekin_digraph::{Digraph, Edge};

use crate::layout::{Drawing, Link};
use crate::lettering::wrap;

pub(crate) struct Overlay {
    pub vertices: Vec<String>,
    pub edges: Vec<Edge>,
    pub drawing: Drawing,
}

impl Overlay {
    /// Chooses `limit` edges to draw. Two fifths are the commonest of all, and the rest are the commonest that some
    /// graph lacks.
    pub fn new(graphs: &[&Digraph], limit: usize) -> Self {
        let mut ranked: Vec<(&Edge, f64)> = shares(graphs).into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut differing, others): (Vec<_>, Vec<_>) = ranked
            .split_off(ranked.len().min(limit * 2 / 5))
            .into_iter()
            .partition(|(edge, _)| graphs.iter().any(|graph| !graph.edges().contains_key(*edge)));
        differing.extend(others);
        ranked.extend(differing);
        let mut vertices: BTreeSet<&String> =
            ranked.iter().take(limit).flat_map(|((source, target), _)| [source, target]).collect();
        if ranked.len() <= limit {
            vertices.extend(graphs.iter().flat_map(|graph| graph.vertices()).take(2 * limit));
        }
        ranked.truncate(limit);
        let vertices: Vec<String> = vertices.into_iter().cloned().collect();
        let position = |vertex: &String| vertices.partition_point(|other| other < vertex);
        let link = |&((source, target), importance): &(&Edge, f64)| Link {
            source: position(source),
            target: position(target),
            label: String::new(),
            importance,
        };
        let texts: Vec<Vec<String>> = vertices.iter().map(|vertex| wrap(vertex)).collect();
        let drawing = Drawing::new(&texts, ranked.iter().map(link).collect(), false);
        Self { edges: ranked.into_iter().map(|(edge, _)| edge.clone()).collect(), vertices, drawing }
    }
}

/// Every edge, with the largest share of cases that takes it in any of the graphs.
pub(crate) fn shares<'a>(graphs: &[&'a Digraph]) -> BTreeMap<&'a Edge, f64> {
    let mut shares = BTreeMap::new();
    for graph in graphs {
        for (edge, frequency) in graph.edges() {
            let share = shares.entry(edge).or_insert(0.0_f64);
            *share = share.max(frequency.cases as f64 / graph.cases() as f64);
        }
    }
    shares
}
