//! What the settings come to, taken together.

use std::ops::RangeInclusive;

use tracekin_ingest::EncodeOptions;
use tracekin_model::text::{self, counted, quote};
use tracekin_ssdld::{Distance, Metric, SsdldCosts};

use super::file::TomlFile;
use super::{ClusterCount, DistanceName, Method, Settings};
use crate::Error;

/// Every k keeps a few labellings of all traces in memory at once.
const MAX_VALUES_OF_K: usize = 200;

impl Settings {
    /// The distance, with its cost file read.
    pub(crate) fn load_distance(&self) -> Result<Distance, Error> {
        let distance = &self.distance;
        let metric = match (distance.distance, &distance.costs) {
            (DistanceName::Ssdld, _) => {
                let costs = SsdldCosts::new(distance.event_cost, self.encode.activity_weight, distance.swap_cost);
                Metric::Ssdld(costs.ok_or_else(|| {
                    Error::Setting("the activity weight and the swap cost cannot be negative.".into())
                })?)
            }
            (DistanceName::Osa, _) => Metric::Osa,
            (DistanceName::Levenshtein, _) => Metric::Levenshtein,
            (DistanceName::Digraph, _) => Metric::Digraph,
            (DistanceName::Weighted, Some(path)) => Metric::Weighted(TomlFile::read(path)?.parse()?),
            (DistanceName::Weighted, None) => {
                return Err(Error::Setting("--distance weighted needs its costs. Give --costs FILE.toml.".into()));
            }
        };
        Ok(Distance { metric, normalize: !distance.no_normalize })
    }

    /// Only SSDLD looks at attributes.
    pub(crate) fn encode_options(&self) -> EncodeOptions {
        if self.distance.distance == DistanceName::Ssdld {
            self.encode.options.clone()
        } else {
            EncodeOptions::activities_only()
        }
    }

    /// A warning for each setting that the chosen distance or method does not look at.
    pub(crate) fn without_effect(&self) -> Vec<String> {
        let (Self { encode, distance, cluster, .. }, default) = (self, Self::default());
        let (is_ssdld, is_dbscan) = (distance.distance == DistanceName::Ssdld, cluster.method == Method::Dbscan);
        let options = &encode.options;
        let idle = [
            (
                !is_ssdld && *encode != default.encode && *options != EncodeOptions::activities_only(),
                "The attribute settings have",
                "--distance ssdld",
            ),
            (!is_ssdld && distance.event_cost != default.distance.event_cost, "--event-cost has", "--distance ssdld"),
            (!is_ssdld && distance.swap_cost > 0.0, "--swap-cost has", "--distance ssdld"),
            (
                distance.distance != DistanceName::Weighted && distance.costs.is_some(),
                "--costs has",
                "--distance weighted",
            ),
            (
                cluster.method != Method::Hierarchical && cluster.linkage != default.cluster.linkage,
                "--linkage has",
                "--method hierarchical",
            ),
            (
                !is_dbscan && (cluster.eps.is_some() || cluster.min_cases.is_some()),
                "--eps and --min-cases have",
                "--method dbscan",
            ),
            (is_dbscan && cluster.k != default.cluster.k, "-k has", "a method other than dbscan"),
        ];
        idle.iter()
            .filter(|(is_idle, ..)| *is_idle)
            .map(|(_, setting, needed)| format!("{setting} no effect without {needed}."))
            .collect()
    }
}

impl ClusterCount {
    /// The values of k to try on `available` things of this name. A range is cut to what they allow.
    pub fn within(self, available: usize, things: &str) -> Result<RangeInclusive<usize>, Error> {
        let ks = match self {
            Self::Exactly(k) if k > available => {
                return Err(Error::Data(format!(
                    "-k {k} is more than the {} to cluster. Give a k of {available} at most.",
                    counted(available, things)
                )));
            }
            Self::Exactly(k) => k..=k,
            Self::Between(low, high) => low.min(available)..=high.min(available),
        };
        if ks.end() - ks.start() >= MAX_VALUES_OF_K {
            return Err(Error::Setting(format!(
                "-k spans more than the limit of {MAX_VALUES_OF_K} values. Give a narrower range."
            )));
        }
        Ok(ks)
    }
}

/// A warning for each of `names` that the log lacks.
pub(crate) fn unknown_activities<'a>(
    names: impl IntoIterator<Item = &'a str>,
    activities: &[String],
    origin: &str,
) -> Vec<String> {
    let unknown = names.into_iter().filter(|name| activities.iter().all(|activity| activity != name));
    let warn = |name| {
        format!(
            "{origin} names {}, which is not an activity of the log. {}",
            quote(name),
            text::suggest(name, activities.iter().map(String::as_str))
        )
    };
    unknown.map(warn).collect()
}
