//! A schedule's operations as a chart or as a table.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::Context;
use flowfleet_flowshop::{NamedInstance, Schedule, operations};

use crate::failure::{Failure, Result};

#[derive(Debug, clap::Args)]
pub struct Gantt {
    /// Write a Gantt chart to FILE.svg, or every operation's start and end to FILE.csv; may be repeated
    #[arg(long = "gantt", value_name = "FILE")]
    files: Vec<PathBuf>,
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Gantt {
    /// Refuses, before any work is done, a file that could not be written or that is one of `inputs`.
    pub fn check(&self, inputs: &[&Path]) -> Result {
        for file in &self.files {
            let is_input = |input: &&Path| {
                file.canonicalize().is_ok_and(|file| input.canonicalize().is_ok_and(|input| input == file))
            };
            let fault = if !has_extension(file, "svg") && !has_extension(file, "csv") {
                "its name must end in .svg for a chart, or .csv for the operations' times"
            } else if file.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
                "its folder does not exist"
            } else if inputs.iter().any(is_input) {
                "that would overwrite the input"
            } else {
                continue;
            };
            return Err(Failure::bad_input(format!("cannot write {}: {fault}", file.display())));
        }
        Ok(())
    }

    pub fn write(&self, named: &NamedInstance, schedule: &Schedule) -> Result {
        for file in &self.files {
            let content = if has_extension(file, "csv") {
                operation_times(named, schedule)?
            } else {
                flowfleet_report::gantt(&named.instance, schedule, &named.labels, &named.name)?.into_bytes()
            };
            fs::write(file, content).with_context(|| format!("cannot write {}", file.display()))?;
        }
        Ok(())
    }
}

fn operation_times(
    NamedInstance { instance, labels, .. }: &NamedInstance,
    schedule: &Schedule,
) -> Result<Vec<u8>> {
    let has_names = !labels.jobs.is_empty() || !labels.machines.is_empty();
    let width = if has_names { 7 } else { 5 };
    let mut table = csv::Writer::from_writer(Vec::new());
    table
        .write_record(&["factory", "job", "machine", "start", "end", "job_name", "machine_name"][..width])?;
    for operation in operations(instance, schedule)? {
        let numbers =
            [operation.factory, operation.job, operation.machine].map(|index| (index + 1).to_string());
        let times = [operation.start, operation.end].map(|time| labels.format(time));
        let names = [labels.job(operation.job), labels.machine(operation.machine)].map(as_text);
        table.write_record(numbers.iter().chain(&times).chain(&names).take(width))?;
    }
    Ok(table.into_inner()?)
}

/// Keeps a spreadsheet from running a name as a formula.
fn as_text(name: String) -> String {
    if name.starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name }
}
