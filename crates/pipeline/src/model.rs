//! What a run keeps in model.json, so that new cases can be assigned after its log is gone.

use serde::{Deserialize, Serialize};
use tracekin_cluster::NOISE;
use tracekin_digraph::Variants;
use tracekin_ingest::Encoding;
use tracekin_model::{Cancelled, Progress, Traces};
use tracekin_ssdld::{Backend, Distance, Measure};

use crate::clustering::{Clustering, distances_to_medoids, nearest};

/// The slack of the kernels. Without it, a run's own farthest case could be flagged.
const TOLERANCE: f32 = 1e-4;

/// How a new case finds its cluster.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    /// That of the nearest reference, or noise if that is farther than `eps`.
    Nearest { eps: Option<f32> },
    /// Each reference stands for a variant with so many cases. A new variant goes where it adds the fewest bits.
    Variant { cases: Vec<u64> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Model {
    pub encoding: Encoding,
    pub distance: Distance,
    pub rule: Rule,
    /// The medoid of each cluster, and then the references.
    pub prototypes: Traces,
    /// The cluster of each reference.
    pub labels: Vec<i32>,
    /// The greatest distance to the medoid in each cluster.
    pub radii: Vec<f32>,
}

/// New traces, placed.
pub(crate) struct Placement {
    pub labels: Vec<i32>,
    pub to_medoid: Vec<Option<f32>>,
    pub is_outlier: Vec<bool>,
}

impl Model {
    pub fn new(encoding: Encoding, distance: Distance, traces: &Traces, clustering: &Clustering) -> Self {
        let mut radii = vec![0.0_f32; clustering.medoids.len()];
        for (&label, distance) in clustering.labels.iter().zip(&clustering.to_medoid) {
            if let Some((radius, distance)) = radii.get_mut(label as usize).zip(*distance) {
                *radius = radius.max(distance).min(f32::MAX);
            }
        }
        Self {
            encoding,
            distance,
            rule: clustering.rule.clone(),
            prototypes: traces.select(&[&clustering.medoids[..], &clustering.references].concat()),
            labels: clustering.references.iter().map(|&trace| clustering.labels[trace]).collect(),
            radii,
        }
    }

    /// Puts the clusters in this order, with new radii.
    pub fn renumber(&mut self, order: &[usize], radii: Vec<f32>) {
        let references = order.len()..self.prototypes.len();
        self.prototypes = self.prototypes.select(&order.iter().copied().chain(references).collect::<Vec<_>>());
        self.labels
            .iter_mut()
            .for_each(|label| *label = order.iter().position(|&old| old as i32 == *label).unwrap_or(0) as i32);
        self.radii = radii;
    }

    pub fn is_consistent(&self) -> bool {
        let rule_fits = match &self.rule {
            Rule::Nearest { .. } => true,
            Rule::Variant { cases } => cases.len() == self.labels.len() && !cases.is_empty(),
        };
        rule_fits
            && self.prototypes.is_consistent()
            && self.prototypes.len() == self.radii.len() + self.labels.len()
            && self.prototypes.activities() == self.encoding.activities()
            && self.prototypes.attributes() == self.encoding.attributes()
            && self.labels.iter().all(|&label| (label as usize) < self.radii.len())
    }

    /// Places traces that this model's encoding made.
    pub fn place(&self, traces: &Traces, backend: Backend, progress: &dyn Progress) -> Result<Placement, Cancelled> {
        let mut all = self.prototypes.clone();
        all.append(traces);
        let medoids: Vec<usize> = (0..self.radii.len()).collect();
        let references: Vec<usize> = (medoids.len()..self.prototypes.len()).collect();
        let newcomers: Vec<usize> = (self.prototypes.len()..all.len()).collect();
        let measure = Measure::symmetric(&all, &self.distance, backend);
        let labels = match &self.rule {
            Rule::Nearest { eps } => {
                let reach = eps.unwrap_or(f32::MAX);
                let label = |(reference, distance): (usize, f32)| {
                    if distance <= reach { self.labels[reference] } else { NOISE }
                };
                nearest(&measure, &references, &newcomers, progress)?.into_iter().map(label).collect()
            }
            Rule::Variant { cases } => self.by_variant(&Variants::new(&all), cases),
        };
        let to_medoid = distances_to_medoids(&measure, &medoids, &newcomers, &labels, progress)?;
        let is_outlier = |(&label, distance): (&i32, &Option<f32>)| {
            self.radii
                .get(label as usize)
                .zip(*distance)
                .is_none_or(|(radius, distance)| distance > radius + TOLERANCE * (1.0 + radius))
        };
        Ok(Placement { is_outlier: labels.iter().zip(&to_medoid).map(is_outlier).collect(), labels, to_medoid })
    }

    fn by_variant(&self, variants: &Variants, cases: &[u64]) -> Vec<i32> {
        let (of_references, of_newcomers) = variants.of_trace()[self.radii.len()..].split_at(self.labels.len());
        let mut groups = vec![Vec::new(); self.radii.len()];
        let mut label_of = vec![NOISE; variants.cases().len()];
        for ((&variant, &label), &cases) in of_references.iter().zip(&self.labels).zip(cases) {
            groups[label as usize].push((variant as usize, cases));
            label_of[variant as usize] = label;
        }
        let unseen: Vec<usize> = (0..label_of.len()).filter(|&variant| label_of[variant] == NOISE).collect();
        unseen
            .iter()
            .zip(variants.cheapest_groups(&groups, &unseen))
            .for_each(|(&variant, group)| label_of[variant] = group as i32);
        of_newcomers.iter().map(|&variant| label_of[variant as usize]).collect()
    }
}
