mod watch;

use std::{
    collections::BTreeMap,
    num::{NonZeroU64, NonZeroUsize},
    path::Path,
};

use flowfleet_flowshop::{NamedInstance, Objective};
use flowfleet_shared::campaign::Allowance;
use flowfleet_solver::{Kernel, Limit, Method, Outcome, Request, Setting, Stat, Stats};
use serde::Serialize;

use super::{gantt::Gantt, input::OneInstance, verdict::Verdict};
use crate::{
    failure::{Failure, Result},
    output,
};

/// Find a good schedule for one instance, with no database
///
/// Ctrl-C ends the search early, and prints the best schedule so far.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet solve ta031 --factories 3
  flowfleet solve plant.xlsx --cpu-ms 5000 --threads 4 --gantt plan.svg --gantt plan.csv
  flowfleet solve ta051_4 --algorithm bsig:d=4 --seed 7 --t 2 --json")]
pub struct Arguments {
    #[command(flatten)]
    input: OneInstance,
    /// A name from `flowfleet algorithms`, perhaps with parameters, as in bsig:d=4,temperature=0.3
    #[arg(long, short, default_value = "fleet")]
    algorithm: Method,
    /// What to minimise: makespan or flowtime
    #[arg(long, short, default_value_t)]
    objective: Objective,
    /// Seed of the random choices
    #[arg(long, short, default_value_t = 1)]
    seed: u64,
    /// Stop after jobs x machines x factories x T milliseconds of CPU time
    #[arg(long, short, group = "limit", default_value_t = 0.5, value_parser = positive, allow_negative_numbers = true)]
    t: f64,
    /// Stop after this much CPU time
    #[arg(long, group = "limit", value_name = "MS", value_parser = positive, allow_negative_numbers = true)]
    cpu_ms: Option<f64>,
    /// Stop after N passes of the main loop, which gives the same schedule on every machine
    #[arg(long, group = "limit", value_name = "N")]
    iterations: Option<u64>,
    /// Search on N threads, each with the whole limit, and keep the best schedule
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    gantt: Gantt,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| *number > 0.0 && number.is_finite())
        .ok_or("expected a number above 0")
}

/// The fields are those of the view `runs`, where it has them.
#[derive(Serialize)]
struct Run<'a> {
    algorithm: &'static str,
    params: &'a BTreeMap<&'static str, Setting>,
    label: String,
    seed: Option<u64>,
    t: Option<f64>,
    limit_ms: Option<f64>,
    threads: NonZeroUsize,
    #[serde(flatten)]
    verdict: &'a Verdict<'a>,
    cpu_ms: f64,
    wall_ms: f64,
    iterations: u64,
    stats: &'a Stats,
    interrupted: bool,
    cpu_model: String,
    kernel: Kernel,
    revision: u32,
    version: &'static str,
}

impl Arguments {
    pub fn run(self) -> Result {
        let named = self.input.load()?;
        self.gantt.check(&[Path::new(&self.input.instance)])?;
        let request = Request::new(&named.instance, &self.algorithm)
            .objective(self.objective)
            .seed(self.seed)
            .threads(self.threads)
            .limit(self.allowance().limit(&named.instance));
        let outcome = watch::solve(request, self.objective, &named.labels)?;

        let label = &self.algorithm;
        let mut verdict = Verdict::new(&named, &outcome.schedule, self.objective)
            .map_err(|error| Failure::failed(format!("`{label}` gave an invalid schedule: {error}")))?;
        if verdict.value.0 != outcome.value {
            return Err(Failure::failed(format!(
                "`{label}` claims {} for a schedule of {}",
                outcome.value, verdict.value.0
            )));
        }
        verdict.optimal |= outcome.stats.get("optimal") == Some(&Stat::Flag(true));

        // Neither a full disk nor a closed pipe may cost the other its copy of the result.
        let written = self.gantt.write(&named, &outcome.schedule);
        let run = self.describe(&named, &outcome, &verdict);
        let printed = if self.json { output::json(&run) } else { output::print(run.to_text()) };
        written.and(printed)?;
        if outcome.cancelled {
            Err(Failure::interrupted("Interrupted: this is the best schedule so far."))
        } else {
            Ok(())
        }
    }

    fn allowance(&self) -> Allowance {
        self.iterations
            .map(Allowance::Iterations)
            .or(self.cpu_ms.map(Allowance::CpuMs))
            .unwrap_or(Allowance::T(self.t))
    }

    fn describe<'a>(&'a self, named: &NamedInstance, outcome: &'a Outcome, verdict: &'a Verdict) -> Run<'a> {
        let algorithm = self.algorithm.algorithm();
        let allowance = algorithm.uses_clock.then(|| self.allowance());
        Run {
            algorithm: algorithm.name,
            params: self.algorithm.changed(),
            label: self.algorithm.to_string(),
            seed: algorithm.uses_chance.then_some(self.seed),
            t: allowance.and_then(Allowance::t),
            limit_ms: match allowance.map(|allowance| allowance.limit(&named.instance)) {
                Some(Limit::CpuMs(ms)) => Some(ms),
                _ => None,
            },
            threads: if algorithm.uses_chance { self.threads } else { NonZeroUsize::MIN },
            verdict,
            cpu_ms: outcome.cpu_ms,
            wall_ms: outcome.wall_ms,
            iterations: outcome.iterations,
            stats: &outcome.stats,
            interrupted: outcome.cancelled,
            cpu_model: flowfleet_worker::cpu_model(),
            kernel: outcome.kernel,
            revision: algorithm.revision,
            version: env!("CARGO_PKG_VERSION"),
        }
    }
}

impl Run<'_> {
    fn to_text(&self) -> String {
        let details = [
            self.seed.map(|seed| format!("seed {seed}")),
            NonZeroU64::new(self.iterations).map(|count| format!("{count} iterations")),
            Some(format!("{:.1} ms of CPU, {}", self.cpu_ms, self.kernel)),
        ];
        let details: Vec<_> = details.into_iter().flatten().collect();
        self.verdict.to_text(&[("algorithm", format!("{} ({})", self.label, details.join(", ")))])
    }
}
