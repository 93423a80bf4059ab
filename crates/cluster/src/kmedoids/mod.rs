//! k-medoids by FasterPAM (Schubert and Rousseeuw, 2021), with weights.
//!
//! One pass over a candidate's distances gives the change in loss for swapping it with each of the k
//! medoids, and a swap that helps is made at once. A sweep over all candidates takes O(n²), and a
//! few sweeps reach a local optimum. All restarts and all values of k share each read of the matrix.

mod floors;
mod nearest;
mod screen;
mod search;
mod sweep;

use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, DistanceMatrix, Progress};

use self::search::Search;
use self::sweep::{screen_pays, sweep};
use crate::distances::{Column, Distances};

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

/// The searches copy their medoids' columns out of a matrix if those take no more than this share of its size.
const COPIED_SHARE: f64 = 0.25;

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
    Distances::Stored(matrix).k_medoids(weights, ks, warm_starts, seed, progress)
}

impl Distances<'_> {
    /// Like [`k_medoids`], for distances in either form. Where they are not stored, each search holds k columns.
    ///
    /// # Errors
    /// `progress` cancels.
    ///
    /// # Panics
    /// A k is 0 or above the number of rows.
    pub fn k_medoids(
        self,
        weights: &[u32],
        ks: &[usize],
        warm_starts: &[Vec<usize>],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Medoids>, Cancelled> {
        let size = self.size();
        assert!(ks.iter().all(|k| (1..=size).contains(k)), "k must be from 1 to the number of rows");
        progress.begin("Searching for medoids", 0);
        let starts: Vec<(usize, u64)> =
            ks.iter().flat_map(|&k| (0..restarts(size)).map(move |restart| (k, restart))).collect();
        let held = starts.iter().map(|&(k, _)| k).chain(warm_starts.iter().map(Vec::len)).sum::<usize>();
        let column = |row| self.column(row, held as f64 <= COPIED_SHARE * size as f64 / 2.0);
        let seeded = starts.into_par_iter().map(|(k, restart)| {
            let mut rng = Pcg64::seed_from_u64(seed ^ ((k as u64) << 32 | restart).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            spread_out(column, weights, k, &mut rng)
        });
        let warm = warm_starts.par_iter().map(|medoids| medoids.iter().map(|&row| (row, column(row))).unzip());
        let mut searches: Vec<Search<'_>> = seeded.chain(warm).map(|start| Search::new(weights, start)).collect();

        let screens = screen_pays(&searches, size);
        sweep(&mut searches, self, weights, seed, screens, progress)?;
        let best = |&k: &usize| {
            let of_k = searches.iter().filter(|search| search.medoids.len() == k);
            let search = of_k.min_by(|a, b| a.loss.total_cmp(&b.loss)).expect("every k has a search");
            let mut ascending: Vec<_> = search.medoids.iter().zip(&search.columns).collect();
            ascending.sort_unstable_by_key(|(medoid, _)| **medoid);
            let medoids = ascending.iter().map(|(medoid, _)| **medoid).collect();
            Medoids::assign(medoids, weights, |cluster, row| ascending[cluster].1.get(row))
        };
        Ok(ks.par_iter().map(best).collect())
    }
}

/// Draws each medoid with a chance in proportion to the loss that the row has so far.
fn spread_out<'a>(
    column_of: impl Fn(usize) -> Column<'a>,
    weights: &[u32],
    k: usize,
    rng: &mut Pcg64,
) -> (Vec<usize>, Vec<Column<'a>>) {
    let mut losses: Vec<f64> = weights.iter().map(|&weight| weight.into()).collect();
    let (mut medoids, mut columns) = (Vec::with_capacity(k), Vec::with_capacity(k));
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
        let column = column_of(medoid);
        for (row, loss) in losses.iter_mut().enumerate() {
            let here = f64::from(weights[row]) * f64::from(column.get(row));
            *loss = if medoids.is_empty() { here } else { loss.min(here) };
        }
        medoids.push(medoid);
        columns.push(column);
    }
    (medoids, columns)
}
