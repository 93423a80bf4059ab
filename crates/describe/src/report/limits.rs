//! What keeps the page small and its text in place, whatever the log holds.

use tracekin_model::text::{printable, shorten};

/// The clusters that get a closer look, beside the noise. This keeps the page under 5 MB.
pub(super) const DETAILED_CLUSTERS: i32 = 50;

/// A user's text, short and without characters that would reorder the text around it.
pub(super) fn shown(text: &str) -> String {
    printable(&shorten(text, 100))
}
