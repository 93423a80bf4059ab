//! One thing that sets a cluster apart, and how to say it.

use tracekin_fit::Blocks;
use tracekin_model::text::{duration, number, percent, shorten};

/// The waits before an activity are described as an attribute of this name, followed by the activity's.
pub(crate) const WAIT_PREFIX: &str = "@wait before ";
const HIGHLIGHTS: usize = 3;
const MIN_HIGHLIGHTED_EFFECT: f64 = 0.1;

/// What a feature is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FeatureKind {
    /// That an activity occurs, or occurs more than once.
    Activity,
    /// That one activity directly follows another.
    Edge,
    /// That a category has some value, or the size of a number.
    Attribute,
}

/// Something that a cluster's cases have more or less of than the other cases.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    /// The cluster.
    pub cluster: i32,
    /// What it is about.
    pub kind: FeatureKind,
    /// The activity, edge or attribute.
    pub name: String,
    /// A category, or `repeated` for an activity that occurs more than once.
    pub value: Option<String>,
    /// The share of the cluster's cases that have it, or for a number their median.
    pub inside: f64,
    /// The same for the other cases.
    pub outside: f64,
    /// Cliff's delta, from −1 to 1.
    pub effect: f64,
}

impl Feature {
    pub(crate) fn is_number(&self) -> bool {
        self.kind == FeatureKind::Attribute && self.value.is_none()
    }

    fn waits_before(&self) -> Option<&str> {
        self.name.strip_prefix(WAIT_PREFIX).filter(|_| self.is_number())
    }

    /// Whether its two figures still differ once they are rounded for reading.
    fn shows_a_difference(&self) -> bool {
        let rounded = if self.waits_before().is_some() { duration } else { number };
        rounded(self.inside) != rounded(self.outside)
    }

    fn in_words(&self) -> String {
        if let Some(activity) = self.waits_before() {
            let (activity, inside, outside) = (shorten(activity, 120), duration(self.inside), duration(self.outside));
            return format!("Typically waits {inside} before {activity}, against {outside} elsewhere");
        }
        let name = shorten(&self.name, 120);
        let subject = match &self.value {
            None if self.is_number() => {
                return format!("{name} typically {}, against {} elsewhere", number(self.inside), number(self.outside));
            }
            None => name,
            Some(_) if self.kind == FeatureKind::Activity => format!("{name} more than once"),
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

/// The few of a cluster's features that tell most, in words. Those that a mixture's `blocks` count come first.
pub(crate) fn highlights(features: &[Feature], blocks: Option<Blocks>) -> Vec<String> {
    // What a cluster has says more than what it lacks, and an activity is plainer than an edge.
    let appeal = |feature: &Feature| {
        let lacking = if feature.effect < 0.0 && !feature.is_number() { 0.75 } else { 1.0 };
        feature.effect.abs() * lacking * if feature.kind == FeatureKind::Edge { 0.85 } else { 1.0 }
    };
    let is_telling =
        |feature: &&Feature| feature.effect.abs() >= MIN_HIGHLIGHTED_EFFECT && feature.shows_a_difference();
    let mut ranked: Vec<&Feature> = features.iter().filter(is_telling).collect();
    let is_counted = |feature: &Feature| match blocks {
        Some(Blocks::Flow) => feature.kind != FeatureKind::Attribute,
        Some(Blocks::Timing) => feature.waits_before().is_some(),
        Some(Blocks::Profile) | None => true,
    };
    ranked.sort_by(|a, b| is_counted(b).cmp(&is_counted(a)).then(appeal(b).total_cmp(&appeal(a))));
    let mut chosen: Vec<&Feature> = Vec::new();
    for feature in ranked {
        if chosen.len() < HIGHLIGHTS && chosen.iter().all(|other| !feature.echoes(other)) {
            chosen.push(feature);
        }
    }
    chosen.into_iter().map(Feature::in_words).collect()
}
