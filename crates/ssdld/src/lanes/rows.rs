//! A cache of cost rows.
//!
//! The costs of one event against every position of a block are a row of vectors. Real logs repeat
//! their events, so the rows of a tile's commonest events are computed once per block.

use foldhash::HashMap;

use super::ROWS_PER_PASS;

/// Cached rows should stay in the CPU's caches: past that, computing a row beats loading it.
const CACHE_BYTES: usize = 2 << 20;
/// A pass needs its own rows and the one before.
const SCRATCH_ROWS: usize = (ROWS_PER_PASS + 1).next_power_of_two();

/// Computes the costs of an event against the loaded block.
pub(crate) trait RowSource<V> {
    fn compute(&self, event: u32, row: &mut [V]);
}

/// An event of one of the tile's traces.
#[derive(Clone, Copy)]
pub(crate) struct Ranked {
    pub event: u32,
    /// Its place by frequency in the tile, or `u32::MAX` if it occurs only once.
    rank: u32,
}

/// The traces of a tile's rows.
pub(crate) struct RankedTraces {
    offsets: Vec<usize>,
    events: Vec<Ranked>,
}

impl RankedTraces {
    #[inline(always)]
    pub fn get(&self, row: usize) -> &[Ranked] {
        &self.events[self.offsets[row]..self.offsets[row + 1]]
    }
}

pub(crate) struct RowCache<V> {
    /// A blank row, the scratch rows, then the cached ones.
    vectors: Vec<V>,
    computed: Vec<bool>,
    repeated_events: usize,
    width: usize,
    next_scratch: usize,
}

impl<V: Copy> RowCache<V> {
    /// Where a row of `blank` vectors is.
    pub const BLANK: usize = 0;

    pub fn new<'a>(traces: impl Iterator<Item = &'a [u32]> + Clone) -> (Self, RankedTraces) {
        let mut ranks: HashMap<u32, u32> = HashMap::default();
        traces.clone().flatten().for_each(|&event| *ranks.entry(event).or_default() += 1);
        let mut repeated: Vec<(u32, u32)> = ranks.drain().filter(|&(_, count)| count > 1).collect();
        repeated.sort_unstable_by_key(|&(event, count)| (std::cmp::Reverse(count), event));
        ranks.extend(repeated.iter().zip(0..).map(|(&(event, _), rank)| (event, rank)));

        let mut ranked = RankedTraces { offsets: vec![0], events: Vec::new() };
        for trace in traces {
            let rank = |event| ranks.get(event).copied().unwrap_or(u32::MAX);
            ranked.events.extend(trace.iter().map(|event| Ranked { event: *event, rank: rank(event) }));
            ranked.offsets.push(ranked.events.len());
        }
        let cache = Self {
            vectors: Vec::new(),
            computed: Vec::new(),
            repeated_events: repeated.len(),
            width: 0,
            next_scratch: 0,
        };
        (cache, ranked)
    }

    /// Forgets all rows, for a new block of `width` positions.
    #[inline(always)]
    pub fn reset(&mut self, width: usize, blank: V) {
        let cached = self.repeated_events.min(CACHE_BYTES / (width.max(1) * size_of::<V>()));
        self.width = width;
        self.computed.clear();
        self.computed.resize(cached, false);
        self.vectors.resize(self.vectors.len().max((1 + SCRATCH_ROWS + cached) * width), blank);
        self.vectors[..width].fill(blank);
    }

    /// Where an event's row is. It stays there for this pass and the next.
    #[inline(always)]
    pub fn locate(&mut self, event: Ranked, source: &impl RowSource<V>) -> usize {
        let (index, ready) = match self.computed.get_mut(event.rank as usize) {
            Some(computed) => (1 + SCRATCH_ROWS + event.rank as usize, std::mem::replace(computed, true)),
            None => {
                self.next_scratch = (self.next_scratch + 1) % SCRATCH_ROWS;
                (1 + self.next_scratch, false)
            }
        };
        let start = index * self.width;
        if !ready {
            source.compute(event.event, &mut self.vectors[start..start + self.width]);
        }
        start
    }

    #[inline(always)]
    pub fn row(&self, start: usize, width: usize) -> &[V] {
        &self.vectors[start..][..width]
    }
}
