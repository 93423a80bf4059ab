//! Distances, whole or in tiles, as memory that NumPy can use without a copy.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tracekin_model::DistanceMatrix;
use tracekin_pipeline::PairwiseLog;

use crate::arrow::Table;
use crate::errors::{from_json, to_json};
use crate::job::Job;

/// A log that is ready to be measured. It can be pickled, to reach other machines.
#[pyclass(frozen, module = "tracekin._native")]
pub(crate) struct Pairwise(PairwiseLog);

#[pymethods]
impl Pairwise {
    #[new]
    fn new(json: &str) -> PyResult<Self> {
        from_json(json).map(Self)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((to_json(&self.0)?,))
    }

    /// Also returns each case's row, and the warnings.
    #[staticmethod]
    fn of_log(job: &Job, log: &Bound<'_, PyAny>) -> PyResult<(Self, Table, Vec<String>)> {
        let (log, index) = job.on_log(log, |job, source| job.pairwise(source))?;
        let warnings = log.warnings().to_vec();
        Ok((Self(log), Table(index), warnings))
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    fn matrix(&self, py: Python<'_>, job: &Job) -> PyResult<Floats> {
        job.carry_out(py, |job| job.matrix(&self.0)).map(|matrix| Floats(Storage::Matrix(matrix)))
    }

    fn tile(&self, py: Python<'_>, job: &Job, rows: (usize, usize), columns: (usize, usize)) -> PyResult<Floats> {
        job.carry_out(py, |job| job.tile(&self.0, rows.0..rows.1, columns.0..columns.1))
            .map(|tile| Floats(Storage::Tile(tile)))
    }
}

enum Storage {
    Matrix(DistanceMatrix),
    Tile(Vec<f32>),
}

/// An array that NumPy makes of this keeps it alive.
#[pyclass(frozen, module = "tracekin._native")]
pub(crate) struct Floats(Storage);

#[pymethods]
impl Floats {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let floats = match &self.0 {
            Storage::Matrix(matrix) => matrix.condensed(),
            Storage::Tile(tile) => tile,
        };
        let (interface, is_read_only) = (PyDict::new(py), true);
        interface.set_item("version", 3)?;
        interface.set_item("shape", (floats.len(),))?;
        interface.set_item("typestr", if cfg!(target_endian = "little") { "<f4" } else { ">f4" })?;
        interface.set_item("data", (floats.as_ptr() as usize, is_read_only))?;
        Ok(interface)
    }
}
