//! Schedules as files hold them: JSON, or a line of jobs for each factory.

use std::{collections::HashMap, path::Path};

use serde::Deserialize;
use serde_json::{Value as Json, value::RawValue};

use crate::{
    Labels, Objective, ReadError, Schedule, ScheduleError,
    cells::{self, is_among},
    limits,
    notes::quoted,
    number::{is_number, whole_number},
    text,
};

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

/// The fields of `solve --json` that matter here.
#[derive(Deserialize)]
struct Solution<'a> {
    #[serde(borrow)]
    schedule: &'a RawValue,
    factories: Option<&'a RawValue>,
    objective: Option<Objective>,
    value: Option<&'a RawValue>,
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
        let mut start = text.chars().filter(|c| !c.is_whitespace());
        let file = match (start.next(), start.next()) {
            (Some('{'), _) => from_solution(serde_json::from_str(&text).map_err(bad_json)?, &names)?,
            (Some('['), Some('{')) => {
                let [only] = serde_json::from_str::<[Solution; 1]>(&text).map_err(bad_json)?;
                from_solution(only, &names)?
            }
            (Some('['), _)
                if text.contains('"')
                    || text.matches('[').count() == 1
                    || text.replace(char::is_whitespace, "").starts_with("[[") =>
            {
                Self { sequences: from_json(&text, &names)?, ..Self::default() }
            }
            _ => from_lines(&text, &names)?,
        };
        if file.sequences.is_empty() { Err(ReadError::at(1, "the file holds no schedule")) } else { Ok(file) }
    }

    /// The schedule, unless a job is numbered 0.
    pub fn schedule(&self) -> Result<Schedule, ScheduleError> {
        self.sequences.clone().try_into()
    }
}

/// Job numbers by name; `None` for a name that several jobs bear.
struct Names(HashMap<String, Option<usize>>);

impl Names {
    fn new(labels: &Labels) -> Self {
        let mut names = HashMap::new();
        for (number, name) in (1..).zip(&labels.jobs) {
            names.entry(name.clone()).and_modify(|known| *known = None).or_insert(Some(number));
        }
        Self(names)
    }

    fn get(&self, token: &str) -> Option<Option<usize>> {
        self.0.get(&cells::name(token)).copied()
    }

    /// The number of the job with that name, or else of `7` or `J7`.
    fn job(&self, token: &str, by_name: bool) -> Result<usize, String> {
        let digits = token.trim_start_matches(['J', 'j']);
        match self.get(token).filter(|_| by_name || !is_number(token)) {
            Some(Some(job)) => Ok(job),
            Some(None) => Err(format!("several jobs are named {}: use their numbers", quoted(token))),
            None if is_number(digits) && (self.0.is_empty() || digits == token) => {
                whole_number(digits, 0).map_err(|error| error.cause)
            }
            None => Err(format!("{} is not the number or the name of a job", quoted(token))),
        }
    }
}

fn bad_json(error: serde_json::Error) -> ReadError {
    ReadError::at(
        error.line().max(1),
        format!("expected the JSON of one solution, as `solve --json` prints it: {error}"),
    )
}

fn check_length(text: &str) -> Result<(), ReadError> {
    let too_long = || {
        ReadError::new(format!("the schedule is longer than one of {} jobs, the limit, can be", limits::JOBS))
    };
    if text.len() > MOST_SCHEDULE_BYTES { Err(too_long()) } else { Ok(()) }
}

fn from_solution(solution: Solution, names: &Names) -> Result<ScheduleFile, ReadError> {
    let number = |field: &str, raw: Option<&RawValue>| {
        let Some(text) = raw.map(|raw| raw.get().trim_matches('"')) else { return Ok(None) };
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
        number
            .map(Some)
            .ok_or_else(|| ReadError::new(format!("`{field}` must be a number, not {}", quoted(text))))
    };
    // SQL hands over a JSON column as a string.
    let schedule = solution.schedule.get();
    let unwrapped = serde_json::from_str::<String>(schedule).ok();
    Ok(ScheduleFile {
        sequences: from_json(unwrapped.as_deref().unwrap_or(schedule), names)?,
        factories: number("factories", solution.factories)?.map(|count| count as usize),
        objective: solution.objective,
        value: number("value", solution.value)?,
        notes: Vec::new(),
    })
}

