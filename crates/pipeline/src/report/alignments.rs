//! A cluster's most and least typical cases, aligned against its medoid.

use tracekin_report::{Alignment, AlignmentStep};
use tracekin_ssdld::{Backend, Distance, Measure, Metric, Operation};

use super::{Findings, shown};

const CASES_AT_EACH_END: usize = 2;
const MAX_STEPS: usize = 120;
/// A script is scalar work, and a report should not take longer than the clustering.
const MAX_CELLS: usize = 10_000_000;

pub(super) fn against_medoid(findings: &Findings<'_>, cluster: i32, medoid: usize) -> Vec<Alignment> {
    let clustering = &findings.outcome.clustering;
    let members = (0..clustering.labels.len()).filter(|&trace| clustering.labels[trace] == cluster && trace != medoid);
    let mut ranked: Vec<(f32, usize)> =
        members.filter_map(|trace| Some((clustering.to_medoid[trace]?, trace))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (nearest, rest) = ranked.split_at(CASES_AT_EACH_END.min(ranked.len().div_ceil(2)));
    let farthest = rest.iter().rev().take(CASES_AT_EACH_END);
    let align = |(&(distance, trace), is_typical): (&(f32, usize), bool)| {
        let mut steps = steps(findings, medoid, trace)?;
        let more = steps.split_off(steps.len().min(MAX_STEPS)).len();
        let case_id = shown(&findings.prepared.log.case_ids()[findings.summary.representatives[trace]]);
        Some(Alignment { case_id, distance, is_typical, steps, more })
    };
    nearest.iter().map(|case| (case, true)).chain(farthest.map(|case| (case, false))).filter_map(align).collect()
}

fn steps(findings: &Findings<'_>, medoid: usize, trace: usize) -> Option<Vec<AlignmentStep>> {
    let pair = findings.prepared.traces.select(&[medoid, trace]);
    let [a, b] = [0, 1].map(|trace| pair.variant(trace).collect::<Vec<u32>>());
    if a.len() * b.len() > MAX_CELLS {
        return None;
    }
    // The `digraph` distance edits edges, but a reader wants to see the steps.
    let on_steps = Distance { metric: Metric::Osa, normalize: false };
    let distance = if findings.distance.metric == Metric::Digraph { &on_steps } else { findings.distance };
    let mut columns = Vec::new();
    for step in Measure::directed(&pair, distance, Backend::best()).script(0, 1).ok()? {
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
