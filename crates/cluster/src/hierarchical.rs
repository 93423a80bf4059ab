//! Agglomerative clustering by the nearest-neighbour chain (Müllner, 2011), with weights.
//!
//! It takes O(n²) time, and overwrites its matrix with Lance and Williams's updates.

use fearless_simd::{Level, dispatch};
use serde::{Deserialize, Serialize};
use tracekin_model::{Cancelled, DistanceMatrix, Progress};

/// The distance between two clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Linkage {
    /// The growth in the sum of squares.
    #[default]
    Ward,
    /// The mean over all pairs of cases.
    Average,
    /// The farthest pair.
    Complete,
    /// The nearest pair.
    Single,
}

/// Two clusters joined. As in SciPy, ids below n are rows, and n + i is the result of merge i.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Merge {
    /// The lower id.
    pub left: usize,
    /// The higher id.
    pub right: usize,
    /// The distance between the two.
    pub height: f64,
    /// Their weight together.
    pub size: u64,
}

/// The merges that join all rows, lowest first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dendrogram {
    merges: Vec<Merge>,
}

impl Dendrogram {
    /// Clusters the rows of `matrix`, which is used up as working space.
    ///
    /// # Errors
    /// `progress` cancels.
    pub fn build(
        mut matrix: DistanceMatrix,
        weights: &[u32],
        linkage: Linkage,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let size = matrix.size();
        progress.begin("Merging clusters", size as u64);
        let sizes: Vec<f64> = weights.iter().map(|&weight| weight.into()).collect();
        if linkage == Linkage::Ward {
            dispatch!(Level::new(), _ => spread_for_ward(matrix.condensed_mut(), &sizes));
        }
        let bases = (0..size).map(|row| DistanceMatrix::row_start(size, row).wrapping_sub(row + 1)).collect();
        let nearest = dispatch!(Level::new(), _ => nearest_rows(matrix.condensed(), size));
        let mut forest = Forest { cells: matrix.condensed_mut(), bases, active: (0..size).collect(), sizes, nearest };
        let (mut chain, mut merges) = (Vec::new(), Vec::with_capacity(size));
        while forest.active.len() > 1 {
            let (a, b) = forest.mutual_neighbours(&mut chain);
            let height = f64::from(forest.cells[forest.index(a, b)]);
            match linkage {
                Linkage::Single => forest.merge(a, b, |to_a, to_b, _| to_a.min(to_b)),
                Linkage::Complete => forest.merge(a, b, |to_a, to_b, _| to_a.max(to_b)),
                Linkage::Average => {
                    let share_of_b = forest.sizes[b] / (forest.sizes[a] + forest.sizes[b]);
                    forest.merge(a, b, |to_a, to_b, _| to_a + share_of_b * (to_b - to_a))
                }
                Linkage::Ward => forest.merge(a, b, |to_a, to_b, [na, nb, n]| {
                    (((na + n) * to_a * to_a + (nb + n) * to_b * to_b - n * height * height) / (na + nb + n)).sqrt()
                }),
            }
            merges.push(Merge { left: a, right: b, height, size: 0 });
            progress.advance(1)?;
        }
        Ok(Self { merges: in_scipy_layout(merges, weights) })
    }

    /// The merges, lowest first.
    pub fn merges(&self) -> &[Merge] {
        &self.merges
    }

    /// Each row's cluster after undoing the last k − 1 merges.
    pub fn cut(&self, k: usize) -> Vec<i32> {
        let size = self.merges.len() + 1;
        let kept = &self.merges[..size - k.clamp(1, size)];
        let mut labels = vec![None; size + kept.len()];
        let mut unused = 0..;
        for id in (0..labels.len()).rev() {
            labels[id] = labels[id].or_else(|| unused.next());
            if let Some(merge) = id.checked_sub(size).map(|index| kept[index]) {
                (labels[merge.left], labels[merge.right]) = (labels[id], labels[id]);
            }
        }
        labels.into_iter().take(size).flatten().collect()
    }
}

/// Ward's distances once each row's copies have merged.
#[inline(always)]
fn spread_for_ward(cells: &mut [f32], sizes: &[f64]) {
    let mut rest = cells;
    for (row, &a) in sizes.iter().enumerate() {
        let (tail, after) = rest.split_at_mut(sizes.len() - row - 1);
        for (cell, &b) in tail.iter_mut().zip(&sizes[row + 1..]) {
            *cell *= ((2.0 * a * b) as f32 / (a + b) as f32).sqrt();
        }
        rest = after;
    }
}

/// A row, and the distance to it.
#[derive(Clone, Copy)]
struct Neighbour {
    row: usize,
    distance: f32,
}

impl Neighbour {
    const UNKNOWN: Self = Self { row: usize::MAX, distance: f32::INFINITY };

    #[inline]
    fn offer(&mut self, row: usize, distance: f32) {
        if distance < self.distance {
            std::hint::cold_path();
            *self = Self { row, distance };
        }
    }
}

