//! Entropic relevance: how many bits a group's process map needs to tell which trace a case follows.
//!
//! A trace's probability is the product of the transition shares in the directly-follows graph of
//! its group, with a start and an end. Summed over the group, −log₂ of it comes to
//! Σ n log₂ n over the vertices less Σ n log₂ n over the edges, so counts are all that is needed.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_model::Traces;

use crate::Flow;

/// The sequences of activities among some traces, in the order in which they first occur.
#[derive(Clone, Debug)]
pub struct Variants {
    activities: Vec<String>,
    sequences: Vec<Vec<u32>>,
    of_trace: Vec<u32>,
    cases: Vec<u64>,
    /// For each variant, the counters that one of its cases adds to, and by how much.
    pub(crate) terms: Vec<Vec<(u32, u32)>>,
    /// For each counter, +1 for a vertex and −1 for an edge.
    pub(crate) signs: Vec<f64>,
}

/// The bits that a group of cases needs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Relevance {
    /// For all of its cases together.
    pub bits: f64,
    /// How many cases it has.
    pub cases: u64,
}

impl Relevance {
    /// The bits per case, over all the groups.
    pub fn mean(groups: impl IntoIterator<Item = Self>) -> f64 {
        let (bits, cases) =
            groups.into_iter().fold((0.0, 0), |(bits, cases), group| (bits + group.bits, cases + group.cases));
        bits / cases.max(1) as f64
    }
}

pub(crate) fn n_log_n(n: u64) -> f64 {
    if n == 0 { 0.0 } else { n as f64 * (n as f64).log2() }
}

impl Variants {
    /// Groups the traces by their activities.
    pub fn new(traces: &Traces) -> Self {
        let mut ids: HashMap<Vec<u32>, u32> = HashMap::default();
        let (mut sequences, mut of_trace, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        for (trace, &count) in traces.counts().iter().enumerate() {
            let variant = *ids.entry(traces.variant(trace).collect()).or_insert_with_key(|sequence| {
                sequences.push(sequence.clone());
                cases.push(0);
                cases.len() as u32 - 1
            });
            of_trace.push(variant);
            cases[variant as usize] += u64::from(count);
        }
        let (terms, signs) = counters(&sequences);
        Self { activities: traces.activities().to_vec(), sequences, of_trace, cases, terms, signs }
    }

    /// Variants that are distinct already, each with its number of cases. Each counts as one trace.
    pub fn from_counts(activities: Vec<String>, sequences: Vec<Vec<u32>>, cases: Vec<u64>) -> Self {
        let (terms, signs) = counters(&sequences);
        Self { activities, of_trace: (0..sequences.len() as u32).collect(), sequences, cases, terms, signs }
    }

    /// The names of the activities.
    pub fn activities(&self) -> &[String] {
        &self.activities
    }

    /// The activities of a variant.
    pub fn get(&self, variant: usize) -> &[u32] {
        &self.sequences[variant]
    }

    /// The variant of each trace.
    pub fn of_trace(&self) -> &[u32] {
        &self.of_trace
    }

    /// How many cases follow each variant.
    pub fn cases(&self) -> &[u64] {
        &self.cases
    }

    /// For each label of the traces, the variants that have it and their counts.
    pub fn group(&self, labels: &[i32], counts: &[u32]) -> BTreeMap<i32, Vec<(usize, u64)>> {
        let mut groups: BTreeMap<i32, BTreeMap<usize, u64>> = BTreeMap::new();
        for ((&label, &count), &variant) in labels.iter().zip(counts).zip(&self.of_trace) {
            *groups.entry(label).or_default().entry(variant as usize).or_default() += u64::from(count);
        }
        groups.into_iter().map(|(label, members)| (label, members.into_iter().collect())).collect()
    }

    /// Every variant with its count.
    pub fn all(&self) -> Vec<(usize, u64)> {
        self.cases.iter().copied().enumerate().collect()
    }

    /// The control flow of a group, given as variants and their counts.
    pub fn flow(&self, members: &[(usize, u64)]) -> Flow {
        Flow::new(members.iter().map(|&(variant, cases)| (self.get(variant), cases)))
    }

    /// The relevance of a group, given as variants and their counts.
    pub fn relevance(&self, members: &[(usize, u64)]) -> Relevance {
        let mut counts = vec![0; self.signs.len()];
        for &(variant, cases) in members {
            self.terms[variant]
                .iter()
                .for_each(|&(counter, times)| counts[counter as usize] += u64::from(times) * cases);
        }
        let bits: f64 = counts.iter().zip(&self.signs).map(|(&count, sign)| sign * n_log_n(count)).sum();
        Relevance { bits: bits.max(0.0), cases: members.iter().map(|(_, cases)| cases).sum() }
    }

    /// The mean relevance of groups of these sizes drawn at random, averaged over a few draws.
    pub fn random_relevance(&self, sizes: &[u64], seed: u64) -> f64 {
        const DRAWS: usize = 5;
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut cases: Vec<u32> =
            (0..).zip(&self.cases).flat_map(|(variant, &count)| std::iter::repeat_n(variant, count as usize)).collect();
        let mut draw = || {
            cases.shuffle(&mut rng);
            let mut rest = cases.iter();
            Relevance::mean(sizes.iter().map(|&size| {
                let mut members: HashMap<usize, u64> = HashMap::default();
                rest.by_ref()
                    .take(size as usize)
                    .for_each(|&variant| *members.entry(variant as usize).or_default() += 1);
                self.relevance(&members.into_iter().collect::<Vec<_>>())
            }))
        };
        (0..DRAWS).map(|_| draw()).sum::<f64>() / DRAWS as f64
    }
}

/// Numbers the vertices and edges of all sequences.
fn counters(sequences: &[Vec<u32>]) -> (Vec<Vec<(u32, u32)>>, Vec<f64>) {
    const TERMINAL: u32 = u32::MAX;
    let mut ids: HashMap<(u32, Option<u32>), u32> = HashMap::default();
    let mut signs = Vec::new();
    let mut terms_of = |sequence: &Vec<u32>| {
        let edges = [&TERMINAL].into_iter().chain(sequence).zip(sequence.iter().chain([&TERMINAL]));
        let keys = edges.flat_map(|(&source, &target)| [(source, None), (source, Some(target))]);
        let counter = |key: (u32, Option<u32>)| {
            *ids.entry(key).or_insert_with(|| {
                signs.push(if key.1.is_some() { -1.0 } else { 1.0 });
                signs.len() as u32 - 1
            })
        };
        let mut counters: Vec<u32> = keys.map(counter).collect();
        counters.sort_unstable();
        counters.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
    };
    (sequences.iter().map(&mut terms_of).collect(), signs)
}
