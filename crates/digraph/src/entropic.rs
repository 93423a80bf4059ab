//! Clusters variants so that their entropic relevance is least.
//!
//! One variant at a time moves to the cluster where the total falls most, by the exact change in
//! bits. Reassigning all variants at once by likelihood gets stuck higher. From the best local
//! optimum, pairs of clusters are then dealt out anew, which escapes what single moves cannot.

use std::sync::LazyLock;

use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, Progress};

use crate::Variants;
use crate::relevance::n_log_n;

/// A move must save this many bits, so that rounding cannot make the search cycle.
const MIN_SAVING: f64 = 1e-6;
const MAX_SWEEPS: usize = 60;
/// The searches in a round. It is fixed, so that the result does not depend on the threads.
const SEARCHES_PER_ROUND: u64 = 4;
const MAX_ROUNDS: usize = 12;
/// Larger logs get fewer rounds: this many terms, times clusters, per sweep of all rounds.
const WORK_BUDGET: usize = 4_000_000;

/// Logarithms are most of the work, and most counts are small.
static SMALL_N_LOG_N: LazyLock<Vec<f64>> = LazyLock::new(|| (0..1 << 16).map(n_log_n).collect());

/// The count of every vertex and edge in every cluster.
pub(crate) struct Counts<'a> {
    variants: &'a Variants,
    k: usize,
    /// Each count n with n log n. The clusters of one counter lie together.
    counts: Vec<(u64, f64)>,
    table: &'static [f64],
}

impl<'a> Counts<'a> {
    pub fn new(variants: &'a Variants, k: usize) -> Self {
        Self { variants, k, counts: vec![(0, 0.0); variants.signs.len() * k], table: &SMALL_N_LOG_N }
    }

    #[inline]
    fn n_log_n(&self, n: u64) -> f64 {
        self.table.get(n as usize).copied().unwrap_or_else(|| n_log_n(n))
    }

    pub fn add(&mut self, variant: usize, cases: u64, cluster: usize) {
        self.change(variant, cluster, |count, times| count + times * cases);
    }

    fn change(&mut self, variant: usize, cluster: usize, change: impl Fn(u64, u64) -> u64) {
        for &(counter, times) in &self.variants.terms[variant] {
            let index = counter as usize * self.k + cluster;
            let count = change(self.counts[index].0, times.into());
            self.counts[index] = (count, self.n_log_n(count));
        }
    }

    /// The bits that each cluster gains if `cases` of the variant join it.
    pub fn growth(&self, variant: usize, cases: u64, growth: &mut [f64]) {
        growth.fill(0.0);
        for &(counter, times) in &self.variants.terms[variant] {
            let (sign, added) = (self.variants.signs[counter as usize], u64::from(times) * cases);
            for (growth, &(count, bits)) in growth.iter_mut().zip(&self.counts[counter as usize * self.k..]) {
                *growth += sign * (self.n_log_n(count + added) - bits);
            }
        }
    }

    /// The bits that `cluster` loses if `cases` of the variant leave it.
    fn saving(&self, variant: usize, cases: u64, cluster: usize) -> f64 {
        let term = |&(counter, times): &(u32, u32)| {
            let (count, bits) = self.counts[counter as usize * self.k + cluster];
            self.variants.signs[counter as usize] * (bits - self.n_log_n(count - u64::from(times) * cases))
        };
        self.variants.terms[variant].iter().map(term).sum()
    }

    fn bits(&self) -> f64 {
        let per_counter = self.counts.chunks(self.k).map(|counts| counts.iter().map(|(_, bits)| bits).sum::<f64>());
        per_counter.zip(&self.variants.signs).map(|(bits, sign)| sign * bits).sum()
    }
}

