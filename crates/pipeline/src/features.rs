//! What sets each cluster apart from the other cases.
//!
//! The effect is Cliff's delta: the chance that a case inside has more of something than a case
//! outside, less the chance of the reverse. For what a case either has or lacks, that is the
//! difference of the two shares, so a rare value cannot score high the way it does by a ratio.

use std::collections::BTreeMap;
use std::hash::Hash;

use foldhash::HashMap;
use rayon::prelude::*;
use tracekin_digraph::Variants;
use tracekin_ingest::{AttributeChoice, Column, EventLog};
use tracekin_model::text::{number, percent, shorten};

const KEPT_PER_CLUSTER: usize = 200;
const MIN_EFFECT: f64 = 0.01;
const HIGHLIGHTS: usize = 3;
const MIN_HIGHLIGHTED_EFFECT: f64 = 0.1;
const REPEATED: &str = "repeated";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Activity,
    Edge,
    Attribute,
}

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub cluster: i32,
    pub kind: Kind,
    pub name: String,
    /// A category, or `repeated` for an activity that occurs more than once.
    pub value: Option<String>,
    /// A share of cases, or for a number the median.
    pub inside: f64,
    pub outside: f64,
    pub effect: f64,
}

impl Feature {
    pub fn is_number(&self) -> bool {
        self.kind == Kind::Attribute && self.value.is_none()
    }

    fn in_words(&self) -> String {
        let name = shorten(&self.name, 120);
        let subject = match &self.value {
            None if self.is_number() => {
                return format!("{name} typically {}, against {} elsewhere", number(self.inside), number(self.outside));
            }
            None => name,
            Some(_) if self.kind == Kind::Activity => format!("{name} more than once"),
            Some(value) => format!("{name} = {}", shorten(value, 60)),
        };
        format!("{subject} in {} of cases, {} elsewhere", percent(self.inside), percent(self.outside))
    }

    /// Whether the other most likely says the same: activities that go together have the same shares.
    fn echoes(&self, other: &Self) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() < 0.03;
        let same_shares = (near(self.inside, other.inside) && near(self.outside, other.outside))
            || (near(self.inside, 1.0 - other.inside) && near(self.outside, 1.0 - other.outside));
        self.name == other.name || (same_shares && !self.is_number() && !other.is_number())
    }
}

/// The few of a cluster's features that tell most, in words.
pub(crate) fn highlights(features: &[Feature]) -> Vec<String> {
    // What a cluster has says more than what it lacks, and an activity is plainer than an edge.
    let appeal = |feature: &Feature| {
        let lacking = if feature.effect < 0.0 && !feature.is_number() { 0.75 } else { 1.0 };
        feature.effect.abs() * lacking * if feature.kind == Kind::Edge { 0.85 } else { 1.0 }
    };
    let is_telling = |feature: &&Feature| {
        feature.effect.abs() >= MIN_HIGHLIGHTED_EFFECT && number(feature.inside) != number(feature.outside)
    };
    let mut ranked: Vec<&Feature> = features.iter().filter(is_telling).collect();
    ranked.sort_by(|a, b| appeal(b).total_cmp(&appeal(a)));
    let mut chosen: Vec<&Feature> = Vec::new();
    for feature in ranked {
        if chosen.len() < HIGHLIGHTS && chosen.iter().all(|other| !feature.echoes(other)) {
            chosen.push(feature);
        }
    }
    chosen.into_iter().map(Feature::in_words).collect()
}

