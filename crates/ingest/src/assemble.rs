//! The steps that all formats share, from rows in file order to an [`EventLog`].

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use tracekin_model::text::{self, counted, quote};

use crate::column::Column;
use crate::context::ReadContext;
use crate::error::Fault;
use crate::log::{EventLog, NO_ACTIVITY};
use crate::options::Order;
use crate::rows::Rows;
use crate::values::Instant;
use crate::{limits, names};

/// A log whose cases, activity and attributes are known, but whose events are not yet filtered, grouped or ordered.
pub(crate) struct DraftLog {
    pub rows: Rows,
    pub case_ids: Vec<String>,
    pub case_of_row: Vec<u32>,
    pub activity_parts: Vec<Column>,
    pub case_columns: Vec<Column>,
    pub default_order: Order,
}

impl DraftLog {
    pub fn assemble(mut self, context: &ReadContext<'_>) -> Result<EventLog, Fault> {
        self.rows.reading.note_roles(&context.given, &self.rows.detected);
        self.rows.reading.has_times = self.rows.instants.iter().any(Option::is_some);
        let mut order = self.kept_rows(context)?;
        // The sort is stable, so a case's rows stay in file order.
        order.par_sort_by_key(|&row| self.case_of_row[row as usize]);
        let mut offsets = vec![0; self.case_ids.len() + 1];
        order.iter().for_each(|&row| offsets[self.case_of_row[row as usize] as usize + 1] += 1);
        if offsets.iter().any(|&length| length > limits::TRACE_LENGTH) {
            return Err(limits::trace_too_long());
        }
        (1..offsets.len()).for_each(|case| offsets[case] += offsets[case - 1]);
        self.order_events(&mut order, &offsets, context);
        let (activities, event_activities) = self.name_activities(&order)?;

        let Rows {
            mut columns,
            instants,
            are_steps,
            detected,
            mut warnings,
            reading,
            mut bad_rows,
            incidental_columns,
            ..
        } = self.rows;
        let times: Vec<Option<i64>> = order
            .iter()
            .map(|&row| instants[row as usize].filter(|_| !are_steps).map(|instant| instant.micros))
            .collect();
        warnings.extend(count_warnings(
            &offsets,
            order.iter().filter(|&&row| instants[row as usize].is_none()).count(),
            bad_rows.len(),
        ));
        if !order.iter().copied().eq(0..instants.len() as u32) {
            columns.par_iter_mut().for_each(|column| column.select(&order));
        }
        columns.sort_by(|a, b| a.name.cmp(&b.name));
        self.case_columns.sort_by(|a, b| a.name.cmp(&b.name));
        bad_rows.sort();
        Ok(EventLog {
            name: String::new(),
            case_ids: self.case_ids,
            offsets,
            activities,
            event_activities,
            times,
            event_columns: columns,
            case_columns: self.case_columns,
            detected,
            warnings,
            bad_rows,
            reading,
            incidental_columns,
            classifiers: Vec::new(),
        })
    }

    /// The rows with one of the wanted transitions. As in XES, an event with none is a completion.
    fn kept_rows(&mut self, context: &ReadContext<'_>) -> Result<Vec<u32>, Fault> {
        let (wanted, earlier) = (&context.given.lifecycle, context.earlier);
        let all = 0..self.case_of_row.len() as u32;
        if wanted.is_empty() || wanted.iter().any(|transition| transition.eq_ignore_ascii_case("all")) {
            return Ok(all.collect());
        }
        let columns: Vec<&Column> = self.rows.columns.iter().chain(&self.activity_parts).collect();
        let as_before = columns.iter().position(|column| Some(&column.name) == earlier.lifecycle_column.as_ref());
        let column = as_before
            .or_else(|| names::best_match(columns.iter().map(|column| column.name()), names::LIFECYCLE))
            .map(|index| columns[index])
            .ok_or_else(|| {
                Fault::new("--lifecycle is given, but the log has no lifecycle:transition. Leave the flag out.")
            })?;
        let transitions: Vec<String> = column
            .labels()
            .into_iter()
            .map(|label| label.map_or("complete".into(), |label| label.to_lowercase()))
            .collect();
        let present: BTreeSet<&str> = column.codes.iter().map(|&code| transitions[code as usize].as_str()).collect();
        let wanted: Vec<String> = wanted.iter().map(|transition| transition.to_lowercase()).collect();
        let occurring: BTreeSet<String> =
            wanted.iter().filter(|name| present.contains(name.as_str())).cloned().collect();
        // A few cases may lack a transition that the earlier log had, but only if they spell the column as it did.
        let is_same_column = as_before.is_some() || earlier.lifecycle_column.is_none();
        let is_known =
            |name: &String| occurring.contains(name) || (is_same_column && earlier.transitions.contains(name));
        if let Some(unknown) = wanted.iter().find(|name| !is_known(name) && !context.is_survey) {
            let (column, suggestion) = (quote(&column.name), text::suggest(unknown, present));
            return Err(Fault::new(format!("--lifecycle {} does not occur in {column}. {suggestion}", quote(unknown))));
        }
        self.rows.reading.lifecycle_column = Some(column.name.clone());
        self.rows.reading.transitions = occurring;
        Ok(all.filter(|&row| wanted.contains(&transitions[column.codes[row as usize] as usize])).collect())
    }

