use std::rc::Rc;

use flowfleet_flowshop::{Job, Value};

use crate::kernels::{
    lanes::{Cell, Simd},
    makespan::Times,
};

/// Where a sequence stands after each of its prefixes.
pub(super) struct Profile<S: Simd> {
    pub(super) times: Rc<Times<S>>,
    jobs: Vec<Job>,
    /// When each machine is done, by length of prefix and then by machine.
    fronts: Vec<S::Cell>,
    flowtimes: Vec<Value>,
}

impl<S: Simd> Profile<S> {
    /// Of the empty sequence.
    pub(super) fn new(times: Rc<Times<S>>) -> Self {
        Self { fronts: vec![Cell::ZERO; times.machines()], times, jobs: Vec::new(), flowtimes: vec![0] }
    }

    /// Becomes the profile of `jobs`, and gives their flowtime.
    pub(super) fn load(&mut self, jobs: &[Job]) -> Value {
        let machines = self.times.machines();
        let kept = self.jobs.iter().zip(jobs).take_while(|(old, new)| old == new).count();
        self.jobs.truncate(kept);
        self.jobs.extend_from_slice(&jobs[kept..]);
        self.flowtimes.truncate(kept + 1);
        self.fronts.resize((jobs.len() + 1) * machines, Cell::ZERO);

        let mut flowtime = self.flowtimes[kept];
        let (mut above, rows) = self.fronts[kept * machines..].split_at_mut(machines);
        for (row, &job) in rows.chunks_exact_mut(machines).zip(&jobs[kept..]) {
            let mut end = 0;
            for ((cell, free), time) in row.iter_mut().zip(&*above).zip(self.times.of(job)) {
                end = free.value().max(end) + time.value();
                *cell = Cell::wrap(end);
            }
            flowtime += end;
            self.flowtimes.push(flowtime);
            above = row;
        }
        flowtime
    }

    #[inline(always)]
    pub(super) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The times of the job at `position`.
    #[inline(always)]
    pub(super) fn times_at(&self, position: usize) -> &[S::Cell] {
        self.times.of(self.jobs[position])
    }

    /// When each machine is done with the jobs before `position`.
    #[inline(always)]
    pub(super) fn front(&self, position: usize) -> &[S::Cell] {
        let machines = self.times.machines();
        &self.fronts[position * machines..][..machines]
    }

    /// The flowtime of the jobs before `position`.
    #[inline(always)]
    pub(super) fn flowtime(&self, position: usize) -> Value {
        self.flowtimes[position]
    }
}
