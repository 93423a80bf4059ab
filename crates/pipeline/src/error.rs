//! Why a command failed.

use std::path::Path;

use tracekin_model::{Cancelled, text};

/// Why a command failed. Every message names the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong, whatever the log holds.
    #[error("{0}")]
    Setting(String),
    /// A log or another input could not be read.
    #[error(transparent)]
    Read(tracekin_ingest::Error),
    /// What was asked does not fit the log or the run.
    #[error("{0}")]
    Data(String),
    /// The job needs more memory or disk than there is.
    #[error("{0}")]
    TooLarge(String),
    /// The output would replace something.
    #[error("{0}")]
    Exists(String),
    /// A file could not be written.
    #[error("cannot write {}: {cause}. Check the path, its permissions and the free space.", text::printable(.path))]
    Write {
        /// The file or folder.
        path: String,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// The caller asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<tracekin_ingest::Error> for Error {
    fn from(error: tracekin_ingest::Error) -> Self {
        match error {
            tracekin_ingest::Error::Setting(problem) => Self::Setting(problem),
            tracekin_ingest::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            error => Self::Read(error),
        }
    }
}

impl From<polars::error::PolarsError> for Error {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::Data(format!("a table could not be built: {}", text::printable(&error.to_string())))
    }
}

impl Error {
    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self + '_ {
        |cause| Self::Write { path: path.display().to_string(), cause }
    }

    pub(crate) fn infinitely_far(case_a: &str, case_b: &str) -> Self {
        Self::Data(format!(
            "the costs forbid every way to edit between the cases {} and {}. Replace an inf with a large cost.",
            text::quote(case_a),
            text::quote(case_b)
        ))
    }

    /// Words a failure among traces in terms of cases. `case_of` gives the id of a case that follows a trace.
    pub(crate) fn of_traces(error: impl Into<tracekin_fit::Error>, case_of: impl Fn(usize) -> String) -> Self {
        use tracekin_fit::Error as Fit;
        use tracekin_ssdld::Error as Distance;
        match error.into() {
            Fit::Setting(problem) => Self::Setting(problem),
            Fit::Data(problem) => Self::Data(problem),
            Fit::TooLarge(problem) => Self::TooLarge(problem),
            Fit::Distance(Distance::Cancelled(cancelled)) => cancelled.into(),
            Fit::Distance(Distance::Infinite(a, b)) => Self::infinitely_far(&case_of(a), &case_of(b)),
            Fit::Distance(Distance::Memory(cause)) => Self::TooLarge(format!(
                "the system refused the memory for the matrix ({cause}). Cluster a sample with --sample N."
            )),
            Fit::Distance(other) => Self::TooLarge(format!("{other}. Compare shorter cases.")),
        }
    }
}

/// A path for a message.
pub(crate) fn shown(path: &Path) -> String {
    text::printable(&path.display().to_string())
}
