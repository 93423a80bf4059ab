//! Clusterings of a distance matrix whose rows have weights, and their scores.
//!
//! A row of weight w stands for w identical cases, and every result equals that on the matrix with
//! one row per case. Nothing assumes a metric: distinct rows may be at distance 0.
//!
//! ```
//! use tracekin_model::{DistanceMatrix, Silent};
//!
//! let points = [0.0, 1.0, 10.0, 12.0f32];
//! let matrix = DistanceMatrix::from_fn(4, |i, j| (points[i] - points[j]).abs())?;
//! let found = tracekin_cluster::k_medoids(&matrix, &[1, 5, 5, 1], &[2], &[], 0, &Silent)?;
//! assert_eq!(found[0].medoids, [1, 2]);
//! assert_eq!(found[0].loss, 3.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agreement;
mod dbscan;
mod discrepancy;
mod distances;
mod hierarchical;
mod kmedoids;
mod map;
mod silhouette;
mod slab;
mod sums;

pub use agreement::CrossTable;
pub use dbscan::{cases_within, connect_cores, suggest_eps};
pub use discrepancy::{PERMUTATIONS, explained, permutation_p_value};
pub use distances::{Distances, Unstored};
pub use hierarchical::{Dendrogram, Linkage, Merge};
pub use kmedoids::{Medoids, k_medoids};
pub use map::plane_coordinates;
pub use silhouette::{Cohesion, Population, cohesion, cohesion_of_sample};

/// The label of a row that is in no cluster.
pub const NOISE: i32 = -1;
