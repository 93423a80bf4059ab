//! The plain recurrence that defines every distance here.
//!
//! d(0, 0) = 0, and d(i, j) is the cheapest of deleting aᵢ, inserting bⱼ, aligning the two, or
//! transposing the last two of each. That takes O(mn) time and O(n) memory.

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

#[inline]
fn transposition(costs: &impl EditCosts, i: usize, j: usize) -> Option<f64> {
    (i > 0 && j > 0 && costs.same_symbol(i, j - 1) && costs.same_symbol(i - 1, j)).then(|| costs.transpose(i, j))
}

/// The last two rows of the table, from which all later rows follow.
#[derive(Clone)]
pub(crate) struct Frontier {
    /// How many symbols of the first sequence are done.
    pub done: usize,
    two_above: Vec<f64>,
    above: Vec<f64>,
}

impl Frontier {
    /// The top of the table, where only insertions have been made.
    pub fn new(costs: &impl EditCosts) -> Self {
        let (_, n) = costs.lengths();
        let mut above = vec![0.0; n + 1];
        for j in 0..n {
            above[j + 1] = above[j] + costs.insert(j);
        }
        Self { done: 0, two_above: vec![0.0; n + 1], above }
    }

    /// Fills the first `width` columns down to row `end`. `choose` gets a cell's terms: align, transpose, delete, insert.
    #[inline]
    pub fn advance(
        &mut self,
        costs: &impl EditCosts,
        end: usize,
        width: usize,
        mut choose: impl FnMut([f64; 4]) -> f64,
    ) {
        let mut spare = vec![0.0; width + 1];
        for i in self.done..end {
            let (two_above, above, row) = (&self.two_above[..=width], &self.above[..=width], &mut spare[..=width]);
            let delete = costs.delete(i);
            let mut left = above[0] + delete;
            row[0] = left;
            for j in 0..width {
                let transposed = transposition(costs, i, j).map_or(f64::INFINITY, |cost| two_above[j - 1] + cost);
                left =
                    choose([above[j] + costs.align(i, j), transposed, above[j + 1] + delete, left + costs.insert(j)]);
                row[j + 1] = left;
            }
            std::mem::swap(&mut self.two_above, &mut self.above);
            std::mem::swap(&mut self.above, &mut spare);
        }
        self.done = end;
    }
}

/// The least of a cell's terms.
#[inline]
pub(crate) fn least([align, transpose, delete, insert]: [f64; 4]) -> f64 {
    // Costs are never NaN, and this compiles to one instruction where `f64::min` does not.
    let lesser = |x: f64, y: f64| if x < y { x } else { y };
    lesser(lesser(lesser(align, transpose), delete), insert)
}

/// The unnormalised distance.
pub(crate) fn distance(costs: &impl EditCosts) -> f64 {
    let ((m, n), mut frontier) = (costs.lengths(), Frontier::new(costs));
    frontier.advance(costs, m, n, least);
    frontier.above[n]
}
