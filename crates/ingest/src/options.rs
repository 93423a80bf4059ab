//! The `[input]` settings.

use serde::{Deserialize, Serialize};

use crate::values::DecimalMark;

/// The order of a case's events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    /// As they stand in the file.
    File,
    /// By time, then by any sort key, then as in the file.
    Time,
}

/// How to read a log. Whatever is left at its default is detected.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The column, or XES trace attribute, with the case ids.
    pub case_column: Option<String>,
    /// The columns that are joined with `+` into the activity.
    pub activity_column: Vec<String>,
    /// The name of an XES classifier that gives the activity.
    pub classifier: Option<String>,
    /// The column with the times, or `none`.
    pub time_column: Option<String>,
    /// `day-first`, `month-first`, `epoch-seconds`, `epoch-millis`, `serial`, `step` or a strftime pattern.
    pub time_format: Option<String>,
    /// The IANA zone, or fixed offset, of times that have none. UTC by default.
    pub timezone: Option<String>,
    /// One ASCII character, or `tab`.
    pub delimiter: Option<String>,
    /// The decimal mark in a text table.
    pub decimal: Option<DecimalMark>,
    /// A WHATWG encoding label, such as `windows-1252`.
    pub encoding: Option<String>,
    /// The lifecycle transitions to keep. None, or `all`, keeps every event.
    pub lifecycle: Vec<String>,
    /// By default [`Order::File`] for XES and [`Order::Time`] for tables.
    pub order: Option<Order>,
    /// Whether to set rows aside that cannot be read, in place of stopping.
    pub skip_bad_rows: bool,
}
