//! The settings, which flags, pipeline files and Python keywords all set by the same names.

mod file;
mod keys;
mod resolve;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tracekin_cluster::Linkage;
use tracekin_ingest::{EncodeOptions, InputOptions};
use tracekin_ssdld::EventCost;

pub(crate) use self::resolve::unknown_activities;

/// Everything that can be set. It starts from the defaults or a pipeline file, and [`Settings::set`] overrides those.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub(crate) input: Input,
    pub(crate) encode: Encode,
    pub(crate) distance: Distance,
    pub(crate) cluster: Cluster,
    pub(crate) output: Output,
    /// These change no result, so a run does not record them.
    #[serde(skip)]
    pub(crate) resources: Resources,
}

impl Settings {
    /// The folder that a pipeline file names.
    pub fn output_path(&self) -> Option<&Path> {
        self.output.path.as_deref()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Input {
    #[serde(serialize_with = "lossy_path")]
    pub path: Option<PathBuf>,
    #[serde(flatten)]
    pub options: InputOptions,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Encode {
    #[serde(flatten)]
    pub options: EncodeOptions,
    pub activity_weight: f64,
}

impl Default for Encode {
    fn default() -> Self {
        Self { options: EncodeOptions::default(), activity_weight: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DistanceName {
    #[default]
    Ssdld,
    Osa,
    Levenshtein,
    Weighted,
    Digraph,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Distance {
    pub distance: DistanceName,
    pub event_cost: EventCost,
    pub swap_cost: f64,
    #[serde(serialize_with = "lossy_path")]
    pub costs: Option<PathBuf>,
    pub no_normalize: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    #[default]
    Kmedoids,
    Hierarchical,
    Dbscan,
    Entropic,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Cluster {
    pub method: Method,
    pub k: ClusterCount,
    pub linkage: Linkage,
    pub eps: Option<f64>,
    pub min_cases: Option<u64>,
    pub seed: u64,
    pub sample: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Output {
    #[serde(serialize_with = "lossy_path")]
    pub path: Option<PathBuf>,
    pub force: bool,
    pub save_matrix: bool,
    pub no_report: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Resources {
    pub threads: Option<usize>,
    pub memory: Option<u64>,
}

/// A path need not be UTF-8, but JSON must.
fn lossy_path<S: serde::Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_deref().map(Path::to_string_lossy).serialize(serializer)
}

/// `6`, or `"2..10"` with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value", into = "serde_json::Value")]
pub(crate) enum ClusterCount {
    Exactly(usize),
    Between(usize, usize),
}

impl Default for ClusterCount {
    fn default() -> Self {
        Self::Between(2, 10)
    }
}

impl TryFrom<serde_json::Value> for ClusterCount {
    type Error = &'static str;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let count = |text: &str| text.trim().parse().ok().filter(|&count: &usize| count > 0);
        let parsed = match text.split_once("..") {
            Some((low, high)) => count(low)
                .zip(count(high.trim_start_matches('=')))
                .filter(|(low, high)| low <= high)
                .map(|(low, high)| Self::Between(low, high)),
            None => count(&text).map(Self::Exactly),
        };
        parsed.ok_or("give a whole number from 1, such as 6, or a range, such as \"2..10\"")
    }
}

impl From<ClusterCount> for serde_json::Value {
    fn from(count: ClusterCount) -> Self {
        match count {
            ClusterCount::Exactly(k) => k.into(),
            ClusterCount::Between(low, high) => format!("{low}..{high}").into(),
        }
    }
}
