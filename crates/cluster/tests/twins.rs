//! Each weighted algorithm against a plain one on the matrix with one row per case.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_cluster::*;
use tracekin_model::{DistanceMatrix, Silent};

struct Sample {
    matrix: DistanceMatrix,
    weights: Vec<u32>,
    /// The row of each case.
    cases: Vec<usize>,
}

/// With `levels`, distances take so few values, 0 among them, that ties are everywhere.
fn sample(seed: u64, size: usize, levels: Option<u8>) -> Sample {
    let mut rng = Pcg64::seed_from_u64(seed);
    let weights: Vec<u32> = (0..size).map(|_| rng.random_range(1..4)).collect();
    let distance = |_, _| match levels {
        Some(levels) => f32::from(rng.random_range(0..levels)),
        None => rng.random_range(0.01..1.0),
    };
    let cases = (0..size).flat_map(|row| vec![row; weights[row] as usize]).collect();
    Sample { matrix: DistanceMatrix::from_fn(size, distance).unwrap(), weights, cases }
}

fn samples() -> impl Iterator<Item = Sample> {
    [1, 2, 3, 17, 64, 65, 150]
        .into_iter()
        .flat_map(|size| [None, Some(1), Some(4)].map(|levels| sample(size as u64, size, levels)))
}

impl Sample {
    fn loss(&self, medoids: &[usize]) -> f64 {
        let to_nearest =
            |&row: &usize| medoids.iter().map(|&medoid| self.matrix.get(row, medoid)).fold(f32::MAX, f32::min);
        self.cases.iter().map(to_nearest).map(f64::from).sum()
    }

    fn dendrogram(&self, linkage: Linkage) -> Dendrogram {
        let copy = DistanceMatrix::from_fn(self.matrix.size(), |i, j| self.matrix.get(i, j)).unwrap();
        Dendrogram::build(copy, &self.weights, linkage, &Silent).unwrap()
    }

    fn distances(&self, row: usize, labels: &[i32], cluster: i32) -> Vec<f64> {
        let members = self.cases.iter().filter(|&&other| labels[other] == cluster);
        members.map(|&other| self.matrix.get(row, other).into()).collect()
    }
}

#[test]
fn no_swap_improves_the_medoids_and_each_is_in_its_own_cluster() {
    for sample in samples() {
        let size = sample.matrix.size();
        let ks: Vec<usize> = [1, 2, 5, size].into_iter().filter(|&k| k <= size).collect();
        for (found, k) in k_medoids(&sample.matrix, &sample.weights, &ks, &[], 0, &Silent).unwrap().iter().zip(ks) {
            assert_eq!(
                found.medoids.iter().map(|&medoid| found.labels[medoid]).collect::<Vec<_>>(),
                Vec::from_iter(0..k as i32)
            );
            assert!((found.loss - sample.loss(&found.medoids)).abs() < 1e-9);
            for (position, candidate) in (0..k.min(5)).flat_map(|position| (0..size).map(move |row| (position, row))) {
                let mut swapped = found.medoids.clone();
                swapped[position] = candidate;
                assert!(sample.loss(&swapped) >= found.loss * (1.0 - 1e-6));
            }
        }
    }
}

#[test]
fn medoids_for_one_k_do_not_depend_on_the_others() {
    let Sample { matrix, weights, .. } = sample(1, 300, None);
    let find = |ks: &[usize]| k_medoids(&matrix, &weights, ks, &[], 7, &Silent).unwrap();
    assert_eq!(find(&[2, 6, 9])[1], find(&[6])[0]);
}

