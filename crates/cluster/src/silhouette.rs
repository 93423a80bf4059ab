//! The exact silhouette (Rousseeuw, 1987) and the medoids of given clusters, in one O(n²) pass.

use rayon::prelude::*;
use tracekin_model::{Cancelled, DistanceMatrix, Progress};

use crate::distances::Distances;
use crate::slab::{Lanes, ROWS_PER_TASK, Slab};
use crate::sums::Cells;

/// How well a clustering holds together.
#[derive(Clone, Debug, PartialEq)]
pub struct Cohesion {
    /// Each row's silhouette, as scikit-learn gives it with one row per case and noise left out.
    /// `None` for noise, and for all rows where there are fewer than two clusters.
    pub silhouettes: Vec<Option<f32>>,
    /// For each cluster, the member with the least weighted distance to the others.
    pub medoids: Vec<usize>,
}

/// The cases that a sample of rows was drawn from.
pub struct Population<'a> {
    /// For each row, the cases that really follow its trace. The rest of its weight stands for other traces.
    pub copies: &'a [u32],
    /// For each labelling, the number of cases in each cluster.
    pub sizes: &'a [Vec<u64>],
}

struct Labelling<'a> {
    labels: &'a [i32],
    weights: &'a [u32],
    /// The summed weight of each cluster's rows.
    sizes: Vec<f64>,
    /// For a sample, each row's copies and each cluster's true size.
    population: Option<(&'a [u32], &'a [u64])>,
}

#[derive(Clone, Copy)]
struct RowScore {
    silhouette: Option<f32>,
    to_own: f64,
}

/// Scores several labellings of the rows, each with clusters from 0 and none of them empty.
///
/// # Errors
/// `progress` cancels.
pub fn cohesion(
    matrix: &DistanceMatrix,
    weights: &[u32],
    labellings: &[&[i32]],
    progress: &dyn Progress,
) -> Result<Vec<Cohesion>, Cancelled> {
    Distances::Stored(matrix).cohesion(weights, labellings, progress)
}

impl Distances<'_> {
    /// Like [`cohesion`], for distances in either form.
    ///
    /// # Errors
    /// `progress` cancels.
    pub fn cohesion(
        self,
        weights: &[u32],
        labellings: &[&[i32]],
        progress: &dyn Progress,
    ) -> Result<Vec<Cohesion>, Cancelled> {
        score_all(self, weights, labellings.iter().map(|labels| Labelling::new(labels, weights)).collect(), progress)
    }
}

/// Like [`cohesion`], but estimates the silhouettes that the rows have among all cases of the population.
///
/// # Errors
/// `progress` cancels.
pub fn cohesion_of_sample(
    matrix: &DistanceMatrix,
    weights: &[u32],
    labellings: &[&[i32]],
    population: &Population<'_>,
    progress: &dyn Progress,
) -> Result<Vec<Cohesion>, Cancelled> {
    let labellings = labellings.iter().zip(population.sizes).map(|(labels, sizes)| Labelling {
        population: Some((population.copies, sizes)),
        ..Labelling::new(labels, weights)
    });
    score_all(Distances::Stored(matrix), weights, labellings.collect(), progress)
}

fn score_all(
    distances: Distances<'_>,
    weights: &[u32],
    labellings: Vec<Labelling<'_>>,
    progress: &dyn Progress,
) -> Result<Vec<Cohesion>, Cancelled> {
    let size = distances.size();
    let cells = Cells::new(size, &labellings.iter().map(|labelling| labelling.labels).collect::<Vec<_>>());
    progress.begin("Scoring clusters", Slab::count(size) as u64);
    let score_slab = |rows: &mut Vec<Lanes>, index| {
        let columns = Slab::columns(size, index);
        let of_cells = cells.sums(distances, weights, &columns, rows);
        let score = |labelling: &Labelling<'_>| {
            let sums = cells.by_cluster(&of_cells, labelling.labels, labelling.sizes.len());
            columns.clone().enumerate().map(|(lane, row)| labelling.score(row, |cluster| sums[cluster][lane])).collect()
        };
        progress.advance(1).map(|()| labellings.iter().map(score).collect())
    };
    let slabs = (0..Slab::count(size)).into_par_iter();
    let by_slab: Vec<Vec<Vec<RowScore>>> =
        slabs.map_init(|| vec![Lanes::ZERO; ROWS_PER_TASK.min(size)], score_slab).collect::<Result<_, _>>()?;
    let summarise = |(index, labelling): (usize, &Labelling<'_>)| {
        labelling.summarise(&by_slab.iter().flat_map(|slab| &slab[index]).copied().collect::<Vec<_>>())
    };
    Ok(labellings.iter().enumerate().map(summarise).collect())
}

impl<'a> Labelling<'a> {
    fn new(labels: &'a [i32], weights: &'a [u32]) -> Self {
        let mut sizes = vec![0.0; labels.iter().max().map_or(0, |last| last + 1) as usize];
        for (&label, &weight) in labels.iter().zip(weights).filter(|(label, _)| **label >= 0) {
            sizes[label as usize] += f64::from(weight);
        }
        Self { labels, weights, sizes, population: None }
    }

    fn score(&self, row: usize, sum_to: impl Fn(usize) -> f64) -> RowScore {
        let Ok(own) = usize::try_from(self.labels[row]) else {
            return RowScore { silhouette: None, to_own: 0.0 };
        };
        let others = (0..self.sizes.len()).filter(|&cluster| cluster != own);
        let outside = others.map(|cluster| sum_to(cluster) / self.sizes[cluster]).reduce(f64::min);
        let (size, to_all) = match self.population {
            None => (self.sizes[own], sum_to(own)),
            // Only the row's true copies are at distance 0. The other drawn rows stand for the rest of its cluster.
            Some((copies, sizes)) => {
                let drawn_others = (self.sizes[own] - f64::from(self.weights[row])).max(1.0);
                (sizes[own] as f64, sum_to(own) / drawn_others * (sizes[own] as f64 - f64::from(copies[row])))
            }
        };
        let inside = to_all / (size - 1.0);
        let is_defined = |outside: f64| size > 1.0 && inside.max(outside) > 0.0;
        let silhouette =
            outside.map(|outside| if is_defined(outside) { (outside - inside) / inside.max(outside) } else { 0.0 });
        RowScore { silhouette: silhouette.map(|silhouette| silhouette as f32), to_own: sum_to(own) }
    }

    fn summarise(&self, scores: &[RowScore]) -> Cohesion {
        let mut best = vec![(0, f64::INFINITY); self.sizes.len()];
        for (row, (&label, score)) in self.labels.iter().zip(scores).enumerate() {
            if let Some(best) = best.get_mut(label as usize).filter(|best| score.to_own < best.1) {
                *best = (row, score.to_own);
            }
        }
        Cohesion {
            silhouettes: scores.iter().map(|score| score.silhouette).collect(),
            medoids: best.iter().map(|best| best.0).collect(),
        }
    }
}