    fn order_events(&mut self, order: &mut [u32], offsets: &[usize], context: &ReadContext<'_>) {
        let by = context.given.order.unwrap_or(self.default_order);
        let instants = &self.rows.instants;
        let sort_column =
            self.rows.columns.iter().find(|column| Some(&column.name) == self.rows.detected.sort_column.as_ref());
        let sort_keys = sort_column.and_then(|column| Some((&column.codes, column.numbers()?)));
        let sort_key = |row: u32| {
            sort_keys
                .as_ref()
                .and_then(|(codes, numbers)| numbers[codes[row as usize] as usize])
                .unwrap_or(f64::INFINITY)
        };
        // In a log with no time at all, a sort key is the only order there is. Cases that merely lack their times,
        // from a log that has some, keep the order of the file, as they do in that log.
        let is_from_timed_log = context.earlier.has_times && self.rows.detected.time_column.is_some();
        let keyed_only = sort_keys.is_some() && !self.rows.reading.has_times && !is_from_timed_log;
        let takes_part = |row: u32| keyed_only || instants[row as usize].is_some();
        let (mut timed, mut backwards) = (Vec::<(Option<Instant>, u32)>::new(), Vec::new());
        for (case, bounds) in offsets.windows(2).enumerate() {
            let rows = &mut order[bounds[0]..bounds[1]];
            timed.clear();
            timed.extend(rows.iter().filter(|&&row| takes_part(row)).map(|&row| (instants[row as usize], row)));
            if by == Order::Time {
                timed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| sort_key(a.1).total_cmp(&sort_key(b.1))));
                // A row with no time keeps its place, and the others are sorted around it.
                rows.iter_mut().filter(|row| takes_part(**row)).zip(&timed).for_each(|(slot, sorted)| *slot = sorted.1);
            } else if !timed.is_sorted_by_key(|(instant, _)| instant) {
                backwards.push(case);
            }
        }
        if let Some(&first) = backwards.first() {
            let (cases, first) = (counted(backwards.len(), "case"), quote(&self.case_ids[first]));
            self.rows.warnings.push(format!("Times run backwards in {cases}, first in {first}. The file's order is kept; --order time sorts by time."));
        }
    }

    /// The sorted names of the activities, and the activity of each event.
    fn name_activities(&mut self, order: &[u32]) -> Result<(Vec<String>, Vec<u32>), Fault> {
        let (mut names, mut events) = (vec![String::new()], vec![0; order.len()]);
        let mut lacks_part = vec![self.activity_parts.is_empty(); order.len()];
        // Each pass appends one column's value to the names so far, and builds each distinct name only once.
        for (position, part) in self.activity_parts.iter().enumerate() {
            let mut joined = Vec::new();
            let mut ids: HashMap<(u32, u32), u32> = HashMap::default();
            for ((event, lacks_part), &row) in events.iter_mut().zip(&mut lacks_part).zip(order) {
                let (before, code) = (*event, part.codes[row as usize]);
                *lacks_part |= position == 0 && code == 0;
                *event = *ids.entry((before, code)).or_insert_with(|| {
                    let label = part.entry(code).map(|value| value.to_string());
                    joined.push(match position {
                        0 => label.unwrap_or_else(|| NO_ACTIVITY.to_owned()),
                        _ => format!("{}+{}", names[before as usize], label.unwrap_or_default()),
                    });
                    joined.len() as u32 - 1
                });
            }
            names = joined;
        }
        if self.activity_parts.is_empty() {
            names = if order.is_empty() { Vec::new() } else { vec![NO_ACTIVITY.to_owned()] };
        }
        let sorted: Vec<String> = names.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect();
        if sorted.len() > limits::ACTIVITIES {
            let (found, limit) = (text::grouped(sorted.len()), text::grouped(limits::ACTIVITIES));
            return Err(Fault::new(format!(
                "there are {found} activities, past the limit of {limit}. Check that --activity-column is right."
            )));
        }
        let ranks: Vec<u32> = names.iter().map(|name| sorted.partition_point(|other| other < name) as u32).collect();
        events.iter_mut().for_each(|event| *event = ranks[*event as usize]);
        self.rows.warnings.extend(activity_warnings(&sorted, lacks_part.iter().filter(|&&lacks| lacks).count()));
        Ok((sorted, events))
    }
}

fn activity_warnings(activities: &[String], unnamed: usize) -> impl Iterator<Item = String> {
    let mut seen = HashSet::default();
    let lookalike =
        activities.iter().find(|name| !seen.insert(name.split_whitespace().collect::<String>().to_lowercase()));
    let warnings = [
        (unnamed > 0).then(|| {
            format!("No activity is given for {}, named {} here.", counted(unnamed, "event"), quote(NO_ACTIVITY))
        }),
        lookalike.map(|name| {
            format!(
                "The activity {} differs from another only in letter case or spaces. They count as two.",
                quote(name)
            )
        }),
    ];
    warnings.into_iter().flatten()
}

fn count_warnings(offsets: &[usize], untimed: usize, skipped: usize) -> impl Iterator<Item = String> {
    let (events, empty) =
        (offsets[offsets.len() - 1], offsets.windows(2).filter(|bounds| bounds[0] == bounds[1]).count());
    let warnings = [
        (untimed > 0 && untimed == events).then(|| "The log has no times, so there are no durations.".to_owned()),
        (untimed > 0 && untimed < events)
            .then(|| format!("No time is given for {}. Each keeps its place in its case.", counted(untimed, "event"))),
        (empty > 0).then(|| format!("There are no events in {}.", counted(empty, "case"))),
        (skipped > 0).then(|| format!("Skipped {} that could not be read.", counted(skipped, "row"))),
    ];
    warnings.into_iter().flatten()
}
