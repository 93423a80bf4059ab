//! What all commands share: checked settings, threads, and a log that is read and encoded.

use std::path::{Path, PathBuf};
use std::time::Instant;

use polars::prelude::DataFrame;
use tracekin_ingest::{AttributeChoice, EncodeOptions, Encoding, EventLog, InputOptions};
use tracekin_model::text::{self, quote};
use tracekin_model::{Collapsed, Progress, Traces};
use tracekin_ssdld::{Backend, Distance, Metric};

use crate::settings::{DistanceName, unknown_activities};
use crate::{Error, Settings};

/// Where a log comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// An XES, CSV or Parquet file, or a folder of Parquet files.
    Path(PathBuf),
    /// A table with one row per event.
    Frame(DataFrame),
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::Path(path.as_ref().to_owned())
    }
}

/// Checked settings, ready to carry out commands.
pub struct Job<'a> {
    pub(crate) settings: Settings,
    pub(crate) distance: Distance,
    pub(crate) backend: Backend,
    pub(crate) progress: &'a dyn Progress,
    /// One that was learnt elsewhere, in place of the log's own.
    pub(crate) encoding: Option<Encoding>,
    pool: rayon::ThreadPool,
}

impl<'a> Job<'a> {
    /// Reads the cost file, picks the kernel by `TRACEKIN_SIMD` or the CPU, and starts the threads.
    ///
    /// # Errors
    /// The settings do not fit together.
    pub fn new(settings: Settings, progress: &'a dyn Progress) -> Result<Self, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.resources.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| {
            Error::Setting(format!("the threads could not be started ({error}). Give a lower --threads."))
        })?;
        Ok(Self { distance: settings.load_distance()?, backend: backend()?, settings, progress, encoding: None, pool })
    }

    /// Reads a log, with no encoding.
    ///
    /// # Errors
    /// The log cannot be read.
    pub fn read(&self, source: Source) -> Result<EventLog, Error> {
        self.in_pool(|| self.read_with(source, &self.settings.input.options))
    }

    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    pub(crate) fn read_with(&self, source: Source, options: &InputOptions) -> Result<EventLog, Error> {
        Ok(match source {
            Source::Path(path) => tracekin_ingest::read(&path, options, self.progress)?,
            Source::Frame(frame) => tracekin_ingest::read_frame(frame, "the table", options)?,
        })
    }

    /// Reads a log and encodes it as the settings say.
    pub(crate) fn prepare(&self, source: Source) -> Result<Prepared, Error> {
        let started = Instant::now();
        let log = self.read_with(source, &self.settings.input.options)?;
        let read_seconds = started.elapsed().as_secs_f64();
        Ok(Prepared { read_seconds, ..self.encode(log, &self.settings.encode_options())? })
    }

    pub(crate) fn encode(&self, log: EventLog, options: &EncodeOptions) -> Result<Prepared, Error> {
        let started = Instant::now();
        self.progress.begin("Encoding events", 0);
        let mut learnt = Encoding::learn(&log, options)?;
        if let Some(encoding) = &self.encoding {
            let used = encoding.attributes();
            let added = learnt
                .choices
                .iter_mut()
                .filter(|choice| !choice.used && used.iter().any(|attribute| attribute.name == choice.name));
            added.for_each(|choice| (choice.used, choice.reason) = (true, "varies outside the sample".into()));
            learnt.encoding = encoding.clone();
        }
        if self.settings.distance.distance != DistanceName::Ssdld {
            let usable = learnt.choices.iter_mut().filter(|choice| choice.descriptive);
            usable.for_each(|choice| choice.reason = "this distance compares activities only".into());
        }
        let Collapsed { traces, trace_of_case } = learnt.encoding.apply(&log)?.collapsed;
        let mut warnings = [self.settings.without_effect(), log.warnings().to_vec()].concat();
        if let Metric::Weighted(costs) = &self.distance.metric {
            warnings.extend(unknown_activities(costs.activities(), log.activities(), "The cost file"));
        }
        self.progress.advance(0)?;
        let encode_seconds = started.elapsed().as_secs_f64();
        Ok(Prepared {
            log,
            encoding: learnt.encoding,
            choices: learnt.choices,
            traces,
            trace_of_case,
            warnings,
            read_seconds: 0.0,
            encode_seconds,
        })
    }

    /// The warning that a matrix is the mean of both directions, where those differ.
    pub(crate) fn symmetry_warning(&self) -> Option<String> {
        let is_lopsided = matches!(&self.distance.metric, Metric::Weighted(costs) if !costs.is_symmetric());
        is_lopsided
            .then(|| "The costs are asymmetric, so each distance here is the mean of both directions.".to_owned())
    }
}

