//! Durations, lengths and key attributes of a cluster, against those of the whole log.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use tracekin_model::text;
use tracekin_report::Distribution;

use super::{DETAILED_CLUSTERS, Findings, shown};
use crate::features::{Attribute, Feature, Kind, quantile, sorted_present};
use crate::summary::Summary;

const KEY_ATTRIBUTES: usize = 3;
const RANGES: usize = 5;
const VALUES: usize = 4;

pub(super) struct Distributions<'a> {
    summary: &'a Summary,
    durations: Numbers,
    lengths: Numbers,
    attributes: BTreeMap<&'a str, Numbers>,
}

/// A number for each case that has one.
struct Numbers {
    of_case: Vec<Option<f64>>,
    sorted: Vec<f64>,
}

impl<'a> Distributions<'a> {
    pub fn new(findings: &Findings<'a>) -> Self {
        let (log, summary) = (&findings.prepared.log, findings.summary);
        let keys = summary.features.range(..DETAILED_CLUSTERS).flat_map(|(_, features)| key_attributes(features));
        let names: BTreeSet<&str> =
            keys.filter(|feature| feature.is_number()).map(|feature| feature.name.as_str()).collect();
        let numbers = |name| Some((name, Numbers::new(Attribute::find(log, name)?.means())));
        Self {
            summary,
            durations: Numbers::new(summary.durations.clone()),
            lengths: Numbers::new(
                (0..log.case_ids().len()).map(|case| Some(log.events_of(case).len() as f64)).collect(),
            ),
            attributes: names.into_par_iter().filter_map(numbers).collect(),
        }
    }

    pub fn of_cluster(&self, cluster: i32) -> Vec<Distribution> {
        let (cases, features) = (&self.summary.members[&cluster], &self.summary.features[&cluster]);
        let share = cases.len() as f64 / self.summary.cluster_of_case.len() as f64;
        let of_attribute = |key: &Feature| match self.attributes.get(key.name.as_str()) {
            Some(numbers) => numbers.spread(&format!("{}, mean per case", shown(&key.name)), cases, text::number),
            None => Some(of_categories(&key.name, features, share)),
        };
        let general = [
            self.durations.spread("Duration", cases, text::duration),
            self.lengths.spread("Events in a case", cases, text::number),
        ];
        general.into_iter().chain(key_attributes(features).map(of_attribute)).flatten().collect()
    }
}

/// The strongest feature of each of the attributes that set a cluster apart most.
fn key_attributes(features: &[Feature]) -> impl Iterator<Item = &Feature> {
    let mut seen = BTreeSet::new();
    features
        .iter()
        .filter(move |feature| feature.kind == Kind::Attribute && seen.insert(&feature.name))
        .take(KEY_ATTRIBUTES)
}

fn of_categories(name: &str, features: &[Feature], share: f64) -> Distribution {
    let values = features.iter().filter(|feature| feature.kind == Kind::Attribute && feature.name == name);
    let row = |feature: &Feature| {
        Some((shown(feature.value.as_ref()?), feature.inside, share * feature.inside + (1.0 - share) * feature.outside))
    };
    let note = "Cases with each of the values that differ most.".to_owned();
    Distribution { name: shown(name), note, rows: values.filter_map(row).take(VALUES).collect() }
}

impl Numbers {
    fn new(of_case: Vec<Option<f64>>) -> Self {
        Self { sorted: sorted_present(of_case.iter().copied()), of_case }
    }

    /// The ranges are cut at the whole log's quantiles, which suits heavy tails.
    fn spread(&self, name: &str, cases: &[usize], write: fn(f64) -> String) -> Option<Distribution> {
        let (inside, all) = (sorted_present(cases.iter().map(|&case| self.of_case[case])), &self.sorted);
        let [here, overall] = [quantile(&inside, 0.5)?, quantile(all, 0.5)?].map(write);
        let mut cuts: Vec<f64> = (1..=RANGES).map(|range| all[(all.len() - 1) * range / RANGES]).collect();
        cuts.dedup_by(|later, earlier| {
            let is_alike = write(*later) == write(*earlier);
            if is_alike {
                *earlier = *later;
            }
            is_alike
        });
        let row = |(index, &high): (usize, &f64)| {
            let low = index.checked_sub(1).map(|before| cuts[before]);
            let share = |values: &[f64]| {
                let at_most = |limit: f64| values.partition_point(|&value| value <= limit);
                (at_most(high) - low.map_or(0, at_most)) as f64 / values.len() as f64
            };
            let label = match low {
                Some(low) if index + 1 == cuts.len() => format!("over {}", write(low)),
                _ => format!("up to {}", write(high)),
            };
            (label, share(&inside), share(all))
        };
        let note = format!("The median is {here} here, and {overall} overall.");
        Some(Distribution { name: name.to_owned(), note, rows: cuts.iter().enumerate().map(row).collect() })
    }
}
