//! A second, harder yardstick: default SSDLD, tuned as far as it goes without vector instructions.
//!
//! It is faster than the library's reference, which favours clarity. It is in single precision,
//! allocates nothing per pair, and computes each cost once.

use tracekin_model::{AttributeKind, Traces};

const NO_MATCH: f32 = f32::INFINITY;

#[derive(Clone, Copy)]
struct Event {
    activity: u32,
    norm: f32,
    /// Where its values start.
    start: usize,
}

pub(crate) struct PlainLoop {
    traces: Vec<Vec<Event>>,
    values: Vec<f32>,
    weights: Vec<f32>,
    /// The cap on each attribute's gap. Two different categories have codes that differ by 1 or more, so their cap is
    /// 1.
    caps: Vec<f32>,
    rows: [Vec<f32>; 3],
    costs: [Vec<f32>; 2],
}

fn squared_gaps(x: &[f32], y: &[f32], weights: &[f32], caps: &[f32]) -> f32 {
    let term = |((x, y), (weight, &cap)): ((&f32, &f32), (&f32, &f32))| weight * least((x - y).abs(), cap).powi(2);
    x.iter().zip(y).zip(weights.iter().zip(caps)).map(term).sum()
}

fn least(x: f32, y: f32) -> f32 {
    if x < y { x } else { y }
}

impl PlainLoop {
    pub fn new(traces: &Traces) -> Self {
        let cap = |kind| if kind == AttributeKind::Category { 1.0 } else { f32::INFINITY };
        let (weights, caps): (Vec<f32>, Vec<f32>) =
            traces.attributes().iter().map(|attribute| (attribute.weight as f32, cap(attribute.kind))).unzip();
        let values: Vec<f32> = (0..traces.distinct_events() as u32)
            .flat_map(|event| traces.values(event))
            .map(|&value| value as f32)
            .collect();
        let missing = vec![0.0; weights.len()];
        let event = |&id: &u32| {
            let start = id as usize * weights.len();
            Event {
                activity: traces.activity(id),
                norm: (1.0 + squared_gaps(&values[start..], &missing, &weights, &caps)).sqrt(),
                start,
            }
        };
        let traces: Vec<Vec<Event>> =
            (0..traces.len()).map(|trace| traces.trace(trace).iter().map(event).collect()).collect();
        let row = vec![0.0; traces.iter().map(Vec::len).max().unwrap_or(0) + 1];
        Self { traces, values, weights, caps, rows: [(); 3].map(|()| row.clone()), costs: [row.clone(), row] }
    }

    pub fn distance(&mut self, a: usize, b: usize) -> f32 {
        let (a, b) = (&self.traces[a], &self.traces[b]);
        let [mut two_above, mut above, mut row] = self.rows.each_mut().map(|row| &mut row[..=b.len()]);
        let [mut costs_above, mut costs] = self.costs.each_mut().map(|costs| &mut costs[..b.len()]);
        costs_above.fill(NO_MATCH);
        above[0] = 0.0;
        (0..b.len()).for_each(|j| above[j + 1] = above[j] + b[j].norm);
        let inserted = above[b.len()];
        for x in a {
            let (mut left, mut cost_left) = (above[0] + x.norm, NO_MATCH);
            row[0] = left;
            for (j, y) in b.iter().enumerate() {
                // A substitution costs a deletion and an insertion, so those two terms cover it.
                let (mut best, mut cost) = (above[j + 1] + x.norm, NO_MATCH);
                if x.activity == y.activity {
                    cost = squared_gaps(&self.values[x.start..], &self.values[y.start..], &self.weights, &self.caps)
                        .sqrt();
                    best = least(best, above[j] + cost);
                }
                if j > 0 {
                    best = least(best, two_above[j - 1] + cost_left + costs_above[j]);
                }
                left = least(best, left + y.norm);
                (row[j + 1], costs[j], cost_left) = (left, cost, cost);
            }
            (two_above, above, row, costs_above, costs) = (above, row, two_above, costs, costs_above);
        }
        above[b.len()] / (above[0] + inserted).max(f32::MIN_POSITIVE)
    }
}
