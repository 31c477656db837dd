use flowfleet_flowshop::Value;

use super::{Aligned, Cell, Simd, Vector};
use crate::Chance;

/// A value for each position of a sequence. Its answers go by position, never by lane, so they are the
/// same on every kernel.
pub(crate) struct Row<S: Simd> {
    simd: S,
    len: usize,
    /// Struck positions, and those past the end, hold the maximum.
    cells: Aligned<S::Cell>,
}

impl<S: Simd> Row<S> {
    pub(crate) fn new(simd: S) -> Self {
        Self { simd, len: 0, cells: Aligned::default() }
    }

    /// Sets the length, and leaves the values to [`Row::put`].
    #[inline(always)]
    pub(crate) fn resize(&mut self, len: usize) {
        self.len = len;
        if self.cells.len() < len + 2 * S::WIDTH {
            self.cells = Aligned::new(2 * (len + S::WIDTH));
        }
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
    pub(crate) fn gather(&mut self, values: impl ExactSizeIterator<Item = Value>) {
        self.resize(values.len());
        self.cells.iter_mut().zip(values).for_each(|(cell, value)| *cell = Cell::wrap(value));
    }

    /// Takes a position out of [`Row::least`].
    #[inline]
    pub(crate) fn strike(&mut self, position: usize) {
        self.cells[position] = Cell::MAX;
    }

    /// The least value that is not struck.
    #[inline]
    pub(crate) fn least(&self) -> Option<Value> {
        let least = self.simd.vectorize(
            #[inline(always)]
            || {
                let mut least = self.simd.splat(Cell::MAX);
                for column in self.columns() {
                    least = least.min(self.vector(column));
                }
                least.least()
            },
        );
        (least != Cell::MAX).then(|| least.value())
    }

    /// A random one of the positions that hold `value`; there must be one.
    pub(crate) fn pick(&self, value: Value, chance: &mut Chance) -> usize {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let wanted = self.simd.splat(Cell::wrap(value));
                let mut ties = 0;
                for column in self.columns() {
                    ties += self.vector(column).equal_bits(wanted).count_ones();
                }
                let mut skip = chance.below(ties as usize);
                for column in self.columns() {
                    let mut lanes = self.vector(column).equal_bits(wanted);
                    while lanes != 0 {
                        if skip == 0 {
                            return column + lanes.trailing_zeros() as usize;
                        }
                        (lanes, skip) = (lanes & (lanes - 1), skip - 1);
                    }
                }
                unreachable!("no position holds {value}")
            },
        )
    }
}
