//! The events of a file as rows in file order, with their times read and the bad ones set aside.

use tracekin_model::text::{counted, quote};

use crate::column::{Column, Values};
use crate::error::Fault;
use crate::options::Checked;
use crate::values::{Instant, Times, read_times};
use crate::{BadRow, Detected};

const MICROS_PER_HOUR: i64 = 3_600_000_000;

#[derive(Default)]
pub(crate) struct Rows {
    pub columns: Vec<Column>,
    /// The line of each row, or its number where the file has no lines.
    pub lines: Vec<u64>,
    pub has_lines: bool,
    pub instants: Vec<Option<Instant>>,
    /// Whether the instants only give an order.
    pub are_steps: bool,
    pub detected: Detected,
    pub warnings: Vec<String>,
    pub bad_rows: Vec<BadRow>,
    pub bad_row_header: Vec<String>,
}

/// A row, and what is wrong with it.
pub(crate) type Flaw = (usize, String);

impl Rows {
    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().map(Column::name).collect()
    }

    /// Takes a column out of the attributes.
    pub fn take(&mut self, name: &str) -> Option<Column> {
        self.columns.iter().position(|column| column.name == name).map(|index| self.columns.remove(index))
    }

    /// The columns that make up the activity. A lone one leaves the attributes, but joined ones stay, or they would be lost.
    pub fn take_activity_parts(&mut self) -> Vec<Column> {
        match &self.detected.activity_columns.clone()[..] {
            [only] => self.take(only).into_iter().collect(),
            several => several
                .iter()
                .filter_map(|name| self.columns.iter().find(|column| column.name == *name))
                .cloned()
                .collect(),
        }
    }

    pub fn fault_at(&self, row: usize, problem: &str) -> Fault {
        match self.lines[row] {
            line if self.has_lines => Fault::at(line, problem),
            number => Fault::new(format!("in row {number}, {problem}")),
        }
    }

    /// Reads the times from a column, and returns the rows whose time is unreadable.
    pub fn read_times(&mut self, column: Option<usize>, options: &Checked<'_>) -> Result<Vec<Flaw>, Fault> {
        let Some(column) = column.map(|index| &self.columns[index]) else {
            self.instants = vec![None; self.lines.len()];
            return Ok(Vec::new());
        };
        let times = self.times_of(column, options)?;
        self.instants = column.codes.iter().map(|&code| *times.instants.get(code.checked_sub(1)? as usize)?).collect();
        let flaws = unreadable_rows(column, &times);
        if times.has_short_years && options.given.time_format.is_none() {
            self.warnings.push(format!(
                "The years in {} have two digits, and are taken to come last. Else give --time-format.",
                quote(&column.name)
            ));
        }
        (self.detected.time_column, self.detected.time_format) = (Some(column.name.clone()), Some(times.format));
        self.are_steps = times.are_steps;
        self.forget_placeholder_times();
        Ok(flaws)
    }

    /// The dictionary of a column of any type, read as times.
    pub fn times_of(&self, column: &Column, options: &Checked<'_>) -> Result<Times, Fault> {
        let as_text;
        let texts = match &column.values {
            Values::Time(instants) => {
                let instants = instants.iter().copied().map(Some).collect();
                return Ok(Times {
                    instants,
                    unreadable: Vec::new(),
                    format: "typed".into(),
                    are_steps: false,
                    has_short_years: false,
                });
            }
            Values::Text(texts) => texts,
            _ => {
                let mut texts = crate::column::Texts::default();
                column.entries().flatten().for_each(|value| _ = texts.push(&value.to_string()));
                as_text = texts;
                &as_text
            }
        };
        read_times(texts, &options.time_format, &options.zone).map_err(|code| {
            let (value, name) = (quote(texts.get(code)), quote(&column.name));
            let problem = format!(
                "{value} in column {name} could have the day or the month first, and no other value tells. \
                 Give --time-format day-first or --time-format month-first."
            );
            self.fault_at(column.codes.iter().position(|&other| other == code).unwrap_or(0), &problem)
        })
    }

    /// Tools write the first midnight of 1970 for a time they lack. A log that really is set then has other times in that year.
    fn forget_placeholder_times(&mut self) {
        let near_epoch = |instant: &&Instant| instant.micros.abs() <= 365 * 24 * MICROS_PER_HOUR;
        let mut early = self.instants.iter().flatten().filter(near_epoch);
        let Some(&first) = early.next().filter(|_| !self.are_steps) else { return };
        if first.micros.abs() <= 14 * MICROS_PER_HOUR
            && first.micros % (MICROS_PER_HOUR / 4) == 0
            && early.all(|other| *other == first)
        {
            let forgotten =
                self.instants.iter_mut().filter_map(|instant| instant.take_if(|instant| *instant == first)).count();
            self.warnings.push(format!(
                "The time of {} is 1970-01-01, which is taken to mean no time.",
                counted(forgotten, "event")
            ));
        }
    }

    /// Stops at the first bad row, or sets them all aside. Returns the rows that are left, if any went.
    pub fn set_aside(&mut self, mut flaws: Vec<Flaw>, options: &Checked<'_>) -> Result<Option<Vec<u32>>, Fault> {
        flaws.sort_by_key(|(row, _)| *row);
        flaws.dedup_by_key(|(row, _)| *row);
        if !options.given.skip_bad_rows {
            let way_out =
                |problem: &str| format!("{problem}. Correct it, or give --skip-bad-rows to go on without such rows.");
            let fault = self.bad_rows.first().map(|bad| Fault::at(bad.line, way_out(&bad.problem)));
            return fault
                .or(flaws.first().map(|(row, problem)| self.fault_at(*row, &way_out(problem))))
                .map_or(Ok(None), Err);
        }
        self.bad_row_header = self.columns.iter().map(|column| column.name.clone()).collect();
        if flaws.is_empty() {
            return Ok(None);
        }
        let is_good = |row: &u32| flaws.binary_search_by_key(&(*row as usize), |(row, _)| *row).is_err();
        let kept: Vec<u32> = (0..self.lines.len() as u32).filter(is_good).collect();
        for (row, problem) in flaws {
            let fields =
                self.columns.iter().map(|column| column.get(row).map(|value| value.to_string()).unwrap_or_default());
            self.bad_rows.push(BadRow { line: self.lines[row], problem, fields: fields.collect() });
        }
        for column in &mut self.columns {
            column.select(&kept);
            column.drop_unused_texts();
        }
        self.lines = kept.iter().map(|&row| self.lines[row as usize]).collect();
        self.instants = kept.iter().map(|&row| self.instants[row as usize]).collect();
        Ok(Some(kept))
    }

    /// The time column has done its job. Step numbers are no times, and so stay as an attribute.
    pub fn drop_time_column(&mut self) {
        if let Some(name) = self.detected.time_column.clone().filter(|_| !self.are_steps) {
            self.take(&name);
        }
    }
}

pub(crate) fn unreadable_rows(column: &Column, times: &Times) -> Vec<Flaw> {
    if times.unreadable.is_empty() {
        return Vec::new();
    }
    let hint = match times.instants.iter().any(Option::is_some) {
        true => format!("the others are {}", times.format),
        false => "name the format with --time-format, or another column with --time-column".to_owned(),
    };
    let rows = column.codes.iter().enumerate().filter(|(_, code)| times.unreadable.binary_search(code).is_ok());
    let flaw = |(row, &code): (usize, &u32)| {
        let value = column.entry(code).map(|value| value.to_string()).unwrap_or_default();
        (row, format!("{} in column {} is not a valid date and time ({hint})", quote(&value), quote(&column.name)))
    };
    rows.map(flaw).collect()
}
