//! The types that tracekin's stages hand on to each other.

mod builder;
mod matrix;
mod progress;
pub mod text;
mod traces;

pub use builder::{Collapsed, TracesBuilder};
pub use matrix::DistanceMatrix;
pub use progress::{Cancelled, Progress, Silent};
pub use traces::{Attribute, AttributeKind, Traces};
