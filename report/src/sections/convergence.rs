//! Mean RPD over the course of the longest runs.

use rusqlite::Connection;

use super::{
    figures::{selection, series},
    leaders,
};
use crate::{
    Metric, Plot,
    data::{Case, Comparison, LimitKind, Panel, rpd, traces::Trace},
    document::counted,
    error::Result,
    plot::{COLOURS, Line, LinePlot, Series, Stroke, Titles, extent},
    stats::{mean, quantile, sorted},
};

/// The curves settle long before this many instances, and traces are the bulk of a database.
const MOST_INSTANCES: usize = 1000;
const POINTS: usize = 80;
/// The plot begins no earlier than this share of its end.
const EARLIEST_SHARE: f64 = 1e-4;

/// A run's trace on the plot's time axis.
struct Course {
    trace: Trace,
    ms_a_unit: f64,
    end: f64,
    reference: f64,
}

pub(super) fn plot(database: &Connection, comparison: &Comparison, panel: &Panel) -> Result<Option<Plot>> {
    let is_apt = matches!(comparison.options.metric, Metric::Rpd | Metric::Value);
    let all: Vec<&Case> = panel.cases.iter().filter(|case| case.reference != 0.0).collect();
    let Some(limit) = panel.limit.filter(|_| is_apt && !all.is_empty()) else { return Ok(None) };
    let count = all.len().min(MOST_INSTANCES);
    let cases: Vec<&Case> = (0..count).map(|place| all[place * all.len() / count]).collect();
    let columns = leaders(comparison, panel, COLOURS);

    let loaded = series(comparison, &columns, |column| -> Result<Vec<Course>> {
        let timed = cases.iter().filter(|case| case.outcomes[column].run.limit.is_some());
        let course = |case: &&Case| {
            let run = &case.outcomes[column].run;
            let ms_a_unit = run.limit_ms.filter(|&ms| ms > 0.0).map_or(1.0, |ms| ms / limit.value);
            let end = run.limit_ms.unwrap_or(run.cpu_ms) / ms_a_unit;
            Ok(Course { trace: Trace::load(database, run)?, ms_a_unit, end, reference: case.reference })
        };
        timed.map(course).collect()
    });
    let loaded: Vec<Series<Vec<Course>>> = loaded
        .into_iter()
        .map(|Series { name, style, data }| Ok(Series { name, style, data: data? }))
        .collect::<Result<_>>()?;

    let timed = || loaded.iter().map(|one| &one.data).filter(|courses| !courses.is_empty());
    let end = extent(timed().flatten().map(|course| course.end)).1;
    if timed().next().is_none() || end <= 0.0 {
        return Ok(None);
    }
    let start_of = |courses: &Vec<Course>| first_schedule(courses).clamp(end * EARLIEST_SHARE, end);
    let start = extent(timed().map(start_of)).0.min(end / 10.0);
    let line = |(one, &column): (&Series<Vec<Course>>, &usize)| {
        let data = if one.data.is_empty() {
            let rpds: Vec<f64> =
                cases.iter().filter_map(|case| rpd(case.outcomes[column].value, case.reference)).collect();
            Line { points: vec![(start, mean(&rpds)), (end, mean(&rpds))], stroke: Stroke::Dashed }
        } else {
            curve(&one.data, start_of(&one.data), end)
        };
        Series { name: one.name.clone(), style: one.style, data }
    };
    let time = match limit.kind {
        LimitKind::T => "CPU time, as t in n·m·F·t ms (logarithmic)",
        LimitKind::TNm => "CPU time, as t in n·m·t ms (logarithmic)",
        LimitKind::CpuMs | LimitKind::Iterations => "CPU time (ms, logarithmic)",
    };
    let titles = Titles { plot: &panel.caption("Convergence"), measure: "mean RPD (%)" };
    let svg = LinePlot { titles, time, lines: loaded.iter().zip(&columns).map(line).collect() }.draw();
    let caption = format!(
        "The best value so far, averaged over one run on each of {}. A curve begins once half its runs have a \
         schedule; algorithms without a limit are dashed levels.{}",
        counted(count, "instance"),
        selection(comparison, &columns)
    );
    Ok(Some(Plot { name: "convergence".to_owned(), caption, svg }))
}

/// The time by which half the runs have a schedule.
fn first_schedule(courses: &[Course]) -> f64 {
    let times: Vec<f64> = courses.iter().map(|course| course.trace.first_ms() / course.ms_a_unit).collect();
    quantile(&sorted(&times), 0.5)
}

fn curve(courses: &[Course], start: f64, end: f64) -> Line {
    let point = |step: usize| {
        let time = start * (end / start).powf(step as f64 / POINTS as f64);
        let rpd = |course: &Course| rpd(course.trace.value_at(time * course.ms_a_unit), course.reference);
        (time, mean(&courses.iter().filter_map(rpd).collect::<Vec<_>>()))
    };
    let mut points: Vec<_> = (0..=POINTS).map(point).collect();
    points.dedup();
    Line { points, stroke: Stroke::Plain }
}
