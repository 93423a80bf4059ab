//! Reads Parquet files and folders with polars.

use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use polars::io::mmap::MmapBytesReader;
use polars::prelude::{
    ArrowDataType, Column, DataFrame, DataType, ParallelStrategy, ParquetReader, PolarsResult, SerReader,
};
use tracekin_model::text::{printable, quote};

use super::roles::Identity;
use super::typed::{Frame, column_of, from_frame};
use crate::assemble::Draft;
use crate::error::Fault;
use crate::options::Checked;
use crate::{Error, InputOptions, limits};

/// The flat columns of a Parquet file, or of a folder of them.
///
/// # Errors
/// The file is missing or damaged.
pub fn read_parquet(path: &Path) -> Result<DataFrame, Error> {
    let frame = if path.is_dir() { folder_frame(path) } else { part_frame(path, path) };
    frame.map(|frame| frame.table).map_err(|fault| fault.in_file(&path.display().to_string()))
}

/// One of the files of a partitioned log, with its case ids.
///
/// # Errors
/// The file is missing or damaged, or its case ids cannot be told.
pub fn read_part(log: &Path, file: &Path, options: &InputOptions) -> Result<(DataFrame, crate::Column), Error> {
    let checked = options.check()?;
    let read = || {
        let table = part_frame(log, file)?.table;
        let header: Vec<&str> = table.get_column_names().into_iter().map(|name| name.as_str()).collect();
        let ids = table.columns()[Identity::find(&header, options)?.case].as_materialized_series();
        let ids = column_of(ids, &checked).ok().flatten();
        Ok((table, ids.ok_or_else(|| Fault::new("the case ids are neither text nor numbers. Cast them to text."))?))
    };
    read().map_err(|fault: Fault| fault.in_file(&file.display().to_string()))
}

fn part_frame(folder: &Path, file: &Path) -> Result<Frame, Fault> {
    let mut part = parquet_frame(File::open(file).map_err(Fault::Io)?)?;
    let added = add_partition_keys(&mut part.table, file.strip_prefix(folder).unwrap_or(Path::new("")));
    added
        .map(|()| part)
        .map_err(|error| Fault::new(format!("its folder's name is no column ({error}). Rename the folder.")))
}

pub(crate) fn parquet_frame(file: impl MmapBytesReader) -> Result<Frame, Fault> {
    let read = || {
        let strategy = if crate::may_use_all_cores() { ParallelStrategy::Auto } else { ParallelStrategy::None };
        let mut reader = ParquetReader::new(file).read_parallel(strategy);
        let schema = reader.schema()?;
        if let Err(fault) = limits::check_table_size(reader.num_rows()?, schema.len()) {
            return Ok(Err(fault));
        }
        let (flat, unread): (Vec<_>, Vec<_>) =
            schema.iter_values().enumerate().partition(|(_, field)| is_flat(&field.dtype));
        let table = reader.with_projection(Some(flat.iter().map(|(index, _)| *index).collect())).finish()?;
        PolarsResult::Ok(Ok(Frame { table, unread: unread.iter().map(|(_, field)| field.name.to_string()).collect() }))
    };
    let damaged = |cause: String| {
        Fault::new(format!("the Parquet data is cut short or damaged ({}). Export it again.", printable(&cause)))
    };
    // polars panics on some damaged files.
    catch_unwind(AssertUnwindSafe(read))
        .map_err(|_| damaged("its decoder gave up".into()))?
        .map_err(|error| damaged(error.to_string()))?
}

fn is_flat(kind: &ArrowDataType) -> bool {
    use ArrowDataType::*;
    match kind {
        Dictionary(_, values, _) => is_flat(values),
        Null | Boolean | Int8 | Int16 | Int32 | Int64 | UInt8 | UInt16 | UInt32 | UInt64 | Float32 | Float64
        | Decimal(..) => true,
        Timestamp(..) | Date32 | Date64 | Duration(_) | Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary
        | BinaryView => true,
        _ => false,
    }
}

/// The Parquet files in and below a folder, sorted, without the hidden ones that Spark and Dask leave.
///
/// # Errors
/// A folder cannot be listed.
pub fn parquet_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if name.starts_with('.') || (name.starts_with('_') && !name.contains('=')) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            files.extend(parquet_files(&entry.path())?);
        } else if [".parquet", ".parq", ".pq"].iter().any(|ending| name.ends_with(ending)) {
            files.push(entry.path());
        }
    }
    // Shorter first puts part.2 before part.10.
    files.sort_by_key(|path| (path.parent().map(Path::to_owned), path.as_os_str().len(), path.clone()));
    Ok(files)
}

pub(crate) fn from_parquet_folder(folder: &Path, options: &Checked<'_>) -> Result<Draft, Fault> {
    if folder.join("run.json").exists() {
        return Err(Fault::new("this is the folder of a run. To read its log, name the events.parquet in it."));
    }
    from_frame(folder_frame(folder)?, "parquet", options)
}

fn folder_frame(folder: &Path) -> Result<Frame, Fault> {
    let mut whole: Option<Frame> = None;
    for path in parquet_files(folder).map_err(Fault::Io)? {
        let relative = quote(&path.strip_prefix(folder).unwrap_or(&path).display().to_string());
        let part = part_frame(folder, &path).map_err(|fault| match fault {
            Fault::Data { problem, .. } => Fault::new(format!("in {relative}, {problem}")),
            other => other,
        })?;
        let Some(whole) = &mut whole else {
            whole = Some(part);
            continue;
        };
        append(&mut whole.table, part.table).map_err(|error| {
            let cause = printable(&error.to_string());
            Fault::new(format!(
                "the columns of {relative} differ from those before ({cause}). Give all parts one schema."
            ))
        })?;
    }
    whole.ok_or_else(|| Fault::new("this folder has no .parquet file. Name the log's file."))
}

/// Hive partitioning keeps a column in folder names such as `region=North%20East`.
fn add_partition_keys(table: &mut DataFrame, relative: &Path) -> PolarsResult<()> {
    for folder in relative.parent().into_iter().flatten() {
        if let Some((key, value)) =
            folder.to_string_lossy().split_once('=').map(|(key, value)| (unescape(key), unescape(value)))
            && table.column(&key).is_err()
        {
            let value = Some(value).filter(|value| value != "__HIVE_DEFAULT_PARTITION__");
            table.with_column(Column::new(key.into(), [value]).new_from_index(0, table.height()))?;
        }
    }
    Ok(())
}

fn unescape(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// A part in which a column is all missing has often lost that column's type.
fn append(whole: &mut DataFrame, part: DataFrame) -> PolarsResult<()> {
    let mut part = if part.width() == whole.width() { part.select(whole.get_column_names_owned())? } else { part };
    for name in whole.get_column_names_owned() {
        let (earlier, later) = (whole.column(&name)?.clone(), part.column(&name)?.clone());
        let is_blank = |column: &Column| column.null_count() == column.len();
        let common = match (earlier.dtype(), later.dtype()) {
            (a, b) if a == b => continue,
            (a, _) if is_blank(&later) => a.clone(),
            (_, b) if is_blank(&earlier) => b.clone(),
            (a, b) if a.is_integer() && b.is_integer() => DataType::Int64,
            (a, b) if a.is_primitive_numeric() && b.is_primitive_numeric() => DataType::Float64,
            _ => continue,
        };
        whole.with_column(earlier.strict_cast(&common)?)?;
        part.with_column(later.strict_cast(&common)?)?;
    }
    whole.vstack_mut_owned(part).map(drop)
}
