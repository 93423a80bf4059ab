//! The steps of a run on a log that no one machine holds. The Dask driver puts them in order.
//!
//! 1. [`Job::scatter`] deals each file's rows into buckets of whole cases, and into samples of cases.
//! 2. [`Job::learn`] and [`merge_encodings`] give one encoding for all buckets.
//! 3. [`Job::fit`] clusters each sample under that encoding.
//! 4. [`Job::score`] judges each fit on a bucket, and [`conclude`] keeps the best over all buckets.
//! 5. [`Job::label`] writes a bucket's cases and events.
//!
//! Every step gives the same files however often it runs, so a task of a lost worker can be repeated.

mod conclude;
mod tally;

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use foldhash::HashMap;
use polars::prelude::{DataFrame, IdxCa, NamedFrom, Series};
use serde::Deserialize;
use tracekin_ingest::Encoding;

pub use self::conclude::conclude;
pub use self::tally::Tally;
use crate::export::{self, CaseResults, files};
use crate::output::WriteError;
use crate::settings::Method;
use crate::{Error, Job, RunFolder, RunRecord};

/// How rows are dealt out.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Plan {
    /// The number of buckets.
    pub buckets: usize,
    /// The number of samples, which share no case.
    pub samples: usize,
    /// The share of the cases in each sample.
    pub share: f64,
}

