//! The files of a result.

mod linkage;
mod matrix;
mod tables;

use std::io::Write;

use polars::prelude::{DataFrame, ParquetCompression, ParquetWriter, PolarsResult};
use tracekin_ingest::EventLog;
use tracekin_model::Progress;

pub(crate) use self::linkage::linkage;
pub(crate) use self::matrix::{Distances, write_matrix};
pub(crate) use self::tables::{CaseResults, cases, clusters, edges, features, index, k_scores, variant_numbers};
use crate::Error;
use crate::output::{Output, WriteError};

/// The rows of a row group, which are also all that is held twice while writing.
pub(crate) const BATCH_ROWS: usize = 1 << 19;

pub(crate) mod files {
    pub const CASES: &str = "cases.parquet";
    pub const EVENTS: &str = "events.parquet";
    pub const CLUSTERS: &str = "clusters.parquet";
    pub const FEATURES: &str = "features.parquet";
    pub const EDGES: &str = "edges.parquet";
    pub const K_SCORES: &str = "k_scores.parquet";
    pub const LINKAGE: &str = "linkage.parquet";
    pub const INDEX: &str = "index.parquet";
    pub const NPY: &str = "distances.npy";
    pub const PAIRS: &str = "distances.parquet";
    pub const BAD_ROWS: &str = "bad_rows.csv";
    pub const REPORT: &str = "report.html";
    pub const MODEL: &str = "model.json";
    pub const RUN: &str = "run.json";
    pub const ASSIGN: &str = "assign.json";
    /// Those that every run writes come first.
    pub const OF_A_RUN: [&str; 13] =
        [CASES, EVENTS, CLUSTERS, FEATURES, EDGES, K_SCORES, MODEL, RUN, REPORT, LINKAGE, INDEX, NPY, BAD_ROWS];
    pub const OF_EVERY_RUN: &[&str] = OF_A_RUN.split_at(8).0;
}

/// Writes frames of one schema, of which there is at least one, as the row groups of a file.
pub(crate) fn write_batches(
    file: &mut impl Write,
    mut batches: impl Iterator<Item = Result<DataFrame, Error>>,
) -> Result<(), WriteError> {
    let mut next = batches.next().transpose()?;
    let schema = next.as_ref().map(|first| first.schema().clone()).unwrap_or_default();
    let writer = ParquetWriter::new(file)
        .with_compression(ParquetCompression::Snappy)
        .set_parallel(tracekin_ingest::may_use_all_cores());
    let mut writer = writer.batched(&schema)?;
    while let Some(mut batch) = next {
        writer.write_batch(batch.rechunk_mut())?;
        next = batches.next().transpose()?;
    }
    writer.finish()?;
    Ok(())
}

impl Output {
    pub fn write_table(&self, name: &str, table: PolarsResult<DataFrame>) -> Result<(), Error> {
        self.write(name, |file| write_batches(file, [table.map_err(Error::from)].into_iter()))
    }

    /// The events of some cases. `clusters` has a label for every case of the log.
    pub fn write_events(
        &self,
        name: &str,
        log: &EventLog,
        cases: &[usize],
        clusters: Option<&[i32]>,
        progress: &dyn Progress,
    ) -> Result<(), Error> {
        let cases_per_batch = (BATCH_ROWS * log.case_ids().len() / log.event_count().max(1)).max(1);
        let batches = cases.chunks(cases_per_batch).chain(cases.is_empty().then_some(cases)).map(|cases| {
            progress.advance(0)?;
            Ok(log.to_frame(cases, clusters)?)
        });
        self.write(name, |file| write_batches(file, batches))
    }

    pub fn write_bad_rows(&self, log: &EventLog) -> Result<(), Error> {
        if log.bad_rows().is_empty() {
            Ok(())
        } else {
            self.write(files::BAD_ROWS, |file| Ok(tracekin_ingest::write_bad_rows(log, file)?))
        }
    }
}
