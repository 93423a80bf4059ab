//! How a clustering method declares itself, what it is given, and what it returns.

use tracekin_cluster::Dendrogram;

use crate::candidate::Candidate;
use crate::sample::Sample;
use crate::space::Space;
use crate::{Error, Options};

/// A run draws up to this many different samples from one seed.
pub(crate) const DRAWS_PER_SEED: u64 = 5;

/// One of the values of `--method`. Its flag's value, its Python type and its sentence in the report follow from this.
pub struct Method {
    /// That value.
    pub name: &'static str,
    /// Those of the settings that only some methods look at, such as `k` and `linkage`, which it does.
    pub settings: &'static [&'static str],
    /// Whether it minimises the loss, so that fits on different samples can be compared by it.
    pub minimises_loss: bool,
    /// Whether it clusters by the distance. Otherwise it looks at events and their attributes itself, needs no sample
    /// at any size, and the distance only picks its examples and scores it.
    pub uses_distance: bool,
    /// What it did, in sentences for the report.
    pub in_words: fn(&Options) -> String,
    /// The memory that it takes for a matrix over so many traces.
    pub(crate) bytes: fn(usize) -> u64,
    pub(crate) propose: fn(&mut Problem<'_>) -> Result<Proposal, Error>,
}

/// The traces to cluster, and how.
pub(crate) struct Problem<'a> {
    pub space: Space<'a>,
    pub options: Options,
    /// How many traces a matrix may be over. With all of them, the run is exact.
    pub sample_size: usize,
}

/// What a method found.
pub(crate) struct Proposal {
    /// One for each k, ascending.
    pub candidates: Vec<Candidate>,
    /// The traces among which missing medoids are chosen. It has a member of every cluster of every candidate.
    pub sample: Sample,
    /// The merges of the references, if the method has them.
    pub dendrogram: Option<Dendrogram>,
    /// What the reader of the result should know.
    pub warnings: Vec<String>,
}

impl Proposal {
    pub fn new(candidates: Vec<Candidate>, sample: Sample) -> Self {
        Self { candidates, sample, dendrogram: None, warnings: Vec::new() }
    }
}

impl Problem<'_> {
    /// The values of k to try, where the log has `available` of what a message calls `things`.
    pub fn values_of_k(&self, available: usize, things: &str) -> Result<Vec<usize>, Error> {
        match self.sample_size < available {
            true => self.options.k.within(self.sample_size, "sampled trace"),
            false => self.options.k.within(available, things),
        }
    }

    /// The sample with this number, which is below [`DRAWS_PER_SEED`], and the traces in `keep`.
    pub fn draw(&self, number: u64, keep: &[usize]) -> Sample {
        let seed = self.options.seed.wrapping_mul(DRAWS_PER_SEED).wrapping_add(number);
        Sample::draw(self.space.traces.counts(), self.sample_size, keep, seed)
    }
}
