use serde::{Deserialize, Serialize};

use crate::{Instance, Job};

/// A sequence of jobs for each factory. Serialised as a list of lists, with jobs numbered from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<Vec<usize>>", into = "Vec<Vec<usize>>")]
pub struct Schedule {
    sequences: Vec<Vec<Job>>,
}

/// Why a schedule does not solve an instance. Jobs are numbered from 1 here.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    /// More sequences than factories.
    #[error("the schedule uses {found} factories, but the instance has {available}")]
    TooManyFactories {
        /// Sequences in the schedule.
        found: usize,
        /// Factories in the instance.
        available: usize,
    },
    /// The number 0 stands for a job.
    #[error("there is no job 0: jobs are numbered from 1")]
    JobZero,
    /// A number beyond the last job.
    #[error("there is no job {job}: the instance has {jobs} jobs")]
    UnknownJob {
        /// The number found.
        job: usize,
        /// Jobs in the instance.
        jobs: usize,
    },
    /// A job stands twice.
    #[error("job {0} appears more than once")]
    RepeatedJob(usize),
    /// A job stands nowhere.
    #[error("job {0} is missing")]
    MissingJob(usize),
}

impl Schedule {
    /// From jobs numbered from 0. Nothing is checked until [`Schedule::validate`].
    pub fn new(sequences: Vec<Vec<Job>>) -> Self {
        Self { sequences }
    }

    /// Each factory's jobs in processing order, numbered from 0.
    pub fn sequences(&self) -> &[Vec<Job>] {
        &self.sequences
    }

    /// Checks that every job stands exactly once. Trailing empty factories may be left out.
    pub fn validate(&self, instance: &Instance) -> Result<(), ScheduleError> {
        let (found, available) = (self.sequences.len(), instance.factories());
        if found > available {
            return Err(ScheduleError::TooManyFactories { found, available });
        }
        let jobs = instance.jobs();
        let mut seen = vec![false; jobs];
        for &job in self.sequences.iter().flatten() {
            match seen.get_mut(job) {
                None => return Err(ScheduleError::UnknownJob { job: job.saturating_add(1), jobs }),
                Some(true) => return Err(ScheduleError::RepeatedJob(job + 1)),
                Some(slot) => *slot = true,
            }
        }
        seen.iter().position(|&seen| !seen).map_or(Ok(()), |job| Err(ScheduleError::MissingJob(job + 1)))
    }
}

/// From jobs numbered from 1.
impl TryFrom<Vec<Vec<usize>>> for Schedule {
    type Error = ScheduleError;

    fn try_from(mut sequences: Vec<Vec<usize>>) -> Result<Self, ScheduleError> {
        for job in sequences.iter_mut().flatten() {
            *job = job.checked_sub(1).ok_or(ScheduleError::JobZero)?;
        }
        Ok(Self { sequences })
    }
}

/// To jobs numbered from 1.
impl From<Schedule> for Vec<Vec<usize>> {
    fn from(Schedule { mut sequences }: Schedule) -> Self {
        sequences.iter_mut().flatten().for_each(|job| *job += 1);
        sequences
    }
}
