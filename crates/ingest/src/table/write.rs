//! Writes CSV in which no text runs as a formula, and which reads back as it was.

use std::io::{self, Write};

use super::records::{is_formula_like, is_padding};
use crate::{EventLog, Value};

/// Writes the events of the given cases, under pm4py's column names.
///
/// # Errors
/// Writing fails.
pub fn write_csv(log: &EventLog, cases: &[usize], mut out: impl Write) -> io::Result<()> {
    write_row(&mut out, log.table_header(&[]).iter().map(|name| Some(Value::Text(name))))?;
    for &case in cases {
        for event in log.events_of(case) {
            let activity = &log.activities[log.event_activities[event] as usize];
            let fixed = [
                Some(Value::Text(&log.case_ids[case])),
                Some(Value::Text(activity)),
                log.times[event].map(Value::Time),
            ];
            let attributes = log
                .event_columns
                .iter()
                .map(|column| column.get(event))
                .chain(log.case_columns.iter().map(|column| column.get(case)));
            write_row(&mut out, fixed.into_iter().chain(attributes))?;
        }
    }
    out.flush()
}

/// Writes the rows that were set aside, each after its line and its problem.
///
/// # Errors
/// Writing fails.
pub fn write_bad_rows(log: &EventLog, mut out: impl Write) -> io::Result<()> {
    let header = ["line", "problem"].into_iter().chain(log.bad_row_header.iter().map(String::as_str));
    write_row(&mut out, header.map(|name| Some(Value::Text(name))))?;
    for row in &log.bad_rows {
        let fields = [&row.problem].into_iter().chain(&row.fields).map(|field| Some(Value::Text(field)));
        let padding = std::iter::repeat_n(None, log.bad_row_header.len().saturating_sub(row.fields.len()));
        write_row(&mut out, [Some(Value::Int(row.line as i64))].into_iter().chain(fields).chain(padding))?;
    }
    out.flush()
}

fn write_row<'a>(out: &mut impl Write, values: impl Iterator<Item = Option<Value<'a>>>) -> io::Result<()> {
    for (index, value) in values.enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        match value {
            Some(Value::Text(text)) => write_text(out, text)?,
            // The point keeps a column of whole floats from reading back as integers.
            Some(Value::Float(number)) => write!(out, "{number:?}")?,
            Some(other) => write!(out, "{other}")?,
            None => {}
        }
    }
    out.write_all(b"\n")
}

fn write_text(out: &mut impl Write, text: &str) -> io::Result<()> {
    let guard = if is_formula_like(text) { "'" } else { "" };
    // Other locales split at semicolons, and what followed one could be a formula.
    if text.contains([',', ';', '\t', '|', '"', '\r', '\n'])
        || text.starts_with(is_padding)
        || text.ends_with(is_padding)
    {
        write!(out, "\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        write!(out, "{guard}{text}")
    }
}
