//! The summed distances from each cluster to each row, for several labellings in one pass.
//!
//! Rows that are together in every labelling form a cell. A distance is added once, to its row's cell, and the few
//! cells are then added to their clusters.

use std::collections::BTreeMap;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::distances::Distances;
use crate::slab::{Lanes, ROWS_PER_TASK, WIDTH, load_rows};

/// A sum for each of a slab's columns.
pub(crate) type Sums = [f64; WIDTH];

pub(crate) struct Cells {
    of_row: Vec<usize>,
    /// A row of each cell.
    examples: Vec<usize>,
}

impl Cells {
    pub fn new(size: usize, labellings: &[&[i32]]) -> Self {
        let (mut numbers, mut examples) = (BTreeMap::new(), Vec::new());
        let cell = |row: usize| {
            *numbers.entry(labellings.iter().map(|labels| labels[row]).collect::<Vec<_>>()).or_insert_with(|| {
                examples.push(row);
                examples.len() - 1
            })
        };
        Self { of_row: (0..size).map(cell).collect(), examples }
    }

    /// The weighted sum of distances from each cell to each of a slab's columns. `rows` is working space.
    pub fn sums(
        &self,
        distances: Distances<'_>,
        weights: &[u32],
        columns: &Range<usize>,
        rows: &mut [Lanes],
    ) -> Vec<Sums> {
        let mut sums = vec![[0.0; WIDTH]; self.examples.len()];
        for first in (0..self.of_row.len()).step_by(ROWS_PER_TASK) {
            let rows = &mut rows[..ROWS_PER_TASK.min(self.of_row.len() - first)];
            load_rows(distances, columns, first, rows);
            dispatch!(Level::new(), _ => add_rows(&self.of_row[first..], &weights[first..], rows, &mut sums));
        }
        sums
    }

    /// The sums of the k clusters of one labelling, from those of the cells. Noise is left out.
    pub fn by_cluster(&self, of_cells: &[Sums], labels: &[i32], k: usize) -> Vec<Sums> {
        let mut sums = vec![[0.0; WIDTH]; k];
        for (&row, of_cell) in self.examples.iter().zip(of_cells) {
            if let Some(sums) = sums.get_mut(labels[row] as usize) {
                sums.iter_mut().zip(of_cell).for_each(|(sum, of_cell)| *sum += of_cell);
            }
        }
        sums
    }
}

/// The sums are in double precision, so that how the rows fall into cells does not show in a silhouette.
#[inline(always)]
fn add_rows(cells: &[usize], weights: &[u32], rows: &[Lanes], sums: &mut [Sums]) {
    for ((&cell, &weight), distances) in cells.iter().zip(weights).zip(rows) {
        for (sum, &distance) in sums[cell].iter_mut().zip(&distances.0) {
            *sum += f64::from(weight) * f64::from(distance);
        }
    }
}
