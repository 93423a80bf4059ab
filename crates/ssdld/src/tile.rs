//! A rectangle or triangle of pairs of traces, which one thread measures.

/// Pairs of traces, and where their distances go.
pub(crate) struct Tile<'a> {
    pub rows: &'a [usize],
    pub columns: &'a [usize],
    /// Each row's distances to the *last* columns. A tile on the diagonal is a triangle, so its later rows are shorter.
    pub out: Vec<&'a mut [f32]>,
}

impl<'a> Tile<'a> {
    /// How many rows, from the first, want a distance to some column before `end`.
    pub fn rows_before(&self, end: usize) -> usize {
        self.out.partition_point(|out| self.columns.len() - out.len() < end)
    }

    /// Splits off the last `width` columns.
    pub fn split_off(&mut self, width: usize) -> Self {
        let rows = self.rows_before(self.columns.len());
        let (kept, columns) = self.columns.split_at(self.columns.len() - width);
        self.columns = kept;
        let split = |out: &mut &'a mut [f32]| {
            let whole = std::mem::take(out);
            let (head, tail) = whole.split_at_mut(whole.len().saturating_sub(width));
            *out = head;
            tail
        };
        Self { rows: &self.rows[..rows], columns, out: self.out[..rows].iter_mut().map(split).collect() }
    }
}
