//! The general SSDLD kernel. It sweeps the whole table, with any traces in the lanes.

use fearless_simd::prelude::*;

use super::fixed_point::{FixedPoint, LaneSizes};
use super::gains::Gains;
use super::plain::Plain;
use super::swaps::Swaps;
use super::sweep::Sweep;
use crate::canvas::Canvas;
use crate::lanes::{RowCache, blocks};

#[inline(always)]
pub(super) fn fill<S: Simd>(simd: S, plain: &Plain<'_>, units: &FixedPoint, canvas: &mut Canvas<'_>) {
    let traces = plain.traces;
    let (cache, rows) = RowCache::new(canvas.rows.iter().map(|&row| traces.trace(row)));
    let mut sweep = Sweep::<S::i32s>::new(simd, cache, units.swap_cost);
    let mut gains = Gains::new(simd, traces, units);
    let mut swaps = Swaps::new(traces, canvas.rows);
    for block in blocks(canvas.columns.len(), S::i32s::LEN) {
        let lanes = &canvas.columns[block.clone()];
        gains.load(lanes);
        swaps.load(traces, lanes);
        sweep.start_block(gains.width(), &gains);
        let sizes = [LaneSizes::new(simd, traces, units, lanes)];
        for row in 0..canvas.start_block(block.clone()) {
            let savings = sweep.savings(rows.get(row), swaps.in_passes(row), &gains);
            units.write(plain, canvas.rows[row], lanes, &sizes, [savings], canvas.distances(row));
        }
    }
}
