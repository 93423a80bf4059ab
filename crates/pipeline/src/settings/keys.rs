//! The name of every setting, and how its value is read and checked.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::Value;
use tracekin_model::text::{self, printable, quote};

use super::Settings;
use crate::Error;

const MAX_COST: f64 = 1e9;
const MAX_THREADS: u64 = 4096;

#[rustfmt::skip]
pub(super) const TABLES: [(&str, &[&str]); 5] = [
    ("input", &[
        "path", "case_column", "activity_column", "classifier", "time_column", "time_format", "timezone", "delimiter",
        "decimal", "encoding", "lifecycle", "order", "skip_bad_rows",
    ]),
    ("encode", &["attributes", "exclude", "categorical", "weight", "scale", "activity_weight"]),
    ("distance", &["distance", "event_cost", "swap_cost", "costs", "no_normalize"]),
    ("cluster", &["method", "k", "linkage", "eps", "min_cases", "seed", "sample"]),
    ("output", &["path", "force", "save_matrix", "no_report"]),
];

type Parsed<T> = Result<T, String>;

impl Settings {
    /// Sets one setting by its name in snake_case, as in a pipeline file, or `threads` or `memory`.
    ///
    /// A list may be given as text with commas, and a number as text.
    ///
    /// # Errors
    /// The name is unknown, or the value does not suit it.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.try_set(key, &value.into()).map_err(Error::Setting)
    }

    pub(super) fn try_set(&mut self, key: &str, value: &Value) -> Parsed<()> {
        match self.store(key, value) {
            Ok(true) => Ok(()),
            Ok(false) => {
                let known = TABLES.iter().flat_map(|(_, keys)| keys.iter().copied()).filter(|key| *key != "path");
                Err(format!(
                    "{} is not a setting. {}",
                    quote(key),
                    text::suggest(key, known.chain(["threads", "memory"]))
                ))
            }
            Err(problem) => Err(format!(
                "{key} cannot be {}: {}.",
                printable(&text::shorten(&value.to_string(), 80)),
                printable(&problem)
            )),
        }
    }

    /// Returns whether the key is known.
    fn store(&mut self, key: &str, value: &Value) -> Parsed<bool> {
        let Self { input, encode, distance, cluster, output, resources } = self;
        match key {
            "case_column" => input.options.case_column = Some(word(value)?),
            "activity_column" => input.options.activity_column = words(value, false)?,
            "classifier" => input.options.classifier = Some(word(value)?),
            "time_column" => input.options.time_column = Some(word(value)?),
            "time_format" => input.options.time_format = Some(word(value)?),
            "timezone" => input.options.timezone = Some(word(value)?),
            "delimiter" => input.options.delimiter = Some(word(value)?),
            "decimal" => input.options.decimal = Some(choice(value)?),
            "encoding" => input.options.encoding = Some(word(value)?),
            "lifecycle" => input.options.lifecycle = words(value, true)?,
            "order" => input.options.order = Some(choice(value)?),
            "skip_bad_rows" => input.options.skip_bad_rows = switch(value)?,
            "attributes" => encode.options.attributes = attributes(value)?,
            "exclude" => encode.options.exclude = words(value, true)?,
            "categorical" => encode.options.categorical = words(value, true)?,
            "weight" => encode.options.weight.extend(weights(value)?),
            "scale" => encode.options.scale = choice(value)?,
            "activity_weight" => encode.activity_weight = cost(value)?,
            "distance" => distance.distance = choice(value)?,
            "event_cost" => distance.event_cost = choice(value)?,
            "swap_cost" => distance.swap_cost = cost(value)?,
            "costs" => distance.costs = Some(word(value)?.into()),
            "no_normalize" => distance.no_normalize = switch(value)?,
            "method" => cluster.method = choice(value)?,
            "k" => cluster.k = choice(value)?,
            "linkage" => cluster.linkage = choice(value)?,
            "eps" => cluster.eps = Some(cost(value)?),
            "min_cases" => cluster.min_cases = Some(whole(value, 1)?),
            "seed" => cluster.seed = whole(value, 0)?,
            "sample" => cluster.sample = Some(whole(value, 2)? as usize),
            "force" => output.force = switch(value)?,
            "save_matrix" => output.save_matrix = switch(value)?,
            "no_report" => output.no_report = switch(value)?,
            "threads" => resources.threads = Some(whole(value, 1)?.min(MAX_THREADS) as usize),
            "memory" => resources.memory = Some(size(value)?),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

pub(super) fn word(value: &Value) -> Parsed<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err("give one piece of text".into()),
    }
}

