//! From text to numbers, booleans and times. Every decision is made for a whole column.

mod date;
mod infer;
mod number;
mod time;

pub(crate) use date::{parse_offset, spells_a_date};
pub(crate) use infer::{parse_all, parse_bool, type_text_columns};
pub(crate) use number::plain_number;
pub(crate) use time::{Instant, TimeFormat, Times, in_zone, look_like_dates, read_times, write_time};

/// Whether text stands for a missing value, in a column whose other values are not text.
pub(crate) fn means_missing(text: &str) -> bool {
    const SPELLINGS: [&str; 13] =
        ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "(null)", "none", "\\n", "?", "-"];
    let text = text.trim();
    text.len() <= 6 && SPELLINGS.iter().any(|spelling| text.eq_ignore_ascii_case(spelling))
}
