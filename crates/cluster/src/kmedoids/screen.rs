//! Rules out, cheaply, that a slab has a swap that helps a search.
//!
//! Nearly all slabs have none. After a candidate c replaces a medoid m, the loss is Σ min(w d(c), w d₂) over the rows of
//! m, and Σ min(w d(c), w d₁) over the others, where d₁ and d₂ are a row's distances to its two nearest medoids. The
//! products w d(c) serve all searches, which leaves each with two minima and two additions. A slab that comes
//! anywhere near a search's loss is handed to the search itself, so the screen never changes a result.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::nearest::Nearest;
use crate::distances::Distances;
use crate::slab::{LEAST_ROWS_PER_TASK, Lanes, Slab, WIDTH};

/// The rows whose products are held at once. They fit the CPU's first cache.
const CHUNK_ROWS: usize = LEAST_ROWS_PER_TASK;
/// Several times the relative error of a task's sums, which are in single precision and have no negative terms.
pub(super) const MARGIN: f64 = 1e-4;
/// The vectors that are summed side by side. With their two sums each, they fill half of AVX2's registers.
const VECTORS: usize = 4;

/// A row of a chunk, with w d₁ and w d₂.
#[derive(Clone, Copy)]
struct Row {
    index: u32,
    kept: f32,
    orphaned: f32,
}

/// The rows of one chunk that have the same nearest medoid.
struct Group {
    medoid: u32,
    rows: std::ops::Range<u32>,
    /// Their greatest d₁ and d₂. No candidate further away than that changes anything.
    reach: [f32; 2],
    /// Their sums of w d₁ and w d₂.
    sums: [f32; 2],
}

/// The state of a search, laid out for the screen.
#[derive(Default)]
pub(super) struct Layout {
    k: usize,
    rows: Vec<Row>,
    groups: Vec<Group>,
    /// Where each chunk's groups start, and where the last end.
    chunks: Vec<usize>,
}

impl Layout {
    pub fn new(nearest: &[Nearest], k: usize) -> Self {
        let mut layout = Self { k, rows: Vec::with_capacity(nearest.len()), groups: Vec::new(), chunks: vec![0] };
        let (mut members, mut present) = (vec![Vec::new(); k], Vec::new());
        for chunk in nearest.chunks(CHUNK_ROWS) {
            for (row, index) in chunk.iter().zip(0u32..) {
                if members[row.first as usize].is_empty() {
                    present.push(row.first);
                }
                members[row.first as usize].push(index);
            }
            for medoid in present.drain(..) {
                let (start, mut reach, mut sums) = (layout.rows.len() as u32, [0.0f32; 2], [0.0; 2]);
                for index in members[medoid as usize].drain(..) {
                    let Nearest { weight, to_first, to_second, .. } = chunk[index as usize];
                    let row = Row { index, kept: weight * to_first, orphaned: weight * to_second };
                    reach = [reach[0].max(to_first), reach[1].max(to_second)];
                    sums = [sums[0] + row.kept, sums[1] + row.orphaned];
                    layout.rows.push(row);
                }
                layout.groups.push(Group { medoid, rows: start..layout.rows.len() as u32, reach, sums });
            }
            layout.chunks.push(layout.groups.len());
        }
        layout
    }
}

/// For each medoid and candidate, the loss of the medoid's rows if it is kept, and if it is replaced.
type Losses = Vec<[Lanes; 2]>;

/// Loads a slab. Returns for each search and medoid the loss with each candidate in its place, to within rounding.
pub(super) fn losses(
    slab: &mut Slab,
    distances: Distances<'_>,
    index: usize,
    weights: &[u32],
    layouts: &[&Layout],
) -> Vec<Vec<[f64; WIDTH]>> {
    let tasks = slab.load_and(distances, index, |first, rows| {
        dispatch!(Level::new(), simd => add_up(simd, rows, &weights[first..], first / CHUNK_ROWS, layouts))
    });
    let total = |(search, layout): (usize, &&Layout)| {
        let (mut all_kept, mut rises) = ([0.0; WIDTH], vec![[0.0; WIDTH]; layout.k]);
        for task in &tasks {
            for ([kept, orphaned], rise) in task[search].iter().zip(&mut rises) {
                for lane in 0..WIDTH {
                    all_kept[lane] += f64::from(kept.0[lane]);
                    rise[lane] += f64::from(orphaned.0[lane]) - f64::from(kept.0[lane]);
                }
            }
        }
        rises.iter().map(|rise| std::array::from_fn(|lane| all_kept[lane] + rise[lane])).collect()
    };
    layouts.par_iter().enumerate().with_min_len(8).map(total).collect()
}

