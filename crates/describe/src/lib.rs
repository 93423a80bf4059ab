//! Says what the clusters are like.
//!
//! [`LabelledCases`] are counted into a [`Tally`]. The tallies of the parts of a log merge into that of the
//! whole, and everything else is made from the tally alone: the [`Description`] with its figures and
//! [`Feature`]s, and the report. So a log on one machine and a log on many are described by the same code.

mod cases;
mod description;
mod feature;
mod features;
mod ranks;
mod report;
mod tally;

pub use cases::{AttributeColumn, AttributeValues, LabelledCases, members, representatives};
pub use description::{ClusterRecord, Description};
pub use feature::{Feature, FeatureKind};
pub use report::{ReportText, render_report};
pub use tally::{Tally, VariantNumbers, VariantTable};
