//! What a case is counted by: each trace becomes a list of tokens, and each token belongs to a block.

use serde::{Deserialize, Serialize};
use tracekin_model::{AttributeKind, Traces};

use crate::bins::{Bins, Histograms};

/// Stands for the start before a case's first activity, and for the end after its last.
pub(crate) const BOUNDARY: u32 = u32::MAX;

// Each block's say, where the chain has 1. They were chosen on logs with known groups.

/// Tells parallel steps from a fixed order, and bridges a stray event. It mostly repeats the chain, so it is small.
const TWO_AFTER_SAY: f64 = 0.25;
/// A chain takes two processes with different steps for one choice at the start, and this block does not. With more
/// say, the branches of one process start to pass for groups.
const ACTIVITIES_SAY: f64 = 0.75;
/// Enough to part unrelated processes, while order still decides.
const ACTIVITIES_SAY_IN_FLOW: f64 = 0.25;
/// An event is in three blocks by its activity, whose says add up to 2. A category gets as much.
const CATEGORY_SAY: f64 = 2.0;
/// Measurements drift together within a case, and any cut through them would pass for groups.
const NUMBER_SAY: f64 = 0.5;
/// Counted once, a case attribute cannot make groups by itself, but only by going with something else.
const CASE_ATTRIBUTE_SAY: f64 = 1.0;
/// Counted once too. With more say, waits that have nothing to do with each other are cut into groups.
const WAIT_SAY: f64 = 1.0;
/// Keeps likelihoods finite in single precision, whatever weight an attribute is given.
const MAX_SAY: f64 = 1e6;

/// What a case is counted by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Blocks {
    /// Its steps, their order, and every attribute of the traces, by its weight. An attribute whose name starts with
    /// `case:` is read from the first event alone.
    #[default]
    Profile,
    /// Which step follows which, and no attribute.
    Flow,
    /// The `@wait` before each activity. Without that attribute all cases look alike.
    Timing,
}

/// One multinomial of a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Block {
    /// Which activities a case has.
    Activities,
    /// What follows this activity: a row of a Markov chain.
    After(u32),
    /// What comes two steps after this activity.
    TwoAfter(u32),
    /// The values of this attribute.
    Values(u32),
    /// The values of an attribute at an activity.
    ValuesAt(u32, u32),
}

impl Block {
    /// What an outcome counts for when one case has it so many times. Repeats are not fresh evidence, and how often
    /// an activity repeats is in the chain already.
    #[inline]
    pub fn damp(self, times: u32) -> f32 {
        if self == Self::Activities { 1.0 } else { (times as f32).sqrt() }
    }
}

/// A block, and one of its outcomes.
pub(crate) type Token = (Block, u32);

/// A token as one number, which is hashed and compared much faster.
#[inline]
pub(crate) fn key((block, outcome): Token) -> u128 {
    let (kind, first, second) = match block {
        Block::Activities => (0, 0, 0),
        Block::After(activity) => (1, activity, 0),
        Block::TwoAfter(activity) => (2, activity, 0),
        Block::Values(index) => (3, index, 0),
        Block::ValuesAt(index, activity) => (4, index, activity),
    };
    [kind, first, second, outcome].into_iter().fold(0, |key, part| key << 32 | u128::from(part))
}

/// Anything that lists the tokens of a trace, repeats included.
pub(crate) trait TokenSource {
    fn tokens(&self, trace: usize, emit: impl FnMut(Token));
}

/// An attribute that is counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    /// Its position among the attributes of the traces.
    pub index: u32,
    say: f64,
    is_per_case: bool,
    /// Only a number has bins.
    bins: Option<Bins>,
}

impl Column {
    /// None for an attribute that `blocks` leaves out.
    fn new(traces: &Traces, weights: &[u32], blocks: Blocks, index: usize) -> Option<Self> {
        let attribute = &traces.attributes()[index];
        let (is_number, is_per_case) = (attribute.kind == AttributeKind::Number, attribute.name.starts_with("case:"));
        // The default weight is 1 over the number of attributes.
        let emphasis = attribute.weight * traces.attributes().len() as f64;
        let say = match blocks {
            Blocks::Profile if is_per_case => emphasis * CASE_ATTRIBUTE_SAY,
            Blocks::Profile if is_number => emphasis * NUMBER_SAY,
            Blocks::Profile => emphasis * CATEGORY_SAY,
            Blocks::Timing if attribute.name == "@wait" => WAIT_SAY,
            Blocks::Timing | Blocks::Flow => 0.0,
        };
        let mut column =
            (say > 0.0).then(|| Self { index: index as u32, say: say.min(MAX_SAY), is_per_case, bins: None })?;
        if is_number {
            let mut histograms = Histograms::default();
            for (trace, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight > 0) {
                column.present(traces, trace).for_each(|(place, value)| histograms.add(place, value, weight));
            }
            column.bins = Some(histograms.bins());
        }
        Some(column)
    }

