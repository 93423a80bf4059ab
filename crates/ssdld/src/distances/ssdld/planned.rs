//! The SSDLD kernel for logs with few variants. It follows a [`Plan`], with traces of one variant in the lanes.

use fearless_simd::prelude::*;

use super::fixed_point::{FixedPoint, LaneSizes};
use super::packed::Packed;
use super::plain::Plain;
use super::plan::{Operation, Plan};
use super::runs::Runs;
use crate::canvas::Canvas;

/// How many gains of an event at a position are remembered. For a whole block they take 128 KiB.
const MEMO_ENTRIES: usize = 512;
/// Spreads an event's positions over the memo.
const MEMO_STEP: usize = 97;
const FORGOTTEN: (u32, u32) = (u32::MAX, u32::MAX);

#[inline(always)]
pub(super) fn fill<S: Simd>(simd: S, plain: &Plain<'_>, units: &FixedPoint, runs: &Runs, canvas: &mut Canvas<'_>) {
    let mut kernel = Kernel {
        simd,
        plain,
        units,
        packed: Packed::new(simd, plain.traces, units),
        plan: Plan::default(),
        ours: Vec::new(),
        theirs: Vec::new(),
        memo: Vec::new(),
        values: Vec::new(),
    };
    let (rows, columns) = (canvas.rows, canvas.columns);
    for block in runs.blocks(columns) {
        let (rows, lanes) = (&rows[..canvas.start_block(block.clone())], &columns[block]);
        let vectors = lanes.len().div_ceil(S::i32s::LEN);
        match vectors {
            1 => kernel.fill_lanes::<1>(runs, rows, lanes, 0, canvas),
            2..=4 => kernel.fill_lanes::<4>(runs, rows, lanes, 0, canvas),
            // Where vectors are narrow, a block takes two turns.
            _ => {
                for (turn, lanes) in lanes.chunks(8 * S::i32s::LEN).enumerate() {
                    kernel.fill_lanes::<8>(runs, rows, lanes, turn * 8 * S::i32s::LEN, canvas);
                }
            }
        }
    }
}

struct Kernel<'a, S: Simd> {
    simd: S,
    plain: &'a Plain<'a>,
    units: &'a FixedPoint,
    packed: Packed<'a, S>,
    plan: Plan,
    /// The activities of the row and of the lanes.
    ours: Vec<u32>,
    theirs: Vec<u32>,
    memo: Vec<S::i32s>,
    /// The plan's values that are needed again.
    values: Vec<S::i32s>,
}

impl<S: Simd> Kernel<'_, S> {
    /// Measures `rows` against `lanes`, which fit `N` vectors and start at `offset` in the canvas's block.
    #[inline(always)]
    fn fill_lanes<const N: usize>(
        &mut self,
        runs: &Runs,
        rows: &[usize],
        lanes: &[usize],
        offset: usize,
        canvas: &mut Canvas<'_>,
    ) {
        let (traces, zero) = (self.plain.traces, S::i32s::splat(self.simd, 0));
        let lanes_of = |vector: usize| lanes.chunks(S::i32s::LEN).nth(vector).unwrap_or_default();
        let mut sizes = [LaneSizes::new(self.simd, traces, self.units, &[]); N];
        for (vector, sizes) in sizes.iter_mut().enumerate() {
            *sizes = LaneSizes::new(self.simd, traces, self.units, lanes_of(vector));
        }
        self.theirs.clear();
        self.theirs.extend(traces.variant(lanes[0]));
        self.packed.load::<N>(lanes, self.theirs.len());
        self.memo.resize(MEMO_ENTRIES * N, zero);
        let (mut remembered, mut row) = ([FORGOTTEN; MEMO_ENTRIES], 0);
        for run in runs.of(rows) {
            self.ours.clear();
            self.ours.extend(traces.variant(run[0]));
            self.plan.draw_up(&self.ours, &self.theirs, self.units.swap_cost != 0);
            self.values.resize((self.plan.steps.len() + 1) * N, zero);
            self.values[..N].fill(zero);
            for &trace in run {
                let savings = self.savings::<N>(traces.trace(trace), &mut remembered);
                let out = &mut canvas.distances(row)[offset..][..lanes.len()];
                self.units.write(self.plain, trace, lanes, &sizes, savings, out);
                row += 1;
            }
        }
    }

    /// S(m, n) between a trace of the planned variant and each lane.
    #[inline(always)]
    fn savings<const N: usize>(&mut self, events: &[u32], remembered: &mut [(u32, u32); MEMO_ENTRIES]) -> [S::i32s; N] {
        let (memo, values) = (self.memo.as_chunks_mut::<N>().0, self.values.as_chunks_mut::<N>().0);
        let zero = S::i32s::splat(self.simd, 0);
        let mut value = [zero; N];
        for (index, step) in self.plan.steps.iter().enumerate() {
            if let Some(operand) = step.operand {
                value = values[operand as usize];
            }
            match step.operation {
                Operation::Match { ours, theirs } => {
                    let event = events[ours as usize];
                    let entry = (event as usize + theirs as usize * MEMO_STEP) % MEMO_ENTRIES;
                    if remembered[entry] != (event, theirs) {
                        remembered[entry] = (event, theirs);
                        let gains = self.packed.gains_across::<N>(event, theirs);
                        // Rounding can make a gain negative, and the full recurrence would not take such a match.
                        for (entry, gain) in memo[entry].iter_mut().zip(gains) {
                            *entry = gain.max(zero);
                        }
                    }
                    for (value, &gain) in value.iter_mut().zip(&memo[entry]) {
                        *value += gain;
                    }
                }
                Operation::PayForSwap => {
                    for value in &mut value {
                        *value -= self.units.swap_cost;
                    }
                }
                Operation::Max(other) => {
                    for (value, &other) in value.iter_mut().zip(&values[other as usize]) {
                        *value = value.max(other);
                    }
                }
            }
            if step.is_kept {
                values[index + 1] = value;
            }
        }
        value
    }
}
