//! The heads and tails of one sequence, laid out so that lanes are positions.
//!
//! Column x is the gap before the job at x. Each machine has three rows: its load right of the gap,
//! the heads (when the jobs left of the gap are done on it) and the tails (from its start of the jobs
//! right of the gap to the end). Loads and tails are zero before the first gap and from the last one on.

mod prices;
mod scan;

use flowfleet_flowshop::{Job, Value};

use super::Times;
use crate::kernels::lanes::{Aligned, Cell, Layout, Simd, Strip, Vector};

pub(crate) struct Profile<S: Simd> {
    pub(super) simd: S,
    jobs: Vec<Job>,
    /// A row for each machine: a vector of zeros, then the columns. One more such vector follows the last row.
    layout: Layout,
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

    #[cold]
    fn with_room(simd: S, machines: usize, jobs: usize) -> Self {
        // An odd number of vectors, so that the rows spread over all cache sets.
        let stride = ((jobs / S::WIDTH + 2) | 1) * S::WIDTH;
        let [loads, heads, tails] = [(); 3].map(|()| Aligned::new(machines * stride + S::WIDTH));
        Self {
            simd,
            jobs: Vec::new(),
            layout: Layout { rows: machines, stride },
            loads,
            heads,
            tails,
            makespan: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    #[inline(always)]
    pub(crate) fn makespan(&self) -> Value {
        self.makespan
    }

    #[inline(always)]
    pub(super) fn machines(&self) -> usize {
        self.layout.rows
    }

    /// Each machine's loads in `width` columns from `column` on.
    #[inline(always)]
    pub(super) fn loads(&self, column: usize, width: usize) -> Strip<&[S::Cell]> {
        self.layout.strip(&self.loads, S::WIDTH + column, width)
    }

    #[inline(always)]
    pub(super) fn heads(&self, column: usize, width: usize) -> Strip<&[S::Cell]> {
        self.layout.strip(&self.heads, S::WIDTH + column, width)
    }

    #[inline(always)]
    pub(super) fn tails(&self, column: usize, width: usize) -> Strip<&[S::Cell]> {
        self.layout.strip(&self.tails, S::WIDTH + column, width)
    }

    /// Becomes the profile of `jobs`.
    pub(crate) fn assign(&mut self, times: &Times<S>, jobs: &[Job]) {
        self.make_room(jobs.len());
        self.jobs.extend_from_slice(jobs);
        let (simd, last) = (self.simd, jobs.len() / S::WIDTH * S::WIDTH);
        simd.vectorize(
            #[inline(always)]
            || {
                let layout = self.layout;
                let mut loads = layout.strip_mut(&mut self.loads, S::WIDTH, last + S::WIDTH);
                for machine in 0..layout.rows {
                    let (row, mut load) = (loads.row(machine), 0);
                    simd.zero().store(row, last);
                    for (cell, &job) in row[..jobs.len()].iter_mut().zip(jobs).rev() {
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
                let change = [times.or_none(remove.then(|| base.jobs[at])), times.or_none(insert)];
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
        let (simd, width, machines) = (self.simd, S::WIDTH, self.machines());
        let (new, old) = (self.layout, Layout { rows: machines, stride: base.layout.stride });
        let (leaving, coming) = (&leaving[..machines], &coming[..machines]);
        // Counted in cells of a row, which start a vector before the columns.
        let (edited, end) = (width + at / width * width, width + self.jobs.len() + 1);

        let mut first = width;
        while first < edited {
            let (old_loads, old_heads) =
                (old.strip(&base.loads, first, width), old.strip(&base.heads, first, width));
            let mut loads = new.strip_mut(&mut self.loads, first, width);
            let mut heads = new.strip_mut(&mut self.heads, first, width);
            for machine in 0..machines {
                let load = simd.load(old_loads.row(machine), 0).add(simd.splat(coming[machine]));
                load.sub(simd.splat(leaving[machine])).store(loads.row(machine), 0);
                simd.load(old_heads.row(machine), 0).store(heads.row(machine), 0);
            }
            first += width;
        }

        let is_left = simd.indices(edited - width).at_most(simd.index(at));
        let (left, right) = (
            old.strip(&base.loads, edited, width),
            old.strip(&base.loads, edited.wrapping_add(moved), width),
        );
        let mut loads = new.strip_mut(&mut self.loads, edited, width);
        for machine in 0..machines {
            let load = simd.load(left.row(machine), 0).add(simd.splat(coming[machine]));
            let load = load.sub(simd.splat(leaving[machine]));
            load.where_else(is_left, simd.load(right.row(machine), 0)).store(loads.row(machine), 0);
        }

        first = edited + width;
        while first < end {
            let before = first.wrapping_add(moved);
            let (old_loads, old_tails) =
                (old.strip(&base.loads, before, width), old.strip(&base.tails, before, width));
            let mut loads = new.strip_mut(&mut self.loads, first, width);
            let mut tails = new.strip_mut(&mut self.tails, first, width);
            for machine in 0..machines {
                simd.load(old_loads.row(machine), 0).store(loads.row(machine), 0);
                simd.load(old_tails.row(machine), 0).store(tails.row(machine), 0);
            }
            first += width;
        }
    }

    /// Empties the list of jobs, and leaves zeros past the vectors that `len` jobs will fill.
    #[inline(always)]
    fn make_room(&mut self, len: usize) {
        let (old, new) = (self.jobs.len() / S::WIDTH + 1, len / S::WIDTH + 1);
        if new * S::WIDTH >= self.layout.stride {
            *self = Self::with_room(self.simd, self.machines(), len + len / 4);
        }
        for vector in new..old {
            let (layout, first) = (self.layout, (vector + 1) * S::WIDTH);
            let mut loads = layout.strip_mut(&mut self.loads, first, S::WIDTH);
            let mut tails = layout.strip_mut(&mut self.tails, first, S::WIDTH);
            for machine in 0..layout.rows {
                self.simd.zero().store(loads.row(machine), 0);
                self.simd.zero().store(tails.row(machine), 0);
            }
        }
        self.jobs.clear();
    }

    /// Each machine's head at `column`.
    #[inline(always)]
    pub(super) fn heads_at(&self, column: usize) -> impl Iterator<Item = S::Cell> {
        let heads = self.heads(column, 1);
        (0..self.machines()).map(move |machine| heads.row(machine)[0])
    }

    /// Each machine's tail at `column`.
    #[inline(always)]
    pub(super) fn tails_at(&self, column: usize) -> impl Iterator<Item = S::Cell> {
        let tails = self.tails(column, 1);
        (0..self.machines()).map(move |machine| tails.row(machine)[0])
    }

    /// For each machine, the times of the jobs from `column` on, a job a lane; zero past the last.
    #[inline(always)]
    pub(super) fn times_from(&self, column: usize, lanes: &mut [S::Vector]) {
        let loads = self.loads(column, S::WIDTH + 1);
        for (machine, lanes) in lanes[..self.machines()].iter_mut().enumerate() {
            *lanes = self.simd.load(loads.row(machine), 0).sub(self.simd.load(loads.row(machine), 1));
        }
    }
}
