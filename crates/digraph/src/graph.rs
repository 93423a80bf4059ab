//! Directed graphs with named vertices.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use crate::Variants;

/// A source and a target.
pub type Edge = (String, String);

/// How often an edge is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frequency {
    /// In all.
    pub count: u64,
    /// By how many cases.
    pub cases: u64,
}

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

    /// A graph of edges that were counted over so many cases.
    pub fn from_frequencies(edges: BTreeMap<Edge, Frequency>, cases: u64) -> Self {
        let vertices = edges.keys().flat_map(|(source, target)| [source.clone(), target.clone()]).collect();
        Self { vertices, edges, cases }
    }

    /// The directly-follows graph of a group of cases, given as variants and their counts.
    pub fn directly_follows(variants: &Variants, members: &[(usize, u64)]) -> Self {
        let mut edges: HashMap<(u32, u32), (Frequency, usize)> = HashMap::default();
        let mut occurs = vec![false; variants.activities().len()];
        for (position, &(variant, cases)) in members.iter().enumerate() {
            let activities = variants.get(variant);
            activities.iter().for_each(|&activity| occurs[activity as usize] = true);
            for pair in activities.windows(2) {
                let (frequency, last_seen) =
                    edges.entry((pair[0], pair[1])).or_insert((Frequency::default(), usize::MAX));
                frequency.count += cases;
                if std::mem::replace(last_seen, position) != position {
                    frequency.cases += cases;
                }
            }
        }
        let name = |activity: u32| variants.activities()[activity as usize].clone();
        Self {
            vertices: (0..occurs.len() as u32).filter(|&activity| occurs[activity as usize]).map(name).collect(),
            edges: edges
                .into_iter()
                .map(|((source, target), (frequency, _))| ((name(source), name(target)), frequency))
                .collect(),
            cases: members.iter().map(|(_, cases)| cases).sum(),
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
        Self::from_frequencies(common.map(|(edge, frequency)| (edge.clone(), *frequency)).collect(), self.cases)
    }
}
