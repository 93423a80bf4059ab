//! Lets a method propose clusterings, scores them, and keeps the best.

use tracekin_cluster::{Cohesion, cohesion};
use tracekin_digraph::Relevance;
use tracekin_model::text::{self, counted};
use tracekin_model::{Allowance, DistanceMatrix, Traces};
use tracekin_ssdld::Distance;

use crate::candidate::Candidate;
use crate::method::{Method, Problem, Proposal};
use crate::placement::{Placement, to_medoids};
use crate::sample::{DEFAULT_SAMPLE, MAX_EXACT, Sample};
use crate::silhouettes::{self, Silhouettes};
use crate::space::Space;
use crate::{Classifier, Error, FitSummary, KScore, Machine, Options, Separation, method_named};

/// A classifier, and what was learnt in fitting it. Clusters are numbered from 0, largest first.
pub struct Fitted {
    /// The clusters.
    pub classifier: Classifier,
    /// What the classifier makes of the traces that it was fitted on.
    pub placement: Placement,
    /// Each trace's silhouette. In a sampled run, only the traces that were drawn for scoring have one.
    pub silhouettes: Vec<Option<f32>>,
    /// The matrix over all traces, if the fit computed it.
    pub matrix: Option<DistanceMatrix>,
    /// How the classifier was found, and how well it scored.
    pub summary: FitSummary,
}

/// A candidate with its medoids and scores.
struct ScoredCandidate {
    candidate: Candidate,
    medoids: Vec<usize>,
    to_medoid: Vec<Option<f32>>,
    silhouettes: Silhouettes,
    score: KScore,
}

/// Clusters traces, of which there is at least one.
///
/// # Errors
/// The options do not suit the traces, the matrix does not fit, a distance is infinite, or the watcher cancels.
pub fn fit(traces: &Traces, distance: &Distance, options: &Options, machine: Machine<'_>) -> Result<Fitted, Error> {
    let unknown = || Error::Setting(format!("there is no method {}.", text::quote(&options.method)));
    let method = method_named(&options.method).ok_or_else(unknown)?;
    let (sample_size, distance) =
        (sample_size(traces.len(), method, options, machine.allowance)?, distance.calibrated(traces));
    let mut problem = Problem { space: Space::new(traces, &distance, machine), options: options.clone(), sample_size };
    let Proposal { candidates, sample, dendrogram, warnings } = (method.propose)(&mut problem)?;
    let (best, k_scores) = best_by_silhouette(candidates, &sample, &mut problem)?;

    let Problem { space, options, .. } = problem;
    let ScoredCandidate { candidate, medoids, to_medoid, silhouettes, .. } = best;
    let sizes = candidate.sizes(traces.counts());
    let mut order: Vec<usize> = (0..medoids.len()).collect();
    order.sort_by_key(|&cluster| (std::cmp::Reverse(sizes[cluster]), medoids[cluster]));
    let mut placement = Placement::new(candidate.labelling, to_medoid, &medoids, &space.all());
    let mut classifier = Classifier::new(distance, candidate.rule, candidate.references, &medoids, traces);
    classifier.renumber(&order, &placement.radii(order.len()));
    placement.renumber(&order);

    let mut separation = Separation::new(&silhouettes, &placement.labels, order.len());
    if options.wants_map {
        let medoids: Vec<usize> = order.iter().map(|&cluster| medoids[cluster]).collect();
        separation.draw_map(&space, &placement.labels, &medoids, options.seed)?;
    }
    let mut of_trace = vec![None; traces.len()];
    silhouettes.scored.iter().for_each(|&(trace, _, silhouette)| of_trace[trace] = Some(silhouette));
    let (sample_size, distance_seconds) = ((sample_size < traces.len()).then_some(sample_size), space.seconds());
    let summary = FitSummary { separation, k_scores, dendrogram, options, sample_size, distance_seconds, warnings };
    Ok(Fitted { classifier, placement, silhouettes: of_trace, matrix: space.into_whole_matrix(), summary })
}

