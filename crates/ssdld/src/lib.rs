//! Edit distances between traces: plain recurrences, SIMD kernels, edit scripts and the matrix.
//!
//! ```
//! use tracekin_model::{Silent, TracesBuilder};
//! use tracekin_ssdld::{Backend, Distance, Measure, Metric};
//!
//! let mut builder = TracesBuilder::new(vec!["a".into(), "b".into()], vec![]);
//! for case in [[0, 1], [1, 0]] {
//!     case.iter().for_each(|&activity| builder.push_event(activity, &[]));
//!     builder.end_case(1);
//! }
//! let traces = builder.finish().traces;
//! let distance = Distance { metric: Metric::Osa, normalize: false };
//! let matrix = Measure::symmetric(&traces, &distance, Backend::best()).matrix(&[0, 1], &Silent)?;
//! assert_eq!(matrix.condensed(), [1.0]);
//! # Ok::<(), tracekin_ssdld::Error>(())
//! ```

mod backend;
mod canvas;
mod distances;
mod lanes;
mod measure;
mod recurrence;
mod tiling;

pub use backend::Backend;
pub use distances::{CostTable, Distance, EventCost, Metric, SsdldCosts};
pub use measure::{Error, Measure};
pub use recurrence::{Operation, Step};
