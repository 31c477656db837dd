use super::{Judge, Target};
use crate::{failure::Result, output};

/// Replaces the token in the access file, which locks out everyone who has only a copy of it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  flowfleet rotate-token --db study.db")]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub async fn run(self) -> Result {
        self.target.open().await?.rotate_token().await.judged()?;
        output::note(
            "The token is new. Workers that read the coordinator's access file go on; copies of it no longer work.",
        );
        Ok(())
    }
}
