use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_model::{Attribute, AttributeKind, Cancelled, Progress, Silent, Traces, TracesBuilder};
use tracekin_ssdld::{Backend, Distance, Error, EventCost, Measure, Metric};

use crate::samples::*;

const AROUND_BOUNDARIES: [usize; 22] =
    [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 193];

fn assert_close(fast: f32, plain: f64, context: impl std::fmt::Debug) {
    assert!(fast >= 0.0 && (f64::from(fast) - plain).abs() <= 1e-4 * (1.0 + plain), "{fast} for {plain}: {context:?}");
}

/// Every back end gives the plain distances, and the same bits as the others.
fn check(traces: &Traces, metric: &Metric) {
    let all: Vec<usize> = (0..traces.len()).collect();
    for normalize in [true, false] {
        let distance = Distance::new(metric.clone(), normalize);
        let measure = Measure::symmetric(traces, &distance, Backend::best());
        let matrix = measure.matrix(&all, &Silent).unwrap();
        for (a, b) in all.iter().flat_map(|&a| (0..a).map(move |b| (a, b))) {
            assert_close(matrix.get(a, b), measure.plain(a, b), (&distance, a, b));
        }
        for backend in Backend::available() {
            let measure = Measure::symmetric(traces, &distance, backend);
            assert_eq!(measure.matrix(&all, &Silent).unwrap().condensed(), matrix.condensed(), "{}", backend.name());
            let last = &all[all.len() - 1..];
            assert_eq!(measure.cross(last, last, &Silent).unwrap(), [0.0]);
        }
    }
}

#[test]
fn lengths_around_every_lane_and_word_boundary() {
    for (seed, alphabet) in [(1, 3), (2, 9), (3, 700)] {
        activity_metrics()
            .iter()
            .for_each(|metric| check(&random_traces(seed, &AROUND_BOUNDARIES, alphabet, 0, 1.0), metric));
        attribute_metrics()
            .iter()
            .for_each(|metric| check(&random_traces(seed, &AROUND_BOUNDARIES, alphabet, 5, 1.0), metric));
    }
}

#[test]
fn many_short_traces_fill_the_narrow_lanes() {
    let lengths: Vec<usize> = (0..140).map(|index| 3 + index % 6 + index / 100 * 9).collect();
    activity_metrics().iter().for_each(|metric| check(&random_traces(4, &lengths, 5, 0, 1.0), metric));
    attribute_metrics().iter().for_each(|metric| check(&random_traces(4, &lengths, 5, 3, 1.0), metric));
}

#[test]
fn traces_of_two_thousand_events() {
    activity_metrics()[..5].iter().for_each(|metric| check(&random_traces(5, &[0, 1, 2000], 6, 0, 1.0), metric));
    for event_cost in EVENT_COSTS {
        check(&random_traces(6, &[0, 1, 2000], 6, 3, 1.0), &ssdld(event_cost, 1.0, 0.0));
    }
}

#[test]
fn wildly_uneven_values_keep_their_precision() {
    for magnitude in [1e-9, 1e4, 1e12] {
        let traces = random_traces(7, &[1, 1, 2, 2, 3, 3, 4, 5, 6, 40], 3, 3, magnitude);
        attribute_metrics().iter().for_each(|metric| check(&traces, metric));
    }
}

#[test]
fn tiles_cover_every_pair_of_a_shuffled_list() {
    let traces = random_traces(8, &vec![6; 1300], 7, 2, 1.0);
    let mut rng = Pcg64::seed_from_u64(0);
    let mut shuffled: Vec<usize> = (0..traces.len()).collect();
    shuffled.shuffle(&mut rng);
    assert!(shuffled.len() > 2048, "one band would test too little");
    for metric in [ssdld(EventCost::Euclidean, 1.0, 0.0), named("osa")] {
        let measure = Measure::symmetric(&traces, &Distance::new(metric, true), Backend::best());
        let matrix = measure.matrix(&shuffled, &Silent).unwrap();
        let square = measure.cross(&shuffled, &shuffled, &Silent).unwrap();
        for (row, distances) in square.chunks(shuffled.len()).enumerate() {
            assert_eq!(&distances[row + 1..], matrix.row_tail(row));
            let column = rng.random_range(0..shuffled.len());
            assert_close(distances[column], measure.plain(shuffled[row], shuffled[column]), (row, column));
        }
    }
}

