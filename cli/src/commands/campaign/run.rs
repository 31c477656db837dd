use std::{
    env,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    pin::pin,
    time::{Duration, Instant},
};

use flowfleet_coordinator::{CampaignStatus, Control, Status};
use flowfleet_proto::{Empty, steer_request::Action};
use flowfleet_shared::campaign::{Campaign, Contender, Solvers};
use flowfleet_worker::{Options, Worker};
use tokio::{
    task::spawn_blocking,
    time::{sleep, timeout},
};
use tokio_util::sync::CancellationToken;

use super::{
    Judge, Target,
    hosting::Hosting,
    progress::{self, Patience},
    submit,
    wording::{count, duration, quoted},
};
use crate::{
    failure::{Classify, Failure, Result},
    output, runtime,
};

/// Stopping in good order is a courtesy: what is acknowledged is stored, however the process ends.
const STOP_WITHIN: Duration = Duration::from_millis(750);

/// Runs a campaign on this machine and prints its summary; run it again to resume
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet run campaigns/quick.toml
  flowfleet run study.toml --dry-run
  flowfleet run study.toml --slots 4 --solvers solvers.toml --listen 0.0.0.0:7070")]
pub struct Arguments {
    /// The campaign file
    file: PathBuf,
    /// Tasks to run at once [default: the physical cores that the process may use]
    #[arg(long, value_name = "N")]
    slots: Option<NonZeroUsize>,
    /// A file that lists the external solvers on offer
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// Print the number of tasks and CPU-hours, and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    hosting: Hosting,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let stop_signal = runtime::stop_signal()?;
        let stop = CancellationToken::new();
        let mut work = pin!(self.work(&stop));
        tokio::select! {
            ended = &mut work => return ended,
            _ = stop_signal => stop.cancel(),
        }
        let _ = timeout(STOP_WITHIN, work).await;
        let words: Vec<_> =
            env::args_os().skip(1).map(|word| quoted(&word.to_string_lossy()).into_owned()).collect();
        Err(Failure::interrupted(format_args!(
            "Interrupted. Finished runs are stored; to resume, run the same command again:\n  flowfleet {}",
            words.join(" ")
        )))
    }

    async fn work(&self, stop: &CancellationToken) -> Result {
        let file = self.file.clone();
        let campaign = spawn_blocking(move || submit::load(&file)).await??;
        if self.dry_run {
            return self.describe(&campaign);
        }
        let worker = self.prepare_worker(&campaign).await?;
        let coordinator = self.hosting.start(false).await?;
        if self.hosting.listen.is_some() {
            self.hosting.announce(&coordinator);
        }

        let (access, reader) = (coordinator.local_access(), coordinator.reader());
        let target = Target::database(&self.hosting.db);
        let (began, mut followed) = (Instant::now(), Ok(None));
        // The worker leaves first, so that its last results are stored and it counts as no loss.
        let conduct = async { followed = self.conduct(&campaign, &access, worker, stop).await };
        coordinator.serve_until(conduct).await.judged()?;

        let Some(status) = followed? else { return Ok(()) };
        output::note(progress::outcome(&status, began.elapsed()));
        if status.done > 0 {
            let summarise =
                move || reader.read(|database| flowfleet_report::summary(database, &campaign.name));
            output::print(spawn_blocking(summarise).await?.judged()?.trim_end())?;
        }
        progress::verdict(&target, &status)
    }

    /// Submits the campaign, and solves until it is over or, with `None`, until `stop`.
    async fn conduct(
        &self,
        campaign: &Campaign,
        access: &Path,
        worker: Worker,
        stop: &CancellationToken,
    ) -> Result<Option<CampaignStatus>> {
        let control = Control::connect(access).await.judged()?;
        let submitted = control.submit(campaign).await.judged()?;
        output::note(submit::summary(&campaign.name, &submitted));
        if submitted.paused {
            control.steer(&campaign.name, Action::Resume(Empty {})).await.judged()?;
        }

        let target = Target::database(&self.hosting.db);
        let patience = if self.hosting.listen.is_some() { Patience::ForOtherWorkers } else { Patience::None };
        // Whichever of the two ends first ends the other.
        let over = stop.child_token();
        let follow = async {
            let _ends_solving = over.drop_guard_ref();
            // Even with nothing to do, the worker must be there for a changed solver to be noticed.
            let is_starting = |status: Status| status.workers.is_empty() && status.warnings.is_empty();
            while control.status(Some(&campaign.name)).await.is_ok_and(is_starting) {
                sleep(Duration::from_millis(5)).await;
            }
            progress::follow(&target, control, &campaign.name, patience).await
        };
        let solve = async {
            let _ends_following = over.drop_guard_ref();
            worker.run(access, over.clone()).await
        };
        let (status, ending) = tokio::join!(over.run_until_cancelled(follow), solve);
        ending?;
        status.transpose()
    }

    async fn prepare_worker(&self, campaign: &Campaign) -> Result<Worker> {
        let mut options = Options::default();
        options.slots = self.slots;
        options.solvers = self.solvers.as_deref().map(Solvers::load).transpose().bad_input()?;
        let worker = spawn_blocking(|| Worker::new(options)).await?.bad_input()?;
        if self.hosting.listen.is_none() {
            let offered: Vec<_> = worker.solvers().into_iter().map(|(name, _)| name).collect();
            let mut external = campaign.methods.iter().filter(|it| matches!(it, Contender::External(_)));
            if let Some(missing) = external.find(|contender| !offered.contains(&contender.name())) {
                return Err(Failure::bad_input(format_args!("no worker offers `{}`", missing.name()))
                    .hint("list its program in a file and pass --solvers FILE, or let other workers in with --listen"));
            }
            campaign.kernel.map(|kernel| kernel.require()).transpose().bad_input()?;
        }
        Ok(worker)
    }

    fn describe(&self, campaign: &Campaign) -> Result {
        let seconds = campaign.cost_ms() / 1e3;
        let hours = seconds / 3600.0;
        output::print(format_args!(
            "{}: {}, {hours:.*} CPU-hours\n{} and {}; {} on one core{}",
            output::printable(&campaign.name),
            count(campaign.task_count(), "task"),
            if hours < 1.0 { 3 } else { 2 },
            count(campaign.instances.len() as u64, "instance"),
            count(campaign.methods.len() as u64, "algorithm"),
            duration(seconds),
            self.slots.map_or_else(String::new, |slots| format!(
                ", {} on {slots}",
                duration(seconds / slots.get() as f64)
            )),
        ))
    }
}
