//! Offers the slabs to all searches in turn, until none finds a swap.

use std::collections::BTreeMap;

use rand::prelude::*;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tracekin_model::{Cancelled, Progress};

use super::screen;
use super::search::Search;
use crate::distances::Distances;
use crate::slab::{Slab, WIDTH};

/// With fewer rows, most slabs have a swap for some search, and screening them saves nothing.
const LEAST_SCREENED_ROWS: usize = 2048;
/// Each task of the screen keeps sums for every medoid. Past these numbers, in one search and in all, the sums take
/// more time and memory than they save.
const MAX_SCREENED_K: usize = 64;
const MAX_SCREENED_MEDOIDS: usize = 2048;

pub(super) fn screen_pays(searches: &[Search<'_>], rows: usize) -> bool {
    let ks = || searches.iter().map(|search| search.medoids.len());
    rows >= LEAST_SCREENED_ROWS && ks().all(|k| k <= MAX_SCREENED_K) && ks().sum::<usize>() <= MAX_SCREENED_MEDOIDS
}

/// With `screens`, a search sees only the slabs that might help it. It makes the same swaps either way.
pub(super) fn sweep(
    searches: &mut [Search<'_>],
    distances: Distances<'_>,
    weights: &[u32],
    seed: u64,
    screens: bool,
    progress: &dyn Progress,
) -> Result<(), Cancelled> {
    // Rows are sorted by length, so in their own order each candidate would be only a little better than the last,
    // and cause a swap. Shuffling avoids that.
    let mut order: Vec<usize> = (0..Slab::count(weights.len())).collect();
    order.shuffle(&mut Pcg64::seed_from_u64(seed));
    let mut slab = Slab::new(weights.len());
    if screens {
        searches.par_iter_mut().for_each(Search::prepare_screen);
    }
    for &index in order.iter().cycle() {
        let mut active: Vec<_> = searches.iter_mut().filter(|search| search.slabs_since_swap < order.len()).collect();
        if active.is_empty() {
            break;
        }
        active.iter_mut().for_each(|search| search.slabs_since_swap += 1);
        if screens {
            active.retain(|search| !search.floors.rule_out(index, search.loss));
            if !active.is_empty() {
                visit_screened(&mut active, &mut slab, distances, index, weights);
            }
        } else {
            slab.load(distances, index);
            active.into_par_iter().for_each(|search| search.visit(&slab));
        }
        progress.advance(1)?;
    }
    Ok(())
}

/// Loads a slab, and offers it to those of the searches that it might help.
fn visit_screened(
    searches: &mut [&mut Search<'_>],
    slab: &mut Slab,
    distances: Distances<'_>,
    index: usize,
    weights: &[u32],
) {
    // Restarts often arrive at the same medoids, and are then screened once.
    let (mut positions, mut screened) = (BTreeMap::new(), Vec::new());
    let mut position_of = Vec::with_capacity(searches.len());
    for search in searches.iter() {
        let mut medoids = search.medoids.clone();
        medoids.sort_unstable();
        position_of.push(*positions.entry(medoids).or_insert_with(|| {
            screened.push(&**search);
            screened.len() - 1
        }));
    }
    let losses =
        screen::losses(slab, distances, index, weights, &Vec::from_iter(screened.iter().map(|search| &search.layout)));
    let by_medoid = |(search, losses): (&Search<'_>, Vec<_>)| search.medoids.iter().copied().zip(losses).collect();
    let losses: Vec<BTreeMap<usize, [f64; WIDTH]>> = screened.into_iter().zip(losses).map(by_medoid).collect();
    let mut hopeful = Vec::new();
    for (search, position) in searches.iter_mut().zip(position_of) {
        let losses = || search.medoids.iter().map(|medoid| &losses[position][medoid][..slab.columns.len()]);
        let mut swaps = losses().flat_map(|losses| losses.iter().zip(slab.columns.clone()));
        let may_gain =
            swaps.any(|(&loss, row)| !screen::rules_out(loss, search.loss) && !search.medoids.contains(&row));
        let least = |losses: &[f64]| {
            losses.iter().fold(f64::MAX, |least, &loss| if loss.is_finite() { least.min(loss) } else { 0.0 })
        };
        search.floors.record(index, losses().map(least));
        hopeful.extend(may_gain.then_some(search));
    }
    hopeful.into_par_iter().for_each(|search| search.visit_and_update_screen(slab));
}

#[cfg(test)]
mod tests {
    use tracekin_model::{DistanceMatrix, Silent};

    use super::*;

    /// Points around a few centres, so that the screen has much to rule out. Rounding them makes ties.
    fn blobs(size: usize, step: f32, rng: &mut Pcg64) -> DistanceMatrix {
        let mut coordinate = |centre: usize| ((centre as f32 * 3.0 + rng.random_range(0.0..2.5)) / step).round() * step;
        let points: Vec<[f32; 2]> =
            (0..size).map(|row| [coordinate(row * 5 / size), coordinate(row / 90 % 2)]).collect();
        DistanceMatrix::from_fn(size, |i, j| (points[i][0] - points[j][0]).hypot(points[i][1] - points[j][1])).unwrap()
    }

    #[test]
    fn screened_searches_end_exactly_where_plain_ones_do() {
        for (seed, (size, step)) in (0..).zip([(12, 0.01), (65, 1.0), (700, 0.5), (1100, 0.001), (1500, 0.02)]) {
            let mut rng = Pcg64::seed_from_u64(seed);
            let matrix = blobs(size, step, &mut rng);
            let weights: Vec<u32> = (0..size).map(|_| 1 << rng.random_range(0..10u32).saturating_sub(4)).collect();
            let starts = [1, 2, 2, 2, 3, 5, 5, 8, 12].map(|k| rand::seq::index::sample(&mut rng, size, k).into_vec());
            let [plain, screened] = [false, true].map(|screens| {
                let distances = Distances::Stored(&matrix);
                let start =
                    |medoids: &Vec<usize>| medoids.iter().map(|&row| (row, distances.column(row, screens))).unzip();
                let mut searches: Vec<_> = starts.iter().map(|medoids| Search::new(&weights, start(medoids))).collect();
                sweep(&mut searches, distances, &weights, seed, screens, &Silent).unwrap();
                searches.into_iter().map(|search| (search.medoids, search.loss)).collect::<Vec<_>>()
            });
            assert_eq!(screened, plain, "{size} rows");
        }
    }
}
