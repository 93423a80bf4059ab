//! What a search knows about each row.

/// A row's two nearest medoids, as positions in the list of medoids.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub weight: f32,
    pub first: u32,
    pub second: u32,
    pub to_first: f32,
    pub to_second: f32,
}

impl Nearest {
    pub fn among(weight: f32, distances: impl Iterator<Item = f32>) -> Self {
        let mut nearest = Self { weight, first: 0, second: 0, to_first: f32::INFINITY, to_second: f32::INFINITY };
        distances.zip(0..).for_each(|(distance, medoid)| nearest.offer(medoid, distance));
        nearest
    }

    /// The distance to the nearest medoid other than this one.
    pub fn without(&self, medoid: u32) -> f32 {
        if self.first == medoid { self.to_second } else { self.to_first }
    }

    pub fn offer(&mut self, medoid: u32, distance: f32) {
        if distance < self.to_first {
            (self.second, self.to_second) = (self.first, self.to_first);
            (self.first, self.to_first) = (medoid, distance);
        } else if distance < self.to_second {
            (self.second, self.to_second) = (medoid, distance);
        }
    }
}
