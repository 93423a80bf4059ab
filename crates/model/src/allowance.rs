//! How much memory a job may take.

use crate::text;

/// The bytes that are left for distances, and what sets that bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Allowance {
    /// The bytes.
    pub bytes: u64,
    /// The words that lead up to the amount in a message, such as "--memory leaves".
    pub bound: &'static str,
}

impl Allowance {
    /// No bound at all.
    pub const UNLIMITED: Self = Self { bytes: u64::MAX, bound: "there is" };

    /// The start of a message that says why `what` does not fit, or `None` if it does.
    ///
    /// ```
    /// let allowance = tracekin_model::Allowance { bytes: 1024, bound: "--memory leaves" };
    /// let refusal = allowance.refusal("the matrix", 2048);
    /// assert_eq!(refusal.unwrap(), "the matrix needs 2 KiB of memory, but --memory leaves 1 KiB");
    /// ```
    pub fn refusal(self, what: &str, needed: u64) -> Option<String> {
        (needed > self.bytes).then(|| {
            format!("{what} needs {} of memory, but {} {}", text::bytes(needed), self.bound, text::bytes(self.bytes))
        })
    }
}
