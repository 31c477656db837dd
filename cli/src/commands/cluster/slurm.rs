use std::{
    env,
    ffi::OsString,
    io::Write,
    num::NonZeroU32,
    path::{self, Path},
    process::{Command, Stdio},
    time::Duration,
};

use anyhow::Context;

use super::worker::{Setup, seconds};
use crate::{
    failure::{Classify, Failure, Result},
    output,
};

/// Has Slurm start workers, as one job array, and prints the job's id
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet slurm --coordinator flowfleet.db.access --workers 20
  flowfleet slurm --coordinator flowfleet.db.access --workers 4 -- --cpus-per-task 32 --time 8:00:00")]
pub struct Arguments {
    #[command(flatten)]
    setup: Setup,
    /// How many workers; each is a job, with a slot for each of its cores
    #[arg(long, value_name = "N")]
    workers: NonZeroU32,
    /// A worker exits after so long without a task, which frees its allocation
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    idle_exit: Duration,
    /// Print the batch script, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Passed to sbatch, where they override the script's own
    #[arg(last = true, value_name = "SBATCH_ARGS")]
    sbatch_args: Vec<OsString>,
}

impl Arguments {
    pub fn run(self) -> Result {
        let (access, _) = self.setup.read_files()?;
        if access.is_loopback_only() {
            output::warn(format_args!(
                "the coordinator listens on loopback only ({}), so workers on other nodes cannot reach it; \
                 start it with `--listen 0.0.0.0:0`",
                access.address
            ));
        }
        let script = self.script()?;
        if self.dry_run {
            return output::print(script.trim_end());
        }
        let job = submit(&script, &self.sbatch_args)?;
        let plural = if self.workers.get() == 1 { "" } else { "s" };
        output::note(format_args!(
            "Asked Slurm for {} worker{plural}. `scancel {job}` ends the job early.",
            self.workers
        ));
        output::print(job)
    }

    fn script(&self) -> Result<String> {
        let Setup { coordinator, slots, solvers, labels } = &self.setup;
        let program = env::current_exe().context("cannot find this program's own file")?;
        let mut words = vec![absolute(&program)?, "worker".to_owned()];
        let mut option = |name: &str, value: String| words.extend([name.to_owned(), value]);
        option("--coordinator", absolute(coordinator)?);
        option("--idle-exit", self.idle_exit.as_secs_f64().to_string());
        if let Some(slots) = slots {
            option("--slots", slots.to_string());
        }
        if let Some(solvers) = solvers {
            option("--solvers", absolute(solvers)?);
        }
        words.extend(labels.iter().map(|label| format!("--label={label}")));
        let command = shlex::try_join(words.iter().map(String::as_str)).bad_input()?;
        // `exec`, or the shell would die of Slurm's SIGTERM and take the worker with it unwarned.
        Ok(format!(
            "#!/bin/sh
#SBATCH --job-name=flowfleet
#SBATCH --array=1-{}
#SBATCH --ntasks=1
#SBATCH --output=flowfleet-%A_%a.log
exec {command}
",
            self.workers
        ))
    }
}

fn absolute(path: &Path) -> Result<String> {
    let absolute = path::absolute(path).bad_input()?.into_os_string().into_string();
    absolute.map_err(|path| Failure::bad_input(format!("the path {} is not valid Unicode", path.display())))
}

/// Gives the job's id.
fn submit(script: &str, sbatch_args: &[OsString]) -> Result<String> {
    let mut sbatch = Command::new("sbatch");
    sbatch.arg("--parsable").args(sbatch_args).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut sbatch = sbatch.spawn().map_err(|error| {
        Failure::failed(format!("cannot run sbatch: {error}"))
            .hint("run this on a login node of a Slurm cluster")
    })?;
    // An sbatch that refuses its arguments reads nothing; its status tells.
    let _ = sbatch.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    let answer = sbatch.wait_with_output().context("cannot read the answer of sbatch")?;
    if !answer.status.success() {
        return Err(Failure::failed(format!("sbatch refused the job ({})", answer.status)));
    }
    // Sites may print lines of their own first, and with several clusters it is `id;cluster`.
    let answer = String::from_utf8_lossy(&answer.stdout);
    Ok(answer.trim().lines().last().and_then(|line| line.split(';').next()).unwrap_or_default().to_owned())
}
