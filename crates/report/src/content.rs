//! What a report is made from. Activities are indices into those of the variants.

use serde::Serialize;
use tracekin_digraph::{Digraph, Flow, Variants};

/// Everything in a report.
pub struct Report<'a> {
    /// The log's name.
    pub title: String,
    /// The log in figures: each with what it counts.
    pub facts: Vec<(String, &'static str)>,
    /// The settings, in sentences.
    pub method: Vec<String>,
    /// What the reader should know.
    pub warnings: Vec<String>,
    /// The log's sequences of activities.
    pub variants: &'a Variants,
    /// Largest first, and the noise last.
    pub clusters: Vec<Cluster<'a>>,
    /// The scores.
    pub quality: Quality,
}

/// One cluster, or the noise.
#[derive(Serialize)]
pub struct Cluster<'a> {
    /// Its number, or −1.
    pub number: i32,
    /// Its number of cases.
    pub cases: u64,
    /// Its share of all cases.
    pub share: f64,
    /// The id of its medoid.
    pub medoid_case_id: Option<String>,
    /// Its mean silhouette.
    pub silhouette: Option<f64>,
    /// How much of it each half of the cases finds again, and the word for that.
    #[serde(skip)]
    pub stability: Option<(f64, &'static str)>,
    /// Its bits per case.
    pub entropic_relevance: f64,
    /// In seconds.
    pub median_duration: Option<f64>,
    /// The activities of its medoid.
    #[serde(skip)]
    pub medoid: Vec<u32>,
    /// What sets it apart, in words.
    #[serde(skip)]
    pub highlights: Vec<String>,
    /// Its variants with their counts.
    #[serde(skip)]
    pub members: &'a [(usize, u64)],
    /// Which of its activities follows which, with a start and an end.
    #[serde(skip)]
    pub flow: &'a Flow,
    /// The same by name, without the start and the end.
    #[serde(skip)]
    pub graph: &'a Digraph,
    /// `None` for the smallest of very many clusters, which get only a row of the overview.
    #[serde(flatten)]
    pub detail: Option<Detail>,
}

/// The closer look at a cluster.
#[derive(Serialize)]
pub struct Detail {
    /// Its durations and key attributes.
    pub distributions: Vec<Distribution>,
    /// Its most and least typical cases.
    pub alignments: Vec<Alignment>,
    /// Evenly spaced quantiles of its cases' silhouettes, highest first.
    pub silhouettes: Vec<f32>,
}

/// How the values of something are spread in a cluster and in the whole log.
#[derive(Serialize)]
pub struct Distribution {
    /// What is spread.
    pub name: String,
    /// A sentence on it.
    pub note: String,
    /// Each range or value, with the share of cases in the cluster and in the log that have it.
    pub rows: Vec<(String, f64, f64)>,
}

/// A case against its cluster's medoid.
#[derive(Serialize)]
pub struct Alignment {
    /// Its id.
    pub case_id: String,
    /// Its distance to the medoid.
    pub distance: f32,
    /// Whether it is among the nearest, and not the farthest.
    pub is_typical: bool,
    /// The first steps.
    pub steps: Vec<AlignmentStep>,
    /// How many steps were left out.
    pub more: usize,
}

/// One column of an alignment: its kind, the medoid's activity and the case's.
#[derive(Serialize)]
pub struct AlignmentStep(pub &'static str, pub Option<u32>, pub Option<u32>);

/// How good the clustering is.
#[derive(Serialize)]
pub struct Quality {
    /// The number of clusters.
    pub k: usize,
    /// The mean silhouette.
    pub silhouette: Option<f64>,
    /// The share of the cases that are about as near to another cluster as to their own.
    pub borderline_share: Option<f64>,
    /// Whether silhouettes are estimates from a sample.
    pub sampled: bool,
    /// Whether the clusters were found by the distance, and so can be judged by it.
    pub uses_distance: bool,
    /// How well two halves of the cases agree on the clusters, and the word for that.
    pub stability: Option<(f64, &'static str)>,
    /// Whether gain and stability chose k. Otherwise the silhouette did.
    pub is_chosen_by_stability: bool,
    /// Entropic relevance: unclustered, split at random, and as clustered.
    pub relevance: [f64; 3],
    /// The scores of every k that was tried.
    pub k_scores: Vec<KScore>,
    /// A sample of the distinct traces in the plane.
    pub map: Vec<MapPoint>,
    /// The number of distinct traces that the map is a sample of.
    pub distinct_traces: usize,
    /// The top of the dendrogram, for a hierarchical run.
    pub tree: Option<Tree>,
}

/// The scores of one number of clusters.
#[derive(Serialize)]
pub struct KScore {
    /// The number of clusters.
    pub k: usize,
    /// The summed distance to the medoids.
    pub loss: f64,
    /// The mean silhouette.
    pub silhouette: Option<f64>,
    /// The bits per case.
    pub entropic_relevance: f64,
    /// How much better the method's own objective is than with one cluster.
    pub gain: Option<f64>,
    /// How well two halves of the cases agree.
    pub stability: Option<f64>,
}

/// A distinct trace in the plane.
#[derive(Serialize)]
pub struct MapPoint {
    /// Across.
    pub x: f32,
    /// Up.
    pub y: f32,
    /// Its cluster.
    pub cluster: i32,
    /// The number of cases that follow it.
    pub cases: u32,
    /// Whether it is its cluster's medoid.
    pub is_medoid: bool,
}

/// The last merges of a dendrogram.
#[derive(Serialize)]
pub struct Tree {
    /// The branches at which it is cut off.
    pub leaves: Vec<TreeLeaf>,
    /// As in SciPy: two ids and a height, lowest first. Ids past the leaves are earlier merges.
    pub merges: Vec<(usize, usize, f64)>,
}

/// A branch that is not drawn further.
#[derive(Serialize)]
pub struct TreeLeaf {
    /// Its number of cases.
    pub cases: u64,
    /// Its cluster, unless it holds several.
    pub cluster: Option<i32>,
}
