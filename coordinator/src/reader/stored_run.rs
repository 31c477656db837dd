//! One run with all that is needed to draw it or to make it again.

use flowfleet_flowshop::{ContentHash, Instance, Labels, NamedInstance, Objective, Schedule, Value};
use flowfleet_proto::{Cell, cell};
use flowfleet_shared::wire;
use flowfleet_solver::{ClockLog, Limit};
use serde::Deserialize;

use crate::{Error, Result};

/// A row of `runs` or `retired_runs`, with its instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the view's")]
pub struct StoredRun {
    pub named: NamedInstance,
    pub objective: Objective,
    pub label: String,
    pub seed: Option<u64>,
    pub limit: Limit,
    pub value: Value,
    pub schedule: Schedule,
    pub kernel: Option<String>,
    pub revision: String,
    /// `None` for an external solver.
    pub clock_log: Option<ClockLog>,
}

/// A run as one JSON cell, so that it comes through a coordinator like any other query.
#[derive(Deserialize)]
pub(crate) struct Record {
    instance: String,
    hash: String,
    factories: usize,
    labels: Labels,
    objective: Objective,
    label: String,
    seed: Option<u64>,
    limit_ms: Option<f64>,
    iterations: Option<u64>,
    value: Value,
    schedule: Schedule,
    kernel: Option<String>,
    revision: String,
    clock_log: Option<ClockLog>,
}

fn damaged(cause: impl ToString) -> Error {
    Error::Damaged(format!("a stored run cannot be read: {}", cause.to_string()))
}

impl StoredRun {
    pub(crate) fn sql(run_id: i64) -> String {
        format!(
            "SELECT json_object('instance', r.instance, 'hash', hash, 'factories', r.factories,
                 'labels', json(labels), 'objective', r.objective, 'label', label, 'seed', seed,
                 'limit_ms', limit_ms, 'iterations', iif(limit_kind = 'iterations', limit_value, NULL),
                 'value', scaled_value, 'schedule', json(schedule), 'kernel', kernel,
                 'revision', CAST(revision AS TEXT), 'clock_log', json(clock_log))
             FROM all_runs r JOIN instances USING (instance_id) WHERE run_id = {run_id}"
        )
    }

    pub(crate) fn record(run_id: i64, cells: &[Cell]) -> Result<Record> {
        match cells {
            [Cell { value: Some(cell::Value::Text(json)) }] => serde_json::from_str(json).map_err(damaged),
            _ => Err(Error::UnknownRun(run_id)),
        }
    }
}

impl Record {
    pub fn matrix(&self) -> Result<ContentHash> {
        wire::decode_hash(&hex::decode(&self.hash).map_err(damaged)?).map_err(damaged)
    }

    pub fn with(self, matrix: &Instance) -> Result<StoredRun> {
        let Self { objective, label, seed, value, schedule, kernel, revision, clock_log, .. } = self;
        let mut named =
            NamedInstance::new(self.instance, matrix.with_factories(self.factories).map_err(damaged)?);
        named.labels = self.labels;
        let limit =
            self.limit_ms.map(Limit::CpuMs).or(self.iterations.map(Limit::Iterations)).unwrap_or_default();
        Ok(StoredRun { named, objective, label, seed, limit, value, schedule, kernel, revision, clock_log })
    }
}
