//! Clusters variants so that their entropic relevance is least.
//!
//! One variant at a time moves to the cluster where the total falls most, by the exact change in
//! bits. Reassigning all variants at once by likelihood gets stuck higher. From the best local
//! optimum, pairs of clusters are then dealt out anew, which escapes what single moves cannot.

use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, Progress};

use crate::Variants;
use crate::bits::ClusterBits;

/// A move must save this many bits, so that rounding cannot make the search cycle.
const MIN_SAVING: f64 = 1e-6;
const MAX_SWEEPS: usize = 60;
/// The searches in a round. It is fixed, so that the result does not depend on the threads.
const SEARCHES_PER_ROUND: u64 = 4;
const MAX_ROUNDS: usize = 12;
/// Larger logs get fewer rounds. The rounds, times the clusters, times the counters of all variants, stay below this.
const WORK_BUDGET: usize = 4_000_000;

/// The position of the least value, the first in a tie.
fn least(values: &[f64]) -> usize {
    (0..values.len()).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

/// For each of the `newcomers`, the group whose bits grow least if one case of it joins, the first in a tie.
///
/// Each group is given as its variants with their counts.
pub fn cheapest_groups(variants: &Variants, groups: &[Vec<(usize, u64)>], newcomers: &[usize]) -> Vec<usize> {
    let mut counts = ClusterBits::new(variants, groups.len());
    for (group, members) in groups.iter().enumerate() {
        members.iter().for_each(|&(variant, cases)| counts.add(variant, cases, group));
    }
    let mut growth = vec![0.0; groups.len()];
    let cheapest = |&variant: &usize| {
        counts.growth(variant, 1, &mut growth);
        // The order in which the bits are summed depends on the other newcomers. Near ties count as ties, so that
        // rounding does not decide.
        let lowest = growth[least(&growth)];
        growth.iter().position(|&bits| bits <= lowest + MIN_SAVING).unwrap_or(0)
    };
    newcomers.iter().map(cheapest).collect()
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
    let mut counts = ClusterBits::new(variants, k);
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
                counts.remove(variant, cases, from);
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