/// How many traces go into one matrix, checked against the memory before anything is allocated.
fn sample_size(traces: usize, method: &Method, options: &Options, allowance: Allowance) -> Result<usize, Error> {
    let size = options.sample.unwrap_or(if traces > MAX_EXACT { DEFAULT_SAMPLE } else { traces }).min(traces);
    let what = format!("the matrix of {}", counted(size, "distinct trace"));
    let Some(refusal) = allowance.refusal(&what, (method.bytes)(size)) else { return Ok(size) };
    let mut smaller = (1..=size / 100).rev().map(|hundreds| hundreds * 100);
    Err(Error::TooLarge(match smaller.find(|&size| (method.bytes)(size) <= allowance.bytes / 5 * 4) {
        Some(size) => format!("{refusal}. Cluster a sample with --sample {size}, or allow more memory."),
        None => format!("{refusal}. Allow more memory."),
    }))
}

/// The first candidate with the highest silhouette, and the scores of all.
fn best_by_silhouette(
    candidates: Vec<Candidate>,
    sample: &Sample,
    problem: &mut Problem<'_>,
) -> Result<(ScoredCandidate, Vec<KScore>), Error> {
    let Problem { space, options, sample_size } = problem;
    let labellings: Vec<&[i32]> = candidates.iter().map(|candidate| &candidate.labelling.labels[..]).collect();
    let needs_medoids = candidates.iter().any(|candidate| !candidate.references_are_medoids);
    let in_sample = if sample.is_whole || needs_medoids { cohesions(&labellings, sample, space)? } else { Vec::new() };
    let silhouettes = match sample.is_whole {
        true => in_sample.iter().map(|cohesion| Silhouettes::new(sample, &cohesion.silhouettes)).collect(),
        false => silhouettes::estimate(space, &labellings, *sample_size, options.seed)?,
    };
    let (mut best, mut k_scores) = (None::<ScoredCandidate>, Vec::new());
    for (index, (candidate, silhouettes)) in candidates.into_iter().zip(silhouettes).enumerate() {
        let medoids = match candidate.references_are_medoids {
            true => candidate.references.traces.clone(),
            false => in_sample[index].medoids.iter().map(|&row| sample.traces[row]).collect(),
        };
        let scored = score(candidate, medoids, silhouettes, space)?;
        k_scores.push(scored.score.clone());
        if best.as_ref().is_none_or(|best| scored.score.silhouette > best.score.silhouette) {
            best = Some(scored);
        }
    }
    Ok((best.expect("every method proposes a candidate"), k_scores))
}

fn cohesions(labellings: &[&[i32]], sample: &Sample, space: &mut Space<'_>) -> Result<Vec<Cohesion>, Error> {
    let of_rows: Vec<Vec<i32>> =
        labellings.iter().map(|labels| sample.traces.iter().map(|&trace| labels[trace]).collect()).collect();
    let (of_rows, progress): (Vec<&[i32]>, _) = (of_rows.iter().map(Vec::as_slice).collect(), space.machine.progress);
    Ok(cohesion(space.matrix(&sample.traces)?, &sample.weights, &of_rows, progress)?)
}

fn score(
    candidate: Candidate,
    medoids: Vec<usize>,
    silhouettes: Silhouettes,
    space: &Space<'_>,
) -> Result<ScoredCandidate, Error> {
    let (Candidate { labelling, references, .. }, counts, k) = (&candidate, space.traces.counts(), medoids.len());
    let to_medoid = to_medoids(labelling, references, &medoids, space, &space.all())?;
    let is_cut_off = |trace: usize| match to_medoid[trace] {
        Some(distance) => distance.is_infinite(),
        None => !candidate.rule.allows_noise(),
    };
    if let Some(trace) = (0..counts.len()).find(|&trace| is_cut_off(trace)) {
        let medoid = medoids[labelling.labels[trace].max(0) as usize];
        return Err(tracekin_ssdld::Error::Infinite(medoid, trace).into());
    }
    let costs =
        to_medoid.iter().zip(counts).map(|(distance, &count)| f64::from(distance.unwrap_or(0.0)) * f64::from(count));
    let groups = space.variants().group(&labelling.labels, counts);
    let score = KScore {
        k,
        loss: costs.fold(0.0, |total, cost| total + cost),
        silhouette: silhouettes::overall(
            silhouettes.means(&labelling.labels, k).into_iter().zip(candidate.sizes(counts)),
        ),
        entropic_relevance: Relevance::mean(groups.values().map(|members| space.variants().relevance(members))),
    };
    Ok(ScoredCandidate { candidate, medoids, to_medoid, silhouettes, score })
}
