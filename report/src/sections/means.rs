//! Tables of the metric: a row for each group of instances, and a column for each algorithm.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    grouping::{Factor, Subject},
    table_about,
};
use crate::{
    Aggregate,
    data::{Comparison, Method, Panel, distinct},
    document::{Block, Cell, Name, Table, listed},
    error::Result,
    stats::{mean, quantile, sorted},
};

/// More algorithms than this do not fit side by side.
const MOST_COLUMNS: usize = 14;

pub(super) fn tables(comparison: &Comparison) -> Result<Vec<Block>> {
    let asked = &comparison.options.by;
    let groupings = if asked.is_empty() { usual_groupings(comparison) } else { asked.clone() };
    let factors = |grouping: &String| -> Result<Vec<Factor>> {
        grouping.split(',').map(|word| Factor::named(comparison, word.trim())).collect()
    };
    let mut tables = Vec::new();
    if asked.is_empty() && comparison.columns.len() > MOST_COLUMNS {
        tables.extend(comparison.shown_panels().iter().map(|panel| standings(comparison, panel)));
    }
    for grouping in &groupings {
        let mut factors = factors(grouping)?;
        let mut seen = BTreeSet::new();
        factors.retain(|factor| seen.insert(factor.name.key.clone()));
        if factors.iter().any(|factor| factor.subject == Subject::Limit) {
            tables.push(table(comparison, &comparison.panels, &factors));
        } else {
            tables
                .extend(comparison.shown_panels().chunks(1).map(|panel| table(comparison, panel, &factors)));
        }
    }
    Ok(tables.into_iter().map(Block::Table).collect())
}

fn usual_groupings(comparison: &Comparison) -> Vec<String> {
    let parameters = distinct(Factor::of_grids(comparison).into_iter().map(|(_, factor)| factor.name.key));
    let mut groupings = Vec::new();
    if comparison.columns.len() <= MOST_COLUMNS || parameters.is_empty() {
        groupings.push("size".to_owned());
        if comparison.campaign.instances.iter().any(|instance| instance.factories > 1) {
            groupings.push("factories".to_owned());
        }
        if comparison.panels.len() > 1 {
            groupings.push("t".to_owned());
        }
    }
    // With one parameter varied, the tables above already show each of its values.
    if groupings.is_empty() || parameters.len() > 1 {
        groupings.extend(parameters);
    }
    groupings
}

/// The scores behind a row.
#[derive(Clone)]
struct Group {
    instances: BTreeSet<usize>,
    scores: Vec<Vec<f64>>,
}

fn table(comparison: &Comparison, panels: &[Panel], factors: &[Factor]) -> Table {
    // Where rows tell parameters apart, an algorithm's variants share a column.
    let by_parameter = factors.iter().any(|factor| factor.subject == Subject::Parameter);
    let names: Vec<Name> =
        comparison.methods().map(if by_parameter { Method::family } else { Method::name }).collect();
    let has_levels =
        |column: &usize| factors.iter().all(|factor| factor.level(0, &panels[0].cases[0], *column).is_some());
    let columns: Vec<usize> = (0..names.len()).filter(has_levels).collect();
    let headings = distinct(columns.iter().map(|&column| &names[column]));
    let places: Vec<usize> =
        columns.iter().flat_map(|&column| headings.iter().position(|&name| *name == names[column])).collect();

    let empty = Group { instances: BTreeSet::new(), scores: vec![Vec::new(); headings.len()] };
    let (mut groups, mut all) = (BTreeMap::<Vec<usize>, Group>::new(), empty.clone());
    for (index, panel) in panels.iter().enumerate() {
        for case in &panel.cases {
            for (&column, &place) in columns.iter().zip(&places) {
                let levels = factors.iter().filter_map(|factor| factor.level(index, case, column)).collect();
                for group in [groups.entry(levels).or_insert_with(|| empty.clone()), &mut all] {
                    group.instances.insert(case.instance);
                    group.scores[place].extend(case.outcomes[column].score);
                }
            }
        }
    }

    let row = |keys: Vec<Cell>, group: &Group| {
        let mut numbers: Vec<Cell> =
            group.scores.iter().map(|scores| summed_up(comparison, scores)).collect();
        if let Some(better) = comparison.better() {
            Cell::mark_best(numbers.iter_mut(), better);
        }
        [keys, vec![Cell::count(group.instances.len())], numbers].concat()
    };
    let keys = |levels: &[usize]| {
        factors.iter().zip(levels).map(|(factor, &level)| Cell::text(&factor.levels[level])).collect()
    };
    let mut rows: Vec<Vec<Cell>> = groups.iter().map(|(levels, group)| row(keys(levels), group)).collect();
    rows.push(row(vec![Cell::text("all"); factors.len()], &all));

    let id = factors.iter().map(|factor| factor.name.key.as_str()).collect::<Vec<_>>().join(",");
    let caption =
        format!("{} by {}", subject(comparison), listed(factors.iter().map(|factor| &factor.name.title)));
    let base = match panels {
        [panel] => table_about(panel, &id, &caption),
        _ => Table { id, caption, ..Table::default() },
    };
    let keys = factors.iter().map(|factor| factor.name.clone());
    let columns = keys.chain([Name::plain("instances")]).chain(headings.into_iter().cloned()).collect();
    Table { columns, keys: factors.len(), rows, has_total: true, ..base }
}

/// A row for each algorithm, best first.
fn standings(comparison: &Comparison, panel: &Panel) -> Table {
    let caption = format!("{} by algorithm", subject(comparison));
    let mut table = table_about(panel, "algorithm", &caption)
        .with_columns(1, &[("algorithm", "algorithm"), ("instances", "instances"), ("all", "all")]);
    for column in super::ranking(comparison, panel) {
        let scores = panel.scores(column);
        table.rows.push(vec![
            Cell::Text(comparison.name(column)),
            Cell::count(scores.len()),
            summed_up(comparison, &scores),
        ]);
    }
    table
}

fn subject(comparison: &Comparison) -> String {
    let aggregate = match comparison.options.aggregate {
        Aggregate::Mean => "Mean",
        Aggregate::Median => "Median",
        Aggregate::Min => "Least",
        Aggregate::Max => "Greatest",
        Aggregate::Sum => "Total",
    };
    let seeds = if comparison.options.best_of_seeds { " of the best seed" } else { "" };
    format!("{aggregate} {}{seeds}", comparison.measure())
}

fn summed_up(comparison: &Comparison, scores: &[f64]) -> Cell {
    Cell::number((!scores.is_empty()).then(|| match comparison.options.aggregate {
        Aggregate::Mean => mean(scores),
        Aggregate::Median => quantile(&sorted(scores), 0.5),
        Aggregate::Min => quantile(&sorted(scores), 0.0),
        Aggregate::Max => quantile(&sorted(scores), 1.0),
        Aggregate::Sum => scores.iter().sum(),
    }))
}
