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

mod bits;
mod diff;
mod edit;
mod entropic;
mod flow;
mod graph;
mod levenshtein;
mod relevance;

pub use diff::{Algorithm, GraphDiff, TooLarge, diff, diff_bytes};
pub use edit::{Edit, EditKind};
pub use entropic::{cheapest_groups, minimise_relevance};
pub use flow::{Flow, Frequency, Presence};
pub use graph::{Digraph, Edge};
pub use relevance::{Relevance, Variants};
