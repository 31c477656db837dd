//! One way to take the rows after a header, and how well it fits them.

use std::{cmp::Ordering, iter};

use super::lines::{Line, Lines};
use crate::{
    Instance, Layout, ReadError,
    notes::{Notes, counted, quoted, sizes},
    number::{Spelling, Times, whole_number},
};

/// A matrix of a stated size in one layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) layout: Layout,
    pub(super) jobs: usize,
    pub(super) machines: usize,
    /// Numbers on a line, if long rows go on in the next.
    pub(super) wrap: Option<usize>,
}

impl Shape {
    fn rows(self) -> usize {
        if self.layout == Layout::MachineMajor { self.machines } else { self.jobs }
    }

    pub(super) fn row_width(self) -> usize {
        match self.layout {
            Layout::MachineMajor => self.jobs,
            Layout::Pairs => 2 * self.machines,
            _ => self.machines,
        }
    }

    pub(super) fn line_width(self) -> usize {
        self.wrap.unwrap_or(self.row_width())
    }

    /// How many numbers each line of one row holds.
    fn line_widths(self) -> impl Iterator<Item = usize> + Clone {
        let (row, line) = (self.row_width(), self.line_width());
        (0..row).step_by(line).map(move |done| line.min(row - done))
    }

    /// How many of the next rows' numbers stand on lines of the right width, and whether all do.
    pub(super) fn fit(self, mut lines: Lines) -> (usize, bool) {
        let widths = iter::repeat_n(self.line_widths(), self.rows()).flatten();
        let found = iter::from_fn(|| lines.next_row()).map(Line::width);
        let right: usize =
            widths.zip(found).filter(|(width, found)| width == found).map(|(width, _)| width).sum();
        (right, right == self.rows() * self.row_width())
    }

    /// Whether the next rows read as pairs, each naming every machine once.
    pub(super) fn holds_pairs(self, mut lines: Lines) -> bool {
        let names_each_machine = |row: Line| {
            let numbers = row.tokens().step_by(2).take(self.machines + 1).map(|token| token.parse().ok());
            numbers
                .collect::<Option<Vec<usize>>>()
                .is_some_and(|route| first_machine(&route, self.machines).is_some())
        };
        let mut rows = iter::from_fn(|| lines.next_row()).take(self.machines.min(3)).peekable();
        self.machines > 1 && rows.peek().is_some() && rows.all(names_each_machine)
    }

    /// The instance and its number of decimal places. `last_line` is where a file without rows ends.
    pub(super) fn read(
        self,
        lines: &mut Lines,
        mut last_line: usize,
        notes: &mut Notes,
    ) -> Result<(Instance, u32), ReadError> {
        let mut times = Times::default();
        let mut first_route = None;
        for row in 0..self.rows() {
            let mut tokens = Vec::new();
            for width in self.line_widths() {
                let line = lines.next_row().ok_or_else(|| self.cut_off(row, lines.peek(), last_line))?;
                last_line = line.number;
                self.check_width(line, width)?;
                tokens.extend(line.tokens().map(|token| (token, line.number)));
            }
            if self.layout == Layout::Pairs {
                let route = tokens.iter().step_by(2).map(|&(token, line)| whole_number(token, line));
                check_route(route.collect::<Result<_, _>>()?, &mut first_route, notes)
                    .map_err(|cause| ReadError::at(last_line, cause))?;
                tokens = tokens.into_iter().skip(1).step_by(2).collect();
            }
            for (token, line) in tokens {
                let time = Spelling::Ungrouped.parse(token);
                time.and_then(|time| times.push(time)).map_err(|cause| ReadError::at(line, cause))?;
            }
        }
        times.into_instance(self.rows(), self.layout != Layout::MachineMajor).map_err(ReadError::new)
    }

    fn sizes(self) -> String {
        sizes(self.jobs, self.machines)
    }

    fn check_width(self, line: Line, expected: usize) -> Result<(), ReadError> {
        let found = line.width();
        let fault = match found.cmp(&expected) {
            Ordering::Equal => return Ok(()),
            Ordering::Less => "a number is missing, or the file is cut off",
            Ordering::Greater => "too many, so some are surplus",
        };
        let each = match self.layout {
            Layout::MachineMajor => "a time for each job",
            Layout::Pairs => "a machine and a time for each step",
            _ => "a time for each machine",
        };
        let (expected, sizes) = (counted(expected, "number"), self.sizes());
        Err(ReadError::at(
            line.number,
            format!("expected {expected} ({each}, for {sizes}), but found {found}: {fault}"),
        ))
    }

    fn cut_off(self, found: usize, next: Option<Line>, last_line: usize) -> ReadError {
        let count = format!(
            "{} need {} of times, but there are only {found}",
            self.sizes(),
            counted(self.rows(), "row")
        );
        match next {
            Some(line) => {
                ReadError::at(line.number, format!("a row is missing before {}: {count}", quoted(line.text)))
            }
            None => ReadError::at(last_line, format!("the file is cut off, or a row is missing: {count}")),
        }
    }
}

/// The number of the first machine, 0 or 1, if `route` names each of `machines` once.
fn first_machine(route: &[usize], machines: usize) -> Option<usize> {
    let mut sorted = route.to_vec();
    sorted.sort_unstable();
    (0..=1).find(|&first| sorted.iter().copied().eq(first..first + machines))
}

/// In a flowshop, every job takes the first job's route.
fn check_route(
    route: Vec<usize>,
    first_route: &mut Option<Vec<usize>>,
    notes: &mut Notes,
) -> Result<(), String> {
    let machines = route.len();
    let start = first_machine(&route, machines);
    match first_route {
        Some(first) if *first == route => Ok(()),
        Some(first) if start == first_machine(first, machines) => {
            Err("this job visits the machines in another order than the first: that is a job shop, not a flowshop".to_owned())
        }
        None if start.is_some() => {
            if !route.is_sorted() {
                notes.add("all jobs list the machines in one unusual order, which was taken as their route");
            }
            *first_route = Some(route);
            Ok(())
        }
        _ => Err(format!(
            "expected pairs of a machine and a time, with each of the {machines} machines once, numbered from 0 or from 1 throughout"
        )),
    }
}
