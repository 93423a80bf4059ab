//! Which column is the case, the activity and the time.

use tracekin_model::text::{self, quote};

use crate::column::Column;
use crate::error::Fault;
use crate::options::Checked;
use crate::raw::RawColumn;
use crate::rows::Rows;
use crate::values::means_missing;
use crate::{InputOptions, names};

/// Positions among the columns. The activity's are noted in the rows' `detected`.
pub(super) struct Roles {
    pub case: usize,
    pub time: Option<usize>,
    pub start: Option<usize>,
}

/// The case and the activity, which the header alone must tell.
pub(super) struct Identity {
    pub case: usize,
    pub activity: Vec<usize>,
    is_guess: bool,
}

impl Identity {
    pub fn find(header: &[&str], options: &InputOptions) -> Result<Self, Fault> {
        if options.classifier.is_some() {
            return Err(Fault::new(
                "--classifier needs an XES log. For a table, give --activity-column, once for each column.",
            ));
        }
        let unclear = |role: &str| {
            let columns = text::list(header.iter().copied(), 30);
            Fault::new(format!(
                "cannot tell which column is the {role}. Name it with --{role}-column. The columns are {columns}."
            ))
        };
        let known = names::best_match(header.iter().copied(), names::CASE);
        let subjects: Vec<usize> = (0..header.len())
            .filter(|&index| names::CASE_SUBJECTS.contains(&names::key(header[index]).as_str()))
            .collect();
        let (case, is_guess) = match (&options.case_column, known, &subjects[..]) {
            (Some(name), ..) => (names::find_named(header, name, "--case-column")?, false),
            (None, Some(known), _) => (known, false),
            (None, None, &[only]) => (only, true),
            _ => return Err(unclear("case")),
        };
        let activity = match &options.activity_column[..] {
            [] => vec![names::best_match(header.iter().copied(), names::ACTIVITY).ok_or_else(|| unclear("activity"))?],
            named => named
                .iter()
                .map(|name| names::find_named(header, name, "--activity-column"))
                .collect::<Result<_, _>>()?,
        };
        Ok(Self { case, activity, is_guess })
    }
}

impl Roles {
    pub fn find(rows: &mut Rows, options: &Checked<'_>) -> Result<Self, Fault> {
        let Identity { case, activity, is_guess } = Identity::find(&rows.names(), options.given)?;
        rows.detected.case_column = rows.columns[case].name.clone();
        rows.detected.activity_columns = activity.iter().map(|&index| rows.columns[index].name.clone()).collect();
        if is_guess {
            rows.warnings.push(format!(
                "Column {} is taken as the case id. If it is not, give --case-column.",
                quote(&rows.detected.case_column)
            ));
        }
        let start = names::best_match(rows.names().into_iter(), names::START);
        let time = match options.given.time_column.as_deref() {
            Some("none") => None,
            Some(name) => Some(names::find_named(&rows.names(), name, "--time-column")?),
            None => join_date_and_clock(rows).map_or_else(|| find_time(rows, start), |joined| Ok(Some(joined)))?,
        };
        Ok(Self { case, time, start: start.filter(|&start| time.is_some_and(|time| time != start)) })
    }
}

fn find_time(rows: &Rows, start: Option<usize>) -> Result<Option<usize>, Fault> {
    let known = names::best_match(rows.names().into_iter(), names::TIME);
    // A bare "date" or "time" says less than "start time" does.
    let is_vague = |index: usize| ["date", "time"].contains(&names::key(&rows.columns[index].name).as_str());
    if let Some(named) = known.filter(|&index| !is_vague(index)).or(start).or(known) {
        return Ok(Some(named));
    }
    let is_candidate = |column: &Column| names::case_attribute(&column.name).is_none() && column.holds_dates();
    let dated: Vec<usize> = (0..rows.columns.len()).filter(|&index| is_candidate(&rows.columns[index])).collect();
    match dated[..] {
        [] => Ok(names::best_match(rows.names().into_iter(), &["step", "stepnumber", "position"])
            .filter(|&index| rows.columns[index].numbers().is_some())),
        [only] => Ok(Some(only)),
        _ => {
            let columns = text::list(dated.iter().map(|&index| rows.columns[index].name()), 10);
            Err(Fault::new(format!(
                "the columns {columns} all hold dates. Name the event's time with --time-column, or give --time-column none."
            )))
        }
    }
}

/// Where "date" and "time" are the only times, adds a column of the two together and returns its position.
fn join_date_and_clock(rows: &mut Rows) -> Option<usize> {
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
    let name = names::unique(&format!("{} + {}", dates.name, clocks.name), |name| header.contains(&name));
    let mut joined = RawColumn::new(name, false);
    for row in 0..rows.lines.len() {
        let [date, clock] = [dates, clocks]
            .map(|column| column.get(row).map(|value| value.to_string()).filter(|text| !means_missing(text)));
        // A typed date prints with a midnight of its own.
        let day = date
            .as_deref()
            .map(|date| if dates.texts().is_some() { date } else { date.split('T').next().unwrap_or(date) });
        joined.push(&day.map(|day| format!("{day} {}", clock.unwrap_or_default())).unwrap_or_default());
    }
    rows.columns.push(joined.finish(rows.lines.len()));
    Some(rows.columns.len() - 1)
}

/// bupaR's is `.order`, but a plain "order" is more often a thing that was ordered.
pub(super) fn sort_key(header: &[&str]) -> Option<usize> {
    header
        .iter()
        .position(|name| *name == ".order")
        .or_else(|| names::best_match(header.iter().copied(), names::SORT_KEY))
}
