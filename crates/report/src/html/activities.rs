//! Each activity's look, which is the same throughout a report.

use std::collections::HashSet;

use serde::Serialize;
use tracekin_digraph::Flow;
use tracekin_model::text::{printable, shorten};

use crate::lettering::wrap;

/// Light enough for black text. The commonest activities get these, and the rest a turn of the hue.
#[rustfmt::skip]
const COLOURS: [&str; 18] = [
    "#9ecae9", "#ffc186", "#a6dba0", "#f4a6a3", "#cdb8e8", "#f3e27a", "#8fdcd4", "#f6b9dd", "#d9bfa0",
    "#d3e68a", "#b4befa", "#cfd4da", "#ffe0bd", "#cdeefc", "#d8f3d2", "#e8c35f", "#eadcf7", "#8fc7a9",
];

#[derive(Serialize)]
pub(super) struct Activity {
    pub name: String,
    /// A few characters that no other activity has, so that colour is never the only cue.
    pub code: String,
    pub colour: String,
    pub lines: Vec<String>,
}

pub(super) fn looks<'a>(names: &[String], flows: impl Iterator<Item = &'a Flow>) -> Vec<Activity> {
    let mut events = vec![0; names.len()];
    for (_, target, frequency) in flows.flat_map(Flow::steps) {
        target.into_iter().for_each(|activity| events[activity as usize] += frequency.count);
    }
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&activity| std::cmp::Reverse(events[activity]));
    let mut taken = HashSet::new();
    let look = |(rank, &activity): (usize, &usize)| {
        let name = &names[activity];
        let turned = || format!("hsl({} 55% {}%)", rank * 137 % 360, 76 + rank % 3 * 6);
        let colour = COLOURS.get(rank).map_or_else(turned, |colour| (*colour).to_owned());
        let code = codes(name).into_iter().find(|code| taken.insert(code.clone())).unwrap_or(rank.to_string());
        (activity, Activity { name: printable(&shorten(name, 120)), code, colour, lines: wrap(name) })
    };
    let mut looks: Vec<(usize, Activity)> = order.iter().enumerate().map(look).collect();
    looks.sort_by_key(|(activity, _)| *activity);
    looks.into_iter().map(|(_, look)| look).collect()
}

/// Pairs of letters for a name, initials first. They start with a letter, so no rank can equal one.
fn codes(name: &str) -> Vec<String> {
    let words = || name.split(|c: char| !c.is_alphanumeric()).take(20);
    let Some(first) = name.chars().find(|c| c.is_alphabetic()) else { return Vec::new() };
    let initials = words().filter_map(|word| word.chars().next()).skip(1);
    let letters = words().flat_map(str::chars).skip(1).take(20);
    let pairs = initials.chain(letters).map(|second| first.to_uppercase().chain(second.to_lowercase()).collect());
    pairs.chain([first.to_string()]).collect()
}
