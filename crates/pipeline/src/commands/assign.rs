//! `assign`: puts new cases into an earlier run's clusters.

use std::path::Path;

use polars::prelude::{DataFrame, NamedFrom, PolarsResult, Series};
use serde::Serialize;
use tracekin_digraph::Variants;
use tracekin_ingest::{EventLog, InputOptions};
use tracekin_model::Collapsed;
use tracekin_model::text::counted;

use crate::export::{self, CaseResults, files};
use crate::model::Placement;
use crate::output::Output;
use crate::record::{FORMAT_VERSION, sha256};
use crate::summary::members;
use crate::{Error, InputRecord, Job, RunFolder, Source};

/// What `assign` did. It is also the content of assign.json.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AssignRecord {
    /// The version of the folder's format.
    pub format_version: u64,
    /// The new log.
    pub input: InputRecord,
    /// Its number of cases.
    pub cases: usize,
    /// Its number of events.
    pub events: usize,
    /// The number of rows that `--skip-bad-rows` set aside.
    pub skipped_rows: usize,
    /// The number of cases that are noise, or farther from their medoid than any that the cluster was built from.
    pub outliers: usize,
    /// Every cluster of the run, and then any noise.
    pub clusters: Vec<AssignedCluster>,
    /// What the new log has that the run has not seen, and the other way round.
    pub warnings: Vec<String>,
}

/// The new cases of one cluster.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AssignedCluster {
    /// Its number, or −1 for the noise.
    pub cluster: i32,
    /// How many new cases it got.
    pub cases: usize,
    /// Its share of the new cases.
    pub share: f64,
    /// Its share of the run's cases.
    pub share_in_run: f64,
    /// How many of its new cases are outliers.
    pub outliers: usize,
}

impl Job<'_> {
    /// Writes cases.parquet, events.parquet and assign.json for a new log.
    ///
    /// Of this job's settings, only those for input and output count. The rest are the run's.
    ///
    /// # Errors
    /// The run or the log cannot be read, or the folder cannot be written. It is then as it was.
    pub fn assign(&self, run: &RunFolder, source: Source, folder: &Path) -> Result<AssignRecord, Error> {
        run.protect_from(folder)?;
        let output =
            Output::prepare(folder, &[files::CASES, files::EVENTS, files::ASSIGN], self.settings.output.force)?;
        let record = self.in_pool(|| {
            let (model, hash) = (run.model()?, source.path().and_then(sha256));
            let log = self.read_like(&run.record().settings.input.options, source)?;
            let encoded = model.encoding.apply(&log)?;
            let placement = model.place(&encoded.collapsed.traces, self.backend, self.progress)?;
            let of_case = |case: usize| encoded.collapsed.trace_of_case[case] as usize;
            let all: Vec<usize> = (0..log.case_ids().len()).collect();
            let clusters: Vec<i32> = all.iter().map(|&case| placement.labels[of_case(case)]).collect();
            output.write_table(files::CASES, assigned_cases(&log, &encoded.collapsed, &placement))?;
            output.write_events(files::EVENTS, &log, &all, Some(&clusters), self.progress)?;
            output.write_bad_rows(&log)?;

            let clusters = tally(run, &clusters, |case| placement.is_outlier[of_case(case)]);
            let outliers = clusters.iter().map(|cluster| cluster.outliers).sum();
            let mut warnings = [log.warnings(), &encoded.warnings].concat();
            warnings.extend((outliers > 0).then(|| {
                format!(
                    "Flagged {} as is_outlier: noise, or farther from the medoid than any case of the run.",
                    counted(outliers, "case")
                )
            }));
            let (cases, events, skipped_rows) = (all.len(), log.event_count(), log.bad_rows().len());
            Ok::<_, Error>(AssignRecord {
                format_version: FORMAT_VERSION,
                input: InputRecord::new(&log, hash),
                cases,
                events,
                skipped_rows,
                outliers,
                clusters,
                warnings,
            })
        })?;
        output.write_json(files::ASSIGN, &record)?;
        output.commit()?;
        Ok(record)
    }

    /// Reads with the run's input settings under this job's own.
    ///
    /// What defines an event always carries over. How a file is spelt carries over if it fits the new one.
    fn read_like(&self, run: &InputOptions, source: Source) -> Result<EventLog, Error> {
        let mut meaning = self.settings.input.options.clone();
        if meaning.activity_column.is_empty() && meaning.classifier.is_none() {
            (meaning.activity_column, meaning.classifier) = (run.activity_column.clone(), run.classifier.clone());
        }
        if meaning.lifecycle.is_empty() {
            meaning.lifecycle.clone_from(&run.lifecycle);
        }
        (meaning.order, meaning.timezone) = (meaning.order.or(run.order), meaning.timezone.or(run.timezone.clone()));
        let mut spelling = meaning.clone();
        spelling.case_column = spelling.case_column.or(run.case_column.clone());
        spelling.time_column = spelling.time_column.or(run.time_column.clone());
        spelling.time_format = spelling.time_format.or(run.time_format.clone());
        spelling.decimal = spelling.decimal.or(run.decimal);
        match self.read_with(source.clone(), &spelling) {
            Err(Error::Read(first)) if spelling != meaning => {
                self.read_with(source, &meaning).map_err(|_| Error::Read(first))
            }
            outcome => outcome,
        }
    }
}

fn assigned_cases(log: &EventLog, collapsed: &Collapsed, placement: &Placement) -> PolarsResult<DataFrame> {
    let is_outlier: Vec<bool> =
        collapsed.trace_of_case.iter().map(|&trace| placement.is_outlier[trace as usize]).collect();
    let results = CaseResults {
        trace_of_case: &collapsed.trace_of_case,
        labels: &placement.labels,
        to_medoid: &placement.to_medoid,
        variant_numbers: &export::variant_numbers(&Variants::new(&collapsed.traces)),
        extra: vec![Series::new("is_outlier".into(), is_outlier)],
    };
    export::cases(log, results)
}

fn tally(run: &RunFolder, cluster_of_case: &[i32], is_outlier: impl Fn(usize) -> bool) -> Vec<AssignedCluster> {
    let (mut members, in_run) = (members(cluster_of_case), &run.record().clusters);
    in_run.iter().for_each(|record| _ = members.entry(record.cluster).or_default());
    let describe = |(cluster, cases): (i32, Vec<usize>)| AssignedCluster {
        cluster,
        cases: cases.len(),
        share: cases.len() as f64 / cluster_of_case.len().max(1) as f64,
        share_in_run: in_run.iter().find(|record| record.cluster == cluster).map_or(0.0, |record| record.share),
        outliers: cases.into_iter().filter(|&case| is_outlier(case)).count(),
    };
    let mut clusters: Vec<AssignedCluster> = members.into_iter().map(describe).collect();
    clusters.sort_by_key(|cluster| cluster.cluster as u32);
    clusters
}
