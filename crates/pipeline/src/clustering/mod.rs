//! From traces to the chosen clustering, exactly or by way of samples.

mod methods;
mod nearest;
mod sample;

use std::sync::Mutex;
use std::time::Instant;

use tracekin_cluster::{Cohesion, Dendrogram, NOISE, cohesion};
use tracekin_digraph::{Relevance, Variants};
use tracekin_model::{DistanceMatrix, Progress};
use tracekin_ssdld::Measure;

pub(crate) use self::nearest::{distances_to_medoids, nearest};
pub(crate) use self::sample::{DEFAULT_SAMPLE, Sample};
use crate::job::Prepared;
use crate::memory::Allowance;
use crate::model::Rule;
use crate::settings::{Cluster, Method};
use crate::{Error, KScore};

/// Clusters of the distinct traces, numbered from 0, largest first.
pub(crate) struct Clustering {
    pub labels: Vec<i32>,
    pub medoids: Vec<usize>,
    pub to_medoid: Vec<Option<f32>>,
    /// In a sampled run, only the traces of the sample have one.
    pub silhouettes: Vec<Option<f32>>,
    /// The traces that a new one is compared with, and how.
    pub references: Vec<usize>,
    pub rule: Rule,
}

pub(crate) struct Outcome {
    pub clustering: Clustering,
    pub score: KScore,
    pub k_scores: Vec<KScore>,
    /// All traces, unless the run is sampled.
    pub sample: Sample,
    pub matrix: DistanceMatrix,
    pub hierarchy: Option<Hierarchy>,
    /// The settings, with those that were chosen from the data filled in.
    pub settings: Cluster,
    pub distance_seconds: f64,
}

pub(crate) struct Hierarchy {
    /// Over the traces of the sample.
    pub dendrogram: Dendrogram,
    /// For each trace, the leaf that is it or is nearest to it.
    pub leaf_of_trace: Vec<usize>,
}

/// One labelling of all traces, with its medoids if the method has its own.
struct Candidate {
    labels: Vec<i32>,
    medoids: Option<Vec<usize>>,
}

/// What a method found.
struct Found {
    candidates: Vec<Candidate>,
    /// It has a trace of every cluster of every candidate.
    sample: Sample,
    matrix: DistanceMatrix,
    /// `None` where the medoids are the references.
    references: Option<Vec<usize>>,
    rule: Rule,
    hierarchy: Option<Hierarchy>,
}

pub(crate) struct Clusterer<'a> {
    pub prepared: &'a Prepared,
    pub variants: &'a Variants,
    pub measure: &'a Measure<'a>,
    pub settings: Cluster,
    pub progress: &'a dyn Progress,
    pub distance_seconds: Mutex<f64>,
}

