//! Edit distances between directed graphs, from I. Jordaan, "Edit Distance Based Digraph
//! Similarity" (University of Pretoria, 2014). Self-loops are ordinary edges.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Digraph, Edge, Edit, EditKind, levenshtein};

/// A script keeps one byte per cell.
const MAX_SCRIPT_CELLS: u128 = 1 << 30;
/// About a minute of the bit-parallel distance.
const MAX_DISTANCE_CELLS: u128 = 1 << 41;

/// How two graphs are written as lists for Levenshtein.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    /// The edge lists, flattened to vertices. Gives no operations.
    VertexString,
    /// The adjacency matrices, row by row. Gives no operations.
    Adjacency,
    /// The edge lists, an edge being one symbol.
    #[default]
    Edges,
    /// The vertex lists, and then the edge lists that result. Not symmetric.
    TwoFactor,
}

/// The distance between two graphs, and the edits behind it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct GraphDiff {
    /// The number of edits.
    pub distance: usize,
    /// Made first, by `two-factor` alone.
    pub vertex_operations: Vec<Edit<String>>,
    /// Made on the edges as the vertex operations leave them.
    pub edge_operations: Vec<Edit<Edge>>,
}

/// The graphs are past the size that an algorithm handles.
#[derive(Debug, thiserror::Error)]
#[error("these graphs make lists of {0} and {1} symbols, too long to compare; drop rare edges with --min-share")]
pub struct TooLarge(u128, u128);

fn check_size(a: u128, b: u128, limit: u128) -> Result<(), TooLarge> {
    if a.max(1) * b.max(1) > limit { Err(TooLarge(a, b)) } else { Ok(()) }
}

/// A graph whose vertices are positions in a sorted list of names.
struct Numbered {
    vertices: Vec<u32>,
    edges: Vec<(u32, u32)>,
}

impl Numbered {
    fn new(graph: &Digraph, names: &[&String]) -> Self {
        let number = |name: &String| names.partition_point(|other| *other < name) as u32;
        Self {
            vertices: graph.vertices().iter().map(number).collect(),
            edges: graph.edges().keys().map(|(source, target)| (number(source), number(target))).collect(),
        }
    }

    fn vertex_string(&self) -> Vec<u32> {
        self.edges.iter().flat_map(|&(source, target)| [source, target]).collect()
    }

    fn adjacency_string(&self) -> Vec<u32> {
        let pairs = self.vertices.iter().flat_map(|&source| self.vertices.iter().map(move |&target| (source, target)));
        pairs.map(|pair| self.edges.binary_search(&pair).is_ok().into()).collect()
    }

    /// Deletes and replaces vertices towards `other`'s. Returns the edits that changed an edge.
    fn edit_vertices(&mut self, other: &Self) -> Vec<Edit<u32>> {
        let mut edits = levenshtein::script(&self.vertices, &other.vertices);
        edits.retain(|edit| {
            let before = self.edges.len();
            if let (Some(deleted), None) = (edit.from, edit.to) {
                self.edges.retain(|&(source, target)| source != deleted && target != deleted);
            }
            edit.op == EditKind::Replace || self.edges.len() < before
        });
        let connected: BTreeSet<u32> = self.vertex_string().into_iter().collect();
        edits.retain(|edit| edit.op == EditKind::Delete || edit.from.is_some_and(|vertex| connected.contains(&vertex)));
        let renamed: BTreeMap<u32, u32> = edits.iter().filter_map(|edit| edit.from.zip(edit.to)).collect();
        let rename = |vertex| renamed.get(&vertex).copied().unwrap_or(vertex);
        self.edges.iter_mut().for_each(|edge| *edge = (rename(edge.0), rename(edge.1)));
        self.edges.sort_unstable();
        edits
    }
}

/// The memory that [`diff`] takes for its table or lists.
pub fn diff_bytes(a: &Digraph, b: &Digraph, algorithm: Algorithm) -> u64 {
    /// The bit-parallel distance keeps each symbol twice, and a byte beside it.
    const BYTES_PER_SYMBOL: u64 = 13;
    let [edges_a, edges_b, vertices_a, vertices_b] =
        [a.edges().len(), b.edges().len(), a.vertices().len(), b.vertices().len()].map(|count| count as u64);
    match algorithm {
        Algorithm::Edges => edges_a * edges_b,
        Algorithm::TwoFactor => (edges_a * edges_b).max(vertices_a * vertices_b),
        Algorithm::VertexString => 2 * (edges_a + edges_b) * BYTES_PER_SYMBOL,
        Algorithm::Adjacency => (vertices_a.pow(2) + vertices_b.pow(2)) * BYTES_PER_SYMBOL,
    }
}

/// The edits that turn `a` into `b`.
///
/// # Errors
/// The lists that the algorithm compares are too long.
pub fn diff(a: &Digraph, b: &Digraph, algorithm: Algorithm) -> Result<GraphDiff, TooLarge> {
    let names: Vec<&String> = a.vertices().union(b.vertices()).collect();
    let (mut a, b) = (Numbered::new(a, &names), Numbered::new(b, &names));
    let [edges_a, edges_b, vertices_a, vertices_b] =
        [a.edges.len(), b.edges.len(), a.vertices.len(), b.vertices.len()].map(|count| count as u128);
    let without_operations =
        |distance| GraphDiff { distance, vertex_operations: Vec::new(), edge_operations: Vec::new() };
    let vertex_edits = match algorithm {
        Algorithm::VertexString => {
            check_size(2 * edges_a, 2 * edges_b, MAX_DISTANCE_CELLS)?;
            return Ok(without_operations(levenshtein::distance(&a.vertex_string(), &b.vertex_string())));
        }
        Algorithm::Adjacency => {
            // Even against a tiny graph, the longer string must fit in memory.
            check_size(vertices_a.pow(2).max(1 << 15), vertices_b.pow(2).max(1 << 15), MAX_DISTANCE_CELLS)?;
            return Ok(without_operations(levenshtein::distance(&a.adjacency_string(), &b.adjacency_string())));
        }
        Algorithm::Edges => Vec::new(),
        Algorithm::TwoFactor => {
            check_size(vertices_a, vertices_b, MAX_SCRIPT_CELLS)?;
            a.edit_vertices(&b)
        }
    };
    check_size(edges_a, edges_b, MAX_SCRIPT_CELLS)?;
    let edge_edits = levenshtein::script(&a.edges, &b.edges);
    let name = |vertex: u32| names[vertex as usize].clone();
    Ok(GraphDiff {
        distance: vertex_edits.len() + edge_edits.len(),
        vertex_operations: vertex_edits.into_iter().map(|edit| edit.map(name)).collect(),
        edge_operations: edge_edits
            .into_iter()
            .map(|edit| edit.map(|(source, target)| (name(source), name(target))))
            .collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_adjacency_string() {
        let graph = Digraph::from_edges("ab bc bd cd ce de".split(' ').map(|edge| edge.split_at(1)));
        let names: Vec<&String> = graph.vertices().iter().collect();
        let bits: String = Numbered::new(&graph, &names).adjacency_string().iter().map(u32::to_string).collect();
        assert_eq!(bits, "0100000110000110000100000");
    }
}
