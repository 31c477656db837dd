//! Pieces of HTML for a page that shows results, such as the dashboard. All text in them is escaped.

use flowfleet_flowshop::{Labels, Value};
use rusqlite::Connection;

pub use crate::formats::html::STYLE;
use crate::{
    Error, Options, Section,
    formats::html,
    plot::{Line, LinePlot, Series, Stroke, Titles},
    with_document,
};

/// The tables of mean RPD, with their notes and warnings.
pub fn means(database: &Connection, campaign: &str) -> Result<String, Error> {
    let options = Options { sections: vec![Section::Means], ..Options::default() };
    with_document(database, campaign, &options, |document, _| Ok(html::fragment(&document)))
}

/// The SVG plot of one run's improvements, given as CPU ms and value, up to its end at `cpu_ms`.
pub fn convergence(
    label: &str,
    trace: &[(f64, Value)],
    cpu_ms: f64,
    best_known: Option<Value>,
    labels: &Labels,
) -> String {
    // The logarithmic axis has no zero.
    const EARLIEST_MS: f64 = 1e-3;
    let ends = trace.iter().skip(1).map(|point| point.0).chain([cpu_ms]);
    let steps = trace.iter().zip(ends).flat_map(|(&(start, value), end)| {
        [start, end.max(start)].map(|ms| (ms.max(EARLIEST_MS), labels.to_units(value)))
    });
    let points: Vec<(f64, f64)> = steps.collect();
    let level = best_known.zip(points.first().zip(points.last())).map(|(value, (first, last))| {
        let points = [first.0 / 1.5, last.0 * 1.5].map(|ms| (ms, labels.to_units(value))).to_vec();
        Series { name: "best known".to_owned(), style: 7, data: Line { points, stroke: Stroke::Dashed } }
    });
    let stroke = if trace.len() > 1 { Stroke::Plain } else { Stroke::Marked };
    let run = Series { name: label.to_owned(), style: 0, data: Line { points, stroke } };
    let titles = Titles { plot: "Convergence", measure: "best value so far" };
    LinePlot { titles, time: "CPU time (ms, logarithmic)", lines: [run].into_iter().chain(level).collect() }
        .draw()
}
