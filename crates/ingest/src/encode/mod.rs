//! From an [`EventLog`] to traces of attribute vectors.

mod choose;
mod coding;
mod derived;

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tracekin_model::text::{self, counted, quote};
use tracekin_model::{Attribute, AttributeKind, Collapsed, TracesBuilder};

pub use self::choose::AttributeChoice;
use self::coding::Coding;
use crate::error::Fault;
use crate::{Error, EventLog};

/// How a number is scaled before gaps are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    /// The share of values that are at most it, so that outliers do not mute the rest.
    #[default]
    Rank,
    /// Its place between the least and the greatest value.
    Minmax,
    /// Not at all.
    None,
}

/// Which attributes count, and how much.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// Names of attributes. `auto` among them adds those that look informative, and `none` adds nothing.
    pub attributes: Vec<String>,
    /// Attributes to leave out.
    pub exclude: Vec<String>,
    /// Numeric attributes to compare as categories.
    pub categorical: Vec<String>,
    /// Weights in place of 1/m.
    pub weight: BTreeMap<String, f64>,
    /// How numbers are scaled.
    pub scale: Scale,
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self {
            attributes: vec!["auto".into()],
            exclude: Vec::new(),
            categorical: Vec::new(),
            weight: BTreeMap::new(),
            scale: Scale::Rank,
        }
    }
}

impl EncodeOptions {
    /// Options that use no attribute.
    pub fn activities_only() -> Self {
        Self { attributes: vec!["none".into()], ..Self::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Part {
    name: String,
    weight: f64,
    coding: Coding,
}

/// The activities, scales and categories that were learnt from a log. It can encode other logs too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Encoding {
    activities: Vec<String>,
    scale: Scale,
    parts: Vec<Part>,
}

/// An encoding, and why it has the attributes that it has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Learnt {
    /// The encoding.
    pub encoding: Encoding,
    /// Every attribute of the log, used or not.
    pub choices: Vec<AttributeChoice>,
}

/// An encoded log.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// Its distinct traces. Activities that the encoding lacks are listed after those that it has.
    pub collapsed: Collapsed,
    /// What the log has that the encoding lacks, and the other way round.
    pub warnings: Vec<String>,
}

impl Encoding {
    /// Chooses the attributes, and learns their scales and categories.
    ///
    /// # Errors
    /// The options name an attribute that is not in the log, or cannot be used.
    pub fn learn(log: &EventLog, options: &EncodeOptions) -> Result<Learnt, Error> {
        let choices = choose::choose(log, options).map_err(|fault| fault.in_file(log.name()))?;
        let mut used: Vec<&AttributeChoice> = choices.iter().filter(|choice| choice.used).collect();
        used.sort_by_key(|choice| &choice.name);
        let part = |choice: &&AttributeChoice| {
            let column = log.attribute(&choice.name)?;
            let weight = options.weight.get(&choice.name).copied().unwrap_or(1.0 / used.len() as f64);
            Some(Part { name: choice.name.clone(), weight, coding: Coding::learn(&column, choice.kind == "number") })
        };
        let encoding = Self {
            activities: log.activities.clone(),
            scale: options.scale,
            parts: used.par_iter().filter_map(part).collect(),
        };
        Ok(Learnt { encoding, choices })
    }

    /// Adds what was learnt, with the same attributes, from another part of the same log.
    pub fn merge(&mut self, other: &Self) {
        self.activities = coding::sorted_union(&self.activities, &other.activities);
        self.parts.iter_mut().zip(&other.parts).for_each(|(part, other)| part.coding.merge(&other.coding));
    }

    /// The names of the activities, sorted.
    pub fn activities(&self) -> &[String] {
        &self.activities
    }

    /// As [`EventLog::activity_count`].
    pub fn activity_count(&self) -> usize {
        crate::assemble::count_named(&self.activities)
    }

    /// The parts of an event's vector.
    pub fn attributes(&self) -> Vec<Attribute> {
        let kind = |part: &Part| {
            if matches!(part.coding, Coding::Numbers { .. }) { AttributeKind::Number } else { AttributeKind::Category }
        };
        self.parts
            .iter()
            .map(|part| Attribute { name: part.name.clone(), kind: kind(part), weight: part.weight })
            .collect()
    }

    /// Encodes a log, and collapses its identical traces.
    ///
    /// # Errors
    /// A number is too large for the scale.
    pub fn apply(&self, log: &EventLog) -> Result<Encoded, Error> {
        let (activities, activity_ids, unseen) =
            coding::extend_sorted(&self.activities, log.activities.iter().map(String::as_str));
        let mut warnings = Vec::new();
        if !unseen.is_empty() {
            warnings.push(format!(
                "The run has not seen {}: {}. They match nothing in it.",
                counted(unseen.len(), "activity"),
                text::list(unseen, 5)
            ));
        }
        let mut tables = Vec::new();
        for part in &self.parts {
            let Some(column) = log.attribute(&part.name) else {
                warnings.push(format!(
                    "The attribute {} is not in this log, so it counts as missing throughout.",
                    quote(&part.name)
                ));
                tables.push(None);
                continue;
            };
            let values = part
                .coding
                .values(&column, self.scale, &mut warnings)
                .map_err(|fault: Fault| fault.in_file(log.name()))?;
            tables.push(Some((column, values)));
        }
        let mut builder = TracesBuilder::new(activities, self.attributes());
        let mut vector = vec![0.0; tables.len()];
        for case in 0..log.case_ids.len() {
            for event in log.events_of(case) {
                for (value, table) in vector.iter_mut().zip(&tables) {
                    *value = table.as_ref().map_or(0.0, |(column, values)| values[column.codes[event] as usize]);
                }
                builder.push_event(activity_ids[log.event_activities[event] as usize], &vector);
            }
            builder.end_case(1);
        }
        Ok(Encoded { collapsed: builder.finish(), warnings })
    }
}
