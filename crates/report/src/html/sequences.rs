//! A cluster's commonest variants, and an even sample of its cases.

use serde::Serialize;
use tracekin_digraph::Variants;

const TOP_VARIANTS: usize = 6;
const PLOTTED_CASES: u64 = 30;
const PLOTTED_EVENTS: usize = 48;

#[derive(Serialize)]
pub(super) struct Sequences<'a> {
    variant_count: usize,
    /// Each with its number of cases.
    top_variants: Vec<(Sequence<'a>, u64)>,
    plotted: Vec<Sequence<'a>>,
}

/// The first activities, and how many more there are.
#[derive(Serialize)]
struct Sequence<'a>(&'a [u32], usize);

impl<'a> Sequences<'a> {
    pub fn new(members: &[(usize, u64)], variants: &'a Variants) -> Self {
        let sequence = |variant: usize| {
            let (shown, rest) = variants.get(variant).split_at(variants.get(variant).len().min(PLOTTED_EVENTS));
            Sequence(shown, rest.len())
        };
        let mut by_count = members.to_vec();
        by_count.sort_by_key(|&(_, cases)| std::cmp::Reverse(cases));

        // Variants are in order of length, so evenly spaced cases show how the lengths are spread.
        let total: u64 = members.iter().map(|(_, cases)| cases).sum();
        let (rows, mut passed, mut plotted) = (total.min(PLOTTED_CASES), 0, Vec::new());
        for &(variant, cases) in members {
            passed += cases;
            while (2 * plotted.len() as u64 + 1) * total < 2 * rows * passed {
                plotted.push(sequence(variant));
            }
        }
        let top_variants =
            by_count.iter().take(TOP_VARIANTS).map(|&(variant, cases)| (sequence(variant), cases)).collect();
        Self { variant_count: members.len(), top_variants, plotted }
    }
}
