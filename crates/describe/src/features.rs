//! What sets each cluster apart from the other cases.
//!
//! The effect is Cliff's delta: the chance that a case inside has more of something than a case
//! outside, less the chance of the reverse. For what a case either has or lacks, that is the
//! difference of the two shares, so a rare value cannot score high the way it does by a ratio.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use foldhash::HashMap;
use rayon::prelude::*;
use tracekin_digraph::Flow;

use crate::feature::{Feature, FeatureKind};
use crate::ranks::Ranks;
use crate::tally::{AttributeTally, ClusterTally, Tally};

const KEPT_PER_CLUSTER: usize = 200;
const MIN_EFFECT: f64 = 0.01;
const REPEATED: &str = "repeated";

/// Each cluster's features, strongest first.
pub(crate) fn find(tally: &Tally, activities: &[String]) -> BTreeMap<i32, Vec<Feature>> {
    let names: BTreeSet<&String> = tally.clusters.values().flat_map(|cluster| cluster.attributes.keys()).collect();
    let of_attributes = || names.par_iter().flat_map_iter(|name| of_attribute(tally, name)).collect::<Vec<_>>();
    let (of_flow, of_attributes) = rayon::join(|| of_control_flow(tally, activities), of_attributes);
    let mut by_cluster: BTreeMap<i32, Vec<Feature>> =
        tally.clusters.keys().map(|&cluster| (cluster, Vec::new())).collect();
    of_flow
        .into_iter()
        .chain(of_attributes)
        .for_each(|feature| by_cluster.entry(feature.cluster).or_default().push(feature));
    for features in by_cluster.values_mut() {
        features.sort_by(|a, b| {
            b.effect
                .abs()
                .total_cmp(&a.effect.abs())
                .then_with(|| (a.kind, &a.name, &a.value).cmp(&(b.kind, &b.name, &b.value)))
        });
        features.truncate(KEPT_PER_CLUSTER);
    }
    by_cluster
}

/// The features of things that a case has or lacks. `having` gives a cluster's things, each with its cases.
fn of_shares<'a, T: Copy + Ord + Hash>(
    tally: &'a Tally,
    having: impl Fn(&'a ClusterTally) -> HashMap<T, u64>,
    describe: impl Fn(T) -> (FeatureKind, String, Option<String>),
) -> Vec<Feature> {
    let (all_cases, mut totals) = (tally.cases(), HashMap::<T, u64>::default());
    let counts: Vec<HashMap<T, u64>> = tally.clusters.values().map(having).collect();
    counts.iter().flatten().for_each(|(&item, cases)| *totals.entry(item).or_default() += cases);
    let mut features = Vec::new();
    for (&cluster, counts) in
        tally.clusters.keys().zip(&counts).filter(|(cluster, _)| tally.size_of(**cluster) < all_cases)
    {
        let cases = tally.size_of(cluster);
        let shares = |(&item, &total): (&T, &u64)| {
            let having = counts.get(&item).copied().unwrap_or(0);
            (item, having as f64 / cases as f64, (total - having) as f64 / (all_cases - cases) as f64)
        };
        let mut strong: Vec<_> =
            totals.iter().map(shares).filter(|(_, inside, outside)| (inside - outside).abs() >= MIN_EFFECT).collect();
        strong.sort_by(|a, b| (b.1 - b.2).abs().total_cmp(&(a.1 - a.2).abs()).then(a.0.cmp(&b.0)));
        features.extend(strong.into_iter().take(KEPT_PER_CLUSTER).map(|(item, inside, outside)| {
            let (kind, name, value) = describe(item);
            Feature { cluster, kind, name, value, inside, outside, effect: inside - outside }
        }));
    }
    features
}

fn of_control_flow(tally: &Tally, activities: &[String]) -> Vec<Feature> {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Item {
        Occurs(u32),
        Repeats(u32),
        Follows(u32, u32),
    }
    let items = |flow: &Flow| {
        let of_activities = flow.activities().flat_map(|(activity, presence)| {
            [(Item::Occurs(activity), presence.cases), (Item::Repeats(activity), presence.repeating)]
        });
        let of_edges =
            flow.edges().map(|((source, target), frequency)| (Item::Follows(source, target), frequency.cases));
        of_activities.chain(of_edges).collect()
    };
    let name = |activity: u32| activities[activity as usize].clone();
    let describe = |item| match item {
        Item::Occurs(activity) => (FeatureKind::Activity, name(activity), None),
        Item::Repeats(activity) => (FeatureKind::Activity, name(activity), Some(REPEATED.to_owned())),
        Item::Follows(source, target) => (FeatureKind::Edge, format!("{} → {}", name(source), name(target)), None),
    };
    of_shares(tally, |cluster| items(&cluster.flow), describe)
}

fn of_attribute<'a>(tally: &'a Tally, name: &str) -> Vec<Feature> {
    let labels = |cluster: &'a ClusterTally| {
        let counted = cluster.attributes.get(name).into_iter().flat_map(|attribute| &attribute.labels);
        counted.map(|(label, &cases)| (label, cases)).collect()
    };
    let mut features = of_shares(tally, labels, |label| (FeatureKind::Attribute, name.to_owned(), Some(label.clone())));
    features.extend(of_number(tally, name));
    features
}

fn of_number(tally: &Tally, name: &str) -> Vec<Feature> {
    let of_clusters =
        || tally.clusters.iter().filter_map(|(&number, cluster)| Some((number, cluster.attributes.get(name)?)));
    let (all, all_cases) = (Ranks::new(of_clusters().map(|(_, attribute)| &attribute.means)), tally.cases());
    let feature = |(cluster, AttributeTally { means, .. }): (i32, &AttributeTally)| {
        let (inside, cases) = (Ranks::new([means]), tally.size_of(cluster));
        let (medians, others) = ((inside.median()?, all.median_without(&inside)?), all.len() - inside.len());
        // Comparisons within the cluster cancel out, so all cases can stand in for those outside.
        let wins = |&(value, count): &(f64, u64)| {
            count as f64 * (all.below(value) as f64 - (all.len() - all.at_most(value)) as f64)
        };
        let delta = means.counts().iter().map(wins).sum::<f64>() / (inside.len() as f64 * others as f64);
        // An attribute that few cases have should not outrank those that all have.
        let coverage = (inside.len() as f64 / cases as f64).min(others as f64 / (all_cases - cases) as f64);
        let (kind, name, effect) = (FeatureKind::Attribute, name.to_owned(), delta * coverage);
        Some(Feature { cluster, kind, name, value: None, inside: medians.0, outside: medians.1, effect })
    };
    of_clusters().filter_map(feature).filter(|feature| feature.effect.abs() >= MIN_EFFECT).collect()
}
