//! The values of one attribute among the cases of a cluster.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tracekin_model::Histogram;

use crate::cases::{AttributeColumn, AttributeValues, Members};

/// A category fills only the labels, and a number only the means.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct AttributeTally {
    /// How many cases have each label in at least one event.
    pub labels: BTreeMap<String, u64>,
    /// Each case's mean over its events that have a value.
    pub means: Histogram,
}

impl AttributeTally {
    /// One for each cluster, in their order.
    pub fn of_each(column: &AttributeColumn<'_>, clusters: &Members) -> Vec<Self> {
        match &column.values {
            AttributeValues::Numbers(numbers) => clusters
                .values()
                .map(|cases| Self { means: means(column, numbers, cases), ..Self::default() })
                .collect(),
            AttributeValues::Labels(labels) => {
                let mut counter = LabelCounter::new(labels);
                clusters
                    .values()
                    .map(|cases| Self { labels: counter.count(column, cases), ..Self::default() })
                    .collect()
            }
        }
    }

    /// Returns whether the means had to be thinned.
    pub fn merge(&mut self, other: Self) -> bool {
        other.labels.into_iter().for_each(|(label, cases)| *self.labels.entry(label).or_default() += cases);
        self.means.merge(&other.means)
    }
}

fn means(column: &AttributeColumn<'_>, numbers: &[Option<f64>], cases: &[usize]) -> Histogram {
    let mean = |&case: &usize| {
        let values = column.codes_of(case).filter_map(|code| *numbers.get(code)?);
        let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        Some((sum / count, 1)).filter(|(mean, _): &(f64, u64)| mean.is_finite())
    };
    cases.iter().filter_map(mean).collect()
}

/// Counts in arrays that all clusters share, so that many clusters and many labels do not multiply.
struct LabelCounter<'a> {
    sorted: Vec<&'a String>,
    /// For each code, the first position of its label in `sorted`. Two codes can have one label.
    position_of: Vec<Option<usize>>,
    /// For each position, the cases that have the label, and the latest of them.
    counts: Vec<(u64, usize)>,
}

impl<'a> LabelCounter<'a> {
    fn new(labels: &'a [Option<String>]) -> Self {
        let mut sorted: Vec<&String> = labels.iter().flatten().collect();
        sorted.sort_unstable();
        let position =
            |label: &Option<String>| label.as_ref().map(|label| sorted.partition_point(|other| *other < label));
        Self { position_of: labels.iter().map(position).collect(), counts: vec![(0, usize::MAX); sorted.len()], sorted }
    }

    fn count(&mut self, column: &AttributeColumn<'_>, cases: &[usize]) -> BTreeMap<String, u64> {
        let mut present = Vec::new();
        for &case in cases {
            for position in column.codes_of(case).filter_map(|code| self.position_of[code]) {
                let (count, latest) = &mut self.counts[position];
                if *count == 0 {
                    present.push(position);
                }
                *count += u64::from(std::mem::replace(latest, case) != case);
            }
        }
        let take = |position: usize| (self.sorted[position].clone(), std::mem::take(&mut self.counts[position].0));
        present.into_iter().map(take).collect()
    }
}