/// Unlike a hash table's, this hash is the same on every machine and in every release.
fn stable_hash(words: impl IntoIterator<Item = u64>) -> u64 {
    let mix = |state: u64| (state ^ state >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let state = words
        .into_iter()
        .fold(0xcbf2_9ce4_8422_2325_u64, |state, word| (state ^ word ^ state >> 29).wrapping_mul(0x100_0000_01b3));
    mix(mix(state)).rotate_left(32)
}

/// Adds up what was learnt from several buckets.
pub fn merge_encodings(encodings: impl IntoIterator<Item = Encoding>) -> Option<Encoding> {
    encodings.into_iter().reduce(|mut all, other| {
        all.merge(&other);
        all
    })
}

/// A part appears whole or not at all.
fn write_part(folder: &Path, index: usize, table: DataFrame) -> Result<(), Error> {
    let write = || {
        fs::create_dir_all(folder)?;
        let mut file = BufWriter::new(tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?);
        export::write_batches(&mut file, [Ok(table)].into_iter())?;
        file.flush()?;
        file.into_parts().0.persist(folder.join(format!("part-{index}.parquet"))).map_err(|error| error.error)?;
        Ok::<_, WriteError>(())
    };
    write().map_err(|error| error.at(folder))
}

#[doc(hidden)]
impl Job<'_> {
    /// Writes one file of the log as a part of each `bucket-N` and `sample-N` under `staging`.
    pub fn scatter(&self, log: &Path, file: &Path, index: usize, plan: Plan, staging: &Path) -> Result<(), Error> {
        if self.settings.cluster.method != Method::Kmedoids {
            return Err(Error::Setting(
                "a partitioned log is clustered by k-medoids only. Leave the method out.".into(),
            ));
        }
        let (table, ids) = self.in_pool(|| tracekin_ingest::read_part(log, file, &self.settings.input.options))?;
        let hash = |id: Option<String>| {
            stable_hash(id.unwrap_or_default().bytes().map(u64::from).chain([self.settings.cluster.seed]))
        };
        let hashes: Vec<u64> = ids.entries().map(|id| hash(id.map(|id| id.to_string()))).collect();
        let mut rows = vec![Vec::new(); plan.buckets + plan.samples];
        for (row, &code) in (0..).zip(ids.codes()) {
            let hash = hashes[code as usize];
            rows[hash as u32 as usize % plan.buckets].push(row);
            let sample = ((hash >> 32) as f64 / (1_u64 << 32) as f64 / plan.share) as usize;
            rows[plan.buckets..].get_mut(sample).into_iter().for_each(|rows| rows.push(row));
        }
        let names =
            (0..plan.buckets).map(|n| format!("bucket-{n}")).chain((0..plan.samples).map(|n| format!("sample-{n}")));
        names.zip(rows).try_for_each(|(name, rows)| {
            write_part(&staging.join(name), index, table.take(&IdxCa::from_vec("".into(), rows))?)
        })
    }

    /// The scales and categories of a bucket.
    pub fn learn(&self, bucket: &Path) -> Result<Encoding, Error> {
        let log = self.read(bucket.into())?;
        Ok(self.in_pool(|| Encoding::learn(&log, &self.settings.encode_options()))?.encoding)
    }

    /// A run on a sample, under the encoding of the whole log.
    pub fn fit(mut self, sample: &Path, encoding: Encoding, folder: &Path) -> Result<RunRecord, Error> {
        self.encoding = Some(encoding);
        self.run(sample.into(), folder)
    }

    /// How a bucket falls into the clusters of each of some fits with one encoding.
    pub fn score(&self, bucket: &Path, fits: &[RunFolder]) -> Result<Vec<Tally>, Error> {
        let (log, models) =
            (self.read(bucket.into())?, fits.iter().map(RunFolder::model).collect::<Result<Vec<_>, _>>()?);
        let Some(first) = models.first() else { return Ok(Vec::new()) };
        self.in_pool(|| {
            let traces = first.encoding.apply(&log)?.collapsed.traces;
            let tally = |model: &crate::model::Model| {
                Ok(Tally::new(&log, &traces, &model.place(&traces, self.backend, self.progress)?))
            };
            models.iter().map(tally).collect()
        })
    }

    /// Writes a bucket as one part of the cases and the events in `folder`, which [`conclude`] wrote.
    pub fn label(&self, bucket: &Path, index: usize, fit: &Path, folder: &Path) -> Result<(), Error> {
        let (log, run) = (self.read(bucket.into())?, RunFolder::open(folder)?);
        let (model, ids) = (run.model()?, log.case_ids());
        if ids.is_empty() {
            return Ok(());
        }
        let collapsed = self.in_pool(|| model.encoding.apply(&log))?.collapsed;
        let placement = self.in_pool(|| model.place(&collapsed.traces, self.backend, self.progress))?;
        let sampled = tracekin_ingest::read_parquet(&fit.join(files::CASES))?;
        let silhouettes: HashMap<_, _> =
            sampled.column("case_id")?.str()?.iter().zip(sampled.column("silhouette")?.f64()?.iter()).collect();
        let silhouettes: Vec<Option<f64>> = ids.iter().map(|id| *silhouettes.get(&Some(id.as_str()))?).collect();
        let is_medoid =
            |id: &String| run.record().clusters.iter().any(|cluster| cluster.medoid_case_id.as_ref() == Some(id));
        // Ranking all variants would take one machine's memory, so here a variant's number is a hash.
        let variant = |trace| (stable_hash(collapsed.traces.variant(trace).map(u64::from)) >> 1) as i64;
        let results = CaseResults {
            trace_of_case: &collapsed.trace_of_case,
            labels: &placement.labels,
            to_medoid: &placement.to_medoid,
            variant_numbers: &(0..collapsed.traces.len()).map(variant).collect::<Vec<_>>(),
            extra: vec![
                Series::new("is_medoid".into(), ids.iter().map(is_medoid).collect::<Vec<_>>()),
                Series::new("silhouette".into(), silhouettes),
            ],
        };
        write_part(&folder.join(files::CASES), index, export::cases(&log, results)?)?;
        let clusters: Vec<i32> =
            collapsed.trace_of_case.iter().map(|&trace| placement.labels[trace as usize]).collect();
        write_part(
            &folder.join(files::EVENTS),
            index,
            log.to_frame(&(0..ids.len()).collect::<Vec<_>>(), Some(&clusters))?,
        )
    }
}