#[test]
fn distances_that_are_not_stored_give_the_results_of_their_matrix() {
    struct Copied<'a>(&'a DistanceMatrix);
    impl Unstored for Copied<'_> {
        fn size(&self) -> usize {
            self.0.size()
        }
        fn measure(&self, rows: Range<usize>, columns: Range<usize>, out: &mut [f32], stride: usize) {
            for (row, out) in rows.zip(out.chunks_mut(stride)) {
                out.iter_mut().zip(columns.clone()).for_each(|(out, column)| *out = self.0.get(row, column));
            }
        }
    }
    for Sample { matrix, weights, .. } in samples().chain([sample(3, 2100, None)]) {
        let ks = [1, matrix.size().min(4)];
        let [stored, unstored] = [Distances::Stored(&matrix), Distances::Unstored(&Copied(&matrix))].map(|distances| {
            let found = distances.k_medoids(&weights, &ks, &[vec![0]], 1, &Silent).unwrap();
            (distances.cohesion(&weights, &[&found[0].labels, &found[1].labels], &Silent).unwrap(), found)
        });
        assert_eq!(stored, unstored);
    }
}

#[test]
fn a_labelling_scores_the_same_alone_and_among_others() {
    let Sample { matrix, weights, .. } = sample(4, 300, None);
    let [a, b, c] = [2, 5, 7].map(|k| Vec::from_iter((0..300).map(|row| row % (k + 1) - 1)));
    let score = |labellings: &[&[i32]]| cohesion(&matrix, &weights, labellings, &Silent).unwrap();
    assert_eq!(score(&[&a, &b, &c])[1], score(&[&b])[0]);
}

#[test]
fn silhouettes_and_medoids_equal_their_definitions() {
    for sample in samples().chain([sample(0, 600, None)]).filter(|sample| sample.matrix.size() > 2) {
        let labels: Vec<i32> =
            (0..sample.matrix.size() as i32).map(|row| if row == 0 { 2 } else { row % 3 - 1 }).collect();
        let found = &cohesion(&sample.matrix, &sample.weights, &[&labels], &Silent).unwrap()[0];
        for (row, &own) in labels.iter().enumerate() {
            let sum = |row, cluster| sample.distances(row, &labels, cluster).iter().sum::<f64>();
            let size = |cluster| sample.distances(row, &labels, cluster).len() as f64;
            let Some(silhouette) = found.silhouettes[row] else {
                assert_eq!(own, NOISE);
                continue;
            };
            let inside = sum(row, own) / (size(own) - 1.0);
            let outside = (0..3)
                .filter(|&other| other != own)
                .map(|other| sum(row, other) / size(other))
                .fold(f64::MAX, f64::min);
            let expected =
                Some((outside - inside) / inside.max(outside)).filter(|value| !value.is_nan()).unwrap_or(0.0);
            assert!((f64::from(silhouette) - expected).abs() < 1e-5, "{silhouette} for {expected}");
            assert!(sum(found.medoids[own as usize], own) <= sum(row, own) + 1e-4);
        }
    }
}

#[test]
fn linkage_heights_equal_kodamas_on_the_expanded_matrix() {
    use kodama::Method;
    let methods = [
        (Linkage::Ward, Method::Ward),
        (Linkage::Average, Method::Average),
        (Linkage::Complete, Method::Complete),
        (Linkage::Single, Method::Single),
    ];
    for (linkage, method) in methods {
        for sample in [2, 3, 40, 130].map(|size| sample(9, size, None)) {
            let cases = &sample.cases;
            let expanded = DistanceMatrix::from_fn(cases.len(), |i, j| sample.matrix.get(cases[i], cases[j])).unwrap();
            let mut condensed: Vec<f64> = expanded.condensed().iter().map(|&distance| distance.into()).collect();
            let expected = kodama::linkage(&mut condensed, cases.len(), method);
            let expected = &expected.steps()[cases.len() - sample.matrix.size()..];
            for (merge, step) in sample.dendrogram(linkage).merges().iter().zip(expected) {
                assert!((merge.height - step.dissimilarity).abs() < 1e-5, "{linkage:?}");
                assert_eq!(merge.size, step.size as u64);
            }
        }
    }
}