impl Clusterer<'_> {
    pub fn run(mut self, allowance: &Allowance) -> Result<Outcome, Error> {
        let size = sample::size(self.prepared.traces.len(), &self.settings, allowance)?;
        let Found { candidates, sample, matrix, references, rule, hierarchy } = match self.settings.method {
            Method::Kmedoids => self.k_medoids(size, self.prepared.traces.len(), "distinct trace")?,
            Method::Hierarchical => self.hierarchical(size)?,
            Method::Dbscan => self.dbscan(size)?,
            Method::Entropic => self.entropic(size)?,
        };
        let in_sample: Vec<Vec<i32>> = candidates
            .iter()
            .map(|candidate| sample.traces.iter().map(|&trace| candidate.labels[trace]).collect())
            .collect();
        let cohesions = cohesion(
            &matrix,
            &sample.weights,
            &in_sample.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            self.progress,
        )?;
        let (mut best, mut k_scores) = (None::<(Clustering, KScore)>, Vec::new());
        for (candidate, cohesion) in candidates.into_iter().zip(cohesions) {
            let (clustering, score) = self.evaluate(candidate, cohesion, &sample, &matrix)?;
            k_scores.push(score.clone());
            if best.as_ref().is_none_or(|(_, best)| score.silhouette > best.silhouette) {
                best = Some((clustering, score));
            }
        }
        let (mut clustering, score) = best.expect("every method gives a candidate");
        clustering.references = references.unwrap_or_else(|| clustering.medoids.clone());
        clustering.rule = rule;
        clustering.number_by_size(self.prepared.traces.counts());
        let distance_seconds = self.distance_seconds.into_inner().unwrap_or_default();
        Ok(Outcome {
            clustering,
            score,
            k_scores,
            sample,
            matrix,
            hierarchy,
            settings: self.settings,
            distance_seconds,
        })
    }

    fn evaluate(
        &self,
        candidate: Candidate,
        cohesion: Cohesion,
        sample: &Sample,
        matrix: &DistanceMatrix,
    ) -> Result<(Clustering, KScore), Error> {
        let (Candidate { labels, medoids }, counts) = (candidate, self.prepared.traces.counts());
        let medoids = medoids.unwrap_or_else(|| cohesion.medoids.iter().map(|&row| sample.traces[row]).collect());
        let to_medoid: Vec<Option<f32>> = if sample.is_whole {
            labels
                .iter()
                .enumerate()
                .map(|(trace, &label)| Some(matrix.get(*medoids.get(label as usize)?, trace)))
                .collect()
        } else {
            self.timed(|| distances_to_medoids(self.measure, &medoids, &self.all_traces(), &labels, self.progress))?
        };
        if let Some(trace) = to_medoid.iter().position(|distance| distance.is_some_and(f32::is_infinite)) {
            return Err(self.prepared.explain(tracekin_ssdld::Error::Infinite(medoids[labels[trace] as usize], trace)));
        }
        let mut silhouettes = vec![None; labels.len()];
        sample
            .traces
            .iter()
            .zip(&cohesion.silhouettes)
            .for_each(|(&trace, &silhouette)| silhouettes[trace] = silhouette);
        let groups = self.variants.group(&labels, counts);
        let score = KScore {
            k: medoids.len(),
            loss: to_medoid
                .iter()
                .zip(counts)
                .map(|(distance, &count)| f64::from(distance.unwrap_or(0.0)) * f64::from(count))
                .fold(0.0, |a, b| a + b),
            silhouette: weighted_mean(cohesion.silhouettes.iter().copied().zip(sample.weights.iter().copied())),
            entropic_relevance: Relevance::mean(groups.values().map(|members| self.variants.relevance(members))),
        };
        Ok((
            Clustering {
                labels,
                medoids,
                to_medoid,
                silhouettes,
                references: Vec::new(),
                rule: Rule::Nearest { eps: None },
            },
            score,
        ))
    }

    fn all_traces(&self) -> Vec<usize> {
        (0..self.prepared.traces.len()).collect()
    }

    fn matrix(&self, sample: &Sample) -> Result<DistanceMatrix, Error> {
        self.timed(|| self.measure.matrix(&sample.traces, self.progress)).map_err(|error| self.prepared.explain(error))
    }

    /// Counts the time as that of the distances.
    fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        let (started, result) = (Instant::now(), work());
        if let Ok(mut seconds) = self.distance_seconds.lock() {
            *seconds += started.elapsed().as_secs_f64();
        }
        result
    }
}

impl Clustering {
    fn number_by_size(&mut self, counts: &[u32]) {
        let mut sizes = vec![0_u64; self.medoids.len()];
        self.labels
            .iter()
            .zip(counts)
            .filter(|(label, _)| **label != NOISE)
            .for_each(|(&label, &count)| sizes[label as usize] += u64::from(count));
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by_key(|&cluster| (std::cmp::Reverse(sizes[cluster]), self.medoids[cluster]));
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&cluster, number)| numbers[cluster] = number);
        self.labels.iter_mut().filter(|label| **label != NOISE).for_each(|label| *label = numbers[*label as usize]);
        self.medoids = order.iter().map(|&cluster| self.medoids[cluster]).collect();
    }
}

/// The mean of the values that are present.
pub(crate) fn weighted_mean(values: impl Iterator<Item = (Option<f32>, u32)>) -> Option<f64> {
    let present = values.filter_map(|(value, weight)| Some((f64::from(value?), f64::from(weight))));
    let (sum, total) = present.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}
