//! What `status` shows. It comes from running totals, so it costs the same at any size.

use std::collections::BTreeMap;

use flowfleet_shared::campaign::Requirements;
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::unservable::{self, Unservable};
use crate::{
    Result,
    ids::CampaignId,
    store::{campaign_named, unix_now},
};

/// Failures listed for a campaign; the `tasks` view has them all.
const FAILURES_SHOWN: i64 = 10;
/// The runs by which the pace is judged.
const RECENT_RUNS: i64 = 500;
/// What leasing, checking and storing add to a task.
const OVERHEAD_MS: f64 = 0.1;

/// The state of a database's campaigns and workers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Status {
    /// Whether a coordinator holds the database.
    pub serving: bool,
    /// Oldest first.
    pub campaigns: Vec<CampaignStatus>,
    /// Those that are connected.
    pub workers: Vec<WorkerStatus>,
    /// What stands in the way of every campaign.
    pub warnings: Vec<String>,
}

/// How far a campaign has come. The counts are of tasks, and add up to `tasks`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those of the tasks' states")]
pub struct CampaignStatus {
    pub name: String,
    /// `active`, `paused`, `cancelled`, `failed` or `done`.
    pub state: String,
    pub tasks: u64,
    pub queued: u64,
    pub running: u64,
    pub done: u64,
    pub failed: u64,
    pub cancelled: u64,
    /// The expected CPU time of all tasks.
    pub cost_ms: f64,
    /// The expected CPU time of the queued and running ones.
    pub remaining_ms: f64,
    /// By the wall clock, with the workers of the moment; `None` if nothing is moving.
    pub seconds_left: Option<f64>,
    /// The first few tasks whose last attempt failed.
    pub failures: Vec<FailedTask>,
    /// Tasks that no connected worker can take.
    pub unservable: Vec<Unservable>,
    /// What could tilt a comparison of its results.
    pub warnings: Vec<String>,
}

/// A task with an error, as in the `tasks` view.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the view's")]
pub struct FailedTask {
    pub task_id: i64,
    pub instance: String,
    pub label: String,
    pub seed: Option<i64>,
    pub state: String,
    pub attempts: u32,
    pub error: String,
}

/// A connected worker, as in the `workers` view.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the view's")]
pub struct WorkerStatus {
    pub name: String,
    pub host: String,
    pub slots: u32,
    pub running: u32,
    pub runs: u64,
    pub rejected: u64,
    pub cpu_model: String,
    pub kernel: String,
    pub calibration: Option<f64>,
    pub version: String,
    pub labels: Vec<String>,
    pub kernels: Vec<String>,
    /// The revision of each external solver that it offers.
    pub solvers: BTreeMap<String, String>,
    /// Until it must stop, if it has an end.
    pub seconds_left: Option<f64>,
    /// With the built-in ones.
    #[serde(skip)]
    pub(super) algorithms: BTreeMap<String, String>,
}

impl CampaignStatus {
    /// Whether no task is queued or running.
    pub fn is_over(&self) -> bool {
        self.queued + self.running == 0
    }
}

pub(super) fn read(connection: &Connection, only: Option<&str>, serving: bool) -> Result<Status> {
    only.map(|name| campaign_named(connection, name)).transpose()?;
    // What a killed coordinator left marked as connected or running is neither.
    let workers = if serving { workers(connection)? } else { Vec::new() };
    let busy: i64 =
        connection.query_row("SELECT count(DISTINCT campaign) FROM running_tasks", [], |row| row.get(0))?;

    let mut select = connection.prepare(
        "SELECT campaign_id, s.* FROM (SELECT campaign, state, tasks, queued, running, done, failed, cancelled,
             cost_ms, remaining_ms, required_cpu_model, required_label FROM campaigns) s
         JOIN campaign ON name = campaign WHERE ?1 IS NULL OR name = ?1 ORDER BY campaign_id",
    )?;
    let mut rows = select.query([only])?;
    let mut campaigns = Vec::new();
    while let Some(row) = rows.next()? {
        let (id, mut campaign) = (row.get("campaign_id")?, counts(row)?);
        if !serving {
            (campaign.queued, campaign.running) = (campaign.queued + campaign.running, 0);
        }
        campaign.failures = failures(connection, id)?;
        campaign.warnings = flowfleet_report::mixtures(connection, &campaign.name)?;
        campaign.warnings.extend(changed_revisions(connection, &campaign.name, &workers)?);
        if campaign.state == "active" && serving {
            let requires = Requirements::new(row.get("required_cpu_model")?, row.get("required_label")?);
            let service = unservable::survey(connection, id, &requires, &workers)?;
            let sharing = busy + i64::from(campaign.running == 0);
            campaign.seconds_left =
                seconds_left(connection, id, &campaign, service.slots as f64 / sharing as f64)?;
            campaign.unservable = service.unservable;
        }
        campaigns.push(campaign);
    }
    Ok(Status { serving, campaigns, workers, warnings: Vec::new() })
}

fn count(row: &Row, column: &str) -> rusqlite::Result<u64> {
    row.get(column).map(i64::unsigned_abs)
}

fn parsed<T: DeserializeOwned + Default>(row: &Row, column: &str) -> rusqlite::Result<T> {
    Ok(serde_json::from_str(row.get_ref(column)?.as_str()?).unwrap_or_default())
}

