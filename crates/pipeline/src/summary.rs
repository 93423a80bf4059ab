//! A clustering in terms of cases: sizes, medoids, scores, graphs and features.

use std::collections::BTreeMap;

use rayon::prelude::*;
use tracekin_digraph::{Digraph, Relevance, Variants};

use crate::ClusterRecord;
use crate::clustering::{Outcome, weighted_mean};
use crate::features::{self, Feature, Groups, Members, highlights, quantile, sorted_present};
use crate::job::Prepared;

pub(crate) struct Summary {
    /// Largest first, and the noise last.
    pub clusters: Vec<ClusterRecord>,
    pub cluster_of_case: Vec<i32>,
    pub members: Members,
    pub groups: Groups,
    pub graphs: BTreeMap<i32, Digraph>,
    pub features: BTreeMap<i32, Vec<Feature>>,
    /// The case that stands for each trace.
    pub representatives: Vec<usize>,
    /// Each case's duration in seconds.
    pub durations: Vec<Option<f64>>,
}

pub(crate) fn members(cluster_of_case: &[i32]) -> Members {
    let mut members = Members::new();
    cluster_of_case.iter().enumerate().for_each(|(case, &cluster)| members.entry(cluster).or_default().push(case));
    members
}

impl Summary {
    pub fn new(prepared: &Prepared, variants: &Variants, outcome: &Outcome) -> Self {
        let labels = &outcome.clustering.labels;
        let cluster_of_case: Vec<i32> = prepared.trace_of_case.iter().map(|&trace| labels[trace as usize]).collect();
        let (members, groups) = (members(&cluster_of_case), variants.group(labels, prepared.traces.counts()));
        let seconds = |(start, end): (i64, i64)| end.saturating_sub(start) as f64 / 1e6;
        let mut summary = Self {
            clusters: Vec::new(),
            features: features::find(&prepared.log, &prepared.choices, variants, &groups, &members),
            graphs: groups
                .par_iter()
                .map(|(&cluster, members)| (cluster, Digraph::directly_follows(variants, members)))
                .collect(),
            representatives: prepared.representatives(),
            durations: prepared.log.spans().into_iter().map(|span| span.map(seconds)).collect(),
            cluster_of_case,
            members,
            groups,
        };
        summary.clusters = summary
            .members
            .par_iter()
            .map(|(&cluster, _)| summary.record(cluster, prepared, variants, outcome))
            .collect();
        summary.clusters.sort_by_key(|record| record.cluster as u32);
        summary
    }

    fn record(&self, cluster: i32, prepared: &Prepared, variants: &Variants, outcome: &Outcome) -> ClusterRecord {
        let (cases, log, Outcome { clustering, sample, .. }) = (&self.members[&cluster], &prepared.log, outcome);
        let medoid = clustering.medoids.get(cluster as usize).map(|&trace| self.representatives[trace]);
        let in_sample =
            sample.traces.iter().zip(&sample.weights).filter(|(trace, _)| clustering.labels[**trace] == cluster);
        let activities =
            |case| log.variant_of(case).iter().map(|&activity| log.activities()[activity as usize].clone()).collect();
        ClusterRecord {
            cluster,
            cases: cases.len() as u64,
            share: cases.len() as f64 / log.case_ids().len() as f64,
            medoid_case_id: medoid.map(|case| log.case_ids()[case].clone()),
            medoid_activities: medoid.map(activities),
            mean_distance: weighted_mean(
                cases.iter().map(|&case| (clustering.to_medoid[prepared.trace_of_case[case] as usize], 1)),
            ),
            silhouette: weighted_mean(in_sample.map(|(&trace, &weight)| (clustering.silhouettes[trace], weight))),
            entropic_relevance: Relevance::mean([variants.relevance(&self.groups[&cluster])]),
            median_duration: quantile(&sorted_present(cases.iter().map(|&case| self.durations[case])), 0.5),
            highlights: highlights(&self.features[&cluster]),
        }
    }
}
