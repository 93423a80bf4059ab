//! What a bucket adds to a clustering, in sums whose size does not grow with the log.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use tracekin_ingest::EventLog;
use tracekin_model::Traces;

use super::stable_hash;
use crate::model::Placement;

/// Stands for both the start and the end of a case.
pub(super) const TERMINAL: u32 = u32::MAX;
/// Counts up to this are exact, and larger ones are off by about 2%.
const SKETCH_SIZE: usize = 2048;

/// The sums over some cases.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub(super) events: usize,
    pub(super) skipped_rows: usize,
    pub(super) clusters: BTreeMap<i32, ClusterTally>,
    pub(super) traces: Sketch,
    pub(super) variants: Sketch,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ClusterTally {
    pub cases: u64,
    pub loss: f64,
    pub radius: f32,
    /// By source and target, how often an edge is taken and by how many cases.
    pub edges: BTreeMap<u32, BTreeMap<u32, [u64; 2]>>,
}

/// Counts distinct things by their least hashes (Bar-Yossef et al., 2002).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sketch(BTreeSet<u64>);

impl Sketch {
    fn add(&mut self, hash: u64) {
        if self.0.insert(hash) && self.0.len() > SKETCH_SIZE {
            self.0.pop_last();
        }
    }

    pub fn count(&self) -> usize {
        match self.0.last() {
            Some(&last) if self.0.len() == SKETCH_SIZE => {
                ((SKETCH_SIZE - 1) as f64 * u64::MAX as f64 / last as f64) as usize
            }
            _ => self.0.len(),
        }
    }
}

impl Tally {
    pub(super) fn new(log: &EventLog, traces: &Traces, placement: &Placement) -> Self {
        let mut tally = Self { events: log.event_count(), skipped_rows: log.bad_rows().len(), ..Self::default() };
        let event_hash = |event| {
            stable_hash(traces.values(event).iter().map(|value| value.to_bits()).chain([traces.activity(event).into()]))
        };
        let event_hashes: Vec<u64> = (0..traces.distinct_events() as u32).map(event_hash).collect();
        for (trace, &count) in traces.counts().iter().enumerate() {
            tally.traces.add(stable_hash(traces.trace(trace).iter().map(|&event| event_hashes[event as usize])));
            tally.variants.add(stable_hash(traces.variant(trace).map(u64::from)));
            let (cluster, cases) = (tally.clusters.entry(placement.labels[trace]).or_default(), u64::from(count));
            let distance = placement.to_medoid[trace].unwrap_or(0.0);
            cluster.add_cases(cases, f64::from(distance) * f64::from(count), distance);
            let mut edges: Vec<(u32, u32)> = [TERMINAL]
                .into_iter()
                .chain(traces.variant(trace))
                .zip(traces.variant(trace).chain([TERMINAL]))
                .collect();
            edges.sort_unstable();
            edges
                .chunk_by(|a, b| a == b)
                .for_each(|same| cluster.add_edge(same[0], [same.len() as u64 * cases, cases]));
        }
        tally
    }

    /// Adds the sums of other cases.
    pub fn merge(&mut self, other: &Self) {
        self.events += other.events;
        self.skipped_rows += other.skipped_rows;
        other.traces.0.iter().for_each(|&hash| self.traces.add(hash));
        other.variants.0.iter().for_each(|&hash| self.variants.add(hash));
        other.clusters.iter().for_each(|(&label, cluster)| self.clusters.entry(label).or_default().merge(cluster));
    }

    pub(super) fn total(&self) -> ClusterTally {
        let mut total = ClusterTally::default();
        self.clusters.values().for_each(|cluster| total.merge(cluster));
        total
    }
}

impl ClusterTally {
    fn add_cases(&mut self, cases: u64, loss: f64, radius: f32) {
        (self.cases, self.loss, self.radius) = (self.cases + cases, self.loss + loss, self.radius.max(radius));
    }

    fn add_edge(&mut self, (source, target): (u32, u32), [count, cases]: [u64; 2]) {
        let sums = self.edges.entry(source).or_default().entry(target).or_default();
        *sums = [sums[0] + count, sums[1] + cases];
    }

    fn merge(&mut self, other: &Self) {
        self.add_cases(other.cases, other.loss, other.radius);
        other.all_edges().for_each(|(edge, sums)| self.add_edge(edge, sums));
    }

    pub fn all_edges(&self) -> impl Iterator<Item = ((u32, u32), [u64; 2])> {
        self.edges
            .iter()
            .flat_map(|(&source, targets)| targets.iter().map(move |(&target, &sums)| ((source, target), sums)))
    }

    /// The entropic relevance of all of its cases together.
    pub fn bits(&self) -> f64 {
        let of_source = |targets: &BTreeMap<u32, [u64; 2]>| {
            let departures: u64 = targets.values().map(|[count, _]| count).sum();
            targets.values().map(|&[count, _]| count as f64 * (departures as f64 / count as f64).log2()).sum::<f64>()
        };
        self.edges.values().map(of_source).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sketch_counts_few_things_exactly_and_many_closely() {
        for (things, tolerance) in [(1000, 0.0), (300_000, 0.07)] {
            let mut sketch = Sketch::default();
            (0..2 * things).for_each(|thing| sketch.add(stable_hash([thing % things / 600, thing % things % 600])));
            assert!((sketch.count() as f64 / things as f64 - 1.0).abs() <= tolerance, "{}", sketch.count());
        }
    }
}
