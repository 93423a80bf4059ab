use rand::prelude::*;
use rand_pcg::Pcg64;
use serde_json::json;
use tracekin_model::{Attribute, AttributeKind, Traces, TracesBuilder};
use tracekin_ssdld::{CostKind, EventCost, FAMILIES, Metric, SsdldCosts};

pub const EVENT_COSTS: [EventCost; 3] = [EventCost::Euclidean, EventCost::Manhattan, EventCost::Hamming];

pub fn named(name: &str) -> Metric {
    Metric::named(name).unwrap()
}

pub fn ssdld(event_cost: EventCost, activity_weight: f64, swap_cost: f64) -> Metric {
    let mut metric = named("ssdld");
    metric.costs.events = SsdldCosts::new(event_cost, activity_weight, swap_cost).unwrap();
    metric
}

pub fn weighted(costs: serde_json::Value) -> Metric {
    let mut metric = named("weighted");
    metric.costs.table = serde_json::from_value(costs).unwrap();
    metric
}

pub fn activity_metrics() -> Vec<Metric> {
    let costs = json!({
        "default": {"insert": 0.7, "substitute": 1.3},
        "insert": {"a0": 0, "a2": 3},
        "delete": {"a1": 0.1},
        "substitute": {"a0": {"a1": 0.2, "a2": "inf"}, "a1": {"a0": 5}},
    });
    let mut metrics = vec![weighted(costs)];
    let at_unit_costs = FAMILIES.iter().filter(|family| family.cost_kind == CostKind::Unit);
    metrics.extend(at_unit_costs.map(|family| named(family.name)));
    metrics.extend([0.0, 0.5, 0.123_456_789, 9.0].map(|swap_cost| ssdld(EventCost::Euclidean, 1.5, swap_cost)));
    metrics
}

pub fn attribute_metrics() -> Vec<Metric> {
    let settings = [(1.0, 0.0), (0.0, 0.0), (0.3, 0.5)];
    EVENT_COSTS.iter().flat_map(|&cost| settings.map(|(weight, swap)| ssdld(cost, weight, swap))).collect()
}

/// One trace of each length, and a near copy of it. Few distinct values make ties common.
pub fn random_traces(seed: u64, lengths: &[usize], alphabet: u32, attributes: usize, magnitude: f64) -> Traces {
    let mut rng = Pcg64::seed_from_u64(seed);
    let kind = |index: usize| [AttributeKind::Number, AttributeKind::Category][index % 2];
    let attribute =
        |index| Attribute { name: format!("x{index}"), kind: kind(index), weight: [0.5, 0.25, 2.0, 0.0][index % 4] };
    let names = (0..alphabet).map(|activity| format!("a{activity}")).collect();
    let mut builder = TracesBuilder::new(names, (0..attributes).map(attribute).collect());
    let event = |rng: &mut Pcg64| {
        let activity = rng.random_range(0..alphabet);
        let value = |index| match kind(index) {
            _ if index as u32 == activity => 0.0,
            AttributeKind::Number if rng.random_bool(0.2) => rng.random_range(-1.0..1.0) * magnitude,
            _ => f64::from(rng.random_range(0..3u8)),
        };
        (activity, (0..attributes).map(value).collect::<Vec<f64>>())
    };
    for &length in lengths {
        let mut events: Vec<_> = (0..length).map(|_| event(&mut rng)).collect();
        for _ in 0..2 {
            events.iter().for_each(|(activity, values)| builder.push_event(*activity, values));
            builder.end_case(1);
            for position in 1..length {
                match rng.random_range(0..12) {
                    0 | 1 => events.swap(position - 1, position),
                    2 => events[position] = event(&mut rng),
                    _ => {}
                }
            }
        }
    }
    builder.finish().traces
}

/// So many traces of each of some short variants. Each variant is the one before with a swap, and another activity.
pub fn few_variants(seed: u64, alphabet: u32, counts: &[usize]) -> Traces {
    let mut rng = Pcg64::seed_from_u64(seed);
    let attribute = |kind| Attribute { name: format!("{kind:?}"), kind, weight: 1.0 };
    let names = (0..alphabet).map(|activity| format!("a{activity}")).collect();
    let mut builder = TracesBuilder::new(names, [AttributeKind::Number, AttributeKind::Category].map(attribute).into());
    let mut variant = vec![0, 1];
    for &count in counts {
        let position = rng.random_range(1..variant.len());
        variant.swap(position - 1, position);
        variant.insert(rng.random_range(0..=variant.len()), rng.random_range(0..alphabet));
        for _ in 0..count {
            for &activity in &variant {
                builder
                    .push_event(activity, &[rng.random_range(-200..200) as f64 / 200.0, rng.random_range(0..3).into()]);
            }
            builder.end_case(1);
        }
    }
    builder.finish().traces
}

/// Words as traces of their letters, and the index of each.
pub fn words(words: &[&str]) -> (Traces, Vec<usize>) {
    let mut builder = TracesBuilder::new(('a'..='z').map(String::from).collect(), vec![]);
    for word in words {
        word.bytes().for_each(|letter| builder.push_event((letter - b'a').into(), &[]));
        builder.end_case(1);
    }
    let collapsed = builder.finish();
    (collapsed.traces, collapsed.trace_of_case.iter().map(|&trace| trace as usize).collect())
}
