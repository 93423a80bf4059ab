//! Cuts a number into bins of equal share, for each place that it is measured at.

use serde::{Deserialize, Serialize};

const BINS: u64 = 5;
/// Cuts lie between this many equal cells of the scale from 0 to 1, so that finding them needs no sorting.
const CELLS: usize = 256;

/// For each place, the weight of its values in each cell. A place with no value has no cells.
#[derive(Default)]
pub(crate) struct Histograms(Vec<Vec<u64>>);

impl Histograms {
    #[inline]
    pub fn add(&mut self, place: u32, value: f64, weight: u32) {
        let place = place as usize;
        if place >= self.0.len() {
            self.0.resize(place + 1, Vec::new());
        }
        self.0[place].resize(CELLS, 0);
        self.0[place][usize::from(cell(value))] += u64::from(weight);
    }

    pub fn bins(&self) -> Bins {
        Bins(self.0.iter().map(|histogram| cuts(histogram, BINS)).collect())
    }
}

/// For each place, the last cell of every bin but the highest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bins(Vec<Vec<u8>>);

impl Bins {
    /// None where the place's values do not vary, or it had none.
    #[inline]
    pub fn bin(&self, place: u32, value: f64) -> Option<u32> {
        let cuts = self.0.get(place as usize).filter(|cuts| !cuts.is_empty())?;
        let cell = cell(value);
        Some(cuts.iter().map(|&cut| u32::from(cut < cell)).sum())
    }
}

/// The cast saturates, so a value off the scale falls in an end cell.
fn cell(value: f64) -> u8 {
    (value * CELLS as f64) as u8
}

/// The gaps between occupied cells that come nearest to the quantiles. Ties can leave fewer bins than asked for.
fn cuts(histogram: &[u64], bins: u64) -> Vec<u8> {
    let mut total = 0;
    let mut gaps = Vec::new();
    for (cell, &weight) in (0..=u8::MAX).zip(histogram).filter(|&(_, &weight)| weight > 0) {
        total += weight;
        gaps.push((cell, total));
    }
    gaps.pop();
    let nearest = |bin: u64| gaps.iter().min_by_key(|(_, below)| (below * bins).abs_diff(total * bin));
    let mut cuts: Vec<u8> = (1..bins).filter_map(nearest).map(|&(cell, _)| cell).collect();
    cuts.dedup();
    cuts
}

#[cfg(test)]
mod tests {
    use super::cuts;

    #[test]
    fn cuts_give_equal_shares() {
        assert_eq!(cuts(&[1; 20], 4), [4, 9, 14]);
    }

    #[test]
    fn a_common_value_gets_a_bin_of_its_own() {
        assert_eq!(cuts(&[1, 0, 97, 1, 1], 4), [0, 2]);
        assert!(cuts(&[0, 9, 0], 4).is_empty());
    }
}
