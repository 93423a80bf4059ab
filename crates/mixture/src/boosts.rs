//! Makes sure that every cluster wins a case.
//!
//! The search can leave a small cluster whose own cases are likelier in a large one, once its size counts against it.
//! Such a cluster gets a boost, a constant added to its log-likelihoods, that is just enough to win one case.

use crate::counts::greatest;

/// One boost can take another cluster's only case, so a cluster may need several.
const ROUNDS_PER_CLUSTER: usize = 8;

/// Each cluster's boost, or None for one that wins nothing even so. `cases` yields each case's k log-likelihoods, and
/// is read only until all clusters have won, which is nearly always soon.
pub(crate) fn boosts(cases: impl Iterator<Item = Vec<f32>>, k: usize) -> Vec<Option<f32>> {
    let (mut boosts, mut wins, mut likelihoods) = (vec![0.0; k], vec![0; k], Vec::new());
    for case in cases {
        if let Some(winner) = Contest::new(&case, &boosts).winner {
            wins[winner] += 1;
        }
        if !wins.contains(&0) {
            return vec![Some(0.0); k];
        }
        likelihoods.push(case);
    }
    let hold = |boosts: &[f32]| likelihoods.iter().map(|case| Contest::new(case, boosts)).collect::<Vec<_>>();
    let mut contests = hold(&boosts);
    for _ in 0..ROUNDS_PER_CLUSTER * k {
        let Some(empty) = wins.iter().position(|&wins| wins == 0) else { break };
        let can_be_spared = |(contest, _): &(&Contest, _)| contest.winner.is_none_or(|winner| wins[winner] > 1);
        let needs = contests
            .iter()
            .zip(&likelihoods)
            .filter(can_be_spared)
            .map(|(contest, case)| contest.to_beat() - case[empty]);
        let Some(boost) = needs.min_by(f32::total_cmp) else { break };
        boosts[empty] = boost;
        contests = hold(&boosts);
        wins.fill(0);
        contests.iter().filter_map(|contest| contest.winner).for_each(|winner| wins[winner] += 1);
    }
    // Where every case is a tie, one cluster takes them all.
    let leader = greatest(&wins);
    (0..k).map(|cluster| (wins[cluster] > 0 || cluster == leader).then_some(boosts[cluster])).collect()
}

/// How the clusters compete for one case.
struct Contest {
    best: f32,
    /// None in a tie.
    winner: Option<usize>,
}

impl Contest {
    fn new(likelihoods: &[f32], boosts: &[f32]) -> Self {
        let boosted = || likelihoods.iter().zip(boosts).map(|(likelihood, boost)| likelihood + boost);
        let best = boosted().fold(f32::NEG_INFINITY, f32::max);
        let mut leaders = boosted().enumerate().filter(|&(_, score)| score == best).map(|(cluster, _)| cluster);
        Self { best, winner: leaders.next().filter(|_| leaders.next().is_none()) }
    }

    /// A score that wins by more than rounding can take away.
    fn to_beat(&self) -> f32 {
        self.best + 0.01 + 1e-6 * self.best.abs()
    }
}

#[cfg(test)]
mod tests {
    use super::boosts;

    #[test]
    fn an_empty_cluster_takes_the_nearest_case() {
        let found = boosts([vec![-1.0, -9.0], vec![-2.0, -5.0]].into_iter(), 2);
        assert_eq!(found[0], Some(0.0));
        assert!((3.0..3.1).contains(&found[1].unwrap()));
    }

    #[test]
    fn of_two_equal_clusters_one_is_left() {
        assert_eq!(boosts([vec![-1.0, -1.0], vec![-2.0, -2.0]].into_iter(), 2).iter().flatten().count(), 1);
    }
}
