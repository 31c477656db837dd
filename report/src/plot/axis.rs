//! Scales with round ticks, and the frame that they make.

use super::svg::{Anchor, FONT, Ink, Svg, text_width};
use crate::document::fixed;

/// Maps values to the share of the way along an axis.
pub(super) struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
}

/// The least and the greatest value; any range will do for none.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

impl Axis {
    /// Covers `values` with a little room to spare.
    pub fn linear(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let varies = high - low > high.abs() * 1e-9;
        let margin = if varies { (high - low) * 0.05 } else { (high.abs() * 0.01).max(1.0) };
        Self::between(low - margin, high + margin)
    }

    pub fn between(low: f64, high: f64) -> Self {
        let rough = (high - low) / 8.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|&times| times * power >= rough).unwrap_or(10.0);
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(|index| index as f64 * step)
            .map(|tick| (tick, tick_label(tick, step)));
        Self { low, high, logarithmic: false, ticks: ticks.collect() }
    }

    /// Covers the positive `values`.
    pub fn logarithmic(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.filter(|&value| value > 0.0).map(f64::log10));
        let margin = ((high - low) * 0.04).max((1.0 - (high - low)) / 2.0);
        let (low, high) = (low - margin, high + margin);
        let multiples: &[f64] = if high - low < 2.6 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let ticks = (low.floor() as i32..=high.floor() as i32)
            .step_by(1 + (high - low) as usize / 9)
            .flat_map(|power| multiples.iter().map(move |times| times * 10f64.powi(power)))
            .filter(|tick| (low..=high).contains(&tick.log10()))
            .map(|tick| (tick, tick_label(tick, tick)));
        Self { low, high, logarithmic: true, ticks: ticks.collect() }
    }

    /// The multiples of each power of ten, by which a reader knows a logarithmic axis.
    fn minor_ticks(&self) -> impl Iterator<Item = f64> {
        let powers = if self.logarithmic { self.low.floor() as i32..self.high.ceil() as i32 } else { 0..0 };
        powers
            .flat_map(|power| (1..10).map(move |times| f64::from(times) * 10f64.powi(power)))
            .filter(|tick| (self.low..=self.high).contains(&tick.log10()))
    }

    fn share(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// The room to the left of a frame for these ticks and a title.
    pub fn left_margin(&self) -> f64 {
        40.0 + self.ticks.iter().map(|(_, label)| text_width(label, FONT)).fold(0.0, f64::max)
    }
}

fn tick_label(tick: f64, step: f64) -> String {
    let decimals = (-(step * 1.000_001).log10().floor()).max(0.0) as usize;
    fixed(tick, decimals).replace('-', "−")
}

/// The rectangle in which the data are drawn.
pub(super) struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

/// The room below a frame for ticks and a title.
pub(super) const BOTTOM_MARGIN: f64 = 52.0;

impl Frame {
    pub fn x(&self, axis: &Axis, value: f64) -> f64 {
        self.left + axis.share(value) * (self.right - self.left)
    }

    pub fn y(&self, axis: &Axis, value: f64) -> f64 {
        self.bottom - axis.share(value) * (self.bottom - self.top)
    }

    pub fn draw_x_axis(&self, svg: &mut Svg, axis: &Axis, title: &str) {
        for (tick, label) in &axis.ticks {
            let x = self.x(axis, *tick);
            svg.with(rule(*tick), |svg| svg.line(&[(x, self.top), (x, self.bottom)], 1.0));
            svg.with(Ink::Soft, |svg| svg.text((x, self.bottom + 14.0), Anchor::Middle, label));
        }
        svg.with(Ink::Soft, |svg| {
            for x in axis.minor_ticks().map(|tick| self.x(axis, tick)) {
                svg.line(&[(x, self.bottom), (x, self.bottom - 4.0)], 1.0);
            }
        });
        self.draw_base(svg);
        svg.text(((self.left + self.right) / 2.0, self.bottom + 36.0), Anchor::Middle, title);
    }

    pub fn draw_y_axis(&self, svg: &mut Svg, axis: &Axis, title: &str) {
        for (tick, label) in &axis.ticks {
            let y = self.y(axis, *tick);
            svg.with(rule(*tick), |svg| svg.line(&[(self.left, y), (self.right, y)], 1.0));
            svg.with(Ink::Soft, |svg| svg.text((self.left - 8.0, y), Anchor::End, label));
        }
        svg.turned_text((15.0, (self.top + self.bottom) / 2.0), Anchor::Middle, -90.0, title);
    }

    pub fn draw_base(&self, svg: &mut Svg) {
        svg.with(Ink::Soft, |svg| svg.line(&[(self.left, self.bottom), (self.right, self.bottom)], 1.0));
    }
}

/// Zero stands out: for RPD it is the reference.
fn rule(tick: f64) -> Ink {
    if tick == 0.0 { Ink::Soft } else { Ink::Grid }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        axis.ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Axis::linear([-0.3, 0.9].into_iter())), "−0.2 0.0 0.2 0.4 0.6 0.8");
        assert_eq!(labels(Axis::linear([0.0].into_iter())), "−1.0 −0.5 0.0 0.5 1.0");
        assert_eq!(labels(Axis::logarithmic([0.0, 0.01, 150.0].into_iter())), "0.01 0.1 1 10 100");
        assert_eq!(labels(Axis::logarithmic([3.0].into_iter())), "1 2 5");
    }
}
