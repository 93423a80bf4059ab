//! The steps of `tracekin.dask.cluster`. What they hand on is JSON text, which Dask can move.

use std::path::PathBuf;

use pyo3::prelude::*;
use tracekin_ingest::Encoding;
use tracekin_pipeline::partitioned::{self, Tally};
use tracekin_pipeline::{Error, RunFolder};

use crate::errors::{from_json, raise, to_json};
use crate::job::Job;

#[pyclass(frozen, module = "tracekin._native")]
pub(crate) struct Steps(Py<Job>);

#[pymethods]
impl Steps {
    #[new]
    fn new(job: Py<Job>) -> Self {
        Self(job)
    }

    fn scatter(
        &self,
        py: Python<'_>,
        log: PathBuf,
        file: PathBuf,
        index: usize,
        plan: &str,
        staging: PathBuf,
    ) -> PyResult<()> {
        let plan = from_json(plan)?;
        self.0.get().carry_out(py, |job| job.scatter(&log, &file, index, plan, &staging))
    }

    fn learn(&self, py: Python<'_>, bucket: PathBuf) -> PyResult<String> {
        to_json(&self.0.get().carry_out(py, |job| job.learn(&bucket))?)
    }

    fn fit(&self, py: Python<'_>, sample: PathBuf, encoding: &str, folder: PathBuf) -> PyResult<usize> {
        let encoding = from_json(encoding)?;
        Ok(self.0.get().carry_out(py, |job| job.fit(&sample, encoding, &folder))?.k)
    }

    fn score(&self, py: Python<'_>, bucket: PathBuf, fits: Vec<PathBuf>) -> PyResult<String> {
        to_json(&self.0.get().carry_out(py, |job| job.score(&bucket, &open_all(&fits)?))?)
    }

    fn label(&self, py: Python<'_>, bucket: PathBuf, index: usize, fit: PathBuf, folder: PathBuf) -> PyResult<()> {
        self.0.get().carry_out(py, |job| job.label(&bucket, index, &fit, &folder))
    }
}

fn open_all(folders: &[PathBuf]) -> Result<Vec<RunFolder>, Error> {
    folders.iter().map(|folder| RunFolder::open(folder)).collect()
}

#[pyfunction]
pub(crate) fn parquet_files(folder: PathBuf) -> PyResult<Vec<PathBuf>> {
    let unreadable = |cause| raise(tracekin_ingest::Error::Io { file: folder.display().to_string(), cause }.into());
    if folder.is_file() { Ok(vec![folder]) } else { tracekin_ingest::parquet_files(&folder).map_err(unreadable) }
}

#[pyfunction]
pub(crate) fn merge_encodings(py: Python<'_>, encodings: Vec<String>) -> PyResult<String> {
    py.detach(|| {
        let encodings = encodings.iter().map(|json| from_json(json)).collect::<PyResult<Vec<Encoding>>>()?;
        to_json(&partitioned::merge_encodings(encodings))
    })
}

/// Each text has a tally for every fit.
#[pyfunction]
pub(crate) fn merge_tallies(tallies: Vec<String>) -> PyResult<String> {
    let mut merged: Vec<Tally> = Vec::new();
    for json in tallies {
        let of_bucket: Vec<Tally> = from_json(&json)?;
        merged.resize_with(of_bucket.len(), Tally::default);
        merged.iter_mut().zip(&of_bucket).for_each(|(merged, tally)| merged.merge(tally));
    }
    to_json(&merged)
}

#[pyfunction]
pub(crate) fn conclude(
    py: Python<'_>,
    log: &str,
    fits: Vec<PathBuf>,
    tallies: &str,
    folder: PathBuf,
) -> PyResult<usize> {
    let tallies: Vec<Tally> = from_json(tallies)?;
    py.detach(|| partitioned::conclude(log, &open_all(&fits)?, &tallies, &folder)).map_err(raise)
}
