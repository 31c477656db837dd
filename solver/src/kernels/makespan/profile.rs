//! The heads and tails of one sequence, laid out so that lanes are positions.
//!
//! Column x is the gap before the job at x. Each machine has three rows: its load left of the gap,
//! the heads (when the jobs left of the gap are done on it) and the tails (from its start of the jobs
//! right of the gap to the end). Columns past the last gap repeat it, as if jobs of no length followed.

use flowfleet_flowshop::{Job, Value};

use super::{Placement, Times};
use crate::kernels::lanes::{Aligned, Cell, Simd, Vector};

pub(crate) struct Profile<S: Simd> {
    pub(super) simd: S,
    jobs: Vec<Job>,
    /// Cells in a row: a vector of zeros, the columns, and one more vector past the last gap.
    pub(super) stride: usize,
    pub(super) loads: Aligned<S::Cell>,
    pub(super) heads: Aligned<S::Cell>,
    pub(super) tails: Aligned<S::Cell>,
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

    /// Becomes the profile of `jobs`.
    pub(crate) fn assign(&mut self, times: &Times<S>, jobs: &[Job]) {
        self.make_room(times, jobs.len());
        self.jobs.clear();
        self.jobs.extend_from_slice(jobs);
        let (simd, width, last) = (self.simd, S::WIDTH, jobs.len() / S::WIDTH * S::WIDTH);
        for (machine, row) in self.loads.chunks_exact_mut(self.stride).enumerate() {
            let (columns, padding) = row[width + 1..last + 3 * width].split_at_mut(jobs.len());
            let mut load = 0;
            for (cell, &job) in columns.iter_mut().zip(jobs) {
                load += times.at(job, machine).value();
                *cell = Cell::wrap(load);
            }
            padding.fill(Cell::wrap(load));
        }
        simd.vectorize(
            #[inline(always)]
            || {
                for row in self.tails.chunks_exact_mut(self.stride) {
                    simd.zero().store(row, last + 2 * width);
                }
                self.scan(0, last);
            },
        );
    }

    /// Becomes the profile of `base` with the job at `at` removed, a job inserted there, or both.
    pub(crate) fn edit(
        &mut self,
        times: &Times<S>,
        base: &Self,
        at: usize,
        remove: bool,
        insert: Option<Job>,
    ) {
        let (removed, inserted) = (usize::from(remove), usize::from(insert.is_some()));
        let len = base.jobs.len() + inserted - removed;
        self.make_room(times, len);
        self.jobs.clear();
        self.jobs.extend_from_slice(&base.jobs[..at]);
        self.jobs.extend(insert);
        self.jobs.extend_from_slice(&base.jobs[at + removed..]);

        let (simd, width, stride, old_stride) = (self.simd, S::WIDTH, self.stride, base.stride);
        let (edited, last) = (at / width * width, len / width * width);
        let (leaving, coming) = (times.or_none(remove.then(|| base.jobs[at])), times.or_none(insert));
        simd.vectorize(
            #[inline(always)]
            || {
                let (loads, heads, tails) = (&mut *self.loads, &mut *self.heads, &mut *self.tails);
                let (old_loads, old_heads, old_tails) = (&*base.loads, &*base.heads, &*base.tails);
                let before = simd.indices(edited).at_most(simd.index(at));
                let (mut row, mut old_row) = (width, width);
                for (&leaving, &coming) in leaving.iter().zip(coming) {
                    // Left of the edit nothing changes but the tails; right of it, all but they move.
                    let (moved, offset) =
                        (old_row + removed - inserted, simd.splat(coming).sub(simd.splat(leaving)));
                    let mut column = 0;
                    while column < edited {
                        simd.load(old_loads, old_row + column).store(loads, row + column);
                        simd.load(old_heads, old_row + column).store(heads, row + column);
                        column += width;
                    }
                    let after = simd.load(old_loads, moved + column).add(offset);
                    let mut load = simd.load(old_loads, old_row + column).where_else(before, after);
                    load.store(loads, row + column);
                    while column < last {
                        column += width;
                        load = simd.load(old_loads, moved + column).add(offset);
                        load.store(loads, row + column);
                        simd.load(old_tails, moved + column).store(tails, row + column);
                    }
                    load.spread_last().store(loads, row + last + width);
                    simd.zero().store(tails, row + last + width);
                    (row, old_row) = (row + stride, old_row + old_stride);
                }
                self.scan(edited, edited);
            },
        );
    }

    #[inline(always)]
    fn make_room(&mut self, times: &Times<S>, len: usize) {
        if (len / S::WIDTH + 3) * S::WIDTH > self.stride {
            *self = Self::with_room(self.simd, times.machines(), len + len / 4);
        }
    }

    /// Fills the heads from the vector at `first` on, and the tails from the vector at `last` back.
    ///
    /// A head plus the machine's load right of the gap is a running maximum along the row, and so is a
    /// tail plus the load left of it. Both are lengths of paths, so they fit the lanes. The two scans
    /// share a loop because each alone would wait on its own latency.
    #[inline(always)]
    fn scan(&mut self, first: usize, last: usize) {
        let (simd, width, stride, len) = (self.simd, S::WIDTH, self.stride, self.jobs.len());
        let (loads, heads, tails) = (&*self.loads, &mut *self.heads, &mut *self.tails);
        let (mut down, mut up) = (width, loads.len() + width);
        let (mut head, mut tail) = (simd.zero(), simd.zero());
        while up > stride {
            up -= stride;
            let total = simd.splat(loads[down + len]);
            if len < width {
                let right = total.sub(simd.load(loads, down));
                head = head.add(total.sub(simd.load(loads, down - 1))).prefix_max(len + 1).sub(right);
                tail = tail.add(simd.load(loads, up + 1)).suffix_max(len + 1).sub(simd.load(loads, up));
                head.store(heads, down);
                tail.store(tails, up);
            } else {
                let mut at = down + first;
                let mut carry = simd.splat(heads[at - 1]).add(total.sub(simd.splat(loads[at - 1])));
                while at <= down + len {
                    let above = if down > width { simd.load(heads, at - stride) } else { simd.zero() };
                    let head = above.add(total.sub(simd.load(loads, at - 1))).prefix_max(width).max(carry);
                    head.sub(total.sub(simd.load(loads, at))).store(heads, at);
                    carry = head.spread_last();
                    at += width;
                }
                at = up + last + width;
                carry = simd.splat(tails[at]).add(simd.splat(loads[at]));
                while at > up {
                    at -= width;
                    let below = if down > width { simd.load(tails, at + stride) } else { simd.zero() };
                    let tail = below.add(simd.load(loads, at + 1)).suffix_max(width).max(carry);
                    tail.sub(simd.load(loads, at)).store(tails, at);
                    carry = tail.spread_first();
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
