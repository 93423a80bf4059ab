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
//! let distance = Distance::new(Metric::named("osa").unwrap(), false);
//! let matrix = Measure::symmetric(&traces, &distance, Backend::best()).matrix(&[0, 1], &Silent)?;
//! assert_eq!(matrix.condensed(), [1.0]);
//! # Ok::<(), tracekin_ssdld::Error>(())
//! ```

mod backend;
mod calibration;
mod canvas;
mod costs;
mod definition;
mod distance;
mod distances;
mod family;
mod lanes;
mod measure;
mod recurrence;
mod script;
mod tile;
mod tiling;

pub use backend::Backend;
pub use costs::{CostKind, CostTable, Costs, EventCost, SsdldCosts};
pub use distance::{Distance, Metric};
pub use distances::FAMILIES;
pub use family::Family;
pub use measure::{Error, Measure};
pub use script::{Operation, Step};
