//! Arguments that only a Rust program can give.

use serde_json::json;
use tracekin_pipeline::{Algorithm, Error, Job, PairwiseLog, Query, Settings, Silent, Source};

use crate::support::project;

fn example() -> Source {
    project().join("data/example.csv").into()
}

#[test]
fn a_tile_outside_the_matrix_is_refused_and_an_empty_one_is_empty() {
    let job = Job::new(Settings::default(), &Silent).unwrap();
    let (log, _) = job.pairwise(example()).unwrap();
    let (size, backwards) = (log.size(), std::ops::Range { start: 5, end: 2 });
    for (rows, columns) in [(0..size + 1, 0..1), (0..1, size..size + 1), (0..usize::MAX, 0..usize::MAX)] {
        assert!(matches!(job.tile(&log, rows, columns), Err(Error::Setting(message)) if message.contains("0..240")));
    }
    for (rows, columns) in [(0..0, 0..0), (0..3, 7..7), (backwards.clone(), 0..3), (backwards.clone(), backwards)] {
        assert!(job.tile(&log, rows, columns).unwrap().is_empty());
    }
}

#[test]
fn a_damaged_pairwise_log_is_refused() {
    let job = Job::new(Settings::default(), &Silent).unwrap();
    let whole = json!(job.pairwise(example()).unwrap().0);
    for (place, value) in
        [("/case_ids", json!([])), ("/traces/offsets", json!([0])), ("/traces/events/0", json!(1 << 30))]
    {
        let mut damaged = whole.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        let log: PairwiseLog = serde_json::from_value(damaged).unwrap();
        assert!(
            matches!(job.matrix(&log), Err(Error::Data(_)))
                && matches!(job.tile(&log, 0..2, 0..2), Err(Error::Data(_)))
        );
    }
}

#[test]
fn extreme_arguments_give_an_answer_or_an_error() {
    let job = Job::new(Settings::default(), &Silent).unwrap();
    for (count, found) in [(0, 0), (usize::MAX, 240)] {
        assert_eq!(job.similar(example(), &Query::Sequence(Vec::new()), count).unwrap().matches.len(), found);
    }
    assert!(job.graph_diff([example(), example()], Algorithm::Edges, f64::NAN).is_err());
    assert!(job.inspect(Source::Frame(polars::prelude::DataFrame::empty())).is_err());
    let folder = tempfile::tempdir().unwrap();
    for (method, key) in [
        ("kmedoids", "seed"),
        ("entropic", "seed"),
        ("dbscan", "min_cases"),
        ("hierarchical", "sample"),
        ("dbscan", "memory"),
    ] {
        let mut settings = Settings::default();
        let given = [("method", json!(method)), (key, json!(u64::MAX)), ("force", json!(true))];
        given.into_iter().for_each(|(key, value)| settings.set(key, value).unwrap());
        assert_eq!(Job::new(settings, &Silent).unwrap().run(example(), folder.path()).unwrap().cases, 240);
    }
}
