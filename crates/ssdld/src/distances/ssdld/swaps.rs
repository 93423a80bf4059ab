//! Finds where no swap can help, so that the sweep can leave out half of its work there.
//!
//! Two neighbouring events can only swap if some lane has their activities in the other order. And where either pair
//! is one event twice, the swap gains no more than two plain matches do.

use tracekin_model::Traces;

use crate::lanes::ROWS_PER_PASS;

/// Pairs of activities are hashed into this many slots. A collision only costs the saving.
const SLOTS: usize = 1 << 15;
/// The slot of a pair that never swaps. It is never marked.
const NEVER: u16 = 0;

pub(super) struct Swaps {
    /// For each event of the tile's rows, the slot of the pair that it and the event before it could swap with.
    wanted: Vec<u16>,
    offsets: Vec<usize>,
    is_in_a_lane: Box<[bool; SLOTS]>,
    marked: Vec<u16>,
}

fn slot(traces: &Traces, first: u32, second: u32) -> u16 {
    let pair = u64::from(traces.activity(first)) << 32 | u64::from(traces.activity(second));
    let hash = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOTS.ilog2());
    if first == second { NEVER } else { (hash as u16).max(NEVER + 1) }
}

impl Swaps {
    pub fn new(traces: &Traces, rows: &[usize]) -> Self {
        let (mut wanted, mut offsets) = (Vec::new(), Vec::with_capacity(rows.len()));
        for &row in rows {
            offsets.push(wanted.len());
            wanted.push(NEVER);
            wanted.extend(traces.trace(row).windows(2).map(|pair| slot(traces, pair[1], pair[0])));
        }
        Self { wanted, offsets, is_in_a_lane: Box::new([false; SLOTS]), marked: Vec::new() }
    }

    pub fn load(&mut self, traces: &Traces, lanes: &[usize]) {
        self.marked.drain(..).for_each(|slot| self.is_in_a_lane[usize::from(slot)] = false);
        for &lane in lanes {
            self.marked.extend(traces.trace(lane).windows(2).map(|pair| slot(traces, pair[0], pair[1])));
        }
        self.marked.iter().for_each(|&slot| self.is_in_a_lane[usize::from(slot)] = slot != NEVER);
    }

    /// For each pass over a row, whether any of its events might swap with the event before it.
    #[inline(always)]
    pub fn in_passes(&self, row: usize) -> impl Iterator<Item = bool> {
        self.wanted[self.offsets[row]..].as_chunks::<ROWS_PER_PASS>().0.iter().map(
            #[inline(always)]
            |slots| slots.iter().fold(false, |any, &slot| any | self.is_in_a_lane[usize::from(slot) % SLOTS]),
        )
    }
}
