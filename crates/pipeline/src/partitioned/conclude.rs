//! Turns the best fit on a sample into the result for the whole log.

use std::collections::BTreeMap;
use std::path::Path;

use polars::prelude::{BooleanChunked, ChunkCompareEq, Column, DataFrame, PolarsResult};
use tracekin_digraph::{Digraph, Frequency};
use tracekin_model::text::counted;

use super::tally::{ClusterTally, TERMINAL, Tally};
use crate::export::{self, files};
use crate::output::Output;
use crate::{ClusterRecord, Error, RunFolder, RunRecord};

const ESTIMATES: [&str; 7] = [
    "silhouette",
    "median_duration",
    "features",
    "k_scores",
    "entropic_relevance_random",
    "variants",
    "distinct_traces",
];

/// Writes all of a run's files but the cases and events, for the fit with the least loss. Returns that fit's position.
///
/// `tallies` has the sums over the whole log for each fit, and the first fit has the scores of every k.
pub fn conclude(log: &str, fits: &[RunFolder], tallies: &[Tally], folder: &Path) -> Result<usize, Error> {
    let losses: Vec<f64> = tallies.iter().map(|tally| tally.total().loss).collect();
    let best = (0..fits.len()).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0);
    let (fit, tally) = (&fits[best], &tallies[best]);
    if tally.clusters.contains_key(&tracekin_cluster::NOISE) {
        return Err(Error::Data(
            "the costs forbid every edit from some case to any medoid. Replace an inf with a large cost.".into(),
        ));
    }
    let of_cluster = |cluster: usize| tally.clusters.get(&(cluster as i32)).cloned().unwrap_or_default();
    let mut ranked: Vec<(usize, ClusterTally)> =
        (0..fit.record().k).map(|cluster| (cluster, of_cluster(cluster))).collect();
    ranked.sort_by_key(|(_, sums)| std::cmp::Reverse(sums.cases));
    let order: Vec<usize> = ranked.iter().map(|(cluster, _)| *cluster).collect();

    let mut model = fit.model()?;
    model.renumber(&order, ranked.iter().map(|(_, sums)| sums.radius).collect());
    let mut record = whole_record(fit.record(), tally, &ranked);
    (record.k_scores, record.settings) = (fits[0].record().k_scores.clone(), fits[0].record().settings.clone());
    (record.settings.input.path, record.settings.output.path) = (Some(log.into()), None);
    (record.input.path, record.input.sha256, record.activities) =
        (log.to_owned(), None, model.encoding.activity_count());
    let graphs: BTreeMap<i32, Digraph> =
        (0..).zip(&ranked).map(|(number, (_, sums))| (number, graph(sums, model.encoding.activities()))).collect();

    let output = Output::prepare(folder, &[], true)?;
    output.write_table(files::CLUSTERS, export::clusters(&record.clusters))?;
    output.write_table(
        files::FEATURES,
        renumbered(tracekin_ingest::read_parquet(&fit.path().join(files::FEATURES))?, &order),
    )?;
    output.write_table(files::EDGES, export::edges(&graphs))?;
    output.write_table(files::K_SCORES, export::k_scores(&record.k_scores))?;
    output.write_json(files::MODEL, &model)?;
    output.write_json(files::RUN, &record)?;
    output.commit().map(|()| best)
}

fn whole_record(sampled: &RunRecord, tally: &Tally, ranked: &[(usize, ClusterTally)]) -> RunRecord {
    let total = tally.total();
    let per_case = |sum: f64, cases: u64| sum / cases.max(1) as f64;
    let cluster = |(number, (old, sums)): (i32, &(usize, ClusterTally))| ClusterRecord {
        cluster: number,
        cases: sums.cases,
        share: per_case(sums.cases as f64, total.cases),
        mean_distance: Some(per_case(sums.loss, sums.cases)),
        entropic_relevance: per_case(sums.bits(), sums.cases),
        ..sampled.clusters[*old].clone()
    };
    let mut record = RunRecord {
        cases: total.cases as usize,
        events: tally.events,
        skipped_rows: tally.skipped_rows,
        loss: total.loss,
        entropic_relevance: per_case(ranked.iter().map(|(_, sums)| sums.bits()).sum(), total.cases),
        entropic_relevance_unclustered: per_case(total.bits(), total.cases),
        clusters: (0..).zip(ranked).map(cluster).collect(),
        ..sampled.clone()
    };
    if record.cases > sampled.cases {
        // A random split saves about the same number of bits in all, however many cases share them.
        let saved = (sampled.entropic_relevance_unclustered - sampled.entropic_relevance_random) * sampled.cases as f64;
        record.entropic_relevance_random = record.entropic_relevance_unclustered - per_case(saved, total.cases);
        (record.variants, record.distinct_traces) =
            (tally.variants.count().min(record.cases), tally.traces.count().min(record.cases));
        (record.sampled, record.sample_size) = (true, sampled.sample_size.or(Some(sampled.distinct_traces)));
        record.estimates = ESTIMATES.map(str::to_owned).to_vec();
        record.warnings.iter_mut().for_each(|warning| warning.insert_str(0, "In the sample: "));
        record.warnings.push(format!(
            "The medoids were found on a sample of {}, and then every case was assigned. These are estimates: {}.",
            counted(sampled.cases, "case"),
            ESTIMATES.join(", ")
        ));
    }
    record
}

fn graph(sums: &ClusterTally, activities: &[String]) -> Digraph {
    let inner = sums.all_edges().filter(|((source, target), _)| *source != TERMINAL && *target != TERMINAL);
    let name = |activity: u32| activities[activity as usize].clone();
    let edges =
        inner.map(|((source, target), [count, cases])| ((name(source), name(target)), Frequency { count, cases }));
    Digraph::from_frequencies(edges.collect(), sums.cases)
}

fn renumbered(table: DataFrame, order: &[usize]) -> PolarsResult<DataFrame> {
    let mut sorted = table.clear();
    for (number, &old) in (0_i32..).zip(order) {
        let is_its_row: BooleanChunked = table.column("cluster")?.i32()?.equal(old as i32);
        let mut rows = table.filter(&is_its_row)?;
        rows.with_column(Column::new("cluster".into(), vec![number; rows.height()]))?;
        sorted.vstack_mut_owned(rows)?;
    }
    Ok(sorted)
}
