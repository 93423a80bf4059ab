//! report.html. The overview is plain markup, and a script draws the rest from embedded JSON.

mod activities;
mod compare;
mod process_map;
mod sequences;
mod verdict;

use askama::Template;
use rayon::prelude::*;
use serde::Serialize;
use tracekin_model::text::{self, counted};

use self::activities::Activity;
use self::compare::Comparisons;
use self::process_map::{ProcessMap, Transitions};
use self::sequences::Sequences;
use self::verdict::Verdict;
use crate::{Cluster, Quality, Report};

const STYLE: &str = include_str!("../../assets/report.css");
const SCRIPT: &str = concat!(
    include_str!("../../assets/dom.js"),
    include_str!("../../assets/graphs.js"),
    include_str!("../../assets/cluster.js"),
    include_str!("../../assets/compare.js"),
    include_str!("../../assets/quality.js"),
);
const MAX_CARDS: usize = 200;
/// A strip of activities has about this many characters, which is five lines.
const STRIP_LENGTH: usize = 330;
#[rustfmt::skip]
const CLUSTER_COLOURS: [&str; 10] = [
    "#1f62b4", "#c2570c", "#1d7f45", "#b3263e", "#6f4bb5", "#7a5a36", "#b5348f", "#0f7c8a", "#6d7312", "#3d4a63",
];
const NOISE_COLOUR: &str = "#6f747c";

pub(crate) fn cluster_colour(cluster: i32) -> &'static str {
    usize::try_from(cluster).map_or(NOISE_COLOUR, |number| CLUSTER_COLOURS[number % CLUSTER_COLOURS.len()])
}

#[derive(Serialize)]
struct Data<'a> {
    activities: &'a [Activity],
    colours: [&'static str; 10],
    noise_colour: &'static str,
    clusters: Vec<Section<'a>>,
    comparisons: Option<Comparisons>,
    quality: &'a Quality,
}

#[derive(Serialize)]
struct Section<'a> {
    #[serde(flatten)]
    cluster: &'a Cluster<'a>,
    #[serde(flatten)]
    sequences: Sequences<'a>,
    maps: Vec<ProcessMap>,
}

struct Card<'a> {
    cluster: &'a Cluster<'a>,
    colour: &'static str,
    /// Each activity of the medoid, with how often it comes in a row.
    chips: Vec<(&'a Activity, usize)>,
    more_events: usize,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report<'a>,
    lead: String,
    verdict: Verdict,
    cards: Vec<Card<'a>>,
    detailed: usize,
    json: String,
}

impl<'a> Report<'a> {
    /// One self-contained page.
    pub fn to_html(&'a self) -> String {
        let looks = activities::looks(self.variants.activities(), self.clusters.iter().map(|cluster| cluster.flow));
        let detailed: Vec<&Cluster<'_>> = self.clusters.iter().filter(|cluster| cluster.detail.is_some()).collect();
        let limits: &[usize] = if detailed.len() <= 12 { &[12, 24, 42] } else { &[10, 22] };
        let section = |&cluster: &&'a Cluster<'a>| {
            let transitions = Transitions::new(cluster.flow);
            let maps = transitions
                .useful_limits(limits)
                .into_par_iter()
                .map(|limit| transitions.draw(limit, &looks))
                .collect();
            Section { cluster, sequences: Sequences::new(cluster.members, self.variants), maps }
        };
        let graphs: Vec<_> = detailed.iter().map(|cluster| cluster.graph).collect();
        let (clusters, comparisons) = rayon::join(
            || detailed.par_iter().map(section).collect(),
            || Comparisons::new(&graphs, self.variants.activities()),
        );
        let data = Data {
            activities: &looks,
            colours: CLUSTER_COLOURS,
            noise_colour: NOISE_COLOUR,
            clusters,
            comparisons,
            quality: &self.quality,
        };
        let has_card = |cluster: &&Cluster<'_>| cluster.number < MAX_CARDS as i32;
        let page = Page {
            report: self,
            lead: self.lead(),
            verdict: Verdict::new(&self.quality),
            cards: self.clusters.iter().filter(has_card).map(|cluster| Card::new(cluster, &looks)).collect(),
            detailed: detailed.len(),
            // Inside a script element only `<` is special, and in JSON it occurs only in strings.
            json: serde_json::to_string(&data).expect("the data has only text keys").replace('<', "\\u003c"),
        };
        page.to_string()
    }

    fn lead(&self) -> String {
        let cases = counted(self.clusters.iter().map(|cluster| cluster.cases as usize).sum(), "case");
        let noise = self.clusters.iter().find(|cluster| cluster.number < 0);
        let unusual = noise.map(|noise| format!(", with {} too unusual for any", text::grouped(noise.cases as usize)));
        format!("{cases} in {}{}", counted(self.quality.k, "cluster"), unusual.unwrap_or_default())
    }
}

impl<'a> Card<'a> {
    fn new(cluster: &'a Cluster<'a>, looks: &'a [Activity]) -> Self {
        let mut length = 0;
        let fits = |(activity, _): &(&Activity, usize)| {
            length += activity.name.chars().count().min(32) + 4;
            length <= STRIP_LENGTH
        };
        let runs = cluster.medoid.chunk_by(|a, b| a == b).map(|run| (&looks[run[0] as usize], run.len()));
        let chips: Vec<(&Activity, usize)> = runs.take_while(fits).collect();
        let more_events = cluster.medoid.len() - chips.iter().map(|(_, times)| times).sum::<usize>();
        Self { cluster, colour: cluster_colour(cluster.number), chips, more_events }
    }

    fn name(&self) -> String {
        if self.cluster.number < 0 { "Noise".to_owned() } else { format!("Cluster {}", self.cluster.number) }
    }

    fn cases(&self) -> String {
        counted(self.cluster.cases as usize, "case")
    }

    fn share(&self) -> String {
        text::percent(self.cluster.share)
    }

    fn duration(&self) -> Option<String> {
        self.cluster.median_duration.map(text::duration)
    }
}
