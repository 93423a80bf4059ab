//! Tests whether a log is one process, with no groups in it.
//!
//! A cut through a continuum can be stable, so stability cannot show this. Instead cases are counted so that, within
//! one process, no token tells anything about another, and the log is one process when no split then has clearly more
//! evidence than one cluster.
//!
//! The flow is a Markov chain, which explains choices and loops. Two kinds of edge come in sets even within one
//! process, and are left out: those between parallel steps, where the step that came second cannot be followed by the
//! one that came first, and rare ones, since one stray event makes two or three of them.
//!
//! Attributes join the chain one at a time, since two that say the same thing would look like groups. Their values
//! are given the activity, and a number counts only its first. For a category no one way of counting is safe. If
//! people keep their cases, counting every event makes each person a group. If they are drawn afresh, counting each
//! once ties the steps together, since who came first cannot come second. So a split must hold both ways.

use foldhash::{HashMap, HashSet};
use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, Progress, Traces};

use crate::counts::greatest;
use crate::descent::Descent;
use crate::profiles::{Census, Rows};
use crate::sample::{Weighted, sample, weighted};
use crate::seeding::Seeder;
use crate::tokens::{BOUNDARY, Block, Blocks, Column, Token, TokenSource, Tokeniser};
use crate::vocabulary::Vocabulary;

/// Enough traces to show a gain far below [`MIN_GAIN_PER_CASE`].
const SAMPLE: usize = 1500;
/// The search for a split merges down from this many clusters.
const FIRST_K: usize = 10;
/// It takes the best of this many descents. They do not anneal: [`MIN_GAIN_PER_CASE`] suits what plain moves find.
const DESCENTS: u64 = 3;
/// A split must gain this many nats for each case. In a large log, any flaw of the chain gains a little.
const MIN_GAIN_PER_CASE: f64 = 0.05;
/// With no edge left out, a split must gain this many nats for each step, and this many for each case. Parallel
/// steps gain far less, and two processes that take the same steps in opposite orders gain more.
const STARK_GAIN: (f64, f64) = (0.3, 2.5);
/// Two steps are parallel when a case returns from one to the other at under this share of the rate in a chain.
const MAX_RETURNS: f64 = 0.25;
/// Where a chain would have fewer returns than this, their absence shows nothing.
const MIN_EXPECTED_RETURNS: f64 = 2.0;
/// An edge is rare when it is taken under this share as often as the commonest edge from its activity.
const RARE_SHARE: f64 = 0.05;
/// Cases that share no activity with the rest are another process when they are this share of the log.
const MIN_SEPARATE_SHARE: f64 = 0.05;

