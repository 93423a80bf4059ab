//! XES 1.0, 2.0 and IEEE 1849.

mod document;
mod parse;
mod types;
mod write;

pub use write::write_xes;

use foldhash::HashSet;
use tracekin_model::text::{self, counted, quote};

use self::document::{Document, Scope};
use crate::assemble::Draft;
use crate::column::Column;
use crate::error::Fault;
use crate::options::Checked;
use crate::rows::Rows;
use crate::source::TextStream;
use crate::{Detected, Order, names};

const NAME: &str = "concept:name";
const TIMESTAMP: &str = "time:timestamp";

pub(crate) fn read_xes(stream: &mut TextStream<'_>, options: &Checked<'_>) -> Result<Draft, Fault> {
    let document = parse::parse(stream, true)?;
    let mut warnings = document.warnings();
    let activity_keys = activity_keys(&document, options)?;
    let Document { events, traces, lines, mut trace_of_event, classifiers, unread, .. } = document;
    let trace_count = traces.rows;
    let (columns, event_types) = events.finish(&mut warnings, "event");
    let (mut case_columns, case_types) = traces.finish(&mut warnings, "trace");
    let case_ids = case_ids(&mut case_columns, trace_count, options, &mut warnings)?;
    let detected = Detected {
        format: "xes".into(),
        case_column: options.given.case_column.clone().unwrap_or(NAME.into()),
        activity_columns: activity_keys,
        classifiers: classifiers.into_iter().map(|(name, _)| name).collect(),
        unread_attributes: unread.into_iter().collect(),
        ..Detected::default()
    };
    let mut rows = Rows { columns, lines, has_lines: true, detected, warnings, ..Rows::default() };

    let time_column = match options.given.time_column.as_deref() {
        Some("none") => None,
        Some(name) => Some(names::find_named(&rows.names(), name, "--time-column")?),
        None => rows.names().iter().position(|name| *name == TIMESTAMP),
    };
    let flaws = rows.read_times(time_column, options)?;
    if let Some(kept) = rows.set_aside(flaws, options)? {
        trace_of_event = kept.iter().map(|&row| trace_of_event[row as usize]).collect();
    }
    rows.drop_time_column();
    let activity_parts = rows.take_activity_parts();
    rows.warnings.extend(types::apply(&mut rows.columns, &event_types, options));
    rows.warnings.extend(types::apply(&mut case_columns, &case_types, options));
    let start = names::best_match(rows.names().into_iter(), &names::START[..2]).map(|index| &rows.columns[index]);
    rows.detected.start_column =
        start.filter(|column| column.texts().is_none() && column.holds_dates()).map(|column| column.name.clone());
    Ok(Draft { rows, case_ids, case_of_row: trace_of_event, activity_parts, case_columns, default_order: Order::File })
}

fn activity_keys(document: &Document, options: &Checked<'_>) -> Result<Vec<String>, Fault> {
    let keys = document.table(Scope::Event).keys();
    let declared = document.classifiers.iter();
    let (wanted, flag) = match &options.given.classifier {
        Some(name) => {
            let exact = declared.clone().find(|(other, _)| other == name);
            let (_, listed) =
                exact.or(declared.clone().find(|(other, _)| other.eq_ignore_ascii_case(name))).ok_or_else(|| {
                    let suggestion = text::suggest(name, declared.map(|(name, _)| name.as_str()));
                    Fault::new(format!("--classifier {} is not declared in the log. {suggestion}", quote(name)))
                })?;
            (classifier_keys(listed, &keys), "the classifier's key")
        }
        None if !options.given.activity_column.is_empty() => {
            (options.given.activity_column.clone(), "--activity-column")
        }
        None if keys.contains(&NAME) => return Ok(vec![NAME.to_owned()]),
        None => {
            let mut usable = declared.map(|(_, listed)| classifier_keys(listed, &keys));
            let first = usable.find(|wanted| wanted.iter().all(|key| keys.contains(&key.as_str())));
            let by_name =
                names::best_match(keys.iter().copied(), names::ACTIVITY).map(|index| vec![keys[index].to_owned()]);
            return Ok(first.or(by_name).unwrap_or_default());
        }
    };
    wanted.iter().map(|name| Ok(keys[names::find_named(&keys, name, flag)?].to_owned())).collect()
}

/// Splits a classifier's keys at spaces. A key with spaces is in single quotes, or else is known from the log.
fn classifier_keys(listed: &str, known: &[&str]) -> Vec<String> {
    let (mut keys, mut rest) = (Vec::new(), listed.trim());
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('\'').and_then(|inner| inner.split_once('\''));
        let leading = known.iter().filter(|key| {
            !key.is_empty() && rest.strip_prefix(**key).is_some_and(|after| after.is_empty() || after.starts_with(' '))
        });
        let longest_known = leading.map(|key| key.len()).max().map(|length| rest.split_at(length));
        let (key, after) = quoted.or(longest_known).or(rest.split_once(' ')).unwrap_or((rest, ""));
        keys.push(key.to_owned());
        rest = after.trim_start();
    }
    keys
}

/// Takes the ids out of the trace attributes, and makes up those that are missing or repeated.
fn case_ids(
    columns: &mut Vec<Column>,
    traces: usize,
    options: &Checked<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<String>, Fault> {
    let keys: Vec<&str> = columns.iter().map(Column::name).collect();
    let index = match options.given.case_column.as_deref() {
        Some(name) => Some(names::find_named(&keys, name.strip_prefix("case:").unwrap_or(name), "--case-column")?),
        None => keys.iter().position(|key| *key == NAME),
    };
    let column = index.map(|index| columns.remove(index));
    let mut ids: Vec<String> = (0..traces)
        .map(|trace| Some(column.as_ref()?.get(trace)?.to_string()))
        .map(Option::unwrap_or_default)
        .collect();
    let mut given: HashSet<&str> = HashSet::default();
    let needy: Vec<usize> = (0..traces).filter(|&trace| ids[trace].is_empty() || !given.insert(&ids[trace])).collect();
    let made_up = |&trace: &usize| {
        let id = if ids[trace].is_empty() { "trace" } else { &ids[trace] };
        names::unique(&format!("{id}#{}", trace + 1), |id| given.contains(id))
    };
    let new_ids: Vec<String> = needy.iter().map(made_up).collect();
    for (lacks_id, fault) in [(true, "There is no id for"), (false, "An earlier trace's id is repeated by")] {
        let affected: Vec<&String> = needy
            .iter()
            .zip(&new_ids)
            .filter(|(trace, _)| ids[**trace].is_empty() == lacks_id)
            .map(|(_, id)| id)
            .collect();
        if let Some(first) = affected.first() {
            warnings.push(format!(
                "{fault} {}. Each is a case of its own, named by its position, such as {}.",
                counted(affected.len(), "trace"),
                quote(first)
            ));
        }
    }
    needy.into_iter().zip(new_ids).for_each(|(trace, id)| ids[trace] = id);
    Ok(ids)
}
