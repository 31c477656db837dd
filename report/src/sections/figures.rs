//! Chooses the plots of a comparison and their data.

use rusqlite::Connection;

use super::{convergence, grouping::Factor, leaders, ranking};
use crate::{
    Metric, Plot,
    data::{Case, Comparison, Panel, rpd},
    document::counted,
    error::Result,
    plot::{self, COLOURS, Line, LinePlot, Range, Series, Stroke, Titles, extent},
    stats::{Anova, mean},
};

/// The most algorithms in a plot that gives each a row.
const MOST_ROWS: usize = 24;

pub(crate) fn figures(database: &Connection, comparison: &Comparison) -> Result<Vec<Plot>> {
    let Some(longest) = comparison.panels.last() else { return Ok(Vec::new()) };
    let mut plots = Vec::from_iter(quality_against_time(comparison, longest));
    plots.extend(convergence::plot(database, comparison, longest)?);
    let panels = comparison.shown_panels().iter().map(|panel| (panel, rows(comparison, panel)));
    let panels: Vec<_> = panels.filter(|(_, columns)| !columns.is_empty()).collect();
    plots.extend(panels.iter().filter_map(|(panel, columns)| algorithm_means(comparison, panel, columns)));
    plots.extend(panels.iter().flat_map(|(panel, _)| parameter_means(comparison, panel)));
    plots.extend(panels.iter().map(|(panel, columns)| boxes(comparison, panel, columns)));
    plots.extend(panels.iter().map(|(panel, _)| ranges(comparison, panel)));
    Ok(plots)
}

/// A few columns in their usual order, or the best of many in theirs.
fn rows(comparison: &Comparison, panel: &Panel) -> Vec<usize> {
    match ranking(comparison, panel) {
        few if few.len() <= COLOURS => leaders(comparison, panel, COLOURS),
        many => many.into_iter().take(MOST_ROWS).collect(),
    }
}

/// A series for each of `columns`. Colours follow the algorithms, unless there are too few to go round.
pub(super) fn series<T>(
    comparison: &Comparison,
    columns: &[usize],
    mut data: impl FnMut(usize) -> T,
) -> Vec<Series<T>> {
    let style = |place, column| match (comparison.columns.len(), columns.len()) {
        (..=COLOURS, _) => column,
        (_, ..=COLOURS) => place,
        _ => 0,
    };
    let one = |(place, &column): (usize, &usize)| Series {
        name: comparison.name(column).title,
        style: style(place, column),
        data: data(column),
    };
    columns.iter().enumerate().map(one).collect()
}

/// Says so if only some algorithms are drawn.
pub(super) fn selection(comparison: &Comparison, columns: &[usize]) -> String {
    let (drawn, all) = (columns.len(), comparison.columns.len());
    if drawn < all { format!(" Only the best {drawn} of {all} algorithms are drawn.") } else { String::new() }
}

fn plot_about(panel: &Panel, stem: &str, caption: String, svg: String) -> Plot {
    let limit = panel.limit.map(|limit| format!("-{}{}", limit.kind.name(), limit.value)).unwrap_or_default();
    let safe =
        |character: char| if character.is_ascii_alphanumeric() || character == '_' { character } else { '-' };
    Plot { name: stem.chars().map(safe).collect::<String>() + &limit, caption, svg }
}

fn boxes(comparison: &Comparison, panel: &Panel, columns: &[usize]) -> Plot {
    let title = panel.caption(&format!("Spread over {}", counted(panel.cases.len(), "instance")));
    let samples = series(comparison, columns, |column| panel.scores(column));
    let svg = plot::boxes(&Titles { plot: &title, measure: &comparison.measure() }, &samples);
    let caption = "Boxes span the quartiles, with a line at the median and a marker at the mean. Whiskers reach \
                   the last instance within 1.5 box lengths.";
    plot_about(panel, "box", caption.to_owned() + &selection(comparison, columns), svg)
}

