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

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_help_has_examples_that_parse() {
        let top = Cli::command();
        top.clone().debug_assert();
        let mut commands = vec![&top];
        while let Some(command) = commands.pop() {
            commands.extend(command.get_subcommands().filter(|command| !command.is_hide_set()));
            let (name, help) = (command.get_name(), command.get_after_help().map(ToString::to_string));
            let lines = help.iter().flat_map(|help| help.lines());
            // An example ends where its explanation or the shell's part begins.
            let cut = |line| {
                ["  ", " >", " |", " &"].iter().fold(line, |line: &str, end| line.split(end).next().unwrap())
            };
            let examples: Vec<_> =
                lines.filter(|line| line.starts_with("  flowfleet ")).map(|line| cut(line.trim())).collect();
            assert!(examples.iter().any(|example| example.contains(name)), "`{name} --help` has no example");
            for example in examples {
                Cli::try_parse_from(shlex::split(example).unwrap())
                    .unwrap_or_else(|error| panic!("{example}\n{error}"));
            }
        }
    }
}
