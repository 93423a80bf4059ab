//! What fixes the rounding of the SSDLD kernels.
//!
//! The kernels count in whole units, which are as small as the largest trace allows. So the last bits of
//! a distance depend on which other traces are measured, and with them the winner of a near tie. A model
//! keeps the calibration of its run, so that a trace gets the same distances in any company.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    /// The greatest cost of deleting a whole trace.
    pub largest: f64,
    /// The most events in a trace.
    pub longest: usize,
    /// Whether values differ by so little, beside the cost of an event, that rounding could hide it.
    pub has_fine_gaps: bool,
}

impl Calibration {
    /// This one, with room for the traces of `other` too.
    pub fn covering(self, other: Self) -> Self {
        Self { largest: self.largest.max(other.largest), longest: self.longest.max(other.longest), ..self }
    }

    /// This one, with room for traces twice as large. Even a calibration of empty traces grows.
    pub fn doubled(self) -> Self {
        Self { largest: (2.0 * self.largest).max(1e-30), longest: self.longest.saturating_mul(2).max(1), ..self }
    }
}
