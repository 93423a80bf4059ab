//! Directly-follows graphs, edit distances between them, and entropic relevance.
//!
//! ```
//! use tracekin_digraph::{Algorithm, Digraph, diff};
//!
//! let a = Digraph::from_edges([("a", "b"), ("b", "c"), ("c", "a")]);
//! let b = Digraph::from_edges([("a", "b"), ("b", "x"), ("x", "a")]);
//! assert_eq!(diff(&a, &b, Algorithm::Edges)?.distance, 2);
//! assert_eq!(diff(&a, &b, Algorithm::TwoFactor)?.distance, 1);
//! # Ok::<(), tracekin_digraph::TooLarge>(())
//! ```

mod diff;
mod entropic;
mod graph;
mod levenshtein;
mod relevance;

pub use diff::{Algorithm, Edit, EditKind, GraphDiff, TooLarge, diff};
pub use entropic::minimise_relevance;
pub use graph::{Digraph, Edge, Frequency};
pub use relevance::{Relevance, Variants};
