//! tracekin as a library: settings, the stages in order, and a run's folder.
//!
//! ```no_run
//! use tracekin_pipeline::{Job, Settings, Silent};
//!
//! let mut settings = Settings::default();
//! settings.set("k", 4)?;
//! let record = Job::new(settings, &Silent)?.run("data/example.xes".into(), "out/example".as_ref())?;
//! println!("{} cases in {} clusters", record.cases, record.k);
//! # Ok::<(), tracekin_pipeline::Error>(())
//! ```

mod clustering;
mod commands;
mod error;
mod export;
mod features;
mod folder;
mod job;
mod memory;
mod model;
mod output;
#[doc(hidden)]
pub mod partitioned;
mod record;
mod report;
mod settings;
mod summary;

pub use commands::{
    AssignRecord, AssignedCluster, CaseDiff, DiffStep, Difference, GraphComparison, Inspection, Match, Matches,
    MatrixFormat, MatrixRecord, PairwiseLog, Query, SplitFile, SplitFormat, SplitRecord,
};
pub use error::Error;
pub use folder::RunFolder;
pub use job::{Job, Source};
pub use record::{ClusterRecord, InputRecord, KScore, RunRecord, Seconds};
pub use settings::Settings;
pub use tracekin_digraph::Algorithm;
pub use tracekin_model::{Cancelled, Progress, Silent};
