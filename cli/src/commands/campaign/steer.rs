//! `pause`, `resume`, `cancel`, `retry` and `rerun`.

use flowfleet_proto::{Rerun, steer_request::Action};

use super::{Judge, Target, wording::count};
use crate::{failure::Result, output};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The campaign
    name: String,
    #[command(flatten)]
    target: Target,
}

/// Retires results and queues their tasks again: for a recompiled solver or a bad machine
#[derive(Debug, clap::Args)]
#[command(
    group = clap::ArgGroup::new("which").args(["algorithm", "worker"]).required(true).multiple(true),
    after_help = "Examples:
  flowfleet rerun study --algorithm external:mine
  flowfleet rerun study --worker node17"
)]
pub struct RerunArguments {
    /// Those of an algorithm, or of one variant such as bsig:d=4
    #[arg(long, value_name = "A")]
    algorithm: Option<String>,
    /// Those of a worker, or of all workers on a host
    #[arg(long, value_name = "W")]
    worker: Option<String>,
    #[command(flatten)]
    campaign: Arguments,
}

impl RerunArguments {
    pub async fn run(self) -> Result {
        self.campaign.run(Action::Rerun(Rerun { algorithm: self.algorithm, worker: self.worker })).await
    }
}

impl Arguments {
    pub async fn run(self, action: Action) -> Result {
        let control = self.target.open().await?;
        let number = control.steer(&self.name, action.clone()).await.judged()?.tasks;
        let tasks = count(number, "task");
        let done = match action {
            Action::Pause(_) => format!("paused with {tasks} left"),
            Action::Resume(_) => format!("resumed with {tasks} left"),
            Action::Cancel(_) => format!("cancelled {tasks}"),
            Action::Retry(_) => format!("queued {} again", count(number, "failed task")),
            Action::Rerun(_) => {
                format!("moved {} to retired_runs, and queued {tasks} again", count(number, "result"))
            }
        };
        output::print(format_args!("{}: {done}", output::printable(&self.name)))?;
        if number > 0 && !control.is_live() && !matches!(action, Action::Pause(_) | Action::Cancel(_)) {
            output::note("No coordinator is running; `flowfleet run` or `flowfleet serve` takes them up.");
        }
        Ok(())
    }
}
