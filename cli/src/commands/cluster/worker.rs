use std::{
    num::NonZeroUsize,
    path::PathBuf,
    time::{Duration, Instant},
};

use flowfleet_shared::{
    Access,
    campaign::{Solvers, limits::NAME_LENGTH},
};
use flowfleet_worker::{Ending, Error, Options, Worker, slurm};
use tokio_util::sync::CancellationToken;

use crate::{
    failure::{Classify, Failure, Result},
    output, runtime,
};

/// Solves tasks for a coordinator; it keeps no state, and may be stopped at any moment
#[derive(Debug, clap::Args)]
#[command(
    args_override_self = true,
    after_help = "Examples:
  flowfleet worker --coordinator flowfleet.db.access
  flowfleet worker --coordinator flowfleet.db.access --slots 8 --solvers solvers.toml --idle-exit 60"
)]
pub struct Arguments {
    #[command(flatten)]
    setup: Setup,
    /// Its name in results [default: HOST-PID, or NODE-JOB under Slurm]
    #[arg(long, value_name = "S", value_parser = name)]
    name: Option<String>,
    /// Exit after so long without a task
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    idle_exit: Option<Duration>,
    /// Exit after so long, and take no task that would not finish by then [default: a Slurm job's time]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_runtime: Option<Duration>,
}

/// The options that `slurm` passes on to its workers.
#[derive(Debug, clap::Args)]
pub struct Setup {
    /// The access file that `serve` or `run` wrote
    #[arg(long, value_name = "ACCESS")]
    pub coordinator: PathBuf,
    /// Tasks to run at once [default: the physical cores that the worker may use]
    #[arg(long, value_name = "N")]
    pub slots: Option<NonZeroUsize>,
    /// A file that lists the external solvers on offer
    #[arg(long, value_name = "FILE")]
    pub solvers: Option<PathBuf>,
    /// A word that campaigns may require with `worker_label`; may be repeated
    #[arg(long = "label", value_name = "WORD", value_parser = name)]
    pub labels: Vec<String>,
}

impl Setup {
    pub fn read_files(&self) -> Result<(Access, Option<Solvers>)> {
        let access = Access::read(&self.coordinator).map_err(|error| {
            Failure::bad_input(error).hint("start `flowfleet serve` first, and name the file that it writes")
        })?;
        Ok((access, self.solvers.as_deref().map(Solvers::load).transpose().bad_input()?))
    }
}

fn name(text: &str) -> std::result::Result<String, String> {
    let text = text.trim();
    let fits = (1..=NAME_LENGTH).contains(&text.chars().count()) && !text.contains(char::is_control);
    fits.then(|| text.to_owned())
        .ok_or_else(|| format!("it must be 1 to {NAME_LENGTH} characters on one line"))
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("it must be a number of seconds, 0 or more")
}

impl Arguments {
    pub fn run(self) -> Result {
        runtime::block_on(self.work())
    }

    async fn work(self) -> Result {
        let stop_signal = runtime::stop_signal()?;
        let (access, solvers) = self.setup.read_files()?;
        let own_end = self.max_runtime.and_then(|runtime| Instant::now().checked_add(runtime));
        let mut options = Options::default();
        options.slots = self.setup.slots;
        options.name = self.name;
        options.labels = self.setup.labels;
        options.solvers = solvers;
        options.idle_exit = self.idle_exit;
        options.ends_at = own_end.into_iter().chain(slurm::ends_at()).min();
        let worker = Worker::new(options).bad_input()?;
        output::note(format_args!("Worker {worker}; coordinator at {}", access.address));

        let stop = CancellationToken::new();
        let stopper = tokio::spawn({
            let stop = stop.clone().drop_guard();
            async move {
                let interrupted = stop_signal.await;
                drop(stop);
                interrupted
            }
        });
        let ending = match worker.run(&self.setup.coordinator, stop).await {
            refused @ Err(Error::Refused(_)) => refused.bad_input()?,
            ended => ended?,
        };
        output::note(match ending {
            Ending::Idle => "Nothing to do; exiting.",
            Ending::OutOfTime => "Its time is up; exiting.",
            _ if stopper.await? => {
                return Err(Failure::interrupted("Interrupted. Other workers will take its tasks."));
            }
            _ => "Stopped. Other workers will take its tasks.",
        });
        Ok(())
    }
}
