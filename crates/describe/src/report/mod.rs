//! Gathers what report.html shows.

mod alignments;
mod distributions;
mod limits;
mod page;
mod quality;

pub use self::page::{ReportText, render_report};
