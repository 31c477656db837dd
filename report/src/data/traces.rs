//! What a run had found by an earlier time.

use std::collections::BTreeMap;

use rusqlite::Connection;

use super::{Campaign, Limit, LimitKind, Run, distinct};
use crate::{
    Metric,
    error::{Error, Result},
};

/// A run's improvements, as CPU ms and value. It is never empty.
pub(crate) struct Trace(Vec<(f64, f64)>);

impl Trace {
    pub fn load(database: &Connection, run: &Run) -> rusqlite::Result<Self> {
        let mut points: Vec<(f64, f64)> = database
            .prepare_cached("SELECT cpu_ms, scaled_value FROM traces WHERE run_id = ?")?
            .query_map([run.id], |row| row.try_into())?
            .collect::<rusqlite::Result<_>>()?;
        if points.is_empty() {
            points.push((run.cpu_ms, run.value));
        }
        points.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Self(points))
    }

    pub fn first_ms(&self) -> f64 {
        self.0[0].0
    }

    /// What the run would have returned with that limit: it always finishes its first schedule.
    pub fn value_at(&self, cpu_ms: f64) -> f64 {
        self.0[self.0.partition_point(|point| point.0 <= cpu_ms).saturating_sub(1)].1
    }
}

/// The runs that a campaign with other limits would have made.
pub(super) struct Reading {
    pub runs: Vec<Run>,
    /// The methods whose traces do not tell.
    pub untold: Vec<usize>,
}

/// Reads each of `values` from the shortest run that is at least as long.
pub(super) fn read_at(
    database: &Connection,
    campaign: &Campaign,
    runs: Vec<Run>,
    values: &[f64],
    metric: &Metric,
) -> Result<Reading> {
    let limits = distinct(runs.iter().filter_map(|run| run.limit));
    check(&limits, values, metric)?;
    let was_run = |value: &f64| limits.iter().any(|limit| limit.value == *value);
    let tells = |method: usize| campaign.methods[method].course_ignores_limit || values.iter().all(was_run);

    let (timed, mut read): (Vec<Run>, Vec<Run>) = runs.into_iter().partition(|run| run.limit.is_some());
    let untold = distinct(timed.iter().map(|run| run.method).filter(|&method| !tells(method)));
    let mut courses: BTreeMap<_, Vec<(Limit, Run)>> = BTreeMap::new();
    for run in timed.into_iter().filter(|run| tells(run.method)) {
        courses
            .entry((run.instance, run.method, run.seed))
            .or_default()
            .extend(run.limit.map(|limit| (limit, run)));
    }
    if courses.is_empty() {
        return Err(self::untold(campaign, &untold));
    }
    for course in courses.values() {
        for value in distinct(values.iter().copied()) {
            let long_enough = course.iter().filter(|(limit, _)| limit.value >= value);
            match long_enough.min_by(|a, b| a.0.value.total_cmp(&b.0.value)) {
                Some(&(limit, run)) if limit.value == value => read.push(run),
                Some((limit, run)) if campaign.methods[run.method].course_ignores_limit => {
                    read.push(cut_short(database, run, *limit, value)?);
                }
                _ => {}
            }
        }
    }
    Ok(Reading { runs: read, untold })
}

pub(super) fn untold(campaign: &Campaign, methods: &[usize]) -> Error {
    Error::Traces(format!("the course of {} may depend on the limit", campaign.labels(methods)))
}

fn check(limits: &[Limit], values: &[f64], metric: &Metric) -> Result<()> {
    let longest = limits.iter().max_by(|a, b| a.value.total_cmp(&b.value));
    let cause = match longest {
        _ if !matches!(metric, Metric::Rpd | Metric::Value) => format!("traces hold values, not {metric}"),
        None | Some(Limit { kind: LimitKind::Iterations, .. }) => "no run has a time limit".to_owned(),
        Some(longest) => match values.iter().find(|&&value| !(value > 0.0 && value <= longest.value)) {
            Some(value) => format!("{value} is not above 0 and within the longest limit run, {longest}"),
            None => return Ok(()),
        },
    };
    Err(Error::Traces(cause))
}

fn cut_short(database: &Connection, run: &Run, limit: Limit, value: f64) -> rusqlite::Result<Run> {
    let trace = Trace::load(database, run)?;
    let limit_ms = run.limit_ms.unwrap_or_default() * value / limit.value;
    Ok(Run {
        limit: Some(Limit { value, ..limit }),
        limit_ms: Some(limit_ms),
        value: trace.value_at(limit_ms),
        cpu_ms: limit_ms.max(trace.first_ms()).min(run.cpu_ms),
        ..*run
    })
}
