use flowfleet_coordinator::{CampaignStatus, Status, WorkerStatus};

use super::{
    Judge, Target,
    wording::{count, duration},
};
use crate::{
    failure::Result,
    output::{self, printable},
    table::Table,
};

const WORKERS_SHOWN: usize = 40;
const ERROR_LINES: usize = 5;

/// Shows progress, time left, workers and failures
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet status
  flowfleet status quick --json --coordinator flowfleet.db.access")]
pub struct Arguments {
    /// A campaign [default: all]
    name: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let status = self.target.open().await?.status(self.name.as_deref()).await.judged()?;
        if self.json {
            return output::json(&status);
        }
        let mut paragraphs = vec![campaigns(&status.campaigns), workers(&status)];
        paragraphs.extend(status.campaigns.iter().map(troubles));
        paragraphs.extend(status.warnings.iter().map(|warning| format!("warning: {}", printable(warning))));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        output::print(paragraphs.join("\n\n"))
    }
}

fn time_left(seconds: Option<f64>) -> String {
    seconds.map_or_else(|| "-".to_owned(), duration)
}

fn campaigns(campaigns: &[CampaignStatus]) -> String {
    if campaigns.is_empty() {
        return "No campaigns yet; `flowfleet submit FILE` adds one.".to_owned();
    }
    let mut table = Table::new([
        "campaign",
        "state",
        "tasks",
        "done",
        "running",
        "queued",
        "failed",
        "cancelled",
        "time left",
    ]);
    for it in campaigns {
        let counts = [it.tasks, it.done, it.running, it.queued, it.failed, it.cancelled]
            .map(|number| number.to_string());
        table.row(
            [it.name.clone(), it.state.clone()].into_iter().chain(counts).chain([time_left(it.seconds_left)]),
        );
    }
    table.to_string()
}

fn workers(Status { serving, workers, .. }: &Status) -> String {
    if workers.is_empty() {
        return if *serving { "No worker is connected." } else { "No coordinator is running." }.to_owned();
    }
    let mut table =
        Table::new(["worker", "slots", "running", "runs", "kernel", "speed", "time left", "cpu", "offers"]);
    for worker in workers.iter().take(WORKERS_SHOWN) {
        let WorkerStatus {
            name, slots, running, runs, kernel, calibration, cpu_model, solvers, labels, ..
        } = worker;
        let speed = calibration.map_or_else(|| "-".to_owned(), |speed| format!("{speed:.0}"));
        let offers: Vec<_> = solvers.keys().chain(labels).map(String::as_str).collect();
        let (left, offers) = (time_left(worker.seconds_left), offers.join(" "));
        table.row([
            name,
            &slots.to_string(),
            &running.to_string(),
            &runs.to_string(),
            kernel,
            &speed,
            &left,
            cpu_model,
            &offers,
        ]);
    }
    let slots = count(workers.iter().map(|worker| u64::from(worker.slots)).sum(), "slot");
    let rest = if workers.len() > WORKERS_SHOWN { "; the `workers` view lists them all" } else { "" };
    let mut text = format!("{table}\n{} with {slots}{rest}", count(workers.len() as u64, "worker"));
    for worker in workers.iter().filter(|worker| worker.rejected > 0) {
        let results = count(worker.rejected, "result");
        text += &format!("\nwarning: rejected {results} from worker {}", printable(&worker.name));
    }
    text
}

fn troubles(campaign: &CampaignStatus) -> String {
    let name = &campaign.name;
    let mut lines = Vec::new();
    for waiting in &campaign.unservable {
        lines.push(format!("{name}: {} must wait: {}", count(waiting.tasks, "task"), waiting.reason));
    }
    for task in &campaign.failures {
        let seed = task.seed.map_or_else(String::new, |seed| format!(", seed {seed}"));
        let fate = if task.state == "failed" {
            "failed".to_owned()
        } else {
            format!("is {} after an error", task.state)
        };
        lines.push(format!(
            "{name}: task {} ({} on {}{seed}) {fate}:",
            task.task_id, task.label, task.instance
        ));
        // The cause comes first, and a program's last words come last.
        let error: Vec<_> = task.error.lines().collect();
        let shown =
            error.iter().enumerate().filter(|&(index, _)| index == 0 || index + ERROR_LINES > error.len());
        lines.extend(shown.map(|(_, line)| format!("  {line}")));
    }
    if campaign.failed > campaign.failures.len() as u64 {
        lines.push(format!("{name}: the `tasks` view has all {} failures", campaign.failed));
    }
    lines.extend(campaign.warnings.iter().map(|warning| format!("warning: {name}: {warning}")));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
