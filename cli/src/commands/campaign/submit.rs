use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use flowfleet_proto::Submitted;
use flowfleet_shared::campaign::Campaign;

use super::{
    Judge, Target,
    progress::{self, Patience},
    wording::count,
};
use crate::{
    failure::{Classify, Failure, Result},
    output, runtime,
};

/// Adds a campaign, or what an edited one lacks
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet submit study.toml
  flowfleet submit study.toml --coordinator study.db.access --wait")]
pub struct Arguments {
    /// The campaign file
    file: PathBuf,
    /// Show its progress until it is over, also across restarts of the coordinator
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let campaign = load(&self.file)?;
        let control = self.target.open().await?;
        let submitted = control.submit(&campaign).await.judged()?;
        output::print(summary(&campaign.name, &submitted))?;
        if submitted.paused {
            output::note(format_args!(
                "It is paused; {} goes on.",
                self.target.command("resume", &campaign.name)
            ));
        }
        if !self.wait {
            if !control.is_live() {
                output::note("No coordinator is running; `flowfleet serve` on this database takes it up.");
            }
            return Ok(());
        }
        let began = Instant::now();
        let status = tokio::select! {
            status = progress::follow(&self.target, control, &campaign.name, Patience::ForOtherWorkers) => status?,
            _ = runtime::stop_signal()? => {
                let command = self.target.command("status", &campaign.name);
                return Err(Failure::interrupted(format_args!("Interrupted. The campaign goes on; see {command}.")));
            }
        };
        output::print(progress::outcome(&status, began.elapsed()))?;
        progress::verdict(&self.target, &status)
    }
}

pub fn load(file: &Path) -> Result<Campaign> {
    let campaign = Campaign::load(file).bad_input()?;
    campaign.notes.iter().for_each(output::warn);
    Ok(campaign)
}

/// What a submission has changed.
pub fn summary(name: &str, submitted: &Submitted) -> String {
    let Submitted { tasks, added, dropped, restored, requeued, done, failed, .. } = *submitted;
    let others = [
        (done, "already done"),
        (failed, "failed"),
        (restored, "named again"),
        (requeued, "no longer cancelled"),
        (dropped, "dropped (their results move to retired_runs)"),
    ];
    let others = others
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(number, what)| format!(", {number} {what}"));
    format!(
        "{}: {}, {added} added{}",
        output::printable(name),
        count(tasks, "task"),
        others.collect::<String>()
    )
}