/// Whether one of [`losses`] is surely no improvement on `current`. One that overflowed proves nothing.
pub(super) fn rules_out(loss: f64, current: f64) -> bool {
    loss.is_finite() && loss * (1.0 - MARGIN) >= current
}

#[inline(always)]
fn add_up<S: Simd>(simd: S, rows: &[Lanes], weights: &[u32], first_chunk: usize, layouts: &[&Layout]) -> Vec<Losses> {
    let mut losses: Vec<Losses> = layouts.iter().map(|layout| vec![[Lanes::ZERO; 2]; layout.k]).collect();
    let mut products = [[S::f32s::splat(simd, 0.0); VECTORS]; CHUNK_ROWS];
    let width = VECTORS * S::f32s::LEN;
    for (chunk, (rows, weights)) in (first_chunk..).zip(rows.chunks(CHUNK_ROWS).zip(weights.chunks(CHUNK_ROWS))) {
        for first_lane in (0..WIDTH).step_by(width) {
            let mut nearest = [S::f32s::splat(simd, f32::INFINITY); VECTORS];
            for (products, (distances, &weight)) in products.iter_mut().zip(rows.iter().zip(weights)) {
                for vector in 0..VECTORS {
                    let lanes = &distances.0[first_lane + vector * S::f32s::LEN..][..S::f32s::LEN];
                    let distances = S::f32s::from_slice(simd, lanes);
                    nearest[vector] = nearest[vector].min(distances);
                    products[vector] = distances * weight as f32;
                }
            }
            let nearest = nearest[0].min(nearest[1]).min(nearest[2].min(nearest[3])).reduce_min();
            for (layout, losses) in layouts.iter().zip(&mut losses) {
                for group in &layout.groups[layout.chunks[chunk]..layout.chunks[chunk + 1]] {
                    let rows = &layout.rows[group.rows.start as usize..group.rows.end as usize];
                    let sums = match group.reach.map(|reach| nearest < reach) {
                        [true, _] => group_sums::<S, true>(simd, &products, group, rows),
                        [_, true] => group_sums::<S, false>(simd, &products, group, rows),
                        _ => group_sums::<S, false>(simd, &products, group, &[]),
                    };
                    for (losses, sums) in losses[group.medoid as usize].iter_mut().zip(sums) {
                        for (lanes, sum) in losses.0[first_lane..][..width].chunks_exact_mut(S::f32s::LEN).zip(sums) {
                            (S::f32s::from_slice(simd, lanes) + sum).store_slice(lanes);
                        }
                    }
                }
            }
        }
    }
    losses
}

/// A group's two losses. `ATTRACTS` says that a candidate may be nearer to a row than its medoid is. Where none is
/// even nearer than the second medoid, `rows` may be empty, and the group's own sums are returned.
#[inline(always)]
fn group_sums<S: Simd, const ATTRACTS: bool>(
    simd: S,
    products: &[[S::f32s; VECTORS]; CHUNK_ROWS],
    group: &Group,
    rows: &[Row],
) -> [[S::f32s; VECTORS]; 2] {
    let mut kept = [S::f32s::splat(simd, if ATTRACTS { 0.0 } else { group.sums[0] }); VECTORS];
    let mut orphaned = [S::f32s::splat(simd, if rows.is_empty() { group.sums[1] } else { 0.0 }); VECTORS];
    for row in rows {
        for (vector, &product) in products[row.index as usize % CHUNK_ROWS].iter().enumerate() {
            if ATTRACTS {
                kept[vector] += product.min(row.kept);
            }
            orphaned[vector] += product.min(row.orphaned);
        }
    }
    [kept, orphaned]
}
