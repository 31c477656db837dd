//! A solution as `solve --json` or `sql --format json` prints it, or a bare list of jobs.

use serde::Deserialize;
use serde_json::{Value as Json, value::RawValue};

use super::{ScheduleFile, check_length, names::Names};
use crate::{Objective, ReadError, notes::quoted};

/// The fields of `solve --json` that matter here.
#[derive(Deserialize)]
struct Solution<'a> {
    #[serde(borrow)]
    schedule: &'a RawValue,
    factories: Option<&'a RawValue>,
    objective: Option<Objective>,
    value: Option<&'a RawValue>,
}

/// `None` if `text` is not meant as JSON. `[3, 1]` on each of several lines is not.
pub(super) fn read(text: &str, names: &Names) -> Option<Result<ScheduleFile, ReadError>> {
    let mut start = text.chars().filter(|c| !c.is_whitespace());
    let solution = match (start.next()?, start.next()) {
        ('{', _) => serde_json::from_str(text),
        ('[', Some('{')) => serde_json::from_str(text).map(|[only]: [Solution; 1]| only),
        ('[', second) if second == Some('[') || text.matches('[').count() == 1 && text.contains(',') => {
            return Some(
                from_json(text, names).map(|sequences| ScheduleFile { sequences, ..Default::default() }),
            );
        }
        _ => return None,
    };
    Some(solution.map_err(bad_json).and_then(|solution| from_solution(solution, names)))
}

fn bad_json(error: serde_json::Error) -> ReadError {
    ReadError::at(
        error.line().max(1),
        format!("expected the JSON of one solution, as `solve --json` prints it: {error}"),
    )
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
