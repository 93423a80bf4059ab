//! How a trace finds its cluster. The traces of a run and those of a new log both come through here.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tracekin_cluster::NOISE;
use tracekin_digraph::{Variants, cheapest_groups};
use tracekin_model::Cancelled;

use crate::space::{Neighbour, Space};

/// How a trace is compared with the references, which are traces whose clusters are known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    /// It joins the nearest reference, or is noise if that is farther than `eps`.
    Nearest { eps: Option<f32> },
    /// Each reference stands for a variant with so many cases. A new variant goes where it adds the fewest bits.
    Variant { cases: Vec<u64> },
}

/// Traces of a [`Space`] whose clusters are known.
#[derive(Clone)]
pub(crate) struct References {
    pub traces: Vec<usize>,
    pub labels: Vec<i32>,
}

/// The clusters of some traces.
pub(crate) struct Labelling {
    pub labels: Vec<i32>,
    /// The reference that each trace followed, under [`Rule::Nearest`].
    pub neighbours: Arc<Vec<Neighbour>>,
}

impl Rule {
    pub fn label(&self, references: &References, space: &Space<'_>, targets: &[usize]) -> Result<Labelling, Cancelled> {
        Ok(match self {
            Self::Nearest { eps } => {
                Labelling::following(space.nearest(&references.traces, targets)?.into(), references, *eps)
            }
            Self::Variant { cases } => Labelling {
                labels: by_variant(space.variants(), references, cases, targets),
                neighbours: Default::default(),
            },
        })
    }

    /// Whether noise is a result. Otherwise it is a trace that the costs cut off from every reference.
    pub fn allows_noise(&self) -> bool {
        matches!(self, Self::Nearest { eps: Some(_) })
    }

    /// Whether it can be applied with so many references.
    pub fn fits(&self, references: usize) -> bool {
        match self {
            Self::Nearest { .. } => true,
            Self::Variant { cases } => cases.len() == references && references > 0,
        }
    }
}

impl Labelling {
    /// Applies [`Rule::Nearest`] to neighbours that were found already.
    pub fn following(neighbours: Arc<Vec<Neighbour>>, references: &References, eps: Option<f32>) -> Self {
        let label = |neighbour: &Neighbour| match neighbour.distance <= eps.unwrap_or(f32::MAX) {
            true => references.labels[neighbour.reference as usize],
            false => NOISE,
        };
        Self { labels: neighbours.iter().map(label).collect(), neighbours }
    }
}

fn by_variant(variants: &Variants, references: &References, cases: &[u64], targets: &[usize]) -> Vec<i32> {
    let variant_of = |trace: usize| variants.of_trace()[trace] as usize;
    let mut groups = vec![Vec::new(); references.labels.iter().max().map_or(0, |&last| last as usize + 1)];
    let mut label_of = vec![NOISE; variants.cases().len()];
    for ((&trace, &label), &cases) in references.traces.iter().zip(&references.labels).zip(cases) {
        groups[label as usize].push((variant_of(trace), cases));
        label_of[variant_of(trace)] = label;
    }
    let unseen: Vec<usize> = (0..label_of.len()).filter(|&variant| label_of[variant] == NOISE).collect();
    if !unseen.is_empty() {
        let joined = cheapest_groups(variants, &groups, &unseen);
        unseen.iter().zip(joined).for_each(|(&variant, group)| label_of[variant] = group as i32);
    }
    targets.iter().map(|&trace| label_of[variant_of(trace)]).collect()
}
