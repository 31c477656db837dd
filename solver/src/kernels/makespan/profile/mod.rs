//! The heads and tails of one sequence, laid out so that lanes are positions.
//!
//! Column x is the gap before the job at x. Each machine has three rows: its load right of the gap,
//! the heads (when the jobs left of the gap are done on it) and the tails (from its start of the jobs
//! right of the gap to the end). Loads and tails are zero before the first gap and from the last one on.

mod scan;

use flowfleet_flowshop::{Job, Value};

use super::{Placement, Times};
use crate::kernels::lanes::{Aligned, Cell, Simd, Vector};

pub(crate) struct Profile<S: Simd> {
    pub(super) simd: S,
    jobs: Vec<Job>,
    pub(super) machines: usize,
    /// Cells in a row: a vector of zeros, then the columns. One more such vector follows the last row.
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

    #[cold]
    fn with_room(simd: S, machines: usize, jobs: usize) -> Self {
        // An odd number of vectors, so that the rows spread over all cache sets.
        let stride = ((jobs / S::WIDTH + 2) | 1) * S::WIDTH;
        let [loads, heads, tails] = [(); 3].map(|()| Aligned::new(machines * stride + S::WIDTH));
        Self { simd, jobs: Vec::new(), machines, stride, loads, heads, tails, makespan: 0 }
    }

    #[inline(always)]
    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    #[inline(always)]
    pub(crate) fn makespan(&self) -> Value {
        self.makespan
    }

    /// Where `column` is in each machine's row.
    #[inline(always)]
    pub(super) fn down(&self, column: usize) -> impl Machines<usize> + use<S> {
        let (first, stride) = (S::WIDTH + column, self.stride);
        (0..self.machines).map(move |machine| first + machine * stride)
    }

    /// Becomes the profile of `jobs`.
    pub(crate) fn assign(&mut self, times: &Times<S>, jobs: &[Job]) {
        self.make_room(jobs.len());
        self.jobs.extend_from_slice(jobs);
        let (simd, last) = (self.simd, jobs.len() / S::WIDTH * S::WIDTH);
        simd.vectorize(
            #[inline(always)]
            || {
                for (machine, row) in self.down(0).enumerate() {
                    simd.zero().store(&mut self.loads, row + last);
                    let mut load = 0;
                    for (cell, &job) in self.loads[row..][..jobs.len()].iter_mut().zip(jobs).rev() {
                        load += times.at(job, machine).value();
                        *cell = Cell::wrap(load);
                    }
                }
                self.scan(0, last);
            },
        );
    }

    /// Becomes the profile of `base` with the job at `at` removed, a job inserted there, or both.
    #[inline(always)]
    pub(crate) fn edit(
        &mut self,
        times: &Times<S>,
        base: &Self,
        at: usize,
        remove: bool,
        insert: Option<Job>,
    ) {
        self.simd.vectorize(
            #[inline(always)]
            move || {
                let (removed, inserted) = (usize::from(remove), usize::from(insert.is_some()));
                self.make_room(base.jobs.len() + inserted - removed);
                self.jobs.extend_from_slice(&base.jobs[..at]);
                self.jobs.extend(insert);
                self.jobs.extend_from_slice(&base.jobs[at + removed..]);
                let change = [remove.then(|| base.jobs[at]), insert].map(|job| times.or_none(job));
                self.inherit(base, at, removed.wrapping_sub(inserted), change);
                let edited = at / S::WIDTH * S::WIDTH;
                self.scan(edited, edited);
            },
        );
    }

    /// Takes from `base` what an edit at `at` leaves known: the heads left of it, the tails right of it,
    /// and the loads. The columns right of it stood `moved` further right before.
    #[inline(always)]
    fn inherit(&mut self, base: &Self, at: usize, moved: usize, [leaving, coming]: [&[S::Cell]; 2]) {
        let (simd, edited) = (self.simd, at / S::WIDTH * S::WIDTH);
        let mut column = 0;
        while column <= self.jobs.len() {
            let rows = self.down(column).zip(base.down(column));
            let (loads, old_loads) = (&mut *self.loads, &*base.loads);
            if column > edited {
                let (tails, old_tails) = (&mut self.tails[..loads.len()], &base.tails[..old_loads.len()]);
                for (new, old) in rows {
                    simd.load(old_loads, old.wrapping_add(moved)).store(loads, new);
                    simd.load(old_tails, old.wrapping_add(moved)).store(tails, new);
                }
            } else {
                let (heads, old_heads) = (&mut self.heads[..loads.len()], &base.heads[..old_loads.len()]);
                let before = simd.indices(column).at_most(simd.index(at));
                for ((new, old), (&leaving, &coming)) in rows.zip(leaving.iter().zip(coming)) {
                    let load = simd.load(old_loads, old).add(simd.splat(coming)).sub(simd.splat(leaving));
                    if column < edited {
                        load.store(loads, new);
                        simd.load(old_heads, old).store(heads, new);
                    } else {
                        load.where_else(before, simd.load(old_loads, old.wrapping_add(moved)))
                            .store(loads, new);
                    }
                }
            }
            column += S::WIDTH;
        }
    }

    /// Empties the list of jobs, and leaves zeros past the vectors that `len` jobs will fill.
    #[inline(always)]
    fn make_room(&mut self, len: usize) {
        let (old, new) = (self.jobs.len() / S::WIDTH + 1, len / S::WIDTH + 1);
        if new * S::WIDTH >= self.stride {
            *self = Self::with_room(self.simd, self.machines, len + len / 4);
        }
        for vector in new..old {
            for at in self.down(vector * S::WIDTH) {
                self.simd.zero().store(&mut self.loads, at);
                self.simd.zero().store(&mut self.tails, at);
            }
        }
        self.jobs.clear();
    }

    /// Each machine's head at `column`.
    #[inline(always)]
    pub(crate) fn heads_at(&self, column: usize) -> impl Machines<S::Cell> {
        let heads = &*self.heads;
        self.down(column).map(|at| heads[at])
    }

    /// Each machine's tail at `column`.
    #[inline(always)]
    pub(crate) fn tails_at(&self, column: usize) -> impl Machines<S::Cell> {
        let tails = &*self.tails;
        self.down(column).map(|at| tails[at])
    }

    /// For each machine, the times of the jobs from `column` on, a job a lane; zero past the last.
    #[inline(always)]
    pub(crate) fn times_from(&self, column: usize, lanes: &mut [S::Vector]) {
        let loads = &*self.loads;
        for (lanes, at) in lanes.iter_mut().zip(self.down(column)) {
            *lanes = self.simd.load(loads, at).sub(self.simd.load(loads, at + 1));
        }
    }

    /// The makespans with a job of these `times` put at each column from `column` on, in the place of
    /// the next `replaced` jobs (0 or 1).
    #[inline(always)]
    pub(crate) fn fit(&self, times: &[S::Cell], column: usize, replaced: usize) -> S::Vector {
        let simd = self.simd;
        let (heads, tails) = (&*self.heads, &self.tails[..self.heads.len()]);
        let (mut end, mut makespan) = (simd.zero(), simd.zero());
        for (at, &time) in self.down(column).zip(times) {
            end = end.max(simd.load(heads, at)).add(simd.splat(time));
            makespan = makespan.max(end.add(simd.load(tails, at + replaced)));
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

/// An item for each machine, in order.
pub(crate) trait Machines<T>: DoubleEndedIterator<Item = T> + ExactSizeIterator {}

impl<T, I: DoubleEndedIterator<Item = T> + ExactSizeIterator> Machines<T> for I {}