/// Each cluster's features, strongest first.
pub(crate) fn find(
    log: &EventLog,
    choices: &[AttributeChoice],
    variants: &Variants,
    groups: &Groups,
    cases: &Members,
) -> BTreeMap<i32, Vec<Feature>> {
    let of_attribute = |choice: &AttributeChoice| match Attribute::find(log, &choice.name) {
        Some(attribute) if choice.kind == "number" => of_number(&choice.name, &attribute.means(), cases),
        Some(attribute) => attribute.of_categories(&choice.name, cases),
        None => Vec::new(),
    };
    let of_attributes =
        || choices.par_iter().filter(|choice| choice.descriptive).flat_map_iter(of_attribute).collect::<Vec<_>>();
    let (of_flow, of_attributes) = rayon::join(|| of_control_flow(variants, groups), of_attributes);
    let mut by_cluster: BTreeMap<i32, Vec<Feature>> = cases.keys().map(|&cluster| (cluster, Vec::new())).collect();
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

/// Each cluster's variants with their counts.
pub(crate) type Groups = BTreeMap<i32, Vec<(usize, u64)>>;
/// Each cluster's cases.
pub(crate) type Members = BTreeMap<i32, Vec<usize>>;

/// Counts, for one cluster, the cases that have each item.
struct Tally<T> {
    cases: u64,
    having: HashMap<T, u64>,
}

impl<T: Copy + Ord + Hash> Tally<T> {
    fn new<I: Iterator<Item = T>>(members: impl Iterator<Item = (I, u64)>) -> Self {
        let (mut tally, mut distinct) = (Self { cases: 0, having: HashMap::default() }, Vec::new());
        for (items, cases) in members {
            distinct.extend(items);
            distinct.sort_unstable();
            distinct.dedup();
            distinct.drain(..).for_each(|item| *tally.having.entry(item).or_default() += cases);
            tally.cases += cases;
        }
        tally
    }
}

fn of_shares<T: Copy + Ord + Hash>(
    tallies: Vec<(i32, Tally<T>)>,
    describe: impl Fn(T) -> (Kind, String, Option<String>),
) -> Vec<Feature> {
    let all_cases: u64 = tallies.iter().map(|(_, tally)| tally.cases).sum();
    let mut totals: HashMap<T, u64> = HashMap::default();
    tallies
        .iter()
        .flat_map(|(_, tally)| &tally.having)
        .for_each(|(&item, cases)| *totals.entry(item).or_default() += cases);
    let mut features = Vec::new();
    for (cluster, tally) in tallies.iter().filter(|(_, tally)| tally.cases < all_cases) {
        let shares = |(&item, &total): (&T, &u64)| {
            let having = tally.having.get(&item).copied().unwrap_or(0);
            (item, having as f64 / tally.cases as f64, (total - having) as f64 / (all_cases - tally.cases) as f64)
        };
        let mut strong: Vec<_> =
            totals.iter().map(shares).filter(|(_, inside, outside)| (inside - outside).abs() >= MIN_EFFECT).collect();
        strong.sort_by(|a, b| (b.1 - b.2).abs().total_cmp(&(a.1 - a.2).abs()).then(a.0.cmp(&b.0)));
        features.extend(strong.into_iter().take(KEPT_PER_CLUSTER).map(|(item, inside, outside)| {
            let (kind, name, value) = describe(item);
            Feature { cluster: *cluster, kind, name, value, inside, outside, effect: inside - outside }
        }));
    }
    features
}

fn of_control_flow(variants: &Variants, groups: &Groups) -> Vec<Feature> {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Item {
        Occurs(u32),
        Repeats(u32),
        Follows(u32, u32),
    }
    let items = |variant: usize| {
        let mut sorted = variants.get(variant).to_vec();
        sorted.sort_unstable();
        let repeats: Vec<Item> =
            sorted.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| Item::Repeats(pair[0])).collect();
        let edges = variants.get(variant).windows(2).map(|pair| Item::Follows(pair[0], pair[1]));
        sorted.into_iter().map(Item::Occurs).chain(repeats).chain(edges)
    };
    let tally = |(&cluster, members): (&i32, &Vec<(usize, u64)>)| {
        (cluster, Tally::new(members.iter().map(|&(variant, cases)| (items(variant), cases))))
    };
    let name = |activity: u32| variants.activities()[activity as usize].clone();
    of_shares(groups.iter().map(tally).collect(), |item| match item {
        Item::Occurs(activity) => (Kind::Activity, name(activity), None),
        Item::Repeats(activity) => (Kind::Activity, name(activity), Some(REPEATED.to_owned())),
        Item::Follows(source, target) => (Kind::Edge, format!("{} → {}", name(source), name(target)), None),
    })
}

