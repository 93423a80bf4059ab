//! Remembers how far each slab was from helping a search, so that later sweeps can pass most slabs by.
//!
//! With a candidate in place of medoid m, a row is at the lesser of its distances to the candidate and to the nearest
//! medoid but m. A swap elsewhere changes only the second. So the loss with any candidate falls by no more than those
//! distances do, and a slab that was far from helping stays so until they have fallen that far.

use super::nearest::Nearest;
use super::screen::MARGIN;

#[derive(Default)]
pub(super) struct Floors {
    /// One for each slab and medoid. Less the medoid's entry in `falls`, it is a lower bound on the loss with any of the
    /// slab's candidates in that medoid's place.
    floors: Vec<f64>,
    /// For each medoid, how far the distances to the nearest other medoid have fallen in all, with their weights.
    falls: Vec<f64>,
}

impl Floors {
    pub fn new(slabs: usize, k: usize) -> Self {
        Self { floors: vec![f64::NEG_INFINITY; slabs * k], falls: vec![0.0; k] }
    }

    /// Notes the screen's least loss for each medoid.
    pub fn record(&mut self, slab: usize, least_losses: impl Iterator<Item = f64>) {
        let floors = self.floors[slab * self.falls.len()..].iter_mut().zip(&self.falls);
        floors.zip(least_losses).for_each(|((floor, fall), least)| *floor = least * (1.0 - MARGIN) + fall);
    }

    /// Whether no candidate of the slab can bring the loss below `loss`.
    pub fn rule_out(&self, slab: usize, loss: f64) -> bool {
        let mut floors = self.floors[slab * self.falls.len()..].iter().zip(&self.falls);
        floors.all(|(floor, fall)| floor.is_finite() && floor - fall >= loss)
    }

    /// Takes account of the swaps between two states of the rows.
    pub fn lower(&mut self, before: &[Nearest], after: &[Nearest]) {
        let mut shared = 0.0;
        for (old, new) in before.iter().zip(after) {
            let fall = |from: f32, to: f32| f64::from(old.weight) * (f64::from(from) - f64::from(to)).max(0.0);
            let usual = fall(old.to_first, new.to_first);
            shared += usual;
            for medoid in [Some(old.first), Some(new.first).filter(|&first| first != old.first)].into_iter().flatten() {
                self.falls[medoid as usize] += fall(old.without(medoid), new.without(medoid)) - usual;
            }
        }
        self.falls.iter_mut().for_each(|fall| *fall += shared);
    }
}
