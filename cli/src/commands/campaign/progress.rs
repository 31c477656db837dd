//! Following a campaign to its end: a bar on a terminal, and a line now and then anywhere else.

use std::{
    collections::HashSet,
    time::{Duration, Instant},
};

use flowfleet_coordinator::{CampaignStatus, Control, Status};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use tokio::time::sleep;

use super::{
    Judge, Target,
    wording::{count, duration},
};
use crate::{
    failure::{Failure, Result},
    output,
};

const POLL_INTERVAL: Duration = Duration::from_millis(200);
const FIRST_LINE_AFTER: Duration = Duration::from_secs(2);
const LONGEST_BETWEEN_LINES: Duration = Duration::from_secs(300);
/// Workers take a moment to connect, so what nobody can take is not said at once.
const SETTLING: Duration = Duration::from_secs(2);

/// What to do when the connected workers can take none of the tasks that are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    None,
    ForOtherWorkers,
}

/// Returns once no task is queued or running. A coordinator that goes away is waited for.
pub async fn follow(
    target: &Target,
    mut control: Control,
    name: &str,
    patience: Patience,
) -> Result<CampaignStatus> {
    let mut display = Display::new();
    loop {
        let asked = Instant::now();
        match control.status(Some(name)).await {
            Ok(mut status) => {
                let campaign = status.campaigns.pop().unwrap_or_default();
                for warning in &campaign.warnings {
                    // A warning may hold counts that change; its first words say which one it is.
                    display.warn_once(warning.split(':').next().unwrap_or_default(), warning);
                }
                if campaign.is_over() {
                    return Ok(campaign);
                }
                if patience == Patience::None && !status.workers.is_empty() {
                    give_up_if_stuck(&campaign)?;
                }
                display.show(&status, &campaign);
                if !control.is_live() {
                    control = target.open().await?;
                }
            }
            Err(error) if error.is_transient() => {
                display.warn_once("lost", "lost the coordinator; waiting for it to come back");
                match target.try_open().await {
                    Err(error) if error.is_unreachable() => {}
                    reopened => control = reopened.judged()?,
                }
            }
            refused => drop(refused.judged()?),
        }
        // Soon at first, for short campaigns; and never so often that asking is a load.
        sleep((display.began.elapsed() / 20).min(POLL_INTERVAL).max(asked.elapsed() * 10).min(SETTLING))
            .await;
    }
}

fn give_up_if_stuck(campaign: &CampaignStatus) -> Result {
    let stuck: u64 = campaign.unservable.iter().map(|it| it.tasks).sum();
    if stuck < campaign.queued + campaign.running {
        return Ok(());
    }
    let reasons: Vec<_> = campaign.unservable.iter().map(|it| it.reason.as_str()).collect();
    let complaint = format!("{} cannot run here: {}", count(stuck, "task"), reasons.join("; "));
    Err(Failure::failed(complaint).hint("with --listen, `run` waits for other workers"))
}

struct Display {
    bar: ProgressBar,
    began: Instant,
    next_line: Duration,
    said: HashSet<String>,
}

impl Display {
    fn new() -> Self {
        let target = if output::stderr_is_live() {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        };
        let style = ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
        let bar = ProgressBar::with_draw_target(Some(1000), target).with_style(style);
        let bar = bar.with_finish(ProgressFinish::AndClear);
        Self { bar, began: Instant::now(), next_line: FIRST_LINE_AFTER, said: HashSet::new() }
    }

    fn show(&mut self, status: &Status, campaign: &CampaignStatus) {
        let elapsed = self.began.elapsed();
        if !status.serving {
            self.warn_once("lost", "no coordinator is running; waiting for `flowfleet serve`");
        }
        for warning in &status.warnings {
            self.warn_once(warning, warning);
        }
        for waiting in campaign.unservable.iter().filter(|_| elapsed >= SETTLING) {
            let kind = waiting.reason.split(':').next().unwrap_or_default();
            self.warn_once(kind, &format!("{} must wait: {}", count(waiting.tasks, "task"), waiting.reason));
        }

        let share = 1.0 - campaign.remaining_ms / campaign.cost_ms.max(f64::MIN_POSITIVE);
        let line = format!("{:.0}%, {}", (share * 100.0).floor(), standing(campaign));
        if !self.bar.is_hidden() {
            self.bar.set_message(line);
            self.bar.set_position((share * 1000.0) as u64);
        } else if elapsed >= self.next_line {
            output::note(line);
            self.next_line = elapsed + (elapsed / 2).clamp(FIRST_LINE_AFTER, LONGEST_BETWEEN_LINES);
        }
    }

    fn warn_once(&mut self, kind: &str, warning: &str) {
        if self.said.insert(kind.to_owned()) {
            self.bar.suspend(|| output::warn(warning));
        }
    }
}

fn standing(campaign: &CampaignStatus) -> String {
    let failed = if campaign.failed > 0 { format!(", {} failed", campaign.failed) } else { String::new() };
    let outlook = match campaign.seconds_left {
        Some(seconds) => format!("about {} left", duration(seconds)),
        None if campaign.state == "paused" => "paused".to_owned(),
        None => "waiting".to_owned(),
    };
    format!("{}/{} done{failed}, {outlook}", campaign.done, campaign.tasks)
}

/// One line on how a campaign has ended.
pub fn outcome(campaign: &CampaignStatus, took: Duration) -> String {
    let (name, tasks) = (output::printable(&campaign.name), count(campaign.tasks, "task"));
    format!("{name}: {} of {tasks} done after {}", campaign.done, duration(took.as_secs_f64()))
}

/// Fails unless every task has its result.
pub fn verdict(target: &Target, campaign: &CampaignStatus) -> Result {
    if let Some(first) =
        campaign.failures.iter().find(|task| task.state == "failed").or(campaign.failures.first())
        && campaign.failed > 0
    {
        let (failed, name) = (count(campaign.failed, "task"), &campaign.name);
        return Err(Failure::failed(format_args!(
            "{failed} failed; the first, {} on {}: {}",
            first.label, first.instance, first.error
        ))
        .hint(format_args!(
            "{} lists them, and {} queues them again",
            target.command("status", name),
            target.command("retry", name)
        )));
    }
    if campaign.cancelled > 0 {
        return Err(Failure::failed(format_args!(
            "the campaign was cancelled with {} left",
            count(campaign.cancelled, "task")
        ))
        .hint(format_args!("{} queues them again", target.command("resume", &campaign.name))));
    }
    Ok(())
}
