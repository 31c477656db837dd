//! Tables, statistics and plots of flowfleet campaigns, from the views of a database.
//!
//! ```no_run
//! use flowfleet_report::{Format, Options, render};
//!
//! let database = rusqlite::Connection::open("flowfleet.db")?;
//! let mut options = Options::default();
//! options.format = Format::Latex;
//! options.by = vec!["factories".to_owned()];
//! std::fs::write("table.tex", render(&database, "quick", &options)?.text)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod data;
mod document;
pub mod embed;
mod error;
mod formats;
mod options;
mod plot;
mod sections;
mod stats;

use data::{Campaign, Comparison, Origins};
use document::{Block, Document};
pub use error::Error;
pub use options::{Aggregate, Format, Metric, Options, Reference, Section, UnknownWord};
pub use plot::gantt;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

/// A finished report.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Output {
    /// The report itself.
    pub text: String,
    /// The plots, if [`Options::plots`] asked for them.
    pub plots: Vec<Plot>,
    /// What could tilt the comparison. Every format but CSV also holds these.
    pub warnings: Vec<String>,
    /// The sentences that CSV has no place for; empty for other formats.
    pub notes: Vec<String>,
}

/// A plot that stands alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plot {
    /// Safe as the stem of a file name.
    pub name: String,
    /// How to read it.
    pub caption: String,
    /// The drawing.
    pub svg: String,
}

/// Reports on a campaign as it stands at one moment, also while it runs.
pub fn render(database: &Connection, campaign: &str, options: &Options) -> Result<Output, Error> {
    with_document(database, campaign, options, |document, comparison| {
        let text = match options.format {
            Format::Text => formats::text::write(&document),
            Format::Markdown => formats::markdown::write(&document),
            Format::Csv => formats::csv::write(&document),
            Format::Latex => formats::latex::write(&document),
            Format::Html => formats::html::write(&document),
            Format::Json => formats::json::write(&document, &comparison.methods().collect::<Vec<_>>()),
        };
        let plots = if options.plots { sections::figures(database, comparison)? } else { Vec::new() };
        let Document { mut notes, warnings, sections, .. } = document;
        let blocks = sections.into_iter().flat_map(|(_, blocks)| blocks);
        notes.extend(
            blocks.filter_map(|block| if let Block::Paragraph(text) = block { Some(text) } else { None }),
        );
        notes.retain(|_| options.format == Format::Csv);
        Ok(Output { text, plots, warnings, notes })
    })
}

/// The tables of mean RPD as text, ending in a line break: what to show when a campaign ends.
pub fn summary(database: &Connection, campaign: &str) -> Result<String, Error> {
    let options = Options { sections: vec![Section::Means], ..Options::default() };
    Ok(render(database, campaign, &options)?.text)
}

/// A sentence for each mixture of hardware, kernels or revisions in a campaign. It reads no runs.
pub fn mixtures(database: &Connection, campaign: &str) -> Result<Vec<String>, Error> {
    Ok(Origins::load(database, campaign)?.warnings())
}

fn with_document<T>(
    database: &Connection,
    campaign: &str,
    options: &Options,
    finish: impl FnOnce(Document, &Comparison) -> Result<T, Error>,
) -> Result<T, Error> {
    // All queries must see the same commit.
    let _snapshot = database.is_autocommit().then(|| database.unchecked_transaction()).transpose()?;
    let campaign = Campaign::load(database, campaign, &options.metric)?;
    let comparison = Comparison::new(database, &campaign, options)?;
    finish(sections::compose(database, &comparison)?, &comparison)
}
