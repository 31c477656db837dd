//! Making the stored campaign match a file: tasks are matched by content, never by name or place.

use flowfleet_proto::Submitted;
use flowfleet_shared::campaign::{Campaign, Contender, Planned};
use flowfleet_solver::Limit;
use rusqlite::{Connection, OptionalExtension, params};
use serde_json::Map;
use sha2::{Digest, Sha256};

use super::{ABSENT, Store, begin, json, matrices::write_matrix, steer::requeue, tally, unix_now};
use crate::{
    Result,
    ids::{CampaignId, MethodId, ProblemId, TaskId},
};

/// The rows of a campaign, its instances and its methods, in the file's order.
struct Rows {
    campaign: CampaignId,
    problems: Vec<ProblemId>,
    methods: Vec<MethodId>,
}

impl Store {
    pub fn submit(&mut self, plan: &Campaign) -> Result<(CampaignId, Submitted)> {
        let transaction = begin(&mut self.connection)?;
        let (campaign, old_digest) = write_campaign(&transaction, plan)?;
        let problems = write_problems(&transaction, campaign, plan)?;
        let rows = Rows { campaign, problems, methods: write_methods(&transaction, campaign, plan)? };

        let digest = digest(&rows, plan);
        let mut submitted = Submitted::default();
        let changed = old_digest.as_ref() != Some(&digest);
        if changed {
            write_tasks(&transaction, &rows, plan, old_digest.is_none(), &mut submitted)?;
            (transaction.prepare_cached("UPDATE campaign SET plan_digest = ? WHERE campaign_id = ?")?)
                .execute(params![digest, campaign])?;
        }
        if old_digest.is_some() && (changed || totals(&transaction, campaign)?.cancelled > 0) {
            submitted.requeued = requeue(&transaction, campaign, "cancelled")?;
        }
        if changed || submitted.requeued > 0 {
            tally::recount(&transaction, campaign)?;
        }
        let Totals { done, failed, paused, .. } = totals(&transaction, campaign)?;
        transaction.commit()?;
        // Spares a restart the reading of a log as large as the campaign. The tasks are safe either way.
        let _ = self.checkpoint();
        Ok((campaign, Submitted { tasks: plan.task_count(), done, failed, paused, ..submitted }))
    }
}

struct Totals {
    done: u64,
    failed: u64,
    cancelled: u64,
    paused: bool,
}

fn totals(connection: &Connection, campaign: CampaignId) -> Result<Totals> {
    let mut select = connection.prepare_cached(
        "SELECT sum(done), sum(failed), sum(cancelled), paused
         FROM campaign JOIN method USING (campaign_id) JOIN tally USING (method_id) WHERE campaign_id = ?",
    )?;
    Ok(select.query_row([campaign], |row| {
        let count = |column| row.get::<_, i64>(column).map(i64::unsigned_abs);
        Ok(Totals { done: count(0)?, failed: count(1)?, cancelled: count(2)?, paused: row.get(3)? })
    })?)
}

fn digest(rows: &Rows, plan: &Campaign) -> Vec<u8> {
    Sha256::digest(format!("{:?}", (&rows.problems, &rows.methods, &plan.seeds, &plan.limits))).to_vec()
}

fn write_campaign(connection: &Connection, plan: &Campaign) -> Result<(CampaignId, Option<Vec<u8>>)> {
    let mut upsert = connection.prepare_cached(
        "INSERT INTO campaign
             (name, objective, required_cpu_model, required_label, grace_percent, grace_ms, limit_kind, created_at)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
         ON CONFLICT DO UPDATE SET objective = ?2, required_cpu_model = ?3, required_label = ?4, grace_percent = ?5,
             grace_ms = ?6, limit_kind = ?7
         RETURNING campaign_id, plan_digest",
    )?;
    let Campaign { name, objective, requires, grace, limits, source, .. } = plan;
    let limit_kind = limits.first().map(|limit| limit.key());
    let (campaign, digest) = upsert.query_row(
        params![
            name,
            objective.name(),
            requires.cpu_model,
            requires.label,
            grace.percent,
            grace.ms,
            limit_kind,
            unix_now()
        ],
        |row| row.try_into(),
    )?;
    connection
        .prepare_cached("REPLACE INTO campaign_file VALUES (?, ?)")?
        .execute(params![campaign, source])?;
    Ok((campaign, digest))
}

fn write_problems(connection: &Connection, campaign: CampaignId, plan: &Campaign) -> Result<Vec<ProblemId>> {
    connection
        .prepare_cached("UPDATE problem SET position = NULL WHERE campaign_id = ?")?
        .execute([campaign])?;
    let mut upsert = connection.prepare_cached(
        "INSERT INTO problem
             (campaign_id, hash, factories, objective, position, name, jobs, machines, best_known, labels, scale)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
         ON CONFLICT DO UPDATE SET position = ?5, name = ?6, best_known = ?9, labels = ?10, scale = ?11
         RETURNING problem_id",
    )?;
    let mut problems = Vec::new();
    for (position, entry) in (1i64..).zip(&plan.instances) {
        let instance = &entry.named.instance;
        write_matrix(connection, instance)?;
        let row = params![
            campaign,
            instance.hash().0,
            instance.factories() as i64,
            plan.objective.name(),
            position,
            entry.named.name,
            instance.jobs() as i64,
            instance.machines() as i64,
            entry.best_known.and_then(|value| i64::try_from(value).ok()),
            json(&entry.named.labels),
            10_i64.saturating_pow(entry.named.labels.decimals),
        ];
        problems.push(upsert.query_row(row, |row| row.get(0))?);
    }
    Ok(problems)
}

