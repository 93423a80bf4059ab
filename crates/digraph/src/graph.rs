//! Directed graphs with named vertices.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Flow, Frequency};

/// A source and a target.
pub type Edge = (String, String);

/// A directed graph. Vertices are sorted by name, and edges by source, then target.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digraph {
    vertices: BTreeSet<String>,
    edges: BTreeMap<Edge, Frequency>,
    cases: u64,
}

impl Digraph {
    /// A graph of these edges, as if one case had taken them all.
    pub fn from_edges<'a>(edges: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut graph = Self { cases: 1, ..Self::default() };
        for (source, target) in edges {
            graph.vertices.extend([source.to_owned(), target.to_owned()]);
            let frequency = graph.edges.entry((source.to_owned(), target.to_owned())).or_default();
            *frequency = Frequency { count: frequency.count + 1, cases: 1 };
        }
        graph
    }

    /// The directly-follows graph of a group of cases, without its start and end. `activities` has the names.
    pub fn directly_follows(flow: &Flow, activities: &[String]) -> Self {
        let name = |activity: u32| activities[activity as usize].clone();
        Self {
            vertices: flow.activities().map(|(activity, _)| name(activity)).collect(),
            edges: flow
                .edges()
                .map(|((source, target), frequency)| ((name(source), name(target)), frequency))
                .collect(),
            cases: flow.cases(),
        }
    }

    /// The vertices, sorted.
    pub fn vertices(&self) -> &BTreeSet<String> {
        &self.vertices
    }

    /// The edges, sorted.
    pub fn edges(&self) -> &BTreeMap<Edge, Frequency> {
        &self.edges
    }

    /// The number of cases behind the graph.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// Without the edges that less than `min_share` of the cases take, and the vertices that leaves bare.
    pub fn without_rare_edges(&self, min_share: f64) -> Self {
        if min_share <= 0.0 {
            return self.clone();
        }
        let is_common = |frequency: &Frequency| frequency.cases as f64 / self.cases as f64 >= min_share;
        let common = self.edges.iter().filter(|(_, frequency)| is_common(frequency));
        let edges: BTreeMap<Edge, Frequency> = common.map(|(edge, frequency)| (edge.clone(), *frequency)).collect();
        let vertices = edges.keys().flat_map(|(source, target)| [source.clone(), target.clone()]).collect();
        Self { vertices, edges, cases: self.cases }
    }
}
