//! The paired t-test and Wilcoxon's test, between two algorithms at a time.

use super::{pairs_of, table_about};
use crate::{
    data::{Comparison, Panel},
    document::{Block, Cell, Name, Table, counted, listed},
    error::{Error, Result},
    stats::{PairedT, Wilcoxon, mean},
};

const COLUMNS: [(&str, &str); 11] = [
    ("a", "A"),
    ("b", "B"),
    ("instances", "instances"),
    ("mean_difference", "mean A-B"),
    ("sd", "SD"),
    ("ci_low", "95% from"),
    ("ci_high", "95% to"),
    ("t", "paired t"),
    ("t_p", "p (t-test)"),
    ("wilcoxon_w", "W"),
    ("wilcoxon_p", "p (Wilcoxon)"),
];

/// An algorithm at a limit.
struct Side<'a> {
    name: Name,
    panel: &'a Panel,
    column: usize,
}

pub(super) fn usual(comparison: &Comparison, panel: &Panel) -> Vec<Block> {
    let side = |column| Side { name: comparison.name(column), panel, column };
    let pairs = pairs_of(comparison, panel).into_iter().map(|(a, b)| [side(a), side(b)]);
    tests(table_about(panel, "paired", &subject(comparison)), pairs)
}

/// The pairs that the user named. A side without a limit stands for each limit in turn.
pub(super) fn asked(comparison: &Comparison) -> Result<Vec<Block>> {
    let mut pairs = Vec::new();
    for [a, b] in &comparison.options.comparisons {
        let (a, b) = (sides(comparison, a)?, sides(comparison, b)?);
        let turns = 0..a.len().max(b.len());
        pairs.extend(turns.map(|turn| [&a, &b].map(|sides| side(comparison, sides[turn % sides.len()]))));
    }
    let table = Table { id: "paired".to_owned(), caption: subject(comparison), ..Table::default() };
    Ok(tests(table, pairs.into_iter()))
}

fn sides<'a>(comparison: &'a Comparison, text: &str) -> Result<Vec<(&'a Panel, usize)>> {
    let at_limit = text.rsplit_once('@').and_then(|(label, limit)| Some((label, limit.parse::<f64>().ok()?)));
    let label = at_limit.map_or(text, |parts| parts.0);
    let method = comparison.campaign.find_method(label)?;
    let column = comparison.columns.iter().position(|&compared| compared == method);
    let column = column.ok_or_else(|| Error::NotCompared(label.to_owned()))?;
    let Some((_, value)) = at_limit else {
        return Ok(comparison.shown_panels().iter().map(|panel| (panel, column)).collect());
    };
    let panel = comparison.panels.iter().find(|panel| panel.limit.is_some_and(|limit| limit.value == value));
    panel.map(|panel| vec![(panel, column)]).ok_or_else(|| {
        let limits = comparison
            .panels
            .iter()
            .map(|panel| panel.limit.map_or("none".into(), |limit| limit.to_string()));
        Error::UnknownLimit { limit: value.to_string(), known: listed(limits) }
    })
}

fn side<'a>(comparison: &Comparison, (panel, column): (&'a Panel, usize)) -> Side<'a> {
    let Name { key, title } = comparison.name(column);
    let at = panel.limit.map(|limit| format!("@{}", limit.value)).unwrap_or_default();
    Side { name: Name::new(key + &at, title + &at), panel, column }
}

fn subject(comparison: &Comparison) -> String {
    format!("Paired t-test and Wilcoxon signed-rank test of {}", comparison.measure())
}

fn tests<'a>(table: Table, pairs: impl Iterator<Item = [Side<'a>; 2]>) -> Vec<Block> {
    let mut table = table.with_columns(2, &COLUMNS);
    let mut sentences = Vec::new();
    for [a, b] in pairs {
        let differences: Vec<f64> = (a.panel.cases.iter())
            .filter_map(|case| {
                Some(case.outcomes[a.column].score? - b.panel.case(case.instance)?.outcomes[b.column].score?)
            })
            .collect();
        let (t, wilcoxon) = (PairedT::of(&differences), Wilcoxon::of(&differences));
        let both = format!("{} and {}", a.name.title, b.name.title);
        let Some(wilcoxon) = wilcoxon.filter(|_| differences.len() > 1) else {
            sentences.push(match differences.len() {
                count @ 0..2 => format!("{both} share {}, too few for a test.", counted(count, "instance")),
                _ => format!("{both} are equal on every instance, so there is nothing to test."),
            });
            continue;
        };
        if t.is_none() {
            sentences
                .push(format!("{both} differ by the same amount on every instance, so they have no t-test."));
        }
        table.rows.push(vec![
            Cell::Text(a.name),
            Cell::Text(b.name),
            Cell::count(differences.len()),
            Cell::number(mean(&differences)),
            Cell::number(t.map(|test| test.deviation)),
            Cell::number(t.map(|test| test.interval.0)),
            Cell::number(t.map(|test| test.interval.1)),
            Cell::number(t.map(|test| test.t)),
            Cell::probability(t.map(|test| test.p)),
            Cell::rounded(wilcoxon.w, 1),
            Cell::Probability(wilcoxon.p),
        ]);
    }
    let table = (!table.rows.is_empty()).then_some(Block::Table(table));
    table.into_iter().chain((!sentences.is_empty()).then(|| Block::Paragraph(sentences.join(" ")))).collect()
}
