//! The recurrence for one pair of variants, reduced to the cells that matter.
//!
//! Only events of one activity gain anything by matching, and the two variants alone say which those are. So the
//! recurrence of [`super::sweep`] is run once on symbols, and leaves a short list of additions and maxima. That list
//! then serves every pair of traces of these variants. Where no matches cross, it just adds up their gains.

/// A value that the plan computes. Value 0 is zero, and value s + 1 is the result of step s.
pub(super) type Value = u32;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// Adds the gain of matching the events at these positions.
    Match { ours: u32, theirs: u32 },
    /// Subtracts the cost of a swap.
    PayForSwap,
    /// Takes the greater of the operand and this earlier value.
    Max(Value),
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The earlier value that it works on, or `None` for the result of the step before.
    pub operand: Option<Value>,
    pub operation: Operation,
    /// Whether a later step asks for its result by number.
    pub is_kept: bool,
}

/// The last step gives S(m, n). Without steps, that is 0.
#[derive(Default)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    /// The value that stands in each cell of the table, row by row.
    table: Vec<Value>,
}

impl Plan {
    /// Replaces the plan with the one for two lists of activities.
    pub fn draw_up(&mut self, ours: &[u32], theirs: &[u32], swaps_cost: bool) {
        let width = theirs.len() + 1;
        self.steps.clear();
        self.table.clear();
        self.table.resize((ours.len() + 1) * width, 0);
        for i in 0..ours.len() {
            for j in 0..theirs.len() {
                let corner = i * width + j;
                let (diagonal, above, left) = (self.table[corner], self.table[corner + 1], self.table[corner + width]);
                // Neither neighbour is less than the diagonal, so one that equals it cannot be the greater.
                let mut best = match () {
                    _ if above == diagonal || above == left => left,
                    _ if left == diagonal => above,
                    _ => self.push(left, Operation::Max(above)),
                };
                if ours[i] == theirs[j] {
                    let matched = self.matching(diagonal, i, j);
                    best = if best == diagonal { matched } else { self.push(matched, Operation::Max(best)) };
                }
                if i > 0 && j > 0 && ours[i] == theirs[j - 1] && ours[i - 1] == theirs[j] {
                    let half = self.matching(self.table[corner - width - 1], i, j - 1);
                    let both = self.matching(half, i - 1, j);
                    let swapped = if swaps_cost { self.push(both, Operation::PayForSwap) } else { both };
                    best = self.push(swapped, Operation::Max(best));
                }
                self.table[corner + width + 1] = best;
            }
        }
        debug_assert_eq!(self.table[self.table.len() - 1] as usize, self.steps.len());
    }

    fn matching(&mut self, operand: Value, ours: usize, theirs: usize) -> Value {
        self.push(operand, Operation::Match { ours: ours as u32, theirs: theirs as u32 })
    }

    fn push(&mut self, operand: Value, operation: Operation) -> Value {
        let operand = Some(operand).filter(|&operand| operand as usize != self.steps.len());
        let other = if let Operation::Max(other) = operation { Some(other) } else { None };
        for value in operand.into_iter().chain(other).filter(|&value| value > 0) {
            self.steps[value as usize - 1].is_kept = true;
        }
        self.steps.push(Step { operand, operation, is_kept: false });
        self.steps.len() as Value
    }
}
