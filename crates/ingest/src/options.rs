//! The `[input]` settings.

use jiff::tz::{Offset, TimeZone};
use serde::{Deserialize, Serialize};
use tracekin_model::text;

use crate::Error;
use crate::values::{TimeFormat, parse_offset};

/// The order of a case's events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    /// As they stand in the file.
    File,
    /// By time, then by any sort key, then as in the file.
    Time,
}

/// The character before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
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

/// The options, with those that are text parsed.
pub(crate) struct Checked<'a> {
    pub given: &'a InputOptions,
    pub time_format: TimeFormat,
    pub zone: TimeZone,
    pub delimiter: Option<u8>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

impl InputOptions {
    pub(crate) fn check(&self) -> Result<Checked<'_>, Error> {
        if self.classifier.is_some() && !self.activity_column.is_empty() {
            return Err(Error::Setting(
                "--classifier and --activity-column both name the activity. Give only one.".into(),
            ));
        }
        Ok(Checked {
            given: self,
            time_format: self
                .time_format
                .as_deref()
                .map_or(Ok(TimeFormat::Detect), TimeFormat::from_name)
                .map_err(Error::Setting)?,
            zone: self.timezone.as_deref().map_or(Ok(TimeZone::UTC), zone)?,
            delimiter: self.delimiter.as_deref().map(delimiter).transpose()?,
            encoding: self.encoding.as_deref().map(encoding).transpose()?,
        })
    }
}

fn zone(name: &str) -> Result<TimeZone, Error> {
    let fixed = parse_offset(name).and_then(|seconds| Offset::from_seconds(seconds).ok()).map(TimeZone::fixed);
    fixed.or_else(|| TimeZone::get(name).ok()).ok_or_else(|| {
        let known: Vec<String> = jiff::tz::db().available().map(|name| name.to_string()).collect();
        let example = text::nearest(name, known.iter().map(String::as_str), 1).pop().unwrap_or("Europe/Amsterdam");
        Error::Setting(format!(
            "--timezone {} is unknown. Give a name such as {example}, or an offset such as +02:00.",
            text::quote(name)
        ))
    })
}

fn delimiter(name: &str) -> Result<u8, Error> {
    match name.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(Error::Setting(format!(
            "--delimiter {} is not usable. Give one ASCII character, or tab.",
            text::quote(name)
        ))),
    }
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, Error> {
    let plain = label.to_ascii_lowercase().replace("-sig", "");
    let spellings = [plain.replace(['-', '_'], ""), plain.replace('_', "-"), plain];
    spellings
        .iter()
        .rev()
        .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            Error::Setting(format!(
                "--encoding {} is unknown. Give a label such as utf-8, utf-16le, windows-1252 or shift_jis.",
                text::quote(label)
            ))
        })
}
