//! The traces that share a vector.

use std::ops::Range;

use tracekin_model::Traces;

/// Ranges of `lanes` columns, from the right, so that the one short block holds the shortest traces.
pub(crate) fn blocks(columns: usize, lanes: usize) -> impl Iterator<Item = Range<usize>> {
    (1..=columns).rev().step_by(lanes).map(move |end| end.saturating_sub(lanes)..end)
}

/// An index of the positions at which some lane has each activity.
pub(crate) struct Block {
    /// The length of the longest trace.
    pub width: usize,
    positions: Vec<Vec<u32>>,
    present: Vec<u32>,
}

impl Block {
    pub fn new(traces: &Traces) -> Self {
        Self { width: 0, positions: vec![Vec::new(); traces.activities().len()], present: Vec::new() }
    }

    pub fn load(&mut self, traces: &Traces, lanes: &[usize]) {
        self.present.drain(..).for_each(|activity| self.positions[activity as usize].clear());
        let lanes: Vec<&[u32]> = lanes.iter().map(|&trace| traces.trace(trace)).collect();
        self.width = lanes.iter().map(|lane| lane.len()).max().unwrap_or(0);
        for position in 0..self.width as u32 {
            for &event in lanes.iter().filter_map(|lane| lane.get(position as usize)) {
                let activity = traces.activity(event);
                let positions = &mut self.positions[activity as usize];
                if positions.is_empty() {
                    self.present.push(activity);
                }
                if positions.last() != Some(&position) {
                    positions.push(position);
                }
            }
        }
    }

    #[inline(always)]
    pub fn positions(&self, activity: u32) -> &[u32] {
        &self.positions[activity as usize]
    }
}
