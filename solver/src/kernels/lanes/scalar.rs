//! One 64-bit lane, in an ordinary register.

use super::{Simd, Vector};

#[derive(Clone, Copy)]
pub(super) struct Scalar;

#[derive(Clone, Copy)]
pub(super) struct Lane(u64);

impl Simd for Scalar {
    type Cell = u64;
    type Vector = Lane;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, cell: u64) -> Lane {
        Lane(cell)
    }

    #[inline(always)]
    fn load(self, cells: &[u64], at: usize) -> Lane {
        Lane(cells[at])
    }

    #[inline(always)]
    fn lane_numbers(self) -> Lane {
        Lane(0)
    }
}

impl Vector for Lane {
    type Cell = u64;
    type Mask = bool;

    #[inline(always)]
    fn store(self, cells: &mut [u64], at: usize) {
        cells[at] = self.0;
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0.wrapping_mul(other.0))
    }

    #[inline(always)]
    fn excess_over(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    #[inline(always)]
    fn mean(self, other: Self) -> Self {
        Self((self.0 | other.0) - ((self.0 ^ other.0) >> 1))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn equal(self, other: Self) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> bool {
        self.0 <= other.0
    }

    #[inline(always)]
    fn where_else(self, mask: bool, other: Self) -> Self {
        if mask { self } else { other }
    }

    #[inline(always)]
    fn equal_bits(self, other: Self) -> u32 {
        u32::from(self.0 == other.0)
    }

    #[inline(always)]
    fn least(self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn prefix_max(self, _used: usize) -> Self {
        self
    }

    #[inline(always)]
    fn suffix_max(self, _used: usize) -> Self {
        self
    }

    #[inline(always)]
    fn spread_first(self) -> Self {
        self
    }

    #[inline(always)]
    fn spread_last(self) -> Self {
        self
    }
}
