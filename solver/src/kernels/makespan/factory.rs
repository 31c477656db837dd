use flowfleet_flowshop::{Job, Value};

use super::stamp::Stamp;

/// One factory's sequence with its makespan. An [`Evaluator`](super::Evaluator) keeps the two in step.
#[derive(Debug, Eq)]
pub struct Factory {
    pub(super) slot: usize,
    jobs: Vec<Job>,
    stamp: Stamp,
    pub(super) makespan: Value,
}

/// Where a job goes, and the makespan of that factory afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The index that the job will have.
    pub position: usize,
    /// The factory's makespan with the job there.
    pub makespan: Value,
}

impl Factory {
    /// An empty factory. The evaluator caches one sequence for each `slot`, so number from 0 the
    /// factories that are in use together. Sharing a slot costs time, never correctness.
    pub fn new(slot: usize) -> Self {
        Self { slot, jobs: Vec::new(), stamp: Stamp::new(), makespan: 0 }
    }

    /// The jobs in processing order.
    #[inline]
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The number of jobs.
    #[inline]
    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    /// Whether there is no job.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// When the last job ends; 0 without jobs.
    #[inline]
    pub fn makespan(&self) -> Value {
        self.makespan
    }

    /// Adds `job` where the evaluator placed it in this sequence.
    #[inline]
    pub fn insert(&mut self, job: Job, placement: Placement) {
        self.jobs_mut().insert(placement.position, job);
        self.makespan = placement.makespan;
    }

    /// Moves the job at `from` to where the evaluator's `best_shift` placed it.
    #[inline]
    pub fn shift(&mut self, from: usize, placement: Placement) {
        let job = self.jobs.remove(from);
        self.insert(job, placement);
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp {
        self.stamp
    }

    #[inline]
    pub(super) fn jobs_mut(&mut self) -> &mut Vec<Job> {
        self.stamp = Stamp::new();
        &mut self.jobs
    }
}

impl PartialEq for Factory {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.slot, self.makespan) == (other.slot, other.makespan)
            && (self.stamp == other.stamp || self.jobs == other.jobs)
    }
}

impl AsRef<[Job]> for Factory {
    fn as_ref(&self) -> &[Job] {
        &self.jobs
    }
}

impl Clone for Factory {
    fn clone(&self) -> Self {
        Self { jobs: self.jobs.clone(), ..*self }
    }

    /// Searches copy a solution in every iteration; this keeps the allocation.
    fn clone_from(&mut self, source: &Self) {
        self.jobs.clone_from(&source.jobs);
        (self.slot, self.stamp, self.makespan) = (source.slot, source.stamp, source.makespan);
    }
}
