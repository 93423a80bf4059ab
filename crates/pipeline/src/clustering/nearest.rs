//! Distances from a few traces to all, in memory linear in the log.

use tracekin_model::{Cancelled, Progress};
use tracekin_ssdld::Measure;

/// The distances that are held at once.
const BATCH_CELLS: usize = 1 << 24;

/// Passes on requests to stop, but not the kernel's units of work.
struct StopOnly<'a>(&'a dyn Progress);

impl Progress for StopOnly<'_> {
    fn advance(&self, _: u64) -> Result<(), Cancelled> {
        self.0.advance(0)
    }
}

/// For each of `traces`, the position of the nearest of `references`, the first in a tie, and its distance.
pub(crate) fn nearest(
    measure: &Measure<'_>,
    references: &[usize],
    traces: &[usize],
    progress: &dyn Progress,
) -> Result<Vec<(usize, f32)>, Cancelled> {
    progress.begin("Assigning cases", traces.len() as u64);
    let mut nearest = vec![(0, f32::INFINITY); traces.len()];
    let batch = (BATCH_CELLS / references.len().max(1)).next_multiple_of(64).max(64);
    for (traces, nearest) in traces.chunks(batch).zip(nearest.chunks_mut(batch)) {
        let distances = measure.cross(references, traces, &StopOnly(progress))?;
        for (reference, distances) in distances.chunks(traces.len()).enumerate() {
            for (best, &distance) in nearest.iter_mut().zip(distances).filter(|(best, distance)| **distance < best.1) {
                *best = (reference, distance);
            }
        }
        progress.advance(traces.len() as u64)?;
    }
    Ok(nearest)
}

/// The distance of each of `traces` to the medoid of its label. Noise has none.
pub(crate) fn distances_to_medoids(
    measure: &Measure<'_>,
    medoids: &[usize],
    traces: &[usize],
    labels: &[i32],
    progress: &dyn Progress,
) -> Result<Vec<Option<f32>>, Cancelled> {
    let mut members = vec![Vec::new(); medoids.len()];
    for (position, &label) in labels.iter().enumerate() {
        if let Some(members) = members.get_mut(label as usize) {
            members.push(position);
        }
    }
    let mut distances = vec![None; traces.len()];
    for (&medoid, positions) in medoids.iter().zip(members) {
        let columns: Vec<usize> = positions.iter().map(|&position| traces[position]).collect();
        let row = measure.cross(&[medoid], &columns, &StopOnly(progress))?;
        positions.into_iter().zip(row).for_each(|(position, distance)| distances[position] = Some(distance));
    }
    Ok(distances)
}
