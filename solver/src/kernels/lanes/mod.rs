//! Vectors of unsigned lanes. All of the workspace's vector `unsafe` is in this folder.
//!
//! A [`Simd`] value can only be had on a CPU with its instructions, and a [`Vector`] only from a
//! `Simd`, so holding either is the proof that using it is safe. Generic code gets those instructions
//! only where it is inlined into [`Simd::vectorize`]: mark everything on the way `#[inline(always)]`,
//! and keep vector operations out of closures that are not so marked.

mod aligned;
#[cfg_attr(all(target_arch = "x86_64", feature = "x86"), path = "x86/mod.rs")]
#[cfg_attr(not(all(target_arch = "x86_64", feature = "x86")), path = "portable.rs")]
mod platform;
mod row;
mod scalar;
mod strip;
#[cfg(test)]
mod tests;

use std::fmt::Debug;

pub(crate) use aligned::Aligned;
use flowfleet_flowshop::Value;
pub(crate) use platform::{dispatch, supports};
pub(crate) use row::Row;
pub(crate) use strip::{Layout, Strip};

/// The most lanes in any vector.
pub(crate) const MAX_WIDTH: usize = 32;

/// The number in a lane.
pub(crate) trait Cell: Copy + Ord + Debug + Default + 'static {
    const ZERO: Self;
    const MAX: Self;

    /// Keeps the low bits.
    fn wrap(value: Value) -> Self;
    fn value(self) -> Value;
}

macro_rules! cell {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            const ZERO: Self = 0;
            const MAX: Self = <$type>::MAX;

            #[inline(always)]
            fn wrap(value: Value) -> Self {
                value as Self
            }

            #[inline(always)]
            fn value(self) -> Value {
                self as Value
            }
        }
    )*};
}
cell!(u16, u32, u64);

/// An instruction set with a lane size.
pub(crate) trait Simd: Copy + 'static {
    type Cell: Cell;
    type Vector: Vector<Cell = Self::Cell>;
    /// Lanes in a vector: a power of two, at most [`MAX_WIDTH`].
    const WIDTH: usize;

    /// Runs `work`, compiled for this instruction set: `simd.vectorize(#[inline(always)] || ...)`.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, cell: Self::Cell) -> Self::Vector;
    /// The cells from `at` on. Panics if there are too few.
    fn load(self, cells: &[Self::Cell], at: usize) -> Self::Vector;
    /// 0, 1, 2, ...
    fn lane_numbers(self) -> Self::Vector;

    #[inline(always)]
    fn zero(self) -> Self::Vector {
        self.splat(Cell::ZERO)
    }

    /// The low bits of `value` in every lane.
    #[inline(always)]
    fn all(self, value: Value) -> Self::Vector {
        self.splat(Cell::wrap(value))
    }

    /// `index` in every lane. Job counts fit the narrowest cell.
    #[inline(always)]
    fn index(self, index: usize) -> Self::Vector {
        self.all(index as Value)
    }

    /// `first`, `first + 1`, ...
    #[inline(always)]
    fn indices(self, first: usize) -> Self::Vector {
        self.lane_numbers().add(self.index(first))
    }
}

/// Lane-wise unsigned arithmetic, which wraps.
pub(crate) trait Vector: Copy + 'static {
    type Cell: Cell;
    /// A truth value for each lane.
    type Mask: Copy;

    /// Writes the cells from `at` on. Panics if there are too few.
    fn store(self, cells: &mut [Self::Cell], at: usize);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// The difference, or zero where `other` is greater.
    fn excess_over(self, other: Self) -> Self;
    /// Half the sum, rounded up; it does not wrap.
    fn mean(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    /// `self` where `mask` holds, and `other` elsewhere.
    fn where_else(self, mask: Self::Mask, other: Self) -> Self;
    /// Bit k is set where lane k equals that of `other`.
    fn equal_bits(self, other: Self) -> u32;
    /// The least lane.
    fn least(self) -> Self::Cell;
    /// In each lane, the greatest of it and the lanes before it. Only the first `used` lanes are right.
    fn prefix_max(self, used: usize) -> Self;
    /// In each lane, the greatest of it and the lanes after it. Lanes past the first `used` must not
    /// exceed the last of those.
    fn suffix_max(self, used: usize) -> Self;
    /// The first lane, everywhere.
    fn spread_first(self) -> Self;
    /// The last lane, everywhere.
    fn spread_last(self) -> Self;
}

/// Work that is generic over the lanes; a closure cannot be.
pub(crate) trait WithSimd {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
