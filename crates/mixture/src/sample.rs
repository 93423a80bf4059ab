//! Draws a weighted sample that keeps every common trace.

use rand::prelude::*;
use rand_pcg::Pcg64;

/// A trace, and how many cases it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighted {
    pub trace: usize,
    pub weight: f64,
}

/// The traces whose weight is not zero.
pub(crate) fn weighted(weights: &[u32]) -> impl Iterator<Item = Weighted> {
    let present = weights.iter().enumerate().filter(|&(_, &weight)| weight > 0);
    present.map(|(trace, &weight)| Weighted { trace, weight: weight.into() })
}

/// `size` of the traces, or all if there are no more, in random order.
///
/// This is priority sampling: a trace's priority is its weight over a uniform number, and the highest are kept. A kept
/// trace that is lighter than the first priority left out stands for that much weight. Weights are returned in that
/// unit, so the sample does not claim more evidence than it has.
pub(crate) fn sample(all: impl Iterator<Item = Weighted>, size: usize, seed: u64) -> Vec<Weighted> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut ranked: Vec<_> = all.map(|item| (item.weight / (1.0 - rng.random::<f64>()), item)).collect();
    let mut unit = 1.0;
    if ranked.len() > size {
        unit = ranked.select_nth_unstable_by(size, |a, b| b.0.total_cmp(&a.0).then(a.1.trace.cmp(&b.1.trace))).1.0;
        ranked.truncate(size);
        // The order that a selection leaves is unspecified.
        ranked.sort_unstable_by_key(|(_, item)| item.trace);
    }
    ranked.shuffle(&mut rng);
    ranked.iter().map(|&(_, item)| Weighted { weight: (item.weight / unit).max(1.0), ..item }).collect()
}

#[cfg(test)]
mod tests {
    use super::{sample, weighted};

    #[test]
    fn a_common_trace_keeps_its_share() {
        let mut weights = vec![1; 10_000];
        weights[7] = 10_000;
        let drawn = sample(weighted(&weights), 1000, 0);
        let common = drawn.iter().find(|item| item.trace == 7).unwrap().weight;
        assert_eq!(drawn.len(), 1000);
        assert!((common / drawn.iter().map(|item| item.weight).sum::<f64>() - 0.5).abs() < 0.03);
    }
}
