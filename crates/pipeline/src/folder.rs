//! Opens a folder that a run wrote.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use polars::prelude::DataFrame;
use serde::de::DeserializeOwned;
use tracekin_ingest::EventLog;
use tracekin_model::text::printable;

use crate::error::shown;
use crate::export::files;
use crate::model::Model;
use crate::output::{Output, finish_interrupted_move};
use crate::record::FORMAT_VERSION;
use crate::{Error, RunRecord};

/// A run's folder, of this release or an earlier one.
#[derive(Debug)]
pub struct RunFolder {
    path: PathBuf,
    record: RunRecord,
}

/// A run's log, with the cluster of each case.
pub(crate) struct Labelled {
    pub log: EventLog,
    pub clusters: Vec<i32>,
}

impl RunFolder {
    /// Opens it.
    ///
    /// # Errors
    /// It is no run's folder, is damaged, or is from a later release.
    pub fn open(path: &Path) -> Result<Self, Error> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            format_version: u64,
        }
        finish_interrupted_move(path)?;
        if !path.join(files::RUN).is_file() {
            return Err(Error::Data(format!(
                "{} has no {}. Name a folder that `tracekin run` wrote.",
                shown(path),
                files::RUN
            )));
        }
        let Versioned { format_version } = read_json(&path.join(files::RUN))?;
        if format_version > FORMAT_VERSION {
            return Err(Error::Data(format!(
                "{} has format_version {format_version}, from a newer tracekin. This one reads up to {FORMAT_VERSION}: upgrade it.",
                shown(path)
            )));
        }
        Ok(Self { path: path.to_owned(), record: read_json(&path.join(files::RUN))? })
    }

    /// The content of its run.json.
    pub fn record(&self) -> &RunRecord {
        &self.record
    }

    /// Copies the run to another folder, with the care of any output.
    ///
    /// # Errors
    /// That would replace something, or writing fails.
    pub fn save(&self, folder: &Path, force: bool) -> Result<(), Error> {
        if self.path.join(files::CASES).is_dir() {
            return Err(Error::Data(format!(
                "{} is a partitioned run, which is saved already. Copy its folder.",
                shown(&self.path)
            )));
        }
        let names: Vec<&str> = files::OF_A_RUN.into_iter().filter(|name| self.path.join(name).is_file()).collect();
        let output = Output::prepare(folder, &names, force)?;
        for name in names {
            output.write(name, |file| Ok(io::copy(&mut File::open(self.path.join(name))?, file)?))?;
        }
        output.commit()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses an output folder whose new result would replace this run.
    pub(crate) fn protect_from(&self, output: &Path) -> Result<(), Error> {
        match (self.path.canonicalize(), output.canonicalize()) {
            (Ok(run), Ok(output)) if run == output => Err(Error::Exists(format!(
                "{} is the run's own folder. Write to another, such as one inside it.",
                shown(&self.path)
            ))),
            _ => Ok(()),
        }
    }

    pub(crate) fn model(&self) -> Result<Model, Error> {
        let path = self.path.join(files::MODEL);
        Some(read_json(&path)?)
            .filter(Model::is_consistent)
            .ok_or_else(|| damaged(&path, "its parts do not fit together"))
    }

    pub(crate) fn labelled_log(&self) -> Result<Labelled, Error> {
        let (cases_path, events_path) = (self.path.join(files::CASES), self.path.join(files::EVENTS));
        let cases = tracekin_ingest::read_parquet(&cases_path)?;
        let parts = |cases: &DataFrame| {
            let attributes =
                cases.get_column_names().into_iter().map(|name| name.as_str()).filter(|name| name.starts_with("case:"));
            let clusters = cases.column("cluster")?.i32()?.iter().map(|cluster| cluster.unwrap_or(-1)).collect();
            polars::prelude::PolarsResult::Ok((
                cases.select(["case_id", "events"].into_iter().chain(attributes))?,
                clusters,
            ))
        };
        let (cases, clusters) = parts(&cases).map_err(|error| damaged(&cases_path, &error.to_string()))?;
        let log = tracekin_ingest::restore(
            tracekin_ingest::read_parquet(&events_path)?,
            cases,
            &events_path.display().to_string(),
        )?;
        Ok(Labelled { log, clusters })
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let file = File::open(path).map_err(|error| damaged(path, &error.to_string()))?;
    serde_json::from_reader(BufReader::new(file)).map_err(|error| damaged(path, &error.to_string()))
}

fn damaged(path: &Path, cause: &str) -> Error {
    Error::Data(format!("{} is missing or damaged: {}. Restore it, or run again.", shown(path), printable(cause)))
}
