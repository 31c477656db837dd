//! The least, mean and greatest value of each algorithm in each group of instances.

use super::{
    Series, Titles, WIDTH,
    axis::{Axis, Frame},
    legend::Legend,
    svg::{Anchor, FONT, Ink, Svg, text_width},
};

#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub least: f64,
    pub mean: f64,
    pub greatest: f64,
}

const HEIGHT: f64 = 380.0;

/// Each series has a range, or none, for each of the `groups`.
pub(crate) fn ranges(titles: &Titles, groups: &[String], series: &[Series<Vec<Option<Range>>>]) -> String {
    let all = series.iter().flat_map(|one| one.data.iter().flatten());
    let axis = Axis::linear(all.flat_map(|range| [range.least, range.greatest]));
    let left = axis.left_margin();
    let pitch = ((WIDTH - 16.0 - left) / groups.len() as f64).max(10.0 * (series.len() + 1) as f64);
    let widest = groups.iter().map(|group| text_width(group, FONT)).fold(0.0, f64::max);
    let slanted = widest + 10.0 > pitch;
    let legend = Legend::of(series);
    let bottom = HEIGHT - if slanted { 22.0 + 0.65 * widest } else { 30.0 };
    let frame = Frame { left, right: left + pitch * groups.len() as f64, top: legend.bottom, bottom };

    let mut svg = Svg::new(frame.right + 16.0, HEIGHT, titles.plot);
    svg.with(Ink::Grid, |svg| {
        for group in (1..groups.len()).step_by(2) {
            svg.element(format_args!(
                r#"<rect x="{:.1}" y="{:.1}" width="{pitch:.1}" height="{:.1}" fill="currentColor" opacity="0.4"/>"#,
                left + pitch * group as f64,
                frame.top,
                bottom - frame.top
            ));
        }
    });
    frame.draw_y_axis(&mut svg, &axis, titles.measure);
    frame.draw_base(&mut svg);
    legend.draw(&mut svg, series, |svg, one, key| svg.marker(key[1], one.style));
    let centre = |group: usize| left + pitch * (group as f64 + 0.5);
    svg.with(Ink::Soft, |svg| {
        for (group, name) in groups.iter().enumerate() {
            if slanted {
                svg.turned_text((centre(group) + 6.0, bottom + 12.0), Anchor::End, -40.0, name);
            } else {
                svg.text((centre(group), bottom + 14.0), Anchor::Middle, name);
            }
        }
    });
    let spacing = (pitch / (series.len() + 1) as f64).min(14.0);
    for (place, one) in series.iter().enumerate() {
        let shift = spacing * (place as f64 - (series.len() - 1) as f64 / 2.0);
        svg.with(Ink::Series(one.style), |svg| {
            for (group, range) in one.data.iter().enumerate() {
                let (x, Some(range)) = (centre(group) + shift, range) else { continue };
                svg.line(&[(x, frame.y(&axis, range.least)), (x, frame.y(&axis, range.greatest))], 2.0);
                svg.marker((x, frame.y(&axis, range.mean)), one.style);
            }
        });
    }
    svg.finish()
}
