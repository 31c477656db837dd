//! The heads and tails of one sequence, laid out so that lanes are positions.
//!
//! Column x is the gap before the job at x. Each machine has three rows: its load left of the gap,
//! the heads (when the jobs left of the gap are done on it) and the tails (from its start of the jobs
//! right of the gap to the end). Columns past the last gap repeat it, as if jobs of no length followed.

use flowfleet_flowshop::{Job, Value};

use super::{Placement, Times};
use crate::kernels::lanes::{Aligned, Cell, Simd, Vector};

pub(crate) struct Profile<S: Simd> {
    simd: S,
    jobs: Vec<Job>,
    /// Cells in a row: a vector of margin, the columns, and margin again.
    stride: usize,
    loads: Aligned<S::Cell>,
    heads: Aligned<S::Cell>,
    tails: Aligned<S::Cell>,
    makespan: Value,
}

impl<S: Simd> Profile<S> {
    /// Of the empty sequence.
    pub(crate) fn new(simd: S, machines: usize) -> Self {
        Self::with_room(simd, machines, 0)
    }

    fn with_room(simd: S, machines: usize, jobs: usize) -> Self {
        // An odd number of vectors, so that the rows spread over all cache sets.
        let stride = ((jobs / S::WIDTH + 3) | 1) * S::WIDTH;
        let rows = || Aligned::new(machines * stride);
        Self { simd, jobs: Vec::new(), stride, loads: rows(), heads: rows(), tails: rows(), makespan: 0 }
    }

    #[inline(always)]
    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    #[inline(always)]
    pub(crate) fn makespan(&self) -> Value {
        self.makespan
    }

    /// Becomes the profile of `base` with `removed` jobs from `at` on replaced by `inserted`.
    #[inline(always)]
    pub(crate) fn splice(
        &mut self,
        times: &Times<S>,
        base: &Self,
        at: usize,
        removed: usize,
        inserted: &[Job],
    ) {
        let (simd, width) = (self.simd, S::WIDTH);
        let len = base.jobs.len() - removed + inserted.len();
        if (len / width + 3) * width > self.stride {
            *self = Self::with_room(simd, times.machines(), len + len / 4);
        }
        self.jobs.clear();
        self.jobs.extend_from_slice(&base.jobs[..at]);
        self.jobs.extend_from_slice(inserted);
        self.jobs.extend_from_slice(&base.jobs[at + removed..]);

        // From this column on, the loads are the old ones, moved and offset.
        let resumed = at + inserted.len();
        let rows = self.loads.chunks_exact_mut(self.stride).zip(base.loads.chunks_exact(base.stride));
        for (machine, (new, old)) in rows.enumerate() {
            let added: Value = inserted.iter().map(|&job| times.of(job)[machine].value()).sum();
            let offset = (old[width + at].value() + added).wrapping_sub(old[width + at + removed].value());
            let total = simd.splat(Cell::wrap(old[width + base.jobs.len()].value().wrapping_add(offset)));
            let offset = simd.splat(Cell::wrap(offset));
            for column in (0..=len + 1).step_by(width) {
                let mut loads = total;
                if column + width > resumed && column <= len {
                    let moved = simd.load(old, width + column + removed - inserted.len()).add(offset);
                    loads = moved.where_else(simd.indices(column).at_most(simd.index(len)), total);
                }
                if column <= at {
                    let kept = simd.load(old, width + column);
                    loads = kept.where_else(simd.indices(column).at_most(simd.index(at)), loads);
                }
                loads.store(new, width + column);
            }
            // The scan reads one column past its last vector.
            total.store(new, (len / width + 2) * width);
            let mut load = old[width + at].value();
            for (cell, &job) in
                new[width + at + 1..].iter_mut().zip(inserted).take(inserted.len().saturating_sub(1))
            {
                load += times.of(job)[machine].value();
                *cell = Cell::wrap(load);
            }
        }
        self.scan();
    }

