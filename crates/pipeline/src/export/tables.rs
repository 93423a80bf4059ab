//! The columns of each Parquet file. They are promised: add to them, but change none.

use std::collections::BTreeMap;

use polars::prelude::{Column, DataFrame, DataType, IntoColumn, NamedFrom, PolarsResult, Series};
use tracekin_digraph::{Digraph, Variants};
use tracekin_ingest::{EventLog, timestamps};

use crate::features::{Feature, Kind};
use crate::{ClusterRecord, KScore};

fn column<R, T>(name: &str, rows: impl IntoIterator<Item = R>, value: impl Fn(R) -> T) -> Column
where
    Series: NamedFrom<Vec<T>, [T]>,
{
    Series::new(name.into(), rows.into_iter().map(value).collect::<Vec<T>>()).into_column()
}

/// What is known about each distinct trace.
pub(crate) struct CaseResults<'a> {
    pub trace_of_case: &'a [u32],
    pub labels: &'a [i32],
    pub to_medoid: &'a [Option<f32>],
    pub variant_numbers: &'a [i64],
    /// The columns that depend on the command, by case.
    pub extra: Vec<Series>,
}

/// For each trace, the number of its variant: 0 for the commonest.
pub(crate) fn variant_numbers(variants: &Variants) -> Vec<i64> {
    let mut order: Vec<usize> = (0..variants.cases().len()).collect();
    order.sort_by_key(|&variant| std::cmp::Reverse(variants.cases()[variant]));
    let mut numbers = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variant, number)| numbers[variant] = number);
    variants.of_trace().iter().map(|&variant| numbers[variant as usize]).collect()
}

pub(crate) fn cases(log: &EventLog, results: CaseResults<'_>) -> PolarsResult<DataFrame> {
    let (traces, all, spans) = (results.trace_of_case, 0..log.case_ids().len(), log.spans());
    let mut columns = vec![
        column("case_id", log.case_ids(), String::as_str),
        column("cluster", traces, |&trace| results.labels[trace as usize]),
        column("distance_to_medoid", traces, |&trace| results.to_medoid[trace as usize].map(f64::from)),
    ];
    columns.extend(results.extra.into_iter().map(IntoColumn::into_column));
    columns.extend([
        column("variant", traces, |&trace| results.variant_numbers[trace as usize]),
        column("events", all.clone(), |case| log.events_of(case).len() as i64),
        timestamps("start", spans.iter().map(|span| span.map(|(start, _)| start))).into_column(),
        timestamps("end", spans.iter().map(|span| span.map(|(_, end)| end))).into_column(),
    ]);
    for attribute in log.case_columns() {
        columns.push(attribute.to_series(&format!("case:{}", attribute.name()), all.clone())?.into_column());
    }
    DataFrame::new_infer_height(columns)
}

pub(crate) fn clusters(rows: &[ClusterRecord]) -> PolarsResult<DataFrame> {
    let activities = column("medoid_activities", rows, |row| {
        row.medoid_activities.as_ref().map(|names| Series::new("".into(), names))
    });
    DataFrame::new_infer_height(vec![
        column("cluster", rows, |row| row.cluster),
        column("cases", rows, |row| row.cases as i64),
        column("share", rows, |row| row.share),
        column("medoid_case_id", rows, |row| row.medoid_case_id.as_deref()),
        activities.cast(&DataType::List(Box::new(DataType::String)))?,
        column("mean_distance", rows, |row| row.mean_distance),
        column("silhouette", rows, |row| row.silhouette),
        column("entropic_relevance", rows, |row| row.entropic_relevance),
        column("median_duration", rows, |row| row.median_duration),
    ])
}

pub(crate) fn features(features: &BTreeMap<i32, Vec<Feature>>) -> PolarsResult<DataFrame> {
    let rows = || features.values().flatten();
    let kind = |row: &Feature| match row.kind {
        Kind::Activity => "activity",
        Kind::Edge => "edge",
        Kind::Attribute => "attribute",
    };
    DataFrame::new_infer_height(vec![
        column("cluster", rows(), |row| row.cluster),
        column("kind", rows(), kind),
        column("name", rows(), |row| row.name.as_str()),
        column("value", rows(), |row| row.value.as_deref()),
        column("inside", rows(), |row| row.inside),
        column("outside", rows(), |row| row.outside),
        column("effect", rows(), |row| row.effect),
    ])
}

pub(crate) fn edges(graphs: &BTreeMap<i32, Digraph>) -> PolarsResult<DataFrame> {
    let rows = || {
        graphs
            .iter()
            .flat_map(|(&cluster, graph)| graph.edges().iter().map(move |(edge, frequency)| (cluster, edge, frequency)))
    };
    DataFrame::new_infer_height(vec![
        column("cluster", rows(), |(cluster, ..)| cluster),
        column("source", rows(), |(_, (source, _), _)| source.as_str()),
        column("target", rows(), |(_, (_, target), _)| target.as_str()),
        column("count", rows(), |(.., frequency)| frequency.count as i64),
        column("cases", rows(), |(.., frequency)| frequency.cases as i64),
    ])
}

pub(crate) fn k_scores(rows: &[KScore]) -> PolarsResult<DataFrame> {
    DataFrame::new_infer_height(vec![
        column("k", rows, |row| row.k as i64),
        column("loss", rows, |row| row.loss),
        column("silhouette", rows, |row| row.silhouette),
        column("entropic_relevance", rows, |row| row.entropic_relevance),
    ])
}

pub(crate) fn index(log: &EventLog, trace_of_case: &[u32]) -> PolarsResult<DataFrame> {
    DataFrame::new_infer_height(vec![
        column("case_id", log.case_ids(), String::as_str),
        column("trace", trace_of_case, |&trace| i64::from(trace)),
    ])
}
