//! Heads and tails from the loads.
//!
//! A head plus the machine's load right of the gap is a running maximum along the row, and so is a tail
//! plus the load left of it. Both are lengths of paths, so they fit the lanes.

use super::Profile;
use crate::kernels::lanes::{Cell, Simd, Vector};

impl<S: Simd> Profile<S> {
    /// Fills the heads from the vector at `first` on, and the tails from the vector at `last` back.
    ///
    /// One vector alone would wait on its own latency from machine to machine, so up to four share a pass.
    #[inline(always)]
    pub(super) fn scan(&mut self, mut first: usize, last: usize) {
        let (len, mut end) = (self.jobs.len(), last + S::WIDTH);
        if len < S::WIDTH {
            self.pass::<1, 1, true>(first, end);
        } else {
            loop {
                let (heads, tails) = (((len + S::WIDTH - first) / S::WIDTH).min(2), (end / S::WIDTH).min(2));
                match (heads, tails) {
                    (0, 0) => break,
                    (0, 1) => self.pass::<0, 1, false>(first, end),
                    (0, _) => self.pass::<0, 2, false>(first, end),
                    (1, 0) => self.pass::<1, 0, false>(first, end),
                    (1, 1) => self.pass::<1, 1, false>(first, end),
                    (1, _) => self.pass::<1, 2, false>(first, end),
                    (_, 0) => self.pass::<2, 0, false>(first, end),
                    (_, 1) => self.pass::<2, 1, false>(first, end),
                    (_, _) => self.pass::<2, 2, false>(first, end),
                }
                (first, end) = (first + heads * S::WIDTH, end - tails * S::WIDTH);
            }
        }
        self.makespan = self.tails[S::WIDTH].value();
    }

    /// Fills `HEADS` vectors from column `first` on, and `TAILS` vectors before column `end`.
    /// If one vector is the `WHOLE` row, nothing carries into it.
    #[inline(always)]
    fn pass<const HEADS: usize, const TAILS: usize, const WHOLE: bool>(&mut self, first: usize, end: usize) {
        let (simd, width) = (self.simd, S::WIDTH);
        let used = if WHOLE { self.jobs.len() + 1 } else { width };
        let layout = self.layout;
        // Heads start a column early and tails end a column late, at what carries in. An idle side stays at 0.
        let (early, across) = (if HEADS > 0 { width + first - 1 } else { 0 }, HEADS * width + 1);
        let (late, edge) = (if TAILS > 0 { width + end - TAILS * width } else { 0 }, TAILS * width);
        let (head_loads, tail_loads) =
            (layout.strip(&self.loads, early, across), layout.strip(&self.loads, late, edge + 1));
        let totals = layout.strip(&self.loads, width, 1);
        let mut heads = layout.strip_mut(&mut self.heads, early, across);
        let mut tails = layout.strip_mut(&mut self.tails, late, edge + 1);
        let (mut above, mut below) = ([simd.zero(); HEADS], [simd.zero(); TAILS]);
        for down in 0..layout.rows {
            if HEADS > 0 {
                let (loads, heads) = (head_loads.row(down), heads.row(down));
                let mut carry = simd.all(if WHOLE { 0 } else { heads[0].value() + loads[0].value() });
                for (vector, head) in above.iter_mut().enumerate() {
                    let at = vector * width;
                    let path = head.add(simd.load(loads, at)).prefix_max(used).max(carry);
                    *head = path.excess_over(simd.load(loads, at + 1));
                    head.store(heads, at + 1);
                    carry = path.spread_last();
                }
            }
            if TAILS > 0 {
                let up = layout.rows - 1 - down;
                let (loads, tails, total) = (tail_loads.row(up), tails.row(up), totals.row(up)[0].value());
                let mut carry =
                    simd.all(if WHOLE { 0 } else { tails[edge].value() + total - loads[edge].value() });
                for (vector, tail) in below.iter_mut().enumerate().rev() {
                    let at = vector * width;
                    let path =
                        tail.add(simd.all(total).sub(simd.load(loads, at + 1))).suffix_max(used).max(carry);
                    *tail = path.sub(simd.all(total).sub(simd.load(loads, at)));
                    tail.store(tails, at);
                    carry = path.spread_first();
                }
            }
        }
    }
}
