//! A drawing surface. Everything is painted in `currentColor`, which a group sets and a page may override.

use std::fmt::{self, Write};

use crate::formats::html::Escaped;

/// After Okabe and Ito: distinct with any common colour blindness.
const SERIES: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#7456c8", "#3fb0e0", "#6b7480"];

/// How many series a plot can tell apart.
pub(crate) const COLOURS: usize = SERIES.len();

/// Paths about the origin, so that series differ in print too.
const MARKERS: [&str; 4] = [
    "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "m-4-4h8v8h-8z",
    "m0-5.5l5.2 9.5h-10.4z",
    "m0-5.6l5.6 5.6l-5.6 5.6l-5.6-5.6z",
];

pub(super) const FONT: f64 = 13.0;
/// The room above a plot, for its title.
pub(super) const TITLE_HEIGHT: f64 = 40.0;
const LONGEST_NAME: usize = 44;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) enum Ink {
    Soft,
    Grid,
    Series(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// An estimate, since the font is the reader's.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '-' => 0.34,
        'm' | 'w' | 'A'..='Z' | '%' | '@' => 0.8,
        '\u{2e80}'.. => 1.0,
        _ => 0.57,
    };
    text.chars().map(width).sum::<f64>() * size
}

/// Cuts the middle out of a long name; labels of one grid differ at their end.
pub(super) fn shortened(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= LONGEST_NAME {
        return name.to_owned();
    }
    let half = LONGEST_NAME / 2;
    characters[..half - 1].iter().chain(&['…']).chain(&characters[characters.len() - half..]).collect()
}

pub(super) struct Svg(String);

impl Svg {
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        let size = (15.0 * (width - 16.0) / text_width(title, 16.0).max(1.0)).min(15.0);
        let title = Escaped(title);
        Self(format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" class="plot" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" role="img" aria-label="{title}" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{FONT}" color="#1c2330">
<rect class="paper" width="{width:.0}" height="{height:.0}" fill="#fff"/>
<text x="8" y="22" font-size="{size:.1}" font-weight="bold" fill="currentColor">{title}</text>
"##
        ))
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    /// Adds markup, in which the caller has escaped any text.
    pub fn element(&mut self, markup: fmt::Arguments) {
        writeln!(self.0, "{markup}").expect("memory takes any write");
    }

    pub fn with(&mut self, ink: Ink, draw: impl FnOnce(&mut Self)) {
        let (class, colour) = match ink {
            Ink::Soft => ("soft".to_owned(), "#5b6575"),
            Ink::Grid => ("grid".to_owned(), "#e1e5eb"),
            Ink::Series(style) => (format!("series{}", style % COLOURS), SERIES[style % COLOURS]),
        };
        self.element(format_args!(r#"<g class="{class}" color="{colour}">"#));
        draw(self);
        self.element(format_args!("</g>"));
    }

    pub fn line(&mut self, points: &[Point], width: f64) {
        self.stroke(points, width, "");
    }

    pub fn dashed(&mut self, points: &[Point], width: f64) {
        self.stroke(points, width, r#" stroke-dasharray="6 4""#);
    }

    fn stroke(&mut self, points: &[Point], width: f64, dashes: &str) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.element(format_args!(
            r#"<polyline points="{}" fill="none" stroke="currentColor" stroke-width="{width}" stroke-linejoin="round"{dashes}/>"#,
            points.join(" ")
        ));
    }

    pub fn marker(&mut self, (x, y): Point, style: usize) {
        let shape = MARKERS[style % MARKERS.len()];
        self.element(format_args!(r#"<path d="M{x:.1} {y:.1}{shape}" fill="currentColor"/>"#));
    }

    /// Text whose middle is at the height of `y`.
    pub fn text(&mut self, (x, y): Point, anchor: Anchor, text: &str) {
        self.turned_text((x, y), anchor, 0.0, text);
    }

    pub fn turned_text(&mut self, (x, y): Point, anchor: Anchor, degrees: f64, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let turn = if degrees == 0.0 {
            String::new()
        } else {
            format!(r#" transform="rotate({degrees} {x:.1} {y:.1})""#)
        };
        self.element(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" text-anchor="{anchor}" fill="currentColor"{turn}>{}</text>"#,
            Escaped(text)
        ));
    }
}
