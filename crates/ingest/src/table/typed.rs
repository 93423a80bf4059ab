//! Takes the columns of a typed table, from Parquet or from memory.

use std::hash::Hash;

use foldhash::HashMap;
use polars::prelude::{DataFrame, DataType, PolarsResult, Series, TimeUnit};
use rayon::prelude::*;
use tracekin_model::text::{self, quote};

use crate::assemble::Draft;
use crate::column::{Column, Values};
use crate::error::Fault;
use crate::options::Checked;
use crate::raw::RawColumn;
use crate::rows::Rows;
use crate::values::{Instant, in_zone};
use crate::{Detected, Order, Value, limits};

/// A table, and the names of the columns that were left out of it for their type.
pub(crate) struct Frame {
    pub table: DataFrame,
    pub unread: Vec<String>,
}

impl From<DataFrame> for Frame {
    fn from(table: DataFrame) -> Self {
        Self { table, unread: Vec::new() }
    }
}

pub(crate) fn from_frame(
    Frame { table, mut unread }: Frame,
    format: &str,
    options: &Checked<'_>,
) -> Result<Draft, Fault> {
    let height = table.height();
    limits::check_table_size(height, table.width())?;
    let convert = |column: polars::prelude::Column| {
        let name = column.name().to_string();
        match column_of(column.as_materialized_series(), options) {
            Ok(converted) => Ok(converted.ok_or(name)),
            Err(error) => Err(Fault::new(format!(
                "column {} cannot be read: {error}. Drop it, or cast it to text.",
                quote(&name)
            ))),
        }
    };
    let mut columns = Vec::new();
    for converted in table.into_columns().into_par_iter().map(convert).collect::<Result<Vec<_>, _>>()? {
        converted.map_or_else(|name| unread.push(name), |column| columns.push(column));
    }
    let names = text::list(unread.iter().map(String::as_str), 5);
    let warning =
        (!unread.is_empty()).then(|| format!("Columns of lists, structs and other such types are not used: {names}."));
    let detected = Detected { format: format.to_owned(), unread_attributes: unread, ..Detected::default() };
    super::draft(
        Rows {
            columns,
            lines: (1..=height as u64).collect(),
            detected,
            warnings: warning.into_iter().collect(),
            ..Rows::default()
        },
        options,
    )
}

pub(crate) fn from_saved(events: DataFrame, cases: DataFrame, options: &Checked<'_>) -> Result<Draft, Fault> {
    let columns = |table: DataFrame| -> Option<Vec<Column>> {
        table
            .into_columns()
            .into_par_iter()
            .map(|column| column_of(column.as_materialized_series(), options).ok()?)
            .collect()
    };
    let restore = || {
        let (height, case_count) = (events.height(), cases.height());
        let (mut of_events, mut of_cases) = (columns(events)?.into_iter(), columns(cases)?.into_iter());
        let (ids, lengths) = (of_cases.next()?, of_cases.next()?);
        let (activities, times) = (of_events.nth(1)?, of_events.next()?);
        let attribute_count = of_events.len().checked_sub(1 + of_cases.len())?;
        let length =
            |case| if let Some(Value::Int(length)) = lengths.get(case) { usize::try_from(length).ok() } else { None };
        let lengths: Vec<usize> = (0..case_count).map(length).collect::<Option<_>>()?;
        let instants = (0..height).map(|row| times.time(row).map(|micros| Instant { micros, nanos: 0 })).collect();
        let unprefixed = |column: Column| Column {
            name: column.name.strip_prefix("case:").unwrap_or(&column.name).to_owned(),
            ..column
        };
        (lengths.iter().sum::<usize>() == height).then(|| Draft {
            rows: Rows { columns: of_events.skip(1).take(attribute_count).collect(), instants, ..Rows::default() },
            case_ids: (0..case_count).map(|case| ids.get(case).map(|id| id.to_string()).unwrap_or_default()).collect(),
            case_of_row: lengths
                .iter()
                .zip(0..)
                .flat_map(|(&length, case)| std::iter::repeat_n(case, length))
                .collect(),
            activity_parts: vec![activities],
            case_columns: of_cases.map(unprefixed).collect(),
            default_order: Order::File,
        })
    };
    restore().ok_or_else(|| Fault::new("the events do not fit the cases, so one of the files was changed. Run again."))
}

pub(super) fn column_of(series: &Series, options: &Checked<'_>) -> PolarsResult<Option<Column>> {
    let name = series.name().as_str();
    let nanos_in = |unit: &TimeUnit| match unit {
        TimeUnit::Nanoseconds => 1,
        TimeUnit::Microseconds => 1_000,
        TimeUnit::Milliseconds => 1_000_000,
    };
    let ticks = || series.to_physical_repr().cast(&DataType::Int64);
    let times = |nanos_per_tick: i128, has_zone: bool| {
        let instant = |ticks: i64| {
            Instant::from_nanos(i128::from(ticks) * nanos_per_tick)
                .map(|wall| if has_zone { wall } else { in_zone(wall, &options.zone) })
        };
        PolarsResult::Ok(Column::from_rows(name, ticks()?.i64()?.iter().map(|ticks| instant(ticks?)), Values::Time))
    };
    let floats = |numbers: &Series, scale: f64| {
        let numbers = numbers.cast(&DataType::Float64)?;
        let bits = numbers
            .f64()?
            .iter()
            .map(|number| number.filter(|number| !number.is_nan()).map(|number| (number * scale + 0.0).to_bits()));
        PolarsResult::Ok(deduplicated(name, bits, |bits| Values::Float(bits.into_iter().map(f64::from_bits).collect())))
    };
    Ok(Some(match series.dtype() {
        DataType::Boolean => deduplicated(name, series.bool()?.iter(), Values::Bool),
        DataType::Datetime(unit, zone) => times(nanos_in(unit), zone.is_some())?,
        DataType::Date => times(86_400_000_000_000, false)?,
        DataType::Duration(unit) => floats(&ticks()?, nanos_in(unit) as f64 / 1e9)?,
        kind if kind.is_float() || kind.is_decimal() || kind.is_null() => floats(series, 1.0)?,
        kind if kind.is_integer() => match series.strict_cast(&DataType::Int64) {
            Ok(integers) => deduplicated(name, integers.i64()?.iter(), Values::Int),
            Err(_) => text_column(series)?,
        },
        kind if kind.is_string() || kind.is_categorical() || kind.is_enum() => text_column(series)?,
        // Older writers leave out the mark that bytes are text.
        DataType::Binary => return Ok(text_column(series).ok()),
        _ => return Ok(None),
    }))
}

fn text_column(series: &Series) -> PolarsResult<Column> {
    let mut column = RawColumn::new(series.name().to_string(), true);
    series.strict_cast(&DataType::String)?.str()?.iter().for_each(|text| _ = column.push(text.unwrap_or_default()));
    Ok(column.finish(series.len()))
}

/// Equal values must share a code, because the column may turn out to be the case ids.
fn deduplicated<T: Copy + Eq + Hash>(
    name: &str,
    rows: impl Iterator<Item = Option<T>>,
    wrap: fn(Vec<T>) -> Values,
) -> Column {
    let (mut codes, mut entries) = (HashMap::default(), Vec::new());
    let mut code = |value: T| {
        *codes.entry(value).or_insert_with(|| {
            entries.push(value);
            entries.len() as u32
        })
    };
    let codes = rows.map(|row| row.map_or(0, &mut code)).collect();
    Column { name: name.to_owned(), codes, values: wrap(entries) }
}
