//! Curves over a logarithmic time axis.

use super::{
    Series, Titles, WIDTH,
    axis::{Axis, BOTTOM_MARGIN, Frame},
    legend::Legend,
    svg::{Ink, Point, Svg},
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stroke {
    Plain,
    /// With a marker at each point.
    Marked,
    /// For a level to compare with.
    Dashed,
}

pub(crate) struct Line {
    pub points: Vec<Point>,
    pub stroke: Stroke,
}

pub(crate) struct LinePlot<'a> {
    pub titles: Titles<'a>,
    pub time: &'a str,
    pub lines: Vec<Series<Line>>,
}

const HEIGHT: f64 = 380.0;

impl LinePlot<'_> {
    pub fn draw(&self) -> String {
        let points = || self.lines.iter().flat_map(|line| &line.data.points);
        let across = Axis::logarithmic(points().map(|point| point.0));
        let up = Axis::linear(points().map(|point| point.1));
        let legend = Legend::of(&self.lines);
        let frame = Frame {
            left: up.left_margin(),
            right: WIDTH - 24.0,
            top: legend.bottom,
            bottom: HEIGHT - BOTTOM_MARGIN,
        };

        let mut svg = Svg::new(WIDTH, HEIGHT, self.titles.plot);
        frame.draw_y_axis(&mut svg, &up, self.titles.measure);
        frame.draw_x_axis(&mut svg, &across, self.time);
        legend.draw(&mut svg, &self.lines, |svg, line, key| {
            let joined = if line.data.points.len() > 1 { &key[..] } else { &[] };
            stroke(svg, line, joined, &key[1..2]);
        });
        for line in &self.lines {
            let placed: Vec<Point> =
                line.data.points.iter().map(|&(x, y)| (frame.x(&across, x), frame.y(&up, y))).collect();
            svg.with(Ink::Series(line.style), |svg| stroke(svg, line, &placed, &placed));
        }
        svg.finish()
    }
}

fn stroke(svg: &mut Svg, line: &Series<Line>, path: &[Point], marked: &[Point]) {
    match line.data.stroke {
        _ if path.len() < 2 => {}
        Stroke::Dashed => svg.dashed(path, 1.8),
        Stroke::Plain | Stroke::Marked => svg.line(path, 2.4),
    }
    if line.data.stroke == Stroke::Marked || path.len() < 2 {
        marked.iter().for_each(|&point| svg.marker(point, line.style));
    }
}
