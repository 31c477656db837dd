use std::pin::pin;

use super::{Judge, hosting::Hosting};
use crate::{
    failure::{Failure, Result},
    output, runtime,
};

/// Runs the coordinator alone, for workers and submissions from anywhere
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet serve
  flowfleet serve --db /scratch/study.db --listen 0.0.0.0:7070")]
pub struct Arguments {
    #[command(flatten)]
    hosting: Hosting,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let mut stop_signal = pin!(runtime::stop_signal()?);
        let interrupted = tokio::select! {
            interrupted = &mut stop_signal => interrupted,
            coordinator = self.hosting.start(true) => {
                let coordinator = coordinator?;
                self.hosting.announce(&coordinator);
                let mut interrupted = false;
                coordinator.serve_until(async { interrupted = stop_signal.await }).await.judged()?;
                interrupted
            }
        };
        let farewell = "Stopped. The same command resumes; workers keep their results until then.";
        if interrupted {
            return Err(Failure::interrupted(farewell));
        }
        output::note(farewell);
        Ok(())
    }
}
