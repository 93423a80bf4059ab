//! The four methods, each on the whole matrix or on samples.

use tracekin_cluster::{Dendrogram, Medoids, NOISE, dbscan, k_medoids, suggest_eps};
use tracekin_digraph::minimise_relevance;
use tracekin_model::DistanceMatrix;

use super::sample::{CLARA_ROUNDS, MAX_COPIED_BYTES, Sample};
use super::{Candidate, Clusterer, Found, Hierarchy, nearest};
use crate::Error;
use crate::model::Rule;

/// By default a dense region holds one case in this many, and five at least.
const CASES_PER_MIN_CASE: u64 = 200;

impl Clusterer<'_> {
    fn values_of_k(&self, size: usize, available: usize, things: &str) -> Result<Vec<usize>, Error> {
        let ks = if size < available {
            self.settings.k.within(size, "sampled trace")
        } else {
            self.settings.k.within(available, things)
        };
        Ok(ks?.collect())
    }

    fn draw(&self, size: usize, keep: &[usize], round: u64) -> Result<(Sample, DistanceMatrix), Error> {
        let sample = Sample::draw(
            self.prepared.traces.counts(),
            size,
            keep,
            self.settings.seed.wrapping_mul(CLARA_ROUNDS + 1).wrapping_add(round),
        );
        let matrix = self.matrix(&sample)?;
        Ok((sample, matrix))
    }

    /// On samples this is CLARA (Kaufman and Rousseeuw, 1990): each sample includes the best medoids
    /// so far, and its own medoids replace those only if they have a lower loss on all cases.
    pub(super) fn k_medoids(&self, size: usize, available: usize, things: &str) -> Result<Found, Error> {
        let ks = self.values_of_k(size, available, things)?;
        let (mut best, mut round): (Vec<Medoids>, _) = (Vec::new(), 0);
        loop {
            let keep: Vec<usize> = best.iter().flat_map(|found| found.medoids.iter().copied()).collect();
            let (sample, matrix) = self.draw(size, &keep, round)?;
            let warm_starts: Vec<Vec<usize>> =
                best.iter().map(|found| found.medoids.iter().map(|&trace| sample.row_of(trace)).collect()).collect();
            let found = k_medoids(
                &matrix,
                &sample.weights,
                &ks,
                &warm_starts,
                self.settings.seed.wrapping_add(round),
                self.progress,
            )?;
            for (position, in_sample) in found.into_iter().enumerate() {
                let judged = if sample.is_whole {
                    in_sample
                } else {
                    self.judge(in_sample.medoids.iter().map(|&row| sample.traces[row]).collect())?
                };
                match best.get_mut(position) {
                    Some(best) if judged.loss < best.loss => *best = judged,
                    Some(_) => {}
                    None => best.push(judged),
                }
            }
            round += 1;
            if sample.is_whole || round == CLARA_ROUNDS {
                let candidates = best
                    .into_iter()
                    .map(|found| Candidate { labels: found.labels, medoids: Some(found.medoids) })
                    .collect();
                return Ok(Found {
                    candidates,
                    sample,
                    matrix,
                    references: None,
                    rule: Rule::Nearest { eps: None },
                    hierarchy: None,
                });
            }
        }
    }

    /// Assigns every trace to its nearest medoid.
    fn judge(&self, medoids: Vec<usize>) -> Result<Medoids, Error> {
        let nearest = self.timed(|| nearest(self.measure, &medoids, &self.all_traces(), self.progress))?;
        let loss = nearest
            .iter()
            .zip(self.prepared.traces.counts())
            .map(|((_, distance), &count)| f64::from(*distance) * f64::from(count))
            .sum();
        let mut labels: Vec<i32> = nearest.iter().map(|&(cluster, _)| cluster as i32).collect();
        medoids.iter().zip(0..).for_each(|(&medoid, cluster)| labels[medoid] = cluster);
        Ok(Medoids { medoids, labels, loss })
    }

    /// For each trace, its own row of the sample, or else the nearest of `rows` if that is within `reach`.
    fn rows_for_all(&self, sample: &Sample, rows: &[usize], reach: f32) -> Result<Vec<Option<usize>>, Error> {
        let mut found = vec![None; self.prepared.traces.len()];
        sample.traces.iter().enumerate().for_each(|(row, &trace)| found[trace] = Some(row));
        let rest: Vec<usize> = (0..found.len()).filter(|&trace| found[trace].is_none()).collect();
        let references: Vec<usize> = rows.iter().map(|&row| sample.traces[row]).collect();
        for (&trace, (position, distance)) in
            rest.iter().zip(self.timed(|| nearest(self.measure, &references, &rest, self.progress))?)
        {
            found[trace] = rows.get(position).copied().filter(|_| distance <= reach);
        }
        Ok(found)
    }

    pub(super) fn hierarchical(&self, size: usize) -> Result<Found, Error> {
        let ks = self.values_of_k(size, self.prepared.traces.len(), "distinct trace")?;
        let (sample, matrix) = self.draw(size, &[], 0)?;
        let copy = Some(size)
            .filter(|&size| DistanceMatrix::bytes(size) <= MAX_COPIED_BYTES)
            .and_then(|size| DistanceMatrix::zeros(size).ok());
        let copy = copy.map(|mut copy| {
            copy.condensed_mut().copy_from_slice(matrix.condensed());
            copy
        });
        let dendrogram = Dendrogram::build(matrix, &sample.weights, self.settings.linkage, self.progress)?;
        let matrix = copy.map_or_else(|| self.matrix(&sample), Ok)?;
        let leaves = self.rows_for_all(&sample, &(0..size).collect::<Vec<_>>(), f32::INFINITY)?;
        let leaf_of_trace: Vec<usize> = leaves.into_iter().flatten().collect();
        let candidate = |k| {
            let cut = dendrogram.cut(k);
            Candidate { labels: leaf_of_trace.iter().map(|&leaf| cut[leaf]).collect(), medoids: None }
        };
        let (candidates, references) = (ks.into_iter().map(candidate).collect(), Some(sample.traces.clone()));
        Ok(Found {
            candidates,
            sample,
            matrix,
            references,
            rule: Rule::Nearest { eps: None },
            hierarchy: Some(Hierarchy { dendrogram, leaf_of_trace }),
        })
    }

    pub(super) fn dbscan(&mut self, size: usize) -> Result<Found, Error> {
        let (sample, matrix) = self.draw(size, &[], 0)?;
        // A drawn trace stands for many cases, and by default should not be dense all by itself.
        let lightest =
            sample.weights.iter().min().map_or(1, |&weight| if sample.is_whole { 1 } else { u64::from(weight) });
        let usual = (self.prepared.trace_of_case.len() as u64 / CASES_PER_MIN_CASE).max(5 * lightest);
        let min_cases = *self.settings.min_cases.get_or_insert(usual);
        let eps = match self.settings.eps {
            Some(eps) => eps as f32,
            None => suggest_eps(&matrix, &sample.weights, min_cases, self.progress)?,
        };
        // By way of text, 0.1 stays 0.1 where a cast would print 0.10000000149.
        self.settings.eps = eps.to_string().parse().ok();
        let density = dbscan(&matrix, &sample.weights, eps, min_cases, self.progress)?;
        let labels = self
            .rows_for_all(&sample, &density.cores, eps)?
            .into_iter()
            .map(|row| row.map_or(NOISE, |row| density.labels[row]))
            .collect();
        let references = Some(density.cores.iter().map(|&row| sample.traces[row]).collect());
        Ok(Found {
            candidates: vec![Candidate { labels, medoids: None }],
            sample,
            matrix,
            references,
            rule: Rule::Nearest { eps: Some(eps) },
            hierarchy: None,
        })
    }

    pub(super) fn entropic(&self, size: usize) -> Result<Found, Error> {
        let (variants, counts) = (self.variants, self.prepared.traces.counts());
        let mut found = self.k_medoids(size, variants.cases().len(), "variant")?;
        let mut first_traces = vec![usize::MAX; variants.cases().len()];
        variants
            .of_trace()
            .iter()
            .enumerate()
            .rev()
            .for_each(|(trace, &variant)| first_traces[variant as usize] = trace);
        self.progress.begin("Moving variants", 0);
        let mut one_of_each = Vec::new();
        for candidate in &mut found.candidates {
            let k = candidate.medoids.take().map_or(0, |medoids| medoids.len());
            // A variant starts where most of its cases are.
            let mut start = vec![(0, 0); first_traces.len()];
            for (cluster, members) in variants.group(&candidate.labels, counts) {
                members
                    .into_iter()
                    .for_each(|(variant, cases)| start[variant] = start[variant].max((cases, cluster as usize)));
            }
            let start: Vec<usize> = start.into_iter().map(|(_, cluster)| cluster).collect();
            let labels = minimise_relevance(variants, k, &start, self.settings.seed, self.progress)?;
            one_of_each.extend(
                (0..k)
                    .filter_map(|cluster| labels.iter().position(|&label| label == cluster))
                    .map(|variant| first_traces[variant]),
            );
            candidate.labels = variants.of_trace().iter().map(|&variant| labels[variant as usize] as i32).collect();
        }
        let Found { candidates, sample, matrix, .. } = found;
        let (sample, matrix) = if sample.is_whole {
            (sample, matrix)
        } else {
            drop(matrix);
            self.draw(size, &one_of_each, CLARA_ROUNDS)?
        };
        Ok(Found {
            candidates,
            sample,
            matrix,
            references: Some(first_traces),
            rule: Rule::Variant { cases: variants.cases().to_vec() },
            hierarchy: None,
        })
    }
}
