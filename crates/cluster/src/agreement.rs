//! How far two labellings of the same cases agree.

use std::collections::BTreeMap;

/// The number of cases for each pair of a label in one labelling and a label in another.
///
/// ```
/// let table = tracekin_cluster::CrossTable::new([(0, 1, 5), (1, 0, 3)]);
/// assert_eq!(table.adjusted_rand_index(), 1.0);
/// ```
#[derive(Clone, Debug)]
pub struct CrossTable {
    cells: BTreeMap<(i32, i32), u64>,
    rows: BTreeMap<i32, u64>,
    columns: BTreeMap<i32, u64>,
}

impl CrossTable {
    /// Each item has a label of the first labelling, one of the second, and its number of cases.
    pub fn new(items: impl IntoIterator<Item = (i32, i32, u32)>) -> Self {
        let (mut cells, mut rows, mut columns) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        items.into_iter().for_each(|(row, column, cases)| *cells.entry((row, column)).or_default() += u64::from(cases));
        for (&(row, column), cases) in &cells {
            *rows.entry(row).or_default() += cases;
            *columns.entry(column).or_default() += cases;
        }
        Self { cells, rows, columns }
    }

    /// The cases that have both labels.
    pub fn get(&self, row: i32, column: i32) -> u64 {
        self.cells.get(&(row, column)).copied().unwrap_or(0)
    }

    /// Hubert and Arabie's index (1985). It is 1 for the same groups, and about 0 for unrelated ones.
    pub fn adjusted_rand_index(&self) -> f64 {
        let pairs = |&cases: &u64| cases as f64 * (cases as f64 - 1.0) / 2.0;
        let [in_rows, in_columns] = [&self.rows, &self.columns].map(|sizes| sizes.values().map(pairs).sum::<f64>());
        let in_both: f64 = self.cells.values().map(pairs).sum();
        if in_both == in_rows && in_both == in_columns {
            return 1.0;
        }
        let by_chance = in_rows * in_columns / pairs(&self.rows.values().sum());
        (in_both - by_chance) / ((in_rows + in_columns) / 2.0 - by_chance)
    }

    /// The greatest Jaccard overlap of a cluster of the first labelling with any cluster of the second.
    ///
    /// Noise is no cluster. It is `None` if no case has that label.
    pub fn best_overlap(&self, row: i32) -> Option<f64> {
        let size = *self.rows.get(&row)?;
        let overlap = |(&(_, column), &shared): (&(i32, i32), &u64)| {
            shared as f64 / (size + self.columns[&column] - shared) as f64
        };
        Some(self.cells.range((row, 0)..=(row, i32::MAX)).map(overlap).fold(0.0, f64::max))
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn the_index_and_the_overlap_are_those_of_counting_pairs_and_cases() {
        let mut rng = Pcg64::seed_from_u64(0);
        for _ in 0..50 {
            let item = |_| (rng.random_range(0..3), rng.random_range(-1..3), rng.random_range(1..4));
            let items: Vec<(i32, i32, u32)> = (0..20).map(item).collect();
            let cases: Vec<(i32, i32)> = items.iter().flat_map(|&(a, b, cases)| vec![(a, b); cases as usize]).collect();
            let mut pairs = [[0.0_f64; 2]; 2];
            for (index, x) in cases.iter().enumerate() {
                cases[..index].iter().for_each(|y| pairs[usize::from(x.0 == y.0)][usize::from(x.1 == y.1)] += 1.0);
            }
            let [[neither, second], [first, both]] = pairs;
            let index = 2.0 * (both * neither - first * second)
                / ((both + first) * (first + neither) + (both + second) * (second + neither));
            let table = CrossTable::new(items);
            assert!((table.adjusted_rand_index() - index).abs() < 1e-12);

            let count = |is_in: &dyn Fn(&&(i32, i32)) -> bool| cases.iter().filter(is_in).count() as f64;
            let overlap = |b| count(&|case| **case == (1, b)) / count(&|case| case.0 == 1 || case.1 == b);
            assert_eq!(table.best_overlap(1).unwrap_or(0.0), (0..3).map(overlap).fold(0.0, f64::max));
        }
    }
}
