//! The attributes that can differ between two events of one activity, ready for the kernel.
//!
//! Most attributes belong to a few activities: a lab result has one value, not the thirty of a
//! registration. Leaving the constant ones out shortens most costs to a term or two.

use foldhash::HashMap;
use tracekin_model::{AttributeKind, Traces};

use crate::costs::EventCost;

/// How the categories of one activity's events count. Weights are what a difference adds, before any square root.
pub(super) enum Categories {
    /// There are no numbers, and all categories weigh the same. Each term then holds two codes of 16 bits, and the
    /// kernel only counts those that differ.
    Paired { weight: f32 },
    /// Each of the last terms is one code.
    Weighted(Vec<f32>),
}

pub(super) struct Terms {
    /// Per event: its numbers, weighted and scaled, as `f32` bits, then its category codes, which share a word if they
    /// are [`Categories::Paired`].
    values: Vec<i32>,
    offsets: Vec<usize>,
    /// Per activity.
    categories: Vec<Categories>,
    most: usize,
    pub is_euclidean: bool,
}

impl Terms {
    /// `scale` is the number of fixed-point units in a cost of 1.
    pub fn new(traces: &Traces, event_cost: EventCost, scale: f64) -> Self {
        let attributes = traces.attributes();
        let is_code = |attribute: usize| {
            event_cost == EventCost::Hamming || attributes[attribute].kind == AttributeKind::Category
        };
        let mut varying = varying_attributes(traces);
        varying.iter_mut().for_each(|attributes| attributes.sort_by_key(|&attribute| is_code(attribute)));
        let euclidean = event_cost == EventCost::Euclidean;
        let factor = |attribute: usize| scale * event_cost.factor(attributes[attribute].weight);

        let weight = |&attribute: &usize| factor(attribute).powi(if euclidean { 2 } else { 1 }) as f32;
        let is_short = short_categories(traces);
        let categories = |attributes: &Vec<usize>| {
            let weights: Vec<f32> = attributes.iter().filter(|&&attribute| is_code(attribute)).map(weight).collect();
            match attributes.iter().all(|&attribute| is_short[attribute]) && adds_up_as_a_product(&weights) {
                true => Categories::Paired { weight: weights[0] },
                false => Categories::Weighted(weights),
            }
        };
        let categories: Vec<Categories> = varying.iter().map(categories).collect();

        let mut codes: HashMap<u64, i32> = HashMap::default();
        let (mut values, mut offsets, mut terms) = (Vec::new(), vec![0], Vec::new());
        for event in 0..traces.distinct_events() as u32 {
            let activity = traces.activity(event) as usize;
            terms.clear();
            for &attribute in &varying[activity] {
                let (value, unused_code) = (traces.values(event)[attribute], codes.len() as i32);
                terms.push(match attributes[attribute].kind {
                    AttributeKind::Category => value as i32,
                    AttributeKind::Number if is_code(attribute) => *codes.entry(value.to_bits()).or_insert(unused_code),
                    AttributeKind::Number => ((value * factor(attribute)) as f32).to_bits() as i32,
                });
            }
            match categories[activity] {
                Categories::Paired { .. } => {
                    values.extend(terms.chunks(2).map(|pair| pair[0] | pair.get(1).map_or(0, |code| code << 16)))
                }
                Categories::Weighted(_) => values.extend(&terms),
            }
            offsets.push(values.len());
        }
        let most = offsets.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        Self { values, offsets, categories, is_euclidean: euclidean, most }
    }

    #[inline(always)]
    pub fn values(&self, event: u32) -> &[i32] {
        &self.values[self.offsets[event as usize]..self.offsets[event as usize + 1]]
    }

    #[inline(always)]
    pub fn categories(&self, activity: u32) -> &Categories {
        &self.categories[activity as usize]
    }

    /// The most terms that any activity has.
    #[inline(always)]
    pub fn most(&self) -> usize {
        self.most
    }
}

/// For each attribute, whether it is a category whose codes fit 16 bits.
fn short_categories(traces: &Traces) -> Vec<bool> {
    let mut is_short: Vec<bool> =
        traces.attributes().iter().map(|attribute| attribute.kind == AttributeKind::Category).collect();
    for event in 0..traces.distinct_events() as u32 {
        let codes = is_short.iter_mut().zip(traces.values(event));
        codes.for_each(|(is_short, code)| *is_short &= (0.0..=u16::MAX.into()).contains(code));
    }
    is_short
}

/// Whether there are equal weights, any number of which add up to the very bits of that multiple. Counting then
/// changes no distance.
fn adds_up_as_a_product(weights: &[f32]) -> bool {
    let mut sum = 0.0;
    (1..=i16::MAX as usize).contains(&weights.len())
        && weights.iter().zip(1..).all(|(&weight, count)| {
            sum += weight;
            weight == weights[0] && sum == count as f32 * weight
        })
}

/// For each activity, the attributes that count and are not the same in all of its events.
fn varying_attributes(traces: &Traces) -> Vec<Vec<usize>> {
    let attributes = traces.attributes();
    let mut first_event = vec![None; traces.activities().len()];
    let mut varies = vec![vec![false; attributes.len()]; traces.activities().len()];
    for event in 0..traces.distinct_events() as u32 {
        let activity = traces.activity(event) as usize;
        let first = traces.values(*first_event[activity].get_or_insert(event));
        for ((varies, first), value) in varies[activity].iter_mut().zip(first).zip(traces.values(event)) {
            *varies |= first != value;
        }
    }
    let counting = |varies: Vec<bool>| {
        (0..attributes.len()).filter(|&index| varies[index] && attributes[index].weight > 0.0).collect()
    };
    varies.into_iter().map(counting).collect()
}
