//! `matrix`: all pairwise distances, on disk or in memory.

use std::ops::Range;
use std::path::Path;
use std::time::Instant;

use polars::prelude::DataFrame;
use serde::{Deserialize, Serialize};
use tracekin_model::{DistanceMatrix, Traces, text};
use tracekin_ssdld::{Distance, Measure};

use crate::export::{self, Distances, files};
use crate::job::{Prepared, infinitely_far};
use crate::memory::Allowance;
use crate::output::Output;
use crate::{Error, Job, Source};

/// How a matrix is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// distances.npy: float32, in SciPy's condensed order.
    #[default]
    Npy,
    /// distances.parquet: `trace_a`, `trace_b`, `distance`.
    Parquet,
}

/// What `matrix` wrote.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixRecord {
    /// The number of cases.
    pub cases: usize,
    /// The number of rows of the matrix.
    pub distinct_traces: usize,
    /// The number of distances.
    pub pairs: u64,
    /// The name of the file with the distances.
    pub file: String,
    /// The vector instructions that computed them.
    pub kernel: String,
    /// The wall time of computing and writing them.
    pub seconds: f64,
    /// What the reader of the result should know.
    pub warnings: Vec<String>,
}

/// An encoded log with its distance: all that computing any part of its matrix takes, on any machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PairwiseLog {
    traces: Traces,
    distance: Distance,
    /// One case of each trace, for messages.
    case_ids: Vec<String>,
    warnings: Vec<String>,
}

impl PairwiseLog {
    /// The number of distinct traces, and so of rows.
    pub fn size(&self) -> usize {
        self.traces.len()
    }

    /// What the reader of its matrix should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Job<'_> {
    /// Writes the matrix and index.parquet. The matrix may be larger than the memory.
    ///
    /// # Errors
    /// The log cannot be read, or the folder cannot be written. It is then as it was.
    pub fn write_matrix(&self, source: Source, folder: &Path, format: MatrixFormat) -> Result<MatrixRecord, Error> {
        let file = if format == MatrixFormat::Npy { files::NPY } else { files::PAIRS };
        let output = Output::prepare(folder, &[file, files::INDEX], self.settings.output.force)?;
        let record = self.in_pool(|| {
            let prepared = self.prepare(source)?.require_cases()?;
            let started = Instant::now();
            let measure = Measure::symmetric(&prepared.traces, &self.distance, self.backend);
            let allowance = Allowance::new(self.settings.resources.memory, &prepared.log);
            export::write_matrix(
                &output,
                &prepared,
                Distances::Streamed(&measure, allowance.bytes),
                format,
                self.progress,
            )?;
            output.write_bad_rows(&prepared.log)?;
            Ok::<_, Error>(MatrixRecord {
                cases: prepared.trace_of_case.len(),
                distinct_traces: prepared.traces.len(),
                pairs: DistanceMatrix::pairs(prepared.traces.len()),
                file: file.to_owned(),
                kernel: self.backend.name().to_owned(),
                seconds: started.elapsed().as_secs_f64(),
                warnings: prepared.warnings.iter().cloned().chain(self.symmetry_warning()).collect(),
            })
        })?;
        output.commit()?;
        Ok(record)
    }

    /// Encodes a log for [`Self::matrix`] and [`Self::tile`]. The frame has each `case_id` with its `trace`.
    ///
    /// # Errors
    /// The log cannot be read.
    pub fn pairwise(&self, source: Source) -> Result<(PairwiseLog, DataFrame), Error> {
        let prepared = self.in_pool(|| self.prepare(source))?.require_cases()?;
        let index = export::index(&prepared.log, &prepared.trace_of_case)?;
        let case_ids = prepared.representatives().iter().map(|&case| prepared.log.case_ids()[case].clone()).collect();
        let Prepared { traces, mut warnings, .. } = prepared;
        warnings.extend(self.symmetry_warning());
        Ok((PairwiseLog { traces, distance: self.distance.clone(), case_ids, warnings }, index))
    }

    /// The whole matrix, in memory.
    ///
    /// # Errors
    /// It does not fit, or a distance is infinite.
    pub fn matrix(&self, log: &PairwiseLog) -> Result<DistanceMatrix, Error> {
        let (needed, allowance) =
            (DistanceMatrix::bytes(log.size()), Allowance::without_log(self.settings.resources.memory));
        let too_large = |cause: &str| {
            Error::TooLarge(format!(
                "the matrix needs {} of memory, but {cause}. `tracekin matrix` streams it to disk.",
                text::bytes(needed)
            ))
        };
        if needed > allowance.bytes {
            return Err(too_large(allowance.describe()));
        }
        let all: Vec<usize> = (0..log.size()).collect();
        self.in_pool(|| Measure::symmetric(&log.traces, &log.distance, self.backend).matrix(&all, self.progress))
            .map_err(|error| match error {
                tracekin_ssdld::Error::Infinite(a, b) => infinitely_far(&log.case_ids[a], &log.case_ids[b]),
                tracekin_ssdld::Error::Cancelled(cancelled) => cancelled.into(),
                other => too_large(&other.to_string()),
            })
    }

    /// A rectangle of the square matrix, row by row. On the diagonal, each pair is computed once.
    ///
    /// # Errors
    /// A distance is infinite.
    pub fn tile(&self, log: &PairwiseLog, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f32>, Error> {
        let (rows, columns): (Vec<usize>, Vec<usize>) = (rows.collect(), columns.collect());
        let distances = self.in_pool(|| {
            let measure = Measure::symmetric(&log.traces, &log.distance, self.backend);
            match (rows == columns).then(|| measure.matrix(&rows, self.progress)) {
                Some(Ok(matrix)) => Ok((0..rows.len() * rows.len())
                    .map(|cell| matrix.get(cell / rows.len(), cell % rows.len()))
                    .collect()),
                _ => measure.cross(&rows, &columns, self.progress),
            }
        })?;
        match distances.iter().position(|distance: &f32| distance.is_infinite()) {
            Some(cell) => Err(infinitely_far(
                &log.case_ids[rows[cell / columns.len()]],
                &log.case_ids[columns[cell % columns.len()]],
            )),
            None => Ok(distances),
        }
    }
}
