//! What becomes of a task when an attempt at it ends.

use flowfleet_flowshop::Schedule;
use flowfleet_proto::{Solution, Ticket};
use rusqlite::{Connection, params, types::Value};

use super::{
    json, matrices,
    tasks::{State, StoredTask},
    unix_now,
};
use crate::{
    Error, Result,
    ids::{TaskId, WorkerId},
    scheduling::{Entry, Fate},
    verify::verify,
};

/// A task fails for good after so many failed attempts.
const MOST_FAILURES: u32 = 3;
/// A task fails for good after its worker has vanished under it so often.
const MOST_LOSSES: u32 = 10;
const SUSPECT_LOSSES: u32 = 2;
const ERROR_BYTES: usize = 16 << 10;

#[derive(Debug)]
pub struct Attempt {
    pub worker: WorkerId,
    pub ticket: Ticket,
    /// The task, if the worker held a lease on it to the end.
    pub lease: Option<Entry>,
    pub ending: Ending,
}

#[derive(Debug)]
pub enum Ending {
    Solved(Solution),
    Failed(String),
    /// The worker vanished.
    Lost,
}

#[derive(Debug)]
pub struct Verdict {
    /// `None` if the ticket is from another database or an earlier round.
    pub task: Option<(Entry, Fate)>,
    /// What was wrong with the solution.
    pub rejection: Option<String>,
    /// Why the task has now failed for good.
    pub failure: Option<String>,
}

pub(super) fn record(
    connection: &Connection,
    matrices: &mut matrices::Cache,
    attempt: &Attempt,
) -> Result<Verdict> {
    let mut verdict = Verdict { task: None, rejection: None, failure: None };
    let Some(task) = StoredTask::of(connection, attempt.ticket)? else { return Ok(verdict) };
    let fate = match &attempt.ending {
        // A late solution is welcome even to a task that has been given up.
        Ending::Solved(solution) if task.state != State::Unwanted => {
            let damaged = |cause: String| Error::Damaged(format!("task {}: {cause}", task.ticket.task_id));
            let instance =
                matrices.get(connection, task.matrix)?.with_factories(task.message.factories as usize);
            let instance = instance.map_err(|cause| damaged(cause.to_string()))?;
            let objective = task.message.objective.parse().map_err(damaged)?;
            match verify(&instance, objective, task.message.kernel.as_deref(), solution) {
                Ok(schedule) => store_run(connection, &task, attempt.worker, solution, &schedule)?,
                Err(flaw) => {
                    (connection
                        .prepare_cached("UPDATE worker SET rejected = rejected + 1 WHERE worker_id = ?")?)
                    .execute([attempt.worker])?;
                    verdict.rejection = Some(flaw.to_string());
                    let error = format!("the result was rejected: {flaw}");
                    count_failure(connection, &task, attempt.ticket, &error, &mut verdict)?
                }
            }
        }
        Ending::Failed(error) => count_failure(connection, &task, attempt.ticket, error, &mut verdict)?,
        Ending::Lost if task.state == State::Pending => count_loss(connection, &task, &mut verdict)?,
        Ending::Solved(_) | Ending::Lost => Fate::Closed,
    };
    Ok(Verdict { task: Some((task.entry, fate)), ..verdict })
}

