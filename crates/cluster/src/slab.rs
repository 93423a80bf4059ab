//! Whole columns of a condensed matrix, a few at a time.
//!
//! Half of any one row lies a cache line apart per entry. Neighbouring rows share those lines, so
//! they are gathered together, and then processed as the lanes of a vector.

use std::ops::Range;

use rayon::prelude::*;
use tracekin_model::DistanceMatrix;

pub(crate) const WIDTH: usize = 64;
/// Single-precision sums move to double precision after this many terms.
pub(crate) const TERMS_PER_FLUSH: usize = 256;
/// The rows that are transposed at once: a cache line of each source row.
const STRIP: usize = 16;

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
        let tails: Vec<&[f32]> = columns.clone().map(|column| matrix.row_tail(column)).collect();
        self.rows.par_chunks_mut(STRIP).with_min_len(64).enumerate().for_each(|(strip, rows)| {
            let first = strip * STRIP;
            if first < columns.start {
                for (row, lanes) in (first..).zip(rows) {
                    let distances = &matrix.row_tail(row)[columns.start - row - 1..][..columns.len()];
                    lanes.0[..columns.len()].copy_from_slice(distances);
                }
            } else if first >= columns.end {
                for (lane, (column, tail)) in columns.clone().zip(&tails).enumerate().take(WIDTH) {
                    for (lanes, &distance) in rows.iter_mut().zip(&tail[first - column - 1..]) {
                        lanes.0[lane] = distance;
                    }
                }
            } else {
                for (row, lanes) in (first..).zip(rows) {
                    lanes.0.iter_mut().zip(columns.clone()).for_each(|(lane, column)| *lane = matrix.get(row, column));
                }
            }
        });
        self.columns = columns;
    }
}
