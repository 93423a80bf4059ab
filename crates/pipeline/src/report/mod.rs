//! Gathers what report.html shows.

mod alignments;
mod distributions;
mod method;
mod quality;

use rayon::prelude::*;
use tracekin_digraph::Variants;
use tracekin_ingest::{EventLog, Value};
use tracekin_model::text::{grouped, printable, shorten};
use tracekin_report::{Cluster, Detail, Report};
use tracekin_ssdld::Distance;

use self::distributions::Distributions;
use crate::clustering::Outcome;
use crate::job::Prepared;
use crate::summary::Summary;
use crate::{ClusterRecord, RunRecord};

/// The clusters that get a closer look, beside the noise. This keeps the page under 5 MB.
const DETAILED_CLUSTERS: i32 = 50;

/// All that a run knows once it has clustered.
#[derive(Clone, Copy)]
pub(crate) struct Findings<'a> {
    pub prepared: &'a Prepared,
    pub variants: &'a Variants,
    pub distance: &'a Distance,
    pub outcome: &'a Outcome,
    pub summary: &'a Summary,
    pub record: &'a RunRecord,
}

pub(crate) fn render(findings: &Findings<'_>) -> String {
    let Findings { prepared: Prepared { log, .. }, variants, record, .. } = *findings;
    let distributions = Distributions::new(findings);
    let (clusters, quality) = rayon::join(
        || record.clusters.par_iter().map(|record| cluster(findings, record, &distributions)).collect(),
        || quality::quality(findings),
    );
    let file_name = std::path::Path::new(log.name()).file_name().map(|name| name.to_string_lossy());
    let report = Report {
        title: shown(file_name.as_deref().unwrap_or(log.name())),
        facts: facts(record, log),
        method: method::in_words(record),
        warnings: record.warnings.clone(),
        variants,
        clusters,
        quality,
    };
    report.to_html()
}

/// A user's text, short and without characters that would reorder the text around it.
fn shown(text: &str) -> String {
    printable(&shorten(text, 100))
}

fn cluster<'a>(findings: &Findings<'a>, record: &ClusterRecord, distributions: &Distributions<'_>) -> Cluster<'a> {
    let (Findings { outcome, summary, variants, .. }, number) = (*findings, record.cluster);
    let medoid = outcome.clustering.medoids.get(number as usize);
    Cluster {
        number,
        cases: record.cases,
        share: record.share,
        medoid_case_id: record.medoid_case_id.as_deref().map(shown),
        silhouette: record.silhouette,
        entropic_relevance: record.entropic_relevance,
        median_duration: record.median_duration,
        medoid: medoid.map_or(&[], |&trace| variants.get(variants.of_trace()[trace] as usize)),
        highlights: record.highlights.iter().map(|highlight| printable(highlight)).collect(),
        members: &summary.groups[&number],
        graph: &summary.graphs[&number],
        detail: (number < DETAILED_CLUSTERS).then(|| Detail {
            distributions: distributions.of_cluster(number),
            alignments: medoid.map(|&medoid| alignments::against_medoid(findings, number, medoid)).unwrap_or_default(),
            silhouettes: quality::silhouette_profile(outcome, number),
        }),
    }
}

fn facts(record: &RunRecord, log: &EventLog) -> Vec<(String, &'static str)> {
    let counts = [
        (record.cases, "cases"),
        (record.events, "events"),
        (record.activities, "activities"),
        (record.variants, "variants"),
    ];
    let mut facts = counts.map(|(count, label)| (grouped(count), label)).to_vec();
    let day = |&micros: &i64| Value::Time(micros).to_string().split('T').next().unwrap_or_default().to_owned();
    let times = log.times().iter().flatten();
    facts.extend(
        times
            .clone()
            .min()
            .zip(times.max())
            .map(|(first, last)| (format!("{} to {}", day(first), day(last)), "period")),
    );
    facts
}
