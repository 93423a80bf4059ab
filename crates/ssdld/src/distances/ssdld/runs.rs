//! Finds the runs of traces that have one variant, and judges whether planning for each pair of runs pays.

use std::ops::Range;

use tracekin_model::Traces;

use crate::canvas::MAX_BLOCK;

/// The estimates count in vectors of this many lanes on every CPU, so that a log is handled alike everywhere.
const NOMINAL_LANES: usize = 8;
/// The work of each part of the kernels. The unit is one cell of the full recurrence, on one vector.
const SWEEP_PER_VECTOR: usize = 10;
const PLANNED_PER_VECTOR: usize = 2;
const PLANNED_PER_MATCH: usize = 4;
const PLANNED_PER_MAXIMUM: usize = 2;
const PLANNED_PER_ROW: usize = 8;
const PLANNING_PER_CELL: usize = 3;
/// A plan can need a few steps for each cell, and a block of vectors for each step. The sweep needs only a few rows.
const MAX_PLANNED_CELLS: usize = 1 << 14;
/// The work for a pair of traces, below which measuring it again is no slower than fetching it from a large matrix.
const QUICK_PER_PAIR: f64 = 5.0;

/// For each trace, a number that it shares with its neighbours of the same variant.
pub(super) struct Runs(Vec<u32>);

/// The estimated work of each kernel on some pairs of traces.
struct Work {
    planned: f64,
    swept: f64,
}

impl Runs {
    pub fn new(traces: &Traces) -> Self {
        let numbers = (0..traces.len()).scan(0, |number, trace| {
            *number += u32::from(trace > 0 && !traces.variant(trace).eq(traces.variant(trace - 1)));
            Some(*number)
        });
        Self(numbers.collect())
    }

    pub fn of<'a>(&'a self, traces: &'a [usize]) -> impl DoubleEndedIterator<Item = &'a [usize]> {
        traces.chunk_by(|&a, &b| self.0[a] == self.0[b])
    }

    /// Cuts columns into blocks of one variant, from the right.
    pub fn blocks<'a>(&'a self, columns: &'a [usize]) -> impl Iterator<Item = Range<usize>> {
        self.of(columns).rev().flat_map(|run| run.rchunks(MAX_BLOCK)).scan(columns.len(), |end, block| {
            *end -= block.len();
            Some(*end..*end + block.len())
        })
    }

    pub fn favour_plans(&self, traces: &Traces, rows: &[usize], columns: &[usize]) -> bool {
        let longest = |among: &[usize]| among.iter().map(|&trace| traces.trace(trace).len()).max().unwrap_or(0);
        let work = self.work(traces, rows, columns);
        work.planned < work.swept && longest(rows) * longest(columns) <= MAX_PLANNED_CELLS
    }

    /// Whether the plans for all pairs are so short that a matrix would save no time.
    pub fn are_quick(&self, traces: &Traces) -> bool {
        let all: Vec<usize> = (0..traces.len()).collect();
        self.work(traces, &all, &all).planned <= QUICK_PER_PAIR * (all.len() as f64).powi(2)
    }

    fn work(&self, traces: &Traces, rows: &[usize], columns: &[usize]) -> Work {
        let (mut occurrences, mut events, mut planned_events) = (vec![0; traces.activities().len()], 0, 0);
        // Where two events meet whose activities both came before, a plan must mostly take a maximum.
        let (mut last_seen_in, mut calls, mut row_repeats) = (vec![0; occurrences.len()], 0, 0);
        let mut repeats = |trace: usize| {
            calls += 1;
            let is_repeat = |&activity: &u32| std::mem::replace(&mut last_seen_in[activity as usize], calls) == calls;
            traces.variant(trace).filter(is_repeat).count()
        };
        for run in self.of(rows) {
            row_repeats += run.len() * repeats(run[0]);
            let variant = traces.variant(run[0]);
            events += run.len() * variant.len();
            planned_events += variant.len();
            variant.for_each(|activity| occurrences[activity as usize] += run.len());
        }
        let mut work = Work { planned: 0.0, swept: 0.0 };
        for block in self.blocks(columns) {
            let (variant, vectors) = (traces.variant(columns[block.start]), block.len() as f64 / NOMINAL_LANES as f64);
            let (length, matches) =
                (variant.len(), variant.map(|activity| occurrences[activity as usize]).sum::<usize>());
            work.swept += vectors * (SWEEP_PER_VECTOR * rows.len() + length * events) as f64;
            let maxima = row_repeats * repeats(columns[block.start]);
            let steps = (PLANNED_PER_MATCH * matches).max(PLANNED_PER_MAXIMUM * maxima);
            work.planned += vectors.ceil() * (PLANNED_PER_VECTOR * rows.len() + steps) as f64
                + (PLANNED_PER_ROW * rows.len() + PLANNING_PER_CELL * length * planned_events) as f64;
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use tracekin_model::{Attribute, AttributeKind, TracesBuilder};

    use super::*;

    /// For 64 traces of one variant, which goes round a cycle of activities.
    fn favours_plans(length: u32, cycle: u32) -> bool {
        let amount = Attribute { name: "amount".into(), kind: AttributeKind::Number, weight: 1.0 };
        let mut builder = TracesBuilder::new((0..cycle).map(|activity| activity.to_string()).collect(), vec![amount]);
        for case in 0..64 {
            (0..length).for_each(|position| builder.push_event(position % cycle, &[f64::from(case)]));
            builder.end_case(1);
        }
        let (traces, all) = (builder.finish().traces, Vec::from_iter(0..64));
        Runs::new(&traces).favour_plans(&traces, &all, &all)
    }

    #[test]
    fn plans_are_not_drawn_up_where_they_could_be_large() {
        assert!(favours_plans(20, 20) && favours_plans(100, 100));
        assert!(!favours_plans(120, 10), "loops need a maximum in most cells");
        assert!(!favours_plans(1000, 1000));
    }
}
