//! The control flow of a group of cases, as counts that add up over the parts of a log.

use std::collections::BTreeMap;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// Stands for the start as the source of a step, and for the end as its target.
const TERMINAL: u32 = u32::MAX;

/// How often an edge is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frequency {
    /// In all.
    pub count: u64,
    /// By how many cases.
    pub cases: u64,
}

/// How many cases have an activity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Presence {
    /// At all.
    pub cases: u64,
    /// More than once.
    pub repeating: u64,
}

/// Which activities a group of cases has, and which follows which, with a start and an end.
///
/// ```
/// let mut flow = tracekin_digraph::Flow::new([(&[0, 1][..], 1)]);
/// flow.merge(&tracekin_digraph::Flow::new([(&[0, 2][..], 1)]));
/// assert_eq!((flow.cases(), flow.bits()), (2, 2.0));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flow {
    cases: u64,
    activities: BTreeMap<u32, Presence>,
    /// By source, and then by target.
    steps: BTreeMap<u32, BTreeMap<u32, Frequency>>,
}

impl Flow {
    /// Counts sequences of activities, each of which so many cases follow.
    pub fn new<'a>(variants: impl IntoIterator<Item = (&'a [u32], u64)>) -> Self {
        // Each counter remembers the last variant that had it, so that a case counts once.
        let mut steps: HashMap<(u32, u32), (Frequency, usize)> = HashMap::default();
        let mut activities: HashMap<u32, (Presence, usize, usize)> = HashMap::default();
        let mut flow = Self::default();
        for ((sequence, cases), variant) in variants.into_iter().zip(1..) {
            let is_first = |last_seen: &mut usize| std::mem::replace(last_seen, variant) != variant;
            for (&source, &target) in [&TERMINAL].into_iter().chain(sequence).zip(sequence.iter().chain([&TERMINAL])) {
                let (frequency, seen) = steps.entry((source, target)).or_default();
                frequency.count += cases;
                frequency.cases += if is_first(seen) { cases } else { 0 };
            }
            for &activity in sequence {
                let (presence, seen, seen_again) = activities.entry(activity).or_default();
                if is_first(seen) {
                    presence.cases += cases;
                } else if is_first(seen_again) {
                    presence.repeating += cases;
                }
            }
            flow.cases += cases;
        }
        flow.activities = activities.into_iter().map(|(activity, (presence, ..))| (activity, presence)).collect();
        for ((source, target), (frequency, _)) in steps {
            flow.steps.entry(source).or_default().insert(target, frequency);
        }
        flow
    }

    /// Adds the counts of other cases.
    pub fn merge(&mut self, other: &Self) {
        self.cases += other.cases;
        for (&activity, theirs) in &other.activities {
            let ours = self.activities.entry(activity).or_default();
            *ours = Presence { cases: ours.cases + theirs.cases, repeating: ours.repeating + theirs.repeating };
        }
        for (&source, targets) in &other.steps {
            for (&target, theirs) in targets {
                let ours = self.steps.entry(source).or_default().entry(target).or_default();
                *ours = Frequency { count: ours.count + theirs.count, cases: ours.cases + theirs.cases };
            }
        }
    }

    /// The number of cases.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The activities that occur, ascending.
    pub fn activities(&self) -> impl Iterator<Item = (u32, Presence)> {
        self.activities.iter().map(|(&activity, &presence)| (activity, presence))
    }

    /// Every step as its source and target. `None` is the start as a source, and the end as a target.
    pub fn steps(&self) -> impl Iterator<Item = (Option<u32>, Option<u32>, Frequency)> {
        let inner = |vertex: u32| Some(vertex).filter(|&vertex| vertex != TERMINAL);
        self.steps.iter().flat_map(move |(&source, targets)| {
            targets.iter().map(move |(&target, &frequency)| (inner(source), inner(target), frequency))
        })
    }

    /// The steps from one activity to another.
    pub fn edges(&self) -> impl Iterator<Item = ((u32, u32), Frequency)> {
        self.steps().filter_map(|(source, target, frequency)| Some((source.zip(target)?, frequency)))
    }

    /// The entropic relevance of all of its cases together: Σ −log₂ P(trace) under their own process map.
    pub fn bits(&self) -> f64 {
        let of_source = |targets: &BTreeMap<u32, Frequency>| {
            let departures = targets.values().map(|step| step.count).sum::<u64>() as f64;
            targets.values().map(|step| step.count as f64 * (departures / step.count as f64).log2()).sum::<f64>()
        };
        self.steps.values().map(of_source).fold(0.0, |total, bits| total + bits)
    }
}