fn counts(row: &Row) -> rusqlite::Result<CampaignStatus> {
    Ok(CampaignStatus {
        name: row.get("campaign")?,
        state: row.get("state")?,
        tasks: count(row, "tasks")?,
        queued: count(row, "queued")?,
        running: count(row, "running")?,
        done: count(row, "done")?,
        failed: count(row, "failed")?,
        cancelled: count(row, "cancelled")?,
        cost_ms: row.get("cost_ms")?,
        remaining_ms: row.get("remaining_ms")?,
        ..CampaignStatus::default()
    })
}

fn workers(connection: &Connection) -> Result<Vec<WorkerStatus>> {
    let mut select = connection.prepare(
        "SELECT v.*, w.ends_at - ? AS seconds_left FROM workers v JOIN worker w USING (worker_id)
         WHERE v.connected ORDER BY v.name, worker_id",
    )?;
    let workers = select.query_map([unix_now()], |row| {
        let algorithms: BTreeMap<String, String> = parsed(row, "algorithms")?;
        let is_external =
            |(name, _): &(&String, _)| name.starts_with(flowfleet_shared::campaign::External::PREFIX);
        let solvers = algorithms.iter().filter(is_external).map(|(name, hash)| (name.clone(), hash.clone()));
        Ok(WorkerStatus {
            name: row.get("name")?,
            host: row.get("host")?,
            slots: row.get("slots")?,
            running: row.get("running")?,
            runs: count(row, "runs")?,
            rejected: count(row, "rejected")?,
            cpu_model: row.get("cpu_model")?,
            kernel: row.get("kernel")?,
            calibration: row.get("calibration")?,
            version: row.get("version")?,
            labels: parsed(row, "labels")?,
            kernels: parsed(row, "kernels")?,
            solvers: solvers.collect(),
            seconds_left: row.get::<_, Option<f64>>("seconds_left")?.map(|seconds| seconds.max(0.0)),
            algorithms,
        })
    })?;
    Ok(workers.collect::<Result<_, _>>()?)
}

fn failures(connection: &Connection, campaign: CampaignId) -> Result<Vec<FailedTask>> {
    let mut select = connection.prepare_cached(
        "SELECT task_id, instance, label, seed, state, attempts, error FROM tasks WHERE task_id IN (
             SELECT task_id FROM task INDEXED BY task_with_error
             WHERE campaign_id = ? AND error IS NOT NULL AND named LIMIT ?)",
    )?;
    let failures = select.query_map((campaign, FAILURES_SHOWN), |row| {
        let (task_id, instance, label, seed, state, attempts, error) = row.try_into()?;
        Ok(FailedTask { task_id, instance, label, seed, state, attempts, error })
    })?;
    Ok(failures.collect::<Result<_, _>>()?)
}

/// Warns before a mix arises: a worker offers an algorithm in a revision that no stored result has.
fn changed_revisions(
    connection: &Connection,
    campaign: &str,
    workers: &[WorkerStatus],
) -> Result<Vec<String>> {
    let mut select = connection.prepare_cached(
        "SELECT algorithm, json_group_array(DISTINCT CAST(revision AS TEXT)) AS revisions FROM origins
         WHERE campaign = ? GROUP BY algorithm",
    )?;
    let stored = select.query_map([campaign], |row| Ok((row.get(0)?, parsed(row, "revisions")?)))?;
    let mut warnings = Vec::new();
    for pair in stored {
        let (algorithm, revisions): (String, Vec<String>) = pair?;
        let differs = |worker: &&WorkerStatus| {
            worker.algorithms.get(&algorithm).is_some_and(|it| !revisions.contains(it))
        };
        warnings.extend(workers.iter().find(differs).map(|worker| {
            format!(
                "`{algorithm}` has changed: worker {} has another revision than the stored results. To replace them, \
                 use `flowfleet rerun {campaign} --algorithm {algorithm}`.",
                worker.name
            )
        }));
    }
    Ok(warnings)
}

fn seconds_left(
    connection: &Connection,
    id: CampaignId,
    campaign: &CampaignStatus,
    slots: f64,
) -> Result<Option<f64>> {
    // Under a CPU limit the cost is exact, and only crowded cores stretch it. Otherwise it is a guess, too.
    let mut select = connection.prepare_cached(
        "SELECT total(wall_ms), total(iif(c.limit_kind <> 'iterations', cpu_ms, cost_ms))
         FROM (SELECT * FROM run WHERE campaign_id = ?1 ORDER BY run_id DESC LIMIT ?2)
         CROSS JOIN task USING (task_id) CROSS JOIN campaign c ON c.campaign_id = ?1",
    )?;
    let (wall_ms, expected_ms): (f64, f64) = select.query_row((id, RECENT_RUNS), |row| row.try_into())?;
    let stretch = (wall_ms + 10.0) / (expected_ms + 10.0);
    let mut select = connection.prepare_cached(
        "SELECT total(spent_ms), coalesce(max(needs_ms - spent_ms), 0.0) FROM (
             SELECT cost_ms * ?2 AS needs_ms, min(cost_ms * ?2, max(?3 - l.started_at, 0) * 1e3) AS spent_ms
             FROM running_tasks JOIN lease l USING (task_id) WHERE campaign = ?1)",
    )?;
    let (spent_ms, last_ends_ms): (f64, f64) =
        select.query_row((&campaign.name, stretch, unix_now()), |row| row.try_into())?;
    let tasks = (campaign.queued + campaign.running) as f64;
    let work_ms = campaign.remaining_ms * stretch - spent_ms + tasks * OVERHEAD_MS;
    Ok((slots > 0.0).then(|| (work_ms / slots.min(tasks)).max(last_ends_ms) / 1e3))
}
