use tracekin_mixture::is_one_process;
use tracekin_model::Silent;

use crate::logs::{Log, chains, with_teams, workflow};

/// Checks the verdict on a small and a large log for each of some seeds.
#[track_caller]
fn assert_verdict(expected: bool, generate: impl Fn(usize, u64) -> Log) {
    for (cases, seed) in (0..5).flat_map(|seed| [(300, seed), (2500, seed)]) {
        let traces = generate(cases, seed).traces;
        let verdict = is_one_process(&traces, traces.counts(), seed, &Silent);
        assert_eq!(verdict, Ok(expected), "with {cases} cases and seed {seed}");
    }
}

#[test]
fn one_chain_is_one_process() {
    assert_verdict(true, |cases, seed| Log::of_steps(&chains(1, cases, seed)));
}

#[test]
fn parallel_steps_choices_loops_and_noise_are_one_process() {
    assert_verdict(true, |cases, seed| Log::of_steps(&workflow(cases, 0.0, seed)));
    assert_verdict(true, |cases, seed| Log::of_steps(&workflow(cases, 0.1, seed)));
}

#[test]
fn one_team_is_one_process_and_two_are_not() {
    assert_verdict(true, |cases, seed| Log::of_people(&with_teams(&workflow(cases, 0.0, seed), 1, seed)));
    assert_verdict(false, |cases, seed| Log::of_people(&with_teams(&workflow(cases, 0.0, seed), 2, seed)));
}

#[test]
fn several_chains_are_not_one_process() {
    assert_verdict(false, |cases, seed| Log::of_steps(&chains(2, cases, seed)));
    assert_verdict(false, |cases, seed| Log::of_steps(&chains(7, cases, seed)));
}

#[test]
fn cases_with_no_activity_in_common_are_not_one_process() {
    assert_verdict(false, |cases, seed| {
        let mut cases = workflow(cases, 0.0, seed);
        cases.iter_mut().step_by(3).flatten().for_each(|step| *step += 20);
        Log::of_steps(&cases)
    });
}

#[test]
fn a_log_with_nothing_to_split_is_one_process() {
    assert_verdict(true, |cases, _| Log::of_steps(&vec![vec![0, 1]; cases]));
    assert_verdict(true, |_, _| Log::of_steps(&[]));
}
