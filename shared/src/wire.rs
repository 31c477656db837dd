//! Between the model's types and the protocol's messages.

use std::fmt::Display;

use flowfleet_flowshop::{ContentHash, Instance, Schedule};
use flowfleet_proto as proto;
use flowfleet_solver::{Algorithm, Limit, Outcome};

use crate::{
    Identity, Task,
    campaign::{Contender, Grace},
};

/// A message holds something that this build cannot use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WireError(String);

impl WireError {
    pub(crate) fn of(cause: impl Display) -> Self {
        Self(cause.to_string())
    }
}

/// The message for an instance's times.
pub fn encode_matrix(instance: &Instance) -> proto::Matrix {
    let (jobs, machines) = (instance.jobs() as u32, instance.machines() as u32);
    proto::Matrix { jobs, machines, times: instance.times().to_vec() }
}

/// A one-factory instance.
pub fn decode_matrix(matrix: proto::Matrix) -> Result<Instance, WireError> {
    Instance::from_job_major(matrix.jobs as usize, matrix.machines as usize, matrix.times)
        .map_err(WireError::of)
}

/// The hash that `bytes` spell.
pub fn decode_hash(bytes: &[u8]) -> Result<ContentHash, WireError> {
    bytes.try_into().map(ContentHash).map_err(|_| WireError::of("an instance's hash must have 32 bytes"))
}

/// The message for a schedule.
pub fn encode_schedule(schedule: &Schedule) -> Vec<proto::Sequence> {
    let narrow = |&job| u32::try_from(job).unwrap_or(u32::MAX);
    let sequences = schedule.sequences().iter();
    sequences.map(|jobs| proto::Sequence { jobs: jobs.iter().map(narrow).collect() }).collect()
}

/// A schedule that is yet to be validated.
pub fn decode_schedule(sequences: &[proto::Sequence]) -> Schedule {
    let widen = |sequence: &proto::Sequence| sequence.jobs.iter().map(|&job| job as usize).collect();
    Schedule::new(sequences.iter().map(widen).collect())
}

/// The message for a run of a built-in algorithm.
pub fn encode_outcome(outcome: &Outcome, algorithm: &Algorithm) -> proto::Solution {
    let trace = outcome.trace.iter();
    proto::Solution {
        schedule: encode_schedule(&outcome.schedule),
        value: outcome.value,
        cpu_ms: outcome.cpu_ms,
        wall_ms: outcome.wall_ms,
        iterations: Some(outcome.iterations),
        trace: trace.map(|point| proto::TracePoint { cpu_ms: point.cpu_ms, value: point.value }).collect(),
        stats: serde_json::to_string(&outcome.stats).expect("counters are JSON"),
        clock_log: Some(serde_json::to_string(&outcome.clock_log).expect("numbers are JSON")),
        kernel: Some(outcome.kernel.to_string()),
        revision: algorithm.revision.to_string(),
    }
}

impl From<&Contender> for proto::Method {
    fn from(contender: &Contender) -> Self {
        Self { algorithm: contender.name(), params: contender.params_json() }
    }
}

impl TryFrom<&proto::Method> for Contender {
    type Error = WireError;

    fn try_from(method: &proto::Method) -> Result<Self, WireError> {
        Self::from_parts(&method.algorithm, &method.params).map_err(WireError::of)
    }
}

impl From<Grace> for proto::Grace {
    fn from(Grace { percent, ms }: Grace) -> Self {
        Self { percent, ms }
    }
}

impl From<proto::Grace> for Grace {
    fn from(proto::Grace { percent, ms }: proto::Grace) -> Self {
        Self { percent, ms }
    }
}

impl From<&Task> for proto::Task {
    fn from(Task { ticket, identity, grace, cost_ms }: &Task) -> Self {
        Self {
            ticket: Some(*ticket),
            matrix_hash: identity.matrix.0.to_vec(),
            factories: identity.factories as u32,
            objective: identity.objective.to_string(),
            method: Some((&identity.contender).into()),
            seed: identity.seed,
            limit: match identity.limit {
                Limit::CpuMs(ms) => Some(proto::task::Limit::CpuMs(ms)),
                Limit::Iterations(count) => Some(proto::task::Limit::Iterations(count)),
                _ => None,
            },
            kernel: identity.kernel.map(|kernel| kernel.to_string()),
            grace: Some((*grace).into()),
            cost_ms: *cost_ms,
        }
    }
}

impl TryFrom<&proto::Task> for Task {
    type Error = WireError;

    fn try_from(task: &proto::Task) -> Result<Self, WireError> {
        let method = task.method.as_ref().ok_or_else(|| WireError::of("a task has no algorithm"))?;
        let identity = Identity {
            matrix: decode_hash(&task.matrix_hash)?,
            factories: task.factories as usize,
            objective: task.objective.parse().map_err(WireError::of)?,
            contender: method.try_into()?,
            seed: task.seed,
            limit: match task.limit {
                Some(proto::task::Limit::CpuMs(ms)) => Limit::CpuMs(ms),
                Some(proto::task::Limit::Iterations(count)) => Limit::Iterations(count),
                None => Limit::None,
            },
            kernel: task.kernel.as_deref().map(str::parse).transpose().map_err(WireError::of)?,
        };
        let ticket = task.ticket.ok_or_else(|| WireError::of("a task has no ticket"))?;
        Ok(Self::new(ticket, identity, task.grace.map(Grace::from).unwrap_or_default(), task.cost_ms))
    }
}
