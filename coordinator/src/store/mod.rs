//! All SQL that writes, and the reads that scheduling needs.

mod attempts;
mod matrices;
mod steer;
mod submit;
mod tally;
mod tasks;
mod workers;

use std::time::{SystemTime, UNIX_EPOCH};

pub use attempts::{Attempt, Ending, Verdict};
pub use matrices::read_matrix;
use rusqlite::{Connection, OptionalExtension, Transaction, TransactionBehavior};

use crate::{
    Error, Result,
    database::{Database, Holder, Lock},
    ids::{CampaignId, TaskId, WorkerId},
};

/// Stands for an absent seed or limit in the `task` table.
const ABSENT: i64 = -1;

/// Something to be written with the next group.
#[derive(Debug)]
pub enum Change {
    Joined(WorkerId, Box<flowfleet_proto::Hello>),
    /// The seconds that a worker has left.
    EndMoved(WorkerId, Option<f64>),
    Left(WorkerId),
    /// All that now runs on a worker.
    Running(WorkerId, Vec<TaskId>),
    Ended(Box<Attempt>),
    /// The worker that seemed to vanish under this task still has it.
    Found(TaskId),
}

/// The one connection that writes.
#[derive(Debug)]
pub struct Store {
    connection: Connection,
    matrices: matrices::Cache,
    /// Declared last, so that it outlives the connection.
    _lock: Option<Lock>,
}

impl Store {
    pub fn open(database: &Database, holder: Holder) -> Result<Self> {
        let (connection, lock) = database.own(holder)?;
        Ok(Self { connection, matrices: matrices::Cache::default(), _lock: Some(lock) })
    }

    /// Its commits fail while `refusing` is set.
    #[cfg(test)]
    pub fn in_memory(refusing: std::sync::Arc<std::sync::atomic::AtomicBool>) -> Self {
        let mut connection = Connection::open_in_memory().unwrap();
        flowfleet_migrations::migrate(&mut connection).unwrap();
        connection.set_prepared_statement_cache_capacity(64);
        connection.commit_hook(Some(move || refusing.load(std::sync::atomic::Ordering::Relaxed))).unwrap();
        Self { connection, matrices: matrices::Cache::default(), _lock: None }
    }

    #[cfg(test)]
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Lets the reads of `read` share one transaction, which saves each of them two system calls.
    pub fn reading<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let _snapshot = self.connection.unchecked_transaction()?;
        read()
    }

    /// Commits all changes or none, and gives a verdict for each attempt.
    pub fn commit(&mut self, changes: &[Change]) -> Result<Vec<Verdict>> {
        let transaction = begin(&mut self.connection)?;
        let mut verdicts = Vec::new();
        for change in changes {
            match change {
                Change::Joined(worker, hello) => workers::joined(&transaction, *worker, hello)?,
                Change::EndMoved(worker, seconds) => workers::end_moved(&transaction, *worker, *seconds)?,
                Change::Left(worker) => workers::left(&transaction, *worker)?,
                Change::Running(worker, tasks) => workers::running(&transaction, *worker, tasks)?,
                Change::Ended(attempt) => {
                    verdicts.push(attempts::record(&transaction, &mut self.matrices, attempt)?);
                }
                Change::Found(task) => attempts::forgive_loss(&transaction, *task)?,
            }
        }
        transaction.commit()?;
        Ok(verdicts)
    }

    /// Moves the log into the main file, as far as readers allow.
    pub fn checkpoint(&self) -> Result<()> {
        Ok(self.connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?)
    }

    /// Leaves the file as it is when the connection closes.
    pub fn abandon(&self) {
        let _ =
            self.connection.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true);
    }
}

fn begin(connection: &mut Connection) -> Result<Transaction<'_>> {
    Ok(connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
}

/// The time as tables keep it.
pub fn unix_now() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("lists and maps of plain values are JSON")
}

/// The campaign of that name, or an error that lists the others.
pub fn campaign_named(connection: &Connection, name: &str) -> Result<CampaignId> {
    let found =
        connection.query_row("SELECT campaign_id FROM campaign WHERE name = ?", [name], |row| row.get(0));
    if let Some(campaign) = found.optional()? {
        return Ok(campaign);
    }
    let known = connection.query_row(
        "SELECT coalesce(group_concat('`' || name || '`', ', '), 'none')
         FROM (SELECT name FROM campaign ORDER BY campaign_id DESC LIMIT 20)",
        [],
        |row| row.get(0),
    )?;
    Err(Error::UnknownCampaign { name: name.to_owned(), known })
}
