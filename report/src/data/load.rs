//! Reads a campaign from the views.

use std::collections::HashMap;

use rusqlite::{Connection, OptionalExtension, Row, types::Type};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{Campaign, Instance, Limit, LimitKind, Method, Progress, Run};
use crate::{
    Metric,
    document::listed,
    error::{Error, Result},
};

impl Campaign {
    pub fn load(database: &Connection, name: &str, metric: &Metric) -> Result<Self> {
        let summary = "SELECT objective, tasks, done, failed FROM campaigns WHERE campaign = ?";
        let found = database.query_row(summary, [name], |row| {
            let progress = Progress { tasks: count(row, 1)?, done: count(row, 2)?, failed: count(row, 3)? };
            Ok((row.get::<_, String>(0)?.parse().map_err(|cause| unreadable(0, cause))?, progress))
        });
        let Some((objective, progress)) = found.optional()? else {
            let known: Vec<String> = database
                .prepare("SELECT campaign FROM campaigns ORDER BY 1")?
                .query_map([], |row| row.get(0))?
                .collect::<rusqlite::Result<_>>()?;
            return Err(Error::UnknownCampaign { name: name.to_owned(), known: listed_or_none(known) });
        };
        let methods = methods(database, name)?;
        let (ids, instances): (Vec<i64>, Vec<Instance>) = instances(database, name)?.into_iter().unzip();
        let runs = runs(database, name, metric, &methods, &ids)?;
        Ok(Self { name: name.to_owned(), objective, progress, methods, instances, runs })
    }
}

/// Runs a query about one campaign.
pub(super) fn select<T>(
    database: &Connection,
    query: &str,
    campaign: &str,
    read: impl FnMut(&Row) -> rusqlite::Result<T>,
) -> rusqlite::Result<Vec<T>> {
    database.prepare(query)?.query_map([campaign], read)?.collect()
}

/// A run's schedule, as JSON.
pub(crate) fn schedule(database: &Connection, run: &Run) -> rusqlite::Result<String> {
    database
        .prepare_cached("SELECT schedule FROM runs WHERE run_id = ?")?
        .query_row([run.id], |row| row.get(0))
}

fn methods(database: &Connection, campaign: &str) -> rusqlite::Result<Vec<Method>> {
    let query = "SELECT label, algorithm, settings, citation, fidelity, course_ignores_limit
                 FROM methods WHERE campaign = ? ORDER BY position";
    select(database, query, campaign, |row| {
        Ok(Method {
            label: row.get(0)?,
            algorithm: row.get(1)?,
            settings: json(row, 2)?,
            citation: row.get(3)?,
            fidelity: row.get(4)?,
            course_ignores_limit: row.get(5)?,
        })
    })
}

fn instances(database: &Connection, campaign: &str) -> rusqlite::Result<Vec<(i64, Instance)>> {
    let query = "SELECT instance_id, instance, jobs, machines, factories, scaled_best_known, labels
                 FROM instances WHERE campaign = ? AND position IS NOT NULL ORDER BY position";
    select(database, query, campaign, |row| {
        let instance = Instance {
            name: row.get(1)?,
            jobs: count(row, 2)?,
            machines: count(row, 3)?,
            factories: count(row, 4)?,
            best_known: row.get(5)?,
            labels: json(row, 6)?,
        };
        Ok((row.get(0)?, instance))
    })
}

fn runs(
    database: &Connection,
    campaign: &str,
    metric: &Metric,
    methods: &[Method],
    instance_ids: &[i64],
) -> Result<Vec<Run>> {
    let (column, counters) = match metric {
        Metric::Rpd | Metric::Value | Metric::CpuMs => ("NULL", vec![]),
        Metric::WallMs => ("wall_ms", vec![]),
        Metric::Iterations => ("iterations", vec![]),
        Metric::Counter(name) => ("stats", vec![name]),
        Metric::Share(part, whole) => ("stats", vec![part, whole]),
    };
    let query = format!(
        "SELECT run_id, label, instance_id, limit_kind, limit_value, limit_ms, seed, scaled_value, cpu_ms, {column}
         FROM runs WHERE campaign = ?"
    );
    let methods: HashMap<&str, usize> = methods.iter().map(|method| method.label.as_str()).zip(0..).collect();
    let instances: HashMap<i64, usize> = instance_ids.iter().copied().zip(0..).collect();
    // With a value of each, which tells a flag from a count.
    let mut counters_seen = Map::new();

    let mut runs = select(database, &query, campaign, |row| {
        let measure = if counters.is_empty() {
            row.get(9)?
        } else {
            let stats: Map<String, Value> = json(row, 9)?;
            let measure = measure(&stats, metric);
            counters_seen.extend(stats);
            measure
        };
        let kind = row.get_ref(3)?.as_str().ok().and_then(LimitKind::named);
        Ok(Run {
            id: row.get(0)?,
            method: *methods.get(text(row, 1)?).ok_or_else(|| unreadable(1, "a run of no method"))?,
            instance: *instances.get(&row.get(2)?).ok_or_else(|| unreadable(2, "a run on no instance"))?,
            limit: kind.zip(row.get(4)?).map(|(kind, value)| Limit { kind, value }),
            limit_ms: row.get(5)?,
            seed: row.get(6)?,
            value: row.get(7)?,
            cpu_ms: row.get(8)?,
            measure,
        })
    })?;
    if let Some(&name) = counters.iter().find(|&&name| !runs.is_empty() && !counters_seen.contains_key(name))
    {
        return Err(Error::UnknownCounter {
            name: name.clone(),
            known: listed_or_none(counters_seen.keys()),
        });
    }
    // A flag that is not raised is left out of `stats`.
    if matches!(metric, Metric::Counter(name) if counters_seen.get(name).is_some_and(Value::is_boolean)) {
        runs.iter_mut().for_each(|run| run.measure = run.measure.or(Some(0.0)));
    }
    Ok(runs)
}

fn measure(stats: &Map<String, Value>, metric: &Metric) -> Option<f64> {
    let counter =
        |name: &str| stats.get(name).and_then(|value| value.as_f64().or(value.as_bool().map(f64::from)));
    match metric {
        Metric::Counter(name) => counter(name),
        Metric::Share(part, whole) => {
            Some(100.0 * counter(part)? / counter(whole)?).filter(|share| share.is_finite())
        }
        _ => None,
    }
}

pub(super) fn listed_or_none<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    Some(listed(items)).filter(|list| !list.is_empty()).unwrap_or_else(|| "none".to_owned())
}

pub(super) fn count(row: &Row, column: usize) -> rusqlite::Result<usize> {
    usize::try_from(row.get::<_, i64>(column)?).map_err(|cause| unreadable(column, cause))
}

fn text<'a>(row: &'a Row, column: usize) -> rusqlite::Result<&'a str> {
    row.get_ref(column)?.as_str().map_err(|cause| unreadable(column, cause))
}

fn json<T: DeserializeOwned>(row: &Row, column: usize) -> rusqlite::Result<T> {
    serde_json::from_str(text(row, column)?).map_err(|cause| unreadable(column, cause))
}

fn unreadable(column: usize, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> rusqlite::Error {
    rusqlite::Error::FromSqlConversionFailure(column, Type::Text, cause.into())
}