#[test]
fn with_ties_every_merge_joins_a_nearest_pair_of_clusters() {
    for sample in [Some(1), Some(3), Some(9)].map(|levels| sample(2, 24, levels)) {
        for linkage in [Linkage::Average, Linkage::Complete, Linkage::Single] {
            let dendrogram = sample.dendrogram(linkage);
            for (merge, k) in dendrogram.merges().iter().zip((2..=24).rev()) {
                let labels = dendrogram.cut(k);
                assert_eq!(labels.iter().copied().collect::<BTreeSet<_>>(), BTreeSet::from_iter(0..k as i32));
                let between = |(a, b)| {
                    let members = sample.cases.iter().filter(|&&row| labels[row] == a);
                    let pairs: Vec<f64> = members.flat_map(|&row| sample.distances(row, &labels, b)).collect();
                    match linkage {
                        Linkage::Average => pairs.iter().sum::<f64>() / pairs.len() as f64,
                        Linkage::Complete => pairs.into_iter().fold(0.0, f64::max),
                        _ => pairs.into_iter().fold(f64::MAX, f64::min),
                    }
                };
                let least =
                    (0..k as i32).flat_map(|a| (0..a).map(move |b| (a, b))).map(between).fold(f64::MAX, f64::min);
                assert!((merge.height - least).abs() < 1e-5, "{linkage:?}: {} for {least}", merge.height);
            }
        }
    }
}

#[test]
fn dbscan_counts_cases() {
    for (seed, eps, min_cases) in [(0, 0.02, 3), (1, 0.025, 6), (2, 0.0, 3), (3, 0.03, 1), (4, 0.5, 1000)] {
        let Sample { matrix, weights, cases } = sample(seed, 90, None);
        let within = cases_within(&matrix, &weights, eps, &Silent).unwrap();
        let near = |a, b| matrix.get(a, b) <= eps;
        let cores: Vec<usize> =
            (0..90).filter(|&row| cases.iter().filter(|&&case| near(row, case)).count() as u64 >= min_cases).collect();
        assert_eq!((0..90).filter(|&row| within[row] >= min_cases).collect::<Vec<_>>(), cores);
        let mut component: Vec<usize> = (0..90).collect();
        for _ in 0..90 {
            for (&a, &b) in cores.iter().flat_map(|a| cores.iter().map(move |b| (a, b))).filter(|(a, b)| near(**a, **b))
            {
                component[a] = component[a].min(component[b]);
            }
        }
        let labelled: Vec<(usize, i32)> = cores.iter().copied().zip(connect_cores(&matrix, &cores, eps)).collect();
        for (a, b) in labelled.iter().flat_map(|a| labelled.iter().map(move |b| (a, b))) {
            assert_eq!(a.1 == b.1, component[a.0] == component[b.0]);
        }
    }
}

#[test]
fn the_suggested_eps_separates_groups_from_outliers() {
    let points: Vec<f32> = (0..40).map(|index| (index / 20 * 100 + index % 20) as f32).chain([400.0, 900.0]).collect();
    let matrix = DistanceMatrix::from_fn(42, |i, j| (points[i] - points[j]).abs()).unwrap();
    let eps = suggest_eps(&matrix, &[1; 42], &[1; 42], 5, &Silent).unwrap();
    let within = cases_within(&matrix, &[1; 42], eps, &Silent).unwrap();
    assert!(within[..40].iter().all(|&cases| cases >= 5) && within[40..] == [1, 1]);
    assert_eq!(connect_cores(&matrix, &(0..40).collect::<Vec<_>>(), eps), [[0; 20], [1; 20]].concat());
}

#[test]
fn points_of_a_plane_are_drawn_at_their_distances() {
    let points = [[0.0, 0.0], [9.0, 1.0], [3.0, 4.0], [7.0, -2.0], [1.0, 2.0]];
    let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) as f32;
    let matrix = DistanceMatrix::from_fn(5, |i, j| apart(points[i], points[j])).unwrap();
    let drawn = plane_coordinates(&matrix);
    assert!((0..5).all(|i| (0..5).all(|j| (apart(drawn[i], drawn[j]) - matrix.get(i, j)).abs() < 1e-3)));
}
