use std::ops::{Deref, DerefMut};

use super::Cell;

const CACHE_LINE: usize = 64;

/// Zeroed cells that start on a cache line, since a vector that straddles two loads at half speed.
#[derive(Debug, Default)]
pub(crate) struct Aligned<C> {
    cells: Vec<C>,
    start: usize,
}

impl<C: Cell> Aligned<C> {
    pub(crate) fn new(len: usize) -> Self {
        let slack = CACHE_LINE / size_of::<C>();
        let mut cells = vec![C::ZERO; len + slack];
        let start = cells.as_ptr().align_offset(CACHE_LINE).min(slack);
        cells.truncate(start + len);
        Self { cells, start }
    }
}

impl<C> Deref for Aligned<C> {
    type Target = [C];

    #[inline(always)]
    fn deref(&self) -> &[C] {
        &self.cells[self.start..]
    }
}

impl<C> DerefMut for Aligned<C> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [C] {
        &mut self.cells[self.start..]
    }
}
