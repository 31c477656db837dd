//! Results below the best-known values.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::Connection;

use super::table_about;
use crate::{
    Format, Section,
    data::{Comparison, Run, rpd, schedule},
    document::{Block, Cell, Table, counted},
    error::Result,
};

pub(super) fn results(database: &Connection, comparison: &Comparison) -> Result<Vec<Block>> {
    let Comparison { campaign, options, .. } = comparison;
    let is_compared = campaign.flags(&comparison.columns);
    let is_below =
        |run: &&Run| campaign.instances[run.instance].best_known.is_some_and(|known| run.value < known);
    let is_shown = |run: &&Run| {
        let has_limit = run.limit.is_none_or(|limit| options.limits.contains(&limit.value));
        is_compared[run.method] && (has_limit || options.limits.is_empty() || !options.at_limits.is_empty())
    };
    let below: Vec<&Run> = campaign.runs.iter().filter(is_below).filter(is_shown).collect();
    let mut best: BTreeMap<usize, &Run> = BTreeMap::new();
    for &run in &below {
        best.entry(run.instance)
            .and_modify(|best| *best = if run.value < best.value { run } else { best })
            .or_insert(run);
    }

    let is_asked_for = options.sections.contains(&Section::Below);
    let is_export = matches!(options.format, Format::Csv | Format::Json);
    if best.is_empty() && !is_asked_for {
        return Ok(Vec::new());
    }
    let mut blocks = vec![Block::Paragraph(match best.len() {
        0 => "No result is below the table of best-known values.".to_owned(),
        count => format!(
            "On {}, a result beats the table of best-known values. That does not make it a record: better \
             values may have been published elsewhere. `--show below --format csv` exports the schedules.",
            counted(count, "instance")
        ),
    })];
    if options.format != Format::Csv && options.at_limits.is_empty() && !best.is_empty() {
        blocks.extend(counts(comparison, &below).map(Block::Table));
    }
    if is_export || (is_asked_for && !best.is_empty()) {
        let schedules = is_export.then_some(database);
        blocks.push(Block::Table(list(comparison, best.into_values(), schedules)?));
    }
    Ok(blocks)
}

fn counts(comparison: &Comparison, below: &[&Run]) -> impl Iterator<Item = Table> {
    comparison.panels.iter().map(move |panel| {
        let mut instances = vec![BTreeSet::new(); comparison.campaign.methods.len()];
        for run in below.iter().filter(|run| run.limit.is_none() || run.limit == panel.limit) {
            instances[run.method].insert(run.instance);
        }
        let row = |(column, &method): (usize, &usize)| {
            vec![Cell::Text(comparison.name(column)), Cell::count(instances[method].len())]
        };
        let table = table_about(panel, "below_count", "Instances on which some seed beats the table");
        Table { rows: comparison.columns.iter().enumerate().map(row).collect(), ..table }
            .with_columns(1, &[("algorithm", "algorithm"), ("instances", "instances")])
    })
}

fn list<'a>(
    comparison: &Comparison,
    runs: impl Iterator<Item = &'a Run>,
    schedules: Option<&Connection>,
) -> Result<Table> {
    let mut headings = vec!["instance", "best_known", "value", "rpd", "algorithm", "seed", "limit", "run_id"];
    headings.extend(schedules.map(|_| "schedule"));
    let caption = "The best result on each instance that beats the table".to_owned();
    let mut table = Table { id: "below".to_owned(), caption, ..Table::default() }
        .with_columns(1, &headings.into_iter().map(|heading| (heading, heading)).collect::<Vec<_>>());
    for run in runs {
        let instance = &comparison.campaign.instances[run.instance];
        let known = instance.best_known.unwrap_or_default();
        let in_units = |value: f64| match instance.labels.decimals {
            0 => Cell::Integer(value as i64),
            decimals => Cell::rounded(instance.in_units(value), decimals as usize),
        };
        let mut row = vec![
            Cell::text(&instance.name),
            in_units(known),
            in_units(run.value),
            Cell::number(rpd(run.value, known)),
            Cell::Text(comparison.campaign.methods[run.method].name()),
            run.seed.map_or(Cell::Empty, Cell::Integer),
            run.limit.map_or(Cell::Empty, |limit| Cell::text(limit.to_string())),
            Cell::Integer(run.id),
        ];
        row.extend(schedules.map(|database| schedule(database, run)).transpose()?.map(Cell::text));
        table.rows.push(row);
    }
    Ok(table)
}
