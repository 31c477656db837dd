use flowfleet_flowshop::{Instance, Job, Value};

use super::scale::Scale;
use crate::kernels::lanes::{Row, Simd};

/// Factories beyond this many share their estimates, which bounds the memory.
const TABLES: usize = 16;
/// An estimate is the mean of about this many observations, and is stored as their sum.
const MEMORY: Value = 8;

/// For each job and factory, by how much the job's best insertion has lengthened the factory of late.
///
/// A factory keeps its bottlenecks over many moves, so this tells which trades are worth pricing.
pub(super) struct Fitness {
    jobs: usize,
    most: Value,
    sums: Vec<Value>,
}

impl Fitness {
    pub(super) fn new(instance: &Instance, scale: Scale) -> Self {
        let mean = |job| MEMORY * scale.factor * instance.total_time(job) / instance.machines() as Value;
        let first: Vec<Value> = (0..instance.jobs()).map(mean).collect();
        Self {
            jobs: instance.jobs(),
            most: scale.reach,
            sums: first.repeat(instance.factories().min(TABLES)),
        }
    }

    #[inline]
    pub(super) fn observe(&mut self, factory: usize, job: Job, rise: Value) {
        let sum = &mut self.sums[factory % TABLES * self.jobs + job];
        *sum = *sum - *sum / MEMORY + rise.min(self.most);
    }

    /// The rise to expect in `factory` from each of `jobs`.
    #[inline]
    pub(super) fn expect<S: Simd>(&self, factory: usize, jobs: &[Job], rises: &mut Row<S>) {
        let sums = &self.sums[factory % TABLES * self.jobs..][..self.jobs];
        rises.gather(jobs.iter().map(|&job| sums[job] / MEMORY));
    }
}
