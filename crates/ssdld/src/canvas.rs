//! Where a kernel writes its distances.
//!
//! A kernel goes down the rows with a few columns, but a row of the result is contiguous. Written
//! directly, every store would miss the cache. So a window of columns is collected here first.

use std::ops::Range;

use crate::tile::Tile;

/// The distances in a window, which stay in the CPU's cache.
const WINDOW_CELLS: usize = 1 << 16;
/// The most lanes of any kernel.
const LEAST_WINDOW: usize = 64;
/// The padding of each row. Without it, rows could lie a power of two apart in memory, and evict each other from the
/// cache.
const ROW_PADDING: usize = 16;

/// The pairs that a kernel is to measure: each row with each column, in blocks of columns from the right.
pub(crate) struct Canvas<'a> {
    pub rows: &'a [usize],
    pub columns: &'a [usize],
    tile: Tile<'a>,
    cells: Vec<f32>,
    stride: usize,
    window: Range<usize>,
    block: Range<usize>,
}

impl<'a> Canvas<'a> {
    /// Lets `kernel` fill a tile.
    pub fn paint(tile: Tile<'a>, kernel: impl FnOnce(&mut Self)) {
        let (rows, columns, end) = (tile.rows, tile.columns, tile.columns.len());
        let stride =
            (WINDOW_CELLS / rows.len().max(1)).max(LEAST_WINDOW).min(end).next_multiple_of(LEAST_WINDOW) + ROW_PADDING;
        let cells = vec![0.0; rows.len() * stride];
        let mut canvas = Self { rows, columns, tile, cells, stride, window: end..end, block: end..end };
        kernel(&mut canvas);
        canvas.flush();
    }

    /// Moves on to the next block of columns, going from right to left. Returns how many rows, from the first, need it.
    pub fn start_block(&mut self, block: Range<usize>) -> usize {
        if block.start < self.window.start {
            self.flush();
            self.window = block.end.saturating_sub(self.stride - ROW_PADDING)..block.end;
        }
        self.block = block;
        self.tile.rows_before(self.block.end)
    }

    /// A row's distances to the columns of the block.
    #[inline(always)]
    pub fn distances(&mut self, row: usize) -> &mut [f32] {
        let start = row * self.stride + self.block.start - self.window.start;
        &mut self.cells[start..start + (self.block.end - self.block.start)]
    }

    fn flush(&mut self) {
        for (out, cells) in self.tile.out.iter_mut().zip(self.cells.chunks(self.stride)) {
            let first_wanted = self.columns.len() - out.len();
            let (start, end) = (self.block.start.max(first_wanted), self.window.end);
            if start < end {
                let filled = &cells[start - self.window.start..end - self.window.start];
                out[start - first_wanted..end - first_wanted].copy_from_slice(filled);
            }
        }
    }
}
