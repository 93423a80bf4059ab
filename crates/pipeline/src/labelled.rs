//! A log whose cases have their clusters: a whole one, or one partition of it.

use std::borrow::Cow;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tracekin_describe::{AttributeColumn, AttributeValues, LabelledCases, Tally, VariantNumbers};
use tracekin_fit::Placement;
use tracekin_ingest::{AttributeChoice, Column, EventLog};
use tracekin_model::Traces;

use crate::encoded::EncodedLog;

/// An attribute that the clusters are described by.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DescribedAttribute {
    pub name: String,
    pub is_number: bool,
}

impl DescribedAttribute {
    /// Those of a log's attributes that can tell groups of cases apart.
    pub fn among(choices: &[AttributeChoice]) -> Vec<Self> {
        let descriptive = choices.iter().filter(|choice| choice.descriptive);
        descriptive.map(|choice| Self { name: choice.name.clone(), is_number: choice.kind == "number" }).collect()
    }
}

pub(crate) struct LabelledLog<'a> {
    pub log: &'a EventLog,
    pub trace_of_case: Cow<'a, [u32]>,
    /// Of each distinct trace.
    pub placement: Placement,
}

impl<'a> LabelledLog<'a> {
    pub fn new(encoded: &'a EncodedLog, placement: Placement) -> Self {
        Self { log: &encoded.log, trace_of_case: Cow::Borrowed(&encoded.trace_of_case), placement }
    }

    /// Gives each case what its trace has.
    pub fn by_case<T: Copy>(&self, of_traces: &[T]) -> Vec<T> {
        self.trace_of_case.iter().map(|&trace| of_traces[trace as usize]).collect()
    }

    pub fn clusters(&self) -> Vec<i32> {
        self.by_case(&self.placement.labels)
    }

    /// Counts the cases. `traces` are those that were placed. With `with_waits`, the wait before each activity is an attribute too.
    pub fn tally(&self, traces: &Traces, attributes: &[DescribedAttribute], with_waits: bool) -> Tally {
        let times_of = |case| &self.log.times()[self.log.events_of(case)];
        let times = self.log.times().iter().flatten().copied();
        Tally::new(&LabelledCases {
            ids: self.log.case_ids(),
            traces,
            trace_of_case: &self.trace_of_case,
            placement: &self.placement,
            spans: &self.log.spans(),
            period: times.clone().min().zip(times.max()),
            attributes: attributes.iter().filter_map(|attribute| self.column(attribute)).collect(),
            times_of: if with_waits { Some(&times_of) } else { None },
        })
    }

    fn column<'s>(&'s self, attribute: &'s DescribedAttribute) -> Option<AttributeColumn<'s>> {
        let (log, name) = (self.log, attribute.name.as_str());
        let with_rows = |column: &'s Column, rows_of| {
            let values = match attribute.is_number {
                true => AttributeValues::Numbers(column.numbers().unwrap_or_default()),
                false => AttributeValues::Labels(column.labels()),
            };
            AttributeColumn { name, codes: column.codes(), rows_of, values }
        };
        if let Some(column) = log.event_columns().iter().find(|column| column.name() == name) {
            return Some(with_rows(column, Box::new(move |case| log.events_of(case))));
        }
        let column = log.case_columns().iter().find(|column| Some(column.name()) == name.strip_prefix("case:"))?;
        Some(with_rows(column, Box::new(|case| case..case + 1)))
    }

    /// The number of each case's variant. `numbers` knows an activity by its position in `activities`.
    pub fn variant_numbers(&self, numbers: &VariantNumbers, activities: &[String]) -> Vec<i64> {
        let positions: HashMap<&String, u32> = activities.iter().zip(0..).collect();
        let position = |name| positions.get(name).copied().unwrap_or(u32::MAX);
        let translated: Vec<u32> = self.log.activities().iter().map(position).collect();
        let (mut of_trace, mut sequence) = (vec![None; self.placement.labels.len()], Vec::new());
        let number = |(case, &trace): (usize, &u32)| {
            *of_trace[trace as usize].get_or_insert_with(|| {
                sequence.clear();
                sequence.extend(self.log.variant_of(case).iter().map(|&activity| translated[activity as usize]));
                numbers.of(&sequence)
            })
        };
        self.trace_of_case.iter().enumerate().map(number).collect()
    }
}
