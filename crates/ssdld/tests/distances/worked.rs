use serde_json::json;
use tracekin_model::{Attribute, AttributeKind, Silent, TracesBuilder};
use tracekin_ssdld::{Backend, CostTable, Distance, Error, EventCost, Measure, Metric};

use crate::samples::*;

fn between(metric: &Metric, normalize: bool, a: &str, b: &str) -> f64 {
    let (traces, index) = words(&[a, b]);
    Measure::directed(&traces, &Distance::new(metric.clone(), normalize), Backend::best()).plain(index[0], index[1])
}

#[test]
fn ssdld_in_its_published_form() {
    let (a, a_star, b, c) = ((0, [2.0, 1.0, 4.0]), (0, [3.0, 3.0, 4.0]), (1, [1.0, 1.0, 0.0]), (2, [3.0, 1.0, 4.0]));
    let table = [
        (vec![a, a_star, b, a], [2.236_068, 3.0, 2.0]),
        (vec![a, c, b, a], [9.681_595, 15.0, 6.0]),
        (vec![a, b, a], [4.582_576, 7.0, 3.0]),
        (vec![a, b, a_star, a], [2.236_068, 3.0, 2.0]),
    ];
    for (other, expected) in table {
        let attribute = Attribute { name: "x".into(), kind: AttributeKind::Number, weight: 1.0 };
        let mut builder = TracesBuilder::new(["a", "b", "c"].map(String::from).into(), vec![attribute; 3]);
        for case in [vec![a, a, b, a], other] {
            case.iter().for_each(|(activity, values)| builder.push_event(*activity, values));
            builder.end_case(1);
        }
        let traces = builder.finish().traces;
        for (event_cost, expected) in EVENT_COSTS.into_iter().zip(expected) {
            let distance = Distance::new(ssdld(event_cost, 0.0, 0.0), false);
            let found = Measure::symmetric(&traces, &distance, Backend::best()).plain(0, 1);
            assert!((found - expected).abs() < 1e-6, "{event_cost:?}: {found} for {expected}");
        }
    }
}

#[test]
fn free_swaps_break_the_triangle_inequality() {
    let metric = ssdld(EventCost::Euclidean, 1.0, 0.0);
    let pairs = [("abc", "bac"), ("bac", "bca"), ("abc", "bca")];
    assert_eq!(pairs.map(|(a, b)| between(&metric, false, a, b)), [0.0, 0.0, 2.0]);
    assert_eq!([between(&metric, true, "", ""), between(&metric, true, "a", "b")], [0.0, 1.0]);
}

#[test]
fn unit_costs() {
    let pairs = [("sitting", "standing"), ("table", "cable"), ("table", "bale")];
    assert_eq!(pairs.map(|(a, b)| between(&named("levenshtein"), false, a, b)), [4.0, 1.0, 2.0]);
    let pairs = [("ca", "abc"), ("aaba", "acba"), ("ab", "ba")];
    assert_eq!(pairs.map(|(a, b)| between(&named("osa"), false, a, b)), [3.0, 1.0, 1.0]);
    assert_eq!(between(&named("levenshtein"), true, "sitting", "standing"), 0.5);
}

#[test]
fn digraph_is_blind_to_how_often_a_loop_repeats() {
    assert_eq!(between(&named("digraph"), false, "ababc", "abababc"), 0.0);
    assert_eq!(between(&named("digraph"), true, "abc", "ababc"), 0.2);
}

#[test]
fn weighted_costs_keep_their_direction_and_a_matrix_takes_the_mean() {
    let metric = weighted(json!({"insert": {"b": 3}, "delete": {"b": 0.5}}));
    assert_eq!([between(&metric, false, "a", "ab"), between(&metric, false, "ab", "a")], [2.0, 0.5]);
    assert_eq!(between(&metric, true, "a", "ab"), 2.0 / 5.0);
    let (traces, all) = words(&["a", "ab"]);
    let measure = Measure::symmetric(&traces, &Distance::new(metric, false), Backend::best());
    assert_eq!(measure.matrix(&all, &Silent).unwrap().condensed(), [1.25]);
}

#[test]
fn a_forbidden_pair_is_named() {
    let metric = weighted(json!({"default": {"substitute": "inf"}, "insert": {"c": "inf"}}));
    let (traces, all) = words(&["a", "b", "c"]);
    let measure = Measure::symmetric(&traces, &Distance::new(metric, true), Backend::best());
    assert!(matches!(measure.matrix(&all, &Silent), Err(Error::Infinite(0, 2))));
    assert!(matches!(measure.script(1, 2), Err(Error::Infinite(1, 2))));
}

#[test]
fn a_negative_cost_is_refused() {
    let error = serde_json::from_value::<CostTable>(json!({"insert": {"a": -1}})).unwrap_err();
    assert!(error.to_string().contains("-1.0 is not a cost"), "{error}");
}
