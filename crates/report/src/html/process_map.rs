//! A cluster's directly-follows graph with a start and an end, at a few levels of detail.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use tracekin_model::text::grouped;

use super::activities::Activity;
use crate::Cluster;
use crate::layout::{Drawing, Link};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Vertex {
    Start,
    End,
    #[serde(untagged)]
    Activity(u32),
}

#[derive(Clone, Copy)]
struct Transition {
    source: Vertex,
    target: Vertex,
    count: u64,
}

#[derive(Serialize)]
pub(super) struct ProcessMap {
    #[serde(flatten)]
    drawing: Drawing,
    /// For each box, what it is and how often it occurs.
    vertices: Vec<(Vertex, u64)>,
    /// For each arrow, its two boxes and how often it is taken.
    edges: Vec<(usize, usize, u64)>,
    all_edges: usize,
    /// The share of all steps that the arrows account for.
    coverage: f64,
}

/// All of a cluster's transitions, commonest first.
pub(super) struct Transitions(Vec<Transition>);

impl Transitions {
    pub fn new(cluster: &Cluster<'_>, variants: &tracekin_digraph::Variants) -> Self {
        let vertex =
            |name: &String| Vertex::Activity(variants.activities().partition_point(|other| other < name) as u32);
        let inner = cluster.graph.edges().iter();
        let mut counts: BTreeMap<(Vertex, Vertex), u64> =
            inner.map(|((source, target), frequency)| ((vertex(source), vertex(target)), frequency.count)).collect();
        for &(variant, cases) in cluster.members {
            let activities = variants.get(variant);
            *counts
                .entry((Vertex::Start, activities.first().map_or(Vertex::End, |&first| Vertex::Activity(first))))
                .or_default() += cases;
            if let Some(&last) = activities.last() {
                *counts.entry((Vertex::Activity(last), Vertex::End)).or_default() += cases;
            }
        }
        let mut all: Vec<Transition> =
            counts.into_iter().map(|((source, target), count)| Transition { source, target, count }).collect();
        all.sort_by_key(|transition| std::cmp::Reverse(transition.count));
        Self(all)
    }

    /// Those of the limits that each show a good deal more than the one before.
    pub fn useful_limits(&self, limits: &[usize]) -> Vec<usize> {
        let rounded = |&limit: &usize| if self.0.len() <= limit * 4 / 3 { self.0.len() } else { limit };
        limits.iter().map(rounded).collect::<BTreeSet<usize>>().into_iter().collect()
    }

    /// The commonest transitions, and then the commonest way in and out for any box left without.
    fn select(&self, limit: usize) -> (Vec<Vertex>, Vec<Transition>) {
        let mut shown: Vec<Transition> = self.0.iter().copied().take(limit).collect();
        let mut vertices: BTreeSet<Vertex> = shown.iter().flat_map(|edge| [edge.source, edge.target]).collect();
        vertices.extend([Vertex::Start, Vertex::End]);
        for &vertex in &vertices {
            for end in [|edge: &Transition| edge.source, |edge: &Transition| edge.target] {
                let connects = |edge: &&Transition| {
                    end(edge) == vertex
                        && edge.source != edge.target
                        && vertices.contains(&edge.source)
                        && vertices.contains(&edge.target)
                };
                if !shown.iter().any(|edge| connects(&edge)) {
                    shown.extend(self.0.iter().find(connects));
                }
            }
        }
        vertices.retain(|&vertex| shown.iter().any(|edge| edge.source == vertex || edge.target == vertex));
        (vertices.into_iter().collect(), shown)
    }

    pub fn draw(&self, limit: usize, looks: &[Activity]) -> ProcessMap {
        let (vertices, shown) = self.select(limit);
        let occurrences = |vertex| {
            let passes = |edge: &&Transition| if vertex == Vertex::End { edge.target } else { edge.source } == vertex;
            (vertex, self.0.iter().filter(passes).map(|edge| edge.count).sum())
        };
        let position = |vertex| vertices.partition_point(|&other| other < vertex);
        let edges: Vec<_> =
            shown.iter().map(|edge| (position(edge.source), position(edge.target), edge.count)).collect();
        let vertices: Vec<(Vertex, u64)> = vertices.iter().copied().map(occurrences).collect();
        let text = |&(vertex, count): &(Vertex, u64)| match vertex {
            Vertex::Activity(activity) => [&looks[activity as usize].lines[..], &[grouped(count as usize)]].concat(),
            Vertex::Start | Vertex::End => vec!["Start".to_owned()],
        };
        let link = |&(source, target, count): &(usize, usize, u64)| Link {
            source,
            target,
            label: grouped(count as usize),
            importance: count as f64 / self.0[0].count as f64,
        };
        let steps = |edges: &[Transition]| edges.iter().map(|edge| edge.count).sum::<u64>() as f64;
        ProcessMap {
            drawing: Drawing::new(
                &vertices.iter().map(text).collect::<Vec<_>>(),
                edges.iter().map(link).collect(),
                true,
            ),
            vertices,
            edges,
            all_edges: self.0.len(),
            coverage: steps(&shown) / steps(&self.0),
        }
    }
}
