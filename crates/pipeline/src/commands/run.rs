//! `run`: read, encode, fit, tally, write.

use std::path::Path;
use std::time::Instant;

use tracekin_fit::{Fitted, fit};
use tracekin_ingest::Learnt;
use tracekin_model::{Allowance, DistanceMatrix};
use tracekin_ssdld::Measure;

use crate::conclude::{Clustering, LogFacts};
use crate::encoded::EncodedLog;
use crate::labelled::{DescribedAttribute, LabelledLog};
use crate::model::Model;
use crate::source::sha256;
use crate::store::{self, Distances, Output, files, tables};
use crate::{Error, InputRecord, Job, MatrixFormat, RunRecord, Source};

impl Job<'_> {
    /// Clusters a log and writes a run's folder.
    ///
    /// # Errors
    /// The log cannot be read or clustered as asked, or the folder cannot be written. It is then as it was.
    pub fn run(&self, source: Source, folder: &Path) -> Result<RunRecord, Error> {
        let path = source.path().map(Path::to_owned);
        let output = self.output(folder, &self.names_of_a_run(), path.as_deref())?;
        let mut record = self.in_pool(|| {
            let read_and_encode = || {
                let started = Instant::now();
                let log = self.read(source)?;
                let read_seconds = started.elapsed().as_secs_f64();
                let encoded = self.encode(log, &self.settings.encode_options())?;
                Ok::<_, Error>((encoded, read_seconds, started.elapsed().as_secs_f64() - read_seconds))
            };
            let (encoded, hash) = rayon::join(read_and_encode, || path.as_deref().and_then(sha256));
            let ((encoded, learnt), read_seconds, encode_seconds) = encoded?;
            let mut record = self.cluster_into(&encoded, learnt, hash, &output)?;
            (record.seconds.read, record.seconds.encode) = (read_seconds, encode_seconds);
            Ok::<_, Error>(record)
        })?;
        (record.settings.input.path, record.settings.output.path) = (path, Some(folder.to_owned()));
        output.write_json(files::RUN, &record)?;
        self.progress.advance(0)?;
        output.commit()?;
        Ok(record)
    }

    fn cluster_into(
        &self,
        encoded: &EncodedLog,
        learnt: Learnt,
        hash: Option<String>,
        output: &Output,
    ) -> Result<RunRecord, Error> {
        encoded.require_cases()?;
        if self.settings.output.save_matrix {
            output.check_room(DistanceMatrix::bytes(encoded.traces.len()), "the matrix")?;
        }
        let (started, machine, log) = (Instant::now(), self.machine(Some(&encoded.log)), &encoded.log);
        let Fitted { classifier, placement, silhouettes, matrix, summary } =
            fit(&encoded.traces, &self.distance, &self.fit_options(), machine)
                .map_err(|error| encoded.explain(error))?;
        let fit_seconds = started.elapsed().as_secs_f64();

        if self.settings.output.save_matrix {
            self.save_matrix(encoded, matrix.as_ref(), machine.allowance, output)?;
        }
        self.progress.begin("Writing the result", 0);
        let model = Model { reading: log.reading().clone(), encoding: learnt.encoding, classifier };
        let labelled = LabelledLog::new(encoded, placement);
        let describe = || {
            let tally = labelled.tally(&encoded.traces, &DescribedAttribute::among(&learnt.choices));
            let write_cases = || {
                let variants = labelled.variant_numbers(&tally.variants().numbers(), encoded.traces.activities());
                let is_medoid = |id: &str, cluster| tally.medoid_of(cluster) == Some(id);
                let table = tables::cases_of_run(&labelled, variants, is_medoid, &labelled.by_case(&silhouettes));
                output.write_table(files::CASES, table)
            };
            let facts = LogFacts {
                input: InputRecord::new(log, hash),
                attributes: learnt.choices,
                skipped_rows: log.bad_rows().len(),
                warnings: encoded.warnings.clone(),
            };
            let clustering = Clustering { model: &model, fit: &summary, fitted_cases: tally.cases(), tally: &tally };
            let (record, cases) = rayon::join(|| self.conclude(clustering, facts, output), write_cases);
            cases.and(record)
        };
        let write_rows = || {
            // Giving a large matrix back takes long enough to be worth doing beside the description.
            drop(matrix);
            self.write_labelled_events(&labelled, output)?;
            summary.dendrogram.iter().try_for_each(|dendrogram| {
                output.write_table(
                    files::LINKAGE,
                    store::linkage(dendrogram, &labelled.by_case(&labelled.placement.references)),
                )
            })
        };
        let (record, rows) = rayon::join(describe, write_rows);
        let mut record = rows.and(record)?;
        record.seconds.distance = summary.distance_seconds;
        record.seconds.cluster = fit_seconds - summary.distance_seconds;
        record.seconds.export = started.elapsed().as_secs_f64() - fit_seconds;
        Ok(record)
    }

    /// Writes events.parquet, and bad_rows.csv if any row was set aside.
    pub(crate) fn write_labelled_events(&self, labelled: &LabelledLog<'_>, output: &Output) -> Result<(), Error> {
        let (log, clusters) = (labelled.log, labelled.clusters());
        let all: Vec<usize> = (0..clusters.len()).collect();
        output.write(files::EVENTS, |file| store::write_events(file, log, &all, Some(&clusters), self.progress))?;
        output.write_bad_rows(&log.set_aside())
    }

    fn save_matrix(
        &self,
        encoded: &EncodedLog,
        held: Option<&DistanceMatrix>,
        allowance: Allowance,
        output: &Output,
    ) -> Result<(), Error> {
        let measure;
        let distances = match held {
            Some(matrix) => Distances::InMemory(matrix),
            None => {
                measure = Measure::symmetric(&encoded.traces, &self.distance, self.backend);
                Distances::Streamed(&measure, allowance.bytes)
            }
        };
        store::write_matrix(output, encoded, distances, MatrixFormat::Npy, self.progress)
    }
}
