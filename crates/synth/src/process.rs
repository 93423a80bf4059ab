//! The process: how an insurer handles a claim.
//!
//! Household and commercial claims go through the same steps with the same chances. They differ only
//! in who handles them and in their amounts, so activities alone cannot tell them apart.

use rand::prelude::*;
use rand_pcg::Pcg64;

/// 2025-01-06 08:00 UTC.
const FIRST_CLAIM: i64 = 1_736_150_400;
const YEAR: i64 = 365 * 86_400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    FastTrack,
    Household,
    Commercial,
    Rejected,
}

#[derive(Clone)]
pub struct Event {
    pub activity: &'static str,
    pub second: i64,
    pub team: &'static str,
    pub resource: String,
    pub cents: Option<u64>,
}

pub struct Claim {
    pub id: String,
    pub group: Group,
    pub region: &'static str,
    pub events: Vec<Event>,
}

pub fn claims(count: u64, seed: u64) -> impl Iterator<Item = Claim> {
    let mut rng = Pcg64::seed_from_u64(seed);
    (0..count).map(move |number| {
        let group = match rng.random_range(0..100) {
            0..22 => Group::FastTrack,
            22..58 => Group::Household,
            58..84 => Group::Commercial,
            _ => Group::Rejected,
        };
        let region = ["North", "East", "South", "West"][rng.random_range(0..4)];
        let second = FIRST_CLAIM + YEAR * number as i64 / count as i64;
        let events = Handling::new(&mut rng, group, second).run();
        Claim { id: format!("C-{:04}", number + 1), group, region, events }
    })
}

pub fn with_repeats(claims: impl Iterator<Item = Claim>, percent: u32, seed: u64) -> impl Iterator<Item = Claim> {
    let mut rng = Pcg64::seed_from_u64(!seed);
    claims.map(move |claim| {
        let logged = |event| std::iter::repeat_n(event, 1 + usize::from(rng.random_ratio(percent, 100)));
        Claim { events: claim.events.into_iter().flat_map(logged).collect(), ..claim }
    })
}

struct Handling<'a> {
    rng: &'a mut Pcg64,
    group: Group,
    team: &'static str,
    cents: u64,
    second: i64,
    events: Vec<Event>,
}

impl<'a> Handling<'a> {
    fn new(rng: &'a mut Pcg64, group: Group, second: i64) -> Self {
        let (team, typical_cents) = match group {
            Group::FastTrack => ("retail", 18_000.0),
            Group::Household => ("retail", 140_000.0),
            Group::Commercial => ("corporate", 2_600_000.0),
            Group::Rejected => ("retail", 400_000.0),
        };
        // A product of plain factors is skewed like real amounts, and the same on every platform.
        let cents = (0..3).fold(typical_cents, |cents, _| cents * rng.random_range(0.55..1.55)) as u64;
        Self { rng, group, team, cents, second, events: Vec::new() }
    }

    fn run(mut self) -> Vec<Event> {
        self.step_with_amount("Register claim", 1);
        self.parallel(&mut ["Check policy", "Screen for fraud"], 4);
        match self.group {
            Group::FastTrack => self.fast_track(),
            Group::Household | Group::Commercial => self.assess_and_settle(),
            Group::Rejected => self.investigate_and_reject(),
        }
        self.step("Close claim", 24);
        self.events
    }

    fn fast_track(&mut self) {
        self.step("Approve automatically", 1);
        self.pay();
        if self.rng.random_bool(0.3) {
            self.step("Send survey", 48);
        }
    }

    fn assess_and_settle(&mut self) {
        self.step("Assign assessor", 12);
        self.documents(0.3);
        self.parallel(&mut ["Inspect damage", "Collect quotes"], 72);
        self.step_with_amount("Estimate loss", 24);
        self.step("Review estimate", 24);
        while self.rng.random_bool(0.25) {
            self.cents = self.cents * self.rng.random_range(80..105) / 100;
            self.step_with_amount("Estimate loss", 24);
            self.step("Review estimate", 24);
        }
        self.step_with_amount("Offer settlement", 12);
        self.step("Accept offer", 96);
        self.step("Approve payment", 12);
        self.pay();
    }

    fn investigate_and_reject(&mut self) {
        self.documents(0.5);
        self.step("Investigate", 120);
        self.step("Reject claim", 24);
        self.step("Notify customer", 4);
        if self.rng.random_bool(0.35) {
            self.step("Receive appeal", 240);
            self.step("Uphold rejection", 120);
        }
    }

    fn documents(&mut self, chance_of_rework: f64) {
        loop {
            self.step("Request documents", 8);
            self.step("Receive documents", 120);
            if !self.rng.random_bool(chance_of_rework) {
                break;
            }
        }
    }

    fn pay(&mut self) {
        let mut steps = ["Pay claim", "Notify customer"];
        steps.shuffle(self.rng);
        for activity in steps {
            if activity == "Pay claim" { self.step_with_amount(activity, 12) } else { self.step(activity, 12) }
        }
    }

    fn parallel(&mut self, activities: &mut [&'static str], typical_hours: i64) {
        activities.shuffle(self.rng);
        activities.iter().for_each(|activity| self.step(activity, typical_hours));
    }

    fn step_with_amount(&mut self, activity: &'static str, typical_hours: i64) {
        self.step(activity, typical_hours);
        let last = self.events.len() - 1;
        self.events[last].cents = Some(self.cents);
    }

    fn step(&mut self, activity: &'static str, typical_hours: i64) {
        self.second += self.rng.random_range(typical_hours * 600..typical_hours * 6600);
        // Now and then the other team helps out.
        let team = match (self.team, self.rng.random_bool(0.04)) {
            ("retail", true) | ("corporate", false) => "corporate",
            _ => "retail",
        };
        // Each step has its usual clerk, for whom a colleague sometimes stands in.
        let clerk = if self.rng.random_bool(0.12) { self.rng.random_range(0..4) } else { activity.len() % 4 };
        let resource = format!("{team}-{}", clerk + 1);
        self.events.push(Event { activity, second: self.second, team, resource, cents: None });
    }
}
