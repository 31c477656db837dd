//! Which columns of a table hold the names and the times.

use std::iter;

use super::{
    frame::Frame,
    vocabulary::{heads_jobs, heads_machines, heads_other_data, stem},
};
use crate::{
    ReadError,
    cells::is_placeholder,
    notes::{Notes, quoted},
    number::is_number,
};

/// With this many rows, a first column that counts up does not do so by chance.
const SURELY_SERIAL: usize = 4;

pub(super) struct Columns {
    pub(super) names: Option<usize>,
    pub(super) times: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Nothing,
    Numbers,
    Text,
}

impl Frame<'_> {
    pub(super) fn heading(&self, column: usize) -> &str {
        self.headings.get(column).copied().unwrap_or_default()
    }

    /// As in ``column `Paint` `` or `column 3`.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => format!("column {}", quoted(heading)),
        }
    }

    /// What each column mostly holds. A spoilt time among good ones leaves it a column of numbers.
    fn contents(&self) -> Vec<(Content, bool)> {
        let width = self.body.iter().map(|row| row.width()).max().unwrap_or(0).max(self.headings.len());
        let mut counts = vec![(0, 0); width];
        for row in &self.body {
            for ((numbers, texts), cell) in
                iter::zip(&mut counts, row.cells()).filter(|(_, cell)| !cell.is_empty())
            {
                *if is_number(cell) || is_placeholder(cell) { numbers } else { texts } += 1;
            }
        }
        let content = |(numbers, texts): (usize, usize)| match (numbers, texts) {
            (0, 0) => (Content::Nothing, false),
            _ if numbers >= texts => (Content::Numbers, true),
            _ => (Content::Text, numbers > 0),
        };
        counts.into_iter().map(content).collect()
    }

    pub(super) fn columns(&self, notes: &mut Notes) -> Result<Columns, ReadError> {
        let (contents, has_numbers): (Vec<_>, Vec<_>) = self.contents().into_iter().unzip();
        let filled: Vec<usize> =
            (0..contents.len()).filter(|&column| contents[column] != Content::Nothing).collect();
        let is_label = |column: usize| {
            let heading = self.heading(column);
            // In `I,J,K`, the `J` is a machine.
            heads_jobs(heading) && (heading.len() > 1 || column == filled[0])
                || heads_machines(heading) && column == filled[0]
        };
        let is_text = |column: usize| contents[column] == Content::Text;
        let first = |wanted: &dyn Fn(usize) -> bool| filled.iter().copied().find(|&column| wanted(column));
        let is_at_an_edge = |column| [filled.first(), filled.last()].contains(&Some(&column));
        let names = first(&|column| is_label(column) && is_text(column))
            .or_else(|| first(&|column| is_text(column) && column == filled[0]))
            .or_else(|| first(&is_label))
            .or_else(|| {
                (filled.len() > 1 && self.numbers_the_rows(filled[0], filled[1], notes)).then(|| filled[0])
            })
            .or_else(|| {
                first(&|column| {
                    is_text(column)
                        && !has_numbers[column]
                        && is_at_an_edge(column)
                        && !heads_other_data(self.heading(column))
                })
            });

        let is_open = |column: usize| {
            Some(column) != names && !is_label(column) && !heads_other_data(self.heading(column))
        };
        let numeric: Vec<usize> =
            filled.iter().copied().filter(|&column| is_open(column) && has_numbers[column]).collect();
        let line = self.body[0].line;
        let (Some(&start), Some(&end)) = (numeric.first(), numeric.last()) else {
            return Err(ReadError::at(line, "found no column of times"));
        };
        // Whatever stands between two machines is a machine too, and so is `M4` after `M3`.
        let is_machine = |column: usize| {
            let is_there = contents[column] != Content::Nothing || !self.heading(column).is_empty();
            let is_sibling =
                stem(self.heading(column)).is_some_and(|own| stem(self.heading(start)) == Some(own));
            is_open(column) && is_there && ((start..=end).contains(&column) || is_sibling)
        };
        let (times, others): (Vec<_>, Vec<_>) = (0..contents.len()).partition(|&column| is_machine(column));
        if names.is_some_and(|names| heads_jobs(self.heading(names)))
            && filled.iter().any(|&column| heads_machines(self.heading(column)))
            && times.len() <= 2
        {
            return Err(ReadError::at(
                line,
                "this table has a row for each operation: give it a row for each job and a column for each machine",
            ));
        }
        for column in others.into_iter().filter(|&column| Some(column) != names) {
            if contents[column] != Content::Nothing || !self.heading(column).is_empty() {
                notes.add(format!("{} was not read as a machine", self.describe(column)));
            }
        }
        Ok(Columns { names, times })
    }

    /// Whether a first column of numbers, with no telling heading, numbers the jobs.
    fn numbers_the_rows(&self, column: usize, next: usize, notes: &mut Notes) -> bool {
        let heading = self.heading(column);
        if heading.is_empty() && !self.headings.is_empty() {
            return true;
        }
        let start = self.body[0].cell(column).parse::<u32>().ok().filter(|start| !(2..100).contains(start));
        let counts_up = start.is_some_and(|start| {
            iter::zip(u64::from(start).., &self.body)
                .all(|(count, row)| row.cell(column).parse() == Ok(count))
        });
        let is_like_the_next = stem(heading).is_some_and(|own| stem(self.heading(next)) == Some(own));
        if !counts_up || is_like_the_next || self.body.len() < SURELY_SERIAL - 1 {
            return false;
        }
        let is_serial = self.body.len() >= SURELY_SERIAL;
        notes.add(match is_serial {
            true => format!(
                "{} counts up, and was read as job numbers; if it is a machine, put a column `Job` before it",
                self.describe(column)
            ),
            false => format!(
                "{} counts up, but was read as a machine; if it numbers the jobs, head it `Job`",
                self.describe(column)
            ),
        });
        is_serial
    }
}
