//! The native side of `tracekin.dask.cluster`. A task crosses as JSON text, which Dask can move.

use std::cell::Cell;
use std::path::PathBuf;

use pyo3::prelude::*;
use tracekin_pipeline::internal::{self, Partitioning, Scheduler, Task};
use tracekin_pipeline::{self as pipeline, Cancelled, Error, Settings, Silent};

use crate::errors::{from_json, raise, to_json, without_panic};
use crate::job::Job;

/// A Python function that takes a list of tasks, each with its name, and returns when all are done.
struct PythonScheduler<'a> {
    schedule: &'a Py<PyAny>,
    /// The exception that it raised, which reaches the caller as it is once the driver has cleaned up.
    failure: Cell<Option<PyErr>>,
}

impl Scheduler for PythonScheduler<'_> {
    fn run(&self, tasks: Vec<Task>) -> Result<(), Error> {
        let unsendable =
            |_| Error::Setting("a path is not valid Unicode, so workers cannot be told it. Rename it.".into());
        let named = |task: &Task| Ok((task.name(), serde_json::to_string(task).map_err(unsendable)?));
        let tasks = tasks.iter().map(named).collect::<Result<Vec<_>, Error>>()?;
        Python::attach(|py| self.schedule.call1(py, (tasks,)).map(drop)).map_err(|failure| {
            self.failure.set(Some(failure));
            Cancelled.into()
        })
    }
}

/// The driver stays on the calling thread, where Dask finds its client and Python delivers Ctrl-C.
#[pyfunction]
pub(crate) fn cluster_partitioned(
    py: Python<'_>,
    job: &Job,
    log: PathBuf,
    folder: PathBuf,
    buckets: Option<usize>,
    sample_events: u64,
    schedule: Py<PyAny>,
) -> PyResult<String> {
    let (settings, partitioning) = (job.overriding(Settings::default())?, Partitioning { buckets, sample_events });
    py.detach(|| {
        let scheduler = PythonScheduler { schedule: &schedule, failure: Cell::new(None) };
        let run = || {
            internal::cluster_partitioned(
                &pipeline::Job::new(settings, &Silent)?,
                &log,
                &folder,
                partitioning,
                &scheduler,
            )
        };
        to_json(&without_panic(run).map_err(|error| scheduler.failure.take().unwrap_or(error))?)
    })
}

#[pyfunction]
pub(crate) fn carry_out(py: Python<'_>, job: &Job, task: &str) -> PyResult<()> {
    let task = from_json(task)?;
    job.carry_out(py, |job| job.carry_out(&task))
}

/// The files of a table, which is one Parquet file or a folder of them.
#[pyfunction]
pub(crate) fn parquet_files(table: PathBuf) -> PyResult<Vec<PathBuf>> {
    tracekin_ingest::list_parts(&table).map(|(files, _)| files).map_err(|error| raise(error.into()))
}