#[test]
fn a_matrix_stops_when_asked() {
    struct Stop;
    impl Progress for Stop {
        fn advance(&self, _: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let (traces, all) = words(&["a", "b"]);
    let measure = Measure::symmetric(&traces, &Distance::new(named("osa"), true), Backend::best());
    assert!(matches!(measure.matrix(&all, &Stop), Err(Error::Cancelled(_))));
}

#[test]
fn amounts_that_differ_stay_apart_however_they_are_scaled() {
    let near_a_billion = [0.0, 1.0, 2.0, 20.0, 21.0, 22.0].map(|amount| 1e9 + amount);
    let tiny = [1.0, 2.0, 3.0, 20.0, 21.0, 22.0].map(|amount| amount * 1e-12);
    let beside_an_outlier = [1e-9, 2e-9, 3e-9, 4e-9, 5e-9, 1.0];
    let ranks = [0.1, 0.2, 0.3, 0.8, 0.9, 1.0];
    for (amounts, activity_weight) in [(near_a_billion, 1.0), (tiny, 1.0), (beside_an_outlier, 1.0), (ranks, 1e9)] {
        let amount = Attribute { name: "amount".into(), kind: AttributeKind::Number, weight: 1.0 };
        let mut builder = TracesBuilder::new(vec!["a".into()], vec![amount]);
        for amount in amounts {
            builder.push_event(0, &[amount]);
            builder.end_case(1);
        }
        let traces = builder.finish().traces;
        for normalize in [true, false] {
            let distance = Distance::new(ssdld(EventCost::Euclidean, activity_weight, 0.0), normalize);
            let measure = Measure::symmetric(&traces, &distance, Backend::best());
            let matrix = measure.matrix(&[0, 1, 2, 3, 4, 5], &Silent).unwrap();
            for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!((f64::from(matrix.get(a, b)) / measure.plain(a, b) - 1.0).abs() < 1e-3, "{amounts:?} {a} {b}");
            }
        }
    }
}

#[test]
fn a_calibrated_distance_does_not_depend_on_the_other_traces() {
    let traces = random_traces(9, &[3, 4, 5, 6, 7, 300], 3, 3, 1.0);
    let short: Vec<usize> = (0..traces.len()).filter(|&trace| traces.trace(trace).len() < 300).collect();
    for metric in attribute_metrics() {
        let distance = Distance::new(metric, true).calibrated(&traces);
        let stored: Distance = serde_json::from_value(serde_json::to_value(&distance).unwrap()).unwrap();
        let [among_all, alone] = [(&traces, &distance), (&traces.select(&short), &stored)].map(|(traces, distance)| {
            Measure::symmetric(traces, distance, Backend::best()).cross(&short, &short, &Silent)
        });
        assert_eq!(among_all, alone);
    }
}

/// Lists in which neighbours share a variant are measured by plans, and shuffled ones by the full recurrence.
#[test]
fn plans_for_variants_give_the_bits_of_the_full_recurrence() {
    let mut rng = Pcg64::seed_from_u64(10);
    for (seed, alphabet) in [(1, 5), (2, 8), (3, 12)] {
        let traces = few_variants(seed, alphabet, &[1, 3, 9, 20, 33, 64, 70, 150]);
        let all: Vec<usize> = (0..traces.len()).collect();
        let mut shuffled = all.clone();
        shuffled.shuffle(&mut rng);
        for (metric, normalize) in attribute_metrics().into_iter().zip([true, true, false, true].into_iter().cycle()) {
            let distance = Distance::new(metric, normalize);
            let measure = Measure::symmetric(&traces, &distance, Backend::best());
            let expected = measure.cross(&all, &shuffled, &Silent).unwrap();
            for backend in Backend::available() {
                let planned = Measure::symmetric(&traces, &distance, backend).cross(&all, &all, &Silent).unwrap();
                for (planned, expected) in planned.chunks(all.len()).zip(expected.chunks(all.len())) {
                    assert!(shuffled.iter().map(|&column| &planned[column]).eq(expected), "{distance:?} {backend:?}");
                }
            }
            for (row, &column) in shuffled.iter().enumerate() {
                assert_close(expected[row * all.len() + row], measure.plain(row, column), (&distance, row, column));
            }
        }
    }
}

#[test]
fn a_few_columns_are_written_in_place() {
    let traces = few_variants(4, 8, &[5, 30, 100]);
    let all: Vec<usize> = (0..traces.len()).collect();
    for metric in activity_metrics().into_iter().chain(attribute_metrics()) {
        let measure = Measure::symmetric(&traces, &Distance::new(metric, true), Backend::best());
        for columns in [&all[..0], &all[7..8], &all[..64], &all[10..85]] {
            let mut out = vec![-1.0; all.len() * 80];
            measure.cross_into(&all, columns, &mut out, 80);
            let written: Vec<f32> = out.chunks(80).flat_map(|row| &row[..columns.len()]).copied().collect();
            assert_eq!(written, measure.cross(&all, columns, &Silent).unwrap());
            assert!(out.chunks(80).flat_map(|row| &row[columns.len()..]).all(|&spare| spare == -1.0));
        }
    }
}

#[test]
fn only_short_traces_of_few_variants_are_quick_to_measure_again() {
    let is_quick = |traces: &Traces, metric, normalize| {
        Measure::symmetric(traces, &Distance::new(metric, normalize), Backend::best()).is_quick()
    };
    let alike = few_variants(5, 12, &[300; 4]);
    assert!(is_quick(&alike, named("ssdld"), true));
    assert!(!is_quick(&alike, named("ssdld"), false) && !is_quick(&alike, named("osa"), true));
    assert!(!is_quick(&random_traces(5, &[20; 300], 12, 3, 1.0), named("ssdld"), true));
}

/// Categories of one weight are counted in pairs of 16 bits, unless a code is too large for that.
#[test]
fn categories_alone_are_counted_whatever_their_codes() {
    let mut rng = Pcg64::seed_from_u64(11);
    for (count, weight, codes) in
        [(1, 1.0, [0, 1, 2]), (4, 0.1, [0, 32_768, 65_535]), (9, 1.0, [0, 65_535, 7]), (3, 2.0, [0, 1, 65_536])]
    {
        let category = |index| Attribute { name: format!("x{index}"), kind: AttributeKind::Category, weight };
        let mut builder = TracesBuilder::new(vec!["a".into(), "b".into()], (0..count).map(category).collect());
        for length in 1..20 {
            for _ in 0..length {
                let values: Vec<f64> = (0..count).map(|_| f64::from(codes[rng.random_range(0..3)])).collect();
                builder.push_event(rng.random_range(0..2), &values);
            }
            builder.end_case(1);
        }
        let traces = builder.finish().traces;
        attribute_metrics().iter().for_each(|metric| check(&traces, metric));
    }
}
