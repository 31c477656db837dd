//! The names of the series, in lines below a plot's title.

use super::{
    Series, WIDTH,
    svg::{Anchor, FONT, Ink, Point, Svg, TITLE_HEIGHT, shortened, text_width},
};

const LINE_HEIGHT: f64 = 20.0;
const KEY_WIDTH: f64 = 30.0;

pub(super) struct Legend {
    places: Vec<Point>,
    /// Where the plot can begin.
    pub bottom: f64,
}

impl Legend {
    pub fn of<T>(series: &[Series<T>]) -> Self {
        let (mut x, mut y) = (8.0, TITLE_HEIGHT + 4.0);
        let mut places = Vec::new();
        for one in series {
            let width = KEY_WIDTH + text_width(&shortened(&one.name), FONT);
            if x + width > WIDTH && !places.is_empty() {
                (x, y) = (8.0, y + LINE_HEIGHT);
            }
            places.push((x, y));
            x += width + 18.0;
        }
        Self { places, bottom: y + LINE_HEIGHT }
    }

    /// `key` draws a sample of a series from the first point to the last, by way of the middle one.
    pub fn draw<T>(
        &self,
        svg: &mut Svg,
        series: &[Series<T>],
        key: impl Fn(&mut Svg, &Series<T>, [Point; 3]),
    ) {
        for (one, &(x, y)) in series.iter().zip(&self.places) {
            svg.with(Ink::Series(one.style), |svg| {
                key(svg, one, [0.0, 12.0, 24.0].map(|step| (x + step, y)))
            });
            svg.text((x + KEY_WIDTH, y), Anchor::Start, &shortened(&one.name));
        }
    }
}
