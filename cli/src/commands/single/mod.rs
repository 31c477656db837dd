//! Commands that need no database.

mod algorithms;
mod check;
mod completions;
mod gantt;
mod init;
mod input;
mod instances;
mod solve;
mod verdict;

use crate::failure::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Solve(solve::Arguments),
    Check(check::Arguments),
    Instances(instances::Arguments),
    Algorithms(algorithms::Arguments),
    Init(init::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Solve(arguments) => arguments.run(),
            Self::Check(arguments) => arguments.run(),
            Self::Instances(arguments) => arguments.run(),
            Self::Algorithms(arguments) => arguments.run(),
            Self::Init(arguments) => arguments.run(),
            Self::Completions(arguments) => arguments.run(),
        }
    }
}
