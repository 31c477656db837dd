//! What a solver prints, read in bounded memory.

use std::{collections::VecDeque, fmt, mem};

use flowfleet_flowshop::{Instance, Objective, Schedule, Value, evaluate};
use flowfleet_solver::TracePoint;
use serde::Deserialize;

/// Ten times the longest schedule. A longer line is not a solution.
const LINE_BYTES: usize = 4 << 20;
const TAIL_BYTES: usize = 2000;
const QUOTE_BYTES: usize = 100;

#[derive(Deserialize)]
struct Line {
    /// As floats, so that `2.0` is job 2, and `-1` a wrong job rather than a line to ignore.
    schedule: Vec<Vec<f64>>,
    #[serde(default)]
    iterations: serde_json::Value,
}

/// Finds the solutions in standard output, and keeps the best.
pub(super) struct Solutions {
    instance: Instance,
    objective: Objective,
    /// The line that has not ended yet, cut off just past [`LINE_BYTES`].
    line: Vec<u8>,
    best: Option<Schedule>,
    trace: Vec<TracePoint>,
    iterations: Option<u64>,
    fault: Option<String>,
    ignored_bytes: u64,
    /// The start of the last line that was ignored, for a solver that prints its solutions in another form.
    last_ignored: Vec<u8>,
}

impl Solutions {
    pub fn new(instance: Instance, objective: Objective) -> Self {
        Self {
            instance,
            objective,
            line: Vec::new(),
            best: None,
            trace: Vec::new(),
            iterations: None,
            fault: None,
            ignored_bytes: 0,
            last_ignored: Vec::new(),
        }
    }

    /// Reads on. `cpu_ms` is asked when a solution is the best so far.
    pub fn take(&mut self, bytes: &[u8], mut cpu_ms: impl FnMut() -> f64) {
        let mut now = None;
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let kept = piece.len().min(LINE_BYTES + 1 - self.line.len());
            self.line.extend_from_slice(&piece[..kept]);
            self.ignored_bytes += (piece.len() - kept) as u64;
            if piece.ends_with(b"\n") {
                self.end_line(|| *now.get_or_insert_with(&mut cpu_ms));
            }
        }
    }

    /// Reads a last line that lacks its line end.
    pub fn close(&mut self, cpu_ms: f64) {
        self.end_line(|| cpu_ms);
    }

    fn end_line(&mut self, cpu_ms: impl FnOnce() -> f64) {
        let mut line = mem::take(&mut self.line);
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        let candidate = text.starts_with(b"{") && line.len() <= LINE_BYTES;
        match candidate.then(|| serde_json::from_slice::<Line>(text)) {
            Some(Ok(Line { schedule, iterations })) => match self.judge(&schedule) {
                Ok((schedule, value)) => {
                    self.iterations =
                        iterations.as_i64().and_then(|count| count.try_into().ok()).or(self.iterations);
                    if self.trace.last().is_none_or(|best| value < best.value) {
                        self.trace.push(TracePoint { cpu_ms: cpu_ms(), value });
                        self.best = Some(schedule);
                    }
                }
                Err(cause) => drop(self.fault.get_or_insert(format!("printed an invalid schedule: {cause}"))),
            },
            _ => {
                self.ignored_bytes += line.len() as u64;
                if !text.is_empty() {
                    text[..text.len().min(QUOTE_BYTES)].clone_into(&mut self.last_ignored);
                }
            }
        }
        line.clear();
        self.line = line;
    }

    fn judge(&self, sequences: &[Vec<f64>]) -> Result<(Schedule, Value), String> {
        let job = |&number: &f64| match number as usize {
            job if job as f64 == number => Ok(job),
            _ => Err(format!("there is no job {number}")),
        };
        let sequences: Vec<Vec<usize>> =
            sequences.iter().map(|jobs| jobs.iter().map(job).collect()).collect::<Result<_, _>>()?;
        let judged = Schedule::try_from(sequences)
            .and_then(|schedule| Ok((evaluate(&self.instance, &schedule)?.of(self.objective), schedule)));
        let (value, schedule) = judged.map_err(|error| error.to_string())?;
        let mut sequences = schedule.sequences().to_vec();
        sequences.resize(self.instance.factories(), Vec::new());
        Ok((Schedule::new(sequences), value))
    }

    pub fn fault(&self) -> Option<String> {
        self.fault.clone()
    }

    pub fn ignored_bytes(&self) -> u64 {
        self.ignored_bytes
    }

    /// The best schedule, the trace and the iterations; or, with no solution, `silence` and what was seen instead.
    pub fn into_best(self, silence: &str) -> Result<(Schedule, Vec<TracePoint>, Option<u64>), String> {
        let Some(best) = self.best else {
            let seen = match printable(&self.last_ignored) {
                nothing if nothing.is_empty() => "it printed nothing, or did not flush its output".to_owned(),
                last => format!("its last line was `{last}`"),
            };
            return Err(format!(
                r#"{silence}; a solution is a line like {{"schedule": [[3, 1], [2, 4]]}}, and {seen}"#
            ));
        };
        Ok((best, self.trace, self.iterations))
    }
}

