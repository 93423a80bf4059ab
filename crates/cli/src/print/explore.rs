//! The summary of `explore`.

use std::path::Path;

use tracekin_fit::Verdict;
use tracekin_model::text::{counted, percent, printable};
use tracekin_pipeline::{ClusterRecord, Exploration, View};

use super::layout::{BOLD, page, paragraph, path};

pub(crate) fn exploration(found: &Exploration, folder: &Path) -> String {
    let (lead, advice) = found.finding();
    let counts = [(found.cases, "case"), (found.events, "event"), (found.activities, "activity")];
    let log =
        format!("{}: {}", printable(&found.input.path), counts.map(|(count, noun)| counted(count, noun)).join(", "));
    let closing =
        format!("Wrote {} in {:.1} s. Open {}.", path(folder), found.seconds, path(&folder.join("index.html")));
    page([
        paragraph([format!("{BOLD}{lead}.{BOLD:#} {advice}"), log]),
        found.views.iter().zip(1..).map(|(view, rank)| paragraph(lines(view, rank))).collect::<Vec<_>>().join("\n"),
        paragraph(found.left_out.iter().cloned().chain([closing])),
    ])
}

fn lines(view: &View, rank: usize) -> impl Iterator<Item = String> {
    let heading = format!(
        "{BOLD}{rank}. {}{BOLD:#} groups by {}: k = {}, {} ({:.2})",
        view.name, view.groups_by, view.k, view.verdict, view.stability
    );
    let repeats = (!view.repeated_by.is_empty())
        .then(|| format!("   Nearly the same groups come from {}.", view.repeated_by.join(" and ")));
    let command = format!("   To repeat it: {}", printable(&view.command));
    [heading]
        .into_iter()
        .chain(view.clusters.iter().map(|cluster| group(cluster, view)))
        .chain(repeats)
        .chain([command])
}

/// A group whose first mark is about the same thing as another's gets its second too, to tell the two apart.
fn group(cluster: &ClusterRecord, view: &View) -> String {
    let subject = |cluster: &ClusterRecord| {
        cluster.highlights.first().map(|mark| mark.split(' ').filter(|word| !word.contains('%')).collect::<String>())
    };
    let is_ambiguous =
        view.k > 2 && view.clusters.iter().filter(|other| subject(other) == subject(cluster)).count() > 1;
    let marks: Vec<String> =
        cluster.highlights.iter().take(1 + usize::from(is_ambiguous)).map(|mark| printable(mark)).collect();
    let marks = if marks.is_empty() {
        "No single activity or attribute marks it".to_owned()
    } else {
        marks.join(";\n            ")
    };
    let is_unstable = cluster.stability.is_some_and(|stability| Verdict::of(stability) == Verdict::Unstable);
    format!(
        "  {:>2} {:>5}  {marks}{}",
        cluster.cluster,
        percent(cluster.share),
        if is_unstable { " (unstable)" } else { "" }
    )
}