/// Each row's nearest other row. One pass over the matrix finds them all, in the order in which it is stored.
#[inline(always)]
fn nearest_rows(mut cells: &[f32], size: usize) -> Vec<Neighbour> {
    const BLOCK: usize = 32;
    // The nearest of the rows so far, in two lists, because the CPU can then update many at once.
    let (mut earlier, mut to_earlier) = (vec![u32::MAX; size], vec![f32::INFINITY; size]);
    let mut nearest = vec![Neighbour::UNKNOWN; size];
    for (row, own) in nearest.iter_mut().enumerate() {
        let tail = cells.split_off(..size - row - 1).unwrap_or_default();
        for ((earlier, least), &distance) in earlier[row + 1..].iter_mut().zip(&mut to_earlier[row + 1..]).zip(tail) {
            let is_nearer = distance < *least;
            *earlier = std::hint::select_unpredictable(is_nearer, row as u32, *earlier);
            *least = std::hint::select_unpredictable(is_nearer, distance, *least);
        }
        own.offer(earlier[row] as usize, to_earlier[row]);
        for (first, block) in (row + 1..).step_by(BLOCK).zip(tail.chunks(BLOCK)) {
            if block.iter().fold(false, |any, &distance| any | (distance < own.distance)) {
                (first..).zip(block).for_each(|(other, &distance)| own.offer(other, distance));
            }
        }
    }
    nearest
}

/// The clusters so far. Each lives in the row of one of its members.
struct Forest<'a> {
    cells: &'a mut [f32],
    /// The cell of rows a < b is at `bases[a] + b`.
    bases: Vec<usize>,
    active: Vec<usize>,
    sizes: Vec<f64>,
    /// Each cluster's nearest other cluster. A merged cluster is never nearer than the nearer of its two parts, so an
    /// entry stays right until that neighbour is merged.
    nearest: Vec<Neighbour>,
}

impl Forest<'_> {
    #[inline]
    fn index(&self, a: usize, b: usize) -> usize {
        self.bases[a.min(b)].wrapping_add(a.max(b))
    }

    fn nearest(&mut self, tip: usize) -> Neighbour {
        let mut nearest = self.nearest[tip];
        if nearest.row == Neighbour::UNKNOWN.row {
            let position = self.active.partition_point(|&row| row < tip);
            self.active[..position]
                .iter()
                .for_each(|&row| nearest.offer(row, self.cells[self.bases[row].wrapping_add(tip)]));
            self.active[position + 1..]
                .iter()
                .for_each(|&row| nearest.offer(row, self.cells[self.bases[tip].wrapping_add(row)]));
            self.nearest[tip] = nearest;
        }
        nearest
    }

    /// Follows nearest neighbours until two are each other's, and takes those off the chain.
    fn mutual_neighbours(&mut self, chain: &mut Vec<usize>) -> (usize, usize) {
        if chain.is_empty() {
            chain.push(self.active[0]);
        }
        loop {
            let nearest = self.nearest(chain[chain.len() - 1]);
            // Ties go to the previous link, or the chain could go round in a circle.
            if let [.., previous, tip] = chain[..]
                && self.cells[self.index(previous, tip)] <= nearest.distance
            {
                chain.truncate(chain.len() - 2);
                return (tip.min(previous), tip.max(previous));
            }
            chain.push(nearest.row);
        }
    }

    /// Joins cluster `b` into `a`. The earlier row is kept, since more of its distances lie side by side in memory.
    fn merge(&mut self, a: usize, b: usize, update: impl Fn(f64, f64, [f64; 3]) -> f64) {
        let [at_a, at_b] = [a, b].map(|merged| self.active.partition_point(|&row| row < merged));
        let (bases, sizes, mut own) = (&self.bases[..], &self.sizes[..], Neighbour::UNKNOWN);
        let (cells, nearest, size_a, size_b) = (&mut *self.cells, &mut self.nearest[..], sizes[a], sizes[b]);
        let mut join = |other: usize, cell: usize, cell_of_b: usize| {
            let (to_a, to_b) = (cells[cell], cells[cell_of_b]);
            let updated = update(to_a.into(), to_b.into(), [size_a, size_b, sizes[other]]) as f32;
            // The algorithm needs the merged cluster to be no nearer than its nearer part. Rounding could break that,
            // so the distance is clamped.
            let least = if to_a < to_b { to_a } else { to_b };
            let distance = if updated > least { updated } else { least };
            cells[cell] = distance;
            own.offer(other, distance);
            let theirs = &mut nearest[other];
            if theirs.row == a || theirs.row == b {
                *theirs = if distance <= theirs.distance { Neighbour { row: a, distance } } else { Neighbour::UNKNOWN };
            }
        };
        let (base_a, base_b) = (bases[a], bases[b]);
        for &other in &self.active[..at_a] {
            join(other, bases[other].wrapping_add(a), bases[other].wrapping_add(b));
        }
        for &other in &self.active[at_a + 1..at_b] {
            join(other, base_a.wrapping_add(other), bases[other].wrapping_add(b));
        }
        for &other in &self.active[at_b + 1..] {
            join(other, base_a.wrapping_add(other), base_b.wrapping_add(other));
        }
        self.active.remove(at_b);
        self.nearest[a] = own;
        self.sizes[a] += self.sizes[b];
    }
}

/// Sorts merges of rows by height, and renames the rows to the clusters that they stood for.
fn in_scipy_layout(mut merges: Vec<Merge>, weights: &[u32]) -> Vec<Merge> {
    merges.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut parents: Vec<usize> = (0..weights.len()).collect();
    let mut sizes: Vec<u64> = weights.iter().map(|&weight| weight.into()).collect();
    for merge in &mut merges {
        let [a, b] = [merge.left, merge.right].map(|mut id| {
            while parents[id] != id {
                parents[id] = parents[parents[id]];
                id = parents[id];
            }
            id
        });
        *merge = Merge { left: a.min(b), right: a.max(b), height: merge.height, size: sizes[a] + sizes[b] };
        let joined = parents.len();
        (parents[a], parents[b]) = (joined, joined);
        parents.push(joined);
        sizes.push(merge.size);
    }
    merges
}
