//! What must hold for every method and distance, sampled or not.

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_fit::*;
use tracekin_model::{Attribute, AttributeKind, LoneTrace, Silent, Traces, TracesBuilder};
use tracekin_ssdld::{Backend, CostKind, Distance, FAMILIES, Measure, Metric};

fn builder(with_attributes: bool) -> TracesBuilder {
    let attribute = |name: &str, kind| Attribute { name: name.into(), kind, weight: 0.5 };
    let attributes = vec![attribute("amount", AttributeKind::Number), attribute("team", AttributeKind::Category)];
    TracesBuilder::new(('a'..='l').map(String::from).collect(), if with_attributes { attributes } else { Vec::new() })
}

/// Short traces over few activities and values, so that ties and distances of 0 are everywhere.
fn crowded(seed: u64, cases: usize, longest: usize, with_attributes: bool) -> Traces {
    let (mut rng, mut builder) = (Pcg64::seed_from_u64(seed), builder(with_attributes));
    for _ in 0..cases {
        for _ in 0..rng.random_range(0..=longest) {
            let values = [f64::from(rng.random_range(0..4)) / 3.0, f64::from(rng.random_range(0..2))];
            builder.push_event(rng.random_range(0..3), if with_attributes { &values } else { &[] });
        }
        builder.end_case(rng.random_range(1..4));
    }
    builder.finish().traces
}

fn osa() -> Distance {
    Distance::new(Metric::named("osa").unwrap(), true)
}

fn every_distance() -> impl Iterator<Item = (Distance, bool)> {
    let costs = serde_json::json!({ "default": { "substitute": 1.3 }, "insert": { "a": 0.2 } });
    FAMILIES.iter().flat_map(move |family| {
        let mut metric = Metric::named(family.name).unwrap();
        metric.costs.table = serde_json::from_value(costs.clone()).unwrap();
        let attributes: &[bool] = if family.cost_kind == CostKind::Events { &[false, true] } else { &[false] };
        attributes.iter().map(move |&with_attributes| (Distance::new(metric.clone(), true), with_attributes))
    })
}

fn at(placement: &Placement, trace: usize) -> (i32, Option<f32>, bool) {
    (placement.labels[trace], placement.to_medoid[trace], placement.is_medoid[trace])
}

#[test]
fn a_stored_classifier_gives_a_trace_the_same_place_in_any_company() {
    for ((distance, with_attributes), seed) in every_distance().zip(0..) {
        for (method, sample) in METHODS.iter().flat_map(|method| [None, Some(25)].map(|sample| (method.name, sample))) {
            let (context, machine) = ((method, sample, distance.metric.family), Machine::default());
            let traces = crowded(seed, 150, 6, with_attributes);
            let options =
                Options { method: method.into(), k: ClusterCount::Between(4, 6), sample, ..Options::default() };
            let fitted = fit(&traces, &distance, &options, machine).unwrap();
            let stored: Classifier = serde_json::from_str(&serde_json::to_string(&fitted.classifier).unwrap()).unwrap();
            let own = stored.place(&traces, machine).unwrap();
            for trace in 0..traces.len() {
                let (label, to_medoid, _) = at(&own, trace);
                assert_eq!(at(&own, trace), at(&fitted.placement, trace), "{context:?}");
                assert_eq!(stored.is_outlier(label, to_medoid), label == NOISE, "{context:?}");
            }

            // Far longer strangers would coarsen the rounding of everyone's distances.
            let mut mixed = traces.clone();
            mixed.append(&crowded(seed + 100, 40, 6, with_attributes));
            mixed.append(&crowded(seed + 200, 6, 300, with_attributes));
            let (whole, mut rng) = (stored.place(&mixed, machine).unwrap(), Pcg64::seed_from_u64(seed));
            assert!((0..traces.len()).all(|trace| at(&whole, trace) == at(&own, trace)), "{context:?}");
            for share in [0.02, 0.3] {
                let subset: Vec<usize> = (0..mixed.len()).filter(|_| rng.random_bool(share)).collect();
                let part = stored.place(&mixed.select(&subset), machine).unwrap();
                assert!(
                    subset.iter().enumerate().all(|(row, &trace)| at(&part, row) == at(&whole, trace)),
                    "{context:?}"
                );
            }
        }
    }
}

/// Near copies of some words, and strays that are like nothing else.
fn families(words: &[[u32; 12]], members: usize, strays: usize) -> Traces {
    let (mut rng, mut builder) = (Pcg64::seed_from_u64(0), builder(false));
    for case in 0..words.len() * members + strays {
        let mut word = words.get(case / members).copied().unwrap_or_else(|| [(); 12].map(|()| rng.random_range(0..12)));
        (0..2).for_each(|_| word[rng.random_range(0..12)] = rng.random_range(0..12));
        word.iter().for_each(|&activity| builder.push_event(activity, &[]));
        builder.end_case(1);
    }
    builder.finish().traces
}

const TWO_WORDS: [[u32; 12]; 2] = [[0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11, 6, 7, 8, 9, 10, 11]];