/// An event or case attribute, seen case by case.
pub(crate) struct Attribute<'a> {
    log: &'a EventLog,
    column: &'a Column,
    of_cases: bool,
}

impl<'a> Attribute<'a> {
    pub fn find(log: &'a EventLog, name: &str) -> Option<Self> {
        let of_events = log.event_columns().iter().find(|column| column.name() == name).map(|column| (column, false));
        let of_cases = || {
            log.case_columns()
                .iter()
                .find(|column| Some(column.name()) == name.strip_prefix("case:"))
                .map(|column| (column, true))
        };
        of_events.or_else(of_cases).map(|(column, of_cases)| Self { log, column, of_cases })
    }

    fn codes(&self, case: usize) -> impl Iterator<Item = usize> + use<'a> {
        let rows = if self.of_cases { case..case + 1 } else { self.log.events_of(case) };
        self.column.codes()[rows].iter().map(|&code| code as usize)
    }

    /// Each case's mean value.
    pub fn means(&self) -> Vec<Option<f64>> {
        let numbers = self.column.numbers().unwrap_or_default();
        let mean = |case| {
            let values = self.codes(case).filter_map(|code| *numbers.get(code)?);
            let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            Some(sum / count).filter(|mean: &f64| mean.is_finite())
        };
        (0..self.log.case_ids().len()).map(mean).collect()
    }

    fn of_categories(&self, name: &str, cases: &Members) -> Vec<Feature> {
        let labels = self.column.labels();
        let mut distinct: Vec<&String> = labels.iter().flatten().collect();
        distinct.sort_unstable();
        let ids: Vec<Option<usize>> = labels
            .iter()
            .map(|label| label.as_ref().map(|label| distinct.partition_point(|other| *other < label)))
            .collect();
        let tally = |(&cluster, cases): (&i32, &Vec<usize>)| {
            (cluster, Tally::new(cases.iter().map(|&case| (self.codes(case).filter_map(|code| ids[code]), 1))))
        };
        of_shares(cases.iter().map(tally).collect(), |id| {
            (Kind::Attribute, name.to_owned(), Some(distinct[id].clone()))
        })
    }
}

fn of_number(name: &str, means: &[Option<f64>], cases: &Members) -> Vec<Feature> {
    let all = sorted_present(means.iter().copied());
    let feature = |(&cluster, members): (&i32, &Vec<usize>)| {
        let inside = sorted_present(members.iter().map(|&case| means[case]));
        let others = Some(all.len() - inside.len()).filter(|&others| others > 0 && !inside.is_empty())?;
        let at_most = |values: &[f64], limit: f64| values.partition_point(|&value| value <= limit);
        // Comparisons within the cluster cancel out, so all cases can stand in for those outside.
        let wins = |&value: &f64| {
            all.partition_point(|&other| other < value) as f64 - (all.len() - at_most(&all, value)) as f64
        };
        let delta = inside.iter().map(wins).sum::<f64>() / (inside.len() * others) as f64;
        // An attribute that few cases have should not outrank those that all have.
        let coverage =
            (inside.len() as f64 / members.len() as f64).min(others as f64 / (means.len() - members.len()) as f64);
        let nth_outside =
            |rank: usize| all[all.partition_point(|&value| at_most(&all, value) - at_most(&inside, value) <= rank)];
        let outside = nth_outside((others - 1) / 2).midpoint(nth_outside(others / 2));
        Some(Feature {
            cluster,
            kind: Kind::Attribute,
            name: name.to_owned(),
            value: None,
            inside: quantile(&inside, 0.5)?,
            outside,
            effect: delta * coverage,
        })
    };
    cases.iter().filter_map(feature).filter(|feature| feature.effect.abs() >= MIN_EFFECT).collect()
}

/// The values that are present, ascending.
pub(crate) fn sorted_present(values: impl Iterator<Item = Option<f64>>) -> Vec<f64> {
    let mut sorted: Vec<f64> = values.flatten().collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// By linear interpolation, as NumPy does.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    let position = sorted.len().checked_sub(1)? as f64 * share;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    Some(below + (above - below) * position.fract())
}
