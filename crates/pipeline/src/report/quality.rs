//! The scores, the map of the cases and the dendrogram.

use std::collections::BTreeSet;

use tracekin_cluster::plane_coordinates;
use tracekin_model::DistanceMatrix;
use tracekin_report::{KScore, MapPoint, Quality, Tree, TreeLeaf};

use super::{DETAILED_CLUSTERS, Findings};
use crate::clustering::{Hierarchy, Outcome, Sample};

const PROFILE_POINTS: u64 = 60;
const MAP_POINTS: usize = 500;
const TREE_LEAVES: std::ops::RangeInclusive<usize> = 24..=60;

pub(super) fn quality(findings: &Findings<'_>) -> Quality {
    let Findings { record, outcome, .. } = *findings;
    let score = |score: &crate::KScore| KScore {
        k: score.k,
        loss: score.loss,
        silhouette: score.silhouette,
        entropic_relevance: score.entropic_relevance,
    };
    Quality {
        k: record.k,
        silhouette: record.silhouette,
        sampled: record.sampled,
        relevance: [record.entropic_relevance_unclustered, record.entropic_relevance_random, record.entropic_relevance],
        k_scores: record.k_scores.iter().map(score).collect(),
        map: map(outcome, findings.prepared.traces.counts()),
        distinct_traces: record.distinct_traces,
        tree: outcome.hierarchy.as_ref().map(|hierarchy| tree(hierarchy, outcome, findings.prepared.traces.counts())),
    }
}

/// Evenly spaced quantiles of a cluster's silhouettes, highest first.
pub(super) fn silhouette_profile(Outcome { clustering, sample, .. }: &Outcome, cluster: i32) -> Vec<f32> {
    let members = sample.traces.iter().zip(&sample.weights).filter(|(trace, _)| clustering.labels[**trace] == cluster);
    let mut values: Vec<(f32, u64)> =
        members.filter_map(|(&trace, &weight)| Some((clustering.silhouettes[trace]?, weight.into()))).collect();
    values.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (total, mut passed, mut profile) = (values.iter().map(|(_, weight)| weight).sum::<u64>(), 0, Vec::new());
    for (silhouette, weight) in values {
        passed += weight;
        profile
            .resize(((2 * PROFILE_POINTS * passed + total) / (2 * total)) as usize, (silhouette * 1e3).round() / 1e3);
    }
    profile
}

fn map(Outcome { clustering, sample, matrix, settings, .. }: &Outcome, counts: &[u32]) -> Vec<MapPoint> {
    let medoids = clustering.medoids.iter().take(DETAILED_CLUSTERS as usize);
    let medoid_rows: Vec<usize> = medoids.filter_map(|medoid| sample.traces.binary_search(medoid).ok()).collect();
    let rows = Sample::draw(&sample.weights, MAP_POINTS, &medoid_rows, settings.seed).traces;
    let distances = DistanceMatrix::from_fn(rows.len(), |i, j| matrix.get(rows[i], rows[j]));
    let point = |(&row, [x, y]): (&usize, [f64; 2])| {
        let trace = sample.traces[row];
        MapPoint {
            x: x as f32,
            y: y as f32,
            cluster: clustering.labels[trace],
            cases: counts[trace],
            is_medoid: medoid_rows.contains(&row),
        }
    };
    rows.iter().zip(distances.as_ref().map(plane_coordinates).unwrap_or_default()).map(point).collect()
}

fn tree(Hierarchy { dendrogram, leaf_of_trace }: &Hierarchy, outcome: &Outcome, counts: &[u32]) -> Tree {
    let (all, k) = (dendrogram.merges(), outcome.score.k);
    let size = all.len() + 1;
    let (hidden, shown) = all.split_at(size - k.clamp(*TREE_LEAVES.start(), *TREE_LEAVES.end()).min(size));
    let first_shown = size + hidden.len();
    // The cases and the cluster of each row, and then of each merge that is not drawn.
    let mut nodes: Vec<(u64, i32)> =
        outcome.sample.traces.iter().map(|&trace| (0, outcome.clustering.labels[trace])).collect();
    leaf_of_trace.iter().zip(counts).for_each(|(&leaf, &count)| nodes[leaf].0 += u64::from(count));
    hidden.iter().for_each(|merge| nodes.push((nodes[merge.left].0 + nodes[merge.right].0, nodes[merge.left].1)));
    let leaves: BTreeSet<usize> =
        shown.iter().flat_map(|merge| [merge.left, merge.right]).filter(|&id| id < first_shown).collect();
    let renumber = |id: usize| leaves.range(..id).count() + id.saturating_sub(first_shown);
    Tree {
        leaves: leaves
            .iter()
            .map(|&id| TreeLeaf { cases: nodes[id].0, cluster: (k <= leaves.len()).then_some(nodes[id].1) })
            .collect(),
        merges: shown.iter().map(|merge| (renumber(merge.left), renumber(merge.right), merge.height)).collect(),
    }
}
