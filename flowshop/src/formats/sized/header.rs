//! What stands before a matrix: the sizes, and perhaps factories, a seed and bounds.

use super::lines::{Line, Lines, Stated};
use crate::{
    Instance, Layout, ReadError, Value,
    cells::words,
    notes::{Notes, quoted},
    number::{Spelling, whole_number},
};

/// The numbers of jobs and machines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header<'a> {
    pub(super) jobs: usize,
    pub(super) machines: usize,
    /// Where the later of the two stands.
    pub(super) line: usize,
    /// How many numbers stand on the first line; 0 if captions gave the sizes.
    pub(super) width: usize,
    /// How the layouts with this kind of header arrange a square matrix.
    pub(super) convention: Layout,
    /// The last number of `20 5 3`.
    third: Option<&'a str>,
}

/// A short line between the sizes and the matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extra<'a> {
    pub(super) line: Line<'a>,
    pub(super) caption: Option<Line<'a>>,
}

/// Taillard's header is the longest: jobs, machines, a seed and two bounds. One more is tolerated.
const MOST_FIGURES: usize = 6;

impl<'a> Header<'a> {
    pub(super) fn from_captions(stated: Stated) -> Option<Result<Self, ReadError>> {
        let ((jobs, first), (machines, second)) = (stated.jobs?, stated.machines?);
        let line = first.max(second);
        Some(Self { jobs, machines, line, width: 0, convention: Layout::MachineMajor, third: None }.checked())
    }

    /// Takes `20 5 ...`, or `20` and `5` on two lines. `caption` stands above them.
    pub(super) fn read(
        first: Line<'a>,
        caption: Option<Line>,
        lines: &mut Lines<'a>,
    ) -> Result<Self, ReadError> {
        let no_sizes =
            || ReadError::at(first.number, "expected the numbers of jobs and machines, as in `20 5`");
        let figures: Vec<_> = first.tokens().take(MOST_FIGURES + 1).collect();
        let (second, line, convention) = match figures.len() {
            1 => {
                lines.next_if(|line| !line.is_row());
                let line = lines.next_if(|line| line.width() == 1).ok_or_else(no_sizes)?;
                (line.tokens().next().unwrap_or_default(), line.number, Layout::JobMajor)
            }
            2..=MOST_FIGURES => (figures[1], first.number, Layout::MachineMajor),
            _ => return Err(no_sizes()),
        };
        let mut sizes = [whole_number(figures[0], first.number)?, whole_number(second, line)?];
        if caption.is_some_and(Line::names_machines_first) {
            sizes.reverse();
        }
        let ([jobs, machines], width) = (sizes, figures.len());
        Self { jobs, machines, line, width, convention, third: (width == 3).then(|| figures[2]) }.checked()
    }

    fn checked(self) -> Result<Self, ReadError> {
        Instance::check_dimensions(self.jobs, self.machines)
            .map_err(|error| ReadError::at(self.line, error))?;
        Ok(self)
    }

    /// The number of factories and its line, if one of the other figures is that. Seeds and bounds are dropped.
    ///
    /// A bound is never below the longest job, and so stands apart from any sensible number of factories.
    pub(super) fn factories(
        &self,
        extras: &[Extra],
        (instance, decimals): (&Instance, u32),
        notes: &mut Notes,
    ) -> Result<Option<(usize, usize)>, ReadError> {
        let totals = (0..instance.jobs()).map(|job| instance.total_time(job));
        let (longest, all) = (totals.clone().max().unwrap_or(0), totals.sum::<Value>());
        let scaled = |token| Spelling::Ungrouped.parse(token).ok().and_then(|figure| figure.scaled(decimals));
        let is_few = |token: &str| token.parse().is_ok_and(|count: usize| count <= instance.jobs().max(10));
        let mut factories = None;
        if let Some(third) = self.third {
            let count = is_few(third).then(|| whole_number(third, self.line)).transpose()?;
            let meaning = if count.is_some() { "the number of factories" } else { "a seed or a bound" };
            notes.add(format!("the third number in the header was read as {meaning}"));
            factories = count.map(|count| (count, self.line));
        }
        for (index, &Extra { line, caption }) in extras.iter().enumerate() {
            let says = |list: &[&str]| {
                caption.is_some_and(|caption| words(caption.text).iter().any(|word| list.contains(&&**word)))
            };
            let greatest = line.tokens().filter_map(scaled).max();
            let may_be_factories =
                line.width() == 1 && factories.is_none() && (index == 0 || says(&["factories"]));
            // Alone, a number beyond any makespan is more likely a mistaken count than a seed.
            let most = if may_be_factories && extras.len() == 1 { all } else { Value::MAX };
            let may_be_bound = greatest.is_some_and(|figure| (longest..=most).contains(&figure));
            if says(&["seed", "bound", "bounds", "ub", "lb"]) && !says(&["factories"]) {
                continue;
            } else if may_be_factories && (is_few(line.text) || !may_be_bound || says(&["factories"])) {
                factories =
                    Some((whole_number(line.tokens().next().unwrap_or_default(), line.number)?, line.number));
            } else if !may_be_bound && greatest != Some(0) {
                let cause = "is neither a number of factories, nor bounds, nor a full row of times";
                return Err(ReadError::at(line.number, format!("{} {cause}", quoted(line.text))));
            } else if may_be_factories {
                notes.add("the number after the sizes was read as a bound or a seed, not as the number of factories");
            }
        }
        Ok(factories)
    }
}
