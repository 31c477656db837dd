//! Cells from text, parted by tabs, semicolons, commas, bars or spaces.

use std::iter;

use super::Grid;
use crate::{ReadError, limits, number::is_number};

/// In order of preference: a comma between semicolons is a decimal mark, and a space beside any is in a name.
const SEPARATORS: [Option<u8>; 5] = [Some(b'\t'), Some(b';'), Some(b','), Some(b'|'), None];

/// The separator that Excel's `sep=;` on the first line declares.
fn declared(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => Some(*separator),
        _ => None,
    }
}

/// What parts the numbers in the first lines; `None` for spaces.
pub(crate) fn separator(text: &str) -> Option<u8> {
    declared(text).or_else(|| {
        let lines = text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit())).take(200);
        let counts =
            SEPARATORS.map(|separator| lines.clone().filter(|line| parts_numbers(line, separator)).count());
        let best = counts.into_iter().max().filter(|&best| best > 0);
        let Some(best) = best else {
            let last = text.trim_end().lines().next_back()?;
            return SEPARATORS.into_iter().flatten().find(|separator| last.as_bytes().contains(separator));
        };
        iter::zip(SEPARATORS, counts).find(|&(_, count)| 2 * count >= best)?.0
    })
}

fn parts_numbers(line: &str, separator: Option<u8>) -> bool {
    let mut in_quotes = false;
    let parts = |c: char| {
        in_quotes ^= c == '"';
        !in_quotes && separator.map_or(c.is_whitespace(), |separator| c == char::from(separator))
    };
    let cells: Vec<_> = line.split(parts).take(100).map(|cell| cell.trim().trim_matches('"')).collect();
    let is_several_numbers =
        |cell: &&str| !cell.is_empty() && !is_number(cell) && cell.split_whitespace().all(is_number);
    cells.len() > 1 && cells.iter().any(|cell| is_number(cell)) && !cells.iter().any(is_several_numbers)
}

impl Grid {
    pub(crate) fn from_text(text: &str) -> Result<Self, ReadError> {
        let mut grid = Self { separator: separator(text), ..Self::default() };
        let Some(separator) = grid.separator else {
            for (line, text) in
                (1..).zip(text.lines()).filter(|(_, text)| !text.trim_start().starts_with("# "))
            {
                grid.push(line, text.split_whitespace().map(unquoted))?;
            }
            return Ok(grid);
        };
        // The CSV reader would hold all the cells of a line before they could be counted.
        let is_too_wide =
            |line: &str| line.bytes().filter(|&byte| byte == separator).count() > super::MOST_COLUMNS;
        if let Some(index) = text.lines().position(is_too_wide) {
            return Err(ReadError::at(
                index + 1,
                format!("the table passes the limit of {} columns", limits::JOBS),
            ));
        }
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        while reader.read_record(&mut record).map_err(ReadError::new)? {
            // A record's position is that of the empty lines before it.
            let (line, start) =
                record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = line + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
            let source = &text.as_bytes()[start..reader.position().byte() as usize];
            if record.as_slice().contains('\n')
                && source.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
            {
                return Err(ReadError::at(line, "a quotation mark is opened and never closed"));
            }
            if line > 1 || declared(text).is_none() {
                grid.push(
                    line,
                    record
                        .iter()
                        .map(|cell| if cell.starts_with(' ') { unquoted(cell.trim()) } else { cell }),
                )?;
            }
        }
        Ok(grid)
    }
}

/// Drops the quotes that the CSV reader leaves where a space stands before them.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}
