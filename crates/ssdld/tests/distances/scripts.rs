use tracekin_model::Traces;
use tracekin_ssdld::{Backend, Distance, Measure, Metric, Operation};

use crate::samples::*;

fn check(traces: &Traces, metric: Metric) {
    let measure = Measure::directed(traces, &Distance::new(metric, false), Backend::best());
    for (a, b) in (0..traces.len()).flat_map(|a| (0..traces.len()).map(move |b| (a, b))) {
        let (steps, target) = (measure.script(a, b).unwrap(), measure.symbols(b));
        let mut source = measure.symbols(a).into_iter();
        let mut edited = Vec::new();
        for step in &steps {
            let taken: Vec<String> = source.by_ref().take(step.a.len()).collect();
            match step.operation {
                Operation::Match => edited.extend(taken),
                Operation::Transpose => edited.extend(taken.into_iter().rev()),
                Operation::Substitute | Operation::Insert => edited.push(target[step.b.start].clone()),
                Operation::Delete => {}
            }
        }
        assert_eq!((edited, source.next()), (target, None));
        let total: f64 = steps.iter().map(|step| step.cost).sum();
        assert!((total - measure.plain(a, b)).abs() < 1e-9, "{total} for {}", measure.plain(a, b));
    }
}

#[test]
fn a_script_turns_one_trace_into_the_other_at_the_cost_of_the_distance() {
    for seed in 0..4 {
        let lengths = [0, 1, 2, 3, 5, 8, 13, 21];
        activity_metrics().into_iter().for_each(|metric| check(&random_traces(seed, &lengths, 4, 0, 1.0), metric));
        attribute_metrics().into_iter().for_each(|metric| check(&random_traces(seed, &lengths, 4, 3, 1.0), metric));
    }
}
