//! How often each algorithm found the better schedule.

use std::cmp::Ordering;

use super::{pairs_of, table_about};
use crate::{
    data::{Comparison, Panel},
    document::{Block, Cell, Table},
};

pub(super) fn tables(comparison: &Comparison) -> Vec<Block> {
    if comparison.columns.len() < 2 {
        return Vec::new();
    }
    let tables = |panel| [best(comparison, panel), duels(comparison, panel)];
    comparison
        .shown_panels()
        .iter()
        .flat_map(tables)
        .filter(|table| !table.rows.is_empty())
        .map(Block::Table)
        .collect()
}

fn best(comparison: &Comparison, panel: &Panel) -> Table {
    let mut counts = vec![[0; 2]; comparison.columns.len()];
    for case in &panel.cases {
        let least = case.outcomes.iter().map(|outcome| outcome.value).fold(f64::INFINITY, f64::min);
        let winners: Vec<usize> =
            (0..counts.len()).filter(|&column| case.outcomes[column].value == least).collect();
        for &column in &winners {
            counts[column][usize::from(winners.len() > 1)] += 1;
        }
    }
    let caption = format!("Instances with the least {}", comparison.campaign.objective);
    let columns = [("algorithm", "algorithm"), ("best", "best"), ("alone", "alone"), ("tied", "tied")];
    let row = |(column, [alone, tied]): (usize, [usize; 2])| {
        [Cell::Text(comparison.name(column))]
            .into_iter()
            .chain([alone + tied, alone, tied].map(Cell::count))
            .collect()
    };
    Table { rows: counts.into_iter().enumerate().map(row).collect(), ..table_about(panel, "best", &caption) }
        .with_columns(1, &columns)
}

fn duels(comparison: &Comparison, panel: &Panel) -> Table {
    let columns = [("a", "A"), ("b", "B"), ("wins", "wins"), ("ties", "ties"), ("losses", "losses")];
    let mut table =
        table_about(panel, "wins", "Wins, ties and losses of A against B").with_columns(2, &columns);
    for (a, b) in pairs_of(comparison, panel) {
        let count = |order| {
            let cases =
                panel.cases.iter().map(|case| case.outcomes[a].value.total_cmp(&case.outcomes[b].value));
            Cell::count(cases.filter(|&found| found == order).count())
        };
        let names = [a, b].map(|column| Cell::Text(comparison.name(column)));
        table.rows.push(
            names
                .into_iter()
                .chain([Ordering::Less, Ordering::Equal, Ordering::Greater].map(count))
                .collect(),
        );
    }
    table
}
