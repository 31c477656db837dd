//! Schedules as files hold them: JSON, or a line of jobs for each factory.

mod json;
mod lines;
mod names;

use std::path::Path;

use names::Names;

use crate::{Labels, Objective, ReadError, Schedule, ScheduleError, limits, text};

/// Far more text than the longest schedule needs, and little enough to hold as a JSON tree.
const MOST_SCHEDULE_BYTES: usize = 200 * limits::JOBS;

/// A schedule that is not validated yet, and what its file claims about it.
///
/// ```
/// use flowfleet_flowshop::{Labels, ScheduleFile};
///
/// let file = ScheduleFile::parse(b"Factory 1: 3 1\nFactory 2: 2\n", &Labels::default())?;
/// assert_eq!(file.schedule()?.sequences(), [vec![2, 0], vec![1]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ScheduleFile {
    /// Each factory's jobs, numbered from 1.
    pub sequences: Vec<Vec<usize>>,
    /// The number of factories, if JSON states it.
    pub factories: Option<usize>,
    /// The objective, if JSON states it.
    pub objective: Option<Objective>,
    /// The value claimed for that objective, in the user's units.
    pub value: Option<f64>,
    /// What had to be assumed.
    pub notes: Vec<String>,
}

impl ScheduleFile {
    /// Reads a file, in which jobs may go by their names in `labels`.
    pub fn read(path: &Path, labels: &Labels) -> Result<Self, ReadError> {
        Self::parse(&text::read_bytes(path, limits::FILE_BYTES)?, labels).map_err(|error| error.in_file(path))
    }

    /// Reads the content of such a file.
    pub fn parse(bytes: &[u8], labels: &Labels) -> Result<Self, ReadError> {
        // Comments and code fences become empty lines, which keeps the line numbers.
        let is_comment =
            |line: &str| ["# ", "//", "```"].iter().any(|start| line.trim_start().starts_with(start));
        let text: String = text::decode(bytes)?
            .split_inclusive('\n')
            .map(|line| if is_comment(line) { "\n" } else { line })
            .collect();
        let names = Names::new(labels);
        let file = json::read(&text, &names).unwrap_or_else(|| lines::read(&text, &names))?;
        if file.sequences.is_empty() { Err(ReadError::at(1, "the file holds no schedule")) } else { Ok(file) }
    }

    /// The schedule, unless a job is numbered 0.
    pub fn schedule(&self) -> Result<Schedule, ScheduleError> {
        self.sequences.clone().try_into()
    }
}

fn check_length(text: &str) -> Result<(), ReadError> {
    let too_long = || {
        ReadError::new(format!("the schedule is longer than one of {} jobs, the limit, can be", limits::JOBS))
    };
    if text.len() > MOST_SCHEDULE_BYTES { Err(too_long()) } else { Ok(()) }
}
