//! From the library's errors to the classes of `tracekin.errors`, and records to and from JSON.

use std::io::ErrorKind;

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
    Python::attach(|py| {
        let exception =
            py.import("tracekin.errors").and_then(|errors| errors.getattr(class)?.call1((error.to_string(),)));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub(crate) fn to_json(record: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(record).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub(crate) fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))
}
