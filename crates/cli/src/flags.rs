//! The flags that are settings. Each field has its setting's name, and the library checks its value.

use clap::Args;
use serde::Serialize;
use serde_json::Value;
use tracekin_pipeline::{Error, Settings};

/// Overrides the settings with those of the flags that were given.
pub(crate) fn apply(flags: &impl Serialize, settings: &mut Settings) -> Result<(), Error> {
    let Ok(Value::Object(flags)) = serde_json::to_value(flags) else { unreachable!("flags are structs of text") };
    let is_given =
        |value: &Value| !value.is_null() && *value != false && value.as_array().is_none_or(|items| !items.is_empty());
    flags.into_iter().filter(|(_, value)| is_given(value)).try_for_each(|(key, value)| {
        settings.set(&key, value).map_err(|error| {
            let flag = if key == "k" { "-k".to_owned() } else { format!("--{}", key.replace('_', "-")) };
            Error::Setting(error.to_string().replacen(&key, &flag, 1))
        })
    })
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Reading the log (what is not given is detected)")]
pub(crate) struct InputFlags {
    /// The column with the case ids, by name or number
    #[arg(long, value_name = "NAME")]
    case_column: Option<String>,
    /// The column with the activities. Repeat it to join several with +
    #[arg(long, value_name = "NAME")]
    activity_column: Vec<String>,
    /// The XES classifier that gives the activities
    #[arg(long, value_name = "NAME")]
    classifier: Option<String>,
    /// The column with the times, or none
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// day-first, month-first, epoch-seconds, epoch-millis, serial, step, or a pattern such as "%d/%m/%Y %H:%M"
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// The zone of times that have none, such as Europe/Amsterdam or +02:00 [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
    /// One character, or tab
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// The character encoding, such as windows-1252
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The lifecycle transitions to keep, such as complete [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = trimmed)]
    lifecycle: Vec<String>,
    /// The order of a case's events: file or time [default: file for XES, time for tables]
    #[arg(long)]
    order: Option<String>,
    /// Go on past rows that cannot be read, and save them in bad_rows.csv
    #[arg(long)]
    skip_bad_rows: bool,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Comparing cases")]
pub(crate) struct MeasureFlags {
    /// auto, none, or names, which may be case:NAME, @wait, @elapsed, @duration and auto too [default: auto]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = trimmed)]
    attributes: Vec<String>,
    /// Attributes to leave out
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = trimmed)]
    exclude: Vec<String>,
    /// Numeric attributes to compare as labels
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = trimmed)]
    categorical: Vec<String>,
    /// An attribute's weight, in place of 1 over the number of attributes. It can be repeated
    #[arg(long, value_name = "NAME=W")]
    weight: Vec<String>,
    /// How numbers are scaled: rank, minmax or none [default: rank]
    #[arg(long)]
    scale: Option<String>,
    /// What inserting or deleting an event costs, beside its attributes [default: 1]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    activity_weight: Option<String>,
    /// ssdld, or on activities alone osa, levenshtein, weighted or digraph [default: ssdld]
    #[arg(long, value_name = "NAME")]
    distance: Option<String>,
    /// How the gaps between attributes add up: euclidean, manhattan or hamming [default: euclidean]
    #[arg(long, value_name = "NAME")]
    event_cost: Option<String>,
    /// What swapping two neighbouring events costs in ssdld [default: 0]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    swap_cost: Option<String>,
    /// The costs of the weighted distance
    #[arg(long, value_name = "FILE.toml")]
    costs: Option<String>,
    /// Do not divide distances by the size of the two cases
    #[arg(long)]
    no_normalize: bool,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Clustering")]
pub(crate) struct ClusterFlags {
    /// kmedoids, hierarchical, dbscan or entropic [default: kmedoids]
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    /// The number of clusters, or a range from which the best silhouette is kept [default: 2..10]
    #[arg(short, value_name = "N", allow_negative_numbers = true)]
    k: Option<String>,
    /// For hierarchical: ward, average, complete or single [default: ward]
    #[arg(long, value_name = "NAME")]
    linkage: Option<String>,
    /// For dbscan: the distance within which cases are neighbours [default: chosen from the log]
    #[arg(long, allow_negative_numbers = true)]
    eps: Option<String>,
    /// For dbscan: the cases that make a neighbourhood dense [default: 0.5% of the cases, and 5 at least]
    #[arg(long, value_name = "N")]
    min_cases: Option<String>,
    /// The seed of all random choices [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Cluster samples of N distinct traces, then assign the rest [default: 10000 above 40000 traces]
    #[arg(long, value_name = "N")]
    sample: Option<String>,
}

#[derive(Args, Serialize)]
pub(crate) struct RunOutputFlags {
    #[command(flatten)]
    #[serde(flatten)]
    force: Force,
    /// Also write distances.npy and index.parquet
    #[arg(long)]
    save_matrix: bool,
    /// Write no report.html
    #[arg(long)]
    no_report: bool,
}

#[derive(Args, Serialize)]
pub(crate) struct Force {
    /// Replace an earlier result
    #[arg(long)]
    pub force: bool,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "General")]
pub(crate) struct ResourceFlags {
    /// The threads to use [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    threads: Option<String>,
    /// The memory that distances may take, such as 4G [default: what is free]
    #[arg(long, value_name = "SIZE", global = true)]
    memory: Option<String>,
}

fn trimmed(text: &str) -> Result<String, std::convert::Infallible> {
    Ok(text.trim().to_owned())
}
