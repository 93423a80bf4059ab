//! Gives XES attributes the types that they were declared with, where their values allow it.

use foldhash::HashMap;
use rayon::prelude::*;
use tracekin_model::text::list;

use crate::column::{Column, Values};
use crate::options::Checked;
use crate::values::{TimeFormat, means_missing, parse_all, parse_bool, read_times};

/// A set of elementary XES types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Types(u8);

impl Types {
    pub const NONE: Self = Self(0);
    pub const STRING: Self = Self(1);
    pub const INT: Self = Self(2);
    pub const FLOAT: Self = Self(4);
    pub const BOOLEAN: Self = Self(8);
    pub const DATE: Self = Self(16);

    #[inline]
    pub fn of_element(name: &str) -> Option<Self> {
        Some(match name {
            "string" | "id" => Self::STRING,
            "date" => Self::DATE,
            "int" | "long" => Self::INT,
            "float" | "double" => Self::FLOAT,
            "boolean" => Self::BOOLEAN,
            _ => return None,
        })
    }

    fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOrAssign for Types {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Returns warnings on the columns that had to stay text.
pub(super) fn apply(columns: &mut [Column], declared: &HashMap<String, Types>, options: &Checked<'_>) -> Vec<String> {
    let retype = |column: &mut Column| {
        let types = declared[&column.name];
        let only_gaps = column.texts()?.iter().all(means_missing);
        if types == Types::STRING || retype(column, types, options).is_some() {
            return None;
        }
        if only_gaps {
            let gaps = vec![None; column.entries().len() - 1];
            column.retype(gaps, Values::Float);
            return None;
        }
        Some((column.name.clone(), types.0.count_ones() > 1))
    };
    let kept_as_text: Vec<(String, bool)> = columns.par_iter_mut().filter_map(retype).collect();
    let warning = |(is_mixed, cause): (bool, &str)| {
        let names: Vec<&str> =
            kept_as_text.iter().filter(|column| column.1 == is_mixed).map(|(name, _)| name.as_str()).collect();
        (!names.is_empty())
            .then(|| format!("The values of {} {cause}, so all of them are read as text.", list(names, 10)))
    };
    [(true, "have several types"), (false, "do not fit their declared type")].into_iter().filter_map(warning).collect()
}

fn retype(column: &mut Column, types: Types, options: &Checked<'_>) -> Option<()> {
    let texts = column.texts()?;
    // A string such as "007" among numbers is a code, and would lose its zeros.
    let keeps_its_spelling = |text: &&str| !types.has(Types::STRING) || crate::values::plain_number(text).is_some();
    if types.has(Types::DATE) {
        let times = read_times(texts, &TimeFormat::Detect, &options.zone)
            .or_else(|_| read_times(texts, &options.time_format, &options.zone));
        column
            .retype(times.ok().filter(|times| times.unreadable.is_empty() && !times.are_steps)?.instants, Values::Time);
    } else if types.has(Types::BOOLEAN) {
        let digit = |text: &str| ["0", "1"].iter().position(|digit| *digit == text).filter(|_| types == Types::BOOLEAN);
        column.retype(parse_all(texts, |text| parse_bool(text).or(digit(text).map(|digit| digit == 1)))?, Values::Bool);
    } else if let Some(integers) = parse_all(texts, |text| Some(text.trim()).filter(keeps_its_spelling)?.parse().ok())
        .filter(|_| !types.has(Types::FLOAT))
    {
        column.retype(integers, Values::Int);
    } else {
        let loses_digits = |text: &str| !types.has(Types::FLOAT) && text.len() > 15 && !text.contains('.');
        let float = |text: &str| {
            Some(text.trim())
                .filter(keeps_its_spelling)
                .filter(|text| !loses_digits(text))?
                .parse()
                .ok()
                .filter(|number: &f64| !number.is_nan())
        };
        column.retype(parse_all(texts, float)?, Values::Float);
    }
    Some(())
}
