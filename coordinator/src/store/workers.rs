//! Who has worked here, who is connected, and what they run.

use std::collections::BTreeMap;

use flowfleet_proto::Hello;
use rusqlite::{Connection, OptionalExtension, params};

use super::{Store, json, unix_now};
use crate::{
    Result,
    ids::{TaskId, WorkerId},
    scheduling::Lease,
};

impl Store {
    pub fn worker_of_session(&self, session: &str) -> Result<Option<WorkerId>> {
        let mut select = self.connection.prepare_cached("SELECT worker_id FROM worker WHERE session = ?")?;
        Ok(select.query_row([session], |row| row.get(0)).optional()?)
    }

    pub fn last_worker(&self) -> Result<WorkerId> {
        let mut select = self.connection.prepare_cached("SELECT coalesce(max(worker_id), 0) FROM worker")?;
        Ok(select.query_row([], |row| row.get(0))?)
    }

    /// What the workers of the last coordinator were running, for each that it did not see leave.
    pub fn stranded(&self) -> Result<BTreeMap<WorkerId, Vec<Lease>>> {
        let mut select = self.connection.prepare_cached(
            "SELECT worker_id, task_id FROM lease UNION ALL SELECT worker_id, NULL FROM worker WHERE connected",
        )?;
        let mut stranded: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for row in select.query_map([], |row| <(WorkerId, Option<TaskId>)>::try_from(row))? {
            let (worker, task) = row?;
            let leases = stranded.entry(worker).or_default();
            if let Some(task) = task {
                leases.extend(self.lease(self.issue(task)?.0)?);
            }
        }
        Ok(stranded)
    }

    /// Marks all workers as gone. Their leases stay listed, for the next coordinator to keep for them.
    pub fn disconnect_all(&self) -> Result<()> {
        (self.connection.prepare_cached("UPDATE worker SET connected = 0, left_at = ? WHERE connected")?)
            .execute([unix_now()])?;
        Ok(())
    }
}

pub(super) fn joined(connection: &Connection, worker: WorkerId, hello: &Hello) -> Result<()> {
    connection
        .prepare_cached(
            "INSERT INTO worker (worker_id, session, name, host, slots, cpu_model, kernel, calibration, mixed_cores,
                 pinned, version, connected, joined_at, labels, kernels, algorithms)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1, ?, ?, ?, ?)
             ON CONFLICT (worker_id) DO UPDATE
             SET connected = 1, left_at = NULL, slots = excluded.slots, algorithms = excluded.algorithms",
        )?
        .execute(params![
            worker,
            hello.session,
            hello.name,
            hello.host,
            hello.slots,
            hello.cpu_model,
            hello.kernel,
            hello.calibration,
            hello.mixed_cores,
            hello.pinned,
            hello.version,
            unix_now(),
            json(&hello.labels),
            json(&hello.kernels),
            json(&hello.algorithms.iter().collect::<BTreeMap<_, _>>()),
        ])?;
    end_moved(connection, worker, hello.seconds_left)
}

pub(super) fn end_moved(connection: &Connection, worker: WorkerId, seconds_left: Option<f64>) -> Result<()> {
    (connection.prepare_cached("UPDATE worker SET ends_at = ? WHERE worker_id = ?")?)
        .execute(params![seconds_left.map(|seconds| unix_now() + seconds), worker])?;
    Ok(())
}

pub(super) fn left(connection: &Connection, worker: WorkerId) -> Result<()> {
    (connection
        .prepare_cached("UPDATE worker SET connected = 0, left_at = ? WHERE worker_id = ? AND connected")?)
    .execute(params![unix_now(), worker])?;
    running(connection, worker, &[])
}

pub(super) fn running(connection: &Connection, worker: WorkerId, tasks: &[TaskId]) -> Result<()> {
    connection
        .prepare_cached(
            "DELETE FROM lease WHERE worker_id = ? AND task_id NOT IN (SELECT value FROM json_each(?))",
        )?
        .execute(params![worker, json(&tasks.iter().map(|task| task.0).collect::<Vec<_>>())])?;
    let mut insert = connection.prepare_cached(
        "INSERT INTO lease VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET worker_id = ?2 WHERE worker_id <> ?2",
    )?;
    for task in tasks {
        insert.execute(params![task, worker, unix_now()])?;
    }
    Ok(())
}
