//! Weighted samples of the distinct traces.

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_model::{DistanceMatrix, text};

use crate::Error;
use crate::memory::Allowance;
use crate::settings::{Cluster, Method};

/// Up to this many distinct traces a run is exact. Their matrix takes 3 GiB.
const MAX_EXACT: usize = 40_000;
pub(crate) const DEFAULT_SAMPLE: usize = 10_000;
pub(crate) const CLARA_ROUNDS: u64 = 4;
/// Merging overwrites its matrix. One up to this size is copied first, and a larger one computed again.
pub(super) const MAX_COPIED_BYTES: u64 = 256 << 20;

/// Some traces, ascending, with the number of cases that each stands for.
pub(crate) struct Sample {
    pub traces: Vec<usize>,
    pub weights: Vec<u32>,
    pub is_whole: bool,
}

impl Sample {
    /// Priority sampling (Duffield, Lund and Thorup, 2007): common traces are always in with their
    /// own counts, and each rare one that is drawn stands for those that were not. `keep` is added.
    pub fn draw(counts: &[u32], size: usize, keep: &[usize], seed: u64) -> Self {
        if size >= counts.len() {
            return Self { traces: (0..counts.len()).collect(), weights: counts.to_vec(), is_whole: true };
        }
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut ranked: Vec<(f64, usize)> = counts
            .iter()
            .enumerate()
            .map(|(trace, &count)| (f64::from(count) / (1.0 - rng.random::<f64>()), trace))
            .collect();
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
        Self { traces: members.keys().copied().collect(), weights: members.into_values().collect(), is_whole: false }
    }

    /// The row of a trace that is in the sample.
    pub fn row_of(&self, trace: usize) -> usize {
        self.traces.partition_point(|&other| other < trace)
    }
}

/// How many traces go into one matrix, checked against the memory before anything is allocated.
pub(super) fn size(traces: usize, settings: &Cluster, allowance: &Allowance) -> Result<usize, Error> {
    let size = settings.sample.unwrap_or(if traces > MAX_EXACT { DEFAULT_SAMPLE } else { traces }).min(traces);
    let needed = |size: usize| match DistanceMatrix::bytes(size) {
        bytes if settings.method == Method::Hierarchical => bytes + bytes.min(MAX_COPIED_BYTES),
        bytes => bytes,
    };
    if needed(size) <= allowance.bytes {
        return Ok(size);
    }
    let fitting =
        (1..=size / 100).rev().map(|hundreds| hundreds * 100).find(|&size| needed(size) <= allowance.bytes / 5 * 4);
    let way_out = fitting.map_or("Allow more memory.".to_owned(), |size| {
        format!("Cluster a sample with --sample {size}, or allow more memory.")
    });
    let (traces, bytes) = (text::counted(size, "distinct trace"), text::bytes(needed(size)));
    Err(Error::TooLarge(format!(
        "the matrix of {traces} needs {bytes} of memory, but {}. {way_out}",
        allowance.describe()
    )))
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
