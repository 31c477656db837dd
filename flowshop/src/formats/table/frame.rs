//! Which rows of a sheet are the header and the jobs, among titles, units, totals and footnotes.

use std::{collections::BTreeMap, iter};

use super::vocabulary::{heads_jobs, heads_machines, is_total, is_unit};
use crate::{
    ReadError,
    cells::{Row, is_placeholder},
    notes::{Notes, quoted},
    number::is_number,
};

pub(super) struct Frame<'a> {
    /// The columns' headings; none if there is no header.
    pub(super) headings: Vec<&'a str>,
    pub(super) body: Vec<&'a Row>,
}

impl<'a> Frame<'a> {
    pub(super) fn find(rows: &'a [Row], notes: &mut Notes) -> Result<Self, ReadError> {
        let anchor = first_full_row(rows)?;
        let numeric: Vec<usize> =
            (0..rows[anchor].width()).filter(|&column| is_number(rows[anchor].cell(column))).collect();
        let header = header_of_numbers(rows, anchor, &numeric, notes)
            .or_else(|| header_above(&rows[..anchor], &numeric));
        // With no header between, a row with numbers above the first full one is a job that lacks some.
        let first_job = || rows.iter().position(|row| row.numbers > 0 && !is_title(row, &rows[anchor]));
        let start = header.map(|header| header + 1).or_else(first_job).unwrap_or(anchor);

        let mut headings: Vec<_> = header.iter().flat_map(|&header| rows[header].cells()).collect();
        // R leaves out the heading of the row names.
        let lacks_corner = headings.len() + 1 == rows[anchor].width() && numeric.first() == Some(&1);
        if lacks_corner && headings.first().is_some_and(|first| !first.is_empty() && !heads_jobs(first)) {
            headings.insert(0, "");
        }

        let mut body: Vec<&Row> = rows[start..].iter().skip_while(|row| is_units(row, &numeric)).collect();
        // A printed table repeats its header on each page.
        body.retain(|row| {
            header.is_none_or(|header| row.numbers > 0 || !row.cells().eq(rows[header].cells()))
        });
        drop_footnotes_and_totals(&mut body, notes);
        if body.is_empty() {
            return Err(ReadError::at(rows[anchor].line, "the table has no rows of times"));
        }
        Ok(Self { headings, body })
    }
}

fn drop_footnotes_and_totals(body: &mut Vec<&Row>, notes: &mut Notes) {
    while let [.., before, last] = body[..]
        && is_footnote(last, before)
    {
        notes.add(format!("the text on line {} is not used", last.line));
        body.pop();
    }
    body.retain(|row| {
        let label = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_job = !is_total(label);
        if !is_job {
            notes.add(format!("the row {} on line {} is no job", quoted(label), row.line));
        }
        is_job
    });
}

/// The first row with as many numbers as the rows that hold most of the table's.
fn first_full_row(rows: &[Row]) -> Result<usize, ReadError> {
    let mut held_by_rows_of = BTreeMap::new();
    for row in rows {
        *held_by_rows_of.entry(row.numbers).or_insert(0) += row.numbers;
    }
    let usual = held_by_rows_of.into_iter().max_by_key(|&(_, held)| held).map_or(0, |(count, _)| count);
    rows.iter().position(|row| row.numbers >= usual.max(1)).ok_or_else(|| {
        let mut cells = rows.iter().rev().flat_map(|row| row.cells().skip(1).map(|cell| (row.line, cell)));
        match cells.find(|(_, cell)| cell.starts_with(char::is_numeric) || cell.starts_with("date or")) {
            Some((line, cell)) => ReadError::at(
                line,
                format!("{} is not a number: times must be plain numbers in one unit", quoted(cell)),
            ),
            None => ReadError {
                line: rows.last().map(|row| row.line),
                ..ReadError::new("found no rows of times")
            },
        }
    })
}