/// The items of a list are taken whole, so that a name can hold a comma.
fn words(value: &Value, split_at_commas: bool) -> Parsed<Vec<String>> {
    match value {
        Value::Array(items) => items.iter().map(word).collect(),
        Value::String(text) if split_at_commas => {
            Ok(text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect())
        }
        other => Ok(vec![word(other).map_err(|_| "give text, or a list of texts")?]),
    }
}

fn attributes(value: &Value) -> Parsed<Vec<String>> {
    match &words(value, true)?[..] {
        [] if value.is_string() => Err("give auto, none, or names".into()),
        [only] if ["auto", "none"].contains(&only.to_lowercase().as_str()) => Ok(vec![only.to_lowercase()]),
        names => Ok(names.to_vec()),
    }
}

fn choice<T: DeserializeOwned>(value: &Value) -> Parsed<T> {
    let folded = value.as_str().map_or_else(|| value.clone(), |text| text.trim().to_lowercase().into());
    serde_json::from_value(folded).map_err(|error| {
        let message = error.to_string();
        message
            .split_once(", expected ")
            .filter(|_| value.is_string())
            .map_or(message.clone(), |(_, choices)| format!("give {}", choices.replace('`', "")))
    })
}

fn switch(value: &Value) -> Parsed<bool> {
    value.as_bool().or_else(|| value.as_str()?.to_lowercase().parse().ok()).ok_or_else(|| "give true or false".into())
}

fn cost(value: &Value) -> Parsed<f64> {
    let number = word(value).ok().and_then(|text| text.trim().parse().ok());
    number
        .filter(|number| (0.0..=MAX_COST).contains(number))
        .ok_or_else(|| format!("give a number from 0 to {MAX_COST:e}, with a decimal point"))
}

fn whole(value: &Value, least: u64) -> Parsed<u64> {
    let number = word(value).ok().and_then(|text| text.trim().parse().ok());
    number.filter(|number| *number >= least).ok_or_else(|| format!("give a whole number from {least}"))
}

fn weights(value: &Value) -> Parsed<BTreeMap<String, f64>> {
    if let Value::Object(weights) = value {
        return weights.iter().map(|(name, weight)| Ok((name.clone(), cost(weight)?))).collect();
    }
    let pair = |text: &String| {
        let (name, weight) = text.rsplit_once('=').ok_or("give NAME=WEIGHT")?;
        Ok((name.trim().to_owned(), cost(&weight.into())?))
    };
    words(value, false)?.iter().map(pair).collect()
}

/// Bytes, or a number with a unit: `500M`, `4GiB`. Units are binary.
fn size(value: &Value) -> Parsed<u64> {
    let text = word(value)?.to_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|prefix| ["", "b", "ib"].iter().any(|ending| unit.trim() == format!("{prefix}{ending}")));
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024_f64.powi(power as i32));
    bytes.filter(|bytes| *bytes >= 1.0).map(|bytes| bytes as u64).ok_or_else(|| "give a size such as 500M or 4G".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_list_exactly_the_settings_that_a_run_records() {
        let recorded = serde_json::to_value(Settings::default()).unwrap();
        for (table, keys) in TABLES {
            assert_eq!(recorded[table].as_object().unwrap().keys().collect::<Vec<_>>(), keys);
            assert!(keys.iter().all(|key| *key == "path" || Settings::default().store(key, &Value::Null) != Ok(false)));
        }
    }

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(
            ["1000", "2k", "1.5 GiB", "3MB"].map(|text| size(&text.into()).unwrap()),
            [1000, 2048, 3 << 29, 3 << 20]
        );
        assert!(["", "-1G", "nan", "4 gallons"].iter().all(|text| size(&(*text).into()).is_err()));
    }
}
