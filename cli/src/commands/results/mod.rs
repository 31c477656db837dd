//! Commands that present results.

mod dashboard;
mod report;

use crate::{failure::Result, runtime};

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Report(Box<report::Arguments>),
    Dashboard(dashboard::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        runtime::block_on(async {
            match self {
                Self::Report(arguments) => arguments.run().await,
                Self::Dashboard(arguments) => arguments.run().await,
            }
        })
    }
}