fn backend() -> Result<Backend, Error> {
    let wanted = std::env::var_os("TRACEKIN_SIMD").unwrap_or_default().to_string_lossy().to_lowercase();
    let available = Backend::available();
    available.iter().copied().find(|backend| wanted.is_empty() || backend.name() == wanted).ok_or_else(|| {
        let names = text::list(available.iter().map(|backend| backend.name()), 4);
        Error::Setting(format!(
            "TRACEKIN_SIMD is {}, which this CPU does not run. Unset it, or choose from {names}.",
            quote(&wanted)
        ))
    })
}

/// A log with its distinct traces.
pub(crate) struct Prepared {
    pub log: EventLog,
    pub encoding: Encoding,
    pub choices: Vec<AttributeChoice>,
    pub traces: Traces,
    pub trace_of_case: Vec<u32>,
    pub warnings: Vec<String>,
    pub read_seconds: f64,
    pub encode_seconds: f64,
}

impl Prepared {
    pub fn require_cases(self) -> Result<Self, Error> {
        if self.traces.is_empty() {
            return Err(Error::Data(format!(
                "{} has no cases, so there is nothing to compare. Check the export.",
                text::printable(self.log.name())
            )));
        }
        Ok(self)
    }

    /// The case that stands for each trace: the one with the least id, whatever the order of the file.
    pub fn representatives(&self) -> Vec<usize> {
        representatives(&self.log, &self.trace_of_case, self.traces.len())
    }

    pub fn find_case(&self, id: &str) -> Result<usize, Error> {
        let ids = self.log.case_ids();
        ids.iter().position(|other| other == id).ok_or_else(|| {
            let near = text::nearest(id, ids.iter().map(String::as_str), 3);
            let advice = match near[..] {
                [] => format!("Its ids look like {}.", text::list(ids.iter().take(3).map(String::as_str), 3)),
                _ => format!("Did you mean one of {}?", text::list(near, 3)),
            };
            Error::Data(format!("{} has no case {}. {advice}", text::printable(self.log.name()), quote(id)))
        })
    }

    /// Words a failure of the distances in terms of cases.
    pub fn explain(&self, error: tracekin_ssdld::Error) -> Error {
        match error {
            tracekin_ssdld::Error::Cancelled(cancelled) => cancelled.into(),
            tracekin_ssdld::Error::Infinite(a, b) => {
                let representatives = self.representatives();
                infinitely_far(&self.log.case_ids()[representatives[a]], &self.log.case_ids()[representatives[b]])
            }
            tracekin_ssdld::Error::Memory(cause) => Error::TooLarge(format!(
                "the system refused the memory for the matrix ({cause}). Cluster a sample with --sample N."
            )),
            other => Error::TooLarge(format!("{other}. Compare shorter cases.")),
        }
    }
}

pub(crate) fn infinitely_far(a: &str, b: &str) -> Error {
    Error::Data(format!(
        "the costs forbid every way to edit between the cases {} and {}. Replace an inf with a large cost.",
        quote(a),
        quote(b)
    ))
}

pub(crate) fn representatives(log: &EventLog, trace_of_case: &[u32], traces: usize) -> Vec<usize> {
    let mut chosen = vec![usize::MAX; traces];
    for (case, (id, &trace)) in log.case_ids().iter().zip(trace_of_case).enumerate() {
        let slot = &mut chosen[trace as usize];
        if log.case_ids().get(*slot).is_none_or(|other| id < other) {
            *slot = case;
        }
    }
    chosen
}
