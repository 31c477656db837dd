//! Runs flowshop-scheduling experiments, on a laptop or a cluster.

mod commands;
mod failure;
mod logging;
mod output;
mod runtime;
mod table;

use std::process::ExitCode;

use clap::Parser;

/// Runs flowshop-scheduling experiments, on a laptop or a cluster
#[derive(Debug, Parser)]
#[command(
    name = "flowfleet",
    version,
    max_term_width = 110,
    after_help = "Examples:
  flowfleet solve ta031 --factories 3   A good schedule for one instance
  flowfleet init                        Write campaign.toml
  flowfleet run campaign.toml           Run it here, and print the table"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start();
    cli.command.run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
