//! Whole columns of a condensed matrix, a few at a time.
//!
//! Only the upper triangle is stored, so the distances from one trace to all earlier ones are scattered, each in a
//! cache line of its own. Those of the next traces are in the same lines. So a slab of [`WIDTH`] neighbouring columns
//! is gathered at once, and its columns are then processed as the lanes of a vector.

use std::ops::Range;

use rayon::prelude::*;
use tracekin_model::DistanceMatrix;

pub(crate) const WIDTH: usize = 64;
/// Single-precision sums move to double precision after this many terms.
pub(crate) const TERMS_PER_FLUSH: usize = 256;
/// The columns that are transposed at once. They fill one cache line of each row, and are few enough for the CPU to
/// prefetch them all.
const STRIP: usize = 16;
const ROWS_PER_TASK: usize = 512;

/// One value for each of the slab's columns.
#[derive(Clone, Copy)]
#[repr(align(64))]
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
    pub fn new(matrix: &DistanceMatrix) -> Self {
        Self { columns: 0..0, rows: vec![Lanes::ZERO; matrix.size()] }
    }

    /// How many slabs make up the matrix.
    pub fn count(matrix: &DistanceMatrix) -> usize {
        matrix.size().div_ceil(WIDTH)
    }

    pub fn load(&mut self, matrix: &DistanceMatrix, index: usize) {
        let columns = index * WIDTH..matrix.size().min((index + 1) * WIDTH);
        let (above, rest) = self.rows.split_at_mut(columns.start);
        let (level, below) = rest.split_at_mut(columns.len());
        let copy = |(task, rows): (usize, &mut [Lanes])| copy_above(matrix, &columns, task * ROWS_PER_TASK, rows);
        let transpose =
            |(task, rows): (usize, &mut [Lanes])| transpose_below(matrix, &columns, task * ROWS_PER_TASK, rows);
        rayon::join(
            || above.par_chunks_mut(ROWS_PER_TASK).enumerate().for_each(copy),
            || below.par_chunks_mut(ROWS_PER_TASK).enumerate().for_each(transpose),
        );
        for (row, lanes) in columns.clone().zip(level) {
            lanes.0.iter_mut().zip(columns.clone()).for_each(|(lane, column)| *lane = matrix.get(row, column));
        }
        self.columns = columns;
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
fn transpose_below(matrix: &DistanceMatrix, columns: &Range<usize>, skipped: usize, rows: &mut [Lanes]) {
    for strip in (0..WIDTH).step_by(STRIP) {
        let tails: [&[f32]; STRIP] = std::array::from_fn(|lane| {
            let column = columns.start + strip + lane;
            &matrix.row_tail(column)[columns.end + skipped - column - 1..][..rows.len()]
        });
        for (row, lanes) in rows.iter_mut().enumerate() {
            lanes.0[strip..strip + STRIP].iter_mut().zip(tails).for_each(|(lane, tail)| *lane = tail[row]);
        }
    }
}
