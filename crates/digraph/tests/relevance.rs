//! Entropic relevance against its definition, and the search for its minimum.

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_digraph::{Digraph, Flow, Frequency, Relevance, Variants, cheapest_groups, minimise_relevance};
use tracekin_model::{Silent, TracesBuilder};

fn variants(cases: impl IntoIterator<Item = (Vec<u32>, u32)>) -> Variants {
    let mut builder = TracesBuilder::new(["a", "b", "c", "d"].map(String::from).into(), vec![]);
    for (activities, count) in cases {
        activities.iter().for_each(|&activity| builder.push_event(activity, &[]));
        builder.end_case(count);
    }
    Variants::new(&builder.finish().traces)
}

fn random_variants(seed: u64) -> Variants {
    let mut rng = Pcg64::seed_from_u64(seed);
    variants(
        (0..25)
            .map(|_| ((0..rng.random_range(0..7)).map(|_| rng.random_range(0..4)).collect(), rng.random_range(1..9))),
    )
}

/// The sum of −log₂ P(trace), transition by transition.
fn plain_bits(variants: &Variants, members: &[(usize, u64)]) -> f64 {
    let mut steps = Vec::new();
    for &(variant, cases) in members {
        let path = [&[98], variants.get(variant), &[99]].concat();
        (0..cases).for_each(|_| steps.extend(path.windows(2).map(|pair| (pair[0], pair[1]))));
    }
    let share = |step: &(u32, u32)| {
        steps.iter().filter(|other| *other == step).count() as f64
            / steps.iter().filter(|other| other.0 == step.0).count() as f64
    };
    steps.iter().map(|step| -share(step).log2()).sum()
}

fn total_bits(variants: &Variants, labels: &[usize], k: usize) -> f64 {
    let members =
        |cluster| variants.all().into_iter().filter(|&(variant, _)| labels[variant] == cluster).collect::<Vec<_>>();
    (0..k).map(|cluster| variants.relevance(&members(cluster)).bits).sum()
}

#[test]
fn counts_give_the_bits_of_the_definition() {
    for variants in (0..5).map(random_variants) {
        let found = variants.relevance(&variants.all());
        assert!((found.bits - plain_bits(&variants, &variants.all())).abs() < 1e-8);
        let all = variants.all();
        let mut merged = Flow::default();
        all.chunks(7).for_each(|part| merged.merge(&variants.flow(part)));
        assert!(merged == variants.flow(&all) && (merged.bits() - found.bits).abs() < 1e-8);
        assert!((variants.random_relevance(&[found.cases], 0) - Relevance::mean([found])).abs() < 1e-9);
    }
}

#[test]
fn no_single_move_improves_the_result_and_no_cluster_is_empty() {
    for (seed, k) in [(0, 1), (1, 2), (2, 4), (3, 15)] {
        let variants = random_variants(seed);
        let labels = minimise_relevance(&variants, k, &vec![0; variants.cases().len()], seed, &Silent).unwrap();
        assert!((0..k).all(|cluster| labels.contains(&cluster)));
        for (variant, cluster) in (0..labels.len()).flat_map(|variant| (0..k).map(move |cluster| (variant, cluster))) {
            let mut moved = labels.clone();
            moved[variant] = cluster;
            assert!(total_bits(&variants, &moved, k) > total_bits(&variants, &labels, k) - 1e-5);
        }
    }
}

#[test]
fn a_newcomer_joins_the_group_that_explains_it() {
    let variants = variants([(vec![0, 1], 9), (vec![2, 3], 9), (vec![2, 3, 3], 1)]);
    assert_eq!(cheapest_groups(&variants, &[vec![(0, 9)], vec![(1, 9)]], &[2, 0]), [1, 0]);
}

#[test]
fn a_directly_follows_graph_counts_steps_and_cases() {
    let variants = variants([(vec![0, 1, 0, 1], 3), (vec![0, 2], 1), (vec![3], 1)]);
    let graph = Digraph::directly_follows(&variants.flow(&variants.all()), variants.activities());
    assert_eq!(graph.edges()[&("a".into(), "b".into())], Frequency { count: 6, cases: 3 });
    assert_eq!((graph.vertices().len(), graph.edges().len()), (4, 3));
    let common = graph.without_rare_edges(0.6);
    assert_eq!((common.vertices().len(), common.edges().len()), (2, 2));
}
