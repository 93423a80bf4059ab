//! Tells the formats apart by their content, and hands a file to the right reader.

use std::io::Cursor;
use std::path::Path;

use polars::prelude::DataFrame;
use tracekin_model::{Progress, Silent, text};

use crate::assemble::Draft;
use crate::error::Fault;
use crate::options::Checked;
use crate::source::{Input, Opening, TextStream, guess_code_page};
use crate::{Detected, Error, EventLog, InputOptions, table, xes};

/// Reads an XES, CSV or Parquet file, plain or in gzip or zip, or a folder of Parquet files.
///
/// # Errors
/// The log is missing, malformed, ambiguous or past a limit, or an option does not fit it.
pub fn read(path: &Path, options: &InputOptions, progress: &dyn Progress) -> Result<EventLog, Error> {
    finish(&path.display().to_string(), options, |options| {
        if path.is_dir() {
            progress.begin("Reading the log", 0);
            return table::from_parquet_folder(path, options);
        }
        draft(&Input::open(path).map_err(Fault::Io)?, options, progress)
    })
}

/// Like [`read`], for a file's content. `name` stands for the file in messages.
///
/// # Errors
/// As for [`read`].
pub fn read_bytes(bytes: &[u8], name: &str, options: &InputOptions) -> Result<EventLog, Error> {
    finish(name, options, |options| draft(&Input::Bytes(bytes), options, &Silent))
}

/// Like [`read`], for a table with one row per event. `name` stands for it in messages.
///
/// # Errors
/// As for [`read`].
pub fn read_frame(frame: DataFrame, name: &str, options: &InputOptions) -> Result<EventLog, Error> {
    finish(name, options, |options| table::from_frame(frame.into(), "table", options))
}

/// The edges in a text table headed `source,target`, or `None` for any other file.
///
/// # Errors
/// The file cannot be read, or a row is no edge.
pub fn read_edge_list(path: &Path, options: &InputOptions) -> Result<Option<Vec<(String, String)>>, Error> {
    let checked = options.check()?;
    let edges = || {
        // Looking at a pipe would use it up.
        if !path.is_file() {
            return Ok(None);
        }
        let input = Input::open(path).map_err(Fault::Io)?;
        let Some(opening) = opening(&input, &checked)? else { return Ok(None) };
        let Some(dialect) = table::Dialect::of_edge_list(&opening.text, &checked) else { return Ok(None) };
        Ok(Some(decoded(&input, &opening, &Silent, |stream| table::read_edges(stream, &dialect))?.parsed))
    };
    edges().map_err(|fault: Fault| fault.in_file(&path.display().to_string()))
}

/// A small text file, such as a settings file, in whatever encoding an editor saved it.
///
/// # Errors
/// The file cannot be read, or is not text of 16 MiB at most.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let text = || {
        let input = Input::open(path).map_err(Fault::Io)?;
        let opening = input.unpack(&Silent, |content| Opening::new(&content.head, None))?;
        Ok(decoded(&input, &opening, &Silent, |stream| std::io::read_to_string(stream).map_err(Fault::Io))?.parsed)
    };
    text().map_err(|fault: Fault| fault.in_file(&path.display().to_string()))
}

/// The log behind [`EventLog::to_frame`] with clusters, exactly as it was: nothing is detected or sorted.
///
/// `cases` has the ids, the numbers of events, and then the case attributes.
///
/// # Errors
/// The frames do not fit each other.
pub fn restore(events: DataFrame, cases: DataFrame, name: &str) -> Result<EventLog, Error> {
    finish(name, &InputOptions::default(), |options| table::from_saved(events, cases, options))
}

fn finish(
    name: &str,
    options: &InputOptions,
    draft: impl FnOnce(&Checked<'_>) -> Result<Draft, Fault>,
) -> Result<EventLog, Error> {
    let log = draft(&options.check()?).and_then(|draft| draft.assemble(options));
    Ok(EventLog { name: name.to_owned(), ..log.map_err(|fault| fault.in_file(name))? })
}

/// `None` for Parquet, which is not text.
fn opening(input: &Input<'_>, options: &Checked<'_>) -> Result<Option<Opening>, Fault> {
    input.unpack(&Silent, |content| {
        (!content.head.starts_with(b"PAR1")).then(|| Opening::new(&content.head, options.encoding)).transpose()
    })
}

fn draft(input: &Input<'_>, options: &Checked<'_>, progress: &dyn Progress) -> Result<Draft, Fault> {
    let Some(opening) = opening(input, options)? else {
        let bytes = input.unpack(progress, |content| content.read_all())?;
        return table::from_frame(table::parquet_frame(Cursor::new(bytes))?, "parquet", options);
    };
    let start = opening.text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let Decoded { parsed: mut draft, encoding, compression, warning } = match start.chars().next() {
        None if opening.text.len() < 1 << 16 => return Err(Fault::new("the file is empty. Export the log again.")),
        Some('{' | '[') if start[1..].trim_start().starts_with(['"', '{']) => {
            return Err(Fault::new(
                "this is JSON, and not XES, CSV or Parquet. Export the log in one of those formats, flattened if it is OCEL.",
            ));
        }
        Some('<') => decoded(input, &opening, progress, |stream| xes::read_xes(stream, options))?,
        _ => decoded(input, &opening, progress, |stream| table::from_text(stream, options))?,
    };
    draft.rows.detected = Detected {
        encoding: Some(encoding.to_owned()),
        compression: compression.map(str::to_owned),
        ..draft.rows.detected
    };
    draft.rows.warnings.splice(0..0, warning);
    Ok(draft)
}

struct Decoded<T> {
    parsed: T,
    encoding: &'static str,
    compression: Option<&'static str>,
    warning: Option<String>,
}

/// Parses the text. If it turns out not to be the UTF-8 that was assumed, starts again in a code page.
fn decoded<T>(
    input: &Input<'_>,
    opening: &Opening,
    progress: &dyn Progress,
    parse: impl Fn(&mut TextStream<'_>) -> Result<T, Fault>,
) -> Result<Decoded<T>, Fault> {
    let attempt = |encoding: &'static encoding_rs::Encoding, warning| {
        input.unpack(progress, |content| {
            let compression = content.compression;
            Ok(Decoded {
                parsed: TextStream::lend(content, encoding, &parse)?,
                encoding: encoding.name(),
                compression,
                warning,
            })
        })
    };
    match (attempt(opening.encoding, None), opening.declared) {
        (Err(Fault::Undecodable { .. }), Some(declared)) if opening.is_assumed => attempt(declared, None),
        (Err(Fault::Undecodable { line }), None) if opening.is_assumed => {
            let (guess, example) = input.unpack(progress, guess_code_page)?.ok_or(Fault::Undecodable { line })?;
            let (name, example) = (guess.name(), text::quote(&example));
            attempt(
                guess,
                Some(format!(
                    "The file is not UTF-8, and is read as {name}. If {example} looks wrong, give --encoding."
                )),
            )
        }
        (outcome, _) => outcome,
    }
}
