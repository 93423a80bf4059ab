//! An event log in memory.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Column;

/// What a file turned out to be, and which parts of it were taken for what.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Detected {
    /// `xes`, `csv`, `parquet`, or `table` for one in memory.
    pub format: String,
    /// `gzip` or `zip`.
    pub compression: Option<String>,
    /// The character encoding of a text file.
    pub encoding: Option<String>,
    /// The delimiter of a text table.
    pub delimiter: Option<char>,
    /// The line of a text table's header.
    pub header_line: Option<u64>,
    /// Where the case ids came from.
    pub case_column: String,
    /// Where the activities came from.
    pub activity_columns: Vec<String>,
    /// Where the times came from.
    pub time_column: Option<String>,
    /// How the times were written.
    pub time_format: Option<String>,
    /// Where the start times came from, if events have both a start and an end.
    pub start_column: Option<String>,
    /// The column that breaks ties in time.
    pub sort_column: Option<String>,
    /// The names of the XES classifiers.
    pub classifiers: Vec<String>,
    /// The XES lists and containers of events and traces, which are not read.
    pub unread_attributes: Vec<String>,
}

/// A row that could not be read, and was set aside.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BadRow {
    /// Its line in a text file, or its number in another table, from 1.
    pub line: u64,
    /// What is wrong with it.
    pub problem: String,
    /// Its values, in the order of [`EventLog::bad_row_header`].
    pub fields: Vec<String>,
}

/// Cases and their events, in columns. The events of a case are consecutive and in order.
#[derive(Clone, Debug)]
pub struct EventLog {
    pub(crate) name: String,
    pub(crate) case_ids: Vec<String>,
    pub(crate) offsets: Vec<usize>,
    pub(crate) activities: Vec<String>,
    pub(crate) event_activities: Vec<u32>,
    pub(crate) times: Vec<Option<i64>>,
    pub(crate) event_columns: Vec<Column>,
    pub(crate) case_columns: Vec<Column>,
    pub(crate) detected: Detected,
    pub(crate) warnings: Vec<String>,
    pub(crate) bad_rows: Vec<BadRow>,
    pub(crate) bad_row_header: Vec<String>,
}

impl EventLog {
    /// The path that it was read from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ids of the cases, all different, in the order in which the file first has them.
    pub fn case_ids(&self) -> &[String] {
        &self.case_ids
    }

    /// The number of events.
    pub fn event_count(&self) -> usize {
        self.event_activities.len()
    }

    /// The events of a case.
    pub fn events_of(&self, case: usize) -> Range<usize> {
        self.offsets[case]..self.offsets[case + 1]
    }

    /// The names of the activities, sorted.
    pub fn activities(&self) -> &[String] {
        &self.activities
    }

    /// The number of activities that the log names. The placeholder for events with none is not one.
    pub fn activity_count(&self) -> usize {
        crate::assemble::count_named(&self.activities)
    }

    /// The activities of a case, as indices into [`Self::activities`].
    pub fn variant_of(&self, case: usize) -> &[u32] {
        &self.event_activities[self.events_of(case)]
    }

    /// The time of each event, in microseconds since 1970 in UTC.
    pub fn times(&self) -> &[Option<i64>] {
        &self.times
    }

    /// The earliest and the latest time of each case, start times included.
    pub fn spans(&self) -> Vec<Option<(i64, i64)>> {
        let starts = self.start_column();
        let span = |case| {
            let start = |event| starts.and_then(|column| column.time(event));
            let times = self.events_of(case).flat_map(|event| [self.times[event], start(event)]).flatten();
            times.clone().min().zip(times.max())
        };
        (0..self.case_ids.len()).map(span).collect()
    }

    /// The attributes of the events, sorted by name.
    pub fn event_columns(&self) -> &[Column] {
        &self.event_columns
    }

    /// The attributes of the cases, sorted by name, which has no `case:` in front.
    pub fn case_columns(&self) -> &[Column] {
        &self.case_columns
    }

    /// What was detected in reading it.
    pub fn detected(&self) -> &Detected {
        &self.detected
    }

    /// What its reader should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The rows that were set aside, in the order of the file.
    pub fn bad_rows(&self) -> &[BadRow] {
        &self.bad_rows
    }

    /// The names of the fields of the bad rows.
    pub fn bad_row_header(&self) -> &[String] {
        &self.bad_row_header
    }

    pub(crate) fn start_column(&self) -> Option<&Column> {
        self.event_columns.iter().find(|column| Some(&column.name) == self.detected.start_column.as_ref())
    }

    /// The case of each event.
    pub(crate) fn event_cases(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.case_ids.len()).flat_map(|case| self.events_of(case).map(move |_| case))
    }
}
