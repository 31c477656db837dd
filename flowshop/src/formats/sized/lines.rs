//! The lines of a benchmark file: rows of numbers, and the captions between them.

use std::{iter::Zip, ops::RangeFrom, str};

use crate::{
    cells::{is_among, words},
    number::is_number,
};

/// A line without its comment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

/// The sizes that captions such as `jobs: 20` or `20 jobs, 5 machines` state, each with its line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stated {
    pub(super) jobs: Option<(usize, usize)>,
    pub(super) machines: Option<(usize, usize)>,
    pub(super) factories: Option<(usize, usize)>,
}

const JOBS: &str = "n jobs";
const MACHINES: &str = "m machines stages";
const FACTORIES: &str = "f factories";
const OTHER_FIGURES: &str = "seed ub lb upper lower";
const FILLERS: &str = "number of no nb num and x initial bound";

impl<'a> Line<'a> {
    pub(super) fn tokens(self) -> impl Iterator<Item = &'a str> {
        // In `1,5 2,5` and `1,5;2,5` the commas are decimal marks.
        let text = self.text;
        let commas_part = text.contains(',')
            && !text.contains(';')
            && (text.contains(", ") || !text.contains(char::is_whitespace));
        let parts = move |c: char| c.is_whitespace() || c == ';' || commas_part && c == ',';
        text.split(parts).filter(|token| !token.is_empty())
    }

    pub(super) fn width(self) -> usize {
        self.tokens().count()
    }

    pub(super) fn is_numbers(self) -> bool {
        self.tokens().all(is_number)
    }

    /// Whether it is numbers, or was meant to be, as `54 8O 15` was.
    pub(super) fn is_row(self) -> bool {
        let mut tokens = self.tokens();
        let Some(first) = tokens.next() else { return false };
        let (mut numbers, mut others) = (usize::from(is_number(first)), usize::from(!is_number(first)));
        tokens.take(8).for_each(|token| *if is_number(token) { &mut numbers } else { &mut others } += 1);
        others == 0
            || numbers > others && numbers > 2
            || is_number(first) && self.keys().is_none() && numbers >= others
    }

    /// Whether it is a caption such as `Machine 3:`, which may stand inside a matrix.
    pub(super) fn is_row_caption(self) -> bool {
        let text = self.text.trim_end_matches(':');
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        stem != text && is_among(&stem.trim().to_lowercase(), "j job m machine")
    }

    /// The names of figures in it, if it holds little else.
    fn keys(self) -> Option<Vec<String>> {
        let mut keys = words(self.text);
        keys.retain(|word| !is_among(word, FILLERS) && !is_number(word));
        let is_key = |word: &String| {
            [JOBS, MACHINES, FACTORIES, OTHER_FIGURES].iter().any(|list| is_among(word, list))
        };
        keys.iter().all(is_key).then_some(keys)
    }

    /// Whether it is a caption that announces the machines before the jobs.
    pub(super) fn names_machines_first(self) -> bool {
        !self.text.contains(|c: char| c.is_ascii_digit())
            && self.keys().is_some_and(|keys| keys.first().is_some_and(|key| is_among(key, MACHINES)))
    }

    /// The name in OR-Library's `instance car1`.
    pub(super) fn instance_name(self) -> Option<&'a str> {
        let mut tokens = self.tokens();
        let (word, name) = (tokens.next()?, tokens.next()?);
        (word.trim_end_matches(':').eq_ignore_ascii_case("instance") && tokens.next().is_none())
            .then_some(name)
    }
}

impl Stated {
    pub(super) fn take_from(&mut self, caption: Line) {
        let Some(keys) = caption.keys() else { return };
        let figures: Vec<usize> = words(caption.text).iter().flat_map(|word| word.parse()).collect();
        if figures.len() != keys.len() {
            return;
        }
        for (key, figure) in keys.iter().zip(figures) {
            let slots =
                [(JOBS, &mut self.jobs), (MACHINES, &mut self.machines), (FACTORIES, &mut self.factories)];
            if let Some((_, slot)) = slots.into_iter().find(|(list, _)| is_among(key, list)) {
                *slot = Some((figure, caption.number));
            }
        }
    }
}

/// The lines that say something. It is cheap to clone, which is how readings are tried.
#[derive(Clone, Debug)]
pub(super) struct Lines<'a>(Zip<RangeFrom<usize>, str::Lines<'a>>);

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self((1..).zip(text.lines()))
    }

    pub(super) fn peek(&self) -> Option<Line<'a>> {
        self.clone().next()
    }

    /// Takes the next line if `wanted` says so.
    pub(super) fn next_if(&mut self, wanted: impl FnOnce(Line<'a>) -> bool) -> Option<Line<'a>> {
        let mut ahead = self.clone();
        let line = ahead.next().filter(|&line| wanted(line))?;
        *self = ahead;
        Some(line)
    }

    /// The next row of a matrix, which any caption but a row's own ends.
    pub(super) fn next_row(&mut self) -> Option<Line<'a>> {
        let mut ahead = self.clone();
        ahead.next_if(Line::is_row_caption);
        let row = ahead.next_if(Line::is_row)?;
        *self = ahead;
        Some(row)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        self.0.find_map(|(number, text)| {
            let text = text.split_once('#').map_or(text, |(text, _)| text);
            let text = text.split_once("//").map_or(text, |(text, _)| text).trim();
            let is_comment = text.starts_with(['%', '!']) || text.starts_with("/*");
            (!is_comment && text.contains(char::is_alphanumeric)).then_some(Line { number, text })
        })
    }
}
