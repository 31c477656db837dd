use std::{
    fs::File,
    io::{ErrorKind, Write},
    path::PathBuf,
};

use anyhow::Context;

use crate::{
    failure::{Classify, Failure, Result},
    output,
};

const TEMPLATE: &str = include_str!("init.toml");

/// Write a commented campaign file to start from
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet init
  flowfleet init tuning.toml")]
pub struct Arguments {
    /// The file to write; the campaign takes its name. An existing file is never overwritten
    #[arg(default_value = "campaign.toml")]
    file: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result {
        let shown = self.file.to_string_lossy();
        let mut file = match File::create_new(&self.file) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                return Err(Failure::bad_input(format!("{shown} exists already"))
                    .hint("name another file, as in `flowfleet init second.toml`"));
            }
            created => created.with_context(|| format!("cannot create {shown}")).bad_input()?,
        };
        // A name that needs no quoting, in TOML or in a shell.
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let name = stem.replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
        let name = Some(name.trim_matches('-')).filter(|name| !name.is_empty()).unwrap_or("campaign");
        file.write_all(TEMPLATE.replace("{name}", name).as_bytes())
            .with_context(|| format!("cannot write {shown}"))?;
        let quoted = shlex::try_quote(&shown).unwrap_or_default();
        output::note(format!("Wrote {shown}. Edit it, or run it as it is:\n  flowfleet run {quoted}"));
        Ok(())
    }
}
