//! Levenshtein between two lists of symbols: a script by traceback, or the distance bit-parallel.

use foldhash::HashMap;

use crate::{Edit, EditKind};

/// The cheapest edits. From the end backwards, ties prefer keep or replace, then delete, then insert.
///
/// It takes O(mn) time and mn bytes.
pub(crate) fn script<T: Copy + Eq>(a: &[T], b: &[T]) -> Vec<Edit<T>> {
    let mut choices = vec![EditKind::Replace; a.len() * b.len()];
    let mut row: Vec<u32> = (0..=b.len() as u32).collect();
    for (x, choices) in a.iter().zip(choices.chunks_mut(b.len().max(1))) {
        let (mut diagonal, mut left) = (row[0], row[0] + 1);
        row[0] = left;
        for ((y, cell), choice) in b.iter().zip(&mut row[1..]).zip(choices) {
            let (align, delete) = (diagonal + u32::from(x != y), *cell + 1);
            left = align.min(delete).min(left + 1);
            let gap = if left == delete { EditKind::Delete } else { EditKind::Insert };
            *choice = if left == align { EditKind::Replace } else { gap };
            diagonal = std::mem::replace(cell, left);
        }
    }
    let (mut i, mut j, mut edits) = (a.len(), b.len(), Vec::new());
    while i > 0 || j > 0 {
        let op = match (i, j) {
            (0, _) => EditKind::Insert,
            (_, 0) => EditKind::Delete,
            _ => choices[(i - 1) * b.len() + j - 1],
        };
        let from = (op != EditKind::Insert).then(|| a[i - 1]);
        let to = (op != EditKind::Delete).then(|| b[j - 1]);
        (i, j) = (i - usize::from(from.is_some()), j - usize::from(to.is_some()));
        if from != to {
            edits.push(Edit { op, from, to });
        }
    }
    edits.reverse();
    edits
}

/// The length of [`script`], by Myers's algorithm on 128 rows at a time, in O(m + n) memory.
///
/// An adjacency matrix of 600 vertices has 360,000 symbols, too many for a table.
pub(crate) fn distance(a: &[u32], b: &[u32]) -> usize {
    let mut dense: HashMap<u32, usize> = HashMap::default();
    let mut renumber = |symbols: &[u32]| -> Vec<usize> {
        let index = |&symbol: &u32| {
            let unused = dense.len();
            *dense.entry(symbol).or_insert(unused)
        };
        symbols.iter().map(index).collect()
    };
    let (a, b) = (renumber(a), renumber(b));
    let mut occurrences = vec![0u128; dense.len()];
    // The differences along the row below the strips that are done.
    let mut across = vec![1i8; b.len()];
    for strip in a.chunks(128) {
        strip.iter().enumerate().for_each(|(row, &symbol)| occurrences[symbol] |= 1 << row);
        let bottom = 1 << (strip.len() - 1);
        let (mut rises, mut falls) = (u128::MAX, 0);
        for (&symbol, step) in b.iter().zip(&mut across) {
            let (rise_in, fall_in) = (u128::from(*step > 0), u128::from(*step < 0));
            let seeds = occurrences[symbol] | fall_in;
            let level = ((seeds & rises).wrapping_add(rises) ^ rises) | seeds | falls;
            let (rises_across, falls_across) = (falls | !(level | rises), level & rises);
            *step = i8::from(rises_across & bottom != 0) - i8::from(falls_across & bottom != 0);
            let shifted = rises_across << 1 | rise_in;
            (rises, falls) = (falls_across << 1 | fall_in | !(level | shifted), level & shifted);
        }
        strip.iter().for_each(|&symbol| occurrences[symbol] = 0);
    }
    a.len().saturating_add_signed(across.iter().map(|&step| isize::from(step)).sum())
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn the_bit_parallel_distance_is_the_length_of_the_script() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
        let lengths = [0, 1, 5, 127, 128, 129, 300];
        for (m, n) in lengths.iter().flat_map(|&m| lengths.map(|n| (m, n))) {
            for alphabet in [2, 30] {
                let [a, b] =
                    [m, n].map(|length| (0..length).map(|_| rng.random_range(0..alphabet)).collect::<Vec<u32>>());
                assert_eq!(distance(&a, &b), script(&a, &b).len());
            }
        }
    }
}
