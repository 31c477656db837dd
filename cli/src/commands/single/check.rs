use std::path::{Path, PathBuf};

use flowfleet_flowshop::{NamedInstance, Objective, ScheduleError, ScheduleFile};
use serde::Serialize;

use super::{gantt::Gantt, input::OneInstance, verdict::Verdict};
use crate::{
    failure::{Classify, Failure, Result},
    output,
};

/// Validate and evaluate anyone's schedule
///
/// Exits with 1 if the schedule is invalid, or has another value than its JSON claims.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet check ta001_2 schedule.txt
  flowfleet check plant.csv solution.json --gantt plan.svg")]
pub struct Arguments {
    #[command(flatten)]
    input: OneInstance,
    /// The output of `solve --json`, or a line of jobs for each factory, numbered from 1 or by name
    schedule_file: PathBuf,
    /// makespan or flowtime [default: the one that the JSON names, or makespan]
    #[arg(long, short)]
    objective: Option<Objective>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    gantt: Gantt,
}

#[derive(Serialize)]
struct Answer<'a> {
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(flatten)]
    verdict: Option<&'a Verdict<'a>>,
}

impl Arguments {
    pub fn run(self) -> Result {
        let mut named = self.input.load()?;
        self.gantt.check(&[Path::new(&self.input.instance), &self.schedule_file])?;
        let file = ScheduleFile::read(&self.schedule_file, &named.labels).bad_input()?;
        file.notes.iter().for_each(output::remark);
        if let Some(factories) = file.factories.filter(|_| !named.states_factories) {
            named = named.with_factories(factories).bad_input()?;
        }
        let claimed_for = file.objective.or(self.objective).unwrap_or_default();

        let invalid = |error| self.invalid(&error, &named);
        let schedule = file.schedule().map_err(invalid)?;
        let verdict =
            Verdict::new(&named, &schedule, self.objective.unwrap_or(claimed_for)).map_err(invalid)?;
        let value = Verdict::new(&named, &schedule, claimed_for)?.value;
        // Another program may have summed decimal times in floating point.
        let true_value = named.labels.to_units(value.0);
        if let Some(claim) = file.value.filter(|claim| (claim - true_value).abs() > 1e-12 * true_value) {
            let cause = format!("the file claims a {claimed_for} of {claim}, but the schedule's is {value}");
            return Err(self.refuse(&cause, Some(&verdict)));
        }

        self.gantt.write(&named, &schedule)?;
        if self.json {
            output::json(&Answer { valid: true, error: None, verdict: Some(&verdict) })
        } else {
            output::print(verdict.to_text(&[("schedule", "valid".to_owned())]))
        }
    }

    fn invalid(&self, error: &ScheduleError, named: &NamedInstance) -> Failure {
        let failure = self.refuse(&error.to_string(), None);
        match *error {
            ScheduleError::TooManyFactories { found, .. } if !named.states_factories => {
                failure.hint(format!("each line is a factory; if that is meant, add `--factories {found}`"))
            }
            ScheduleError::MissingJob(job) | ScheduleError::RepeatedJob(job)
                if !named.labels.jobs.is_empty() =>
            {
                failure.hint(format!("job {job} is `{}`", named.labels.job(job - 1)))
            }
            _ => failure,
        }
    }

    fn refuse(&self, cause: &str, verdict: Option<&Verdict>) -> Failure {
        if self.json {
            // The exit code must tell of the schedule, whether or not anyone reads the output.
            let _ = output::json(&Answer { valid: false, error: Some(cause), verdict });
        }
        Failure::failed(format!("{}: {cause}", self.schedule_file.display()))
    }
}
