use std::path::PathBuf;

use super::{Judge, Target};
use crate::{failure::Result, output};

/// Writes a consistent copy of the database, also while a campaign runs
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet backup monday.db
  flowfleet backup here.db --coordinator cluster.db.access")]
pub struct Arguments {
    /// The copy; it must not exist yet
    file: PathBuf,
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub async fn run(self) -> Result {
        self.target.open().await?.backup(&self.file).await.judged()?;
        output::note(format_args!("Wrote {}.", self.file.display()));
        Ok(())
    }
}
