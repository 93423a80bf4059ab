//! Tables in and out, by Arrow's PyCapsule interface.

use std::ffi::CStr;

use polars::prelude::{ArrowDataType, ArrowField, CompatLevel, DataFrame, IntoColumn, PolarsResult, Series};
use polars_arrow::array::{Array, StructArray};
use polars_arrow::ffi::{ArrowArrayStream, ArrowArrayStreamReader, export_iterator};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::raise;

const CAPSULE_NAME: &CStr = c"arrow_array_stream";

/// A table that Polars can take without a copy.
#[pyclass(frozen, module = "tracekin._native")]
pub(crate) struct Table(pub DataFrame);

#[pymethods]
impl Table {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep its own schema.
        drop(requested_schema);
        let columns: Vec<Series> = self.0.materialized_column_iter().map(|column| column.rechunk()).collect();
        let kind = ArrowDataType::Struct(
            columns.iter().map(|column| column.field().to_arrow(CompatLevel::newest())).collect(),
        );
        let arrays = columns.iter().map(|column| column.to_arrow(0, CompatLevel::newest())).collect();
        let batch = StructArray::try_new(kind.clone(), self.0.height(), arrays, None).map(StructArray::boxed);
        let stream = export_iterator(Box::new([batch].into_iter()), ArrowField::new("".into(), kind, false));
        PyCapsule::new_with_value(py, stream, CAPSULE_NAME)
    }
}

#[allow(unsafe_code)]
pub(crate) fn import(table: &Bound<'_, PyAny>) -> PyResult<DataFrame> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(CAPSULE_NAME))?.cast::<ArrowArrayStream>();
    // SAFETY: a capsule of this name holds a valid stream, and this one is ours alone. Leaving a
    // released stream in its place is how the interface says to take it over.
    let stream = Box::new(unsafe { pointer.replace(ArrowArrayStream::empty()) });
    let read = || {
        // SAFETY: the stream is valid, as above, and so are the arrays that it yields.
        let mut reader = unsafe { ArrowArrayStreamReader::try_new(stream) }?;
        // SAFETY: as for the reader.
        let batches = std::iter::from_fn(|| unsafe { reader.next() }).collect::<PolarsResult<Vec<_>>>()?;
        let fields = if let ArrowDataType::Struct(fields) = &reader.field().dtype { &fields[..] } else { &[] };
        let column = |(index, field): (usize, &ArrowField)| {
            let structs = batches.iter().filter_map(|batch| batch.as_any().downcast_ref::<StructArray>());
            let mut chunks: Vec<Box<dyn Array>> = structs.map(|batch| batch.values()[index].clone()).collect();
            chunks.extend(chunks.is_empty().then(|| polars_arrow::array::new_empty_array(field.dtype.clone())));
            Series::try_from((field, chunks)).map(IntoColumn::into_column)
        };
        DataFrame::new_infer_height(fields.iter().enumerate().map(column).collect::<PolarsResult<_>>()?)
    };
    read().map_err(|error| raise(error.into()))
}
