//! Rows of cells, from delimited text or a workbook. What they mean is for others to say.

mod delimited;
mod workbook;

use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

pub(crate) use delimited::separator;
pub(crate) use workbook::{is_workbook, sheets};

use crate::{ReadError, limits, number::is_number};

/// Room for titles, names and totals around the largest matrix.
const MARGIN: usize = 100;
const MOST_COLUMNS: usize = limits::JOBS + MARGIN;
const MOST_CELLS: usize = limits::OPERATIONS + MARGIN * limits::JOBS / 10;

/// A row that holds something.
#[derive(Debug)]
pub(crate) struct Row {
    /// Its line in the file, or its number in the sheet.
    pub(crate) line: usize,
    /// How many of its cells are numbers.
    pub(crate) numbers: usize,
    cells: StringRecord,
}

impl Row {
    /// The trimmed text in `column`; empty beyond the row's end.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// The cells up to the last that is filled.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter()
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }
}

/// A file's or a sheet's rows, without empty ones, rules and comments.
#[derive(Debug, Default)]
pub(crate) struct Grid {
    pub(crate) rows: Vec<Row>,
    /// What parts the cells of a text file, unless spaces do.
    pub(crate) separator: Option<u8>,
    cells: usize,
}

impl Grid {
    fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) -> Result<(), ReadError> {
        let too_many =
            |what, most| Err(ReadError::at(line, format!("the table passes the limit of {most} {what}")));
        let (mut record, mut width) = (StringRecord::new(), 0);
        for cell in cells.take(MOST_COLUMNS + 1) {
            let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}'));
            record.push_field(cell);
            width = if cell.is_empty() { width } else { record.len() };
        }
        if record.len() > MOST_COLUMNS {
            return too_many("columns", limits::JOBS);
        }
        self.cells += width;
        if self.cells > MOST_CELLS {
            return too_many("cells", limits::OPERATIONS);
        }
        record.truncate(width);
        let first = record.get(0).unwrap_or_default();
        let is_comment =
            first.starts_with("# ") || first.starts_with("//") || first.starts_with('#') && width == 1;
        if is_comment || !record.as_slice().contains(char::is_alphanumeric) {
            return Ok(());
        }
        if self.rows.len() == limits::TABLE_ROWS {
            return too_many("rows", limits::TABLE_ROWS);
        }
        let numbers = record.iter().filter(|cell| is_number(cell)).count();
        self.rows.push(Row { line, numbers, cells: record });
        Ok(())
    }

    /// How many cells are numbers.
    pub(crate) fn numbers(&self) -> usize {
        self.rows.iter().map(|row| row.numbers).sum()
    }
}

/// A name in one spelling, whether its accents were saved composed or apart.
pub(crate) fn name(text: &str) -> String {
    text.nfc().collect()
}

/// The first runs of letters or digits in a heading, in lower case.
pub(crate) fn words(text: &str) -> Vec<String> {
    let start: String = text.chars().take(200).nfc().flat_map(char::to_lowercase).collect();
    start.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether `word` is in `list`, whose words are parted by spaces.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// Whether a cell holds what programs and people write for "no value".
pub(crate) fn is_placeholder(text: &str) -> bool {
    is_among(&text.to_lowercase(), "- \u{2013} \u{2014} ? n/a na nan null none inf infinity #n/a")
        || text.starts_with('#') && text.ends_with(['!', '?'])
}
