//! Missing values and booleans, and parsing a column as a whole.

use crate::texts::Texts;

/// Whether text stands for a missing value, in a column whose other values are not text.
pub(crate) fn means_missing(text: &str) -> bool {
    const SPELLINGS: [&str; 13] =
        ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "(null)", "none", "\\n", "?", "-"];
    let text = text.trim();
    text.len() <= 6 && SPELLINGS.iter().any(|spelling| text.eq_ignore_ascii_case(spelling))
}

pub(crate) fn parse_bool(text: &str) -> Option<bool> {
    [true, false].into_iter().find(|truth| text.trim().eq_ignore_ascii_case(if *truth { "true" } else { "false" }))
}

/// Every text parsed, if all of them parse or mean missing, and some do parse.
pub(crate) fn parse_all<T>(texts: &Texts, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
    let parsed: Option<Vec<_>> =
        texts.iter().map(|text| if means_missing(text) { Some(None) } else { parse(text).map(Some) }).collect();
    parsed.filter(|parsed| parsed.iter().any(Option::is_some))
}