fn from_json(text: &str, names: &Names) -> Result<Vec<Vec<usize>>, ReadError> {
    check_length(text)?;
    let job = |item: &Json| match item {
        Json::String(name) => names.job(name, true),
        other => names.job(&other.to_string(), false),
    };
    let sequence =
        |items: &[Json]| items.iter().map(job).collect::<Result<Vec<_>, _>>().map_err(ReadError::new);
    match serde_json::from_str(text).map_err(bad_json)? {
        Json::Array(items) => match items.iter().map(Json::as_array).collect::<Option<Vec<_>>>() {
            Some(factories) => factories.into_iter().map(|items| sequence(items)).collect(),
            None => Ok(vec![sequence(&items)?]),
        },
        _ => Err(ReadError::new("a schedule is a list of jobs for each factory, as in [[3, 1], [2, 4]]")),
    }
}

fn from_lines(text: &str, names: &Names) -> Result<ScheduleFile, ReadError> {
    check_length(text)?;
    let mut factories: Vec<(usize, Vec<&str>)> = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        let is_comment = line.starts_with('#')
            && tokens(line, names).first().is_some_and(|first| names.get(first).is_none());
        if line.is_empty() || is_comment {
            continue;
        }
        let line = without_caption(line);
        // `3 1; 2 4` is two factories, but `3;1;2;4` is a spreadsheet's row.
        if line.contains(';') && line.split(';').any(|part| tokens(part, names).len() > 1) {
            factories.extend(
                line.split_terminator(';').take(limits::JOBS).map(|part| (number, tokens(part, names))),
            );
        } else {
            factories.push((number, tokens(line, names)));
        }
        if factories.len() > limits::JOBS {
            return Err(ReadError::at(
                number,
                format!("the schedule passes the limit of {} factories", limits::FACTORIES),
            ));
        }
    }
    let all = || factories.iter().flat_map(|(_, tokens)| tokens);
    let by_name = all().all(|token| names.get(token).is_some());
    let sequence = |(line, tokens): &(usize, Vec<&str>)| {
        tokens
            .iter()
            .map(|token| names.job(token, by_name).map_err(|cause| ReadError::at(*line, cause)))
            .collect()
    };
    let mut file = ScheduleFile {
        sequences: factories.iter().map(sequence).collect::<Result<_, _>>()?,
        ..Default::default()
    };
    let as_positions = all().map(|token| token.parse().ok().filter(|job| (1..=names.0.len()).contains(job)));
    if as_positions
        .collect::<Option<Vec<usize>>>()
        .is_some_and(|positions| positions != file.sequences.concat())
    {
        file.notes
            .push("the numbers were read as the jobs' names in the table, not as their positions".to_owned());
    }
    Ok(file)
}

/// Drops `Factory 2:` and the like.
fn without_caption(line: &str) -> &str {
    let is_caption = |caption: &str| {
        let word = caption.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        word.is_empty() || is_among(&word.to_lowercase(), "f factory line plant sequence schedule")
    };
    line.split_once(':').filter(|(caption, _)| is_caption(caption)).map_or(line, |(_, jobs)| jobs)
}

/// The jobs on a line. A name keeps its spaces if commas, semicolons or tabs part it from the next.
fn tokens<'a>(line: &'a str, names: &Names) -> Vec<&'a str> {
    let mut in_quotes = false;
    let parts = |c: char| {
        in_quotes ^= c == '"';
        !in_quotes && matches!(c, ',' | ';' | '\t')
    };
    let mut tokens = Vec::new();
    for cell in line.split(parts).map(|cell| cell.trim().trim_matches('"')) {
        if names.get(cell).is_some() {
            tokens.push(cell);
        } else {
            let words = cell
                .split_whitespace()
                .take_while(|&word| word != "#")
                .map(|word| word.trim_matches(['[', ']', '(', ')']));
            tokens.extend(words.filter(|word| !matches!(*word, "" | "-" | "->" | "\u{2192}")));
        }
    }
    tokens
}
