//! The entropic relevance of several clusters, kept up to date as variants move between them.

use std::sync::LazyLock;

use crate::relevance::{Variants, n_log_n};

/// Logarithms are most of the work, and most counts are small.
static SMALL_N_LOG_N: LazyLock<Vec<f64>> = LazyLock::new(|| (0..1 << 16).map(n_log_n).collect());

/// The count of every vertex and edge in every cluster.
pub(crate) struct ClusterBits<'a> {
    variants: &'a Variants,
    k: usize,
    /// Each count n with n log n. The clusters of one counter lie together.
    counts: Vec<(u64, f64)>,
    table: &'static [f64],
}

impl<'a> ClusterBits<'a> {
    pub fn new(variants: &'a Variants, k: usize) -> Self {
        Self { variants, k, counts: vec![(0, 0.0); variants.signs.len() * k], table: &SMALL_N_LOG_N }
    }

    #[inline]
    fn n_log_n(&self, n: u64) -> f64 {
        self.table.get(n as usize).copied().unwrap_or_else(|| n_log_n(n))
    }

    pub fn add(&mut self, variant: usize, cases: u64, cluster: usize) {
        self.change(variant, cluster, |count, times| count + times * cases);
    }

    pub fn remove(&mut self, variant: usize, cases: u64, cluster: usize) {
        self.change(variant, cluster, |count, times| count - times * cases);
    }

    fn change(&mut self, variant: usize, cluster: usize, change: impl Fn(u64, u64) -> u64) {
        for &(counter, times) in &self.variants.terms[variant] {
            let index = counter as usize * self.k + cluster;
            let count = change(self.counts[index].0, times.into());
            self.counts[index] = (count, self.n_log_n(count));
        }
    }

    /// The bits that each cluster gains if `cases` of the variant join it.
    pub fn growth(&self, variant: usize, cases: u64, growth: &mut [f64]) {
        growth.fill(0.0);
        for &(counter, times) in &self.variants.terms[variant] {
            let (sign, added) = (self.variants.signs[counter as usize], u64::from(times) * cases);
            for (growth, &(count, bits)) in growth.iter_mut().zip(&self.counts[counter as usize * self.k..]) {
                *growth += sign * (self.n_log_n(count + added) - bits);
            }
        }
    }

    /// The bits that `cluster` loses if `cases` of the variant leave it.
    pub fn saving(&self, variant: usize, cases: u64, cluster: usize) -> f64 {
        let term = |&(counter, times): &(u32, u32)| {
            let (count, bits) = self.counts[counter as usize * self.k + cluster];
            self.variants.signs[counter as usize] * (bits - self.n_log_n(count - u64::from(times) * cases))
        };
        self.variants.terms[variant].iter().map(term).sum()
    }

    pub fn bits(&self) -> f64 {
        let per_counter = self.counts.chunks(self.k).map(|counts| counts.iter().map(|(_, bits)| bits).sum::<f64>());
        per_counter.zip(&self.variants.signs).map(|(bits, sign)| sign * bits).sum()
    }
}
