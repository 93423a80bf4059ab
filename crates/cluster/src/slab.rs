//! Whole columns of a condensed matrix, a few at a time.
//!
//! Only the upper triangle is stored, so the distances from one trace to all earlier ones are scattered, each in a
//! cache line of its own. Those of the next traces are in the same lines. So a slab of [`WIDTH`] neighbouring columns
//! is gathered at once, and its columns are then processed as the lanes of a vector.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use tracekin_model::DistanceMatrix;

use crate::distances::Distances;

pub(crate) const WIDTH: usize = 64;
/// Single-precision sums move to double precision after this many terms.
pub(crate) const TERMS_PER_FLUSH: usize = 256;
/// The columns that are transposed at once. They fill one cache line of each row, and are few enough for the CPU to
/// prefetch them all.
const STRIP: usize = 16;
/// The rows that are transposed at once, so that they stay in the cache from one strip to the next.
const ROWS_PER_STRIP: usize = 512;
/// Enough rows to be worth a kernel's set-up, where the distances are not stored.
pub(crate) const ROWS_PER_TASK: usize = 2048;
pub(crate) const LEAST_ROWS_PER_TASK: usize = 128;
const TASKS_PER_THREAD: usize = 4;

/// One value for each of the slab's columns.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [f32; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    /// Adds the lanes to `totals`, and starts again from zero.
    #[inline(always)]
    pub fn flush(&mut self, totals: &mut [f64; WIDTH]) {
        for (total, lane) in totals.iter_mut().zip(&mut self.0) {
            *total += f64::from(std::mem::take(lane));
        }
    }
}

pub(crate) struct Slab {
    pub columns: Range<usize>,
    /// For every row of the matrix, its distances to the columns. Spare lanes hold stale values.
    pub rows: Vec<Lanes>,
}

impl Slab {
    pub fn new(size: usize) -> Self {
        Self { columns: 0..0, rows: vec![Lanes::ZERO; size] }
    }

    /// How many slabs make up a matrix of this size.
    pub fn count(size: usize) -> usize {
        size.div_ceil(WIDTH)
    }

    pub fn columns(size: usize, index: usize) -> Range<usize> {
        index * WIDTH..size.min((index + 1) * WIDTH)
    }

    pub fn load(&mut self, distances: Distances<'_>, index: usize) {
        self.load_and(distances, index, |_, _| ());
    }

    /// Loads a slab in parts, and shows each to `look` while it is in the cache, with the number of its first row.
    /// That is a multiple of [`LEAST_ROWS_PER_TASK`].
    pub fn load_and<T: Send>(
        &mut self,
        distances: Distances<'_>,
        index: usize,
        look: impl Fn(usize, &[Lanes]) -> T + Sync,
    ) -> Vec<T> {
        self.columns = Self::columns(distances.size(), index);
        let share = self.rows.len().div_ceil(TASKS_PER_THREAD * rayon::current_num_threads());
        let rows_per_task = share.next_multiple_of(LEAST_ROWS_PER_TASK).clamp(LEAST_ROWS_PER_TASK, ROWS_PER_TASK);
        let task = |(task, rows): (usize, &mut [Lanes])| {
            load_rows(distances, &self.columns, task * rows_per_task, rows);
            look(task * rows_per_task, rows)
        };
        self.rows.par_chunks_mut(rows_per_task).enumerate().map(task).collect()
    }
}

/// Fills a part of a slab, from its row `first` on.
pub(crate) fn load_rows(distances: Distances<'_>, columns: &Range<usize>, first: usize, rows: &mut [Lanes]) {
    let matrix = match distances {
        Distances::Stored(matrix) => matrix,
        Distances::Unstored(unstored) => {
            return unstored.measure(first..first + rows.len(), columns.clone(), bytemuck::cast_slice_mut(rows), WIDTH);
        }
    };
    let [level_from, below_from] = [columns.start, columns.end].map(|row| row.clamp(first, first + rows.len()));
    let (above, rest) = rows.split_at_mut(level_from - first);
    let (level, below) = rest.split_at_mut(below_from - level_from);
    copy_above(matrix, columns, first, above);
    for (row, lanes) in (level_from..).zip(level) {
        lanes.0.iter_mut().zip(columns.clone()).for_each(|(lane, column)| *lane = matrix.get(row, column));
    }
    for (first, rows) in (below_from..).step_by(ROWS_PER_STRIP).zip(below.chunks_mut(ROWS_PER_STRIP)) {
        transpose_below(matrix, columns, first, rows);
    }
}

fn copy_above(matrix: &DistanceMatrix, columns: &Range<usize>, first: usize, rows: &mut [Lanes]) {
    let (cells, size) = (matrix.condensed(), matrix.size());
    for (row, lanes) in (first..).zip(rows) {
        let distances = &cells[DistanceMatrix::row_start(size, row) + columns.start - row - 1..];
        match distances.first_chunk() {
            // A copy of constant length is inlined, so the cache misses of several rows overlap.
            Some(whole) => lanes.0 = *whole,
            None => lanes.0[..columns.len()].copy_from_slice(&distances[..columns.len()]),
        }
    }
}

/// Fills the rows below the diagonal. It can assume [`WIDTH`] columns, because only the last slab is narrower, and no
/// rows lie below that one.
fn transpose_below(matrix: &DistanceMatrix, columns: &Range<usize>, first: usize, rows: &mut [Lanes]) {
    for strip in (0..WIDTH).step_by(STRIP) {
        let tails: [&[f32]; STRIP] = std::array::from_fn(|lane| {
            let column = columns.start + strip + lane;
            &matrix.row_tail(column)[first - column - 1..][..rows.len()]
        });
        for (row, lanes) in rows.iter_mut().enumerate() {
            lanes.0[strip..strip + STRIP].iter_mut().zip(tails).for_each(|(lane, tail)| *lane = tail[row]);
        }
    }
}
