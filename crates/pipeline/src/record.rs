//! The content of run.json.

use std::fs::File;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tracekin_ingest::{AttributeChoice, Detected, EventLog};

use crate::{Settings, Source};

/// The version of a run's folder. Raise it only together with a migration and a new fixture.
pub(crate) const FORMAT_VERSION: u64 = 1;

/// What a run did and found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunRecord {
    /// The version of the folder's format.
    pub format_version: u64,
    /// The version of tracekin that wrote it.
    pub tracekin_version: String,
    /// The settings, with defaults and chosen values filled in.
    pub settings: Settings,
    /// The log.
    pub input: InputRecord,
    /// The number of cases.
    pub cases: usize,
    /// The number of events.
    pub events: usize,
    /// The number of activities.
    pub activities: usize,
    /// The number of different sequences of activities.
    pub variants: usize,
    /// The number of different sequences of whole events.
    pub distinct_traces: usize,
    /// The number of rows that `--skip-bad-rows` set aside.
    pub skipped_rows: usize,
    /// Which attributes were used, and why.
    pub attributes: Vec<AttributeChoice>,
    /// The number of clusters, without the noise.
    pub k: usize,
    /// The sum of each case's distance to its medoid.
    pub loss: f64,
    /// The mean silhouette of the cases in clusters. It needs two clusters.
    pub silhouette: Option<f64>,
    /// The bits per case under each cluster's own process map.
    pub entropic_relevance: f64,
    /// The same with all cases in one map.
    pub entropic_relevance_unclustered: f64,
    /// The same for a random split into groups of the same sizes.
    pub entropic_relevance_random: f64,
    /// Whether the clusters were found on samples.
    pub sampled: bool,
    /// The number of distinct traces in a sample.
    pub sample_size: Option<usize>,
    /// The names of the scores that are estimates.
    pub estimates: Vec<String>,
    /// The clusters, largest first, and then any noise.
    pub clusters: Vec<ClusterRecord>,
    /// The scores of every k that was tried.
    pub k_scores: Vec<KScore>,
    /// The vector instructions that computed the distances.
    pub kernel: String,
    /// What the reader of the result should know.
    pub warnings: Vec<String>,
    /// The wall time of each stage.
    pub seconds: Seconds,
}

/// One cluster, or the noise.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClusterRecord {
    /// Its number, or −1 for the noise.
    pub cluster: i32,
    /// Its number of cases.
    pub cases: u64,
    /// Its share of all cases.
    pub share: f64,
    /// The case at its centre.
    pub medoid_case_id: Option<String>,
    /// That case's activities.
    pub medoid_activities: Option<Vec<String>>,
    /// The mean distance of its cases to the medoid.
    pub mean_distance: Option<f64>,
    /// The mean silhouette of its cases.
    pub silhouette: Option<f64>,
    /// The bits per case under its process map.
    pub entropic_relevance: f64,
    /// The median duration of its cases, in seconds.
    pub median_duration: Option<f64>,
    /// What sets it apart most, in words.
    pub highlights: Vec<String>,
}

/// The scores of one number of clusters.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KScore {
    /// The number of clusters.
    pub k: usize,
    /// As in [`RunRecord::loss`].
    pub loss: f64,
    /// As in [`RunRecord::silhouette`].
    pub silhouette: Option<f64>,
    /// As in [`RunRecord::entropic_relevance`].
    pub entropic_relevance: f64,
}

/// Wall time in seconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading the log.
    pub read: f64,
    /// Choosing attributes and collapsing traces.
    pub encode: f64,
    /// Computing distances.
    pub distance: f64,
    /// Clustering and scoring.
    pub cluster: f64,
    /// Explaining the clusters, and writing the files and the report.
    pub export: f64,
}

/// Which log was read, and how.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InputRecord {
    /// Its path, as it was given.
    pub path: String,
    /// The SHA-256 of the file, or of a folder's files one after another. A pipe or a table in memory has none.
    pub sha256: Option<String>,
    /// Its format and columns.
    #[serde(flatten)]
    pub detected: Detected,
}

impl InputRecord {
    pub(crate) fn new(log: &EventLog, sha256: Option<String>) -> Self {
        Self { path: log.name().to_owned(), sha256, detected: log.detected().clone() }
    }
}

impl Source {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

pub(crate) fn sha256(path: &Path) -> Option<String> {
    let files = if path.is_dir() {
        tracekin_ingest::parquet_files(path).ok()?
    } else {
        vec![path.is_file().then(|| path.to_owned())?]
    };
    let mut hasher = Sha256::new();
    for file in files {
        io::copy(&mut io::BufReader::with_capacity(1 << 18, File::open(file).ok()?), &mut hasher).ok()?;
    }
    Some(format!("{:x}", hasher.finalize()))
}