/// A header of numbers is the first full row, or stands above it if the jobs' names are numbers too.
fn header_of_numbers(rows: &[Row], anchor: usize, numeric: &[usize], notes: &mut Notes) -> Option<usize> {
    let above = anchor.checked_sub(1).filter(|_| numeric.len() > 1).map(|above| (above, &numeric[1..]));
    let mut places = iter::once((anchor, numeric)).chain(above);
    let (header, _) = places.find(|&(row, columns)| is_header_of_numbers(&rows[row..], columns))?;
    notes.add(format!("the numbers on line {} were read as names, not as times", rows[header].line));
    Some(header)
}

/// Whether the first row is like `Job,10,20,30` or `,0,1,2`, where numbers name the machines.
fn is_header_of_numbers(rows: &[Row], numeric: &[usize]) -> bool {
    let [first, second, ..] = rows else { return false };
    let Some(column) = numeric[0].checked_sub(1) else { return false };
    if !numeric.iter().all(|&column| is_number(first.cell(column))) {
        return false;
    }
    let (corner, below) = (first.cell(column), second.cell(column));
    let counts_from = |start: usize| {
        iter::zip(start.., numeric).all(|(count, &column)| first.cell(column).parse() == Ok(count))
    };
    let is_serial = counts_from(0) || counts_from(1);
    let is_word = |text: &str| text.chars().count() > 1 && (heads_jobs(text) || heads_machines(text));
    // `Part` may also be a job's name, so a heading must say more or stand above numbered things.
    let is_heading = is_word(corner)
        && (is_serial || corner.to_lowercase().starts_with("job") || below.ends_with(char::is_numeric));
    is_heading
        || is_serial && !below.is_empty() && (corner.is_empty() || is_number(below) && !is_number(corner))
}

/// The nearest row above the numbers that names their columns.
fn header_above(rows: &[Row], numeric: &[usize]) -> Option<usize> {
    let has_job_heading = |row: &Row| row.cells().any(|cell| cell.len() > 1 && heads_jobs(cell));
    let names_columns = |row: &Row| {
        let is_name = |cell: &&str| !cell.is_empty() && !is_number(cell) && !is_placeholder(cell);
        let names = numeric.iter().map(|&column| row.cell(column)).filter(is_name).count();
        let spans_the_table = 2 * names > numeric.len() || names > 0 && row.width() >= numeric.len();
        spans_the_table && (row.numbers == 0 || has_job_heading(row) && 2 * names > numeric.len())
    };

    let mut candidates = (0..rows.len()).rev().filter(|&index| names_columns(&rows[index]));
    let nearest = candidates.next()?;
    // Under a header, a row of words is units or else a job whose times are all spoilt.
    let is_below_header = |&above: &usize| {
        is_units(&rows[nearest], numeric)
            || has_job_heading(&rows[above])
                && above + 1 == nearest
                && !has_job_heading(&rows[nearest])
                && !rows[nearest].cell(0).is_empty()
                && rows[above].width() == rows[nearest].width()
    };
    candidates.next().filter(is_below_header).or(Some(nearest))
}

/// Whether a row above a table without a header is like `Week 12`: words first, where jobs have none.
fn is_title(row: &Row, job: &Row) -> bool {
    let first = row.cell(0);
    row.numbers == 1
        && is_number(job.cell(0))
        && first.starts_with(char::is_alphabetic)
        && !is_placeholder(first)
        && row.width() != job.width()
}

fn is_units(row: &Row, numeric: &[usize]) -> bool {
    let mut filled =
        numeric.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty()).peekable();
    let is_unnamed = row.cells().take(numeric[0]).all(str::is_empty) && numeric[0] > 0;
    row.numbers == 0
        && filled.peek().is_some()
        && filled.all(|cell| is_unit(cell) || is_unnamed && !is_placeholder(cell))
}

/// A lone name right under the jobs is no footnote: it is a job whose times are missing or cut off.
fn is_footnote(row: &Row, before: &Row) -> bool {
    let is_sentence =
        row.width() == 1 && (row.cell(0).contains(':') || row.cell(0).split_whitespace().count() > 3);
    row.numbers == 0
        && !row.cells().any(is_placeholder)
        && (is_sentence || row.line > before.line + 1 || before.numbers == 0)
}
