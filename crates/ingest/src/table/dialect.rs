//! Finds the delimiter and the header in the start of a text table.

use super::records::{Records, is_padding};
use super::roles::CaseAndActivity;
use crate::context::ReadContext;
use crate::names;
use crate::values::spells_a_date;

const DELIMITERS: [u8; 4] = *b",;\t|";
const SAMPLE_RECORDS: usize = 60;

pub(crate) struct Dialect {
    pub(super) delimiter: u8,
    /// The records before the header: a `sep=` line, titles and comments.
    pub(super) preamble: usize,
    /// False where the first row is already data.
    pub(super) has_header: bool,
}

type Sample = Vec<Vec<String>>;

impl Dialect {
    /// The delimiter under which some record names the case and the activity, else the most regular one.
    pub(super) fn of_log(start: &str, context: &ReadContext<'_>) -> Self {
        let is_header = |record: &[&str]| CaseAndActivity::find(record, context).is_ok();
        let candidates = samples(start, context).map(|(delimiter, sample)| {
            let (width, regular) = commonest_width(&sample);
            // Columns given by number would fit a title as well as a header.
            let case_column = context.given.case_column.as_ref().or(context.earlier.given.case_column.as_ref());
            let by_number = case_column.is_some_and(|name| name.parse::<usize>().is_ok());
            let named = position(&sample, is_header).filter(|_| !by_number);
            let is_full = |record: &[&str]| {
                record.len() >= width && record.iter().filter(|field| !field.is_empty()).count() * 2 > width
            };
            let preamble = named.or_else(|| position(&sample, is_full)).unwrap_or(0);
            let is_data = sample.get(preamble).is_some_and(|record| record.iter().any(|field| spells_a_date(field)));
            (
                (named.is_some(), width > 1, regular, width),
                Self { delimiter, preamble, has_header: named.is_some() || !is_data },
            )
        });
        let best = candidates.reduce(|best, other| if other.0 > best.0 { other } else { best });
        best.expect("there is always a delimiter to try").1
    }

    pub fn of_edge_list(start: &str, context: &ReadContext<'_>) -> Option<Self> {
        let is_header =
            |record: &[&str]| edge_columns(record).is_some() && CaseAndActivity::find(record, context).is_err();
        samples(start, context).find_map(|(delimiter, sample)| {
            Some(Self { delimiter, preamble: position(&sample, is_header)?, has_header: true })
        })
    }
}

pub(super) fn edge_columns(header: &[&str]) -> Option<(usize, usize)> {
    let find = |name| names::best_match(header.iter().copied(), &[name]);
    find("source").zip(find("target"))
}

fn position(sample: &Sample, test: impl Fn(&[&str]) -> bool) -> Option<usize> {
    sample.iter().position(|record| test(&record.iter().map(String::as_str).collect::<Vec<_>>()))
}

/// The first records under each delimiter that is possible.
fn samples<'a>(start: &'a str, context: &ReadContext<'_>) -> impl Iterator<Item = (u8, Sample)> + 'a {
    let first_line = start.trim_start_matches(is_padding).trim_start_matches('"').as_bytes();
    let declared = first_line
        .get(..5)
        .filter(|line| line[..4].eq_ignore_ascii_case(b"sep=") && line[4].is_ascii())
        .map(|line| line[4]);
    let earlier = context.earlier.delimiter.filter(char::is_ascii).map(|delimiter| delimiter as u8);
    let possible = earlier.into_iter().chain(DELIMITERS).collect();
    let delimiters: Vec<u8> = context.delimiter.or(declared).map_or(possible, |delimiter| vec![delimiter]);
    delimiters.into_iter().map(move |delimiter| {
        let (mut records, mut input, mut sample) = (Records::new(delimiter), start.as_bytes(), Vec::new());
        while sample.len() < SAMPLE_RECORDS
            && matches!(Records::skip_to_record(&mut input), Ok(true))
            && records.read(&mut input).is_ok()
        {
            sample.push(records.fields().map(str::to_owned).collect());
        }
        (delimiter, sample)
    })
}

/// The number of fields that most records have, and how many have it.
fn commonest_width(sample: &Sample) -> (usize, usize) {
    let with_width = |width: usize| sample.iter().filter(|record| record.len() == width).count();
    sample
        .iter()
        .map(|record| (record.len(), with_width(record.len())))
        .max_by_key(|&(width, count)| (count, width))
        .unwrap_or((0, 0))
}
