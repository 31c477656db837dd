use flowfleet_flowshop::Value;

use super::{Aligned, Cell, Simd, Vector};
use crate::Chance;

/// A value for each position of a sequence. Its answers go by position, never by lane, so they are the
/// same on every kernel. Its vector work is only quick within [`Simd::vectorize`].
pub(crate) struct Row<S: Simd> {
    simd: S,
    len: usize,
    /// Struck positions, and those past the end, hold the maximum.
    cells: Aligned<S::Cell>,
}

impl<S: Simd> Row<S> {
    pub(crate) fn new(simd: S) -> Self {
        Self { simd, len: 0, cells: Aligned::new(2 * S::WIDTH) }
    }

    /// Sets the length, and leaves the values to [`Row::put`].
    #[inline(always)]
    pub(crate) fn resize(&mut self, len: usize) {
        self.len = len;
        if self.cells.len() < len + 2 * S::WIDTH {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.cells = Aligned::new(2 * (self.len + S::WIDTH));
    }

    /// The first position of each vector.
    #[inline(always)]
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> + use<S> {
        (0..self.len.div_ceil(S::WIDTH)).map(|vector| vector * S::WIDTH)
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, column: usize, values: S::Vector) {
        let past_end = self.simd.index(self.len).at_most(self.simd.indices(column));
        self.simd.splat(Cell::MAX).where_else(past_end, values).store(&mut self.cells, column);
    }

    #[inline(always)]
    pub(crate) fn vector(&self, column: usize) -> S::Vector {
        self.simd.load(&self.cells, column)
    }

    #[inline(always)]
    pub(crate) fn get(&self, position: usize) -> Value {
        self.cells[position].value()
    }

    /// Sets every value, one by one. The lanes past the end are left as they were.
    #[inline(always)]
    pub(crate) fn gather(&mut self, values: impl ExactSizeIterator<Item = S::Cell>) {
        self.resize(values.len());
        self.cells.iter_mut().zip(values).for_each(|(cell, value)| *cell = value);
    }

    /// Takes a position out of [`Row::least`].
    #[inline]
    pub(crate) fn strike(&mut self, position: usize) {
        self.cells[position] = Cell::MAX;
    }

    /// The least value that is not struck.
    #[inline(always)]
    pub(crate) fn least(&self) -> Option<Value> {
        let mut least = self.vector(0);
        let mut column = S::WIDTH;
        while column < self.len {
            least = least.min(self.vector(column));
            column += S::WIDTH;
        }
        let least = least.least();
        (self.len > 0 && least != Cell::MAX).then(|| least.value())
    }

    /// A random one of the positions that hold `value`; there must be one.
    #[inline(always)]
    pub(crate) fn pick(&self, value: Value, chance: &mut Chance) -> usize {
        let wanted = self.simd.all(value);
        let mut ties = 0;
        for column in self.columns() {
            ties += self.vector(column).equal_bits(wanted).count_ones();
        }
        let mut skip = chance.below(ties as usize) as u32;
        for column in self.columns() {
            let mut lanes = self.vector(column).equal_bits(wanted);
            if skip < lanes.count_ones() {
                (0..skip).for_each(|_| lanes &= lanes - 1);
                return column + lanes.trailing_zeros() as usize;
            }
            skip -= lanes.count_ones();
        }
        unreachable!("no position holds {value}")
    }
}
