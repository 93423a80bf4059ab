//! The settings in plain words.

use tracekin_model::text::{self, counted, grouped};

use crate::RunRecord;
use crate::settings::{ClusterCount, DistanceName, Method};

pub(super) fn in_words(record: &RunRecord) -> Vec<String> {
    let settings = &record.settings;
    let mut sentences = vec![
        reading(record),
        distance(record),
        match settings.distance.no_normalize {
            true => "Distances are not scaled, so long cases are further from everything.".to_owned(),
            false => "Distances are scaled by the length of the cases, from 0 for alike to 1 for nothing in common."
                .to_owned(),
        },
        method(record),
    ];
    if let (ClusterCount::Between(..), [first, .., last]) = (settings.cluster.k, &record.k_scores[..]) {
        sentences.push(format!(
            "Splits into {} to {} clusters were tried, and {} separated best.",
            first.k, last.k, record.k
        ));
    }
    sentences.push(match record.sample_size {
        Some(size) => format!(
            "The clusters were found on samples of {} distinct cases, so silhouettes are estimates.",
            grouped(size)
        ),
        None => "Every case was compared with every other. Nothing was sampled.".to_owned(),
    });
    sentences
}

fn reading(record: &RunRecord) -> String {
    let (detected, list) = (&record.input.detected, |names: &[String]| text::list(names.iter().map(String::as_str), 5));
    let case = match detected.format.as_str() {
        "xes" => "a trace of the log".to_owned(),
        _ => format!("all rows with the same {}", text::quote(&detected.case_column)),
    };
    let (activity, lifecycle) = (&detected.activity_columns, &record.settings.input.options.lifecycle);
    let step =
        if activity.is_empty() { String::new() } else { format!(", and a step is named by its {}", list(activity)) };
    let kept = if lifecycle.is_empty() {
        String::new()
    } else {
        format!(" Of the lifecycle's events, {} count.", list(lifecycle))
    };
    format!("A case is {case}{step}.{kept}")
}

fn distance(record: &RunRecord) -> String {
    let edits = "Two cases are as far apart as the edits it takes to turn one into the other";
    let used: Vec<&str> =
        record.attributes.iter().filter(|choice| choice.used).map(|choice| choice.name.as_str()).collect();
    match record.settings.distance.distance {
        DistanceName::Ssdld => {
            let swaps = match record.settings.distance.swap_cost {
                0.0 => "Two neighbouring steps may come in either order.".to_owned(),
                cost => format!("Swapping two neighbouring steps costs {cost}."),
            };
            let details =
                if used.is_empty() { String::new() } else { format!(", or changing {}", text::list(used, 40)) };
            format!("{edits}: adding or removing a step{details} (SSDLD). {swaps}")
        }
        DistanceName::Osa => {
            format!("{edits}: adding, removing, replacing or swapping steps (OSA). Attributes do not count.")
        }
        DistanceName::Levenshtein => {
            format!("{edits}: adding, removing or replacing a step (Levenshtein). Attributes do not count.")
        }
        DistanceName::Weighted => format!("{edits}, at the prices of a cost file. Attributes do not count."),
        DistanceName::Digraph => {
            "Two cases are as far apart as their own process maps, however often a loop repeats.".to_owned()
        }
    }
}

fn method(record: &RunRecord) -> String {
    let settings = &record.settings.cluster;
    match settings.method {
        Method::Kmedoids => {
            "Each cluster has a central case, its medoid, and every case joins the nearest of those (k-medoids)."
                .to_owned()
        }
        Method::Hierarchical => {
            format!("The most similar groups were merged, one after another ({:?} linkage).", settings.linkage)
        }
        Method::Entropic => {
            "Whole variants were moved between clusters until their process maps were simplest (entropic).".to_owned()
        }
        Method::Dbscan => format!(
            "A cluster is a dense region, with {} within a distance of {}. The rest is noise (DBSCAN).",
            counted(settings.min_cases.unwrap_or(0) as usize, "case"),
            text::number(settings.eps.unwrap_or(0.0))
        ),
    }
}
