//! Why a fit failed.

use tracekin_model::Cancelled;

/// Why a fit failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A setting is wrong, whatever the traces are.
    #[error("{0}")]
    Setting(String),
    /// A setting does not suit these traces.
    #[error("{0}")]
    Data(String),
    /// It would need more memory than is allowed.
    #[error("{0}")]
    TooLarge(String),
    /// Distances could not be computed. The caller knows which cases its traces stand for.
    #[error(transparent)]
    Distance(#[from] tracekin_ssdld::Error),
}

impl From<Cancelled> for Error {
    fn from(cancelled: Cancelled) -> Self {
        Self::Distance(cancelled.into())
    }
}