fn write_methods(connection: &Connection, campaign: CampaignId, plan: &Campaign) -> Result<Vec<MethodId>> {
    connection
        .prepare_cached("UPDATE method SET position = NULL WHERE campaign_id = ?")?
        .execute([campaign])?;
    let mut upsert = connection.prepare_cached(
        "INSERT INTO method (campaign_id, algorithm, params, forced_kernel, position, label, settings, citation,
             fidelity, course_ignores_limit)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
         ON CONFLICT DO UPDATE SET position = ?5, settings = ?7, citation = ?8, fidelity = ?9,
             course_ignores_limit = ?10
         RETURNING method_id",
    )?;
    let mut methods = Vec::new();
    for (position, contender) in (1i64..).zip(&plan.methods) {
        let (kernel, settings, citation, fidelity, course_ignores_limit) = match contender {
            Contender::External(_) => (None, contender.params_json(), "", "external", false),
            Contender::BuiltIn(method) => {
                let algorithm = method.algorithm();
                let setting = |name: &str| (name.to_owned(), serde_json::json!(method.setting(name)));
                let settings: Map<_, _> = algorithm.parameters.iter().map(|it| setting(it.name)).collect();
                let fidelity = algorithm.fidelity.name();
                (plan.kernel, json(&settings), algorithm.citation, fidelity, algorithm.course_ignores_limit)
            }
        };
        let row = params![
            campaign,
            contender.name(),
            contender.params_json(),
            kernel.map_or("", |kernel| kernel.name()),
            position,
            contender.to_string(),
            settings,
            citation,
            fidelity,
            course_ignores_limit,
        ];
        methods.push(upsert.query_row(row, |row| row.get(0))?);
    }
    Ok(methods)
}

/// The columns `limit_ms` and `limit_iterations`.
fn limit_columns(limit: Limit) -> (f64, i64) {
    match limit {
        Limit::CpuMs(ms) => (ms, ABSENT),
        Limit::Iterations(count) => (ABSENT as f64, i64::try_from(count).unwrap_or(i64::MAX)),
        _ => (ABSENT as f64, ABSENT),
    }
}

/// The campaign's tasks, with a different method first on each instance and seed: tasks of equal cost are
/// dealt in this order, and a fixed one would always send the same method to the same worker.
fn interleaved(plan: &Campaign) -> impl Iterator<Item = Planned<'_>> {
    let mut tasks = plan.tasks().peekable();
    let groups = std::iter::from_fn(move || {
        let first = tasks.next()?;
        let mut group = vec![first];
        let is_next = |task: &Planned, last: Planned| {
            task.entry_index == last.entry_index && task.method_index >= last.method_index
        };
        while let Some(task) =
            tasks.next_if(|task| is_next(task, group[group.len() - 1]) && group.len() < 4096)
        {
            group.push(task);
        }
        Some(group)
    });
    groups.enumerate().flat_map(|(turn, mut group)| {
        // Scrambled, or the rotation could fall in step with the number of workers.
        let by = (turn as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let by = by as usize % group.len();
        group.rotate_left(by);
        group
    })
}

fn write_tasks(
    connection: &Connection,
    rows: &Rows,
    plan: &Campaign,
    is_new: bool,
    submitted: &mut Submitted,
) -> Result<()> {
    let campaign = rows.campaign;
    let mut find = connection.prepare_cached(
        "SELECT task_id, named, limit_kind IS ?7 AND limit_value IS ?8 FROM task
         WHERE (campaign_id, seed, problem_id, method_id, limit_ms, limit_iterations) = (?1, ?2, ?3, ?4, ?5, ?6)",
    )?;
    let mut insert = connection.prepare_cached(
        "INSERT OR IGNORE INTO task
             (campaign_id, seed, problem_id, method_id, limit_ms, limit_iterations, limit_kind, limit_value, cost_ms)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    let mut name = connection
        .prepare_cached("UPDATE task SET named = 1, limit_kind = ?, limit_value = ? WHERE task_id = ?")?;
    let mut named_before: Vec<TaskId> = connection
        .prepare_cached("SELECT task_id FROM task WHERE campaign_id = ? AND named")?
        .query_map([campaign], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    let mut kept = Vec::new();

    for task in interleaved(plan) {
        let seed = task.seed.map_or(ABSENT, |seed| seed as i64);
        let (problem, method) = (rows.problems[task.entry_index], rows.methods[task.method_index]);
        let (limit_ms, iterations) = limit_columns(task.limit());
        let (kind, stated) = task.allowance.map(|it| (it.key(), it.amount())).unzip();
        let row =
            params![campaign, seed, problem, method, limit_ms, iterations, kind, stated, task.cost_ms()];
        let found = if is_new { None } else { find.query_row(&row[..8], |row| row.try_into()).optional()? };
        let Some::<(TaskId, bool, bool)>((id, named, stated_alike)) = found else {
            submitted.added += insert.execute(row)? as u64;
            continue;
        };
        if !(named && stated_alike) {
            name.execute(params![kind, stated, id])?;
        }
        submitted.restored += u64::from(!named);
        kept.push(id);
    }

    kept.sort_unstable();
    named_before.retain(|task| kept.binary_search(task).is_err());
    let mut drop =
        connection.prepare_cached("UPDATE task SET named = 0, round = round + 1 WHERE task_id = ?")?;
    for task in named_before {
        submitted.dropped += drop.execute([task])? as u64;
    }
    Ok(())
}
