//! The condensed distance matrix.

use std::io;

use memmap2::MmapMut;

/// A symmetric matrix with a zero diagonal, stored as its upper triangle in SciPy's order.
///
/// ```
/// let matrix = tracekin_model::DistanceMatrix::from_fn(3, |i, j| (i + j) as f32)?;
/// assert_eq!(matrix.condensed(), [1.0, 2.0, 3.0]);
/// assert_eq!(matrix.get(2, 0), 2.0);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct DistanceMatrix {
    size: usize,
    cells: MmapMut,
}

impl DistanceMatrix {
    /// The number of pairs among `size` items.
    pub fn pairs(size: usize) -> u64 {
        (size as u64).saturating_mul(size.saturating_sub(1) as u64) / 2
    }

    /// The memory that a matrix over `size` items takes.
    pub fn bytes(size: usize) -> u64 {
        Self::pairs(size).saturating_mul(size_of::<f32>() as u64)
    }

    /// A matrix of zeros.
    ///
    /// # Errors
    /// The operating system refuses the memory.
    pub fn zeros(size: usize) -> io::Result<Self> {
        let bytes = usize::try_from(Self::bytes(size)).map_err(|_| io::ErrorKind::OutOfMemory)?;
        let cells = MmapMut::map_anon(bytes)?;
        // Huge pages spare most page faults, and most TLB misses when a column is read.
        #[cfg(target_os = "linux")]
        let _ = cells.advise(memmap2::Advice::HugePage);
        Ok(Self { size, cells })
    }

    /// A matrix with `distance(i, j)` for each `i < j`.
    ///
    /// # Errors
    /// The operating system refuses the memory.
    pub fn from_fn(size: usize, mut distance: impl FnMut(usize, usize) -> f32) -> io::Result<Self> {
        let mut matrix = Self::zeros(size)?;
        let pairs = (0..size).flat_map(|i| (i + 1..size).map(move |j| (i, j)));
        for (cell, (i, j)) in matrix.condensed_mut().iter_mut().zip(pairs) {
            *cell = distance(i, j);
        }
        Ok(matrix)
    }

    /// The number of rows, and of columns.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// The upper triangle, row by row.
    #[inline]
    pub fn condensed(&self) -> &[f32] {
        bytemuck::cast_slice(&self.cells)
    }

    /// The upper triangle, row by row, for writing.
    #[inline]
    pub fn condensed_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(&mut self.cells)
    }

    /// Where row `i` starts in the condensed form of a matrix over `size` items. Rows past the last start at its end.
    #[inline]
    pub fn row_start(size: usize, i: usize) -> usize {
        (Self::pairs(size) - Self::pairs(size.saturating_sub(i))) as usize
    }

    /// The distances from `i` to `i + 1`, `i + 2` and so on. A row outside the matrix has none.
    #[inline]
    pub fn row_tail(&self, i: usize) -> &[f32] {
        &self.condensed()[Self::row_start(self.size, i)..][..self.size.saturating_sub(i).saturating_sub(1)]
    }

    /// The distance between `i` and `j`, in either order. It is NaN outside the matrix.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> f32 {
        let (low, high) = (i.min(j), i.max(j));
        match high {
            _ if high >= self.size => f32::NAN,
            _ if high == low => 0.0,
            _ => self.condensed()[Self::row_start(self.size, low) + high - low - 1],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_do_not_wrap_at_32_bits() {
        assert_eq!(DistanceMatrix::pairs(100_000), 4_999_950_000);
        assert_eq!(DistanceMatrix::row_start(100_000, 99_999), 4_999_950_000);
    }

    #[test]
    fn there_is_nothing_outside_the_matrix() {
        let matrix = DistanceMatrix::from_fn(3, |_, _| 1.0).unwrap();
        for outside in [3, 4, usize::MAX] {
            assert!(matrix.get(0, outside).is_nan() && matrix.get(outside, outside).is_nan());
            assert_eq!((matrix.row_tail(outside), DistanceMatrix::row_start(3, outside)), (&[][..], 3));
        }
        assert!(DistanceMatrix::zeros(usize::MAX).is_err());
    }

    #[test]
    fn matrices_without_pairs_are_empty() {
        for size in [0, 1] {
            assert!(DistanceMatrix::zeros(size).unwrap().condensed().is_empty());
        }
    }
}
