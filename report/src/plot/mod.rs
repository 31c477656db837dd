//! Plots as SVG. They stand alone in light colours, and follow the theme of a page that embeds them.

mod axis;
mod gantt;
mod legend;
mod lines;
mod ranges;
mod rows;
mod svg;

pub(crate) use axis::extent;
pub use gantt::gantt;
pub(crate) use lines::{Line, LinePlot, Stroke};
pub(crate) use ranges::{Range, ranges};
pub(crate) use rows::{boxes, intervals};
pub(crate) use svg::COLOURS;

/// What a plot is called and what it measures.
pub(crate) struct Titles<'a> {
    pub plot: &'a str,
    pub measure: &'a str,
}

/// Something drawn for one algorithm.
pub(crate) struct Series<T> {
    pub name: String,
    /// Picks colour and marker, which stay the same from plot to plot.
    pub style: usize,
    pub data: T,
}

const WIDTH: f64 = 640.0;
