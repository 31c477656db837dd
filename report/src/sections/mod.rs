//! What a report says: one file for each section.

mod below;
mod convergence;
mod figures;
mod grouping;
mod means;
mod methods;
mod pairs;
mod remarks;
mod significance;
mod wins;

use std::cmp::Ordering;

pub(crate) use figures::figures;
use rusqlite::Connection;

use crate::{
    Format, Section,
    data::{Comparison, Origins, Panel},
    document::{Block, Document, Table},
    error::Result,
};

pub(crate) fn compose(database: &Connection, comparison: &Comparison) -> Result<Document> {
    let Comparison { campaign, options, .. } = comparison;
    let mut origins = Origins::load(database, &campaign.name)?;
    origins.keep_labels(|label| comparison.methods().any(|method| method.label == label));
    let mut document = Document {
        campaign: campaign.name.clone(),
        notes: remarks::notes(comparison),
        warnings: remarks::warnings(comparison, &origins),
        sections: Vec::new(),
    };
    if comparison.panels.is_empty() {
        return Ok(document);
    }
    let wanted =
        if options.sections.is_empty() { options.format.usual_sections() } else { &options.sections };
    let adds_tests = options.tests || !options.comparisons.is_empty();
    let is_wanted =
        |section: &Section| wanted.contains(section) || (adds_tests && *section == Section::Tests);
    for section in Section::ALL.iter().copied().filter(is_wanted) {
        let blocks = match section {
            Section::Means => means::tables(comparison)?,
            Section::Wins => wins::tables(comparison),
            Section::Plots if options.format != Format::Html => continue,
            Section::Plots => figures(database, comparison)?.into_iter().map(Block::Figure).collect(),
            Section::Tests => significance::tests(comparison)?,
            Section::Below => below::results(database, comparison)?,
            Section::Methods => vec![Block::Paragraph(methods::paragraph(comparison, &origins))],
        };
        if !blocks.is_empty() {
            document.sections.push((section, blocks));
        }
    }
    Ok(document)
}

/// An empty table about `panel`.
fn table_about(panel: &Panel, id: &str, subject: &str) -> Table {
    Table {
        id: id.to_owned(),
        caption: panel.caption(subject),
        limit: panel.limit.map(|limit| (limit.kind.name().to_owned(), limit.value)),
        ..Table::default()
    }
}

/// The columns that have scores, best first.
fn ranking(comparison: &Comparison, panel: &Panel) -> Vec<usize> {
    let mut ranking = panel.ranking();
    if comparison.better() == Some(Ordering::Greater) {
        ranking.reverse();
    }
    ranking
}

/// The `most` best columns, in their usual order.
fn leaders(comparison: &Comparison, panel: &Panel, most: usize) -> Vec<usize> {
    let mut leaders = ranking(comparison, panel);
    leaders.truncate(most);
    leaders.sort_unstable();
    leaders
}

/// Every pair of a few columns, or else the best against each of the others.
fn pairs_of(comparison: &Comparison, panel: &Panel) -> Vec<(usize, usize)> {
    const FEW: usize = 6;
    let columns = leaders(comparison, panel, usize::MAX);
    if columns.len() > FEW {
        let ranking = ranking(comparison, panel);
        return ranking[1..].iter().map(|&other| (ranking[0], other)).collect();
    }
    columns.iter().flat_map(|&a| columns.iter().filter(move |&&b| a < b).map(move |&b| (a, b))).collect()
}