/// Whether no split of the weighted traces explains their flow, or their flow with any one attribute, clearly better
/// than one process does. A flow whose steps are shared out within one of two separate teams is not one process.
///
/// Cases that take different branches of one choice are one process, however much the branches differ, unless they
/// share no activity at all. So a log can be one process and still have stable clusters: its routes.
///
/// # Errors
/// `progress` cancels.
///
/// # Panics
/// There is not one weight for each trace.
pub fn is_one_process(traces: &Traces, weights: &[u32], seed: u64, progress: &dyn Progress) -> Result<bool, Cancelled> {
    let columns = Tokeniser::new(traces, weights, Blocks::Profile).columns;
    if has_separate_parts(traces, weights) {
        return Ok(false);
    }
    let (ignored, sample) = (ignored_edges(traces, weights), sample(weighted(weights), SAMPLE, seed));
    let steps = |&Weighted { trace, weight }: &Weighted| weight * (traces.trace(trace).len() + 1) as f64;
    let mean_steps = sample.iter().map(steps).sum::<f64>() / sample.iter().map(|drawn| drawn.weight).sum::<f64>();
    let every_edge = Choices { traces, ignored: &HashSet::default(), column: None, counts_repeats: false };
    if gain_per_case(&every_edge, &sample, seed, progress)? > (STARK_GAIN.0 * mean_steps).max(STARK_GAIN.1) {
        return Ok(false);
    }
    for column in std::iter::once(None).chain(columns.iter().map(Some)) {
        let splits = |counts_repeats: bool| {
            let choices = Choices { traces, ignored: &ignored, column, counts_repeats };
            Ok(gain_per_case(&choices, &sample, seed, progress)? > MIN_GAIN_PER_CASE)
        };
        if splits(false)? && (column.is_none_or(Column::is_number) || splits(true)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The choices that a case made: its next steps, and the values of at most one attribute.
struct Choices<'a> {
    traces: &'a Traces,
    ignored: &'a HashSet<(u32, u32)>,
    column: Option<&'a Column>,
    /// Whether a value counts again when the case has had it before.
    counts_repeats: bool,
}

impl TokenSource for Choices<'_> {
    fn tokens(&self, trace: usize, mut emit: impl FnMut(Token)) {
        let choices = edges(self.traces, trace).filter(|edge| !self.ignored.contains(edge));
        choices.for_each(|(from, to)| emit((Block::After(from), to)));
        let Some(column) = self.column else { return };
        let mut seen = HashSet::default();
        let counted =
            column.outcomes(self.traces, trace).filter(|&(_, outcome)| self.counts_repeats || seen.insert(outcome));
        for (place, outcome) in counted.take(if column.is_number() { 1 } else { usize::MAX }) {
            emit((Block::ValuesAt(column.index, place), outcome));
        }
    }
}

fn edges(traces: &Traces, trace: usize) -> impl Iterator<Item = (u32, u32)> {
    std::iter::once(BOUNDARY).chain(traces.variant(trace)).zip(traces.variant(trace).chain([BOUNDARY]))
}

/// How much more evidence the best split in two has than one cluster.
fn gain_per_case(choices: &Choices, sample: &[Weighted], seed: u64, progress: &dyn Progress) -> Result<f64, Cancelled> {
    let census = Census::take(choices, sample.iter().copied(), progress)?;
    if census.profiles.len() < 2 {
        return Ok(0.0);
    }
    let vocabulary = Vocabulary::new(&census.totals, |_| 1.0);
    let rows = Rows::encode(choices, &vocabulary, &census.profiles);
    let (seeder, first_k) = (Seeder::new(&rows, &vocabulary.counters), FIRST_K.min(rows.len()));
    let descend = |start: u64| {
        let mut rng = Pcg64::seed_from_u64(seed ^ (start + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut descent = Descent::new(&rows, &vocabulary.counters, seeder.labels(first_k, &mut rng), first_k);
        descent.smooth();
        while descent.k() > 2 {
            progress.advance(0)?;
            descent.merge_closest();
            descent.review();
        }
        Ok(descent.counts().gain())
    };
    let gains: Vec<f64> = (0..DESCENTS).into_par_iter().map(descend).collect::<Result<_, _>>()?;
    Ok(gains[greatest(&gains)] / rows.weights.iter().sum::<f64>())
}

/// How often an edge from a to b is taken, and how often the case then goes straight back to a.
#[derive(Clone, Copy, Default)]
struct Traffic {
    times: f64,
    returns: f64,
}

/// The rare edges, and those between parallel steps. Such steps follow each other in both orders, but not back and
/// forth as a loop between them would.
fn ignored_edges(traces: &Traces, weights: &[u32]) -> HashSet<(u32, u32)> {
    let mut traffic: HashMap<(u32, u32), Traffic> = HashMap::default();
    for Weighted { trace, weight } in weighted(weights) {
        let afterwards = edges(traces, trace).skip(1).map(|(_, next)| Some(next)).chain([None]);
        for ((from, to), next) in edges(traces, trace).zip(afterwards) {
            let edge = traffic.entry((from, to)).or_default();
            edge.times += weight;
            edge.returns += if next == Some(from) { weight } else { 0.0 };
        }
    }
    // These are sums of whole numbers, so the order of the map does not change them.
    let (mut visits, mut commonest) = (HashMap::<u32, f64>::default(), HashMap::<u32, f64>::default());
    for (&(from, _), edge) in &traffic {
        *visits.entry(from).or_default() += edge.times;
        commonest.entry(from).and_modify(|most| *most = most.max(edge.times)).or_insert(edge.times);
    }
    let is_rare = |(from, to): (u32, u32)| traffic[&(from, to)].times < RARE_SHARE * commonest[&from];
    let is_parallel = |(a, b): (u32, u32)| {
        let back = traffic.get(&(b, a)).filter(|_| a != b && a != BOUNDARY && b != BOUNDARY);
        back.is_some_and(|back| {
            let forth = traffic[&(a, b)];
            let expected = forth.times * back.times * (1.0 / visits[&a] + 1.0 / visits[&b]);
            expected >= MIN_EXPECTED_RETURNS && forth.returns + back.returns < MAX_RETURNS * expected
        })
    };
    traffic.keys().copied().filter(|&edge| is_rare(edge) || is_parallel(edge)).collect()
}

/// Whether the cases fall into parts that share no activity. A chain would explain those as one choice at the start.
fn has_separate_parts(traces: &Traces, weights: &[u32]) -> bool {
    fn root(parents: &mut [usize], activity: u32) -> usize {
        let mut node = activity as usize;
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let mut parents: Vec<usize> = (0..traces.activities().len()).collect();
    let mut starts = vec![0.0; parents.len()];
    for Weighted { trace, weight } in weighted(weights) {
        let Some(first) = traces.variant(trace).next() else { continue };
        starts[first as usize] += weight;
        let part = root(&mut parents, first);
        for activity in traces.variant(trace) {
            let other = root(&mut parents, activity);
            parents[other] = part;
        }
    }
    let mut cases = vec![0.0; parents.len()];
    (0..).zip(&starts).for_each(|(activity, started)| cases[root(&mut parents, activity)] += started);
    let least = MIN_SEPARATE_SHARE * starts.iter().sum::<f64>();
    cases.iter().filter(|&&cases| cases > least).count() > 1
}
