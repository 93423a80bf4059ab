//! `run`: read, encode, measure, cluster, export.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use polars::prelude::{NamedFrom, Series};
use rayon::prelude::*;
use tracekin_digraph::{Relevance, Variants};
use tracekin_model::text::{counted, grouped};
use tracekin_ssdld::Measure;

use crate::clustering::{Clusterer, Outcome};
use crate::export::{self, CaseResults, Distances, files};
use crate::job::Prepared;
use crate::memory::Allowance;
use crate::model::Model;
use crate::output::Output;
use crate::record::{FORMAT_VERSION, sha256};
use crate::settings::Method;
use crate::summary::Summary;
use crate::{Error, InputRecord, Job, MatrixFormat, RunRecord, Seconds, Source, report};

impl Job<'_> {
    /// Clusters a log and writes a run's folder.
    ///
    /// # Errors
    /// The log cannot be read or clustered as asked, or the folder cannot be written. It is then as it was.
    pub fn run(&self, source: Source, folder: &Path) -> Result<RunRecord, Error> {
        let wanted = &self.settings.output;
        let names = [files::OF_EVERY_RUN, if wanted.no_report { &[] } else { &[files::REPORT] }].concat();
        let output = Output::prepare(folder, &names, wanted.force)?;
        let mut record = self.in_pool(|| self.run_into(source, &output))?;
        record.settings.output.path = Some(folder.to_owned());
        output.write_json(files::RUN, &record)?;
        self.progress.advance(0)?;
        output.commit()?;
        Ok(record)
    }

    fn run_into(&self, source: Source, output: &Output) -> Result<RunRecord, Error> {
        let path = source.path().map(Path::to_owned);
        let (prepared, hash) = rayon::join(|| self.prepare(source), || path.as_deref().and_then(sha256));
        let prepared = prepared?.require_cases()?;
        if self.settings.output.save_matrix {
            output.check_room(tracekin_model::DistanceMatrix::bytes(prepared.traces.len()), "the matrix")?;
        }

        let started = Instant::now();
        let (variants, measure) = rayon::join(
            || Variants::new(&prepared.traces),
            || Measure::symmetric(&prepared.traces, &self.distance, self.backend),
        );
        let allowance = Allowance::new(self.settings.resources.memory, &prepared.log);
        let clusterer = Clusterer {
            prepared: &prepared,
            variants: &variants,
            measure: &measure,
            settings: self.settings.cluster.clone(),
            progress: self.progress,
            distance_seconds: Default::default(),
        };
        let outcome = clusterer.run(&allowance)?;
        let cluster_seconds = started.elapsed().as_secs_f64() - outcome.distance_seconds;

        let started = Instant::now();
        if self.settings.output.save_matrix {
            let distances = if outcome.sample.is_whole {
                Distances::InMemory(&outcome.matrix)
            } else {
                Distances::Streamed(&measure, allowance.bytes)
            };
            export::write_matrix(output, &prepared, distances, MatrixFormat::Npy, self.progress)?;
        }
        self.progress.begin("Writing the result", 0);
        let summary = Summary::new(&prepared, &variants, &outcome);
        let mut record = self.record(&prepared, &variants, &outcome, &summary, hash);
        self.export(
            output,
            &report::Findings {
                prepared: &prepared,
                variants: &variants,
                distance: &self.distance,
                outcome: &outcome,
                summary: &summary,
                record: &record,
            },
        )?;
        record.settings.input.path = path;
        (record.seconds.cluster, record.seconds.export) = (cluster_seconds, started.elapsed().as_secs_f64());
        Ok(record)
    }

    fn record(
        &self,
        prepared: &Prepared,
        variants: &Variants,
        outcome: &Outcome,
        summary: &Summary,
        hash: Option<String>,
    ) -> RunRecord {
        let (log, sampled) = (&prepared.log, !outcome.sample.is_whole);
        let sizes: Vec<u64> = summary.clusters.iter().map(|cluster| cluster.cases).collect();
        let sample_size = sampled.then(|| outcome.settings.sample.unwrap_or(crate::clustering::DEFAULT_SAMPLE));
        let mut warnings = prepared.warnings.clone();
        warnings.extend(self.symmetry_warning());
        warnings.extend(sample_size.map(|size| {
            let (size, traces) = (grouped(size), counted(prepared.traces.len(), "distinct trace"));
            format!("The clusters were found on samples of {size} of the {traces}, and then every case was assigned. Silhouettes are estimates.")
        }));
        if outcome.settings.method == Method::Dbscan && outcome.score.k == 0 {
            warnings.push("Every case is noise. Give a larger --eps or a smaller --min-cases.".to_owned());
        }
        RunRecord {
            format_version: FORMAT_VERSION,
            tracekin_version: env!("CARGO_PKG_VERSION").to_owned(),
            settings: crate::Settings { cluster: outcome.settings.clone(), ..self.settings.clone() },
            input: InputRecord::new(log, hash),
            cases: log.case_ids().len(),
            events: log.event_count(),
            activities: log.activity_count(),
            variants: variants.cases().len(),
            distinct_traces: prepared.traces.len(),
            skipped_rows: log.bad_rows().len(),
            attributes: prepared.choices.clone(),
            k: outcome.score.k,
            loss: outcome.score.loss,
            silhouette: outcome.score.silhouette,
            entropic_relevance: outcome.score.entropic_relevance,
            entropic_relevance_unclustered: Relevance::mean([variants.relevance(&variants.all())]),
            entropic_relevance_random: variants.random_relevance(&sizes, outcome.settings.seed),
            sampled,
            sample_size,
            estimates: sampled.then(|| "silhouette".to_owned()).into_iter().collect(),
            clusters: summary.clusters.clone(),
            k_scores: outcome.k_scores.clone(),
            kernel: self.backend.name().to_owned(),
            warnings,
            seconds: Seconds {
                read: prepared.read_seconds,
                encode: prepared.encode_seconds,
                distance: outcome.distance_seconds,
                cluster: 0.0,
                export: 0.0,
            },
        }
    }

    fn export(&self, output: &Output, findings: &report::Findings<'_>) -> Result<(), Error> {
        let report::Findings { prepared, outcome, summary, .. } = *findings;
        let all_cases: Vec<usize> = (0..prepared.trace_of_case.len()).collect();
        let tasks: [&(dyn Fn() -> Result<(), Error> + Sync); 4] = [
            &|| {
                output.write_events(
                    files::EVENTS,
                    &prepared.log,
                    &all_cases,
                    Some(&summary.cluster_of_case),
                    self.progress,
                )
            },
            &|| output.write_table(files::CASES, cases_table(findings)),
            &|| {
                output.write_table(files::CLUSTERS, export::clusters(&summary.clusters))?;
                output.write_table(files::FEATURES, export::features(&summary.features))?;
                output.write_table(files::EDGES, export::edges(&summary.graphs))?;
                output.write_table(files::K_SCORES, export::k_scores(&outcome.k_scores))?;
                outcome.hierarchy.iter().try_for_each(|hierarchy| {
                    output.write_table(files::LINKAGE, export::linkage(hierarchy, &prepared.trace_of_case))
                })?;
                output.write_bad_rows(&prepared.log)?;
                let model =
                    Model::new(prepared.encoding.clone(), self.distance.clone(), &prepared.traces, &outcome.clustering);
                output
                    .write(files::MODEL, |file| Ok(serde_json::to_writer(file, &model).map_err(std::io::Error::from)?))
            },
            &|| match self.settings.output.no_report {
                true => Ok(()),
                false => output.write(files::REPORT, |file| Ok(file.write_all(report::render(findings).as_bytes())?)),
            },
        ];
        tasks.par_iter().with_max_len(1).try_for_each(|task| task())
    }
}

fn cases_table(findings: &report::Findings<'_>) -> polars::prelude::PolarsResult<polars::prelude::DataFrame> {
    let (clustering, trace_of_case) = (&findings.outcome.clustering, &findings.prepared.trace_of_case);
    let mut is_medoid = vec![false; trace_of_case.len()];
    clustering.medoids.iter().for_each(|&trace| is_medoid[findings.summary.representatives[trace]] = true);
    let silhouettes: Vec<Option<f64>> =
        trace_of_case.iter().map(|&trace| clustering.silhouettes[trace as usize].map(f64::from)).collect();
    let results = CaseResults {
        trace_of_case,
        labels: &clustering.labels,
        to_medoid: &clustering.to_medoid,
        variant_numbers: &export::variant_numbers(findings.variants),
        extra: vec![Series::new("is_medoid".into(), is_medoid), Series::new("silhouette".into(), silhouettes)],
    };
    export::cases(&findings.prepared.log, results)
}