/// The end of standard error. It prints as the last part of a message.
#[derive(Default)]
pub(super) struct Tail {
    end: VecDeque<u8>,
    bytes_seen: u64,
}

impl Tail {
    pub fn take(&mut self, bytes: &[u8]) {
        self.bytes_seen += bytes.len() as u64;
        self.end.extend(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]);
        self.end.drain(..self.end.len().saturating_sub(TAIL_BYTES));
    }

    pub fn bytes_seen(&self) -> u64 {
        self.bytes_seen
    }
}

impl fmt::Display for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match printable(&Vec::from(self.end.clone())).trim() {
            "" => Ok(()),
            end => write!(f, "\nend of standard error:\n{end}"),
        }
    }
}

fn printable(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace(|c: char| c.is_control() && c != '\n', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(output: &[u8], chunk: usize) -> Solutions {
        let instance = Instance::from_rows(&[[3, 2], [1, 4]]).unwrap().with_factories(2).unwrap();
        let mut solutions = Solutions::new(instance, Objective::Makespan);
        output.chunks(chunk).for_each(|bytes| solutions.take(bytes, || 1.0));
        solutions.close(2.0);
        solutions
    }

    #[test]
    fn the_best_line_counts_however_it_arrives() {
        let output = b"\xff log\n{\"schedule\": [[1, 2]], \"iterations\": 3}\r\n[[[1],[2]]]\n {\"schedule\":[[2.0,1]],\"note\":0}\n\
                       {\"schedule\": [[1, 2], []], \"iterations\": 9}\n{\"schedule\": [[1], [";
        for chunk in [1, 7, 1000] {
            let (schedule, trace, iterations) = read(output, chunk).into_best("").unwrap();
            assert_eq!(schedule.sequences(), [vec![1, 0], vec![]]);
            assert_eq!(trace.iter().map(|point| point.value).collect::<Vec<_>>(), [9, 7]);
            assert_eq!(iterations, Some(9));
        }
    }

    #[test]
    fn a_wrong_schedule_is_a_fault_that_names_its_cause() {
        for (schedule, cause) in [
            ("[[0, 1]]", "numbered from 1"),
            ("[[1, 1]]", "more than once"),
            ("[[1]]", "job 2 is missing"),
            ("[[1, -2]]", "no job -2"),
            ("[[1, 1.5]]", "no job 1.5"),
            ("[[1], [2], []]", "3 factories"),
        ] {
            let fault = read(format!("{{\"schedule\": {schedule}}}").as_bytes(), 9).fault().unwrap();
            assert!(fault.contains(cause), "{fault}");
        }
    }

    #[test]
    fn another_form_is_quoted_back() {
        let message = read(b"{'schedule': [[1, 2]]}\n\n", 99).into_best("none").unwrap_err();
        assert!(message.ends_with("its last line was `{'schedule': [[1, 2]]}`"), "{message}");
    }

    #[test]
    fn an_endless_line_is_not_kept() {
        let mut output = vec![b'{'; 3 * LINE_BYTES];
        output.extend(b"\n{\"schedule\": [[1], [2]]}");
        let solutions = read(&output, 1 << 16);
        assert!(solutions.line.capacity() < 3 * LINE_BYTES);
        assert_eq!(solutions.ignored_bytes(), 3 * LINE_BYTES as u64 + 1);
        assert_eq!(solutions.into_best("").unwrap().1, [TracePoint { cpu_ms: 2.0, value: 5 }]);
    }
}
