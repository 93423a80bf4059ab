//! The cheapest edits from one sequence to another, in O(n log m) memory.
//!
//! A script is read backwards from the choice made in each cell, but a table of all choices takes mn
//! bytes. So a large table is cut into bands of rows, and only the two rows above each band are kept.
//! Each band is computed again when the way back reaches it, and cut again if it is still large.

use std::ops::Range;

use serde::Serialize;

use crate::recurrence::{EditCosts, Frontier, least};

/// The most choices that are held at once, at a byte each.
const TABLE_CELLS: usize = 1 << 20;
const BANDS: usize = 4;

/// A kind of edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Operation {
    /// The same activity on both sides. It costs what the attributes differ by.
    Match,
    /// One activity in place of another.
    Substitute,
    /// Two neighbours in the opposite order.
    Transpose,
    /// An event of the first trace alone.
    Delete,
    /// An event of the second trace alone.
    Insert,
}

impl Operation {
    /// How many events it takes from each trace.
    fn span(self) -> (usize, usize) {
        match self {
            Self::Match | Self::Substitute => (1, 1),
            Self::Transpose => (2, 2),
            Self::Delete => (1, 0),
            Self::Insert => (0, 1),
        }
    }
}

/// One step of an edit script.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// What happens.
    pub operation: Operation,
    /// The positions that it covers in the first trace.
    pub a: Range<usize>,
    /// The positions that it covers in the second trace.
    pub b: Range<usize>,
    /// Its share of the unnormalised distance.
    pub cost: f64,
}

/// The most memory that the tables take, for sequences of these lengths.
pub(crate) fn bytes(m: usize, n: usize) -> u64 {
    let (mut rows, mut frontiers) = (m, 2);
    while rows > 1 && rows.saturating_mul(n) > TABLE_CELLS {
        (rows, frontiers) = (rows.div_ceil(BANDS), frontiers + BANDS - 1);
    }
    (rows * n + frontiers * 2 * (n + 1) * size_of::<f64>()) as u64
}

/// A cheapest script. Ties go to aligning, then transposing, then deleting.
pub(crate) fn cheapest(costs: &impl EditCosts) -> Vec<Step> {
    in_tables_of(TABLE_CELLS, costs)
}

fn in_tables_of(cells: usize, costs: &impl EditCosts) -> Vec<Step> {
    let (i, j) = costs.lengths();
    let mut way = WayBack { costs, cells, i, j, steps: Vec::new() };
    way.climb_to(Frontier::new(costs));
    while way.j > 0 {
        way.take(Operation::Insert);
    }
    way.steps.reverse();
    way.steps
}

struct WayBack<'a, C> {
    costs: &'a C,
    cells: usize,
    /// The cell that has been reached: how many symbols of each sequence are left.
    i: usize,
    j: usize,
    /// Last step first.
    steps: Vec<Step>,
}

impl<C: EditCosts> WayBack<'_, C> {
    /// Takes steps back until the row of `top` is reached or passed.
    fn climb_to(&mut self, top: Frontier) {
        let rows = self.i.saturating_sub(top.done);
        if rows <= 1 || rows * self.j <= self.cells {
            return self.climb_one_table(top);
        }
        let mut tops = vec![top];
        for start in (tops[0].done..self.i).step_by(rows.div_ceil(BANDS)).skip(1) {
            let mut next = tops[tops.len() - 1].clone();
            next.advance(self.costs, start, self.j, least);
            tops.push(next);
        }
        tops.into_iter().rev().for_each(|top| self.climb_to(top));
    }

    fn climb_one_table(&mut self, mut top: Frontier) {
        const CHOICES: [Operation; 4] = [Operation::Match, Operation::Transpose, Operation::Delete, Operation::Insert];
        // Sums of the same costs in another order differ in their last bits, and are still ties.
        const TIE: f64 = 1.0 + 1e-13;
        let (first, width) = (top.done, self.j);
        let mut choices = Vec::with_capacity(self.i.saturating_sub(first) * width);
        top.advance(self.costs, self.i, width, |terms| {
            let least = least(terms);
            choices.push(CHOICES[terms.iter().position(|&term| term <= least * TIE).unwrap_or(0)]);
            least
        });
        while self.i > first {
            self.take(if self.j == 0 { Operation::Delete } else { choices[(self.i - first - 1) * width + self.j - 1] });
        }
    }

    fn take(&mut self, choice: Operation) {
        let Self { costs, i, j, .. } = *self;
        let (operation, cost) = match choice {
            Operation::Insert => (choice, costs.insert(j - 1)),
            Operation::Delete => (choice, costs.delete(i - 1)),
            Operation::Transpose => (choice, costs.transpose(i - 1, j - 1)),
            _ if costs.same_symbol(i - 1, j - 1) => (Operation::Match, costs.align(i - 1, j - 1)),
            _ => (Operation::Substitute, costs.align(i - 1, j - 1)),
        };
        let (from_a, from_b) = operation.span();
        (self.i, self.j) = (i - from_a, j - from_b);
        self.steps.push(Step { operation, a: self.i..i, b: self.j..j, cost });
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    struct Words([Vec<u8>; 2]);

    impl EditCosts for Words {
        fn lengths(&self) -> (usize, usize) {
            (self.0[0].len(), self.0[1].len())
        }
        fn same_symbol(&self, i: usize, j: usize) -> bool {
            self.0[0][i] == self.0[1][j]
        }
        fn delete(&self, _: usize) -> f64 {
            1.0
        }
        fn insert(&self, _: usize) -> f64 {
            1.0
        }
        fn align(&self, i: usize, j: usize) -> f64 {
            2.0 * f64::from(!self.same_symbol(i, j))
        }
        fn transpose(&self, _: usize, _: usize) -> f64 {
            0.0
        }
    }

    #[test]
    fn bands_give_the_script_of_the_whole_table() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
        for _ in 0..500 {
            let words = Words([(); 2].map(|()| (0..rng.random_range(0..60)).map(|_| rng.random_range(0..3)).collect()));
            let whole = in_tables_of(usize::MAX, &words);
            assert!([0, 40, 300].iter().all(|&cells| in_tables_of(cells, &words) == whole), "{:?}", words.0);
        }
    }
}
