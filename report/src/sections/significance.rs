//! The tests that apply to a comparison, or a sentence on why none does.

use super::{grouping::Factor, leaders, pairs, table_about};
use crate::{
    data::{Comparison, Panel},
    document::{Block, Cell, Table},
    error::Result,
    stats::{Anova, Friedman, Verdict, kruskal_wallis},
};

pub(super) fn tests(comparison: &Comparison) -> Result<Vec<Block>> {
    let mut blocks = if comparison.options.comparisons.is_empty() {
        comparison.shown_panels().iter().flat_map(|panel| of_panel(comparison, panel)).collect()
    } else {
        pairs::asked(comparison)?
    };
    if blocks.iter().any(|block| matches!(block, Block::Table(_))) {
        let seeds = if comparison.options.best_of_seeds { "its best seed" } else { "the mean of its seeds" };
        let basis = format!(
            "Each instance counts once, with {seeds}. All p-values are two-sided, and only those marked Holm \
             are adjusted for multiple comparisons."
        );
        blocks.insert(0, Block::Paragraph(basis));
    }
    Ok(blocks)
}

fn of_panel(comparison: &Comparison, panel: &Panel) -> Vec<Block> {
    let columns = leaders(comparison, panel, usize::MAX);
    let samples = panel.paired_scores(&columns);
    let obstacle = match samples.as_slice() {
        [] | [_] => Some("tests need at least two algorithms"),
        [first, ..] if first.len() < 2 => Some("tests need at least two instances"),
        [first, rest @ ..] if rest.iter().all(|sample| sample == first) => {
            Some("the algorithms are equal on every instance")
        }
        _ => None,
    };
    if let Some(obstacle) = obstacle {
        return vec![Block::Paragraph(format!("{}: {obstacle}.", panel.caption("Nothing to test")))];
    }
    let mut blocks = pairs::usual(comparison, panel);
    if let Some(test) = Friedman::of(&samples).filter(|_| columns.len() > 2) {
        blocks.extend(friedman(comparison, panel, &columns, &test).map(Block::Table));
    }
    blocks.extend(grids(comparison, panel));
    blocks.push(match Anova::of(&samples) {
        Some(test) => Block::Table(anova(panel, &test)),
        None => {
            Block::Paragraph(format!("{}: no variance is left to test against.", panel.caption("No ANOVA")))
        }
    });
    blocks
}

fn verdict_cells(verdict: Verdict) -> [Cell; 3] {
    [Cell::count(verdict.degrees), Cell::number(verdict.statistic), Cell::Probability(verdict.p)]
}

fn friedman(comparison: &Comparison, panel: &Panel, columns: &[usize], test: &Friedman) -> [Table; 2] {
    let mut overall = table_about(panel, "friedman", "Friedman test")
        .with_columns(0, &[("df", "df"), ("chi_squared", "chi-squared"), ("p", "p")]);
    overall.rows.push(verdict_cells(test.verdict).to_vec());

    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by(|&a, &b| test.mean_ranks[a].total_cmp(&test.mean_ranks[b]));
    if comparison.better().is_some_and(|better| better.is_gt()) {
        order.reverse();
    }
    let headings = [
        ("algorithm", "algorithm"),
        ("mean_rank", "mean rank"),
        ("z", "z"),
        ("p", "p"),
        ("holm_p", "p (Holm)"),
    ];
    let mut holm = table_about(panel, "holm", "Friedman ranks, Holm's test").with_columns(1, &headings);
    let post_hoc = test.against(order[0]);
    for sample in order {
        let against = post_hoc[sample].as_ref();
        holm.rows.push(vec![
            Cell::Text(comparison.name(columns[sample])),
            Cell::number(test.mean_ranks[sample]),
            Cell::number(against.map(|against| against.z)),
            Cell::probability(against.map(|against| against.p)),
            Cell::probability(against.map(|against| against.holm_p)),
        ]);
    }
    [overall, holm]
}

fn grids(comparison: &Comparison, panel: &Panel) -> Vec<Block> {
    let headings =
        [("algorithm", "algorithm"), ("parameter", "parameter"), ("df", "df"), ("h", "H"), ("p", "p")];
    let mut table = table_about(panel, "kruskal_wallis", "Kruskal-Wallis test of each parameter")
        .with_columns(2, &headings);
    let mut blocks = Vec::new();
    let columns: Vec<usize> = (0..comparison.columns.len()).collect();
    for (algorithm, parameter) in Factor::of_grids(comparison) {
        let mut groups = parameter.split(&panel.cases, &columns);
        groups.retain(|group| !group.is_empty());
        match kruskal_wallis(&groups) {
            Some(verdict) => {
                let names = [Cell::Text(algorithm), Cell::text(parameter.name.title)];
                table.rows.push(names.into_iter().chain(verdict_cells(verdict)).collect());
            }
            None => blocks.push(Block::Paragraph(format!(
                "Parameter {} of {} has no Kruskal-Wallis test: its results do not vary.",
                parameter.name.title, algorithm.title
            ))),
        }
    }
    blocks.extend((!table.rows.is_empty()).then_some(Block::Table(table)));
    blocks
}

fn anova(panel: &Panel, test: &Anova) -> Table {
    let headings = [
        ("source", "source"),
        ("sum_of_squares", "sum of squares"),
        ("df", "df"),
        ("f", "F"),
        ("p", "p"),
        ("lsd", "95% LSD"),
    ];
    let sources = [
        ("algorithm", test.treatments, test.treatments.against(test.residual), Some(test.lsd)),
        ("instance", test.blocks, test.blocks.against(test.residual), None),
        ("residual", test.residual, None, None),
        ("algorithm, one-way", test.treatments, test.one_way(), None),
    ];
    let rows = sources.map(|(name, source, verdict, lsd)| {
        vec![
            Cell::text(name),
            Cell::number(source.squares),
            Cell::count(source.degrees),
            Cell::number(verdict.map(|verdict| verdict.statistic)),
            Cell::probability(verdict.map(|verdict| verdict.p)),
            Cell::number(lsd),
        ]
    });
    let table = table_about(panel, "anova", "ANOVA with instances as blocks");
    Table { rows: rows.to_vec(), has_total: true, ..table }.with_columns(1, &headings)
}
