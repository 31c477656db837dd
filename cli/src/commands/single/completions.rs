use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, failure::Result, output};

/// Print a script that completes commands and options in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet completions bash > ~/.local/share/bash-completion/completions/flowfleet
  flowfleet completions fish > ~/.config/fish/completions/flowfleet.fish")]
pub struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

impl Arguments {
    pub fn run(self) -> Result {
        // Into memory first, since the generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "flowfleet", &mut script);
        output::write(|out| out.write_all(&script))
    }
}