fn ranges(comparison: &Comparison, panel: &Panel) -> Plot {
    let (size, columns) = (Factor::size(comparison), leaders(comparison, panel, COLOURS));
    let range = |scores: &Vec<f64>| {
        let (least, greatest) = extent(scores.iter().copied());
        (!scores.is_empty()).then(|| Range { least, mean: mean(scores), greatest })
    };
    let all = series(comparison, &columns, |column| {
        size.split(&panel.cases, &[column]).iter().map(range).collect()
    });
    let title = panel.caption("Least, mean and greatest by size");
    let svg = plot::ranges(&Titles { plot: &title, measure: &comparison.measure() }, &size.levels, &all);
    let caption = "Each line runs from the least to the greatest value among the instances of a size (jobs x \
                   machines), with a marker at their mean.";
    plot_about(panel, "range", caption.to_owned() + &selection(comparison, &columns), svg)
}

const LSD_CAPTION: &str = "Two means differ at the 5% level where their intervals do not overlap: Fisher's least \
                           significant difference, from the ANOVA with instances as blocks.";

fn algorithm_means(comparison: &Comparison, panel: &Panel, columns: &[usize]) -> Option<Plot> {
    let all = leaders(comparison, panel, usize::MAX);
    let anova = Anova::of(&panel.paired_scores(&all))?;
    let means =
        series(comparison, columns, |column| anova.means[all.partition_point(|&other| other < column)]);
    let svg = lsd_intervals(comparison, &panel.caption("Means with 95% LSD intervals"), &means, &anova);
    Some(plot_about(panel, "means", LSD_CAPTION.to_owned() + &selection(comparison, columns), svg))
}

fn parameter_means(comparison: &Comparison, panel: &Panel) -> impl Iterator<Item = Plot> {
    Factor::of_grids(comparison).into_iter().filter_map(move |(algorithm, parameter)| {
        let (anova, name) = (Anova::of(&parameter.paired_means(panel))?, &parameter.name.title);
        let level =
            |(level, &data): (&String, &f64)| Series { name: format!("{name} = {level}"), style: 0, data };
        let means: Vec<_> = parameter.levels.iter().zip(&anova.means).map(level).collect();
        let title = panel.caption(&format!("{} by {name}, with 95% LSD intervals", algorithm.title));
        let caption = format!("{LSD_CAPTION} Other parameters are averaged out.");
        let svg = lsd_intervals(comparison, &title, &means, &anova);
        Some(plot_about(panel, &format!("means-{}-{name}", algorithm.key), caption, svg))
    })
}

fn lsd_intervals(comparison: &Comparison, title: &str, means: &[Series<f64>], anova: &Anova) -> String {
    plot::intervals(
        &Titles { plot: title, measure: &format!("mean {}", comparison.measure()) },
        means,
        anova.lsd / 2.0,
    )
}

fn quality_against_time(comparison: &Comparison, longest: &Panel) -> Option<Plot> {
    let panels = &comparison.panels;
    let is_common = |case: &&Case| panels.iter().all(|panel| panel.case(case.instance).is_some());
    let has_rpd = |case: &&Case| case.reference != 0.0;
    let common: Vec<Vec<&Case>> =
        panels.iter().map(|panel| panel.cases.iter().filter(is_common).filter(has_rpd).collect()).collect();
    let columns = leaders(comparison, longest, COLOURS);
    let is_apt = matches!(comparison.options.metric, Metric::Rpd | Metric::Value | Metric::CpuMs);
    if !is_apt || columns.is_empty() || common.iter().any(Vec::is_empty) {
        return None;
    }
    let lines = series(comparison, &columns, |column| {
        let point = |cases: &Vec<&Case>| {
            let times: Vec<f64> = cases.iter().map(|case| case.outcomes[column].cpu_ms).collect();
            let rpds: Vec<f64> =
                cases.iter().filter_map(|case| rpd(case.outcomes[column].value, case.reference)).collect();
            (mean(&times), mean(&rpds))
        };
        let mut points: Vec<_> = common.iter().map(point).collect();
        points.dedup();
        Line { points, stroke: Stroke::Marked }
    });
    let titles = Titles { plot: "Quality against CPU time", measure: "mean RPD (%)" };
    let svg = LinePlot { titles, time: "mean CPU time of a run (ms, logarithmic)", lines }.draw();
    let caption = format!(
        "Means over {}, with a point for each limit. Lower and further left is better.{}",
        counted(common[0].len(), "instance"),
        selection(comparison, &columns)
    );
    Some(Plot { name: "quality-time".to_owned(), caption, svg })
}
