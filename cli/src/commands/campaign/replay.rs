use flowfleet_shared::campaign::Contender;
use flowfleet_solver::{Kernel, Request};

use super::{Judge, Target};
use crate::{
    failure::{Classify, Failure, Result},
    output,
};

/// Solves a stored run again, and succeeds only if the same schedule comes out
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet replay 1440
  flowfleet replay 7 --db study.db")]
pub struct Arguments {
    /// As in the `runs` view
    run_id: i64,
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let kernel = Kernel::from_env().bad_input()?;
        let stored = self.target.open().await?.run(self.run_id).await.judged()?;
        let what =
            format!("run {} ({} on {})", self.run_id, stored.label, output::printable(&stored.named.name));
        let (Ok(Contender::BuiltIn(method)), Some(log)) = (stored.label.parse(), &stored.clock_log) else {
            return Err(Failure::bad_input(format_args!(
                "{what} cannot be replayed: only built-in algorithms can"
            )));
        };
        let revision = method.algorithm().revision.to_string();
        if revision != stored.revision {
            return Err(Failure::failed(format_args!(
                "{what} was made by revision {} of the algorithm, and this is revision {revision}",
                stored.revision
            ))
            .hint("replay it with the version of flowfleet that its `version` column names"));
        }

        let request =
            Request::new(&stored.named.instance, &method).objective(stored.objective).kernel(kernel);
        let outcome = request.seed(stored.seed.unwrap_or(1)).limit(stored.limit).replaying(log).solve()?;
        if (&outcome.schedule, outcome.value) != (&stored.schedule, stored.value) {
            return Err(Failure::failed(format_args!(
                "{what} came out differently: another schedule or value, with {} {} against the stored {}",
                stored.objective, outcome.value, stored.value
            )));
        }
        output::print(format_args!(
            "Reproduced {what}: the same schedule, with {} {}. Stored from the {} kernel, replayed on {kernel}.",
            stored.objective,
            stored.named.labels.format(stored.value),
            output::printable(stored.kernel.as_deref().unwrap_or("unknown")),
        ))
    }
}
