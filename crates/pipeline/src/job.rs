//! What all commands share: checked settings, threads, and the stages that read and encode a log.

use std::path::Path;
use std::sync::Arc;

use tracekin_fit::Machine;
use tracekin_ingest::{EncodeOptions, Encoding, EventLog, Learnt, Reading};
use tracekin_model::text::{self, quote};
use tracekin_model::{Allowance, Progress};
use tracekin_ssdld::{Backend, CostKind, Distance};

use crate::encoded::EncodedLog;
use crate::settings::unknown_activities;
use crate::store::Output;
use crate::{Error, Settings, Source, memory};

/// What messages call a log that has no file.
const FRAME_NAME: &str = "the table";

/// Checked settings, ready to carry out commands.
pub struct Job<'a> {
    pub(crate) settings: Settings,
    pub(crate) distance: Distance,
    pub(crate) backend: Backend,
    pub(crate) progress: &'a dyn Progress,
    pool: Arc<rayon::ThreadPool>,
}

impl<'a> Job<'a> {
    /// Reads the cost file, picks the kernel by `TRACEKIN_SIMD` or the CPU, and starts the threads.
    ///
    /// # Errors
    /// The settings do not fit together.
    pub fn new(settings: Settings, progress: &'a dyn Progress) -> Result<Self, Error> {
        settings.check()?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.resources.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| {
            Error::Setting(format!("the threads could not be started ({error}). Give a lower --threads."))
        })?;
        Ok(Self { distance: settings.load_distance()?, backend: backend()?, settings, progress, pool: pool.into() })
    }

    /// A job with other settings of the same distance, on the same threads.
    pub(crate) fn with<'p>(&self, settings: Settings, progress: &'p dyn Progress) -> Job<'p> {
        Job { settings, distance: self.distance.clone(), backend: self.backend, progress, pool: self.pool.clone() }
    }

    /// Reads a log, with no encoding.
    ///
    /// # Errors
    /// The log cannot be read.
    pub fn read(&self, source: Source) -> Result<EventLog, Error> {
        self.in_pool(|| self.read_like(source, &Reading::default()))
    }

    /// Reads a log as an earlier one was read, wherever this job's settings are silent.
    pub(crate) fn read_like(&self, source: Source, reading: &Reading) -> Result<EventLog, Error> {
        let options = &self.settings.input.options;
        Ok(match source {
            Source::Path(path) => tracekin_ingest::read_like(&path, options, reading, self.progress)?,
            Source::Frame(frame) => tracekin_ingest::read_frame_like(frame, FRAME_NAME, options, reading)?,
        })
    }

    /// Does some work on this job's threads.
    #[doc(hidden)]
    pub fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    /// Starts a result in `folder`, which must not take the place of any of `inputs`.
    pub(crate) fn output<'p>(
        &self,
        folder: &Path,
        names: &[&str],
        inputs: impl IntoIterator<Item = &'p Path>,
    ) -> Result<Output, Error> {
        Output::prepare(folder, names, self.settings.output.force, inputs)
    }

    /// The memory that distances may take while `log` is held.
    pub(crate) fn allowance(&self, log: Option<&EventLog>) -> Allowance {
        memory::allowance(self.settings.resources.memory, log)
    }

    pub(crate) fn machine(&self, log: Option<&EventLog>) -> Machine<'a> {
        Machine { backend: self.backend, allowance: self.allowance(log), progress: self.progress }
    }

    /// Reads a log and encodes it as the settings say.
    pub(crate) fn read_encoded(&self, source: Source) -> Result<EncodedLog, Error> {
        Ok(self.encode(self.read(source)?, &self.settings.encode_options())?.0)
    }

    /// Encodes a log by what is learnt from the log itself.
    pub(crate) fn encode(
        &self,
        log: impl Into<Arc<EventLog>>,
        options: &EncodeOptions,
    ) -> Result<(EncodedLog, Learnt), Error> {
        let log = log.into();
        self.progress.begin("Encoding events", 0);
        let learnt = self.learn(&log, options)?;
        let mut encoded = EncodedLog::new(log, &learnt.encoding)?;
        encoded.warnings = self.with_setting_warnings(encoded.log.warnings(), encoded.log.activities());
        self.progress.advance(0)?;
        Ok((encoded, learnt))
    }

    pub(crate) fn learn(&self, log: &EventLog, options: &EncodeOptions) -> Result<Learnt, Error> {
        let of_waits = self.settings.clusters_waits();
        if of_waits && log.times().iter().all(Option::is_none) {
            let log = text::printable(log.name());
            return Err(Error::Data(format!(
                "--blocks timing counts waits, but {log} has no times. Name them with --time-column."
            )));
        }
        let mut learnt = Encoding::learn(log, options)?;
        let waits = learnt.choices.iter_mut().filter(|choice| of_waits && choice.used);
        waits.for_each(|choice| choice.reason = "counted by --blocks timing".into());
        if let Some(reason) = self.settings.objection_to_attributes() {
            let usable = learnt.choices.iter_mut().filter(|choice| choice.descriptive && !choice.used);
            usable.for_each(|choice| choice.reason = reason.into());
        }
        Ok(learnt)
    }

    /// A log's warnings, and those about settings that do nothing on a log with these activities.
    pub(crate) fn with_setting_warnings(&self, of_log: &[String], activities: &[String]) -> Vec<String> {
        let of_costs = unknown_activities(self.distance.metric.costs.table.activities(), activities, "The cost file");
        [&self.settings.without_effect(), of_log, &of_costs].concat()
    }

    /// The warning that a matrix is the mean of both directions, where those differ.
    pub(crate) fn symmetry_warning(&self) -> Option<String> {
        let metric = &self.distance.metric;
        (metric.family.cost_kind == CostKind::Table && !metric.costs.table.is_symmetric())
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
