//! From the library's errors to the classes of `tracekin.errors`, and records to and from JSON.

use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tracekin_pipeline::Error;

pub(crate) fn raise(error: Error) -> PyErr {
    let class = match &error {
        Error::Cancelled(_) => return PyKeyboardInterrupt::new_err(()),
        Error::Setting(_) => "SettingError",
        Error::Read(tracekin_ingest::Error::Io { cause, .. }) if cause.kind() == ErrorKind::NotFound => {
            "LogNotFoundError"
        }
        Error::Read(tracekin_ingest::Error::Io { .. }) | Error::Write { .. } => "FileError",
        Error::Read(_) | Error::Data(_) => "DataError",
        Error::TooLarge(_) => "TooLargeError",
        Error::Exists(_) => "OutputExistsError",
        _ => "TracekinError",
    };
    exception(class, error.to_string())
}

/// Turns a panic into a `TracekinError`. As pyo3's `PanicException`, it would pass `except Exception` and hang Dask.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let cause = tracekin_model::text::printable(cause.unwrap_or("it panicked"));
        exception("TracekinError", format!("tracekin has a bug, so please report this: {cause}"))
    });
    outcome?.map_err(raise)
}

fn exception(class: &str, message: String) -> PyErr {
    Python::attach(|py| {
        let exception = py.import("tracekin.errors").and_then(|errors| errors.getattr(class)?.call1((message,)));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub(crate) fn to_json(record: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(record).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub(crate) fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))
}
