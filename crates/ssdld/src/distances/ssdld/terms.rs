//! The attributes that can differ between two events of one activity, ready for the kernel.
//!
//! Most attributes belong to a few activities: a lab result has one value, not the thirty of a
//! registration. Leaving the constant ones out shortens most costs to a term or two.

use foldhash::HashMap;
use tracekin_model::{AttributeKind, Traces};

use crate::costs::EventCost;

pub(super) struct Terms {
    /// Per event: its numbers, weighted and scaled, as `f32` bits, then its category codes.
    values: Vec<i32>,
    offsets: Vec<usize>,
    /// Per activity: what each differing category adds, before any square root.
    category_weights: Vec<Vec<f32>>,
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

        let mut codes: HashMap<u64, i32> = HashMap::default();
        let (mut values, mut offsets) = (Vec::new(), vec![0]);
        for event in 0..traces.distinct_events() as u32 {
            for &attribute in &varying[traces.activity(event) as usize] {
                let (value, unused_code) = (traces.values(event)[attribute], codes.len() as i32);
                values.push(match attributes[attribute].kind {
                    AttributeKind::Category => value as i32,
                    AttributeKind::Number if is_code(attribute) => *codes.entry(value.to_bits()).or_insert(unused_code),
                    AttributeKind::Number => ((value * factor(attribute)) as f32).to_bits() as i32,
                });
            }
            offsets.push(values.len());
        }
        let weight = |&attribute: &usize| factor(attribute).powi(if euclidean { 2 } else { 1 }) as f32;
        let weights =
            |attributes: &Vec<usize>| attributes.iter().filter(|&&attribute| is_code(attribute)).map(weight).collect();
        Self {
            values,
            offsets,
            category_weights: varying.iter().map(weights).collect(),
            is_euclidean: euclidean,
            most: varying.iter().map(Vec::len).max().unwrap_or(0),
        }
    }

    #[inline(always)]
    pub fn values(&self, event: u32) -> &[i32] {
        &self.values[self.offsets[event as usize]..self.offsets[event as usize + 1]]
    }

    #[inline(always)]
    pub fn category_weights(&self, activity: u32) -> &[f32] {
        &self.category_weights[activity as usize]
    }

    /// The most terms that any activity has.
    #[inline(always)]
    pub fn most(&self) -> usize {
        self.most
    }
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
