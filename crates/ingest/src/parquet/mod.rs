//! Parquet files and folders as polars frames.

mod file;
mod folder;
mod schema;
mod union;

pub(crate) use file::{Marking, count_rows, decode};
pub(crate) use folder::{read_part, read_parts};
