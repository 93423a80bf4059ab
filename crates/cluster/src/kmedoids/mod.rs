//! k-medoids by FasterPAM (Schubert and Rousseeuw, 2021), with weights.
//!
//! One pass over a candidate's distances gives the change in loss for swapping it with each of the k
//! medoids, and a swap that helps is made at once. A sweep over all candidates takes O(n²), and a
//! few sweeps reach a local optimum. All restarts and all values of k share each read of the matrix.

mod search;

use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, DistanceMatrix, Progress};

use self::search::Search;
use crate::slab::Slab;

/// A clustering around medoids.
#[derive(Clone, Debug, PartialEq)]
pub struct Medoids {
    /// The row at the centre of each cluster, ascending.
    pub medoids: Vec<usize>,
    /// Each row's cluster: that of its nearest medoid, the first in a tie. A medoid is in its own.
    pub labels: Vec<i32>,
    /// The weighted sum of each row's distance to its medoid.
    pub loss: f64,
}

impl Medoids {
    /// Labels rows by their nearest medoid. `distance` takes a cluster and a row.
    pub fn assign(medoids: Vec<usize>, weights: &[u32], distance: impl Fn(usize, usize) -> f32) -> Self {
        let nearest =
            |row| (0..medoids.len()).min_by(|&a, &b| distance(a, row).total_cmp(&distance(b, row))).unwrap_or(0);
        let mut labels: Vec<i32> = (0..weights.len()).map(|row| nearest(row) as i32).collect();
        medoids.iter().zip(0..).for_each(|(&medoid, cluster)| labels[medoid] = cluster);
        let cost = |row: usize| f64::from(weights[row]) * f64::from(distance(labels[row] as usize, row));
        Self { loss: (0..weights.len()).map(cost).sum(), medoids, labels }
    }
}

/// Small matrices have more local optima for their cost, so they get more restarts.
fn restarts(size: usize) -> u64 {
    match size {
        0..=2_000 => 16,
        2_001..=10_000 => 6,
        _ => 3,
    }
}

/// The best clustering found for each of `ks`. It depends on `seed`, but not on the other `ks`.
///
/// Each of `warm_starts` is a set of medoids from which one more search starts.
///
/// # Errors
/// `progress` cancels.
///
/// # Panics
/// A k is 0 or above the size of the matrix.
pub fn k_medoids(
    matrix: &DistanceMatrix,
    weights: &[u32],
    ks: &[usize],
    warm_starts: &[Vec<usize>],
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Medoids>, Cancelled> {
    assert!(ks.iter().all(|k| (1..=matrix.size()).contains(k)), "k must be from 1 to the number of rows");
    let starts: Vec<(usize, u64)> =
        ks.iter().flat_map(|&k| (0..restarts(matrix.size())).map(move |restart| (k, restart))).collect();
    let seeded = starts.into_par_iter().map(|(k, restart)| {
        let mut rng = Pcg64::seed_from_u64(seed ^ ((k as u64) << 32 | restart).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        spread_out(matrix, weights, k, &mut rng)
    });
    let mut searches: Vec<Search<'_>> =
        seeded.chain(warm_starts.par_iter().cloned()).map(|medoids| Search::new(matrix, weights, medoids)).collect();

    // Rows are sorted by length, so in their own order each candidate would be only a little better than the last,
    // and cause a swap. Shuffling avoids that.
    let mut order: Vec<usize> = (0..Slab::count(matrix)).collect();
    order.shuffle(&mut Pcg64::seed_from_u64(seed));
    let mut slab = Slab::new(matrix);
    progress.begin("Searching for medoids", 0);
    for &index in order.iter().cycle() {
        let active: Vec<_> = searches.iter_mut().filter(|search| search.slabs_since_swap < order.len()).collect();
        if active.is_empty() {
            break;
        }
        slab.load(matrix, index);
        active.into_par_iter().for_each(|search| search.visit(&slab));
        progress.advance(1)?;
    }

    let best = |&k: &usize| {
        let of_k = searches.iter().filter(|search| search.medoids.len() == k);
        let mut medoids = of_k.min_by(|a, b| a.loss.total_cmp(&b.loss)).expect("every k has a search").medoids.clone();
        medoids.sort_unstable();
        Medoids::assign(medoids.clone(), weights, |cluster, row| matrix.get(medoids[cluster], row))
    };
    Ok(ks.par_iter().map(best).collect())
}

/// Draws each medoid with a chance in proportion to the loss that the row has so far.
fn spread_out(matrix: &DistanceMatrix, weights: &[u32], k: usize, rng: &mut Pcg64) -> Vec<usize> {
    let mut losses: Vec<f64> = weights.iter().map(|&weight| weight.into()).collect();
    let mut medoids = Vec::with_capacity(k);
    while medoids.len() < k {
        let mut remaining = rng.random::<f64>() * losses.iter().sum::<f64>();
        let drawn = losses.iter().position(|loss| {
            remaining -= loss;
            remaining < 0.0
        });
        // Every row left can be at distance 0 from a medoid.
        let medoid = drawn
            .or_else(|| (0..weights.len()).find(|row| !medoids.contains(row)))
            .expect("k is at most the number of rows");
        for (row, loss) in losses.iter_mut().enumerate() {
            let here = f64::from(weights[row]) * f64::from(matrix.get(medoid, row));
            *loss = if medoids.is_empty() { here } else { loss.min(here) };
        }
        medoids.push(medoid);
    }
    medoids
}
