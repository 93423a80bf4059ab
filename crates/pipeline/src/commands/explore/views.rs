//! The views that are tried, and their order.

use tracekin_fit::{Blocks, ClusterCount, Options, Verdict};
use tracekin_ingest::{AttributeChoice, EventLog};

use crate::Settings;

/// The `events` view clusters a sample of this many traces, so that its time does not grow with the square of the log.
const EVENTS_SAMPLE: usize = 1500;

/// A view, as the settings of a run.
pub(super) struct Recipe {
    pub name: &'static str,
    pub groups_by: &'static str,
    pub settings: Settings,
}

pub(super) const NAMES: [&str; 4] = ["profile", "events", "flow", "timing"];

/// The views that can be tried on a log, in the order of [`NAMES`], and a sentence for each that cannot.
///
/// `choices` are the attributes that a run with the user's settings would choose.
pub(super) fn recipes(given: &Settings, log: &EventLog, choices: &[AttributeChoice]) -> (Vec<Recipe>, Vec<String>) {
    let with = |method: &str, blocks| {
        let cluster = Options {
            method: method.to_owned(),
            k: ClusterCount::Auto,
            blocks,
            seed: given.cluster.seed,
            ..Options::default()
        };
        let mut settings = Settings { cluster, output: Default::default(), ..given.clone() };
        if blocks != Blocks::Profile {
            settings.encode.options = Default::default();
        }
        settings
    };
    let (mut profile, mut events) = (with("mixture", Blocks::Profile), with("hierarchical", Blocks::Profile));
    let is_of_cases = |choice: &AttributeChoice| choice.descriptive && choice.name.starts_with("case:");
    if profile.encode.options.attributes == ["auto"] && choices.iter().any(is_of_cases) {
        profile.encode.options.attributes.push("case:*".to_owned());
    }
    events.cluster.sample = (log.case_ids().len() > EVENTS_SAMPLE).then_some(EVENTS_SAMPLE);
    let has_attributes = profile.encode.options.attributes.len() > 1 || choices.iter().any(|choice| choice.used);
    let [of_profile, of_events] = match has_attributes {
        true => ["steps, people and values together", "whole events, in their order"],
        false => ["which steps occur, and in what order", "the sequence of steps"],
    };
    let mut recipes = vec![
        Recipe { name: "profile", groups_by: of_profile, settings: profile },
        Recipe { name: "events", groups_by: of_events, settings: events },
        Recipe { name: "flow", groups_by: "which step follows which", settings: with("mixture", Blocks::Flow) },
    ];
    if !waits_vary(log) {
        return (recipes, vec!["The view timing is left out, because the log has no waits that differ.".to_owned()]);
    }
    recipes.push(Recipe { name: "timing", groups_by: "where they wait", settings: with("mixture", Blocks::Timing) });
    (recipes, Vec::new())
}

fn waits_vary(log: &EventLog) -> bool {
    let of_case =
        |case| log.times()[log.events_of(case)].windows(2).filter_map(|pair| Some(pair[1]?.saturating_sub(pair[0]?)));
    let mut waits = (0..log.case_ids().len()).flat_map(of_case);
    waits.next().is_some_and(|first| waits.any(|wait| wait != first))
}

/// Why a view is not worth showing, given its stability, which it lacks if it has one cluster.
pub(super) fn objection(name: &str, stability: Option<f64>) -> Option<String> {
    let reason = match stability {
        None => "it puts all cases into one group".to_owned(),
        // Waits always differ from case to case, so a cut through them means nothing unless it can be found again.
        Some(stability) if name == "timing" && Verdict::of(stability) == Verdict::Unstable => {
            format!("the waits form no groups: its stability is {:.2}", stability.max(0.0))
        }
        Some(_) => return None,
    };
    Some(format!("The view {name} is left out, because {reason}."))
}
