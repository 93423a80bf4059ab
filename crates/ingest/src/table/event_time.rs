//! Finds the column with the events' times, when the user has not named it.

use jiff::civil::Time;
use jiff::tz::TimeZone;
use tracekin_model::text::{self, quote};

use super::incidental::names_of_possible_times;
use crate::column::{Column, Value};
use crate::context::ReadContext;
use crate::error::Fault;
use crate::names;
use crate::raw::RawColumn;
use crate::reading::ColumnType;
use crate::rows::Rows;
use crate::values::{MICROS_PER_DAY, MICROS_PER_HOUR, means_missing, to_civil, wall_clock};

/// The position of the time column, which is added to `rows` if it has to be joined from a date and a time of day.
///
/// `start` is the position of a column whose name says that it holds start times.
pub(super) fn find_event_time(
    rows: &mut Rows,
    start: Option<usize>,
    partition_keys: &[String],
    context: &ReadContext<'_>,
) -> Result<Option<usize>, Fault> {
    let earlier = context.earlier;
    if let Some(found) = earlier.find_time(&rows.names()).or_else(|| join_date_and_clock(rows, &context.zone)) {
        return Ok(Some(found));
    }
    let known = names::best_match(names_of_possible_times(rows).into_iter(), names::TIME);
    // A bare "date" or "time" says less than "start time" does.
    let is_vague = |index: usize| ["date", "time"].contains(&names::key(&rows.columns[index].name).as_str());
    let named = known.filter(|&index| !is_vague(index)).or(start).or(known);
    let is_key = |index: usize| partition_keys.contains(&rows.columns[index].name);
    let may_be_days = |index: usize| names::key(&rows.columns[index].name).ends_with("date") || is_key(index);
    if named.is_some_and(|index| !may_be_days(index)) {
        return Ok(named);
    }
    // In an earlier log without times, none of the columns that had values was good enough.
    let was_rejected =
        |column: &Column| earlier.time_column.is_none() && earlier.column_type(&column.name) != ColumnType::Empty;
    let is_candidate = |&index: &usize| {
        let column = &rows.columns[index];
        Some(index) != named
            && names::case_attribute(&column.name).is_none()
            && !was_rejected(column)
            && column.holds_dates()
    };
    let (dated_keys, dated): (Vec<usize>, Vec<usize>) =
        (0..rows.columns.len()).filter(is_candidate).partition(|&index| is_key(index));
    let (chosen, warning) = match (named, &dated[..], &dated_keys[..]) {
        (Some(days), ..) => finer_than(days, is_key(days), &dated, rows, context)?,
        (None, &[only], _) => (only, None),
        (None, [], &[key]) => finer_than(key, true, &[], rows, context)?,
        (None, [], []) => {
            let steps = names::best_match(rows.names().into_iter(), &["step", "stepnumber", "position"]);
            return Ok(
                steps.filter(|&index| !was_rejected(&rows.columns[index]) && rows.columns[index].numbers().is_some())
            );
        }
        _ => return Err(several_dates(rows, dated.iter().chain(&dated_keys))),
    };
    rows.warnings.extend(warning);
    Ok(Some(chosen))
}