    /// The values that a trace has, each with its place: the event's activity, or 0 for a case attribute.
    #[inline]
    fn present(&self, traces: &Traces, trace: usize) -> impl Iterator<Item = (u32, f64)> {
        let events = traces.trace(trace).iter().take(if self.is_per_case { 1 } else { usize::MAX });
        events.filter_map(move |&event| {
            let value = *traces.values(event).get(self.index as usize).filter(|&&value| value != 0.0)?;
            Some((if self.is_per_case { 0 } else { traces.activity(event) }, value))
        })
    }

    /// The same with each value as an outcome: a category's code or a number's bin.
    #[inline]
    pub fn outcomes(&self, traces: &Traces, trace: usize) -> impl Iterator<Item = (u32, u32)> {
        self.present(traces, trace).filter_map(|(place, value)| match &self.bins {
            Some(bins) => Some((place, bins.bin(place, value)?)),
            None => Some((place, value as u32)),
        })
    }

    pub fn is_number(&self) -> bool {
        self.bins.is_some()
    }
}

/// Turns traces into tokens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tokeniser {
    blocks: Blocks,
    pub columns: Vec<Column>,
}

impl Tokeniser {
    /// # Panics
    /// There is not one weight for each trace.
    pub fn new(traces: &Traces, weights: &[u32], blocks: Blocks) -> Self {
        assert_eq!(weights.len(), traces.len(), "there must be one weight for each trace");
        let columns = (0..traces.attributes().len()).filter_map(|index| Column::new(traces, weights, blocks, index));
        Self { blocks, columns: columns.collect() }
    }

    pub fn is_consistent(&self) -> bool {
        self.columns.iter().all(|column| (0.0..=MAX_SAY).contains(&column.say))
    }

    /// The factor on a block's log-likelihood.
    pub fn say(&self, block: Block) -> f64 {
        match block {
            Block::Activities if self.blocks == Blocks::Flow => ACTIVITIES_SAY_IN_FLOW,
            Block::Activities => ACTIVITIES_SAY,
            Block::After(_) => 1.0,
            Block::TwoAfter(_) => TWO_AFTER_SAY,
            Block::Values(index) | Block::ValuesAt(index, _) => {
                self.columns.iter().find(|column| column.index == index).map_or(0.0, |column| column.say)
            }
        }
    }

    /// `running` says that the cases are unfinished.
    pub fn read<'a>(&'a self, traces: &'a Traces, running: bool) -> Cases<'a> {
        Cases { tokeniser: self, traces, running }
    }
}

/// Traces as a [`Tokeniser`] reads them.
pub(crate) struct Cases<'a> {
    tokeniser: &'a Tokeniser,
    traces: &'a Traces,
    running: bool,
}

impl TokenSource for Cases<'_> {
    #[inline]
    fn tokens(&self, trace: usize, mut emit: impl FnMut(Token)) {
        if self.tokeniser.blocks != Blocks::Timing {
            let (mut second_last, mut last) = (None, BOUNDARY);
            for step in self.traces.variant(trace).chain((!self.running).then_some(BOUNDARY)) {
                emit((Block::After(last), step));
                if let Some(second_last) = second_last {
                    emit((Block::TwoAfter(second_last), step));
                }
                // An unfinished case has only early activities, which would draw it to the clusters of short cases.
                if step != BOUNDARY && !self.running {
                    emit((Block::Activities, step));
                }
                (second_last, last) = (Some(last), step);
            }
        }
        for column in &self.tokeniser.columns {
            for (place, outcome) in column.outcomes(self.traces, trace) {
                // A number is high or low only for its activity, but a person is the same one everywhere.
                let block =
                    if column.is_number() { Block::ValuesAt(column.index, place) } else { Block::Values(column.index) };
                emit((block, outcome));
            }
        }
    }
}