#[test]
fn sampled_dbscan_finds_the_exact_clusters_and_leaves_strays_as_noise() {
    let traces = families(&TWO_WORDS, 100, 100);
    let run = |sample, seed| {
        let options = Options {
            method: "dbscan".into(),
            eps: Some(0.26),
            min_cases: Some(5),
            sample,
            seed,
            ..Options::default()
        };
        fit(&traces, &osa(), &options, Machine::default()).unwrap()
    };
    let noise = |fitted: &Fitted| fitted.placement.labels.iter().map(|&label| label == NOISE).collect::<Vec<_>>();
    let exact = run(None, 0);
    assert_eq!((exact.classifier.k(), noise(&exact).iter().filter(|&&is_noise| is_noise).count()), (2, 100));
    for (sample, seed) in [(50, 0), (50, 1), (20, 2), (150, 3)] {
        let sampled = run(Some(sample), seed);
        assert!(sampled.classifier.k() == 2 && noise(&sampled) == noise(&exact), "{sample} {seed}");
    }
}

#[test]
fn dbscan_refuses_a_density_that_a_share_of_the_log_cannot_show() {
    let options = Options { method: "dbscan".into(), min_cases: Some(20), share_of_log: 0.1, ..Options::default() };
    let refusal = fit(&families(&TWO_WORDS, 10, 0), &osa(), &options, Machine::default()).err().unwrap();
    assert!(refusal.to_string().contains("min_cases of 50 at least"), "{refusal}");
}

#[test]
fn the_sampled_silhouette_errs_both_ways_and_by_little() {
    let traces = crowded(1, 2600, 14, false);
    let all: Vec<usize> = (0..traces.len()).collect();
    let matrix = Measure::symmetric(&traces, &osa(), Backend::best()).matrix(&all, &tracekin_model::Silent).unwrap();
    assert!(traces.len() > 1500, "all would be scored");
    let error = |seed| {
        let options = Options { k: ClusterCount::Exactly(6), sample: Some(20), seed, ..Options::default() };
        let fitted = fit(&traces, &osa(), &options, Machine::default()).unwrap();
        let labels = &fitted.placement.labels[..];
        let exact = tracekin_cluster::cohesion(&matrix, traces.counts(), &[labels], &tracekin_model::Silent).unwrap();
        let weighted =
            exact[0].silhouettes.iter().zip(traces.counts()).map(|(value, &count)| value.unwrap() * count as f32);
        fitted.summary.k_scores[0].silhouette.unwrap()
            - f64::from(weighted.sum::<f32>() / traces.counts().iter().sum::<u32>() as f32)
    };
    let errors: Vec<f64> = (0..12).map(error).collect();
    assert!(errors.iter().all(|error| error.abs() < 0.02), "{errors:?}");
    assert!(errors.iter().any(|&error| error < 0.0) && errors.iter().any(|&error| error > 0.0), "{errors:?}");
}

#[test]
fn a_trace_at_distance_0_from_another_cluster_keeps_its_own() {
    let mut builder = builder(false);
    for word in [[0, 1, 2], [1, 0, 2], [1, 2, 0]] {
        word.iter().for_each(|&activity| builder.push_event(activity, &[]));
        builder.end_case(1);
    }
    let (traces, distance) = (builder.finish().traces, Distance::new(Metric::named("ssdld").unwrap(), true));
    let options = Options { method: "hierarchical".into(), k: ClusterCount::Exactly(2), ..Options::default() };
    let classifier = fit(&traces, &distance, &options, Machine::default()).unwrap().classifier;
    assert_eq!(classifier.place(&traces, Machine::default()).unwrap().labels, [0, 0, 1]);
    assert_eq!(LoneTrace::new(classifier.prototypes(), 1), LoneTrace::new(&traces, 2));
}

#[test]
fn many_short_traces_of_few_variants_need_no_matrix_and_lose_nothing() {
    let (mut rng, mut builder) = (Pcg64::seed_from_u64(0), builder(true));
    for case in 0..8300 {
        for &activity in [&[0, 1][..], &[0, 2, 3], &[0, 3, 2, 4]][case % 3] {
            builder.push_event(activity, &[rng.random_range(0.0..1.0), f64::from(rng.random_range(0..3))]);
        }
        builder.end_case(rng.random_range(1..4));
    }
    let (traces, distance) = (builder.finish().traces, Distance::new(Metric::named("ssdld").unwrap(), true));
    let options = Options { k: ClusterCount::Exactly(4), ..Options::default() };
    let fitted = fit(&traces, &distance, &options, Machine::default()).unwrap();
    assert!(fitted.matrix.is_none() && fitted.summary.sample_size.is_none());

    let all: Vec<usize> = (0..traces.len()).collect();
    let matrix = Measure::symmetric(&traces, &distance, Backend::best()).matrix(&all, &Silent).unwrap();
    let expected = tracekin_cluster::k_medoids(&matrix, traces.counts(), &[4], &[], 0, &Silent).unwrap().remove(0);
    assert_eq!(Vec::from_iter(all.into_iter().filter(|&trace| fitted.placement.is_medoid[trace])), expected.medoids);
    let cohesion = tracekin_cluster::cohesion(&matrix, traces.counts(), &[&expected.labels], &Silent).unwrap();
    assert_eq!(fitted.silhouettes, cohesion[0].silhouettes);
}
