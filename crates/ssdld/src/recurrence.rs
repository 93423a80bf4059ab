//! The plain recurrence that defines every distance here, and the edit script behind it.
//!
//! d(0, 0) = 0, and d(i, j) is the cheapest of deleting aᵢ, inserting bⱼ, aligning the two, or
//! transposing the last two of each. That takes O(mn) time and O(n) memory; a script takes mn bytes.

use std::ops::Range;

use serde::Serialize;

/// The costs of turning one sequence into another, by position.
pub(crate) trait EditCosts {
    fn lengths(&self) -> (usize, usize);
    fn same_symbol(&self, i: usize, j: usize) -> bool;
    fn delete(&self, i: usize) -> f64;
    fn insert(&self, j: usize) -> f64;
    /// Matching or substituting.
    fn align(&self, i: usize, j: usize) -> f64;
    /// Turning a\[i - 1], a\[i] into b\[j - 1], b\[j], where the symbols are crosswise the same.
    fn transpose(&self, _i: usize, _j: usize) -> f64 {
        f64::INFINITY
    }
}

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

#[inline]
fn transposition(costs: &impl EditCosts, i: usize, j: usize) -> Option<f64> {
    (i > 0 && j > 0 && costs.same_symbol(i, j - 1) && costs.same_symbol(i - 1, j)).then(|| costs.transpose(i, j))
}

/// Fills the table row by row. `choose` gets a cell's terms: align, transpose, delete, insert.
#[inline]
fn solve(costs: &impl EditCosts, mut choose: impl FnMut([f64; 4]) -> f64) -> f64 {
    let (m, n) = costs.lengths();
    let mut table = vec![0.0; 3 * (n + 1)];
    let (mut two_above, rest) = table.split_at_mut(n + 1);
    let (mut above, mut row) = rest.split_at_mut(n + 1);
    for j in 0..n {
        above[j + 1] = above[j] + costs.insert(j);
    }
    for i in 0..m {
        let delete = costs.delete(i);
        let mut left = above[0] + delete;
        row[0] = left;
        for j in 0..n {
            let transposed = transposition(costs, i, j).map_or(f64::INFINITY, |cost| two_above[j - 1] + cost);
            left = choose([above[j] + costs.align(i, j), transposed, above[j + 1] + delete, left + costs.insert(j)]);
            row[j + 1] = left;
        }
        (two_above, above, row) = (above, row, two_above);
    }
    above[n]
}

/// The unnormalised distance.
pub(crate) fn distance(costs: &impl EditCosts) -> f64 {
    // Costs are never NaN, and this compiles to one instruction where `f64::min` does not.
    let least = |x: f64, y: f64| if x < y { x } else { y };
    solve(costs, |[align, transpose, delete, insert]| least(least(least(align, transpose), delete), insert))
}

/// A cheapest script. Ties go to aligning, then transposing, then deleting.
pub(crate) fn script(costs: &impl EditCosts) -> Vec<Step> {
    const CHOICES: [Operation; 4] = [Operation::Match, Operation::Transpose, Operation::Delete, Operation::Insert];
    // Sums of the same costs in another order differ in their last bits, and are still ties.
    const TIE: f64 = 1.0 + 1e-13;
    let (mut i, mut j) = costs.lengths();
    let width = j;
    let mut choices = Vec::with_capacity(i * j);
    solve(costs, |terms| {
        let least = terms.into_iter().fold(f64::INFINITY, f64::min);
        choices.push(CHOICES[terms.iter().position(|&term| term <= least * TIE).unwrap_or(0)]);
        least
    });
    let mut steps = Vec::new();
    while i > 0 || j > 0 {
        let choice = match (i, j) {
            (0, _) => Operation::Insert,
            (_, 0) => Operation::Delete,
            _ => choices[(i - 1) * width + j - 1],
        };
        let (operation, cost) = match choice {
            Operation::Insert => (choice, costs.insert(j - 1)),
            Operation::Delete => (choice, costs.delete(i - 1)),
            Operation::Transpose => (choice, costs.transpose(i - 1, j - 1)),
            _ if costs.same_symbol(i - 1, j - 1) => (Operation::Match, costs.align(i - 1, j - 1)),
            _ => (Operation::Substitute, costs.align(i - 1, j - 1)),
        };
        let (from_a, from_b) = operation.span();
        steps.push(Step { operation, a: i - from_a..i, b: j - from_b..j, cost });
        (i, j) = (i - from_a, j - from_b);
    }
    steps.reverse();
    steps
}
