//! Weighted samples of the distinct traces.

use rand::prelude::*;
use rand_pcg::Pcg64;

/// Up to this many distinct traces a run is exact. Their matrix takes 3 GiB.
pub(crate) const MAX_EXACT: usize = 40_000;
/// The distinct traces in a sample, where a log has too many for an exact run.
pub const DEFAULT_SAMPLE: usize = 10_000;

/// Some traces, ascending, with the number of cases that each stands for.
#[derive(Clone)]
pub(crate) struct Sample {
    pub traces: Vec<usize>,
    pub weights: Vec<u32>,
    /// How many traces were asked for. Those that had to be kept come on top.
    pub size: usize,
    pub is_whole: bool,
}

impl Sample {
    /// Priority sampling (Duffield, Lund and Thorup, 2007): common traces are always in with their
    /// own counts, and each rare one that is drawn stands for those that were not.
    /// The traces in `keep` are added whether or not they are drawn.
    pub fn draw(counts: &[u32], size: usize, keep: &[usize], seed: u64) -> Self {
        if size >= counts.len() {
            return Self { traces: (0..counts.len()).collect(), weights: counts.to_vec(), size, is_whole: true };
        }
        let mut ranked = priorities(counts, seed);
        let (drawn, &mut (threshold, _), _) = ranked.select_nth_unstable_by(size, |a, b| b.0.total_cmp(&a.0));
        let mut members: std::collections::BTreeMap<usize, u32> = drawn.iter().map(|&(_, trace)| (trace, 0)).collect();
        // Carrying the remainder along keeps the rounded weights from adding up to too much or too little.
        let mut remainder = 0.0;
        for (&trace, weight) in &mut members {
            let exact = f64::from(counts[trace]).max(threshold) + remainder;
            *weight = (exact.round() as u32).max(1);
            remainder = exact - f64::from(*weight);
        }
        keep.iter().for_each(|&trace| _ = members.entry(trace).or_insert(counts[trace]));
        Self {
            traces: members.keys().copied().collect(),
            weights: members.into_values().collect(),
            size,
            is_whole: false,
        }
    }

    /// The row of a trace that is in the sample.
    pub fn row_of(&self, trace: usize) -> usize {
        self.traces.partition_point(|&other| other < trace)
    }
}

/// For each trace, its count over a uniform random number. A sample is the traces for which this is highest.
pub(crate) fn priorities(counts: &[u32], seed: u64) -> Vec<(f64, usize)> {
    let mut rng = Pcg64::seed_from_u64(seed);
    counts.iter().zip(0..).map(|(&count, trace)| (f64::from(count) / (1.0 - rng.random::<f64>()), trace)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_stand_for_all_cases_and_common_traces_keep_theirs() {
        let counts: Vec<u32> = (0..20_000).map(|trace| if trace % 1000 == 0 { 500 } else { 1 + trace % 3 }).collect();
        let sample = Sample::draw(&counts, 2000, &[7], 0);
        let ratio = f64::from(sample.weights.iter().sum::<u32>()) / f64::from(counts.iter().sum::<u32>());
        assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
        assert_eq!((sample.traces[sample.row_of(7)], sample.weights[sample.row_of(3000)]), (7, 500));
    }
}
