use flowfleet_flowshop::{Instance, Job, Value};

use super::scale::Scale;
use crate::kernels::lanes::{Cell, Row, Simd};

/// Factories beyond this many share their estimates, which bounds the memory.
const TABLES: usize = 16;

/// For each job and factory, by how much the job's best insertion has lengthened the factory of late.
///
/// A factory keeps its bottlenecks over many moves, so this tells which trades are worth pricing.
#[derive(Clone)]
pub(super) struct Fitness<S: Simd> {
    jobs: usize,
    most: Value,
    rises: Vec<S::Cell>,
}

impl<S: Simd> Fitness<S> {
    pub(super) fn new(instance: &Instance, scale: Scale) -> Self {
        let mean = |job| Cell::wrap(scale.factor * instance.total_time(job) / instance.machines() as Value);
        let first: Vec<S::Cell> = (0..instance.jobs()).map(mean).collect();
        Self {
            jobs: instance.jobs(),
            most: scale.reach,
            rises: first.repeat(instance.factories().min(TABLES)),
        }
    }

    #[inline(always)]
    pub(super) fn observe(&mut self, factory: usize, job: Job, rise: Value) {
        let expected = &mut self.rises[factory % TABLES * self.jobs + job];
        *expected = Cell::wrap(expected.value().midpoint(rise.min(self.most)));
    }

    /// The rise to expect in `factory` from `job`.
    #[inline(always)]
    pub(super) fn of(&self, factory: usize, job: Job) -> Value {
        self.rises[factory % TABLES * self.jobs + job].value()
    }

    /// The same for each of `jobs`.
    #[inline(always)]
    pub(super) fn expect(&self, factory: usize, jobs: &[Job], rises: &mut Row<S>) {
        let expected = &self.rises[factory % TABLES * self.jobs..][..self.jobs];
        rises.gather(jobs.iter().map(|&job| expected[job]));
    }
}
