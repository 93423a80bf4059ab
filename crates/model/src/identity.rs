//! What makes two traces the same, when they are not in one set of [`Traces`].

use serde::{Deserialize, Serialize};

use crate::Traces;

/// Unlike a hash table's, this hash is the same on every machine and in every release.
pub fn stable_hash(words: impl IntoIterator<Item = u64>) -> u64 {
    let mix = |state: u64| (state ^ state >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let state = words
        .into_iter()
        .fold(0xcbf2_9ce4_8422_2325_u64, |state, word| (state ^ word ^ state >> 29).wrapping_mul(0x100_0000_01b3));
    mix(mix(state)).rotate_left(32)
}

/// One trace on its own. Those of one encoding compare and sort as they would in one set of [`Traces`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LoneTrace {
    length: usize,
    activities: Vec<u32>,
    /// The bits of each event's values.
    values: Vec<Vec<u64>>,
}

impl LoneTrace {
    /// A copy of one of `traces`.
    pub fn new(traces: &Traces, trace: usize) -> Self {
        let bits = |&event: &u32| traces.values(event).iter().map(|value| value.to_bits()).collect();
        Self {
            length: traces.trace(trace).len(),
            activities: traces.variant(trace).collect(),
            values: traces.trace(trace).iter().map(bits).collect(),
        }
    }

    /// Each event's activity and values.
    pub fn events(&self) -> impl Iterator<Item = (u32, Vec<f64>)> {
        let values = self.values.iter().map(|bits| bits.iter().copied().map(f64::from_bits).collect());
        self.activities.iter().copied().zip(values)
    }
}

/// For each trace, a hash that an equal trace of the same encoding has too.
pub fn fingerprints(traces: &Traces) -> Vec<u64> {
    // Hashing each value alone spreads its high bits, where floats differ, before they are combined.
    let of_event = |event| {
        let values = traces.values(event).iter().map(|value| stable_hash([value.to_bits()]));
        stable_hash(values.chain([traces.activity(event).into()]))
    };
    let of_events: Vec<u64> = (0..traces.distinct_events() as u32).map(of_event).collect();
    let of_trace = |trace| stable_hash(traces.trace(trace).iter().map(|&event| of_events[event as usize]));
    (0..traces.len()).map(of_trace).collect()
}
