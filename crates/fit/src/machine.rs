//! What a job runs on.

use tracekin_model::{Allowance, Progress, Silent};
use tracekin_ssdld::Backend;

/// The instructions, memory and watcher of a job.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    /// The vector instructions.
    pub backend: Backend,
    /// The memory that distances may take.
    pub allowance: Allowance,
    /// Who is told of the progress, and may cancel.
    pub progress: &'a dyn Progress,
}

impl Default for Machine<'_> {
    fn default() -> Self {
        Self { backend: Backend::best(), allowance: Allowance::UNLIMITED, progress: &Silent }
    }
}
