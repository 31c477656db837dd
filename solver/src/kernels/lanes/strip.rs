//! Loops down a table without a bounds check in every row, which would cost as much as the row's arithmetic.
#![expect(unsafe_code, reason = "bounds are checked once for all rows")]

/// How a slice is laid out as a table.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) rows: usize,
    /// Cells from the start of one row to that of the next.
    pub(crate) stride: usize,
}

/// The same stretch of every row. In a loop over `0..rows`, the compiler drops the one check that is left.
#[derive(Clone, Copy)]
pub(crate) struct Strip<T> {
    /// From the start of the first stretch to the end of the last.
    cells: T,
    layout: Layout,
    width: usize,
}

impl Layout {
    /// `width` cells of each row, from `first` on. Panics if the last row has too few.
    #[inline(always)]
    pub(crate) fn strip<C>(self, cells: &[C], first: usize, width: usize) -> Strip<&[C]> {
        Strip { cells: &cells[first..][..self.span(width)], layout: self, width }
    }

    #[inline(always)]
    pub(crate) fn strip_mut<C>(self, cells: &mut [C], first: usize, width: usize) -> Strip<&mut [C]> {
        Strip { cells: &mut cells[first..][..self.span(width)], layout: self, width }
    }

    /// It saturates at a length that no slice of cells has.
    #[inline(always)]
    fn span(self, width: usize) -> usize {
        self.rows.saturating_sub(1).saturating_mul(self.stride).saturating_add(width)
    }
}

impl<'a, C> Strip<&'a [C]> {
    #[inline(always)]
    pub(crate) fn row(self, row: usize) -> &'a [C] {
        assert!(row < self.layout.rows);
        let first = row * self.layout.stride;
        // SAFETY: `cells` reaches to the end of the last row's stretch.
        unsafe { self.cells.get_unchecked(first..first + self.width) }
    }
}

impl<C> Strip<&mut [C]> {
    #[inline(always)]
    pub(crate) fn row(&mut self, row: usize) -> &mut [C] {
        assert!(row < self.layout.rows);
        let first = row * self.layout.stride;
        // SAFETY: `cells` reaches to the end of the last row's stretch.
        unsafe { self.cells.get_unchecked_mut(first..first + self.width) }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use super::*;

    const CELLS: [u16; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

    #[test]
    fn stretches_may_overlap_and_the_last_row_may_be_short() {
        let (mut cells, layout) = (CELLS, Layout { rows: 3, stride: 2 });
        layout.strip_mut(&mut cells, 3, 3).row(1).fill(0);
        let strip = layout.strip(&cells, 3, 3);
        assert_eq!([0, 1, 2].map(|row| strip.row(row)), [[3, 4, 0], [0, 0, 0], [0, 8, 9]]);
    }

    #[test]
    fn nothing_past_the_cells_can_be_reached() {
        let wrapping = usize::MAX / 2 + 1;
        for (rows, stride, first, width, row) in [
            (3, 2, 4, 3, 0),
            (3, 2, 3, 4, 0),
            (3, 2, 0, 1, 3),
            (0, 2, 0, 1, 0),
            (3, wrapping, 0, 1, 0),
            (2, wrapping, 0, wrapping, 0),
        ] {
            let layout = Layout { rows, stride };
            assert!(catch_unwind(|| layout.strip(&CELLS, first, width).row(row).len()).is_err());
            assert!(catch_unwind(|| layout.strip_mut(&mut { CELLS }, first, width).row(row).len()).is_err());
        }
    }
}
