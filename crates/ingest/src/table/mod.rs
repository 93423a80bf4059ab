//! Logs with one row per event: text tables, Parquet and frames.

mod dialect;
mod parquet;
mod records;
mod roles;
mod text;
mod typed;
mod write;

pub(crate) use dialect::Dialect;
pub(crate) use parquet::{from_parquet_folder, parquet_frame};
pub use parquet::{parquet_files, read_parquet, read_part};
pub(crate) use text::{from_text, read_edges};
pub(crate) use typed::{from_frame, from_saved};
pub use write::{write_bad_rows, write_csv};

use foldhash::HashMap;
use tracekin_model::text::quote;

use self::roles::Roles;
use crate::assemble::Draft;
use crate::column::{Column, Values};
use crate::error::Fault;
use crate::options::Checked;
use crate::rows::{Flaw, Rows, unreadable_rows};
use crate::values::type_text_columns;
use crate::{Order, names};

/// Tells the cases and the columns of a table apart.
fn draft(mut rows: Rows, options: &Checked<'_>) -> Result<Draft, Fault> {
    let roles = Roles::find(&mut rows, options)?;
    let mut flaws = rows.read_times(roles.time, options)?;
    let case_column = &rows.columns[roles.case];
    let without_id = case_column.codes.iter().enumerate().filter(|(_, code)| **code == 0);
    flaws.extend(
        without_id.map(|(row, _)| (row, format!("the case id in column {} is empty", quote(&case_column.name)))),
    );
    if let Some(start) = roles.start {
        flaws.extend(read_starts(&mut rows, start, options)?);
    }
    rows.set_aside(flaws, options)?;

    let (case_ids, case_of_row) = cases(&rows.columns[roles.case]);
    let activity_parts = rows.take_activity_parts();
    rows.take(&rows.detected.case_column.clone());
    rows.drop_time_column();
    if let Some(delimiter) = rows.detected.delimiter {
        let lines = &rows.lines;
        rows.warnings.extend(type_text_columns(&mut rows.columns, options, delimiter, |row| lines[row])?);
    }
    let sort_column = roles::sort_key(&rows.names()).map(|index| &rows.columns[index]);
    rows.detected.sort_column =
        sort_column.filter(|column| column.numbers().is_some()).map(|column| column.name.clone());
    let case_columns = take_case_columns(&mut rows, &case_of_row, &case_ids);
    Ok(Draft { rows, case_ids, case_of_row, activity_parts, case_columns, default_order: Order::Time })
}

/// Start times decide no order, but a wrong one would spoil the durations.
fn read_starts(rows: &mut Rows, start: usize, options: &Checked<'_>) -> Result<Vec<Flaw>, Fault> {
    let end_format =
        rows.detected.time_format.as_deref().and_then(|name| crate::values::TimeFormat::from_name(name).ok());
    let like_the_end = Checked {
        time_format: end_format.unwrap_or(options.time_format.clone()),
        zone: options.zone.clone(),
        ..*options
    };
    let times = rows.times_of(&rows.columns[start], &like_the_end)?;
    if times.are_steps || times.instants.iter().all(Option::is_none) {
        return Ok(Vec::new());
    }
    let flaws = unreadable_rows(&rows.columns[start], &times);
    rows.detected.start_column = Some(rows.columns[start].name.clone());
    // With bad rows to save, the text must last until they are set aside. It is typed with the other columns then.
    if flaws.is_empty() {
        rows.columns[start].retype(times.instants, Values::Time);
    }
    Ok(flaws)
}

/// The ids in the order of their first rows, and the case of each row.
fn cases(column: &Column) -> (Vec<String>, Vec<u32>) {
    let mut case_of_code = vec![u32::MAX; column.entries().len()];
    let mut ids = Vec::new();
    let mut case_of = |&code: &u32| {
        if case_of_code[code as usize] == u32::MAX {
            case_of_code[code as usize] = ids.len() as u32;
            ids.push(column.entry(code).map(|id| id.to_string()).unwrap_or_default());
        }
        case_of_code[code as usize]
    };
    let case_of_row = column.codes.iter().map(&mut case_of).collect();
    (ids, case_of_row)
}

/// Moves the columns that are marked as case attributes to the cases, unless that would lose values.
fn take_case_columns(rows: &mut Rows, case_of_row: &[u32], case_ids: &[String]) -> Vec<Column> {
    let mut taken: HashMap<String, Column> = HashMap::default();
    for mut column in std::mem::take(&mut rows.columns) {
        let Some(name) = names::case_attribute(&column.name).map(str::to_owned) else {
            rows.columns.push(column);
            continue;
        };
        let mut codes = vec![0; case_ids.len()];
        let conflict = column.codes.iter().zip(case_of_row).filter(|(code, _)| **code != 0).find(|&(&code, &case)| {
            let earlier = std::mem::replace(&mut codes[case as usize], code);
            earlier != 0 && earlier != code && column.entry(earlier) != column.entry(code)
        });
        if let Some((_, &case)) = conflict {
            let (column_name, case) = (quote(&column.name), quote(&case_ids[case as usize]));
            rows.warnings.push(format!(
                "Column {column_name} changes within case {case}, so it is kept as an attribute of the events."
            ));
            rows.columns.push(column);
        } else {
            (column.name, column.codes) = (names::unique(&name, |name| taken.contains_key(name)), codes);
            taken.insert(column.name.clone(), column);
        }
    }
    taken.into_values().collect()
}
