//! Campaign and solvers files, as their authors write them.

mod instances;
mod refusals;
mod solvers;
mod tasks;

use std::path::Path;

use flowfleet_shared::campaign::{Campaign, FileError};

fn parse(text: &str) -> Result<Campaign, FileError> {
    Campaign::parse(text.as_bytes(), Path::new("c.toml"))
}

/// A campaign of `neh2` with these further lines.
fn neh2(lines: &str) -> Campaign {
    parse(&format!("name = 'c'\nalgorithms = 'neh2'\n{lines}")).unwrap()
}

fn names(campaign: &Campaign) -> Vec<&str> {
    campaign.instances.iter().map(|entry| entry.named.name.as_str()).collect()
}
