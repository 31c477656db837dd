//! Commands that put workers on machines.

mod slurm;
mod worker;

use crate::failure::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Worker(worker::Arguments),
    Slurm(slurm::Arguments),
    /// Watches over one run of an external solver; workers start it themselves
    #[command(name = flowfleet_worker::SUPERVISE, hide = true)]
    Supervise,
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Worker(arguments) => arguments.run(),
            Self::Slurm(arguments) => arguments.run(),
            Self::Supervise => Ok(flowfleet_worker::supervise()?),
        }
    }
}
