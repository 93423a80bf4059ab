//! Writes cases as XES that ProM, Disco and pm4py read.

use std::io::{self, Write};

use super::{NAME, TIMESTAMP};
use crate::{Column, EventLog, Value, names};

#[rustfmt::skip]
const EXTENSIONS: [(&str, &str); 6] = [
    ("Concept", "concept"), ("Time", "time"), ("Lifecycle", "lifecycle"), ("Organizational", "org"), ("Cost", "cost"), ("Identity", "identity"),
];

/// Writes the given cases. Missing values are left out.
///
/// Returns how many characters XML cannot hold, each of which became U+FFFD.
///
/// # Errors
/// Writing fails.
pub fn write_xes(log: &EventLog, cases: &[usize], out: impl Write) -> io::Result<usize> {
    let (event_keys, case_keys) = (keys(&log.event_columns, &[NAME, TIMESTAMP]), keys(&log.case_columns, &[NAME]));
    let mut writer = Writer { out, replaced: 0 };
    let all_timed = cases.iter().flat_map(|&case| log.events_of(case)).all(|event| log.times[event].is_some());
    writer.header(
        |prefix| event_keys.iter().chain(&case_keys).any(|key| key.split(':').next() == Some(prefix)),
        all_timed,
    )?;
    for &case in cases {
        writeln!(writer.out, "\t<trace>")?;
        writer.attribute("\t\t", NAME, Some(Value::Text(&log.case_ids[case])))?;
        case_keys
            .iter()
            .zip(&log.case_columns)
            .try_for_each(|(key, column)| writer.attribute("\t\t", key, column.get(case)))?;
        for event in log.events_of(case) {
            writeln!(writer.out, "\t\t<event>")?;
            writer.attribute(
                "\t\t\t",
                NAME,
                Some(Value::Text(&log.activities[log.event_activities[event] as usize])),
            )?;
            writer.attribute("\t\t\t", TIMESTAMP, log.times[event].map(Value::Time))?;
            event_keys
                .iter()
                .zip(&log.event_columns)
                .try_for_each(|(key, column)| writer.attribute("\t\t\t", key, column.get(event)))?;
            writeln!(writer.out, "\t\t</event>")?;
        }
        writeln!(writer.out, "\t</trace>")?;
    }
    writeln!(writer.out, "</log>")?;
    writer.out.flush()?;
    Ok(writer.replaced)
}

fn keys(columns: &[Column], reserved: &[&str]) -> Vec<String> {
    names::beside(reserved, columns.iter().map(|column| column.name.clone()).collect())
}

struct Writer<W> {
    out: W,
    replaced: usize,
}

impl<W: Write> Writer<W> {
    fn header(&mut self, is_used: impl Fn(&str) -> bool, all_timed: bool) -> io::Result<()> {
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(self.out, r#"<log xes.version="1849-2016" xes.features="" xmlns="http://www.xes-standard.org/">"#)?;
        for (name, prefix) in
            EXTENSIONS.into_iter().filter(|(_, prefix)| ["concept", "time"].contains(prefix) || is_used(prefix))
        {
            writeln!(
                self.out,
                "\t<extension name=\"{name}\" prefix=\"{prefix}\" uri=\"http://www.xes-standard.org/{prefix}.xesext\"/>"
            )?;
        }
        // A global promises that every trace or event has the attribute.
        for scope in ["trace", "event"] {
            writeln!(self.out, "\t<global scope=\"{scope}\">")?;
            self.attribute("\t\t", NAME, Some(Value::Text("__INVALID__")))?;
            self.attribute("\t\t", TIMESTAMP, (scope == "event" && all_timed).then_some(Value::Time(0)))?;
            writeln!(self.out, "\t</global>")?;
        }
        writeln!(self.out, "\t<classifier name=\"Event Name\" keys=\"{NAME}\"/>")
    }

    fn attribute(&mut self, indent: &str, key: &str, value: Option<Value<'_>>) -> io::Result<()> {
        let Some(value) = value else { return Ok(()) };
        let element = match value {
            Value::Text(_) => "string",
            Value::Int(_) => "int",
            Value::Float(_) => "float",
            Value::Bool(_) => "boolean",
            Value::Time(_) => "date",
        };
        write!(self.out, "{indent}<{element} key=\"")?;
        self.escaped(key)?;
        self.out.write_all(b"\" value=\"")?;
        match value {
            Value::Text(text) => self.escaped(text)?,
            Value::Float(number) if number.is_infinite() => {
                write!(self.out, "{}INF", if number < 0.0 { "-" } else { "" })?
            }
            other => write!(self.out, "{other}")?,
        }
        self.out.write_all(b"\"/>\n")
    }

    fn escaped(&mut self, text: &str) -> io::Result<()> {
        let mut written = 0;
        for (position, special) in text.match_indices(|c| c < ' ' || "&<>\"\u{fffe}\u{ffff}".contains(c)) {
            let escape = match special {
                "&" => "&amp;",
                "<" => "&lt;",
                ">" => "&gt;",
                "\"" => "&quot;",
                // A parser would turn these into spaces.
                "\t" => "&#9;",
                "\n" => "&#10;",
                "\r" => "&#13;",
                _ => {
                    self.replaced += 1;
                    "\u{fffd}"
                }
            };
            write!(self.out, "{}{escape}", &text[written..position])?;
            written = position + special.len();
        }
        self.out.write_all(&text.as_bytes()[written..])
    }
}
