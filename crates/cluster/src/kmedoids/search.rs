//! One local search over sets of medoids.

use fearless_simd::{Level, dispatch};

use super::floors::Floors;
use super::nearest::Nearest;
use super::screen::Layout;
use crate::distances::Column;
use crate::slab::{Lanes, Slab, TERMS_PER_FLUSH, WIDTH};

/// A swap must save this share of the loss, so that rounding cannot make the search cycle.
const MIN_SAVING: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Swap {
    lane: usize,
    medoid: u32,
    change: f64,
}

pub(super) struct Search<'a> {
    pub medoids: Vec<usize>,
    /// The distances to each medoid.
    pub columns: Vec<Column<'a>>,
    pub loss: f64,
    /// The search is over when this covers the whole matrix.
    pub slabs_since_swap: usize,
    /// This and `floors` are empty unless [`Self::prepare_screen`] is called.
    pub layout: Layout,
    pub floors: Floors,
    nearest: Vec<Nearest>,
}

impl<'a> Search<'a> {
    pub fn new(weights: &[u32], (medoids, columns): (Vec<usize>, Vec<Column<'a>>)) -> Self {
        let of_row = |(row, &weight)| Nearest::among(weight as f32, columns.iter().map(|column| column.get(row)));
        let nearest: Vec<Nearest> = weights.iter().enumerate().map(of_row).collect();
        let loss = nearest.iter().map(|row| f64::from(row.weight) * f64::from(row.to_first)).sum();
        let (layout, floors) = Default::default();
        Self { layout, floors, medoids, columns, loss, slabs_since_swap: 0, nearest }
    }

    pub fn prepare_screen(&mut self) {
        self.layout = Layout::new(&self.nearest, self.medoids.len());
        self.floors = Floors::new(Slab::count(self.nearest.len()), self.medoids.len());
    }

    /// Swaps the slab's candidates in for as long as that lowers the loss.
    pub fn visit(&mut self, slab: &Slab) {
        while let Some(swap) = dispatch!(Level::new(), _ => self.best_swap(slab)) {
            let loss = self.loss_after(slab, swap);
            if loss >= self.loss * (1.0 - MIN_SAVING) {
                break;
            }
            self.apply(slab, swap);
            (self.loss, self.slabs_since_swap) = (loss, 1);
        }
    }

    pub fn visit_and_update_screen(&mut self, slab: &Slab) {
        let (before, loss_before) = (self.nearest.clone(), self.loss);
        self.visit(slab);
        if self.loss < loss_before {
            self.floors.lower(&before, &self.nearest);
            self.layout = Layout::new(&self.nearest, self.medoids.len());
        }
    }

    /// The swap of a medoid for one of the slab's rows that lowers the loss most. Each candidate is summed in a lane
    /// of its own, so every set of vector instructions gives the same result.
    #[inline(always)]
    fn best_swap(&self, slab: &Slab) -> Option<Swap> {
        let k = self.medoids.len();
        // What rows gain by moving to the candidate, and what they lose if their own medoid goes.
        let (mut gains, mut total_gains) = (Lanes::ZERO, [0.0; WIDTH]);
        let (mut losses, mut total_losses) = (vec![Lanes::ZERO; k], vec![[0.0; WIDTH]; k]);
        let chunk = TERMS_PER_FLUSH.max(8 * k);
        for (rows, distances) in self.nearest.chunks(chunk).zip(slab.rows.chunks(chunk)) {
            for (row, distances) in rows.iter().zip(distances) {
                let (weight, to_first, headroom) = (row.weight, row.to_first, row.to_second - row.to_first);
                let (distances, mut lost) = (*distances, losses[row.first as usize]);
                for lane in 0..WIDTH {
                    let further = distances.0[lane] - to_first;
                    let nearer = if further < 0.0 { further } else { 0.0 };
                    gains.0[lane] += weight * nearer;
                    lost.0[lane] += weight * (if further < headroom { further } else { headroom } - nearer);
                }
                losses[row.first as usize] = lost;
            }
            gains.flush(&mut total_gains);
            losses.iter_mut().zip(&mut total_losses).for_each(|(losses, totals)| losses.flush(totals));
        }
        let candidates = slab.columns.clone().enumerate().filter(|(_, candidate)| !self.medoids.contains(candidate));
        let swaps = candidates.flat_map(|(lane, _)| {
            total_losses.iter().zip(0..).map(move |(lost, medoid)| Swap {
                lane,
                medoid,
                change: total_gains[lane] + lost[lane],
            })
        });
        swaps.filter(|swap| swap.change < 0.0).min_by(|a, b| a.change.total_cmp(&b.change))
    }

    /// The loss after a swap, in double precision. `best_swap` only proposes a swap, and this decides whether it is
    /// made.
    fn loss_after(&self, slab: &Slab, swap: Swap) -> f64 {
        let cost = |(row, distances): (&Nearest, &Lanes)| {
            f64::from(row.weight) * f64::from(row.without(swap.medoid).min(distances.0[swap.lane]))
        };
        self.nearest.iter().zip(&slab.rows).map(cost).sum()
    }

    fn apply(&mut self, slab: &Slab, swap: Swap) {
        let candidate = slab.columns.start + swap.lane;
        self.medoids[swap.medoid as usize] = candidate;
        match &mut self.columns[swap.medoid as usize] {
            Column::In(_, column) => *column = candidate,
            Column::Held(column) => column.iter_mut().zip(&slab.rows).for_each(|(to, from)| *to = from.0[swap.lane]),
        }
        for (row, (nearest, distances)) in self.nearest.iter_mut().zip(&slab.rows).enumerate() {
            let distance = distances.0[swap.lane];
            let involved = nearest.first == swap.medoid || nearest.second == swap.medoid;
            if involved && distance > nearest.to_second {
                // The third nearest is not known, and may now be second.
                *nearest = Nearest::among(nearest.weight, self.columns.iter().map(|column| column.get(row)));
            } else if nearest.first == swap.medoid {
                nearest.to_first = distance;
            } else {
                nearest.offer(swap.medoid, distance);
            }
        }
    }
}
