//! The graph diffs between all pairs of clusters.

use rayon::prelude::*;
use serde::Serialize;
use tracekin_digraph::{Algorithm, Digraph, Edge, Edit, EditKind, GraphDiff, diff};

use crate::diff::{Mark, Marks, Overlay, Style, shares};
use crate::layout::Drawing;

/// Rare edges are dropped until the scripts of all pairs take no more cells than this.
const CELL_BUDGET: usize = 60_000_000;
const MIN_SHARES: [f64; 8] = [0.0, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 0.9];
/// The operations that are listed, for all pairs together.
const OPERATION_BUDGET: usize = 50_000;
/// Up to this many clusters, each pair of them has a layout of its own. With more, the page would grow too large, so
/// all pairs share one.
const MAX_CLUSTERS_WITH_OWN_LAYOUTS: usize = 10;
const EDGES_OF_A_PAIR: usize = 30;
const EDGES_OF_ALL: usize = 48;

#[derive(Serialize)]
pub(super) struct Comparisons {
    min_share: f64,
    styles: [Style; 6],
    layouts: Vec<Layout>,
    /// From each cluster to each other one.
    pairs: Vec<Vec<Option<Pair>>>,
}

#[derive(Serialize)]
struct Layout {
    #[serde(flatten)]
    drawing: Drawing,
    activities: Vec<usize>,
}

#[derive(Serialize)]
struct Pair {
    layout: usize,
    all_edges: usize,
    edges: Script,
    #[serde(rename = "two-factor")]
    two_factor: Script,
}

#[derive(Serialize)]
struct Script {
    /// Insertions, deletions and replacements.
    counts: [usize; 3],
    /// For each edit, what it removes and what it adds. Each side is empty, or has the activity of a vertex, or the
    /// two of an edge.
    listed: Vec<[Vec<usize>; 2]>,
    /// For each box and arrow of the layout, the digits of its marks, with commas between.
    boxes: String,
    arrows: String,
}

impl Comparisons {
    /// `None` for a single graph, and for graphs that are too large even without their rare edges.
    pub fn new(graphs: &[&Digraph], activities: &[String]) -> Option<Self> {
        if graphs.len() < 2 {
            return None;
        }
        let (min_share, graphs) = MIN_SHARES.into_iter().find_map(|min_share| {
            let graphs: Vec<Digraph> = graphs.iter().map(|graph| graph.without_rare_edges(min_share)).collect();
            let sizes = || graphs.iter().map(|graph| graph.edges().len().max(graph.vertices().len()));
            let cells = sizes().sum::<usize>().pow(2) - sizes().map(|size| size * size).sum::<usize>();
            (cells <= CELL_BUDGET).then_some((min_share, graphs))
        })?;
        let count = graphs.len();
        let has_own_layouts = count <= MAX_CLUSTERS_WITH_OWN_LAYOUTS;
        let overlays: Vec<Overlay> = if has_own_layouts {
            let pairs: Vec<[&Digraph; 2]> = (0..count)
                .flat_map(|b| (0..b).map(move |a| [a, b]))
                .map(|pair| pair.map(|index| &graphs[index]))
                .collect();
            pairs.par_iter().map(|pair| Overlay::new(pair, EDGES_OF_A_PAIR)).collect()
        } else {
            vec![Overlay::new(&graphs.iter().collect::<Vec<_>>(), EDGES_OF_ALL)]
        };
        let lister = Lister { activities, limit: (OPERATION_BUDGET / (2 * count * count)).min(300) };
        let pair = |a: usize, b: usize| {
            let layout = if has_own_layouts { a.max(b) * (a.max(b) - 1) / 2 + a.min(b) } else { 0 };
            let both = [&graphs[a], &graphs[b]];
            let script =
                |algorithm| Some(lister.script(both, &diff(both[0], both[1], algorithm).ok()?, &overlays[layout]));
            Some(Pair {
                layout,
                all_edges: shares(&both).len(),
                edges: script(Algorithm::Edges)?,
                two_factor: script(Algorithm::TwoFactor)?,
            })
        };
        let row = |a: usize| (0..count).into_par_iter().map(|b| if a == b { None } else { pair(a, b) }).collect();
        let pairs = (0..count).into_par_iter().map(row).collect();
        let layout = |overlay: Overlay| Layout {
            activities: overlay.vertices.iter().map(|name| lister.index(name)).collect(),
            drawing: overlay.drawing,
        };
        Some(Self {
            min_share,
            styles: Mark::ALL.map(Mark::style),
            layouts: overlays.into_iter().map(layout).collect(),
            pairs,
        })
    }
}

struct Lister<'a> {
    activities: &'a [String],
    limit: usize,
}

impl Lister<'_> {
    fn index(&self, name: &String) -> usize {
        self.activities.partition_point(|other| other < name)
    }

    fn script(&self, [a, b]: [&Digraph; 2], diff: &GraphDiff, overlay: &Overlay) -> Script {
        let kinds =
            diff.vertex_operations.iter().map(|edit| edit.op).chain(diff.edge_operations.iter().map(|edit| edit.op));
        let counts = [EditKind::Insert, EditKind::Delete, EditKind::Replace]
            .map(|kind| kinds.clone().filter(|&op| op == kind).count());
        let share = |graph: &Digraph, edge: &Option<Edge>| {
            edge.as_ref()
                .and_then(|edge| graph.edges().get(edge))
                .map_or(0, |frequency| frequency.cases * 10_000 / graph.cases())
        };
        let mut commonest_first: Vec<&Edit<Edge>> = diff.edge_operations.iter().collect();
        commonest_first.sort_by_cached_key(|edit| std::cmp::Reverse(share(a, &edit.from).max(share(b, &edit.to))));
        let of_vertices = diff
            .vertex_operations
            .iter()
            .map(|edit| [&edit.from, &edit.to].map(|vertex| vertex.iter().map(|name| self.index(name)).collect()));
        let of_edges = commonest_first.into_iter().map(|edit| {
            [&edit.from, &edit.to]
                .map(|edge| edge.iter().flat_map(|(source, target)| [self.index(source), self.index(target)]).collect())
        });
        let marks = Marks::new(a, b, diff);
        Script {
            counts,
            listed: of_vertices.chain(of_edges).take(self.limit).collect(),
            boxes: digits(overlay.vertices.iter().map(|vertex| marks.of_vertex(vertex))),
            arrows: digits(overlay.edges.iter().map(|edge| marks.of_edge(edge))),
        }
    }
}

fn digits<M: IntoIterator<Item = Mark>>(marks: impl Iterator<Item = M>) -> String {
    let of_one = |marks: M| marks.into_iter().map(|mark| char::from(b'0' + mark as u8)).collect();
    marks.map(of_one).collect::<Vec<String>>().join(",")
}