fn store_run(
    connection: &Connection,
    task: &StoredTask,
    worker: WorkerId,
    solution: &Solution,
    schedule: &Schedule,
) -> Result<Fate> {
    let Solution { value, cpu_ms, wall_ms, iterations, trace, stats, clock_log, kernel, revision, .. } =
        solution;
    let revision = match revision.parse::<i64>() {
        Ok(number) if number.to_string() == *revision => Value::Integer(number),
        _ => Value::Text(revision.clone()),
    };
    let run = connection
        .prepare_cached(
            "INSERT INTO run (task_id, campaign_id, worker_id, value, cpu_ms, wall_ms, iterations, kernel, revision,
                 finished_at, stats)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?
        .insert(params![
            task.ticket.task_id,
            task.entry.campaign,
            worker,
            *value as i64,
            cpu_ms,
            wall_ms,
            iterations.map(|count| count as i64),
            kernel,
            revision,
            unix_now(),
            if stats.is_empty() { "{}" } else { stats },
        ])?;
    (connection.prepare_cached("INSERT INTO solution VALUES (?, ?, ?)")?).execute(params![
        run,
        clock_log,
        json(schedule)
    ])?;
    let mut insert = connection.prepare_cached("INSERT INTO trace VALUES (?, ?, ?, ?)")?;
    for (step, point) in (0i64..).zip(trace) {
        insert.execute(params![run, step, point.cpu_ms, point.value as i64])?;
    }
    connection
        .prepare_cached(
            "INSERT INTO origin VALUES (?, ?, ?, ?, 1) ON CONFLICT DO UPDATE SET runs = runs + 1",
        )?
        .execute(params![task.method, worker, kernel.as_deref().unwrap_or(""), revision])?;
    close(connection, task, None)
}

fn count_failure(
    connection: &Connection,
    task: &StoredTask,
    ticket: Ticket,
    error: &str,
    verdict: &mut Verdict,
) -> Result<Fate> {
    if task.state != State::Pending {
        return Ok(Fate::Closed);
    }
    // A failure that is sent again, or that ran beside a counted one, bears an old count.
    if ticket != task.ticket {
        return Ok(Fate::Open);
    }
    let error = abridged(error);
    (connection.prepare_cached("UPDATE task SET failures = failures + 1, error = ? WHERE task_id = ?")?)
        .execute(params![error, ticket.task_id])?;
    if ticket.failures + 1 < MOST_FAILURES {
        return Ok(Fate::Failed);
    }
    close(connection, task, Some(verdict.failure.insert(error)))
}

fn count_loss(connection: &Connection, task: &StoredTask, verdict: &mut Verdict) -> Result<Fate> {
    (connection.prepare_cached("UPDATE task SET losses = losses + 1 WHERE task_id = ?")?)
        .execute([task.ticket.task_id])?;
    match task.losses + 1 {
        ..SUSPECT_LOSSES => Ok(Fate::Open),
        SUSPECT_LOSSES..MOST_LOSSES => Ok(Fate::Suspect),
        losses => {
            let error =
                format!("its worker vanished under it {losses} times; the task may be what kills them");
            close(connection, task, Some(verdict.failure.insert(error)))
        }
    }
}

pub(super) fn forgive_loss(connection: &Connection, task: TaskId) -> Result<()> {
    (connection.prepare_cached("UPDATE task SET losses = losses - 1 WHERE task_id = ? AND losses > 0")?)
        .execute([task])?;
    Ok(())
}

/// Marks a task done, or failed if there is an error.
fn close(connection: &Connection, task: &StoredTask, error: Option<&str>) -> Result<Fate> {
    let (was_pending, done) = (task.state == State::Pending, error.is_none());
    (connection.prepare_cached("UPDATE task SET state = ?, error = ? WHERE task_id = ?")?)
        .execute(params![if done { "done" } else { "failed" }, error, task.ticket.task_id])?;
    connection
        .prepare_cached(
            "UPDATE tally SET pending = pending - ?1, pending_ms = pending_ms - ?1 * ?2, done = done + ?3,
                 failed = failed + ?1 - ?3
             WHERE method_id = ?4",
        )?
        .execute(params![was_pending, task.message.cost_ms, done, task.method])?;
    Ok(Fate::Closed)
}

/// Keeps both ends of a long message: the cause comes first, and a program's last words come last.
fn abridged(error: &str) -> String {
    if error.len() <= ERROR_BYTES {
        return error.to_owned();
    }
    let (head, tail) =
        (&error.as_bytes()[..ERROR_BYTES / 2], &error.as_bytes()[error.len() - ERROR_BYTES / 2..]);
    format!("{} [...] {}", String::from_utf8_lossy(head), String::from_utf8_lossy(tail))
}
