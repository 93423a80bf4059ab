//! DBSCAN (Ester et al., 1996) with weights, in O(n²).
//!
//! linfa counts rows, not cases, so the core rows are found here and linfa connects them. The other
//! rows are left to the caller, who gives each to its nearest core so that their order does not matter.

use linfa::prelude::*;
use linfa_clustering::Dbscan;
use linfa_nn::LinearSearch;
use ndarray::{Array2, ArrayView, Dimension};
use rayon::prelude::*;
use tracekin_model::{Cancelled, DistanceMatrix, Progress};

use crate::distances::Distances;
use crate::slab::Slab;

/// The core rows, gathered into groups of one core and the cores near it. All of a group ends in one cluster, so
/// linfa is given one point for each group.
struct Groups {
    of_core: Vec<usize>,
    /// For each pair of groups, a bit that says whether they have cores within `eps` of each other.
    touching: Vec<Vec<u64>>,
}

impl Groups {
    fn new(matrix: &DistanceMatrix, cores: &[usize], eps: f32) -> Self {
        let later_neighbours = |core: usize| {
            let (row, tail) = (cores[core], matrix.row_tail(cores[core]));
            (core + 1..cores.len()).filter(move |&other| tail[cores[other] - row - 1] <= eps)
        };
        let (mut of_core, mut count) = (vec![usize::MAX; cores.len()], 0);
        for core in 0..cores.len() {
            if of_core[core] == usize::MAX {
                [core]
                    .into_iter()
                    .chain(later_neighbours(core))
                    .for_each(|member| of_core[member] = of_core[member].min(count));
                count += 1;
            }
        }
        let mut touching = vec![vec![0; count.div_ceil(64)]; count];
        for (core, &group) in of_core.iter().enumerate() {
            later_neighbours(core).for_each(|other| touching[group][of_core[other] / 64] |= 1 << (of_core[other] % 64));
        }
        Self { of_core, touching }
    }
}

/// Points are groups: 0 apart if they touch, else 1.
impl linfa_nn::distance::Distance<f64> for &Groups {
    #[inline]
    fn distance<D: Dimension>(&self, a: ArrayView<'_, f64, D>, b: ArrayView<'_, f64, D>) -> f64 {
        let [a, b] = [a.first(), b.first()].map(|group| group.map_or(0, |&group| group as usize));
        let touches = |a: usize, b: usize| self.touching[a][b / 64] >> (b % 64) & 1 == 1;
        f64::from(a != b && !touches(a, b) && !touches(b, a))
    }
}

/// For each row, the cases within `eps` of it, its own included. A core row is one that has enough.
///
/// # Errors
/// `progress` cancels.
pub fn cases_within(
    matrix: &DistanceMatrix,
    weights: &[u32],
    eps: f32,
    progress: &dyn Progress,
) -> Result<Vec<u64>, Cancelled> {
    progress.begin("Finding dense regions", matrix.size() as u64);
    let mut within: Vec<u64> = weights.iter().map(|&weight| weight.into()).collect();
    for row in 0..matrix.size() {
        for (other, _) in (row + 1..).zip(matrix.row_tail(row)).filter(|(_, distance)| **distance <= eps) {
            within[row] += u64::from(weights[other]);
            within[other] += u64::from(weights[row]);
        }
        progress.advance(1)?;
    }
    Ok(within)
}

/// The cluster of each of the `cores`, which are ascending rows. Cores within `eps` of each other share one.
pub fn connect_cores(matrix: &DistanceMatrix, cores: &[usize], eps: f32) -> Vec<i32> {
    let groups = Groups::new(matrix, cores, eps);
    let points = Array2::from_shape_fn((groups.touching.len(), 1), |(group, _)| group as f64);
    let connected = Dbscan::params_with(2, &groups, LinearSearch)
        .tolerance(0.5)
        .transform(&points)
        .expect("two points and a positive tolerance are valid parameters");

    // linfa calls a group that touches no other noise. Its core is dense, though, so it is a cluster of its own.
    let mut next_label = connected.iter().flatten().max().map_or(0, |last| last + 1);
    let mut new_label = || {
        next_label += 1;
        next_label - 1
    };
    let of_group: Vec<usize> = connected.iter().map(|label| label.unwrap_or_else(&mut new_label)).collect();
    groups.of_core.iter().map(|&group| of_group[group] as i32).collect()
}

/// The knee of the curve of each case's distance to its `min_cases`-th nearest case.
///
/// Left of the knee cases lie in dense regions, and right of it the distances shoot up. In a sample, a
/// row's weight includes cases that were not drawn, and `copies` says how many really follow its trace.
///
/// # Errors
/// `progress` cancels.
pub fn suggest_eps(
    matrix: &DistanceMatrix,
    weights: &[u32],
    copies: &[u32],
    min_cases: u64,
    progress: &dyn Progress,
) -> Result<f32, Cancelled> {
    progress.begin("Choosing eps", Slab::count(matrix.size()) as u64);
    let mut curve: Vec<(f32, u32)> = Vec::with_capacity(matrix.size());
    let mut slab = Slab::new(matrix.size());
    for index in 0..Slab::count(matrix.size()) {
        slab.load(Distances::Stored(matrix), index);
        curve.par_extend(slab.columns.clone().into_par_iter().enumerate().map(|(lane, row)| {
            let cases = |other: usize| if other == row { copies[row] } else { weights[other] };
            let neighbours =
                || slab.rows.iter().enumerate().map(|(other, distances)| (distances.0[lane], cases(other)));
            if u64::from(copies[row]) >= min_cases {
                return (0.0, weights[row]);
            }
            // Sorting all rows by distance would be slow. Adjacent rows tend to be alike, so they give an upper bound
            // on the distance that holds `min_cases`, and only the rows within it are sorted.
            let span = min_cases.min(matrix.size() as u64) as usize;
            let bound = reach(neighbours().skip(row.saturating_sub(span)).take(2 * span).collect(), min_cases);
            (reach(neighbours().filter(|(distance, _)| *distance <= bound).collect(), min_cases), weights[row])
        }));
        progress.advance(1)?;
    }
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cases: f64 = weights.iter().map(|&weight| f64::from(weight)).sum();
    let (lowest, highest) = curve.first().zip(curve.last()).map_or((0.0, 0.0), |(first, last)| (first.0, last.0));
    let (mut passed, mut knee) = (0.0, (f64::NEG_INFINITY, highest));
    for &(reach, weight) in &curve {
        passed += f64::from(weight);
        let below_chord = passed / cases * f64::from(highest - lowest) - f64::from(reach);
        // At 0 only copies would be neighbours.
        if reach > 0.0 && below_chord > knee.0 {
            knee = (below_chord, reach);
        }
    }
    Ok(knee.1)
}

/// The least distance within which `neighbours` hold `min_cases`.
fn reach(mut neighbours: Vec<(f32, u32)>, min_cases: u64) -> f32 {
    let by_distance = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0);
    let enough = neighbours.len().min(min_cases.max(1) as usize);
    neighbours.select_nth_unstable_by(enough - 1, by_distance);
    neighbours[..enough].sort_unstable_by(by_distance);
    let mut cases = 0;
    let reached = neighbours[..enough].iter().find(|(_, weight)| {
        cases += u64::from(*weight);
        cases >= min_cases
    });
    reached.unwrap_or(&neighbours[enough - 1]).0
}
