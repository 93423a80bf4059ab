//! A cluster's most and least typical cases, aligned against its medoid.

use tracekin_fit::Classifier;
use tracekin_model::{Collapsed, LoneTrace, TracesBuilder};
use tracekin_report::{Alignment, AlignmentStep};
use tracekin_ssdld::{Backend, Distance, Measure, Metric, Operation};

use super::limits::shown;
use crate::description::Description;
use crate::tally::Example;

const MAX_STEPS: usize = 120;
/// A script is scalar work, and a report should not take longer than the clustering.
const MAX_CELLS: usize = 10_000_000;

pub(super) fn against_medoid(description: &Description<'_>, cluster: i32) -> Vec<Alignment> {
    let align = |(example, is_typical): (&Example, bool)| {
        let mut steps = steps(description.classifier, usize::try_from(cluster).ok()?, &example.trace)?;
        let more = steps.split_off(steps.len().min(MAX_STEPS)).len();
        Some(Alignment { case_id: shown(&example.case_id), distance: example.distance, is_typical, steps, more })
    };
    description.tally.clusters[&cluster].examples.both_ends().filter_map(align).collect()
}

fn steps(classifier: &Classifier, medoid: usize, trace: &LoneTrace) -> Option<Vec<AlignmentStep>> {
    let prototypes = classifier.prototypes();
    let mut builder = TracesBuilder::new(prototypes.activities().to_vec(), prototypes.attributes().to_vec());
    builder.push_case(&LoneTrace::new(prototypes, medoid));
    builder.push_case(trace);
    let Collapsed { traces: pair, trace_of_case } = builder.finish();
    let [first, second] = [0, 1].map(|case| trace_of_case[case] as usize);
    let [a, b] = [first, second].map(|trace| pair.variant(trace).collect::<Vec<u32>>());
    if a.len().saturating_mul(b.len()) > MAX_CELLS {
        return None;
    }
    // A distance may edit edges, but a reader wants to see the steps.
    let on_steps = Distance::new(Metric::named("osa")?, false);
    let distance = if classifier.distance().metric.family.edits_activities { classifier.distance() } else { &on_steps };
    let mut columns = Vec::new();
    for step in Measure::directed(&pair, distance, Backend::best()).script(first, second).ok()? {
        let kind = match step.operation {
            Operation::Match if step.cost > 0.0 => "values",
            Operation::Match => "same",
            Operation::Substitute => "substitute",
            Operation::Transpose => "transpose",
            Operation::Delete => "delete",
            Operation::Insert => "insert",
        };
        let (a, b) = (&a[step.a], &b[step.b]);
        columns.extend(
            (0..a.len().max(b.len())).map(|index| AlignmentStep(kind, a.get(index).copied(), b.get(index).copied())),
        );
    }
    Some(columns)
}
