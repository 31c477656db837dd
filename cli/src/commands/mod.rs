//! The subcommands, in four groups. Each parses, calls a library and prints.

pub mod campaign;
mod cluster;
mod results;
mod single;

use crate::failure::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    #[command(flatten)]
    Campaign(campaign::Command),
    #[command(flatten)]
    Results(results::Command),
    #[command(flatten)]
    Cluster(cluster::Command),
    #[command(flatten)]
    Single(single::Command),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Campaign(command) => command.run(),
            Self::Results(command) => command.run(),
            Self::Cluster(command) => command.run(),
            Self::Single(command) => command.run(),
        }
    }
}