/// The position of the least value, the first in a tie.
pub(crate) fn least(values: &[f64]) -> usize {
    (0..values.len()).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

struct Solution {
    labels: Vec<usize>,
    bits: f64,
}

/// A cluster from 0 to k − 1 for each variant, none of them empty, at least as good as `start`.
///
/// # Errors
/// `progress` cancels.
///
/// # Panics
/// There are fewer variants than k.
pub fn minimise_relevance(
    variants: &Variants,
    k: usize,
    start: &[usize],
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<usize>, Cancelled> {
    assert!((1..=start.len()).contains(&k), "k must be from 1 to the number of variants");
    let work: usize = variants.terms.iter().map(|terms| terms.len() * k).sum();
    let rounds = if k == 1 { 1 } else { (WORK_BUDGET / work).clamp(1, MAX_ROUNDS) };
    let mut best = Solution { labels: start.to_vec(), bits: f64::INFINITY };
    for round in 0..rounds as u64 {
        let search = |index: u64| {
            let mut rng =
                Pcg64::seed_from_u64(seed ^ (round * SEARCHES_PER_ROUND + index).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let labels = match (round, index) {
                (0, 0) => best.labels.clone(),
                (0, _) | (_, 0) => start.iter().map(|_| rng.random_range(0..k)).collect(),
                _ => redeal(&best.labels, k, &mut rng),
            };
            descend(variants, k, labels, &mut rng, progress)
        };
        let found: Vec<Solution> = (0..SEARCHES_PER_ROUND).into_par_iter().map(search).collect::<Result<_, _>>()?;
        best =
            found.into_iter().fold(best, |best, other| if other.bits < best.bits - MIN_SAVING { other } else { best });
    }
    Ok(best.labels)
}

/// Empties one cluster into a second, and refills it with half of a third.
fn redeal(labels: &[usize], k: usize, rng: &mut Pcg64) -> Vec<usize> {
    let emptied = rng.random_range(0..k);
    let [absorbing, halved] = [(); 2].map(|()| (emptied + rng.random_range(1..k)) % k);
    let merged = labels.iter().map(|&label| if label == emptied { absorbing } else { label });
    merged.map(|label| if label == halved && rng.random() { emptied } else { label }).collect()
}

fn descend(
    variants: &Variants,
    k: usize,
    mut labels: Vec<usize>,
    rng: &mut Pcg64,
    progress: &dyn Progress,
) -> Result<Solution, Cancelled> {
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.shuffle(rng);
    let mut members = fill_empty_clusters(&mut labels, k, &order);
    let mut counts = Counts::new(variants, k);
    labels.iter().enumerate().for_each(|(variant, &cluster)| counts.add(variant, variants.cases()[variant], cluster));
    let mut growth = vec![0.0; k];
    for _ in 0..MAX_SWEEPS {
        let mut moved = false;
        for &variant in &order {
            let (from, cases) = (labels[variant], variants.cases()[variant]);
            counts.growth(variant, cases, &mut growth);
            growth[from] = counts.saving(variant, cases, from) - MIN_SAVING;
            let to = least(&growth);
            if to != from && members[from] > 1 {
                counts.change(variant, from, |count, times| count - times * cases);
                counts.add(variant, cases, to);
                members[from] -= 1;
                members[to] += 1;
                (labels[variant], moved) = (to, true);
            }
        }
        progress.advance(1)?;
        if !moved {
            break;
        }
    }
    Ok(Solution { labels, bits: counts.bits() })
}

/// Returns how many variants each cluster then has.
fn fill_empty_clusters(labels: &mut [usize], k: usize, order: &[usize]) -> Vec<usize> {
    let mut members = vec![0; k];
    labels.iter().for_each(|&cluster| members[cluster] += 1);
    let mut empty: Vec<usize> = (0..k).filter(|&cluster| members[cluster] == 0).collect();
    for &variant in order {
        if let Some(cluster) = empty.pop_if(|_| members[labels[variant]] > 1) {
            members[labels[variant]] -= 1;
            (labels[variant], members[cluster]) = (cluster, 1);
        }
    }
    members
}
