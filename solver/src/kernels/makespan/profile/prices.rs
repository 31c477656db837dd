//! What a profile tells of the sequences that differ from its own in one place.

use flowfleet_flowshop::Value;

use super::Profile;
use crate::kernels::{
    lanes::{Cell, Simd, Vector},
    makespan::{Placement, best::Best},
};

impl<S: Simd> Profile<S> {
    /// The makespans with a job of these `times` put at each column of `N` vectors from `column` on, in the
    /// place of the next `replaced` jobs (0 or 1).
    #[inline(always)]
    pub(crate) fn fit<const N: usize>(
        &self,
        times: &[S::Cell],
        column: usize,
        replaced: usize,
    ) -> [S::Vector; N] {
        let (simd, width) = (self.simd, N * S::WIDTH);
        let (heads, tails) = (self.heads(column, width), self.tails(column + replaced, width));
        let (mut ends, mut makespans) = ([simd.zero(); N], [simd.zero(); N]);
        for (machine, &time) in times[..self.machines()].iter().enumerate() {
            let (heads, tails, time) = (heads.row(machine), tails.row(machine), simd.splat(time));
            for (vector, (end, makespan)) in ends.iter_mut().zip(&mut makespans).enumerate() {
                *end = end.max(simd.load(heads, vector * S::WIDTH)).add(time);
                *makespan = makespan.max(end.add(simd.load(tails, vector * S::WIDTH)));
            }
        }
        makespans
    }

    /// The makespans with each lane's job in the place of the job at `position`.
    #[inline(always)]
    pub(crate) fn host(&self, lanes: &[S::Vector], position: usize) -> S::Vector {
        let simd = self.simd;
        let (mut end, mut makespan) = (simd.zero(), simd.zero());
        for ((&time, head), tail) in
            lanes.iter().zip(self.heads_at(position)).zip(self.tails_at(position + 1))
        {
            end = end.max(simd.splat(head)).add(time);
            makespan = makespan.max(end.add(simd.splat(tail)));
        }
        makespan
    }

    /// The first of the best positions for a job of these `times`.
    #[inline(always)]
    pub(crate) fn best_insertion(&self, times: &[S::Cell]) -> Placement {
        let (simd, len, never) = (self.simd, self.jobs.len(), self.simd.splat(Cell::MAX));
        if len < S::WIDTH {
            let [makespans] = self.fit(times, 0, 0);
            let makespans = makespans.where_else(simd.lane_numbers().at_most(simd.index(len)), never);
            let least = makespans.least();
            let position = makespans.equal_bits(simd.splat(least)).trailing_zeros() as usize;
            return Placement { position, makespan: least.value() };
        }
        // The columns past the last gap repeat it, and so never come first.
        let (mut best, mut column) = (Best::new(simd), 0);
        while column + S::WIDTH <= len {
            let [first, second] = self.fit(times, column, 0);
            best.note(first, simd.indices(column));
            best.note(second, simd.indices(column + S::WIDTH));
            column += 2 * S::WIDTH;
        }
        if column <= len {
            let [last] = self.fit(times, column, 0);
            best.note(last, simd.indices(column));
        }
        best.of_all_lanes(simd)
    }

    /// The makespan without the job at `position`.
    #[inline(always)]
    pub(crate) fn without(&self, position: usize) -> Value {
        let through = self.heads_at(position).zip(self.tails_at(position + 1));
        through.fold(0, |longest, (head, tail)| longest.max(head.value() + tail.value()))
    }
}
