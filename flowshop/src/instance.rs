use std::{fmt, sync::Arc};

use sha2::{Digest, Sha256};

use crate::{Job, Time, Value, limits};

/// Processing times and a number of identical factories. Clones share the times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    machines: usize,
    factories: usize,
    /// Job-major.
    times: Arc<[Time]>,
    hash: ContentHash,
}

/// Why some numbers make no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// A dimension is zero or beyond [`limits`].
    #[error("the number of {what} must be from 1 to {most}, not {found}")]
    Size {
        /// Jobs, machines, factories or operations.
        what: &'static str,
        /// The number given.
        found: usize,
        /// The limit.
        most: usize,
    },
    /// The times do not fill the matrix.
    #[error("expected {expected} processing times, found {found}")]
    Shape {
        /// How many the dimensions call for.
        expected: usize,
        /// How many there are.
        found: usize,
    },
    /// A time is beyond [`limits::TIME`].
    #[error("the processing time {0} is above the limit of {most}", most = limits::TIME)]
    TimeTooLong(Time),
    /// A range of times to draw from holds none.
    #[error("the least time, {least}, is above the greatest, {most}")]
    EmptyRange {
        /// The range's start.
        least: Time,
        /// The range's end.
        most: Time,
    },
}

fn check_size(what: &'static str, found: usize, most: usize) -> Result<(), InstanceError> {
    if (1..=most).contains(&found) { Ok(()) } else { Err(InstanceError::Size { what, found, most }) }
}

impl Instance {
    /// Refuses dimensions beyond [`limits`]; call it before allocating for a size that a file claims.
    pub fn check_dimensions(jobs: usize, machines: usize) -> Result<(), InstanceError> {
        check_size("jobs", jobs, limits::JOBS)?;
        check_size("machines", machines, limits::MACHINES)?;
        check_size("operations", jobs * machines, limits::OPERATIONS)
    }

    /// A one-factory instance from the times of the first job, then the second, and so on.
    pub fn from_job_major(jobs: usize, machines: usize, times: Vec<Time>) -> Result<Self, InstanceError> {
        Self::check_shape(jobs, machines, &times)?;
        times.iter().copied().try_for_each(Self::check_time)?;
        let hash = ContentHash::of(jobs, machines, &times);
        Ok(Self { machines, factories: 1, times: times.into(), hash })
    }

    /// A one-factory instance from the times on the first machine, then the second, and so on.
    pub fn from_machine_major(jobs: usize, machines: usize, times: &[Time]) -> Result<Self, InstanceError> {
        Self::check_shape(jobs, machines, times)?;
        let by_job = (0..jobs).flat_map(|job| times[job..].iter().step_by(jobs).copied());
        Self::from_job_major(jobs, machines, by_job.collect())
    }

    /// A one-factory instance from a row of times for each job.
    pub fn from_rows<R: AsRef<[Time]>>(rows: &[R]) -> Result<Self, InstanceError> {
        let machines = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(row) = rows.iter().find(|row| row.as_ref().len() != machines) {
            return Err(InstanceError::Shape { expected: machines, found: row.as_ref().len() });
        }
        Self::from_job_major(rows.len(), machines, rows.iter().flat_map(R::as_ref).copied().collect())
    }

    pub(crate) fn check_time(time: Time) -> Result<(), InstanceError> {
        if time <= limits::TIME { Ok(()) } else { Err(InstanceError::TimeTooLong(time)) }
    }

    fn check_shape(jobs: usize, machines: usize, times: &[Time]) -> Result<(), InstanceError> {
        Self::check_dimensions(jobs, machines)?;
        let (expected, found) = (jobs * machines, times.len());
        if found == expected { Ok(()) } else { Err(InstanceError::Shape { expected, found }) }
    }

    /// The same times with another number of factories.
    pub fn with_factories(&self, factories: usize) -> Result<Self, InstanceError> {
        check_size("factories", factories, limits::FACTORIES)?;
        Ok(Self { factories, ..self.clone() })
    }

    /// The number of jobs, n.
    #[inline]
    pub fn jobs(&self) -> usize {
        self.times.len() / self.machines
    }

    /// The number of machines in each factory, m.
    #[inline]
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The number of factories, F.
    #[inline]
    pub fn factories(&self) -> usize {
        self.factories
    }

    /// How long `job` takes on `machine`.
    #[inline]
    pub fn time(&self, job: Job, machine: usize) -> Time {
        self.times_of(job)[machine]
    }

    /// How long `job` takes on each machine.
    #[inline]
    pub fn times_of(&self, job: Job) -> &[Time] {
        &self.times[job * self.machines..][..self.machines]
    }

    /// How long `job` takes on all machines together.
    pub fn total_time(&self, job: Job) -> Value {
        self.times_of(job).iter().copied().map(Value::from).sum()
    }

    /// All times, job-major.
    #[inline]
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    /// For each machine, the time of every job on it.
    pub fn machine_major(&self) -> impl Iterator<Item = impl Iterator<Item = Time>> {
        (0..self.machines).map(|machine| self.times[machine..].iter().step_by(self.machines).copied())
    }

    /// Identifies the times, whatever the name or the number of factories.
    pub fn hash(&self) -> ContentHash {
        self.hash
    }
}

/// SHA-256 of n, m and the job-major times, each as four little-endian bytes.
///
/// Databases and random streams depend on it, so the definition never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContentHash(pub [u8; 32]);

impl ContentHash {
    fn of(jobs: usize, machines: usize, times: &[Time]) -> Self {
        let sizes = [jobs as u32, machines as u32];
        let bytes: Vec<u8> = sizes.iter().chain(times).flat_map(|number| number.to_le_bytes()).collect();
        Self(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for ContentHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}
