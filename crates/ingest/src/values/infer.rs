//! The types of the columns of a text table.

use rayon::prelude::*;
use tracekin_model::text::quote;

use super::number::{Amount, Number, parse_number};
use super::{Times, look_like_dates, means_missing, read_times};
use crate::column::{Column, Texts, Values};
use crate::error::Fault;
use crate::options::Checked;
use crate::{DecimalMark, names};

/// A column with this share of numbers was probably meant to be all numbers.
const MOSTLY: f64 = 0.9;

type Numbers = Vec<Option<Number>>;

pub(crate) fn parse_bool(text: &str) -> Option<bool> {
    [true, false].into_iter().find(|truth| text.trim().eq_ignore_ascii_case(if *truth { "true" } else { "false" }))
}

/// Every text parsed, if all of them parse or mean missing, and some do parse.
pub(crate) fn parse_all<T>(texts: &Texts, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
    let parsed: Option<Vec<_>> =
        texts.iter().map(|text| if means_missing(text) { Some(None) } else { parse(text).map(Some) }).collect();
    parsed.filter(|parsed| parsed.iter().any(Option::is_some))
}

/// A column read as numbers with either decimal mark.
struct Readings {
    point: Option<Numbers>,
    comma: Option<Numbers>,
}

impl Readings {
    fn of(column: &Column) -> Self {
        let read = |mark| {
            let numbers =
                parse_all(column.texts().filter(|_| !names::is_actor(&column.name))?, |text| parse_number(text, mark))?;
            // Amounts in different currencies do not compare.
            let mut units = numbers.iter().flatten().filter_map(|number| number.unit);
            let first = units.next();
            units.all(|unit| Some(unit) == first).then_some(numbers)
        };
        Self { point: read(DecimalMark::Point), comma: read(DecimalMark::Comma) }
    }

    /// The mark that this column proves.
    fn evidence(&self) -> Option<DecimalMark> {
        match (&self.point, &self.comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// Types the columns, and returns warnings. `line_of` gives the line of a row.
pub(crate) fn type_text_columns(
    columns: &mut [Column],
    options: &Checked<'_>,
    delimiter: char,
    line_of: impl Fn(usize) -> u64,
) -> Result<Vec<String>, Fault> {
    let readings: Vec<Readings> = columns.par_iter().map(Readings::of).collect();
    let mut evidence = readings.iter().filter_map(Readings::evidence);
    let file_mark = options.given.decimal.or(evidence.next().filter(|&first| evidence.all(|mark| mark == first)));
    let mut warnings = Vec::new();
    for (column, readings) in columns.iter_mut().zip(readings) {
        let Some(texts) = column.texts() else { continue };
        let place = |entry: usize| column.codes.iter().position(|&code| code as usize == entry + 1).map_or(0, &line_of);
        let numbers = match (readings.point, readings.comma) {
            (Some(point), Some(comma)) => match point.iter().zip(&comma).position(|(a, b)| a != b) {
                None => Some(point),
                Some(entry) => {
                    let example = texts.get(entry as u32 + 1);
                    // Only where decimal commas push the delimiter to a semicolon is 1.234 in doubt.
                    let usual = (delimiter != ';' && example.contains('.')).then_some(DecimalMark::Point);
                    let mark = file_mark.or(usual).ok_or_else(|| ambiguous(&column.name, example, place(entry)))?;
                    Some(if mark == DecimalMark::Point { point } else { comma })
                }
            },
            (point, comma) => point.or(comma),
        };
        if let Some(numbers) = numbers {
            warnings.extend(set_numbers(column, numbers));
        } else if let Some(truths) = parse_all(texts, parse_bool) {
            column.retype(truths, Values::Bool);
        } else if look_like_dates(texts) {
            set_dates(column, options);
        } else if let Some(entry) = stray_text(column) {
            let (name, example) = (quote(&column.name), quote(texts.get(entry as u32 + 1)));
            warnings.push(format!(
                "Column {name} is mostly numbers, but is read as text because of {example} on line {}.",
                place(entry)
            ));
        }
    }
    Ok(warnings)
}

fn ambiguous(column: &str, example: &str, line: u64) -> Fault {
    let (column, example) = (quote(column), quote(example));
    Fault::at(
        line,
        format!(
            "{example} in column {column} could have decimals or a thousands separator. Give --decimal point or --decimal comma."
        ),
    )
}

/// Leaves the column as text if a float could not hold one of its whole numbers.
fn set_numbers(column: &mut Column, numbers: Numbers) -> Option<String> {
    let unit = numbers.iter().flatten().find_map(|number| number.unit);
    let whole = |number: &Option<Number>| match number.map(|number| number.amount) {
        Some(Amount::Float(_)) => None,
        Some(Amount::Int(number)) => Some(Some(number)),
        None => Some(None),
    };
    if let Some(integers) = numbers.iter().map(whole).collect() {
        column.retype(integers, Values::Int);
    } else {
        let floats = numbers.iter().map(|number| number.map_or(Some(None), |number| number.to_float().map(Some)));
        column.retype(floats.collect::<Option<_>>()?, Values::Float);
    }
    unit.map(|unit| format!("Column {} is read as numbers, without the sign {unit}.", quote(&column.name)))
}

/// Dates that could be read in two ways stay text: no distance depends on them.
fn set_dates(column: &mut Column, options: &Checked<'_>) {
    for format in [&options.time_format, &super::TimeFormat::Detect] {
        if let Some(Ok(Times { instants, unreadable, .. })) =
            column.texts().map(|texts| read_times(texts, format, &options.zone))
            && unreadable.is_empty()
        {
            return column.retype(instants, Values::Time);
        }
    }
}

/// The entry that keeps a column of mostly numbers from being numbers.
fn stray_text(column: &Column) -> Option<usize> {
    let texts = column.texts().filter(|_| !names::is_actor(&column.name))?;
    let frequencies = column.frequencies();
    let strays_with = |mark| {
        let is_stray = |text: &str| !means_missing(text) && parse_number(text, mark).is_none();
        let strays = texts.iter().enumerate().filter(|(_, text)| is_stray(text));
        strays.fold((0, None), |(rows, first), (entry, _)| (rows + frequencies[entry + 1], first.or(Some(entry))))
    };
    let (strays, first) = strays_with(DecimalMark::Point).min(strays_with(DecimalMark::Comma));
    let present: u64 =
        texts.iter().zip(&frequencies[1..]).filter(|(text, _)| !means_missing(text)).map(|(_, rows)| rows).sum();
    first.filter(|_| strays as f64 <= (1.0 - MOSTLY) * present as f64)
}
