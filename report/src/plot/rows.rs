//! Plots with a row for each algorithm, which leaves room for long labels.

use super::{
    Series, Titles, WIDTH,
    axis::{Axis, BOTTOM_MARGIN, Frame},
    svg::{Anchor, FONT, Ink, Svg, TITLE_HEIGHT, shortened, text_width},
};
use crate::stats::{mean, quantile, sorted};

/// Tukey's box plot of non-empty samples, with a marker at each mean.
pub(crate) fn boxes(titles: &Titles, samples: &[Series<Vec<f64>>]) -> String {
    let axis = Axis::linear(samples.iter().flat_map(|sample| sample.data.iter().copied()));
    rows(titles, samples, &axis, |svg, sample, x, y| {
        let values = sorted(&sample.data);
        let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&values, share));
        let fences = lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower);
        let (inside, outside): (Vec<f64>, Vec<f64>) = values.iter().partition(|value| fences.contains(value));
        for (edge, end) in [(lower, inside.first()), (upper, inside.last())] {
            let end = x(end.copied().unwrap_or(edge));
            svg.line(&[(x(edge), y), (end, y), (end, y - 5.0), (end, y + 5.0)], 1.5);
        }
        svg.element(format_args!(
            r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="20" rx="2" fill="currentColor" fill-opacity="0.2" stroke="currentColor" stroke-width="1.5"/>"#,
            x(lower),
            y - 10.0,
            x(upper) - x(lower)
        ));
        svg.line(&[(x(median), y - 10.0), (x(median), y + 10.0)], 2.5);
        svg.marker((x(mean(&values)), y), sample.style);

        // One dot a pixel, so that the file does not grow with the campaign.
        let mut dots: Vec<f64> = outside.into_iter().map(|value| x(value).round()).collect();
        dots.dedup();
        for x in dots {
            svg.element(format_args!(
                r#"<circle cx="{x}" cy="{y:.1}" r="2" fill="currentColor" opacity="0.5"/>"#
            ));
        }
    })
}

/// Means with intervals that reach `margin` to either side.
pub(crate) fn intervals(titles: &Titles, means: &[Series<f64>], margin: f64) -> String {
    let axis = Axis::linear(means.iter().flat_map(|mean| [mean.data - margin, mean.data + margin]));
    rows(titles, means, &axis, |svg, mean, x, y| {
        let (low, high) = (x(mean.data - margin), x(mean.data + margin));
        svg.line(
            &[(low, y - 9.0), (low, y + 9.0), (low, y), (high, y), (high, y - 9.0), (high, y + 9.0)],
            1.5,
        );
        svg.marker((x(mean.data), y), mean.style);
    })
}

fn rows<T>(
    titles: &Titles,
    series: &[Series<T>],
    axis: &Axis,
    draw: impl Fn(&mut Svg, &Series<T>, &dyn Fn(f64) -> f64, f64),
) -> String {
    let names: Vec<String> = series.iter().map(|one| shortened(&one.name)).collect();
    let left = 20.0 + names.iter().map(|name| text_width(name, FONT)).fold(0.0, f64::max);
    let pitch = (288.0 / series.len() as f64).clamp(26.0, 60.0);
    let bottom = TITLE_HEIGHT + pitch * series.len() as f64;
    let width = WIDTH.max(left + 400.0);
    let frame = Frame { left, right: width - 24.0, top: TITLE_HEIGHT, bottom };

    let mut svg = Svg::new(width, bottom + BOTTOM_MARGIN, titles.plot);
    frame.draw_x_axis(&mut svg, axis, titles.measure);
    for (row, (one, name)) in series.iter().zip(&names).enumerate() {
        let y = frame.top + pitch * (row as f64 + 0.5);
        svg.text((left - 10.0, y), Anchor::End, name);
        svg.with(Ink::Series(one.style), |svg| draw(svg, one, &|value| frame.x(axis, value), y));
    }
    svg.finish()
}
