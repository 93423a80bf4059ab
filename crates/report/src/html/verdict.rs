//! What the scores come to, in plain words.

use tracekin_model::text::percent;

use crate::Quality;

pub(super) struct Verdict {
    pub headline: &'static str,
    pub is_weak: bool,
    pub sentences: Vec<String>,
}

impl Verdict {
    /// The bands of the silhouette are Kaufman and Rousseeuw's (1990).
    pub fn new(quality: &Quality) -> Self {
        let Some(silhouette) = quality.silhouette else {
            let sentence = "It takes two clusters to judge how well they are separated.".to_owned();
            return Self { headline: "There is no split to judge.", is_weak: true, sentences: vec![sentence] };
        };
        let (headline, meaning) = match silhouette {
            0.7.. => ("The structure is strong.", "Cases are much nearer to their own cluster than to any other."),
            0.5.. => ("The structure is clear.", "Most cases are clearly nearer to their own cluster than to another."),
            0.25.. => (
                "The structure is weak.",
                "Cases are not much nearer to their own cluster than to the next, so read these as tendencies.",
            ),
            _ => (
                "There is little structure.",
                "The cases form a continuum, and these clusters are only one way to cut it.",
            ),
        };
        let estimated = if quality.sampled { "estimated " } else { "" };
        let [unclustered, random, clustered] = quality.relevance;
        let maps = if clustered < random * 0.995 {
            let [gain, by_chance] = [clustered, random].map(|bits| percent((1.0 - bits / unclustered).max(0.0)));
            format!(
                "Their process maps are {gain} simpler than the whole log's, where a random split gains {by_chance}."
            )
        } else {
            "Their process maps are no simpler than those of a random split.".to_owned()
        };
        let separation = format!("{meaning} The {estimated}silhouette is {silhouette:.2}, on a scale from −1 to 1.");
        Self { headline, is_weak: silhouette < 0.5, sentences: vec![separation, maps] }
    }
}