/// Chooses between `days`, which may hold dates without a time of day, and the `others` that hold dates.
///
/// Another column wins if it has times of day, and they all fall on the days of the first. Returns a warning too.
fn finer_than(
    days: usize,
    is_partition_key: bool,
    others: &[usize],
    rows: &Rows,
    context: &ReadContext<'_>,
) -> Result<(usize, Option<String>), Fault> {
    // A time of day in the first value settles it, and saves reading the column twice.
    let first = rows.columns[days].texts().and_then(|texts| texts.iter().next());
    let has_time_of_day = first.is_some_and(|text| text.contains(':') && !text.contains("0:00"));
    if !is_partition_key && (others.is_empty() || has_time_of_day) {
        return Ok((days, None));
    }
    let times_in = |index: usize| {
        let column = &rows.columns[index];
        let times = rows.times_of(column, &context.time_format, context).ok()?;
        let time_of = |&code: &u32| Some(times.instants[code.checked_sub(1)? as usize]?.micros);
        Some(column.codes.iter().map(time_of).collect::<Vec<Option<i64>>>())
    };
    let are_midnights = |times: &[Option<i64>]| {
        let is_midnight = |time| wall_clock(time, &context.zone).is_some_and(|wall| wall.time() == Time::MIN);
        times.iter().flatten().all(|&time| time % MICROS_PER_DAY == 0 || is_midnight(time))
    };
    let midnights = times_in(days).filter(|times| are_midnights(times)).unwrap_or_default();
    // The day may have been taken in any zone, and zones are up to 14 hours from UTC.
    let same_day = -14 * MICROS_PER_HOUR..38 * MICROS_PER_HOUR;
    let refines = |&index: &usize| {
        let agrees = |(day, time): (&Option<i64>, &Option<i64>)| {
            day.is_none_or(|day| time.is_some_and(|time| same_day.contains(&time.saturating_sub(day))))
        };
        midnights.iter().any(Option::is_some)
            && times_in(index).is_some_and(|times| !are_midnights(&times) && midnights.iter().zip(&times).all(agrees))
    };
    let finer: Vec<usize> = others.iter().copied().filter(refines).collect();
    let name = quote(&rows.columns[days].name);
    let way_out = "If another column has the events' times, give --time-column.";
    Ok(match finer[..] {
        [only] => {
            let finer = quote(&rows.columns[only].name);
            (
                only,
                Some(format!(
                    "Column {finer} is taken as the time, as {name} has only its day. If it is not, give --time-column."
                )),
            )
        }
        _ if is_partition_key && !others.is_empty() => return Err(several_dates(rows, others.iter().chain([&days]))),
        _ if is_partition_key => (days, Some(format!("The times come from the partition key {name}. {way_out}"))),
        [] => (days, None),
        _ => (days, Some(format!("The times come from {name}, which has no time of day. {way_out}"))),
    })
}

fn several_dates<'a>(rows: &Rows, columns: impl Iterator<Item = &'a usize>) -> Fault {
    let columns = text::list(columns.map(|&index| rows.columns[index].name()), 10);
    Fault::new(format!(
        "the columns {columns} all hold dates. Name the event's time with --time-column, or give --time-column none."
    ))
}

/// Where "date" and "time" are the only times, adds a column of the two together and returns its position.
fn join_date_and_clock(rows: &mut Rows, zone: &TimeZone) -> Option<usize> {
    let header = rows.names();
    let find = |keys: &[&str]| names::best_match(header.iter().copied(), keys);
    let (date, clock) = (find(&["eventdate", "date", "datum"])?, find(&["eventtime", "time", "uhrzeit"])?);
    let (dates, clocks) = (&rows.columns[date], &rows.columns[clock]);
    let is_clock = |text: &str| {
        means_missing(text) || text.split(':').next().is_some_and(|hour| hour.len() <= 2 && hour.len() < text.len())
    };
    if !clocks.texts()?.iter().all(is_clock) || find(names::TIME).is_some_and(|best| best != date && best != clock) {
        return None;
    }
    let written = |value: Value<'_>| match value {
        // A typed date is held as its midnight in `zone`, which may be on the day before in UTC.
        Value::Time(micros) => {
            let midnight = wall_clock(micros, zone).filter(|wall| wall.time() == Time::MIN);
            midnight.or(to_civil(micros)).map(|day| day.date().to_string())
        }
        value => Some(value.to_string()).filter(|text| !means_missing(text)),
    };
    let name = names::unique(&format!("{} + {}", dates.name, clocks.name), |name| header.contains(&name));
    let mut joined = RawColumn::new(name, false);
    for row in 0..rows.lines.len() {
        let [day, clock] = [dates, clocks].map(|column| column.get(row).and_then(written));
        joined.push(&day.map(|day| format!("{day} {}", clock.unwrap_or_default())).unwrap_or_default());
    }
    rows.incidental_columns.insert(clocks.name.clone(), "part of the time");
    rows.columns.push(joined.finish(rows.lines.len()));
    Some(rows.columns.len() - 1)
}
