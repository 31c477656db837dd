//! A report before it has a format. All text here is plain: each format escapes it in its own way.

use std::cmp::Ordering;

use crate::{Plot, Section};

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub campaign: String,
    /// What was compared, and against what.
    pub notes: Vec<String>,
    /// What could tilt the comparison.
    pub warnings: Vec<String>,
    pub sections: Vec<(Section, Vec<Block>)>,
}

impl Document {
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sections.iter().flat_map(|(_, blocks)| blocks).filter_map(|block| match block {
            Block::Table(table) => Some(table),
            _ => None,
        })
    }
}

#[derive(Debug)]
pub(crate) enum Block {
    Paragraph(String),
    Table(Table),
    Figure(Plot),
}

/// What programs call something, and what people read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub key: String,
    pub title: String,
}

impl Name {
    pub fn new(key: impl Into<String>, title: impl Into<String>) -> Self {
        Self { key: key.into(), title: title.into() }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(text.clone(), text)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Table {
    /// The kind of table, for programs.
    pub id: String,
    pub caption: String,
    /// The kind and value of the limit, if the table is about one.
    pub limit: Option<(String, f64)>,
    pub columns: Vec<Name>,
    /// How many of the first columns name the row.
    pub keys: usize,
    pub rows: Vec<Vec<Cell>>,
    /// Whether the last row sums up the others.
    pub has_total: bool,
}

impl Table {
    /// Adds columns from their keys and titles.
    pub fn with_columns(mut self, keys: usize, columns: &[(&str, &str)]) -> Self {
        self.columns.extend(columns.iter().map(|&(key, title)| Name::new(key, title)));
        Self { keys, ..self }
    }

    pub fn is_total(&self, row: usize) -> bool {
        self.has_total && row + 1 == self.rows.len()
    }

    /// Whether a column is aligned as text.
    pub fn is_text(&self, column: usize) -> bool {
        column < self.keys || self.rows.iter().any(|row| matches!(row[column], Cell::Text(_)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(Name),
    Integer(i64),
    Number { value: f64, decimals: usize, best: bool },
    Probability(f64),
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(Name::plain(text))
    }

    pub fn count(count: usize) -> Self {
        Self::Integer(count as i64)
    }

    pub fn rounded(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        value.into().map_or(Self::Empty, |value| Self::Number { value, decimals, best: false })
    }

    /// With three decimals.
    pub fn number(value: impl Into<Option<f64>>) -> Self {
        Self::rounded(value, 3)
    }

    pub fn probability(p: impl Into<Option<f64>>) -> Self {
        p.into().map_or(Self::Empty, Self::Probability)
    }

    pub fn is_best(&self) -> bool {
        matches!(self, Self::Number { best: true, .. })
    }

    /// As people read it.
    pub fn shown(&self) -> String {
        match self {
            Self::Empty => "-".to_owned(),
            Self::Text(name) => name.title.clone(),
            Self::Integer(number) => number.to_string(),
            Self::Number { value, decimals, .. } => fixed(*value, *decimals),
            Self::Probability(p) if *p < 1e-300 => "<1e-300".to_owned(),
            Self::Probability(p) if *p < 1e-3 => format!("{p:.1e}"),
            Self::Probability(p) => fixed(*p, 4),
        }
    }

    fn as_printed(&self) -> Option<f64> {
        matches!(self, Self::Number { .. }).then(|| self.shown().parse().ok())?
    }

    /// Marks the least or the greatest of `rivals`. Numbers that print alike are equally good.
    pub fn mark_best<'a>(rivals: impl Iterator<Item = &'a mut Self>, better: Ordering) {
        let numbers: Vec<(f64, &mut Self)> =
            rivals.filter_map(|cell| Some((cell.as_printed()?, cell))).collect();
        let leader = |a: f64, b: f64| if a.total_cmp(&b) == better { a } else { b };
        let top = numbers.iter().map(|pair| pair.0).reduce(leader).filter(|_| numbers.len() > 1);
        for (printed, cell) in numbers {
            if let Self::Number { best, .. } = cell {
                *best = Some(printed) == top;
            }
        }
    }
}

/// `value` to so many decimals, and never a negative zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(size) if size.bytes().all(|byte| matches!(byte, b'0' | b'.')) => size.to_owned(),
        _ => text,
    }
}

/// As in "1 seed" and "5 seeds".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As in "a, b and c"; a long list is cut short.
pub(crate) fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    const MOST: usize = 16;
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > MOST {
        let more = items.drain(MOST / 2..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_that_print_alike_are_both_best() {
        let mut row = [Cell::number(0.0004), Cell::Empty, Cell::number(-0.0004), Cell::number(0.001)];
        Cell::mark_best(row.iter_mut(), Ordering::Less);
        assert_eq!(row.each_ref().map(Cell::is_best), [true, false, true, false]);
        assert_eq!(row.each_ref().map(Cell::shown), ["0.000", "-", "0.000", "0.001"]);
    }

    #[test]
    fn lists_read_as_english() {
        assert_eq!(listed(["a"]), "a");
        assert_eq!(listed(["a", "b", "c"]), "a, b and c");
        assert!(listed(vec!["x"; 100]).ends_with("x and 92 more"));
    }
}
