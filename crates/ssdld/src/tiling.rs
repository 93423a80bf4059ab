//! Cuts a rectangle or a triangle of pairs into tiles, and spreads them over the threads.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use tracekin_model::{Cancelled, Progress};

use crate::canvas::Canvas;
use crate::definition::Definition;
use crate::tile::Tile;

/// A kernel packs a few columns into vector lanes and runs every row past them, so tall tiles
/// pay for the packing less often. Much taller ones would write to too many pages of memory at once.
const TILE_ROWS: RangeInclusive<usize> = 256..=1024;
/// Enough tiles to keep every thread busy to the end.
const TILES_PER_THREAD: u64 = 32;
/// Tiles stay worth their set-up, and short enough for a prompt Ctrl-C.
const TILE_CELLS: RangeInclusive<u64> = 1 << 21..=1 << 29;
/// Low tiles share less work between their rows, so they are used only to keep a tile under this, about a second.
const MAX_TALL_TILE_CELLS: u64 = 1 << 32;

/// The cells of the recurrences in a tile, borders included.
fn work(definition: &dyn Definition, tile: &Tile<'_>) -> u64 {
    let mut in_last = vec![0];
    for &column in tile.columns.iter().rev() {
        in_last.push(in_last[in_last.len() - 1] + size(definition, column));
    }
    tile.rows.iter().zip(&tile.out).map(|(&row, out)| size(definition, row) * in_last[out.len()]).sum()
}

fn size(definition: &dyn Definition, trace: usize) -> u64 {
    definition.length(trace) as u64 + 1
}

/// Computes every distance of `whole`.
pub(crate) fn fill(definition: &dyn Definition, whole: Tile<'_>, progress: &dyn Progress) -> Result<(), Cancelled> {
    let share = work(definition, &whole) / (TILES_PER_THREAD * rayon::current_num_threads() as u64);
    let target = share.clamp(*TILE_CELLS.start(), *TILE_CELLS.end());
    let mut out = whole.out.into_iter();
    let bands: Vec<Tile<'_>> = bands(definition, whole.rows, whole.columns)
        .map(|rows| Tile { rows, columns: whole.columns, out: out.by_ref().take(rows.len()).collect() })
        .collect();
    // The longest traces come first, so that the last tiles to finish are small.
    let tiles = bands.into_iter().rev().flat_map(|band| cut(definition, band, target));
    tiles.par_bridge().try_for_each(|tile| {
        let work = work(definition, &tile);
        Canvas::paint(tile, |canvas| definition.fill(canvas));
        progress.advance(work)
    })
}

/// Cuts the rows into bands. A tile is at least one vector wide, so only a low band keeps it small if traces are long.
fn bands<'a>(
    definition: &dyn Definition,
    mut rows: &'a [usize],
    columns: &[usize],
) -> impl Iterator<Item = &'a [usize]> {
    let width = |&column: &usize| size(definition, column) * definition.lanes(column) as u64;
    let tallest = MAX_TALL_TILE_CELLS / columns.iter().map(width).max().unwrap_or(1);
    std::iter::from_fn(move || {
        let mut height = 0;
        let fitting = rows.iter().take(*TILE_ROWS.end()).take_while(|&&row| {
            height += size(definition, row);
            height <= tallest
        });
        let count = fitting.count().max(*TILE_ROWS.start()).min(rows.len());
        rows.split_off(..count).filter(|band| !band.is_empty())
    })
}

/// Cuts a band from the right into tiles of about `target` cells and whole vectors.
fn cut<'a>(definition: &dyn Definition, mut band: Tile<'a>, target: u64) -> impl Iterator<Item = Tile<'a>> {
    std::iter::from_fn(move || {
        let remaining = band.out.first().map(|out| out.len()).filter(|&remaining| remaining > 0)?;
        let rows = &band.rows[..band.rows_before(band.columns.len())];
        let height: u64 = rows.iter().map(|&row| size(definition, row)).sum();
        let mut columns = &band.columns[band.columns.len() - remaining..];
        let mut cells = 0;
        while let Some(&last) = columns.last().filter(|_| cells < target) {
            let (rest, block) = columns.split_at(columns.len().saturating_sub(definition.lanes(last)));
            cells += height * block.iter().map(|&column| size(definition, column)).sum::<u64>();
            columns = rest;
        }
        Some(band.split_off(remaining - columns.len()))
    })
}
