//! Single runs: a page of the list, and one run's plots.

use std::sync::Arc;

use axum::extract::{Path, Query, State};
use flowfleet_report::{embed, gantt};
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::{Answer, Site};
use crate::{Error, Result, StoredRun};

const RUNS_A_PAGE: usize = 12;

#[derive(Deserialize)]
pub(super) struct Wanted {
    campaign: String,
    /// Words that must all occur in the instance, the label or `#RUN_ID`.
    #[serde(default)]
    find: String,
    before: Option<i64>,
}

#[derive(Serialize)]
pub(super) struct Page {
    runs: Vec<Listed>,
    has_older: bool,
}

#[derive(Serialize)]
struct Listed {
    run_id: i64,
    instance: String,
    label: String,
    seed: Option<i64>,
    limit: Option<f64>,
    rpd: Option<f64>,
    cpu_ms: f64,
}

#[derive(Serialize)]
pub(super) struct Plots {
    gantt: String,
    convergence: String,
}

pub(super) async fn list(State(site): State<Arc<Site>>, Query(wanted): Query<Wanted>) -> Answer<Page> {
    site.answer(move |reader| reader.read(|database| newest(database, &wanted))).await
}

fn newest(database: &Connection, wanted: &Wanted) -> rusqlite::Result<Page> {
    let words: serde_json::Value = wanted.find.split_whitespace().collect();
    let mut select = database.prepare(
        "SELECT run_id, instance, label, seed, limit_value, rpd, cpu_ms FROM runs
         WHERE campaign = ? AND run_id < ? AND NOT EXISTS (
             SELECT 1 FROM json_each(?) word
             WHERE NOT instr(lower(instance || ' ' || label || ' #' || run_id), lower(word.value)))
         ORDER BY run_id DESC LIMIT ?",
    )?;
    let values =
        (&wanted.campaign, wanted.before.unwrap_or(i64::MAX), words.to_string(), RUNS_A_PAGE as i64 + 1);
    let runs = select.query_map(values, |row| {
        let (run_id, instance, label, seed, limit, rpd, cpu_ms) = row.try_into()?;
        Ok(Listed { run_id, instance, label, seed, limit, rpd, cpu_ms })
    })?;
    let mut runs: Vec<Listed> = runs.collect::<rusqlite::Result<_>>()?;
    let has_older = runs.len() > RUNS_A_PAGE;
    runs.truncate(RUNS_A_PAGE);
    Ok(Page { runs, has_older })
}

pub(super) async fn plots(State(site): State<Arc<Site>>, Path(run_id): Path<i64>) -> Answer<Plots> {
    site.answer(move |reader| {
        let run = reader.run(run_id)?;
        let StoredRun { named, label, objective, value, schedule, .. } = &run;
        let title =
            format!("Run {run_id}: {label} on {}, {objective} {}", named.name, named.labels.format(*value));
        let gantt = gantt(&named.instance, schedule, &named.labels, &title);
        Ok(Plots {
            gantt: gantt.map_err(|cause| Error::Damaged(format!("run {run_id}: {cause}")))?,
            convergence: reader.read(|database| convergence(database, run_id, &run))?,
        })
    })
    .await
}

fn convergence(database: &Connection, run_id: i64, run: &StoredRun) -> Result<String> {
    let end =
        "SELECT cpu_ms, scaled_best_known FROM all_runs JOIN instances USING (instance_id) WHERE run_id = ?";
    let (cpu_ms, best_known): (f64, Option<i64>) = database.query_row(end, [run_id], |row| row.try_into())?;
    let mut trace: Vec<_> = database
        .prepare("SELECT cpu_ms, scaled_value FROM traces WHERE run_id = ? ORDER BY 2 DESC")?
        .query_map([run_id], |row| Ok((row.get(0)?, row.get::<_, i64>(1)?.unsigned_abs())))?
        .collect::<rusqlite::Result<_>>()?;
    if trace.is_empty() {
        trace.push((cpu_ms, run.value));
    }
    Ok(embed::convergence(&run.label, &trace, cpu_ms, best_known.map(i64::unsigned_abs), &run.named.labels))
}
