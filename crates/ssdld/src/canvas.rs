//! Where a kernel writes its distances.
//!
//! A kernel goes down the rows with a few columns, but a row of the result is contiguous. Written
//! directly, every store would miss the cache. So a window of columns is collected here first.

use std::ops::Range;

use crate::tile::Tile;

/// The distances in a window, which stay in the CPU's cache.
const WINDOW_CELLS: usize = 1 << 16;
/// The most columns that any kernel measures at once.
pub(crate) const MAX_BLOCK: usize = 64;
/// The padding of each row. Without it, rows could lie a power of two apart in memory, and evict each other from the
/// cache.
const ROW_PADDING: usize = 16;

/// The pairs that a kernel is to measure: each row with each column, in blocks of columns from the right.
pub(crate) struct Canvas<'a> {
    pub rows: &'a [usize],
    pub columns: &'a [usize],
    /// Where the windows go. Without it, `cells` is the result itself, and its one window has all columns.
    tile: Option<Tile<'a>>,
    cells: &'a mut [f32],
    stride: usize,
    window: Range<usize>,
    block: Range<usize>,
}

impl<'a> Canvas<'a> {
    /// Lets `kernel` fill a tile.
    pub fn paint(tile: Tile<'_>, kernel: impl FnOnce(&mut Canvas<'_>)) {
        let (rows, columns, end) = (tile.rows, tile.columns, tile.columns.len());
        let stride =
            (WINDOW_CELLS / rows.len().max(1)).max(MAX_BLOCK).min(end).next_multiple_of(MAX_BLOCK) + ROW_PADDING;
        let cells = &mut vec![0.0; rows.len() * stride];
        let mut canvas = Canvas { rows, columns, tile: Some(tile), cells, stride, window: end..end, block: end..end };
        kernel(&mut canvas);
        canvas.flush();
    }

    /// A canvas whose kernel writes straight to `cells`, where a row starts at every `stride`.
    pub fn over(rows: &'a [usize], columns: &'a [usize], cells: &'a mut [f32], stride: usize) -> Self {
        Self { rows, columns, tile: None, cells, stride, window: 0..columns.len(), block: 0..0 }
    }

    /// Moves on to the next block of columns, going from right to left. Returns how many rows, from the first, need it.
    pub fn start_block(&mut self, block: Range<usize>) -> usize {
        if block.start < self.window.start {
            self.flush();
            self.window = block.end.saturating_sub(self.stride - ROW_PADDING)..block.end;
        }
        self.block = block;
        self.tile.as_ref().map_or(self.rows.len(), |tile| tile.rows_before(self.block.end))
    }

    /// A row's distances to the columns of the block.
    #[inline(always)]
    pub fn distances(&mut self, row: usize) -> &mut [f32] {
        let start = row * self.stride + self.block.start - self.window.start;
        &mut self.cells[start..start + (self.block.end - self.block.start)]
    }

    fn flush(&mut self) {
        let Some(tile) = &mut self.tile else { return };
        for (out, cells) in tile.out.iter_mut().zip(self.cells.chunks(self.stride)) {
            let first_wanted = self.columns.len() - out.len();
            let (start, end) = (self.block.start.max(first_wanted), self.window.end);
            if start < end {
                let filled = &cells[start - self.window.start..end - self.window.start];
                out[start - first_wanted..end - first_wanted].copy_from_slice(filled);
            }
        }
    }
}
