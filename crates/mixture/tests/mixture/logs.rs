//! Generated logs whose groups are known.

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_mixture::{Blocks, Mixture, fit};
use tracekin_model::{Attribute, AttributeKind, Silent, Traces, TracesBuilder};

const CHAIN_ACTIVITIES: u32 = 12;

/// An activity, and the value of the log's one attribute.
pub type Event = (u32, f64);

pub struct Log {
    pub traces: Traces,
    pub trace_of_case: Vec<u32>,
}

impl Log {
    pub fn new(cases: &[Vec<Event>], attribute: &str, kind: AttributeKind) -> Self {
        let activities = cases.iter().flatten().map(|event| event.0 + 1).max().unwrap_or(0);
        let attributes = vec![Attribute { name: attribute.into(), kind, weight: 1.0 }];
        let mut builder = TracesBuilder::new((0..activities).map(|id| id.to_string()).collect(), attributes);
        for case in cases {
            case.iter().for_each(|&(activity, value)| builder.push_event(activity, &[value]));
            builder.end_case(1);
        }
        let collapsed = builder.finish();
        Self { traces: collapsed.traces, trace_of_case: collapsed.trace_of_case }
    }

    pub fn of_people(cases: &[Vec<Event>]) -> Self {
        Self::new(cases, "person", AttributeKind::Category)
    }

    pub fn of_steps(cases: &[Vec<u32>]) -> Self {
        Self::of_people(&with_values(cases, |_, _| 0.0))
    }

    pub fn fit(&self, blocks: Blocks, k: usize) -> Mixture {
        fit(&self.traces, self.traces.counts(), blocks, &[k], 0, &Silent).unwrap().remove(0).mixture
    }

    /// The share of cases that are in the cluster where most of their group is. Case i is of group i mod k.
    pub fn accuracy(&self, mixture: &Mixture) -> f64 {
        let (assigned, k) = (mixture.assign(&self.traces, false), mixture.k());
        let mut table = vec![vec![0; k]; k];
        for (case, &trace) in self.trace_of_case.iter().enumerate() {
            table[assigned[trace as usize].0][case % k] += 1;
        }
        let right: u32 = table.iter().filter_map(|groups| groups.iter().max()).sum();
        f64::from(right) / self.trace_of_case.len() as f64
    }
}

/// `value` is given the case's number and the activity.
pub fn with_values(cases: &[Vec<u32>], mut value: impl FnMut(usize, u32) -> f64) -> Vec<Vec<Event>> {
    let of_case = |(case, steps): (usize, &Vec<u32>)| steps.iter().map(|&step| (step, value(case, step))).collect();
    cases.iter().enumerate().map(of_case).collect()
}

/// Case i is a walk on chain i mod k. The chains share their activities, and each step has three successors.
pub fn chains(k: usize, cases: usize, seed: u64) -> Vec<Vec<u32>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut successors = |_| [(); 3].map(|()| rng.random_range(0..CHAIN_ACTIVITIES));
    let chains: Vec<Vec<_>> = (0..k).map(|_| (0..CHAIN_ACTIVITIES).map(&mut successors).collect()).collect();
    let walk = |case: usize| {
        let mut steps = vec![0];
        while steps.len() < 6 || rng.random_bool(0.9) {
            steps.push(*chains[case % k][steps[steps.len() - 1] as usize].choose(&mut rng).unwrap());
        }
        steps
    };
    (0..cases).map(walk).collect()
}

/// One process with three parallel steps, a choice and a loop. With chance `noise`, a case has two steps swapped.
pub fn workflow(cases: usize, noise: f64, seed: u64) -> Vec<Vec<u32>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let play = |_| {
        let mut steps = vec![0, 1, 2, 3, 4];
        steps[1..4].shuffle(&mut rng);
        steps.extend(if rng.random_bool(0.4) { [5, 6, 9] } else { [7, 8, 9] });
        while rng.random_bool(0.3) {
            steps.extend([10, 9]);
        }
        steps.push(11);
        if rng.random_bool(noise) {
            let position = rng.random_range(1..steps.len());
            steps.swap(position - 1, position);
        }
        steps
    };
    (0..cases).map(play).collect()
}

/// Case i is worked by team i mod `teams`, each of four people.
pub fn with_teams(cases: &[Vec<u32>], teams: usize, seed: u64) -> Vec<Vec<Event>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    with_values(cases, |case, _| (case % teams * 4 + rng.random_range(1..=4)) as f64)
}
