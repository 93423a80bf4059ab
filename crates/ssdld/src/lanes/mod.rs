//! What the kernels with one trace in each lane share.

mod block;
mod rows;

pub(crate) use block::{Block, blocks};
pub(crate) use rows::{Ranked, RowCache, RowSource};

/// The table rows computed in one pass over the columns. Four keep the state in AVX2's 16 registers.
pub(crate) const ROWS_PER_PASS: usize = 4;
/// The most lanes of any kernel here: 16-bit lanes in 512 bits.
pub(crate) const MAX_LANES: usize = 32;
