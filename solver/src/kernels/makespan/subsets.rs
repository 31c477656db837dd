//! For every subset of a few jobs, how early each machine can be done with it.
//!
//! A subset's *front* is the least, machine by machine, of the fronts that its jobs give when put last
//! after the front of the others. Different orders may win on different machines, so it is a lower bound:
//! a close one, and never less than the front of a smaller subset. Lanes are consecutive subsets.

use std::array;

use flowfleet_flowshop::{Instance, Job, Value};

use super::Times;
use crate::{
    Budget,
    kernels::lanes::{Aligned, Cell, MAX_WIDTH, Simd, Vector},
};

/// Bit j stands for job j.
pub(crate) type Subset = usize;

/// Subsets between two questions to the budget, whatever the kernel.
const STRETCH: usize = 32 * MAX_WIDTH;
/// The most jobs that tell the subsets of one vector apart.
const INNER_JOBS: usize = MAX_WIDTH.ilog2() as usize;

pub(crate) struct Fronts<S: Simd> {
    machines: usize,
    /// A vector of padding, then for each vector of subsets a vector for each machine.
    cells: Aligned<S::Cell>,
}

impl<S: Simd> Fronts<S> {
    const INNER_JOBS: usize = S::WIDTH.ilog2() as usize;

    /// With every value cut off at `cap`, unless the budget ends first. The lanes must hold `cap` plus the
    /// total time of any job.
    pub(crate) fn new(simd: S, instance: &Instance, cap: Value, budget: &mut Budget) -> Option<Self> {
        let (times, machines, subsets) = (Times::new(instance), instance.machines(), 1 << instance.jobs());
        let cells = Aligned::new(S::WIDTH + S::WIDTH.max(subsets) * machines);
        let mut fronts = Self { machines, cells };
        // An inner job comes too late in the lanes that lack it.
        let starts = array::from_fn(|job| {
            let start = |lane: usize| Cell::wrap(if lane >> job & 1 == 0 { cap } else { 0 });
            simd.load(&array::from_fn::<_, MAX_WIDTH, _>(start), 0)
        });
        let inner: Vec<[S::Cell; INNER_JOBS]> = (0..machines)
            .map(|machine| array::from_fn(|job| times.at(job.min(instance.jobs()), machine)))
            .collect();
        for stretch in (0..subsets).step_by(STRETCH) {
            if budget.expired_after(STRETCH * machines) {
                return None;
            }
            simd.vectorize(
                #[inline(always)]
                || {
                    for first in (stretch..subsets.min(stretch + STRETCH)).step_by(S::WIDTH) {
                        fronts.end_with_outer_jobs(simd, &times, first, cap);
                        fronts.end_with_inner_jobs(simd, &inner, first, starts);
                    }
                },
            );
        }
        Some(fronts)
    }

    /// Starts the vector of subsets from `first` on, with the jobs that all of them hold.
    #[inline(always)]
    fn end_with_outer_jobs(&mut self, simd: S, times: &Times<S>, first: Subset, cap: Value) {
        let (at, rows) = (self.start(first), self.machines * S::WIDTH);
        let (earlier, own) = self.cells[..at + rows].split_at_mut(at);
        let is_empty = simd.indices(first.min(1)).equal(simd.zero());
        for row in own.chunks_exact_mut(S::WIDTH) {
            simd.zero().where_else(is_empty, simd.all(cap)).store(row, 0);
        }
        for job in jobs_of(first) {
            let before = earlier[at - (self.machines << job)..][..rows].chunks_exact(S::WIDTH);
            let mut end = simd.zero();
            for ((row, before), &time) in own.chunks_exact_mut(S::WIDTH).zip(before).zip(times.of(job)) {
                end = end.max(simd.load(before, 0)).add(simd.splat(time));
                end.min(simd.load(row, 0)).store(row, 0);
            }
        }
    }

    /// Completes it. Each round settles the lanes that hold one more of the inner jobs.
    #[inline(always)]
    fn end_with_inner_jobs(
        &mut self,
        simd: S,
        times: &[[S::Cell; INNER_JOBS]],
        first: Subset,
        starts: [S::Vector; INNER_JOBS],
    ) {
        let at = self.start(first);
        for _ in 0..Self::INNER_JOBS {
            let mut ends = starts;
            for (machine, times) in times.iter().enumerate() {
                let cells = &mut self.cells[at + machine * S::WIDTH - S::WIDTH..][..2 * S::WIDTH];
                let mut front = simd.load(cells, S::WIDTH);
                for (job, end) in ends.iter_mut().enumerate().take(Self::INNER_JOBS) {
                    *end = end.max(simd.load(cells, S::WIDTH - (1 << job))).add(simd.splat(times[job]));
                    front = front.min(*end);
                }
                front.store(cells, S::WIDTH);
            }
        }
    }

    #[inline(always)]
    fn start(&self, subset: Subset) -> usize {
        S::WIDTH + subset / S::WIDTH * S::WIDTH * self.machines + subset % S::WIDTH
    }

    /// No order of `subset` frees `machine` before this.
    #[inline(always)]
    pub(crate) fn at(&self, subset: Subset, machine: usize) -> Value {
        self.cells[self.start(subset) + machine * S::WIDTH].value()
    }
}

/// Ascending.
#[inline(always)]
pub(crate) fn jobs_of(mut subset: Subset) -> impl Iterator<Item = Job> {
    std::iter::from_fn(move || {
        let job = (subset != 0).then_some(subset.trailing_zeros() as Job);
        subset &= subset.wrapping_sub(1);
        job
    })
}

#[cfg(test)]
mod tests {
    use flowfleet_flowshop::uniform;

    use super::*;
    use crate::{
        Kernel, Limit,
        kernels::{
            lanes::{WithSimd, dispatch},
            makespan::makespan_bound,
        },
    };

    struct Table<'a>(&'a Instance, Value);

    impl WithSimd for Table<'_> {
        type Output = Vec<Vec<Value>>;

        fn run<S: Simd>(self, simd: S) -> Self::Output {
            let Self(instance, cap) = self;
            let fronts =
                Fronts::new(simd, instance, cap, &mut Budget::start(Limit::None, None, None)).unwrap();
            let front = |subset| (0..instance.machines()).map(|machine| fronts.at(subset, machine)).collect();
            (0..1 << instance.jobs()).map(front).collect()
        }
    }

    fn naive(instance: &Instance, cap: Value) -> Vec<Vec<Value>> {
        let mut fronts = vec![vec![0; instance.machines()]];
        for subset in 1..1 << instance.jobs() {
            let mut front = vec![cap; instance.machines()];
            for job in jobs_of(subset) {
                let mut end = 0;
                for (machine, &time) in instance.times_of(job).iter().enumerate() {
                    end = end.max(fronts[subset - (1 << job)][machine]) + Value::from(time);
                    front[machine] = front[machine].min(end);
                }
            }
            fronts.push(front);
        }
        fronts
    }

    #[test]
    fn every_kernel_fills_the_table_as_defined() {
        for (jobs, machines) in [(1, 3), (2, 1), (3, 4), (4, 2), (5, 5), (6, 1), (11, 4)] {
            for longest in [0, 2, 99, 100_000, 1_000_000_000] {
                let instance = uniform(jobs, machines, 0..=longest, 1).unwrap();
                let bound = makespan_bound(&instance);
                for cap in [bound / 3, bound] {
                    for kernel in Kernel::available() {
                        let table = dispatch(kernel, cap + bound, Table(&instance, cap));
                        assert_eq!(table, naive(&instance, cap), "{kernel:?}, cap {cap}: {instance:?}");
                    }
                }
            }
        }
    }
}