    /// Fills heads and tails, a machine at a time.
    ///
    /// A head plus the machine's load right of the gap is a running maximum along the row, and so is a
    /// tail plus the load left of it. Both are lengths of paths, so they fit the lanes. The two scans
    /// share a loop because each alone would wait on its own latency.
    #[inline(always)]
    fn scan(&mut self) {
        let (simd, width, stride, len) = (self.simd, S::WIDTH, self.stride, self.jobs.len());
        let (loads, heads, tails) = (&*self.loads, &mut *self.heads, &mut *self.tails);
        let last = len / width * width;
        let (mut down, mut up) = (width, loads.len() + width);
        let (mut head, mut tail) = (simd.zero(), simd.zero());
        while up > stride {
            up -= stride;
            let total = simd.splat(loads[down + len]);
            if last == 0 {
                let right = total.sub(simd.load(loads, down));
                head = head.add(total.sub(simd.load(loads, down - 1))).prefix_max(len + 1).sub(right);
                tail = tail.add(simd.load(loads, up + 1)).suffix_max(len + 1).sub(simd.load(loads, up));
                head.store(heads, down);
                tail.store(tails, up);
            } else {
                let (mut head_carry, mut tail_carry) = (simd.zero(), simd.zero());
                for column in (0..=last).step_by(width) {
                    let (at, back) = (down + column, up + last - column);
                    let mut head = total.sub(simd.load(loads, at - 1));
                    let mut tail = simd.load(loads, back + 1);
                    if down > width {
                        head = head.add(simd.load(heads, at - stride));
                        tail = tail.add(simd.load(tails, back + stride));
                    }
                    head = head.prefix_max(width).max(head_carry);
                    tail = tail.suffix_max(width).max(tail_carry);
                    (head_carry, tail_carry) = (head.spread_last(), tail.spread_first());
                    head.sub(total.sub(simd.load(loads, at))).store(heads, at);
                    tail.sub(simd.load(loads, back)).store(tails, back);
                }
            }
            down += stride;
        }
        self.makespan = tails[width].value();
    }

    /// Each machine's head at `column`.
    #[inline(always)]
    pub(crate) fn heads_at(
        &self,
        column: usize,
    ) -> impl DoubleEndedIterator<Item = S::Cell> + ExactSizeIterator {
        self.heads.chunks_exact(self.stride).map(move |row| row[S::WIDTH + column])
    }

    /// Each machine's tail at `column`.
    #[inline(always)]
    pub(crate) fn tails_at(
        &self,
        column: usize,
    ) -> impl DoubleEndedIterator<Item = S::Cell> + ExactSizeIterator {
        self.tails.chunks_exact(self.stride).map(move |row| row[S::WIDTH + column])
    }

    /// For each machine, the times of the jobs from `column` on, a job a lane; zero past the last.
    #[inline(always)]
    pub(crate) fn times_from(&self, column: usize, lanes: &mut [S::Vector]) {
        for (lanes, row) in lanes.iter_mut().zip(self.loads.chunks_exact(self.stride)) {
            *lanes = self.simd.load(row, S::WIDTH + column + 1).sub(self.simd.load(row, S::WIDTH + column));
        }
    }

    /// The makespans with a job of these `times` put at each column from `column` on, in the place of
    /// the next `replaced` jobs (0 or 1).
    #[inline(always)]
    pub(crate) fn fit(&self, times: &[S::Cell], column: usize, replaced: usize) -> S::Vector {
        let simd = self.simd;
        let (heads, tails) = (&*self.heads, &*self.tails);
        let (mut end, mut makespan) = (simd.zero(), simd.zero());
        let mut at = S::WIDTH + column;
        for &time in times {
            end = end.max(simd.load(heads, at)).add(simd.splat(time));
            makespan = makespan.max(end.add(simd.load(tails, at + replaced)));
            at += self.stride;
        }
        makespan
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
        let simd = self.simd;
        let mut best = Placement { position: 0, makespan: Value::MAX };
        for column in (0..=self.jobs.len()).step_by(S::WIDTH) {
            let gaps = simd.indices(column).at_most(simd.index(self.jobs.len()));
            let makespans = self.fit(times, column, 0).where_else(gaps, simd.splat(Cell::MAX));
            let least = makespans.least();
            if least.value() < best.makespan {
                let lane = makespans.equal_bits(simd.splat(least)).trailing_zeros() as usize;
                best = Placement { position: column + lane, makespan: least.value() };
            }
        }
        best
    }

    /// The makespan without the job at `position`.
    #[inline(always)]
    pub(crate) fn without(&self, position: usize) -> Value {
        let through = self.heads_at(position).zip(self.tails_at(position + 1));
        through.map(|(head, tail)| head.value() + tail.value()).max().unwrap_or(0)
    }
}
