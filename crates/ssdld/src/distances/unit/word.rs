//! One step of Myers's recurrence, with Hyyrö's transpositions.

use fearless_simd::prelude::*;

/// One machine word of a column of the edit table, with a bit for each cell. It says where the column's values rise
/// and fall by 1, and keeps the previous step's bits for transpositions.
#[derive(Clone, Copy)]
pub(super) struct Word<V> {
    pub rises: V,
    pub falls: V,
    level_diagonals: V,
    matches: V,
}

/// What is shifted from one word into the next: the top bit of each of these.
#[derive(Clone, Copy)]
pub(super) struct Carry<V> {
    no_rise: V,
    fall: V,
    swap: V,
}

impl<V> Carry<V> {
    /// Along the top of the table, every step is a rise.
    #[inline(always)]
    pub fn border<S: Simd>(simd: S) -> Self
    where
        V: SimdInt<S>,
    {
        let zero = V::splat(simd, false.into());
        Self { no_rise: zero, fall: zero, swap: zero }
    }
}

impl<V> Word<V> {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S) -> Self
    where
        V: SimdInt<S>,
    {
        let zero = V::splat(simd, false.into());
        Self { rises: !zero, falls: zero, level_diagonals: zero, matches: zero }
    }

    #[inline(always)]
    pub fn advance<S: Simd, const SWAPS: bool>(&mut self, matches: V, carry: Carry<V>) -> Carry<V>
    where
        V: SimdInt<S>,
    {
        let top = V::Element::BITS as u32 - 1;
        let seeds = matches | carry.fall >> top;
        let mut level = (((seeds & self.rises) + self.rises) ^ self.rises) | seeds | self.falls;
        let swappable = !self.level_diagonals & matches;
        if SWAPS {
            level |= ((swappable + swappable) | carry.swap >> top) & self.matches;
            (self.level_diagonals, self.matches) = (level, matches);
        }
        // Keeping the complement of the rises across turns each negation into a part of an and-not instruction.
        let (no_rises_across, falls_across) = (!self.falls & (level | self.rises), level & self.rises);
        // Doubling shifts left by one, and exists for 8-bit lanes where a shift does not.
        let no_rises = (no_rises_across + no_rises_across) | carry.no_rise >> top;
        let falls = (falls_across + falls_across) | carry.fall >> top;
        (self.rises, self.falls) = (falls | (!level & no_rises), level & !no_rises);
        Carry { no_rise: no_rises_across, fall: falls_across, swap: swappable }
    }
}
